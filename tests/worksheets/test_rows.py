"""The rows under a header."""

import pytest

import fmeagraph
from fmeagraph import FmeaError

from support import codes, csv_file, notes, project, sheet, workbook


def facts(opened):
    return [(r.item, r.mode, r.effects, r.severity, r.cause, r.occurrence) for r in opened.rows()]


def test_title_rows_and_merged_cells():
    rows = [
        ["Failure mode and effects analysis"],
        [],
        ["Item", "Failure mode", "Effect", "S", "Cause", "O"],
        ["Pump", "Stops", "Trip", 8, "Wear", 3],
        [None, None, None, None, "Dirt", 5],
        [None, "Leaks", "Puddle", 2, "Seal", 4],
    ]
    merged = ["A1:F1", "A4:A6", "B4:B5", "C4:C5", "D4:D5"]
    opened = fmeagraph.load(workbook({"FMEA": rows}, merged))
    assert facts(opened) == [
        ("Pump", "Stops", ("Trip",), 8, "Wear", 3),
        ("Pump", "Stops", ("Trip",), 8, "Dirt", 5),
        ("Pump", "Leaks", ("Puddle",), 2, "Seal", 4),
    ]
    assert [row.source.row for row in opened.rows()] == [4, 5, 6]


def test_blanks_and_dittos_mean_as_above_but_invent_no_rating():
    opened = project('''
        Item,Failure mode,Effect,S,Cause,O
        Pump,Stops,Trip,8,Wear,3
        ,,,,Dirt,
        """",Leaks,same,8,Seal,4
    ''')
    assert facts(opened)[1:] == [
        ("Pump", "Stops", ("Trip",), None, "Dirt", None),
        ("Pump", "Leaks", ("Trip",), 8, "Seal", 4),
    ]


def test_unknown_columns_are_kept():
    (row,) = project("Item,Failure mode,Drawing\nPump,Stops,=A1").rows()
    assert row.other_columns == (fmeagraph.Cell("Drawing", "=A1"),)


@pytest.mark.parametrize(
    ("column", "good", "bad", "message"),
    [
        ("Severity", "7", "11", "severity 11 is off the scale"),
        ("Occurrence", "7", "2.5", "occurrence 2.5 is off the scale"),
        ("Detection", "7", "-1", "detection -1 is off the scale"),
        ("Severity", "7", "1O", '"1O" is not a number'),
        ("Occurrence", "7", "3 per year", "is not a number"),
        ("Probability", "0.1", "1.5", "probability 1.5 is impossible"),
        ("Failure rate (FIT)", "7", "-3", "failure rate -3 is impossible"),
        ("Failure rate (FIT)", "7", '"1,200"', "thousands or decimals"),
    ],
)
def test_a_bad_value_names_its_cell(column, good, bad, message):
    with pytest.raises(FmeaError, match=f"1.csv, row 3, column C .*{message}"):
        project(f"Item,Failure mode,{column}\nPump,Stops,{good}\nPump,Leaks,{bad}")


@pytest.mark.parametrize(
    ("unit", "per_hour"),
    [("per hour", 3), ("FIT", 3e-9), ("per million hours", 3e-6), ("1/year", 3 / 8760)],
)
def test_a_rate_takes_its_unit_from_the_label(unit, per_hour):
    (row,) = project(f"Item,Failure mode,Failure rate ({unit})\nPump,Stops,3").rows()
    assert row.failure_rate == pytest.approx(per_hour)


def test_a_rate_without_a_unit_is_not_used():
    assert project("Item,Failure mode,Failure rate\nPump,Stops,3").rows()[0].failure_rate is None


def test_a_cause_without_a_mode_is_kept_and_found():
    opened = project("Item,Failure mode,Cause\nPump,Stops,Wear\nFan,,Dust")
    assert [(it.code, it.source.row) for it in opened.findings()] == [("row-without-mode", 3)]
    assert opened.rows()[1].other_columns == (fmeagraph.Cell("Cause", "Dust"),)


@pytest.mark.parametrize("mark", ["〃", "Same as above", "s.o.", "idem", "同上", "то же"])
def test_ditto_marks_in_other_languages(mark):
    opened = project(f"Item,Failure mode,S\nPump,Stops,8\n{mark},Leaks,{mark}")
    assert facts(opened)[1] == ("Pump", "Leaks", (), 8, None, None)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("- No flow\n- Trip", ("No flow", "Trip")),
        ("• No flow • Trip", ("No flow", "Trip")),
        ("1. No flow\n2. Trip", ("No flow", "Trip")),
        ("1) No flow; 2) Trip", ("No flow", "Trip")),
        ("1、无流量 2、跳闸", ("无流量", "跳闸")),
        ("No flow\nReactor trips", ("No flow", "Reactor trips")),
        ("No flow; Reactor trips", ("No flow", "Reactor trips")),
        ("No flow; reactor trips", None),
        ("Loss of\nCoolant Flow", None),
        ("No coolant\nflow", None),
        ("1.5 bar in line 2. Trip", None),
        ("-5 V rail is lost", None),
    ],
)
def test_several_effects_in_one_cell(cell, expected):
    (row,) = fmeagraph.load(csv_file([["Failure mode", "Effect"], ["Stops", cell]])).rows()
    assert row.effects == (expected or (cell,))


def test_entries_that_are_rated_one_by_one():
    header = ["Failure mode", "Effect", "S", "Cause", "O", "D"]
    opened = fmeagraph.load(csv_file([header, ["Stops", "Trip", 8, "1. Wear\n2. Dirt", "3\n5", 2]]))
    assert [(row.cause, row.rpn, row.source.row) for row in opened.rows()] == [
        ("Wear", 48, 2),
        ("Dirt", 80, 2),
    ]
    with pytest.raises(FmeaError, match="row 2, column E .* 2 ratings"):
        fmeagraph.load(csv_file([header, ["Stops", "Trip", 8, "Wear", "3\n5", 2]]))


def test_controls_marked_p_and_d():
    file = csv_file(
        [["Failure mode", "Controls", "D"], ["Stops", "P: Filter\nD: Gauge\nD: Test", "6\n3"]]
    )
    (row,) = fmeagraph.load(file).rows()
    assert [(it.kind, it.name) for it in row.controls] == [
        ("prevention", "Filter"),
        ("detection", "Gauge"),
        ("detection", "Test"),
    ]
    assert row.detection == 3


def test_headings_repeated_headers_fillers_and_footers():
    text = """
        No.,Item,Failure mode,Cause,S,O,D,RPN,Action
        Wet end,,,,,,,,
        1,Pump,Stops,Wear,8,3,2,48,Grease it
        ,,,,,,,,Check it weekly
        Page 1 of 2,,,,,,,,
        No.,Item,Failure mode,Cause,S,O,D,RPN,Action
        2,,,Dirt,8,4,2,64,
        3,0,0,0,0,0,0,0,
        4,#REF!,#REF!,,,,,#VALUE!,
        ,Total,,,,,,112,
        ,,,,,,,,
        ,Severity,Meaning,,,,,,
        ,10,Someone is hurt,,,,,,
        ,Approved by:,Quality,,,,,,
    """
    rows = project(text).rows()
    assert [(r.item, r.mode, r.cause) for r in rows] == [
        ("Pump", "Stops", c) for c in ("Wear", "Dirt")
    ]
    assert rows[0].actions == ("Grease it", "Check it weekly")
    assert "Headings: row 2.\nSkipped as footer or notes: rows 10, 12-14." in notes(sheet(text))
    assert "filler: rows 8-9." in notes(sheet(text))


def test_an_item_may_be_named_like_a_footer():
    assert (
        len(project("Item,Failure mode,S\nPump,Stops,8\n\nKey,Shears,6\nScale,Drifts,").rows()) == 3
    )


def test_a_wrong_rpn_is_a_finding():
    """A course's ball-point pen states 71 for (8, 3, 3)."""
    opened = project("Failure mode,S,O,D,RPN\nNo ink,8,3,3,71")
    assert (opened.rows()[0].rpn, codes(opened)) == (72, ["rpn-mismatch"])


@pytest.mark.parametrize(
    "text",
    [
        "No,Failure mode,Effect,S\nPump,,,\n1,Leaks,Puddle,3\nValve,,,\n2,Leaks,Fire,9",
        "No,Failure mode,Effect,S\n1,Pump,,\n1.1,Leaks,Puddle,3\n2,Valve,,\n2.1,Leaks,Fire,9",
        "Function,Failure mode,S\nPump,,\nHold,Leaks,3\nValve,,\nHold,Leaks,9",
        "Effect,S,Failure mode\nElement: Pump,,\nFunction: Hold,,\nPuddle,3,Leaks\nElement: Valve,,\nFire,9,Leaks",
    ],
)
def test_headings_name_the_items(text):
    assert [(r.item, r.mode) for r in project(text).rows()] == [
        ("Pump", "Leaks"),
        ("Valve", "Leaks"),
    ]


@pytest.mark.parametrize(
    "tail",
    [
        "\nPrepared by,J. Smith,Approved by,K. Lee",
        "\nAssumptions\n1,Only single failures",
        "Example: Kettle,Cold,Fuse,1,1",
    ],
)
def test_what_follows_the_table_is_no_failure(tail):
    assert len(project(f"Item,Failure mode,Cause,S,O\nPump,Stops,Wear,8,3\n{tail}").rows()) == 1


def test_a_ditto_under_a_blank_rating_is_blank():
    opened = project("Failure mode,S\nStops,8\nLeaks,\nHums,-do-")
    assert [row.severity for row in opened.rows()] == [8, None, None]


def test_a_sentence_that_runs_into_the_next_row():
    opened = project("Failure mode,Cause,S\nSeizes under,Lack of,8\nhigh load,grease,")
    assert [(row.mode, row.cause) for row in opened.rows()] == [
        ("Seizes under high load", "Lack of grease")
    ]


def test_the_state_after_a_change_does_not_count():
    opened = project("""
        Fehlerart,Ursache,Vermeidungsmaßnahme,Auftreten
        Steht,Lager,Anfangsstand: 01.02.2020,
        ,,Auslegung,6
        ,,Änderungsstand: 01.06.2020,
        ,,Neues Lager,2
    """)
    assert [(row.cause, row.occurrence) for row in opened.rows()] == [("Lager", None), ("Lager", 6)]


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        (
            [
                ["Ref.", "Part", "Failure mode"],
                ["R1", "Resistor", "Open"],
                ["R2", "Resistor", "Open"],
            ],
            "numbers R1 and R2",
        ),
        ([["Failure mode"], ["1. Seizes\n2. Leaks"]], "counts as one mode, in row 2"),
    ],
)
def test_doubtful_readings_are_told(rows, note):
    assert note in notes(csv_file(rows))
