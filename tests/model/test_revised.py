"""What an edit works out in part must equal what is worked out from nothing."""

import random
from collections import Counter

import pytest

import fmeagraph
from fmeagraph import FmeaError
from fmeagraph.analysis.snapshot import Snapshot
from fmeagraph.editing.editor import Editor, edited
from fmeagraph.model.entities import Row
from fmeagraph.model.graph import Graph
from fmeagraph.model.incremental import indexes, links, overlay
from fmeagraph.model.incremental.graph import with_changes
from fmeagraph.project import Project, snapshot_of

from edits import random_edit, tangle
from plants import Plant
from support import COOLING, DOOR, METHOD


def start(rng, seed):
    given = [Plant(rng).files(), COOLING, DOOR, [METHOD / "landing-gear.csv"]]
    return fmeagraph.load(*(given[seed // 2 % 4] if seed % 2 else [tangle(rng)]))


def indexed(graph):
    def ordered(groups):
        return {key: list(own) for key, own in groups.items()}

    def unordered(groups):
        return {key: Counter(own) for key, own in groups.items()}

    tree = graph.hierarchy
    tour = sorted([*((at, it) for it, at in tree.first.items()), *((at, it) for it, at in tree.last.items())])  # fmt: skip
    return {
        "tree": (list(tree.items.values()), [it for _, it in tour], tree.depth, ordered(tree.by_name)),
        "children": [list(tree.children(it)) for it in (None, *tree.items)],
        "kinds": {kind: set(graph.all(kind)) for kind in map(type, graph.entities.values())},
        "groups": list(map(unordered, (graph.texts, graph.causes_naming, graph.links))),
        "lists": list(map(ordered, (graph.rows_by_use, graph.modes_by_text))),
        "more groups": list(map(unordered, (graph.citations, graph.shared_events, graph.standalone, graph.rows_by_key))),
        "chains": list(map(dict, graph.chains)),
        **{
            name: dict(getattr(graph, name))
            for name in ["linked", "end_effect_by_text", "hazards", "tallies"]
        },
    }  # fmt: skip


def wiring(net):
    return {
        "nodes": list(net.rank),
        "above": {node: list(it.items()) for node, it in net.above.items()},
        "under": {node: list(it.items()) for node, it in net.under.items()},
        "logic": list(net.logic.items()),
        "loops": dict(net.loops),
        "confirming": dict(net.confirming),
    }


def answers(opened):
    return opened.rollup(), opened.rows(), opened.ranking(), opened.common_causes(), opened.links()


def applied(before, edits, allows_loops, in_part):
    """Return the state after some edits, or the refusal."""
    editor = Editor(before.graph, None, before.net if in_part else None)
    if allows_loops:
        editor.confirm_loops()
    try:
        for name, arguments, options in edits:
            getattr(editor, name)(*arguments, **options)
        graph = edited(editor)
        return Snapshot(graph, before) if in_part else Snapshot(Graph(dict(graph.entities)))
    except FmeaError as error:
        return str(error)


def check_edits(seed, count, monkeypatch):
    rng, in_part = random.Random(seed), 0
    # Every third run treats the project's mappings and lists as those of a large one are treated.
    if seed % 3 == 0:
        monkeypatch.setattr(overlay, "_MOST_REPLACED", 5)
        monkeypatch.setattr(indexes, "_PART", 2)
        monkeypatch.setattr(indexes, "_FEW", 1)
    now = None
    for _ in range(count):
        if not now or not now.graph.count(Row):  # An emptied project refuses nearly every edit.
            now = snapshot_of(start(rng, seed))
            full = replica = Snapshot(Graph(dict(now.graph.entities)))
        edits = [random_edit(rng, Project(full)) for _ in range(rng.choice([1, 1, 1, 2]))]
        allows_loops = rng.random() < 0.5
        after = applied(now, edits, allows_loops, in_part=True)
        with monkeypatch.context() as patch:
            patch.setattr(links, "relinked", lambda *_: None)
            expected = applied(full, edits, allows_loops, in_part=False)
        if isinstance(after, str) or isinstance(expected, str):
            assert after == expected, edits
            continue
        now, full = after, expected
        in_part += now.rerolled is not None
        if rng.random() < 0.3:  # Looking at a state flattens it, so some go unseen.
            continue
        assert dict(now.graph.entities) == full.graph.entities, edits
        assert indexed(now.graph) == indexed(full.graph), edits
        assert wiring(now.net) == wiring(full.net), edits
        assert answers(Project(now)) == answers(Project(full)), edits
        assert now.reach.keys() == full.reach.keys()
        if rng.random() < 0.3:  # Another server catches up with several revisions in one step.
            changes = {it: full.graph.find(it) for it in full.graph.changed_from(replica.graph)}
            replica = Snapshot(with_changes(replica.graph, changes), replica)
            assert indexed(replica.graph) == indexed(full.graph)
            assert wiring(replica.net) == wiring(full.net)
            assert answers(Project(replica)) == answers(Project(full))
    return in_part


@pytest.mark.parametrize("seed", range(40))
def test_any_edit_in_part_equals_a_full_recompute(seed, monkeypatch):
    assert check_edits(seed, 40, monkeypatch) > 12
