"""A new version of a file, merged with what was edited since the last one."""

import pytest

from fmeagraph import Upload

from support import links, sheet

FIRST = """
    ID,Parent item,Item,Failure mode,Effect,Severity,Cause,Occurrence,Recommended action
    FM-1,,Plant,No output,Line stops,9,Operator error,2,
    FM-2,Plant,Pump,Stops,No flow,7,Bearing seizes,4,Fit an oil sensor
    FM-3,Plant,Pump,Leaks,Wet floor,3,Seal worn,5,
"""


@pytest.fixture
def plant(library):
    return library.import_files(sheet(FIRST), project="p").project


def occurrences(opened):
    return {row.key: row.occurrence for row in opened.rows()}


def cells(conflicts):
    return [(cell.key, cell.field, cell.imported, cell.edited, cell.in_file) for cell in conflicts]


def rate_here(library, plant):
    with library.edit("p") as edit:
        edit.set_ratings(plant.row("FM-2").id, occurrence=1)
        edit.set_ratings(plant.row("FM-3").id, occurrence=6)
    return sheet(FIRST.replace("Seal worn,5", "Seal worn,8").replace("error,2", "error,3"))


def test_edits_are_kept_and_a_cell_that_both_changed_is_a_conflict(library, plant):
    report = library.import_files(rate_here(library, plant), project="p", keep_edits=True)
    assert occurrences(report.project) == {"FM-1": 3, "FM-2": 1, "FM-3": 6}
    assert (cells(report.conflicts), report.overwritten) == (
        [("FM-3", "occurrence", "5", "6", "8")],
        (),
    )


def test_otherwise_the_file_wins_and_each_lost_edit_is_listed(library, plant):
    report = library.import_files(rate_here(library, plant), project="p")
    assert occurrences(report.project) == {"FM-1": 3, "FM-2": 4, "FM-3": 8}
    assert cells(report.overwritten) == [
        ("FM-2", "occurrence", "4", "1", "4"),
        ("FM-3", "occurrence", "5", "6", "8"),
    ]


def test_a_deleted_row_stays_deleted_when_edits_are_kept(library, plant):
    with library.edit("p") as edit:
        edit.delete(plant.row("FM-3").id)
    assert "FM-3" not in occurrences(
        library.import_files(sheet(FIRST), project="p", keep_edits=True).project
    )
    assert "FM-3" in occurrences(library.import_files(sheet(FIRST), project="p").project)


def test_a_completed_action_stays_completed_where_the_file_has_no_status(library, plant):
    (action,) = plant.actions()
    with library.edit("p") as edit:
        edit.update_action(action.id, status="completed", revised_occurrence=2)
    after = library.import_files(sheet(FIRST.replace("worn,5", "worn,6")), project="p").project
    assert (after.action(action.id).status, after.action(action.id).after.occurrence) == (
        "completed",
        2,
    )


def test_a_row_that_keeps_its_key_keeps_its_ids_links_and_actions(library, plant):
    with library.edit("p") as edit:
        edit.link(plant.failure("Pump: No flow").id, plant.failure("No output").id)
        action = edit.create_action(plant.row("FM-2").id, "Keep a spare")
    reworded = FIRST.replace("Stops,No flow,7,Bearing seizes", "Halts,Flow ends,7,Bearing jams")
    after = library.import_files(sheet(reworded), project="p").project
    assert (after.row("FM-2").id, after.failure("Halts").id) == (
        plant.row("FM-2").id,
        plant.failure("Pump: Stops").id,
    )
    assert links(after) == {("Pump: Flow ends", "Plant: No output")}
    assert after.action(action).name == "Keep a spare"


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "md"])
def test_an_unchanged_export_comes_back_and_changes_nothing(library, plant, suffix):
    export = Upload(f"export.{suffix}", plant.to_worksheets({"md": "markdown"}.get(suffix, suffix)))
    after = library.import_files(export, project="p").project
    assert (after.revision, after.rows()) == (plant.revision, plant.rows())


def test_an_edited_export_comes_back_beside_later_edits(library, plant):
    edited = plant.to_worksheets("csv").replace(b"Seal worn", b"Seal cracked")
    with library.edit("p") as edit:
        edit.set_ratings(plant.row("FM-2").id, occurrence=1)
    after = library.import_files(Upload("export.csv", edited), project="p", keep_edits=True).project
    assert [(row.id, row.cause, row.occurrence) for row in after.rows()] == [
        (plant.row("FM-1").id, "Operator error", 2),
        (plant.row("FM-2").id, "Bearing seizes", 1),
        (plant.row("FM-3").id, "Seal cracked", 5),
    ]


def test_accepting_an_origins_change_keeps_what_the_copy_added(library):
    origin = (
        "Item,Failure mode,Effect,Cause,Detection control\nPump,Leaks,Wet floor,Seal worn,Patrol"
    )
    library.import_files(sheet(origin), project="old")
    library.reuse("old", project="new", item="Pump")
    with library.edit("new") as edit:
        row = library.project("new").rows()[0].id
        edit.set_texts(
            row, effect="Wet floor\nOil in the river", detection_control="Patrol\nSensor"
        )
    library.import_files(
        sheet(origin.replace("Wet", "Slippery").replace("Patrol", "Camera")), project="old"
    )
    library.accept_changes("new", [change.id for change in library.origin_changes("new")])
    after = library.project("new")
    assert set(after.rows()[0].effects) == {"Slippery floor", "Oil in the river"}
    assert {control.name for control in after.controls()} == {"Camera", "Sensor"}
