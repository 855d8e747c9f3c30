"""Worksheets from public repositories, against their model-labelled counts."""

import json

import pytest

import fmeagraph

from roundtrip import graph_of
from support import shared

FILES = ["01", "02", "03", "05", "06", "07", "09", "13", "24", "30", "31", "35", "36", "37", "38"]


@pytest.fixture(params=FILES)
def expected(request):
    every = json.loads(shared("worksheets", "expected.json").read_bytes())
    assert len(every) == len(FILES)
    return next(entry for entry in every if entry["file"].startswith(request.param))


@pytest.fixture
def opened(expected):
    return fmeagraph.load(shared("worksheets", expected["file"]))


def folded(text):
    return "".join(str(text).split()).casefold() if text else None


def test_the_counts(expected, opened):
    """The three ambiguous files agree with the labels' first reading.

    02's percentages count as rated, and give no RPN. 13's rows that only add an effect count as
    rows. 30's "Pri" is no occurrence, and its section headings are no modes.
    """
    rows = opened.rows()
    rated = [row for row in rows if None not in (row.severity, row.occurrence, row.detection)]
    products = [row.rpn for row in rows if row.rpn]
    assert len({folded(row.mode) for row in rows}) == expected["modeTexts"]
    assert (len(rated) or None) == expected["ratedRows"]
    assert max(products, default=None) == expected["maxRpn"]
    assert (sum(products) or None) == expected["sumRpn"]
    wrong = [it.source.row for it in opened.findings() if it.code == "rpn-mismatch"]
    assert wrong == [it["row"] for it in expected["wrongStatedRpn"]]


def test_the_spot_rows(expected, opened):
    rows = {(row.source.sheet, row.source.row): row for row in opened.rows()}
    for spot in expected["spotRows"]:
        row = rows[spot["sheet"], spot["row"]]
        found = (row.mode, row.cause, *row.effects[:1], row.severity, row.occurrence, row.detection)
        wanted = [spot[key] for key in ("mode", "cause", "effect", "s", "o", "d")]
        if not row.effects:
            assert wanted.pop(2) is None
        assert list(map(folded, found)) == list(map(folded, wanted))


@pytest.mark.parametrize(
    ("format", "name"), [("xlsx", "a.xlsx"), ("csv", "a.csv"), ("markdown", "a.md")]
)
def test_export_then_import_gives_the_same_graph(opened, format, name):
    again = fmeagraph.load(fmeagraph.Upload(name, opened.to_worksheets(format)))
    assert graph_of(again) == graph_of(opened)


@pytest.mark.parametrize("name", ["01-kg-rag-example.csv", "09-homeserver.ods", "31-baja-ecvt.csv"])
def test_the_main_job(name, library):
    opened = library.import_files(shared("worksheets", name), project="p").project
    worst = opened.rollup().end_effects[0]
    assert worst.severity == max(row.severity for row in opened.rows())
    assert 0 < worst.probability < 1
    assert all(len(group.failures) > 1 for group in opened.common_causes())
    assert opened.fault_tree_diagram(worst.id).png().startswith(b"\x89PNG")
