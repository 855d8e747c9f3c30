"""The scale that a rating is on. It decides which figures may follow from the rating."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from .entities import Cell, Row, Worksheet
from .errors import FmeaError

RATINGS = ("severity", "occurrence", "detection")

Rating = int | float | str

# With fewer ratings than this, all of 5 or less, a scale of 1 to 10 is still likely. Beside a sheet
# that is known to run to 10, it stays likely for longer.
_TELLING_RATINGS, _TELLING_BESIDE_TEN = 9, 30


@dataclass(frozen=True, slots=True)
class Scale:
    """Ranks from 1 to `top`, which is the worst unless they are `falling`.

    Without `top`: classes, which give no figure.
    """

    top: int | None
    falling: bool = False

    def out_of_ten(self, rank: int | None) -> float:
        """Return how bad a rank is, stretched so that the worst is 10."""
        if not rank or not self.top:
            return 0.0
        return 10 * (self.top + 1 - rank if self.falling else rank) / self.top

    def __str__(self) -> str:
        return f"1-{self.top}" if self.top else "classes"


TEN, FIVE, CLASSES = Scale(10), Scale(5), Scale(None)


class Scales(NamedTuple):
    """`guessed` marks scales that nothing states, with many ratings and none above 5."""

    severity: Scale
    occurrence: Scale
    detection: Scale
    guessed: bool


def parse_scale(text: str) -> Scale:
    if text.strip().lower() == str(CLASSES):
        return CLASSES
    if match := re.fullmatch(r"(?:1 ?(?:-|–|\.\.|to) ?)?([2-9]|10)", text.strip()):
        return Scale(int(match[1]))
    raise FmeaError(
        f'"{text}" is not a scale. Give a range up to 1-10, such as 1-5, in which the highest is '
        'the worst. For any other scale give "classes".'
    )


def declared_scales(worksheet: Worksheet) -> dict[str, Scale]:
    return {cell.label: parse_scale(cell.text) for cell in worksheet.scales}


# How often a worksheet states each value, by the field's name. A class counts under its rating.
Tally = dict[str, Counter[float | str]]

_TALLIED = (
    *RATINGS,
    *("failure_rate", "mode_ratio", "effect_probability", "operating_time", "design_cause"),
)
_PAIR = attrgetter("label", "text")


def tally(rows: Sequence[Row]) -> Tally:
    found: Tally = {name: Counter() for name in _TALLIED}
    for (unranked, *values), count in Counter(map(attrgetter("unranked", *_TALLIED), rows)).items():
        for name, value in (*zip(_TALLIED, values, strict=True), *map(_PAIR, unranked)):
            if value is not None:
                found[name][value] += count
    return found


def retallied(
    tallies: dict[str, Tally], worksheets: Iterable[str], gone: list[Row], new: list[Row]
) -> dict[str, Tally]:
    """Return the tallies of these worksheets, without some rows and with others."""
    found = {it: tallies.get(it) or tally([]) for it in worksheets}
    for worksheet in found.keys() & {row.worksheet for row in gone + new}:
        less, more = (tally([it for it in own if it.worksheet == worksheet]) for own in (gone, new))
        found[worksheet] = own = dict(found[worksheet])
        for name in (it for it in _TALLIED if less[it] != more[it]):
            own[name] = counts = own[name].copy()
            counts.update(more[name])
            counts.subtract(less[name])
            for value in (it for it in less[name] if not counts[it]):
                del counts[value]
    return found


def scales_in_force(worksheets: dict[Worksheet, Tally]) -> dict[str, Scales]:
    """Take a scale as declared, or else judge it by the ranks of all sheets of the same layout."""
    ranks: dict[tuple[Cell, ...], Counter[float]] = {}
    has_ten = False
    for worksheet, counts in worksheets.items():
        declared, pool = declared_scales(worksheet), ranks.setdefault(worksheet.columns, Counter())
        for name in RATINGS:
            if name not in declared:
                pool.update(
                    {it: n for it, n in counts[name].items() if isinstance(it, int | float)}
                )
        has_ten |= TEN in declared.values() or max(pool, default=0) > 5

    telling = _TELLING_BESIDE_TEN if has_ten else _TELLING_RATINGS
    found: dict[str, Scales] = {}
    for worksheet in worksheets:
        declared, pool = declared_scales(worksheet), ranks[worksheet.columns]
        highest = max(pool, default=0)
        # A range that only some labels state holds for the other ratings too, if they fit it.
        hint = max((scale.top or 0 for scale in declared.values()), default=0)
        is_low = not hint and bool(worksheet.file) and highest <= 5
        is_short = is_low and pool.total() >= telling
        rest = Scale(hint) if hint and highest <= hint else FIVE if is_short else TEN
        severity, occurrence, detection = (declared.get(name, rest) for name in RATINGS)
        found[worksheet.id] = Scales(
            severity, occurrence, detection, is_low and pool.total() >= _TELLING_RATINGS
        )
    return found


def stated_ratings(row: Row) -> tuple[Rating | None, Rating | None, Rating | None]:
    """Return severity, occurrence and detection as the row gives them, ranks or not."""
    if not row.unranked:
        return row.severity, row.occurrence, row.detection
    other = {cell.label: _as_rating(cell.text) for cell in row.unranked}
    severity, occurrence, detection = (other.get(name, getattr(row, name)) for name in RATINGS)
    return severity, occurrence, detection


def _as_rating(text: str) -> Rating:
    if re.fullmatch(r"[0-9]{1,9}", text):
        return int(text)
    return float(text) if re.fullmatch(r"[0-9]{1,9}\.[0-9]+", text) else text


def check_ranks(worksheet: Worksheet, row: Row) -> None:
    """Raise `FmeaError` if a rank does not fit the scale that its worksheet declares."""
    for name, scale in declared_scales(worksheet).items():
        if (rank := getattr(row, name)) and rank > (scale.top or 0):
            cure = f"Give 1 to {scale.top}." if scale.top else "Change it in the file."
            raise FmeaError(f"The {name} {rank} is off its worksheet's scale, {scale}. {cure}")
