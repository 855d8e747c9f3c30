from collections import Counter
from itertools import product

import pytest

from fmeagraph.model.ratings import action_priority, rpn

ALL = list(product(range(1, 11), repeat=3))


def test_action_priority_has_the_published_totals():
    assert Counter(action_priority(*ratings) for ratings in ALL) == {"H": 318, "M": 214, "L": 468}


@pytest.mark.parametrize(
    ("ratings", "expected"),
    [((10, 1, 10), "L"), ((9, 2, 7), "H"), ((9, 3, 5), "M"), ((9, 3, 4), "L"), ((9, 4, 1), "M"),
     ((8, 6, 1), "M"), ((7, 5, 7), "H"), ((6, 8, 4), "M"), ((4, 4, 7), "M"), ((3, 10, 5), "M"),
     ((1, 10, 10), "L")],
)  # fmt: skip
def test_action_priority_at_the_edges_of_its_bands(ratings, expected):
    assert action_priority(*ratings) == expected


def test_only_120_rpn_values_exist():
    assert len({rpn(*ratings) for ratings in ALL}) == 120


def test_a_missing_rating_gives_neither_figure():
    assert rpn(9, 2, None) is None
    assert action_priority(9, 2, None) is None
