"""Steering the reader, and importing a file again."""

import pytest

import fmeagraph
from fmeagraph import CellChange, FmeaError, NotFoundError, ReadOptions, Role

from roundtrip import graph_of
from support import COOLING, codes, fields, links, paths, sheet, workbook

FIRST = "Item,Failure mode,Effect,S,Cause\nPump,Stops,Trip,8,Wear\nPump,Stops,Trip,8,Dirt\nFan,Hums,Noise,2,Dust"
EDITED = "Item,Failure mode,Effect,S,Cause\nValve,Sticks,Trip,8,Rust\nPump,Stops,Fire,9,Wear\nPump,Stops,Trip,8,Dirt"


def test_an_edited_file_keeps_ids_gates_and_links(library):
    motor = sheet("Item,Failure mode\nMotor,Worn out", "motor.csv")
    before = library.import_files(sheet(FIRST), motor, project="p").project
    with library.edit("p") as edit:
        edit.set_gate(before.failure("Stops").id, "AND")
        edit.link(before.failure("Wear").id, before.failure("Worn out").id)
    report = library.import_files(sheet(EDITED), project="p")
    assert [(it.kind, it.mode, it.source.row, it.cells) for it in report.changes] == [
        ("added", "Sticks", 2, ()),
        (
            "changed",
            "Stops",
            3,
            (CellChange("effect", "Trip", "Fire"), CellChange("severity", "8", "9")),
        ),
        ("removed", "Hums", 4, ()),
    ]
    after = library.project("p")
    assert [row.id for row in after.rows()[2:]] == [row.id for row in before.rows()[1:3]]
    assert links(after) == {("Pump: Wear", "Motor: Worn out")}
    assert after.fault_tree(before.failure("Stops", Role.MODE).id).gates[0].gate == "AND"


def test_a_reworded_cause_is_a_change(library):
    library.import_files(sheet(FIRST), project="p")
    (change,) = library.import_files(sheet(FIRST.replace("Dirt", "Sand")), project="p").changes
    assert change.cells == (CellChange("cause", "Dirt", "Sand"),)


@pytest.mark.sqlite_only
def test_a_dry_run_tells_the_same_and_stores_nothing(library, tmp_path):
    assert library.import_files(sheet(FIRST), project="p", dry_run=True).changed
    assert not (tmp_path / "test.db").exists()
    library.import_files(sheet(FIRST), project="p")
    stored = (tmp_path / "test.db").read_bytes()
    dry = library.import_files(sheet(EDITED), project="p", dry_run=True)
    assert (tmp_path / "test.db").read_bytes() == stored
    assert dry.changes == library.import_files(sheet(EDITED), project="p").changes != ()


@pytest.mark.parametrize("name", ["3-pumps.csv", "Copy of pumps.csv"])
def test_the_same_file_twice_changes_nothing(library, cooling, tmp_path, name):
    (tmp_path / name).write_bytes(COOLING[2].read_bytes())
    report = library.import_files(tmp_path / name, project="cooling")
    assert (report.changed, report.changes, report.project.revision) == (False, (), 1)


def test_equal_sheets_of_two_items_stay_two(library):
    for name in ("Pump A.csv", "Pump B.csv"):
        opened = library.import_files(sheet("Failure mode\nStops", name), project="p").project
    assert paths(opened) == ["Pump A", "Pump B"]


def test_a_file_under_a_new_name_replaces_the_one_named(library):
    library.import_files(sheet(FIRST, "v1.csv"), project="p")
    report = library.import_files(sheet(EDITED, "v2.csv"), project="p", replaces="v1.csv")
    assert paths(report.project) == ["Pump", "Valve"]
    with pytest.raises(NotFoundError, match='"v1.csv"'):
        library.import_files(sheet(EDITED, "v3.csv"), project="p", replaces="v0.csv")


def test_options_are_remembered_until_dropped(library):
    options = ReadOptions(under="Plant", columns={"S": "keep"})
    library.import_files(sheet(FIRST), project="p", options=options)
    again = library.import_files(sheet(EDITED), project="p").project
    assert (paths(again)[0], again.rows()[0].severity) == ("Plant", None)
    fresh = library.import_files(sheet(EDITED), project="p", fresh=True).project
    assert (paths(fresh)[0], fresh.rows()[0].severity) == ("Pump", 8)


def test_sheets_imported_one_by_one_add_up(library):
    book = workbook(
        {name: [["Item", "Failure mode"], [name, "Stops"]] for name in ("Fan", "Pump")},
        hidden=["Pump"],
    )
    for name, expected in (("pump", ["Pump"]), ("Fan", ["Fan", "Pump"])):
        report = library.import_files(book, project="p", options=ReadOptions(sheets=[name]))
        assert paths(report.project) == expected


def test_a_map_overrides_the_labels():
    assert fields(sheet(FIRST), columns={"Effect": "mode", "Failure mode": "effect"}) == (
        "item effect mode severity cause"
    )


def test_a_header_row_is_taken_as_given():
    assert (
        fields(
            sheet("Item,Failure mode\nWhat,How\nPump,Stops"), header_row=2, columns={"How": "mode"}
        )
        == "- mode"
    )


def test_a_saved_mapping_reads_the_next_file(tmp_path):
    options = ReadOptions(columns={"Vika": "mode", "Syy": "cause"})
    report = fmeagraph.read(sheet("Vika,Syy\nStops,Wear"), options=options)
    (tmp_path / "map.json").write_text(report.mapping.to_json())
    saved = ReadOptions.from_file(tmp_path / "map.json")
    assert fmeagraph.load(sheet("Osa,Vika\nFan,Hums"), options=saved).rows()[0].mode == "Hums"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"Efect": "cause"}}, 'no column "Efect".*Did you mean "Effect"'),
        ({"columns": {"Effect": "casue"}}, 'no field "casue".*Did you mean "cause"'),
        ({"columns": {"Effect": "cause", "Cause": "cause"}}, "row 1: two columns are mapped"),
        ({"sheets": ["FMEA"]}, "Only workbooks have sheets"),
        ({"scale": "A-E"}, "not a scale"),
        ({"encoding": "klingon"}, "no encoding"),
        ({"header_row": 99}, "row 99"),
    ],
)
def test_a_wrong_option_is_refused(options, message):
    with pytest.raises(FmeaError, match=message):
        fields(sheet(FIRST), **options)


@pytest.mark.parametrize(
    "text", ["columns = 1", "[]", '{"colums": {}}', '{"sheets": 3}', '{"format": 2}']
)
def test_a_wrong_mapping_file_is_refused(tmp_path, text):
    (tmp_path / "map.json").write_text(text)
    with pytest.raises(FmeaError, match=r"map\.json: The mapping"):
        ReadOptions.from_file(tmp_path / "map.json")


def test_progress_is_told(library):
    told = []
    rows = "\n".join(f"Pump,Fault {number}" for number in range(6000))
    library.import_files(sheet(f"Item,Failure mode\n{rows}"), project="p", progress=told.append)
    assert [(it.step.split()[0], it.done, it.total) for it in told] == [
        ("Opening", 0, 0), ("Reading", 0, 6000), ("Reading", 5000, 6000), ("Linking", 0, 6000),
        ("Storing", 0, 6000),
    ]  # fmt: skip


def test_a_write_during_an_import_is_not_lost(library, cooling):
    def interfere(progress):
        if progress.step == "Storing" and library.project("cooling").mission_time is None:
            with library.edit("cooling") as edit:
                edit.set_mission_time(10)

    report = library.import_files(sheet(FIRST), project="cooling", progress=interfere)
    assert (report.project.mission_time, report.project.revision) == (10, 3)


@pytest.mark.parametrize("batches", [["ab"], ["ab", "b"], ["a", "b"], ["b", "a"]])
def test_under_does_not_depend_on_the_order_of_imports(library, batches):
    texts = {
        "a": "Parent item,Item,Failure mode\nLoop,Pump,Leaks",
        "b": "Item,Failure mode\nPump,Stops",
    }
    for batch in batches:
        files = [sheet(texts[name], f"{name}.csv") for name in batch]
        report = library.import_files(*files, project="p", options=ReadOptions(under="Plant"))
    assert paths(report.project) == ["Plant", "Plant > Loop", "Plant > Loop > Pump"]


@pytest.mark.parametrize("files", [COOLING[2:], COOLING])
def test_renamed_and_moved_items_outlast_an_import_of_their_files(library, cooling, files):
    with library.edit("cooling") as edit:
        edit.rename(cooling.item("Pump set").id, "Pumps")
        edit.move_item(cooling.item("Switchboard").id, parent=cooling.item("Pump set").id)
    edited = library.project("cooling")
    report = library.import_files(*files, project="cooling")
    assert (graph_of(report.project), report.changes) == (graph_of(edited), ())
    fresh = library.import_files(*COOLING, project="cooling", fresh=True).project
    assert "Cooling loop > Pump set > Pump A" in paths(fresh)


@pytest.mark.parametrize(
    ("name", "line", "under"),
    [("other.csv", "Motor,Stalls,Wear,3", "A"), ("motor.csv", "Motor,Stalls,Dust,9", "A"),
     ("motor.csv", "Motor,Stalls,Wear,9", "B")],
)  # fmt: skip
def test_a_file_that_is_only_alike_replaces_nothing(library, tmp_path, name, line, under):
    (tmp_path / name).write_text(f"Item,Failure mode,Cause,S\n{line}")
    first = sheet("Item,Failure mode,Cause,S\nMotor,Stalls,Wear,9", "motor.csv")
    library.import_files(first, project="p", options=ReadOptions(under="A"))
    report = library.import_files(tmp_path / name, project="p", options=ReadOptions(under=under))
    assert len(report.project.rows()) == 2


def test_the_title_blocks_mission_time_follows_the_files(library):
    def imported(hours, name):
        file = sheet(f"Mission time (h):,{hours}\nFailure mode,Cause\nStops,Wear", name)
        return library.import_files(file, project="p").project

    assert [imported(hours, "a.csv").mission_time for hours in (1000, 8760)] == [1000, 8760]
    both = imported(10, "b.csv")
    assert (both.mission_time, codes(both)) == (None, ["mission-time-unused"] * 2)


def test_a_map_by_letter_is_remembered_by_label(library):
    library.import_files(
        sheet("Failure mode,X1\nStops,8"), project="p", options=ReadOptions(columns={"B": "S"})
    )
    report = library.import_files(sheet("No,Failure mode,X1\n1,Stops,9"), project="p")
    assert report.project.rows()[0].severity == 9


def test_a_near_copy_under_another_name_is_pointed_out(library):
    library.import_files(sheet(FIRST, "v1.csv"), project="p")
    report = library.import_files(sheet(f"{FIRST}\nFan,Stops,Trip,8,Ice", "v2.csv"), project="p")
    assert '--replaces "v1.csv"' in report.notes[0]
