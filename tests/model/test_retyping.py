import random
from contextlib import suppress

import pytest

import fmeagraph
from fmeagraph import FmeaError, Library, Upload
from fmeagraph.api import execute
from fmeagraph.model.integrity import problems
from fmeagraph.project import snapshot_of

from support import DOOR, csv_file, links, sheet

FIELDS = ("function", "mode", "effect", "cause", "prevention_control")


def row_of(opened, item, cause):
    return next(it for it in opened.rows() if (it.item, it.cause) == (item, cause))


def typed(library, row, name="cooling", **texts):
    with library.edit(name) as edit:
        edit.set_texts(row.id, **texts)
    return library.project(name)


def outcome(opened):
    rows = [
        (it.item, it.function, it.mode, it.effects, it.cause, it.controls, it.rolled_up_severity)
        for it in opened.rows()
    ]
    ends = {it.name.lower(): pytest.approx(it.probability) for it in opened.rollup().end_effects}
    return rows, {(a.lower(), b.lower()) for a, b in links(opened)}, ends


@pytest.mark.sqlite_only
@pytest.mark.parametrize("seed", range(12))
def test_typing_in_cells_gives_what_importing_the_edited_sheet_gives(library, seed):
    rng = random.Random(seed)
    words = ["Stops", "Leaks", "leaks", "Hums", "Fire", "Wear"]
    head = [
        "Parent item",
        "Item",
        "Function",
        "Failure mode",
        "Effect",
        "Cause",
        "Prevention control",
        "Severity",
        "Probability",
    ]
    places = [("", "Plant"), ("Plant", "Pump"), ("Pump", "Seal")] * 2
    lines = [[*it, *rng.choices(words, k=5), rng.randint(1, 10), 0.1] for it in places]
    now = library.import_files(csv_file([head, *lines]), project="p").project
    for _ in range(15):
        at, field, text = rng.randrange(6), rng.randrange(5), rng.choice(words)
        with suppress(fmeagraph.LoopError):
            now = typed(library, now.rows()[at], "p", **{FIELDS[field]: text})
            lines[at][2 + field] = text
        assert outcome(now) == outcome(fmeagraph.load(csv_file([head, *lines])))
        assert not list(problems(snapshot_of(now).graph))


def test_another_cause_loses_the_link_and_a_moved_one_keeps_it(library, cooling):
    row = row_of(cooling, "Cooling loop", "Main line blocked")
    with library.edit("cooling") as edit:
        edit.link(cooling.failure("Main line blocked").id, cooling.failure("Head too low").id)
    moved = typed(library, row, mode="Coolant flow too low")
    assert ("Cooling loop: Main line blocked", "Pump A: Head too low") in links(moved)
    assert "Pump A: Head too low" not in [b for _, b in links(typed(library, row, cause="Ice"))]


def test_a_row_that_leaves_its_mode_leaves_the_gate_there(library):
    text = "Item,Failure mode,Gate,Cause,Probability\nP,Stops,AND,A,0.1\nP,Stops,,B,0.2\nP,Stops,,C,0.5"
    before = library.import_files(sheet(text), project="p").project
    after = typed(library, before.rows()[0], "p", mode="Leaks")
    assert after.fault_tree("Stops").probability == pytest.approx(0.2 * 0.5)
    assert after.rows()[0].gate is None


def test_lists_cause_items_and_customers(library, cooling):
    row = row_of(cooling, "Pump A", "Impeller worn")
    now = typed(
        library,
        row,
        effect="End user: Noise\nCoolant flow too low",
        detection_control=None,
        cause="No 400 V output",
        cause_item="switchboard",
    )
    new = next(it for it in now.rows() if it.id == row.id)
    assert (new.effects, [it.name for it in new.controls]) == (
        ("End user: Noise", "Coolant flow too low"),
        ["Hardened impeller"],
    )
    assert "Pump A: Head too low" in [it.label for it in now.common_causes()[0].modes]


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"mode": ""}, "Delete the row instead"),
        ({"cause_item": "Switchbord"}, 'Did you mean "Switchboard"'),
        ({"cause": None, "cause_item": "Pump B"}, "has no cause"),
        ({"efect": "Fire"}, 'Did you mean "effect"'),
        ({"cause": 3}, "is no text"),
        ({"cause": "No coolant flow", "cause_item": "Cooling loop"}, "loop"),
    ],
)
def test_what_cannot_be_right_stores_nothing(library, cooling, texts, message):
    with pytest.raises(FmeaError, match=message):
        typed(library, row_of(cooling, "Pump A", "Pump seizes"), **texts)
    assert library.project("cooling").revision == 1


def test_a_new_row_like_another_by_graphql_and_one_by_command(library, cooling, run):
    like = row_of(cooling, "Pump A", "Pump seizes")
    found = execute(
        library,
        """mutation($item: ID!, $like: ID!) { createRow(project: "cooling", item: $item, like: $like, values: {cause: "Shaft breaks"}) {
        id severity occurrence mode { name } effects { nodes { name } } } }""",
        {"item": cooling.item("Pump A").id, "like": like.id},
    )["data"]["createRow"]
    assert (found["severity"], found["occurrence"], found["mode"]["name"]) == (
        4,
        None,
        "Pump stops",
    )
    run("set-values", found["id"], "cause=Key shears", "probability=0.5", "-p", "cooling")
    run(
        "create-row",
        "Pump B",
        "mode=Pump stops",
        "cause=Flooded",
        "probability=0.5",
        "-p",
        "cooling",
    )
    both = (1 - 0.97 * 0.5) * (1 - 0.96 * 0.5)
    assert library.project("cooling").fault_tree("Reactor overheats").probability == pytest.approx(
        1 - 0.998 * 0.9999 * (1 - both)
    )
    assert (
        "row's key or id"
        in run("set-values", "Flooded", "cause=Wet", "-p", "cooling", status=1).err
    )


def test_a_rejected_group_defeats_nothing_until_it_grows(library, cooling, run):
    def group():
        return Library().project("cooling").common_cause("Pump seizes")

    run("reject-group", "Pump seizes", "-p", "cooling")
    assert (group().rejected, group().defeats_redundancy) == (True, False)
    assert not any(
        "seizes" in it.message
        for it in library.project("cooling").check(only="redundancy-defeated")
    )
    assert library.compare("cooling").others[0].after == "rejected"
    turtle = Upload(
        "p.ttl", library.import_files(*DOOR, project="cooling").project.to_turtle().encode()
    )
    assert fmeagraph.load(turtle).common_cause("Pump seizes").rejected
    run("create-row", "Switchboard", "mode=No 400 V output", "cause=Pump seizes", "-p", "cooling")
    assert (group().rejected, group().defeats_redundancy) == (False, True)
    run("revert", "2", "-p", "cooling")
    run("delete-group", "Pump seizes", "-p", "cooling")
    assert not group().rejected


def test_a_class_must_be_known_and_a_remark_comes_back_from_the_export(library):
    before = library.import_files(
        sheet("Item,Failure mode,Severity class,O\nP,Stops,II,3"),
        project="p",
        scheme="mil-std-1629a",
    ).project
    for texts, message in (
        ({"severity_class": "IX"}, 'Choose from "I", "II"'),
        ({"detection_class": "A"}, "takes no class"),
    ):
        with pytest.raises(FmeaError, match=message):
            typed(library, before.rows()[0], "p", **texts)
    after = typed(library, before.rows()[0], "p", severity_class="i", remarks="Known")
    [row] = fmeagraph.load(Upload("p.xlsx", after.to_worksheets())).rows()
    assert (row.severity, [(it.label, it.text) for it in row.other_columns]) == (
        "I",
        [("Remarks", "Known")],
    )


@pytest.mark.parametrize("field", FIELDS)
def test_a_text_that_is_typed_back_gets_its_id_back(library, field):
    texts = ["Move", "Leaks", "Fire", "Wear", "Oil"]
    head = ["Item", "Function", "Failure mode", "Effect", "Cause", "Prevention control"]
    opened = library.import_files(csv_file([head, ["Pump", *texts]]), project="p").project
    (row,) = opened.rows()
    typed(library, row, "p", **{field: "Slip"})
    again = typed(library, row, "p", **{field: texts[FIELDS.index(field)]})
    assert set(snapshot_of(again).graph.entities) == set(snapshot_of(opened).graph.entities)
