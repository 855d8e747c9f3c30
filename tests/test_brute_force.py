import random

import pytest

import fmeagraph

from plants import Plant
from support import modes


def event_name(opened, event):
    if event.role == "mode":
        return event.label
    return f"{opened.leads_to(event.id)[0].label}: {event.name}"


def assert_agrees(opened, plant):
    rolled = modes(opened)
    assert {label: m.rolled_up_severity for label, m in rolled.items()} == {
        mode.label: plant.severity(mode) for mode in plant.modes
    }
    for mode in plant.modes:
        assert set(rolled[mode.label].end_effects) == plant.reached(mode) & {*plant.end_effects}
        alone = {end for end in plant.end_effects if plant.occurs(end, {mode.label})}
        assert set(rolled[mode.label].single_point_for) == alone

    summary = {effect.name: effect for effect in opened.rollup().end_effects}
    assert sorted(summary) == plant.end_effects
    for top in [*plant.end_effects, plant.rng.choice(plant.modes)]:
        probability, minimal = plant.solve(top)
        tree = opened.fault_tree(getattr(top, "label", top), cut_sets=10_000)
        found = [frozenset(event_name(opened, e) for e in it.events) for it in tree.cut_sets]
        assert tree.probability == pytest.approx(probability, rel=1e-9)
        assert set(found) == minimal
        assert tree.cut_set_count == len(found) == len(minimal)
        chances = [cut_set.probability for cut_set in tree.cut_sets]
        assert chances == pytest.approx(sorted(chances, reverse=True))
        if top in summary:
            assert summary[top].probability == tree.probability
            assert summary[top].severity == plant.severity(top)
            single = {event_name(opened, e) for e in summary[top].single_point_failures}
            assert single == {name for events in minimal if len(events) == 1 for name in events}


@pytest.mark.parametrize("seed", range(120))
def test_shuffled_worksheets_match_brute_force(seed):
    plant = Plant(random.Random(seed))
    first, second = fmeagraph.load(*plant.files()), fmeagraph.load(*plant.files())
    assert_agrees(first, plant)
    assert first.rollup().end_effects == second.rollup().end_effects
    assert first.rollup().modes == second.rollup().modes
    assert first.common_causes() == second.common_causes()


@pytest.mark.parametrize("seed", range(1000, 1020))
def test_files_stored_one_at_a_time_match_brute_force(seed, library):
    plant = Plant(random.Random(seed))
    rows = [line for file in plant.files() for line in file.content.splitlines(keepends=True)]
    header, items = rows[0], list(plant.parent)
    plant.rng.shuffle(items)
    for item in items:
        own = [row for row in rows if row.split(b",")[1] == item.encode()]
        library.import_files(fmeagraph.Upload(item, b"".join([header, *own])), project="p")
    assert_agrees(fmeagraph.Library().project("p"), plant)


def test_the_random_plants_hold_the_hard_cases():
    plants = [Plant(random.Random(seed)) for seed in range(120)]
    every = [(plant, mode) for plant in plants for mode in plant.modes]
    assert sum(1 < mode.threshold < len(mode.causes) for _, mode in every) > 50
    assert sum(sum(m in other.causes for other in p.modes) > 1 for p, m in every) > 100
    assert sum(m.threshold > 1 and bool(p.feeds[m]) for p, m in every) > 20
    assert sum(m not in p.feeds[effect] for p, m in every for effect in m.effects) > 100
