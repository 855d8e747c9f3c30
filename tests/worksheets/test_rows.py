"""The rows under a header."""

import pytest

import fmeagraph
from fmeagraph import FmeaError

from support import project, workbook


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
        ("Severity", "7", "high", '"high" is not a number'),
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


def test_a_cause_without_a_mode_is_refused():
    with pytest.raises(FmeaError, match="row 3: the row has no failure mode"):
        project("Item,Failure mode,Cause\nPump,Stops,Wear\nFan,,Dust")
