import csv
import math
from itertools import islice
from xml.etree import ElementTree

import pytest

from fmeagraph import TooLargeError
from fmeagraph.faulttree import bdd
from fmeagraph.faulttree.cutsets import minimal_cut_sets
from fmeagraph.faulttree.tree import Gate, Tree

from support import shared

P = {"A": 0.1, "B": 0.2, "C": 0.3}


@pytest.mark.parametrize(
    ("gates", "probability", "cut_sets"),
    [
        ({"T": Gate(1, ("X", "Y")), "X": Gate(2, ("A", "B")), "Y": Gate(2, ("A", "C"))},
         0.1 * (1 - 0.8 * 0.7), ["AC", "AB"]),
        ({"T": Gate(2, ("A", "A"))}, 0.1, ["A"]),
        ({"T": Gate(2, ("A", "A", "B"))}, 0.1, ["A"]),
        ({"T": Gate(1, ("A", "X")), "X": Gate(2, ("A", "B"))}, 0.1, ["A"]),
        ({"T": Gate(2, ("A", "B", "C"))}, 0.02 + 0.03 + 0.06 - 2 * 0.006, ["BC", "AC", "AB"]),
        ({}, 0.1, ["A"]),
    ],
)  # fmt: skip
def test_cases_that_trip_other_tools(gates, probability, cut_sets):
    diagram = bdd.decision_diagram(Tree("T" if gates else "A", gates, P))
    assert diagram.probability(P) == pytest.approx(probability)
    assert ["".join(sorted(s)) for s in minimal_cut_sets(diagram).most_probable(P)] == cut_sets


def test_cut_sets_are_counted_without_being_listed():
    events = {f"E{n}": 0.5 for n in range(200)}
    diagram = bdd.decision_diagram(Tree("T", {"T": Gate(100, tuple(events))}, events))
    found = minimal_cut_sets(diagram)
    assert found.count() == math.comb(200, 100)
    assert [len(events) for events in islice(found.most_probable(events), 2)] == [100, 100]


def test_a_wide_tree_keeps_tiny_probabilities():
    events = {f"E{n}": 1e-18 for n in range(20_000)}
    diagram = bdd.decision_diagram(Tree("T", {"T": Gate(1, tuple(events))}, events))
    assert diagram.probability(events) == pytest.approx(2e-14, rel=1e-9, abs=0)
    assert minimal_cut_sets(diagram).count() == 20_000


def test_past_the_node_limit_comes_a_refusal(monkeypatch):
    monkeypatch.setattr(bdd, "NODE_LIMIT", 1000)
    events = {f"E{n}": 0.5 for n in range(200)}
    with pytest.raises(TooLargeError, match="more than 1,000 nodes"):
        bdd.decision_diagram(Tree("T", {"T": Gate(100, tuple(events))}, events))


@pytest.mark.parametrize("model", ["baobab1", "chinese", "das9209", "ftr10", "isp9607"])
def test_industrial_trees_give_their_published_results(model):
    with shared("aralia", "expected.tsv").open() as lines:
        expected = {row["model"]: row for row in csv.DictReader(lines, delimiter="\t")}[model]
    gates = {}
    for gate in ElementTree.parse(shared("aralia", f"{model}.xml")).iter("define-gate"):
        formula = gate[0]
        inputs = tuple(argument.get("name") for argument in formula)
        threshold = {"or": 1, "and": len(inputs)}.get(formula.tag) or int(formula.get("min"))
        gates[gate.get("name")] = Gate(threshold, inputs)
    used = {name for gate in gates.values() for name in gate.inputs}
    (top,) = gates.keys() - used
    events = dict.fromkeys(used - gates.keys(), 0.01)
    diagram = bdd.decision_diagram(Tree(top, gates, events))
    probability = float(expected["probability"])
    assert diagram.probability(events) == pytest.approx(probability, rel=1e-5, abs=0)
    assert minimal_cut_sets(diagram).count() == int(expected["minimal_cut_sets"])
