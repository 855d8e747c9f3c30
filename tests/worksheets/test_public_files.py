"""Worksheets from public repositories, against their model-labelled counts."""

import json

import pytest

import fmeagraph

from support import shared

FILES = ["01-kg-rag-example.csv", "09-homeserver.ods", "31-baja-ecvt.csv"]


def expected_of(name):
    every = json.loads(shared("worksheets", "expected.json").read_bytes())
    return next(entry for entry in every if entry["file"] == name)


@pytest.mark.parametrize("name", FILES)
def test_the_counts(name, library):
    expected = expected_of(name)
    rows = library.import_files(shared("worksheets", name), project="p").project.rows()
    rated = [row.rpn for row in rows if row.rpn]
    assert len({row.mode.casefold() for row in rows}) == expected["modeTexts"]
    assert len(rated) == expected["ratedRows"]
    assert (max(rated), sum(rated)) == (expected["maxRpn"], expected["sumRpn"])


@pytest.mark.parametrize("name", FILES)
def test_the_main_job(name):
    opened = fmeagraph.load(shared("worksheets", name))
    worst = opened.rollup().end_effects[0]
    assert worst.severity == max(row.severity for row in opened.rows())
    assert 0 < worst.probability < 1
    assert all(len(group.failures) > 1 for group in opened.common_causes())
    assert opened.fault_tree_diagram(worst.id).png().startswith(b"\x89PNG")
