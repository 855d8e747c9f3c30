import json
import subprocess
import sys
from pathlib import Path

import pytest

from support import COOLING, ROOT

TRAINS = ROOT / "examples" / "open-psa" / "two-trains.xml"
TOP = ["--top", "Reactor overheats"]


def data(run, *arguments):
    return json.loads(run(*arguments, "--format", "json").out)


def test_out_to_open_psa_and_back(run):
    run("fault-tree", *COOLING, *TOP, "-o", "tree.xml")
    tree = data(run, "fault-tree", "tree.xml", "--importance")
    assert (tree["probability"], tree["cutSetCount"]) == (pytest.approx(0.00329728024), 3)
    assert tree["importance"][0]["label"] == "Switchboard: Main breaker trips"
    assert "Birnbaum" in run("fault-tree", "tree.xml", "--importance", "--steps", 2).out


def test_a_group_is_declared_taken_back_and_merged(run, cooling):
    def probability():
        return data(run, "fault-tree", "-p", "cooling", *TOP)["probability"]

    run("declare-group", "Pump seizes", "--factor", 0.1, "-p", "cooling")
    assert probability() == pytest.approx(1 - 0.9999 * 0.998 * 0.996 * (1 - 0.036**2))
    run("delete-group", "Pump seizes", "-p", "cooling")
    assert probability() == pytest.approx(0.00329728024)
    run("merge-group", "Pump seizes", "-p", "cooling")
    assert probability() == pytest.approx(1 - 0.9999 * 0.998 * 0.96)


def test_what_if_switches_a_house_event(run):
    changes = [
        "--failed",
        "ServiceB",
        "--perfect",
        "Tank",
        "--perfect",
        "PumpA",
        "--set",
        "ValveA=0.25",
    ]
    assert data(run, "what-if", TRAINS, *changes)["effects"][0]["after"]["probability"] == 0.25


def test_a_pdf_and_a_page_past_the_last(run):
    run("fault-tree", TRAINS, "-o", "tree.pdf")
    assert Path("tree.pdf").read_bytes().startswith(b"%PDF")
    assert "has 1 page" in run("fault-tree", TRAINS, "--page", 2, "-o", "a.svg", status=1).err


def test_an_open_psa_file_loads_no_heavy_library():
    script = (
        "import sys; from fmeagraph.cli import app\n"
        f"app(['fault-tree', {str(TRAINS)!r}, '--cut-sets', '0'], standalone_mode=False)\n"
        "assert not {'networkx', 'rdflib', 'sqlalchemy', 'rich', 'graphviz'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
