"""A scale gives only the figures that it can support."""

import pytest

import fmeagraph
from fmeagraph import FmeaError, ReadOptions

from support import codes, project, ratings, sheet, workbook

HEADER = "Item,Failure mode,Effect,Severity,Occurrence,Detection"
SHORT = f"{HEADER}\nPump,Stops,Trip,5,4,3\nPump,Leaks,Trip,5,2,1\nPump,Hums,Noise,1,5,2"


def figures(opened):
    row = opened.rows()[0]
    return row.rpn, row.action_priority, opened.rollup().end_effects[0].probability is not None


def test_ratings_that_never_pass_5():
    assert (figures(project(SHORT)), codes(project(SHORT))) == ((60, None, False), ["short-scale"])
    assert figures(project(SHORT, options=ReadOptions(scale="1-10"))) == (60, "L", True)


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("Severity", (24, "L", True)),
        ("Severity (1-10)", (24, "L", True)),
        ("Severity (1–4)", (24, None, False)),
        ('"Severity (1 = low, 5 = high)"', (24, None, False)),
        ('"Severity (1 = catastrophic, 4 = minor)"', (None, None, True)),
        ("Severity (hours)", (None, None, True)),
        ("Severity class", (None, None, True)),
    ],
)
def test_a_label_states_the_scale(label, expected):
    assert figures(project(f"Failure mode,Effect,{label},O,D\nStops,Trip,4,3,2")) == expected


def test_a_rank_above_the_stated_scale_is_refused():
    with pytest.raises(FmeaError, match="row 2, column B .* from 1 to 5"):
        project("Failure mode,S (1-5)\nStops,6")


def test_mild_parts_beside_a_system_rated_to_10_keep_its_scale():
    assert figures(project(SHORT, f"{HEADER}\nPlant,Trip,Fire,10,1,1")) == (60, "L", True)


@pytest.mark.parametrize(
    ("cells", "stated"),
    [
        (["II,B,", "IV,C,", "I,A,"], ("II", "B", None)),
        (["High,Low,Medium", "Low,Low,Low", "Medium,High,Low"], ("High", "Low", "Medium")),
        (["100,80,50", "50,20,100", "20,50,90"], (100, 80, 50)),
        (["90%,5%,50%", "10%,8%,9%", "7%,3%,2%"], ("90%", "5%", "50%")),
    ],
)
def test_classes_are_kept_as_stated_and_give_no_figure(cells, stated):
    opened = project(
        "\n".join([HEADER, *(f"Pump,Fault {i},Trip,{it}" for i, it in enumerate(cells))])
    )
    assert (ratings(opened)[0], figures(opened)) == (stated, (None, None, False))
    assert (codes(opened), opened.rows()[0].rolled_up_severity) == (["class-scale"], None)


@pytest.mark.parametrize(
    ("words", "expected"),
    [(["Catastrophic", "Critical", "Marginal", "Minor"], None), (["Minor", "Marginal", "Critical", "Catastrophic"], 4)],
)  # fmt: skip
def test_a_legend_tells_which_end_is_the_worst(words, expected):
    tabs = {
        "FMEA": [["Failure mode", "Severity"], ["Stops", 4]],
        "Key": [["Severity"], *enumerate(words, 1)],
    }
    (row,) = fmeagraph.load(workbook(tabs)).rows()
    assert (row.severity, row.rolled_up_severity) == (4, expected)


@pytest.mark.parametrize(
    "cell", ["8", "8.0", '"8,0"', "8 - Very high", "High (8)", "8 (see test 2)", "８", "۸"]
)
def test_ways_to_write_a_rank(cell):
    assert ratings(project(f"Failure mode,S\nStops,{cell}\nLeaks,3"))[0] == (8, None, None)


def test_a_sheet_without_detection_has_no_rpn():
    assert figures(project("Failure mode,Effect,S,O,Risk\nStops,Trip,8,3,24")) == (None, None, True)


def test_severity_on_two_scales_is_a_finding_and_gives_no_twin():
    opened = project(
        "Item,Failure mode,Effect,S (1-5)\nPlant,Trip,Fire,5",
        "Parent item,Item,Failure mode,Effect,S,O,D\nPlant,Pump,Stops,Trip,7,3,2",
    )
    row = opened.rows()[1]
    assert (row.rpn, row.rolled_up_rpn, codes(opened)) == (42, None, ["mixed-scales"])


def test_an_edit_keeps_to_the_scale(library):
    opened = library.import_files(sheet("Failure mode,S (1-5)\nStops,4"), project="p").project
    with pytest.raises(FmeaError, match="1 to 5"), library.edit("p") as edit:
        edit.set_ratings(opened.rows()[0].id, severity=7)


def test_a_doubtful_scale_beside_a_sheet_rated_to_10_is_a_finding():
    assert "short-scale" in codes(project(SHORT, "Failure mode,S\nBursts,7"))


def test_new_rows_stay_on_the_scale_of_their_item(library):
    opened = library.import_files(sheet(SHORT), project="p").project
    mode = opened.failure("Stops").id
    with library.edit("p") as edit:
        edit.create_cause(mode, "Wear", occurrence=5, detection=5)
        with pytest.raises(FmeaError, match="1 to 5"):
            edit.create_cause(mode, "Dirt", occurrence=9)
    other = sheet("Failure mode,S,O,D\nBursts,7,7,7", "other.csv")
    assert library.import_files(other, project="p").project.rows()[-1].action_priority is None
