import csv
import math
import random
from collections import Counter

import pytest

import fmeagraph
from fmeagraph import Budget, TooLargeError

from support import shared
from trees import RandomTree, gates, mef

P = {"A": 0.1, "B": 0.2, "C": 0.3}
SLOW = ("cea9601", "das9701", "nus9601")


def solved(shape, events=P, **options):
    return fmeagraph.load_mef(mef(gates(Top=shape), **events)).fault_tree(**options)


def names(tree):
    return ["".join(sorted(event.name for event in it.events)) for it in tree.cut_sets]


@pytest.mark.parametrize(
    ("shape", "probability", "cut_sets"),
    [
        (("or", ("and", "A", "B"), ("and", "A", "C")), 0.1 * (1 - 0.8 * 0.7), ["AC", "AB"]),
        (("and", "A", "A"), 0.1, ["A"]),
        ((2, "A", "A", "B"), 0.1, ["A"]),
        (("or", "A", ("and", "A", "B")), 0.1, ["A"]),
        ((2, "A", "B", "C"), 0.02 + 0.03 + 0.06 - 2 * 0.006, ["BC", "AC", "AB"]),
        ("A", 0.1, ["A"]),
        (("or", "A", ("not", "A")), 1, [""]),
        (("and", "A", ("not", "A")), 0, []),
        (("and", "A", ("not", "B")), 0.08, ["A"]),
        (("and", "A", True, ("or", "B", False)), 0.02, ["AB"]),
    ],
)
def test_cases_that_trip_other_tools(shape, probability, cut_sets):
    tree = solved(shape)
    assert (tree.probability, names(tree)) == (pytest.approx(probability), cut_sets)


@pytest.mark.parametrize("seed", range(200))
def test_random_trees_against_their_truth_tables(seed):
    truth = RandomTree(random.Random(seed), coherent=seed % 4 == 0)
    tree = fmeagraph.load_mef(truth.file).fault_tree(truth.top, cut_sets=999, importance=True)
    top = truth.probability()
    assert tree.probability == pytest.approx(top)
    listed = [frozenset(event.name for event in it.events) for it in tree.cut_sets]
    assert (set(listed), len(listed)) == (truth.cut_sets(), tree.cut_set_count)
    assert {it.order: it.count for it in tree.cut_sets_by_order} == Counter(map(len, listed))
    chances = [it.probability for it in tree.cut_sets]
    assert chances == pytest.approx(sorted(chances, reverse=True))
    for it in tree.importance:
        p, (without, given) = it.probability, (truth.probability(**{it.name: x}) for x in (0, 1))
        assert it.birnbaum == pytest.approx(given - without, abs=1e-12)
        ratios = [p * (given - without) / top, p * given / top, given / top] if top else [None] * 3
        assert [it.criticality, it.diagnostic, it.raw] == pytest.approx(ratios, abs=1e-9)
        assert it.rrw == (pytest.approx(top / without) if top and without else None)
        assert it.essential == bool(top and not without)


def test_birnbaum_under_a_not_has_the_right_sign():
    found = {
        it.name: it.birnbaum
        for it in solved(("and", "A", ("not", "B")), importance=True).importance
    }
    assert found == pytest.approx({"A": 0.8, "B": -0.1})


def test_a_dominant_event_leaves_the_rest_its_digits():
    (first, _) = solved(("or", "A", "B"), {"A": 0.5, "B": 1e-20}, importance=True).importance
    assert first.rrw == pytest.approx(0.5 / 1e-20)


def test_shares_and_truncation():
    tree = solved((2, "A", "B", "C"), dict.fromkeys("ABC", 0.2), cut_sets=2)
    assert [it.share for it in tree.cut_sets] == pytest.approx([0.04 / 0.104] * 2)
    assert (tree.truncated, solved("A").truncated) == (True, False)


def test_cut_sets_are_counted_without_being_listed():
    events = {f"E{n}": 0.5 for n in range(200)}
    tree = solved((100, *events), events, cut_sets=2)
    assert tree.cut_sets_by_order == (fmeagraph.OrderCount(100, math.comb(200, 100)),)


def test_a_wide_tree_keeps_tiny_probabilities():
    events = {f"E{n}": 1e-18 for n in range(20_000)}
    tree = solved(("or", *events), events, cut_sets=1)
    assert (tree.probability, tree.cut_set_count) == (pytest.approx(2e-14, rel=1e-9, abs=0), 20_000)


def test_a_deep_tree_with_an_event_shared_by_its_two_ends():
    depth = 5000
    shapes = {f"G{n}": ("and" if n % 2 else "or", f"E{n}", f"G{n + 1}") for n in range(depth)}
    events = {f"E{n}": 0.5 for n in range(depth)}
    tree = fmeagraph.load_mef(mef(gates(**shapes, **{f"G{depth}": "E1"}), **events)).fault_tree()
    assert tree.probability == pytest.approx(2 / 3)  # x = 1/2 + 1/2 · x/2


@pytest.mark.parametrize(
    ("budget", "message"),
    [
        (Budget(nodes=1000), "budget of 1,000 nodes"),
        (Budget(seconds=1e-9), "budget of 1e-09 seconds"),
    ],
)
def test_past_the_budget_comes_a_refusal(budget, message):
    events = {f"E{n}": 0.5 for n in range(200)}
    with pytest.raises(TooLargeError, match=message):
        solved((100, *events), events, budget=budget)


def test_with_negation_missing_data_gives_no_bounds():
    tree = solved(("xor", "A", "B"), {"A": 0.1, "B": ""})
    assert (tree.probability, tree.lower_bound, tree.upper_bound) == (None, 0, 1)


@pytest.mark.parametrize("index", range(27))
def test_industrial_trees_give_their_published_results(index):
    """The slow ones are in the benchmark."""
    with shared("aralia", "expected.tsv").open() as lines:
        quick = [it for it in csv.DictReader(lines, delimiter="\t") if it["model"] not in SLOW]
    expected = quick[index]
    tree = fmeagraph.load_mef(shared("aralia", f"{expected['model']}.xml")).fault_tree(cut_sets=1)
    assert tree.probability == pytest.approx(float(expected["probability"]), rel=1e-5, abs=0)
    assert tree.cut_set_count == int(expected["minimal_cut_sets"])
    assert tree.coherent == (expected["coherent"] == "yes")
