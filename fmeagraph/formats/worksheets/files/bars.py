"""Finds the bars of a Markdown row that belong to a text, where the row has too many cells."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

# Past this many ways to join the cells, only neighbouring bars are tried together.
_MOST_WAYS = 5000


def _shape(cell: str) -> str:
    text = cell.strip(" *`")
    if not text:
        return "empty"
    if re.fullmatch(r"[\d.,/%e+-]+", text):
        return "number"
    return "code" if " " not in text and re.search(r"\d", text) else "text"


def rejoined(cells: list[str], header: list[str], others: Sequence[list[str]]) -> list[str]:
    """Return a row's raw cells, joined into as many as the header has.

    Of all ways to join them, the one is taken whose cells look most like those of the `others` in
    the same columns. A bar within code, or one without the usual spaces, is the likeliest.
    """
    width, bars = len(header), range(1, len(cells))
    extra = len(cells) - width
    shapes = [Counter(_shape(row[at]) for row in others) for at in range(width)]
    lengths = [
        sum(len(row[at]) for row in others) / len(others) if others else 0 for at in range(width)
    ]

    def is_within_text(bar: int) -> float:
        before, after = "|".join(cells[:bar]), cells[bar]
        is_open = before.count("`") % 2 or before.count("(") > before.count(")")
        is_tight = (
            not (before.endswith(" ") and after.startswith(" "))
            and "|".join(cells).count(" | ") > 0
        )
        return 6 * bool(is_open) + 4 * is_tight

    hints = {bar: is_within_text(bar) for bar in bars}

    def joined(way: Sequence[int]) -> list[str]:
        row = cells[:1]
        for bar in bars:
            row[-1:] = [f"{row[-1]}|{cells[bar]}"] if bar in way else [row[-1], cells[bar]]
        return row

    def likelihood(way: Sequence[int]) -> float:
        score = sum(hints[bar] for bar in way)
        for at, cell in enumerate(joined(way)):
            # A short label, such as S or RPN, stands over figures.
            is_figure = len(header[at].strip()) < 4 and _shape(cell) == "number"
            score += math.log(0.05 + is_figure + shapes[at][_shape(cell)] / max(len(others), 1))
            score -= 0.3 * abs(math.log((len(cell) + 3) / (lengths[at] + 3))) if others else 0
            score -= 3 * ("|" in cell and any(_shape(part) == "number" for part in cell.split("|")))
        return score

    ways: list[Sequence[int]] = [range(start, start + extra) for start in range(1, width + 1)]
    if math.comb(len(bars), extra) <= _MOST_WAYS:
        ways = list(combinations(bars, extra))
    return joined(max(ways, key=likelihood))
