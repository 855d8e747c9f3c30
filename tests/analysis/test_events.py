import pytest

from support import codes, labels, project

HEADER = "Item,Failure mode,Cause,Occurrence,Failure rate (per million hours),Probability\n"


@pytest.mark.parametrize(
    ("cells", "probability", "basis"),
    [("7,223,0.5", 0.5, "stated"), ("7,223,", 0.2, "rate"), ("7,,", 0.01, "occurrence"),
     ("7,,0", 0, "stated")],
)  # fmt: skip
def test_the_first_source_of_a_probability_counts(cells, probability, basis):
    tree = project(f"{HEADER}Pump,Stops,Wear,{cells}", mission_time=1000).fault_tree()
    assert tree.probability == pytest.approx(probability, rel=1e-3)
    assert (tree.events[0].basis, tree.estimated) == (basis, basis == "occurrence")


def test_an_unknown_probability_is_never_zero():
    tree = project(f"{HEADER}Pump,Stops,Wear,,,0.25\nPump,Stops,Dirt,,,").fault_tree()
    assert (tree.probability, tree.lower_bound, tree.upper_bound) == (None, 0.25, 1)
    assert labels(tree.missing_data) == ["Pump: Dirt"]
    assert [cut_set.probability for cut_set in tree.cut_sets] == [None, 0.25]


def test_a_rate_needs_a_mission_time():
    opened = project(f"{HEADER}Pump,Stops,Wear,,223,")
    assert opened.fault_tree().probability is None
    assert codes(opened) == ["no-mission-time"]


def test_rows_that_disagree_give_the_higher_figure_and_a_finding():
    opened = project(f"{HEADER}Pump,Stops,Wear,,,0.3\nPump,Stops,Wear,,,0.1")
    assert opened.fault_tree().probability == 0.3
    assert codes(opened) == ["probability-conflict"]
