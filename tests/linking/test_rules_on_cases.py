"""Sheets on which a looser rule of linking gives a wrong number. Each is worked out by hand."""

from math import exp
from pathlib import Path

import pytest

import fmeagraph
from fmeagraph import LoopError

from support import codes, cut_sets, project

CASES = Path(__file__).parent / "cases"


def case(name, **options):
    return fmeagraph.load(CASES / f"{name}.csv", **options)


def test_one_text_under_two_functions_is_two_modes():
    ecu = case("two-functions")
    assert sorted(mode.rolled_up_severity for mode in ecu.rollup().modes) == [2, 10]
    assert cut_sets(ecu, "Loss of braking") == {frozenset({"ECU: Valve driver open"})}
    assert ecu.fault_tree("Loss of braking").probability == pytest.approx(1e-5)


def test_a_cause_that_both_functions_list_stays_one_event():
    ecu = project("""
        Item,Function,Failure mode,Cause,Effect,Probability
        ECU,Drive lamp,No output,Lamp driver open,Fault,0.1
        ECU,Drive lamp,No output,Supply lost,Fault,0.5
        ECU,Drive valve,No output,Valve driver open,Fault,0.2
        ECU,Drive valve,No output,Supply lost,Fault,0.5
    """)
    assert len(ecu.rollup().modes) == 2
    assert ecu.fault_tree("Fault").probability == pytest.approx(1 - 0.9 * 0.8 * 0.5)


def test_rows_that_share_a_local_effect_keep_their_own_end_effects():
    driver = case("local-effect", mission_time=10_000)
    assert cut_sets(driver, "Loss of braking") == {frozenset({"Driver IC: Brake pin open"})}
    assert driver.fault_tree("Loss of braking").probability == pytest.approx(1 - exp(-1e-5))


def test_a_row_that_stops_early_goes_on_only_where_the_others_agree():
    agreeing = """
        Item,Failure mode,Local effect,End effect
        IC,Pin 1 open,No output,Lamp off
        IC,Pin 2 open,No output,
    """
    assert len(cut_sets(project(agreeing), "Lamp off")) == 2
    differing = project(agreeing.rstrip() + "\n        IC,Pin 3 open,No output,No braking")
    assert cut_sets(differing, "Lamp off") == {frozenset({"IC: Pin 1 open"})}
    assert "path-unclear" in codes(differing)


def test_list_marks_and_closing_punctuation_do_not_split_an_effect():
    rollup = case("bullet").rollup()
    assert [effect.severity for effect in rollup.end_effects] == [5, 5]
    assert {mode.rolled_up_severity for mode in rollup.modes} == {5}


def test_a_sign_that_carries_meaning_stays():
    supply = project("Item,Failure mode\nSupply,-12 V lost\nSupply,12 V lost")
    assert len(supply.rollup().modes) == 2


def test_a_cause_that_names_its_item_is_one_event():
    probability = case("same-cause-item").fault_tree("Tank overheats").probability
    assert probability == pytest.approx(0.05 + 0.95 * 0.1 * 0.1)


@pytest.mark.parametrize("name", ["loop", "loop-renamed"])
def test_a_loop_is_solved_whatever_its_items_are_called(name):
    plant = case(name)
    assert plant.fault_tree("Line stops").probability == pytest.approx(1 - 0.9 * 0.8)
    assert sorted(map(len, cut_sets(plant, "Line stops"))) == [1, 1]
    assert "loop" in codes(plant)
    assert plant.fault_tree_diagram("Line stops").png().startswith(b"\x89PNG")


def test_a_what_if_inside_a_loop_holds_on_every_way_round_it():
    (shift,) = case("loop").what_if({"Impeller jams": 0})
    assert shift.after.probability == pytest.approx(0.1)


def test_nothing_causes_itself():
    assert case("self-loop").fault_tree("Link lost").probability == pytest.approx(0.1)


def test_a_link_that_closes_a_loop_needs_confirming(library):
    text = (CASES / "loop.csv").read_text().replace("Stops,Generator,,", "No power,,,")
    plant = library.import_files(fmeagraph.Upload("a.csv", text.encode()), project="p").project
    ends = plant.failure("No power").id, plant.failure("Generator: Stops", "mode").id
    with pytest.raises(LoopError, match="confirm"), library.edit("p") as edit:
        edit.link(*ends)
    with library.edit("p") as edit:
        edit.confirm_loops()
        edit.link(*ends)
    assert library.project("p").fault_tree("Line stops").probability == pytest.approx(0.28)
