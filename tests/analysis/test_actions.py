from datetime import date

import pytest

import fmeagraph
from fmeagraph import FmeaError

from support import DOOR, labels, project, sheet

HEAD = (
    "Failure mode,Effect,S,Cause,O,D,Recommended action,Target date,Status,Actions taken,Revised O"
)
TODAY = date(2026, 3, 20)


def acting(*rows):
    return project("\n".join([HEAD, *rows]))


@pytest.mark.parametrize(
    ("cells", "status"),
    [
        (",Completed,", "completed"), (",erledigt,", "completed"), (",100%,", "completed"),
        (",Done 2026-01-05,", "completed"), (",,Filter fitted", "completed"),
        (",,", "open"), (",Not completed,", "open"), (",Almost done,Filter fitted", "open"),
        (",Done?,", "open"), (",,None", "open"), (",,No action", "open"), (",Open,Filter fitted", "open"),
        (",80%,", "implementation-pending"), (",,In progress", "implementation-pending"),
        (",,Filter will be fitted", "implementation-pending"),
        (",,Not implemented due to cost", "not-implemented"), (",,Rejected by management", "not-implemented"),
        (",,No", "open"), (",,Nothing done so far", "open"), (",,Waiting for supplier", "implementation-pending"),
        (",,noch offen", "implementation-pending"), (",,No-go gauge added", "completed"),
        (",,Rejected parts now go to a red bin", "completed"),
        (",Decision pending,", "decision-pending"), (",Not implemented,", "not-implemented"),
    ],
)  # fmt: skip
def test_only_a_completed_action_changes_the_current_risk(cells, status):
    opened = acting(f"Stops,Trip,7,Dirt,8,5,Fit a filter,{cells},2")
    (action,), (row,) = opened.actions(), opened.rows()
    assert (action.status, action.before.rpn, action.after.rpn, row.rpn) == (status, 280, 70, 280)
    is_done = status == "completed"
    assert row.current.rpn == opened.ranking()[0].risk.rpn == (70 if is_done else 280)
    assert opened.fault_tree().probability == (1e-4 if is_done else 0.02)


@pytest.mark.parametrize(
    ("due", "overdue"),
    [("2026-03-19", True), ("2026-03-20", False), ("19.3.2026", True), ("Feb 2026", True), ("46100", True), ("46101", False), ("Q1 2026", False),
     ("March 3rd 2026", True), ("1/2/2026", True), ("3/4/2026", None), ("next week", None), ("1405/01/01", None), ("", False)],
)  # fmt: skip
def test_overdue(due, overdue):
    opened = acting(f"Stops,Trip,7,Dirt,8,5,Fit a filter,{due},,,")
    assert opened.actions(today=TODAY)[0].overdue is overdue
    found = [it.code for it in opened.check(only=["action-overdue", "action-unread"], today=TODAY)]
    assert found == {True: ["action-overdue"], False: [], None: ["action-unread"]}[overdue]


@pytest.mark.parametrize(
    ("other", "expected"), [("25/4/2026", "2026-04-03"), ("4/25/2026", "2026-03-04")]
)
def test_other_dates_tell_day_from_month(other, expected):
    opened = acting(
        "Stops,Trip,7,Dirt,8,5,Filter,3/4/2026,,,", f"Leaks,Mess,7,Age,8,5,Seal,{other},,,"
    )
    assert opened.action("Filter").target_date == expected


def test_aiags_columns_that_hold_a_date_too():
    opened = project(
        """
        Failure mode,Cause,S,O,D,Recommended action,Responsibility & target completion date,Actions taken & effective date
        Stops,Dirt,7,8,5,Fit a filter,"Tooling, 2026-02-01",Fitted on 2026-01-20
        """
    )
    (it,) = opened.actions()
    assert (it.owner, it.target_date, it.completion_date) == ("Tooling", "2026-02-01", "2026-01-20")


@pytest.mark.parametrize("start", [",,,,,", "Stops,Trip,7,Dirt,8,5"])
def test_several_actions_on_one_cause_build_on_each_other(start):
    opened = acting(
        "Stops,Trip,7,Dirt,8,5,Fit a filter,,completed,,5", f"{start},Flush the line,,open,,2"
    )
    found = {it.name: (it.before.rpn, it.after.rpn) for it in opened.actions()}
    assert found == {"Fit a filter": (280, 175), "Flush the line": (175, 70)}
    assert {row.current.rpn for row in opened.rows()} == {175}
    again = fmeagraph.load(fmeagraph.Upload("a.xlsx", opened.to_worksheets()))
    assert {it.name: (it.before.rpn, it.after.rpn) for it in again.actions()} == found


def test_aiag_vdas_two_actions_are_one_record():
    opened = project(
        """
        Failure mode,Cause,S,O,D,Planned prevention action,Planned detection action,Target completion date,Completion date
        Stops,Dirt,7,8,5,Fit a filter,Sample the oil,2026-02-01,2026-01-20
        """
    )
    for each in (
        opened,
        fmeagraph.load(fmeagraph.Upload("a.xlsx", opened.to_worksheets(form="aiag-vda"))),
    ):
        (it,) = each.actions()
        assert (it.name, it.status, it.completion_date) == (
            "Fit a filter; Sample the oil",
            "completed",
            "2026-01-20",
        )


def test_ratings_that_are_only_copied_across_are_no_action():
    assert acting("Stops,Trip,7,Dirt,8,5,None,,,,8").actions() == []


def test_a_lower_severity_counts_once_every_row_of_the_effect_has_it():
    head = "Failure mode,Effect,S,Cause,O,D,Action,Status,Revised S\n"
    one = "Stops,Fire,10,Dirt,2,2,Add a fuse,completed,6\n"
    assert project(head + one).ranking()[0].risk.severity == 6
    assert [
        it.risk.severity for it in project(head + one + "Leaks,Fire,10,Age,2,2,,,").ranking()
    ] == [10, 10]


def test_an_added_action_outlasts_an_import_and_its_loss_is_told(library):
    text = "Failure mode,Cause,S,O,D\nStops,Dirt,7,8,5\nLeaks,Age,7,8,5"
    opened = library.import_files(sheet(text), project="p").project
    with library.edit("p") as edit:
        action = edit.create_action(
            opened.failure("Dirt").id, "Filter", target_date=date(2026, 1, 1), revised_occurrence=2
        )
        edit.update_action(action, status="completed", owner="Tooling")
    after = library.import_files(sheet(text.replace("7,8,5\n", "7,6,5\n")), project="p").project
    assert (after.action(action).before.rpn, after.rows()[0].current.rpn) == (210, 70)
    report = library.import_files(sheet(text.replace("Stops,Dirt,7,8,5\n", "")), project="p")
    assert report.notes[-1] == 'The action "Filter" is gone, with sheet.csv, row 2.'


def test_an_action_from_a_file_keeps_its_id_and_can_be_deleted(library):
    action = library.import_files(*DOOR, project="p").project.action("Add a timer")
    text = DOOR[1].read_text().replace("Maintenance", "Tooling")
    report = library.import_files(sheet(text, DOOR[1].name), project="p")
    assert report.project.action(action.id).owner == "Tooling"
    assert report.changes[0].cells == (fmeagraph.CellChange("owner", "Maintenance", "Tooling"),)
    with library.edit("p") as edit:
        edit.delete(action.id)
    assert 245 in [row.current.rpn for row in library.project("p").rows()]


@pytest.mark.parametrize(
    ("failure", "values", "message"),
    [
        ("Pump A: Pump stops", {}, "has several causes"),
        ("Impeller worn", {"target_date": "3/4/2027"}, "is not one day"),
        ("Impeller worn", {"status": "finished"}, 'no status "finished"'),
        ("Impeller worn", {"revised_severity": 11}, "off the scale"),
        ("Impeller worn", {"ower": "x"}, 'Did you mean "owner"'),
    ],
)
def test_a_bad_action_is_refused(library, cooling, failure, values, message):
    with pytest.raises(FmeaError, match=message), library.edit("cooling") as edit:
        edit.create_action(cooling.failure(failure).id, "Act", **values)
    assert library.project("cooling").actions() == []


def test_what_depends_on_a_control(library, cooling):
    (relay,) = cooling.control_uses("undervoltage relay")
    feeds = ["Pump A: No 400 V output (Switchboard)", "Pump B: No 400 V output (Switchboard)"]
    assert labels(relay.failures) == ["Switchboard: Main breaker trips", *feeds]
    assert (labels(relay.end_effects), relay.rolled_up_severity) == (["Reactor overheats"], 10)
    with library.edit("cooling") as edit:
        edit.create_control(relay.failures[0].id, "Trip contact", "detection")
        edit.remove_control(relay.failures[2].id, relay.id)
    (relay,) = library.project("cooling").control_uses(relay.id)
    assert (len(relay.failures), labels(relay.only_for)) == (2, feeds[:1])


RATED = "Item,Failure mode,Effect,Severity,Cause,Occurrence,Detection,{}\nBrake,Fades,Crash,9,Glazed,6,6,{}"


@pytest.mark.parametrize(
    ("labels", "cells", "is_done"),
    [
        ("Action to be taken,Due date", "New pad,2026-03-01", False),
        ("应采取的措施,Due date", "New pad,2026-03-01", False),
        ("Recommended action,Due date,Estimated completion date", "New pad,2026-03-01,2026-03-05", False),
        ("Recommended action,Due date,Completion date", "New pad,2026-03-01,2199-06-30", False),
        ("Recommended action,Due date,Completion date", "New pad,2026-03-01,2026-03-05", True),
        ("Recommended action,Action taken,Completion date", "New pad,Planned check added,2026-02-01", True),
    ],
)  # fmt: skip
def test_a_plan_is_not_taken_for_a_deed(labels, cells, is_done):
    opened = project(RATED.format(f"{labels},Revised occurrence", f"{cells},2"))
    assert opened.actions()[0].is_open is not is_done
    assert opened.rows()[0].current.rpn == (108 if is_done else 324)


@pytest.mark.parametrize(
    ("cell", "overdue"),
    [("Smith Q4 2025", True), ("Smith Feb 2026", True), ("Smith 15.03.26", True), ("Smith 15-Mar-26", True),
     ("Smith/2026-03-15", True), ("Smith 2026-04-15; Lee 2026-03-15", True), ("Smith 2026-02-30", None),
     ("Martin 2026", None), ("Smith", False)],
)  # fmt: skip
def test_a_date_beside_the_owner(cell, overdue):
    opened = project(RATED.format("Recommended action,Responsibility & target date", f"Pad,{cell}"))
    assert opened.actions(today=TODAY)[0].overdue is overdue


def test_a_second_actions_rpn_builds_on_the_first():
    labels = "Recommended action,Status,Revised occurrence,Revised detection,Revised RPN"
    opened = project(RATED.format(labels, "Pad,done,2,,108\n,,,,,,,Test,done,,2,36"))
    assert opened.check(only=["rpn-mismatch"]) == []
    assert opened.to_worksheets("csv", form="aiag-vda").decode().splitlines()[-1].count(",H") == 0


def test_only_a_status_completes_an_action_in_an_edit(library):
    file = sheet(RATED.format("Recommended action,Revised occurrence", "Pad,2"))
    action = library.import_files(file, project="p").project.actions()[0]
    with library.edit("p") as edit:
        edit.update_action(action.id, action_taken="Samples sent")
    assert library.project("p").actions()[0].is_open
