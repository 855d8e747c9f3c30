import random
from contextlib import suppress

import pytest

import fmeagraph
from fmeagraph import ControlKind, FmeaError, GateError, LoopError, Role
from fmeagraph.editing.editor import edited
from fmeagraph.model.build.assembly import assemble
from fmeagraph.model.build.statements import Sheet, statement_of
from fmeagraph.model.net import Net
from fmeagraph.project import snapshot_of

from support import COOLING, codes, cut_sets, labels, links, modes, paths, sheet

TOP = "Reactor overheats"


@pytest.fixture
def change(library, cooling):
    """Call one method of the editor, and return the project as another process would read it."""

    def apply(method, *arguments, **options):
        with library.edit("cooling") as edit:
            getattr(edit, method)(*arguments, **options)
        return fmeagraph.Library().project("cooling")

    return apply


def test_a_project_can_be_written_without_a_worksheet(library):
    library.create_project("p", mission_time=1000)
    with library.edit("p") as edit:
        plant = edit.create_item("Plant")
        pump = edit.create_item("Pump", parent=plant)
        top = edit.create_failure_mode(plant, "No flow")
        edit.create_effect(top, "Trip", severity=8)
        stops = edit.create_failure_mode(pump, "Stops", function=edit.create_function(pump, "Lift"))
        edit.create_effect(stops, "No flow", severity=3)
        wear = edit.create_cause(stops, "Wear", occurrence=4, detection=5, failure_rate=2.23e-4)
        edit.create_control(wear, "Oil analysis", ControlKind.DETECTION)
    opened = fmeagraph.Library().project("p")
    (row,) = [row for row in opened.rows() if row.cause]
    assert (row.function, row.effects, row.controls[0].name) == (
        "Lift",
        ("No flow",),
        "Oil analysis",
    )
    assert (row.rpn, row.rolled_up_rpn) == (60, 160)
    assert opened.fault_tree().probability == pytest.approx(0.2, abs=2e-4)
    assert opened.revision == 2


def test_a_new_rating_moves_the_roll_up(cooling, change):
    opened = change("set_ratings", cooling.failure("Batch takes longer").id, severity=8)
    assert modes(opened)["Pump A: Head too low"].rolled_up_severity == 8
    assert modes(cooling)["Pump A: Head too low"].rolled_up_severity == 5


def test_a_cleared_probability_falls_back_to_the_rank(cooling, change):
    opened = change("set_ratings", cooling.failure("Impeller worn").id, probability=None)
    tree = opened.fault_tree("Head too low")
    assert (tree.probability, tree.estimated) == (0.001, True)


def test_a_set_gate_wins_until_it_is_cleared(cooling, change):
    mode = cooling.failure("No pump delivers").id
    opened = change("set_gate", mode, "OR")
    assert opened.fault_tree(TOP).probability == pytest.approx(1 - 0.998 * 0.9999 * 0.97 * 0.96)
    assert "gate-overridden" in codes(opened)
    assert change("set_gate", mode, None).fault_tree(TOP).cut_set_count == 3


def test_an_unlinked_cause_is_its_own_event_and_stays_so(library, cooling, change):
    cause = cooling.failure("Pump B: No 400 V output", Role.CAUSE).id
    change("unlink", cause)
    opened = library.import_files(*COOLING, project="cooling").project
    assert {"Pump A: Pump seizes", "Pump B: No 400 V output (Switchboard)"} in cut_sets(opened, TOP)
    (link,) = [link for link in opened.links() if link.source.id == cause]
    assert (link.status, link.author) == ("rejected", "tester")
    assert not opened.link_suggestions()
    assert change("link", cause, link.mode.id).fault_tree(TOP).cut_set_count == 3


def test_a_link_that_would_close_a_loop_is_refused_and_spelled_out(library, cooling, change):
    loop = (
        "Cooling loop: No coolant flow → Pump A: Pump stops → Pump set: No pump delivers → "
        "Cooling loop: No coolant flow"
    )
    with pytest.raises(LoopError, match=loop):
        change(
            "link", cooling.failure("Pump A: Pump seizes").id, cooling.failure("No coolant flow").id
        )
    assert library.project("cooling").revision == 1


def test_a_rename_keeps_the_id_and_the_links(cooling, change):
    mode = cooling.failure("No 400 V output").id
    opened = change("rename", mode, "Bus dead")
    assert opened.failure("Bus dead").id == mode
    assert cut_sets(opened, TOP) == cut_sets(cooling, TOP)


def test_causes_follow_a_renamed_item(cooling, change):
    opened = change("rename", cooling.item("Pump A").id, "Duty pump")
    assert {"Duty pump: Pump seizes", "Pump B: Pump seizes"} in cut_sets(opened, TOP)


def test_a_moved_item_is_linked_afresh(cooling, change):
    opened = change("move_item", cooling.item("Pump A").id, parent=None)
    assert "Pump A" in paths(opened)
    assert modes(opened)["Pump A: Head too low"].end_effects == ("Coolant flow too low",)


def test_a_mode_can_change_its_function(cooling, change):
    opened = change("set_function", cooling.failure("Head too low").id, None)
    assert [row.function for row in opened.rows() if row.mode == "Head too low"] == [None]


def test_deleting_the_last_cause_keeps_its_mode_and_effect(cooling, change):
    opened = change("delete", cooling.failure("Impeller worn").id)
    assert labels(opened.fault_tree("Batch takes longer").missing_data) == ["Pump A: Head too low"]


def test_a_deleted_mode_takes_its_causes_and_links(cooling, change):
    opened = change("delete", cooling.failure("No 400 V output").id)
    assert "Switchboard: Main breaker trips" not in labels(opened.failures(Role.CAUSE))
    assert not any("Switchboard" in mode for _, mode in links(opened))
    assert "Cooling loop > Switchboard" in paths(opened)


def test_deleting_an_item_with_modes_needs_a_cascade(cooling, change):
    item = cooling.item("Pump set").id
    with pytest.raises(FmeaError, match="cascade"):
        change("delete", item)
    assert paths(change("delete", item, cascade=True)) == [
        "Cooling loop", "Cooling loop > Switchboard",
    ]  # fmt: skip


def test_a_deleted_row_leaves_the_gate_that_it_stated(library):
    text = "Item,Failure mode,Gate,Cause\nSet,Off,AND,A\nSet,Off,,B\nSet,Off,,C"
    first = library.import_files(sheet(text), project="p").project.rows()[0].id
    with library.edit("p") as edit:
        edit.delete(first)
    assert cut_sets(library.project("p")) == {frozenset(["Set: B", "Set: C"])}


def test_bad_edits_are_refused_and_store_nothing(library, cooling, change):
    mode, pump = cooling.failure("No pump delivers").id, cooling.item("Pump A")
    for error, message, method, arguments, options in [
        (GateError, "impossible with 2", "set_gate", (mode, "2 of 3"), {}),
        (GateError, "not a gate", "set_gate", (mode, "maybe"), {}),
        (FmeaError, "off the scale", "set_ratings", (mode,), {"severity": 11}),
        (FmeaError, "Rate its causes", "set_ratings", (mode,), {"occurrence": 3}),
        (FmeaError, "impossible", "create_cause", (mode, "X"), {"probability": float("nan")}),
        (FmeaError, "there already", "rename", (pump.id, "pump b"), {}),
        (FmeaError, "empty", "create_item", (" ",), {}),
        (FmeaError, "no FailureMode", "create_cause", (pump.id, "X"), {}),
        (
            LoopError,
            "Pump set → Pump A → Pump set",
            "move_item",
            (pump.parent,),
            {"parent": pump.id},
        ),
    ]:
        with pytest.raises(error, match=message):
            change(method, *arguments, **options)
    assert library.project("cooling").revision == 1


def random_edit(rng, edit):
    ids = sorted(edit._graph.entities)

    def pick(*kinds):
        return rng.choice([key for key in ids if key.startswith(kinds)] or ["nothing"])

    name = rng.choice(["Pump stops", "No coolant flow", "Pump A", "Motor", "Wear", TOP, "WEAR"])
    item, mode = pick("item"), pick("failuremode")
    parent = rng.choice([None, pick("item"), pick("item")])
    rng.choice([
        lambda: edit.create_item(name, parent=parent),
        lambda: edit.move_item(item, parent=parent),
        lambda: edit.create_function(item, name),
        lambda: edit.create_failure_mode(item, name),
        lambda: edit.set_function(mode, rng.choice([None, pick("function")])),
        lambda: edit.create_cause(mode, name, cause_item=parent, probability=0.1),
        lambda: edit.create_effect(mode, name, severity=4),
        lambda: edit.create_control(pick("cause", "failuremode"), name, ControlKind.DETECTION),
        lambda: edit.rename(rng.choice([item, rng.choice(ids)]), name),
        lambda: edit.link(pick("cause", "effect"), mode),
        lambda: edit.unlink(pick("cause", "effect")),
        lambda: edit.set_gate(mode, rng.choice(["AND", "OR", None])),
        lambda: edit.delete(rng.choice(ids), cascade=rng.random() < 0.3),
    ])()  # fmt: skip


@pytest.mark.parametrize("seed", [*range(40), 170, 1434])
def test_a_later_import_would_disturb_no_edit(seed):
    """An import identifies everything again from the rows, so edits must leave rows that agree."""
    rng = random.Random(seed)
    edit = fmeagraph.Editor(snapshot_of(fmeagraph.load(*COOLING)).graph)
    for _ in range(25):
        with suppress(FmeaError):
            random_edit(rng, edit)
        graph = edited(edit)
        edit = fmeagraph.Editor(graph)
        sheets = [Sheet(it, tuple(statement_of(graph, row) for row in graph.rows_of(it.id))) for it in graph.worksheets]  # fmt: skip
        again = assemble(graph, sheets)
        assert again.entities == graph.entities
        assert Net(again).logic == Net(graph).logic


def test_a_modes_severity_goes_to_its_worst_effect(library):
    text = "Failure mode,Effect,S\nStops,Fire,9\nStops,Noise,2"
    opened = library.import_files(sheet(text), project="p").project
    with library.edit("p") as edit:
        edit.set_ratings(opened.failure("Stops").id, severity=10)
    assert [row.severity for row in library.project("p").rows()] == [10, 2]


def test_a_modes_last_cause_leaves_the_rest_of_its_row(library):
    text = "Failure mode,Cause,Compensating provision,Remarks\nStops,Wear,Spare,Seen twice"
    opened = library.import_files(sheet(text), project="p").project
    with library.edit("p") as edit:
        edit.delete(opened.failure("Wear").id)
    (row,) = library.project("p").rows()
    assert (row.controls[0].name, row.other_columns[0].text) == ("Spare", "Seen twice")


def test_an_editor_refuses_changes_after_its_block(library, cooling):
    with library.edit("cooling") as edit:
        pass
    with pytest.raises(FmeaError, match="has ended"):
        edit.create_item("Late")


def test_an_end_effect_renamed_to_anothers_text_keeps_its_id(library):
    rows = "Item,Failure mode,Effect,Severity\nPump,Stops,Flood,7\nFan,Stops,Fire,9"
    ends = library.import_files(sheet(rows), project="p").project.failures(Role.END_EFFECT)
    flood = next(it.id for it in ends if it.name == "Flood")
    with library.edit("p") as edit:
        edit.rename(flood, "Fire")
    ends = fmeagraph.Library().project("p").failures(Role.END_EFFECT)
    assert [(it.id, it.name) for it in ends] == [(flood, "Fire")]
