"""Ways to write a test's input, and to reach the files that tests share."""

import csv
import io
from inspect import cleandoc
from pathlib import Path

import pytest
import xlsxwriter

import fmeagraph

ROOT = Path(__file__).parent.parent
COOLING = sorted((ROOT / "examples" / "cooling").glob("*.csv"))
UNDERPASS = sorted((ROOT / "examples" / "underpass").iterdir())
METHOD = ROOT / "examples" / "method"
DOOR = sorted((ROOT / "examples" / "door").iterdir())
HAZARDS = sorted((ROOT / "examples" / "hazards").iterdir())
FIVE_CLASSES = ROOT / "examples" / "schemes" / "five-classes.toml"


def shared(*parts):
    """Return a path among the public data sets, or skip the test where they are absent."""
    path = ROOT.parent.joinpath("shared", *parts)
    if not path.exists():
        pytest.skip(f"../shared/{parts[0]} is absent: it holds other people's files")
    return path


def sheet(text, name="sheet.csv"):
    return fmeagraph.Upload(name, cleandoc(text).encode())


def sheets(*texts):
    return [sheet(text, f"{number}.csv") for number, text in enumerate(texts, 1)]


def project(*texts, **options):
    return fmeagraph.load(*sheets(*texts), **options)


def csv_file(rows, name="sheet.csv"):
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    return fmeagraph.Upload(name, stream.getvalue().encode())


def workbook(tabs, merged=(), hidden=(), name="book.xlsx"):
    """`tabs` maps a sheet's name to its rows. `merged` holds ranges of the first sheet."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        for title, rows in tabs.items():
            tab = book.add_worksheet(title)
            for cells in merged if len(book.worksheets()) == 1 else ():
                tab.merge_range(cells, "")
            for index, row in enumerate(rows):
                tab.write_row(index, 0, row)
            if title in hidden:
                tab.hide()
    return fmeagraph.Upload(name, stream.getvalue())


def fields(file, **options):
    """Return what the columns of a file's first table are read as, in one line."""
    report = fmeagraph.read(file, options=fmeagraph.ReadOptions(**options))
    return " ".join(it.field or "-" for it in next(s for s in report.sheets if s.rows).columns)


def notes(file, **options):
    report = fmeagraph.read(file, options=fmeagraph.ReadOptions(**options))
    return "\n".join(note for table in report.sheets for note in table.notes)


def ratings(opened):
    return [(row.severity, row.occurrence, row.detection) for row in opened.rows()]


def labels(failures):
    return [failure.label for failure in failures]


def codes(opened):
    return [finding.code for finding in opened.findings()]


def modes(opened):
    return {mode.label: mode for mode in opened.rollup().modes}


def links(opened):
    return {(k.source.label, k.mode.label) for k in opened.links() if k.status == "active"}


def paths(opened):
    """Return each item's path from the top."""
    found = {}
    for item in opened.items():
        found[item.id] = f"{found[item.parent]} > {item.name}" if item.parent else item.name
    return list(found.values())


def cut_sets(opened, top=None):
    tree = opened.fault_tree(top, cut_sets=10_000)
    return {frozenset(labels(cut_set.events)) for cut_set in tree.cut_sets}
