"""One worksheet, saved in many ways."""

import pytest

import fmeagraph
from fmeagraph import FmeaError, Upload

from support import sheet, workbook

TEXT = 'Item,Failure mode,Severity\r\nPump,"Läuft nicht; stops, stalls",7\r\n'


def facts(*files, **options):
    return [(row.item, row.mode, row.severity) for row in fmeagraph.load(*files, **options).rows()]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(encoding):
    assert facts(Upload("a.csv", TEXT.encode(encoding))) == [
        ("Pump", "Läuft nicht; stops, stalls", 7)
    ]


@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_separators(separator):
    text = "Item/Failure mode/Probability\nPump/Stops, stalls, or hums/0,25".replace("/", separator)
    (row,) = fmeagraph.load(Upload("a.csv", text.encode())).rows()
    assert (row.mode, row.probability) == ("Stops, stalls, or hums", 0.25)


def test_legends_and_hidden_sheets_are_skipped_and_named():
    table = [["Item", "Failure mode", "S"], ["Pump", "Stops", 7]]
    tabs = {"Scale": [["Rank", "Meaning"], [10, "Deadly"]], "FMEA": table, "Old": table}
    report = fmeagraph.read(workbook(tabs, hidden=["Old"]))
    assert [(it.sheet, it.rows, bool(it.notes)) for it in report.sheets if not it.rows] == [
        ("Scale", 0, True),
        ("Old", 0, True),
    ]
    assert [row.source.sheet for row in report.project.rows()] == ["FMEA"]


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (Upload("a.csv", b""), "a.csv is empty"),
        (Upload("a.xlsx", b"Item,Failure mode"), "a.xlsx is not a workbook"),
        (Upload("a.xlsx", workbook({"S": [["x"]]}).content[:300]), "a.xlsx cannot be opened"),
        (Upload("a.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), "a.png is"),
        (sheet("Item,Failure mode"), "row 1: there are no rows"),
        (sheet("Item,Colour\nPump,Red"), 'row 1: there is no failure mode column among "Item", "C'),
        (sheet('Item,Failure mode\nPump,"Stops\nFan,Stalls'), "row 2.*quotation marks"),
        (sheet("Item,Failure mode,S\nPump,Stops, stalls,7"), "row 2.*4 cells"),
    ],
)
def test_what_cannot_be_read_is_refused(file, message):
    with pytest.raises(FmeaError, match=message):
        fmeagraph.load(file)
