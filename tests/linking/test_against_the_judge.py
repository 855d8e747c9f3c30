"""Random systems with loops, repeated texts, keys and merges, held against brute force."""

import math
import random

import pytest

import fmeagraph
from fmeagraph.editing.editor import Editor, edited
from fmeagraph.model.text import text_key
from fmeagraph.project import Project, Snapshot, snapshot_of

from judge import GOALS, Judge, files, random_lines, reached


def assert_agrees(opened, judge):
    probabilities, cut_sets = judge.solved()
    rollup = opened.rollup()
    names = {end.id: end.key or text_key(end.name) for end in rollup.end_effects}
    assert len(rollup.modes) == len(judge.modes)
    tops = {end: name for end, name in names.items() if any(name in reached(judge.edges, mode) for mode in judge.modes)}  # fmt: skip
    assert {end.id for end in rollup.end_effects if end.assessed} == tops.keys()
    for mode in rollup.modes:
        (tops[mode.id],) = {judge.mode_of[key] for key in mode.keys}
        ends = reached(judge.edges, tops[mode.id]) - judge.modes
        assert set(mode.hazards) == ends & {*GOALS, "H-1", "H-2"}
        assert len(mode.end_effects) == len(ends)
        assert len(mode.single_point_for) == len(judge.occurring({tops[mode.id]}) - judge.modes)
    for top, node in tops.items():
        tree = opened.fault_tree(top, cut_sets=1000)
        assert tree.probability == pytest.approx(probabilities.get(node, 0), abs=1e-12)
        expected = [math.prod(float(event.split()[-1]) for event in events) for events in cut_sets.get(node, [])]  # fmt: skip
        assert sorted(cut_set.probability for cut_set in tree.cut_sets) == pytest.approx(
            sorted(expected)
        )
    has_loop = any(lower in reached(judge.edges, upper) for lower, upper in judge.edges)
    assert any(finding.code == "loop" for finding in rollup.findings) == has_loop


def changed(opened, method, *arguments):
    editor = Editor(snapshot_of(opened).graph)
    editor.confirm_loops()
    result = getattr(editor, method)(*arguments)
    return Project(Snapshot(edited(editor), snapshot_of(opened))), result


def a_merge(rng, lines, judge):
    """Return the names of two things to merge, and the judge of what comes of that."""
    if rng.random() < 0.4:
        moved = [
            line._replace(item=line.item.replace("Belt", "Seal"), cause_item=line.cause_item and line.cause_item.replace("Belt", "Seal"))
            for line in lines
        ]  # fmt: skip
        return ("Belt", "Seal"), Judge(moved)
    texts = [mode[:2] for mode in judge.modes]
    whole = sorted(text for text in texts if texts.count(text) == 1)
    pairs = [
        (one, other) for one in whole for other in whole if one[0] == other[0] and one != other
    ]
    if not pairs:
        return None, None
    (item, text), (_, kept) = rng.choice(pairs)
    return (f"{item}: {text}", f"{item}: {kept}"), Judge(lines, (item, text, kept))


def is_fit(judge):
    """Tell whether the rules settle a system, and brute force can solve it quickly."""
    gates = {(judge.mode_of[line.key], line.is_and) for line in judge.lines}
    return judge.is_clear and len(judge.events) <= 9 and len(gates) == len(judge.modes)


@pytest.mark.parametrize("seed", range(150))
def test_linking_merging_and_unmerging_agree_with_brute_force(seed):
    rng = random.Random(seed)
    while True:
        judge = Judge(lines := random_lines(rng))
        names, judge_of_merge = a_merge(rng, lines, judge)
        if names and is_fit(judge) and is_fit(judge_of_merge):
            break
    opened = fmeagraph.load(*files(rng, lines))
    assert_agrees(opened, judge)
    merged, merge = changed(opened, "merge", *opened.mergeable(*names))
    assert_agrees(merged, judge_of_merge)
    assert_agrees(changed(merged, "unmerge", merge)[0], judge)
