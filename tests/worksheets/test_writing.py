"""Worksheets given back."""

import contextlib
import csv
import io
import random
import re
import zipfile

import pytest
from python_calamine import CalamineWorkbook

import fmeagraph
from fmeagraph import Cell, ControlKind, FmeaError, Form, Role, Upload

from plants import Plant
from roundtrip import graph_of
from support import COOLING, UNDERPASS, codes, csv_file, links, project, sheet

WAYS = [*(("xlsx", form) for form in Form), ("csv", None), ("csv", "aiag-vda"), ("markdown", None)]
each_way = pytest.mark.parametrize(("format", "form"), WAYS)
AWKWARD = [
    "=SUM(A1)", "+5 V low", "-12 V lost", "@home", "'=quoted", "'tis", "same", "none", "N/A", "0",
    "#REF!", "1. One\n2. Two", "- a\n- b", "P: marked", "a | b", "**bold**", "`code`", "<b>x</b>",
    "<r>x</r>", "a\\b &amp; c", "_x000D_", "[a](b)", "007", "1e5", "2024-03-04", "Total", "پمپ", "泵",
]  # fmt: skip


def back(opened, format, form):
    name = f"out.{format.replace('markdown', 'md')}"
    return fmeagraph.load(Upload(name, opened.to_worksheets(format, form=form)))


def part(content, name):
    return zipfile.ZipFile(io.BytesIO(content)).read(name).decode()


@each_way
@pytest.mark.parametrize("files", [COOLING, UNDERPASS], ids=["cooling", "underpass"])
def test_the_examples_come_back(files, format, form):
    opened = fmeagraph.load(*files)
    again = back(opened, format, form)
    assert graph_of(again) == graph_of(opened)
    assert [it.code for it in again.findings()] == [it.code for it in opened.findings()]
    assert [row.other_columns for row in again.rows() if row.other_columns] == [
        row.other_columns for row in opened.rows() if row.other_columns
    ]


@pytest.mark.parametrize("seed", range(35))
def test_random_edited_systems_come_back(library, seed):
    rng = random.Random(seed)
    opened = library.import_files(*Plant(rng).files(), project="p").project
    for _ in range(8):
        items = [item.id for item in opened.items()]
        modes = [it.id for it in opened.failures(Role.MODE)]
        sources = [it.id for it in opened.failures(Role.CAUSE) + opened.failures(Role.EFFECT)]
        change, *arguments, keywords = rng.choice([
            ("link", rng.choice(sources), rng.choice(modes), {}),
            ("unlink", rng.choice(sources), {}),
            ("set_gate", rng.choice(modes), "AND", {}),
            ("create_item", f"Unit {rng.randint(0, 3)}", {"parent": rng.choice([None, *items])}),
            ("move_item", rng.choice(items), {"parent": rng.choice([None, *items])}),
            ("create_function", rng.choice(items), "Holds", {}),
            ("create_cause", rng.choice(modes), "Rust", {"cause_item": rng.choice(items)}),
            ("rename", rng.choice(modes), "Renamed", {}),
        ])  # fmt: skip
        with contextlib.suppress(FmeaError), library.edit("p") as edit:
            getattr(edit, change)(*arguments, **keywords)
        opened = library.project("p")
    assert graph_of(back(opened, *WAYS[seed % len(WAYS)])) == graph_of(opened)


@each_way
def test_awkward_texts_come_back(library, format, form):
    library.create_project("p")
    with library.edit("p") as edit:
        for text in AWKWARD:
            item = edit.create_item(text)
            child = edit.create_item(f"In {len(text)}{text[-1]}", parent=item)
            mode = edit.create_failure_mode(item, text, function=edit.create_function(item, text))
            edit.create_effect(edit.create_failure_mode(child, "Stops"), text)
            edit.create_control(edit.create_cause(mode, text), text, ControlKind.UNSPECIFIED)
    opened = library.project("p")
    assert graph_of(back(opened, format, form)) == graph_of(opened)


@each_way
def test_unknown_columns_rates_and_the_title_block_survive(format, form):
    opened = project(
        """
        Core team: Quality,Plant:,North
        Failure mode,Drawing,Pri,Failure rate (FIT),Maßnahme,Second cause,Cause
        Stops,=A1,3,250,Grease it,Dirt,Wear
        """,
        mission_time=8760,
    )
    name = f"out.{format.replace('markdown', 'md')}"
    report = fmeagraph.read(Upload(name, opened.to_worksheets(format, form=form)))
    (row,) = report.project.rows()
    assert set(row.other_columns) == {
        Cell("Drawing", "=A1"),
        Cell("Pri", "3"),
        Cell("Second cause", "Dirt"),
    }
    assert row.actions == ("Grease it",)
    assert (row.failure_rate, report.project.mission_time) == (pytest.approx(2.5e-7), 8760)
    assert {Cell("Core team", "Quality"), Cell("Plant", "North")} < set(
        report.sheets[0].header_fields
    )


def test_no_text_becomes_a_formula():
    texts = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "{=1+1}"]
    opened = fmeagraph.load(
        csv_file([["Item", "Failure mode", "=Note"], *([it] * 3 for it in texts)])
    )
    cells = [
        it for row in csv.reader(io.StringIO(opened.to_worksheets("csv").decode())) for it in row
    ]
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    content = opened.to_worksheets("xlsx")
    assert not re.search("<f[ >]", part(content, "xl/worksheets/sheet1.xml"))
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert set(texts) <= {cell for row in rows for cell in row}


@pytest.mark.parametrize("form", Form)
def test_a_form_is_set_up_for_screen_and_print(form):
    content = fmeagraph.load(*COOLING).to_worksheets(form=form)
    xml = part(content, "xl/worksheets/sheet3.xml")
    for feature in ('state="frozen"', 'orientation="landscape"', 'fitToPage="1"', "<mergeCell "):
        assert feature in xml
    assert "Print_Titles" in part(content, "xl/workbook.xml")


def test_a_wrong_rpn_is_corrected_and_kept_beside():
    (row,) = back(project("Failure mode,S,O,D,RPN\nNo ink,8,3,3,71"), "xlsx", "aiag").rows()
    assert (row.rpn, row.other_columns) == (72, (Cell("Stated RPN", "71"),))


def test_one_table_cannot_hold_two_scales():
    opened = project("Failure mode,S (1-5)\nStops,4", "Failure mode,S\nLeaks,9")
    assert graph_of(back(opened, "xlsx", None)) == graph_of(opened)
    with pytest.raises(FmeaError, match="different scales"):
        opened.to_worksheets("csv")


@pytest.mark.parametrize("form", [None, *Form])
def test_a_filled_template_imports(form):
    *title, header = csv.reader(
        io.StringIO(fmeagraph.template("csv", form=form).decode("utf-8-sig"))
    )
    filled = {"ailure mode": "Stops", "Severity": "8", "Gate": "OR"}
    assert "Parent item" in header or "Next higher level" in header
    line = [next((it for word, it in filled.items() if word in label), "") for label in header]
    line[next(i for i, it in enumerate(header) if it in ("Item", "Focus element"))] = "Pump"
    assert [
        (r.mode, r.severity, r.gate)
        for r in fmeagraph.load(csv_file([*title, header, line])).rows()
    ] == [("Stops", 8, "OR")]
    with pytest.raises(FmeaError, match="no rows under this header"):
        fmeagraph.load(Upload("a.xlsx", fmeagraph.template(form=form)))


def test_a_decision_on_a_missing_mode_waits_for_it(library):
    file = sheet('Failure mode,Cause,Link decisions\nStops,Wear,"cause is ""Motor: Worn"""')
    first = library.import_files(file, project="p").project
    assert codes(first) == codes(back(first, "csv", None)) == ["decision-unapplied"]
    motor = sheet("Item,Failure mode\nMotor,Worn", "motor.csv")
    both = library.import_files(motor, project="p").project
    assert (links(both), codes(both)) == ({("sheet: Wear", "Motor: Worn")}, [])
    assert not library.import_files(file, project="p").changed
