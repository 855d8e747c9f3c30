"""Public projects, as their authors keep them, against the citations that their cells state."""

import json

import pytest

import fmeagraph

from support import shared

FILES = {
    "washer": ("hara.md", "fmea.md"),
    "lin-stack": ("fmea.csv", "safety-plan.md"),
    "protective-stop": ("hara.md", "fmea.md"),
}


def files(name):
    return [shared("projects", name, file) for file in FILES[name]]


def rollup(run, name):
    return json.loads(run("rollup", *files(name), "--format", "json").out)


def hazards_by_row(run, name):
    return {
        key: set(mode["hazards"]) for mode in rollup(run, name)["modes"] for key in mode["keys"]
    }


def stated_rows(name):
    return json.loads(shared("projects", "expected.json").read_text("utf-8"))[name]["rows"]


def test_each_row_of_the_lin_stack_reaches_the_hazard_that_it_cites(run):
    stated = {key: set(row["cites"]) for key, row in stated_rows("lin-stack").items()}
    assert hazards_by_row(run, "lin-stack") == stated


def test_each_row_of_the_washer_reaches_its_goals_and_their_hazards(run):
    reached = hazards_by_row(run, "washer")
    for key, row in stated_rows("washer").items():
        goals = {f"SG-00{n}" for n in range(1, 7)} if "全SG" in row["cell"] else set(row["cites"])
        assert reached[key] == goals | {f"HZ-0{goal[-1]}" for goal in goals}, key


def test_nothing_is_linked_on_a_guess_in_the_protective_stop(run):
    result = rollup(run, "protective-stop")
    assert result["modes"]
    assert not any(mode["hazards"] for mode in result["modes"])
    (unknown,) = (finding for finding in result["findings"] if finding["code"] == "unknown-key")
    assert "SF-1" in unknown["message"]
    kinds = [hazard.kind for hazard in fmeagraph.load(*files("protective-stop")).hazards()]
    assert (kinds.count("hazard"), kinds.count("goal")) == (13, 6)


@pytest.mark.parametrize("hazard", ["H-04", "H-07"])
def test_a_hazards_tree_is_drawn_down_to_the_rows_that_cite_it(hazard):
    drawing = fmeagraph.load(*files("lin-stack")).fault_tree_diagram(hazard).dot
    rows = stated_rows("lin-stack")
    assert [key for key in rows if key in drawing] == [
        key for key, row in rows.items() if hazard in row["cites"]
    ]
