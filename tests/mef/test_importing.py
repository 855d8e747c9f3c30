"""A tree in a project, beside the FMEA."""

import math
import random

import pytest

import fmeagraph
from fmeagraph import FmeaError, Role

from support import COOLING, ROOT, labels, sheet
from trees import RandomTree, gates, mef

HAND_DRAWN = ROOT / "examples" / "open-psa" / "cooling-tree.xml"


@pytest.mark.parametrize("seed", range(40))
def test_a_coherent_tree_keeps_its_logic(seed):
    truth = RandomTree(random.Random(seed), coherent=True)
    tree = fmeagraph.load(truth.file).fault_tree(truth.top, cut_sets=999)
    assert tree.probability == pytest.approx(truth.probability())
    assert {
        frozenset(event.name for event in it.events) for it in tree.cut_sets
    } == truth.cut_sets()


@pytest.mark.parametrize("hours", [None, 100])
def test_groups_rates_and_house_events_come_along(library, hours):
    file, t = ROOT / "examples" / "open-psa" / "two-trains.xml", hours or 8760
    pump, tank = 1 - math.exp(-5e-6 * t), 1 - math.exp(-((t / 4e5) ** 2))
    train = 1 - (1 - 0.9 * pump) * 0.99
    expected = 1 - (1 - tank) * (1 - 0.1 * pump) * (1 - train**2)
    library.import_files(file, project="p", mission_time=hours)
    assert fmeagraph.Library().project("p").fault_tree().probability == pytest.approx(expected)
    assert fmeagraph.load_mef(file, mission_time=hours).fault_tree().probability == pytest.approx(
        expected
    )
    assert not library.import_files(file, project="p").changed


def test_negation_is_refused():
    with pytest.raises(FmeaError, match='line 2: "Top" is a NOT gate'):
        fmeagraph.load(mef(gates(Top=("not", "A")), A=0.1))


def test_two_trees_of_one_name_do_not_merge(library):
    library.import_files(mef(gates(Top="A"), "a.xml", A=0.1), project="p")
    with pytest.raises(FmeaError, match='the tree is called "T"'):
        library.import_files(mef(gates(Top="B"), "b.xml", B=0.2), project="p")


def test_a_shared_event_is_linked_once(library, cooling):
    file = mef(gates(Top=("and", ("or", "X", "A"), ("or", "X", "B"))), X=0.5, A=0, B=0)
    opened = library.import_files(file, project="cooling").project
    with library.edit("cooling") as edit:
        edit.link(
            opened.failure("X", Role.CAUSE).id, opened.failure("No 400 V output", Role.MODE).id
        )
    assert library.project("cooling").fault_tree("Top").probability == pytest.approx(0.002)


def test_a_tree_changes_no_figure_of_the_fmea():
    alone, both = fmeagraph.load(*COOLING), fmeagraph.load(*COOLING, HAND_DRAWN)
    assert both.rollup().end_effects == alone.rollup().end_effects
    assert both.common_causes() == alone.common_causes()


def test_the_check_against_the_fmea(library, cooling):
    opened = library.import_files(HAND_DRAWN, project="cooling").project
    check = opened.check_tree()
    assert labels(check.against) == ["Reactor overheats"]
    assert [it.name for it in check.events_without_mode] == ["Operator shuts the valve"]
    assert labels(check.missing) == ["Switchboard: No 400 V output"]
    with library.edit("cooling") as edit:
        event = opened.failure("Hand-drawn: Pump A: Pump seizes", Role.CAUSE)
        edit.link(event.id, opened.failure("Pump A: Pump stops", Role.MODE).id)
    assert library.project("cooling").check_tree().missing == ()


def test_the_rows_that_a_tree_implies():
    model = fmeagraph.load_mef(
        mef(gates(Top=("or", "A", "G"), G=("and", "B", "C")), A=0.1, B=0.2, C=0.3)
    )
    rows = model.implied_rows()
    assert [(it.name, it.next_effects, it.single_point) for it in rows] == [
        ("A", ("Top",), True), ("B", ("G",), False), ("C", ("G",), False)
    ]  # fmt: skip
    sheet = fmeagraph.load(fmeagraph.Upload("a.xlsx", fmeagraph.implied_worksheet(rows)))
    assert [(it.mode, it.effects) for it in sheet.rows()][:2] == [
        ("A", ("Top",)),
        ("B", ("G", "Top")),
    ]


def beta(name, *members, factor=0.1):
    listed = "".join(f'<basic-event name="{it}"/>' for it in members)
    return f"""<define-CCF-group name="{name}" model="beta-factor"><label>Pumps</label>
        <members>{listed}</members><distribution><float value="0.01"/></distribution>
        <factor><float value="{factor}"/></factor></define-CCF-group>"""


PAIR = 1 - 0.999 * (1 - 0.009**2)


def test_groups_with_one_label_stay_two():
    file = mef(
        gates(Top=("or", ("and", "A", "B"), ("and", "C", "D")))
        + beta("G", "A", "B")
        + beta("H", "C", "D")
    )
    assert fmeagraph.load(file).fault_tree().probability == pytest.approx(1 - (1 - PAIR) ** 2)


def test_a_new_version_changes_and_removes_its_groups(library):
    top = gates(Top=("and", "A", "B", "C"))
    library.import_files(mef(top + beta("G", "A", "B"), C=0.01), project="p")
    moved = library.import_files(mef(top + beta("G", "A", "C"), B=0.01), project="p")
    assert moved.project.fault_tree().probability == pytest.approx(PAIR * 0.01)
    assert any('"T: Pumps" has changed' in note for note in moved.notes)
    gone = library.import_files(mef(top, A=0.01, B=0.01, C=0.01), project="p")
    assert gone.project.fault_tree().probability == pytest.approx(1e-6)


def test_a_trees_group_stays_out_of_the_fmea(library):
    fmea = sheet("Item,Failure mode,Effect,Probability\nPump,Stops,Trip,0.001")
    opened = library.import_files(
        fmea, mef(gates(Top=("and", "A", "B")) + beta("G", "A", "B")), project="p"
    ).project
    with library.edit("p") as edit:
        edit.link(opened.failure("T: A", Role.CAUSE).id, opened.failure("Stops").id)
    assert library.project("p").fault_tree("Trip").probability == pytest.approx(0.001)


def test_a_rate_follows_a_mission_time_that_is_set_later(library):
    rate = '<exponential><float value="1e-5"/><system-mission-time/></exponential>'
    library.import_files(mef(gates(Top="A"), A=rate), project="p")
    with library.edit("p") as edit:
        edit.set_mission_time(100)
    assert library.project("p").fault_tree().probability == pytest.approx(1 - math.exp(-1e-3))


def test_one_event_does_not_stand_for_two_modes_of_its_text():
    file = mef(
        gates(Top="X")
        + '<define-basic-event name="X"><label>Pump stops</label></define-basic-event>'
    )
    check = fmeagraph.load(*COOLING, file).check_tree(against="Reactor overheats")
    assert {"Pump A: Pump stops", "Pump B: Pump stops"} < set(labels(check.missing))
