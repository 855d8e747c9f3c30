"""The 1-10 rating scales, and what follows from a rating."""

import math
from collections.abc import Sequence
from enum import StrEnum
from functools import cache

from .errors import FmeaError

# The mission time of an Open-PSA model that is given none. SCRAM assumes the same year.
DEFAULT_HOURS = 8760.0

# Products of figures up to this stay finite.
_MOST = 1e30

# AIAG-VDA (2019). Rows by lowest S, columns by lowest O, letters by lowest D.
_OCCURRENCE_BANDS = (8, 6, 4, 2, 1)
_DETECTION_BANDS = (7, 5, 2, 1)
_ACTION_PRIORITY = {
    9: ("HHHH", "HHHH", "HHHM", "HMLL", "LLLL"),
    7: ("HHHH", "HHHM", "HMMM", "MMLL", "LLLL"),
    4: ("HHMM", "MMML", "MLLL", "LLLL", "LLLL"),
    2: ("MMLL", "LLLL", "LLLL", "LLLL", "LLLL"),
    1: ("LLLL", "LLLL", "LLLL", "LLLL", "LLLL"),
}


class ActionPriority(StrEnum):
    """The AIAG-VDA Action Priority: high, medium or low."""

    H = "H"
    M = "M"
    L = "L"


_BY_URGENCY = tuple(ActionPriority)


def rpn(severity: int | None, occurrence: int | None, detection: int | None) -> int | None:
    if severity is None or occurrence is None or detection is None:
        return None
    return severity * occurrence * detection


@cache
def action_priority(
    severity: int | None, occurrence: int | None, detection: int | None
) -> ActionPriority | None:
    if severity is None or occurrence is None or detection is None:
        return None
    cells = next(cells for lowest, cells in _ACTION_PRIORITY.items() if severity >= lowest)
    letters = cells[sum(occurrence < lowest for lowest in _OCCURRENCE_BANDS)]
    return ActionPriority(letters[sum(detection < lowest for lowest in _DETECTION_BANDS)])


def checked_rating(name: str, value: float) -> int:
    if not 1 <= value <= 10 or value != int(value):
        raise FmeaError(f"The {name} {value:g} is off the scale. Give a whole number from 1 to 10.")
    return int(value)


def checked_probability(value: float, name: str = "probability") -> float:
    if not 0 <= value <= 1:
        raise FmeaError(f"The {name} {value:g} is impossible. Give a number from 0 to 1.")
    return float(value)


def checked_amount(value: float, name: str = "failure rate") -> float:
    if not 0 <= value <= _MOST:
        cure = f"of at most {_MOST:g}" if value > 0 else "of 0 or more"
        raise FmeaError(f"The {name} {value:g} is impossible. Give a number {cure}.")
    return float(value)


def checked_estimate(values: Sequence[float], field: str) -> tuple[float, ...]:
    """Return one of a scenario's figures, or its three-point estimate."""
    name = field.replace("_", " ")
    checked = tuple(checked_amount(it, name) for it in values)
    shown = " / ".join(f"{it:g}" for it in checked)
    if len(checked) not in (1, 3) or list(checked) != sorted(checked):
        raise FmeaError(
            f"The {name} {shown} is no estimate. Give one number, or the lowest, the likeliest and "
            'the highest, as in "2 / 3 / 8".'
        )
    if field in ("units", "annual_hours") and not checked[0]:
        raise FmeaError(f"The {name} cannot be 0. Give more, or leave it blank.")
    if field == "annual_hours" and checked[-1] > 8784:
        raise FmeaError(f"A year does not have {shown} hours. Give those of one unit.")
    return checked


def checked_mission_time(value: float) -> float:
    if not 0 < value < math.inf:
        raise FmeaError(f"The mission time {value:g} is impossible. Give hours, more than 0.")
    return float(value)


def most_urgent(priorities: set[ActionPriority | None]) -> ActionPriority | None:
    return next(filter(priorities.__contains__, _BY_URGENCY), None)
