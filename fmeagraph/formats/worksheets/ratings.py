"""Reads ratings, on the scale that their column turns out to have."""

import math
import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from ...model import ratings
from ...model.entities import Cell
from ...model.errors import FmeaError
from ...model.scales import CLASSES, RATINGS, TEN, Scale
from .cells import Cursor, picker
from .layout.contents import is_class, is_date, rank_value, says_nothing
from .layout.legends import scale_in_label
from .layout.vocabulary import meaning
from .values import is_error, number, western_digits

# A few values off the scale are slips. This many, and this share of the column, are another scale.
_FEWEST_OFF, _SHARE_OFF = 3, 0.25
_SEVERAL = re.compile(r"\d\d?(?:(?:\s*\n\s*| ?; ?|, | / )\d\d?)+")


class Rated(NamedTuple):
    """`rpn` is kept only where it is no product. `unread` has its column, if it is no number."""

    stated: dict[str, int | str]
    ranks: list[int | None]
    unranked: tuple[Cell, ...]
    rpn: int | None
    unread: list[int]


class RatingReader:
    """Reads the ratings and the RPN at the cursor, once for all lines that have the same."""

    def __init__(self, cursor: Cursor, scales: dict[str, Scale | None]) -> None:
        self.cursor, self.scales = cursor, scales
        self.columns = cursor.table.at(*RATINGS)
        self.typed_in = picker([*self.columns, *cursor.table.at("rpn")])
        self.known: dict[tuple[str, ...], Rated] = {}

    def read(self) -> Rated:
        cursor = self.cursor
        typed = self.typed_in(cursor.cells)
        if typed not in self.known:
            stated = number(cursor.text("rpn") or "")
            rpn = int(stated) if stated and 1 <= stated < 1e9 and stated.is_integer() else None
            found = self._stated(rpn)
            ranks = [it if isinstance(it := found.get(name), int) else None for name in RATINGS]
            self.known[typed] = Rated(
                found,
                ranks,
                tuple(Cell(name, it) for name, it in found.items() if isinstance(it, str)),
                None if rpn == ratings.rpn(*ranks) else rpn,
                [] if rpn or stated == 0 else cursor.at.get("rpn", []),
            )
        return self.known[typed]

    def _stated(self, rpn: int | None) -> dict[str, int | str]:
        cursor = self.cursor
        cells = [cursor.cells[index] for index in self.columns]
        if "0" in cells and len(cells) > 1 and set(cells) <= {"0", ""}:
            return {}  # A row that waits to be rated.
        found: dict[str, int | str] = {}
        for name, scale in self.scales.items():
            if rating := cursor.value(name, lambda text: read_rating(name, text, scale)):  # noqa: B023
                found[name] = rating
        ranks = [it for it in found.values() if isinstance(it, int)]
        for name, text in found.items() if rpn and len(ranks) == 2 else ():
            if isinstance(text, str) and is_date(text) and self.scales[name] != CLASSES:
                found[name] = rank_in_date(text, rpn or 0, math.prod(ranks)) or text
        return found


def several_ratings(text: str) -> list[str]:
    return re.findall(r"\d+", text) if len(text) > 2 and _SEVERAL.fullmatch(text) else [text]


def column_scale(name: str, label: str, cells: list[str], legend: Scale | None) -> Scale | None:
    """Return the scale that the label, the content or a legend shows. None leaves it open."""
    counts: Counter[str] = Counter()
    for cell, times in Counter(cells).items():
        counts.update(dict.fromkeys(several_ratings(cell), times))
    texts = {
        it: n for it, n in counts.items() if not (says_nothing(it) or is_date(it) or it == "0")
    }
    values = {text: value for text in texts if (value := rank_value(text)) is not None}
    total = sum(texts.values())
    # S2 and the like are classes of a standard, not ranks.
    worded = {it: n for it, n in texts.items() if it not in values or re.fullmatch(r"\D\d", it)}
    if sum(worded.values()) * 2 > total and (total >= _FEWEST_OFF or all(map(is_class, worded))):
        return CLASSES
    declared = scale_in_label(label, name)
    if declared:
        return declared
    off = sum(texts[text] for text, value in values.items() if value not in range(1, 11))
    if any(it.endswith("%") for it in values) or off >= max(_FEWEST_OFF, _SHARE_OFF * total):
        return CLASSES
    highest = max(values.values(), default=0)
    if name != "detection" and any(
        value == 1 and "high" in meaning(text).concepts for text, value in values.items()
    ):
        return CLASSES
    # MIL-STD-1629A calls the worst class 1, and IEC 60812 calls it 4.
    if name == "severity" and "classification" in meaning(label).concepts and 0 < highest <= 4:
        return CLASSES
    if legend and 0 < highest <= (legend.top or 6):
        return legend
    return None


@lru_cache(maxsize=1024)
def read_rating(name: str, text: str, scale: Scale | None) -> int | str:
    """Return a rank, or else the text to keep: a class, a date or a formula's error."""
    if scale == CLASSES:
        value = number(text)
        return western_digits(text) if value is None or "%" in text else f"{value:.15g}"
    if is_date(text) or is_error(text) or text.startswith("="):
        return text
    top, value = (scale or TEN).top or 10, rank_value(text)
    if value is not None and value in range(1, top + 1):
        return int(value)
    problem = (
        f'"{text}" is not a number' if value is None else f"The {name} {value:g} is off the scale"
    )
    raise FmeaError(
        f"{problem}. Give a whole number from 1 to {top}. If the sheet has another kind of "
        "scale, add --scale classes."
    )


def rank_in_date(text: str, rpn: int, others: int) -> int | None:
    """Return the rank that became this date, if the stated RPN and the other ratings show it."""
    rank, rest = divmod(rpn, others)
    shown = {int(digits) for digits in re.findall(r"\d+", text)}
    if 1900 in shown:  # Spreadsheets differ by a day on the first weeks of 1900.
        shown |= {day + 1 for day in shown}
    return rank if not rest and 1 <= rank <= 10 and rank in shown else None
