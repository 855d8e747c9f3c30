"""SCRAM validates each export against the schema, and must come to the same probability."""

import random
from xml.etree import ElementTree

import pytest

import fmeagraph
from fmeagraph import Upload

from plants import Plant
from support import COOLING, csv_file, project, shared
from trees import RandomTree, scram


def reread(text):
    return fmeagraph.load_mef(Upload("a.xml", text.encode())).fault_tree()


@pytest.mark.parametrize("seed", range(25))
def test_random_trees(seed, tmp_path):
    truth = RandomTree(random.Random(seed))
    text = fmeagraph.load_mef(truth.file).to_mef(truth.top)
    assert reread(text).probability == pytest.approx(truth.probability())
    assert truth.probability() == scram(text, tmp_path)


@pytest.mark.parametrize("seed", range(10))
def test_random_worksheets(seed, tmp_path):
    plant = Plant(random.Random(seed))
    top = plant.end_effects[0]
    assert plant.solve(top)[0] == scram(fmeagraph.load(*plant.files()).to_mef(top), tmp_path)


@pytest.mark.parametrize("model", ["baobab1", "das9601", "edf9202", "isp9605"])
def test_industrial_trees_with_random_probabilities(model, tmp_path):
    rng, root = random.Random(1), ElementTree.parse(shared("aralia", f"{model}.xml")).getroot()
    for value in root.iter("float"):
        value.set("value", repr(10 ** rng.uniform(-4, -0.5)))
    opened = fmeagraph.load_mef(Upload("a.xml", ElementTree.tostring(root)))
    assert opened.fault_tree(cut_sets=0).probability == scram(opened.to_mef(), tmp_path)


def test_names_in_any_script_are_made_legal_and_labels_kept(tmp_path):
    causes = [
        "1. 泵卡死",
        "سایش یاتاقان",
        "Износ & <b>",
        "a-b",
        "a--b",
        "A_B",
        "a.b",
        "💥",
        "ℕ°µ",
        "x\x0by",
    ]
    rows = [
        ["Item", "Failure mode", "Cause", "Probability"],
        *(["1", "-", it, 0.1] for it in causes),
    ]
    rows = [rows[0], *(["1", "停止", *row[2:]] for row in rows[1:])]
    text = fmeagraph.load(csv_file(rows)).to_mef()
    assert {it.label for it in reread(text).events} == {
        f"1: {' '.join(it.split())}" for it in causes
    }
    assert 'name="_1_1_泵卡死"' in text
    assert scram(text, tmp_path) == 1 - 0.9**10


def test_rates_keep_their_mission_time_and_one_event_can_be_the_top(tmp_path):
    text = project("Failure mode,Failure rate (per hour)\nStops,0.001", mission_time=100).to_mef()
    assert reread(text).probability == pytest.approx(0.09516258)
    assert scram(text, tmp_path) == 0.09516258


def test_the_cooling_case(tmp_path):
    assert scram(fmeagraph.load(*COOLING).to_mef("Reactor overheats"), tmp_path) == 0.00329728024
