"""Things without rows, merges, moved rows, and writing by key."""

import pytest

from fmeagraph import FmeaError

from support import cut_sets, labels, paths, sheet

PLANT = """
    ID,Item,Failure mode,Effect,Cause,Probability,Detection control
    FM-1,Pump,Stops,No flow,Bearing seizes,0.1,Flow meter
    FM-2,Main pump,Stops,Flow is lost,Fuse blows,0.2,Flowmeter
    FM-3,Pump,Halts,No flow,Shaft breaks,0.3,
"""


@pytest.fixture
def plant(library):
    return library.import_files(sheet(PLANT), project="p").project


def texts(opened):
    return [(row.key, row.item, row.mode, row.effects, row.cause) for row in opened.rows()]


def test_items_functions_and_modes_exist_without_rows(library, plant):
    with library.edit("p") as edit:
        valve = edit.create_item("Valve")
        edit.create_function(valve, "Shut off")
        edit.create_failure_mode(valve, "Sticks")
    after = library.import_files(sheet(PLANT.replace("0.3", "0.4")), project="p").project
    assert len(after.rows()) == 3
    assert after.failure("Valve: Sticks").role == "mode"
    assert [function.name for function in after.functions()] == ["Shut off"]


@pytest.mark.parametrize(
    ("name", "into", "counted"),
    [
        ("Main pump", "Pump", lambda opened: opened.items()),
        ("Halts", "Pump: Stops", lambda opened: opened.failures("mode")),
        ("Flow is lost", "No flow", lambda opened: opened.rollup().end_effects),
        ("Flowmeter", "Flow meter", lambda opened: opened.controls()),
    ],
)
def test_a_merge_outlasts_a_new_version_and_can_be_undone(library, plant, name, into, counted):
    with library.edit("p") as edit:
        merge = edit.merge(*plant.mergeable(name, into))
    assert len(counted(library.project("p"))) == len(counted(plant)) - 1
    after = library.import_files(sheet(PLANT.replace("0.3", "0.4")), project="p").project
    assert len(counted(after)) == len(counted(plant)) - 1
    with library.edit("p") as edit:
        edit.unmerge(merge)
    undone = library.project("p")
    assert {thing.id for thing in counted(undone)} == {thing.id for thing in counted(plant)}
    assert (texts(undone), undone.merges()) == (texts(plant), [])


def test_merged_effects_have_one_fault_tree(library, plant):
    with library.edit("p") as edit:
        edit.merge(*plant.mergeable("Flow is lost", "No flow"))
    probability = library.project("p").fault_tree("No flow").probability
    assert probability == pytest.approx(1 - 0.9 * 0.8 * 0.7)


def test_things_of_two_kinds_are_not_merged(library, plant):
    with pytest.raises(FmeaError), library.edit("p") as edit:
        edit.merge(plant.item("Pump").id, plant.failure("Halts").id)
    assert library.project("p").revision == plant.revision


def test_a_row_moves_with_its_key_and_its_action(library, plant):
    row = plant.row("FM-3").id
    with library.edit("p") as edit:
        action = edit.create_action(row, "Thicker shaft")
        edit.move_row(row, plant.item("Main pump").id)
    after = library.project("p")
    assert (after.row("FM-3").id, after.row("FM-3").item) == (row, "Main pump")
    assert [planned.id for planned in after.actions()] == [action]
    assert frozenset({"Main pump: Shaft breaks"}) in cut_sets(after, "No flow")


def put_all(library, mode):
    with library.edit("p") as edit:
        edit.put_items(
            [{"key": "A-1", "name": "Plant"}, {"key": "A-2", "name": "Fan", "parent": "A-1"}]
        )
        edit.put_hazards([{"key": "H-1", "name": "Overheating", "severity": 9}])
        edit.put_rows([{"key": "R-1", "item": "A-2", "mode": mode, "effect": "Leads to H-1"}])
    return library.project("p")


def test_putting_by_key_is_repeatable_and_rewording_keeps_the_id(library):
    library.create_project("p")
    first = put_all(library, "Stalls")
    assert paths(first) == ["Plant", "Plant > Fan"]
    assert first.rollup().modes[0].rolled_up_severity == 9
    assert put_all(library, "Stalls").revision == first.revision
    reworded = put_all(library, "Does not turn")
    assert labels(reworded.failures("mode")) == ["Fan: Does not turn"]
    assert reworded.failure("R-1").id == first.failure("R-1").id


def test_a_bad_record_is_named_and_none_is_stored(library, plant):
    records = [{"key": "FM-1", "severity": 5}, {"key": "FM-2", "severity": 11}]
    with pytest.raises(FmeaError, match="FM-2"), library.edit("p") as edit:
        edit.put_rows(records)
    assert library.project("p").row("FM-1").severity is None
