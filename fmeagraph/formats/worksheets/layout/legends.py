"""Finds what labels and legends say about the rating scales."""

import re
from collections.abc import Iterable

from ....model.scales import CLASSES, Scale
from ....model.text import folded
from ..files.grids import Grid
from ..values import western_digits
from .vocabulary import meaning

_RANGE = re.compile(
    r"(?<![\d.,/-])(\d{1,3}) ?(?:[-–—~～…]|\.\.+|to|bis|à|a|до) ?(\d{1,3})(?![\d.,/-])"
)
_ENDS = re.compile(r"(?<!\d)(\d\d?) ?[=:] ?([^\d]+)")
# A label with a unit stands over a measure, and not over a rank.
_UNIT = re.compile(r"(?:/|\bper )(?:yr|year|month|day|h|hr|hour)\b|\((?:h|min|hours|days)\)")
_LEGEND_ROWS = 200


def scale_in_label(label: str, rating: str) -> Scale | None:
    """Read "(1-5)", "(1 = low, 5 = high)", "%" or "(classes)"."""
    text = western_digits(folded(label))
    if "%" in text or f"({CLASSES})" in text or _UNIT.search(text):
        return CLASSES
    ends = {int(rank): meaning(words).concepts for rank, words in _ENDS.findall(text)}
    if rating != "detection" and "high" in ends.get(1, ()):
        return CLASSES
    if match := _RANGE.search(text):
        low, top = int(match[1]), int(match[2])
    elif len(ends) > 1:
        low, top = min(ends), max(ends)
    else:
        return None
    if (low, top) == (10, 1):  # The order in which the standards list their tables.
        return Scale(10)
    return Scale(top) if low in (0, 1) and 2 < top <= 10 else CLASSES


def scale_in_legends(grids: Iterable[tuple[Grid, set[int]]]) -> Scale | None:
    """Read legends such as "10 | Hazardous … 1 | Minor". Each grid comes with the rows to pass.

    Where rank 1 is the worst in all of them, the result is `CLASSES`.
    """
    rising: set[int] = set()
    falling = False
    for grid, taken in grids:
        is_detection = "detection" in meaning(grid.sheet or grid.heading or "").concepts
        degrees: dict[int, set[str]] = {}
        for index, row in enumerate([*grid.rows[:_LEGEND_ROWS], []]):
            cells = [] if index in taken else [cell for cell in row if cell]
            ranks = [int(cell) for cell in cells if len(cell) < 3 and cell.isdecimal()]
            said = {it for cell in cells if len(cell) < 40 for it in meaning(cell).concepts}
            if len(set(ranks)) == 1:
                degrees[ranks[0]] = said & {"high", "low"}
                continue
            if len(degrees) >= 3 and set(degrees) == set(range(1, len(degrees) + 1)):
                first, last = degrees[1], set().union(*(degrees[len(degrees) - i] for i in (0, 1)))
                if is_detection or (first != {"high"} and "high" in last):
                    rising.update([len(degrees)] if first or last else [])
                falling |= not is_detection and first == {"high"} and last == {"low"}
            degrees = {}
            if named := said & {"severity", "occurrence", "probability", "detection"}:
                is_detection = "detection" in named
    if rising:
        return Scale(max(rising)) if max(rising) <= 10 else None
    return CLASSES if falling else None
