"""The 1-10 rating scales, and what follows from a rating."""

import math
from enum import StrEnum

from .errors import FmeaError

# The mission time of an Open-PSA model that is given none. SCRAM assumes the same year.
DEFAULT_HOURS = 8760.0

# IEC 60812:2006, table 5. Ranks 1 and 10 are open-ended there; these are their limits.
_OCCURRENCE_PROBABILITY = (1e-5, 1e-4, 5e-4, 1e-3, 2e-3, 5e-3, 1e-2, 2e-2, 5e-2, 0.1)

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


def rpn(severity: int | None, occurrence: int | None, detection: int | None) -> int | None:
    if severity is None or occurrence is None or detection is None:
        return None
    return severity * occurrence * detection


def action_priority(
    severity: int | None, occurrence: int | None, detection: int | None
) -> ActionPriority | None:
    if severity is None or occurrence is None or detection is None:
        return None
    cells = next(cells for lowest, cells in _ACTION_PRIORITY.items() if severity >= lowest)
    letters = cells[sum(occurrence < lowest for lowest in _OCCURRENCE_BANDS)]
    return ActionPriority(letters[sum(detection < lowest for lowest in _DETECTION_BANDS)])


def occurrence_probability(rank: int) -> float:
    return _OCCURRENCE_PROBABILITY[rank - 1]


def checked_rating(name: str, value: float) -> int:
    if not 1 <= value <= 10 or value != int(value):
        raise FmeaError(f"The {name} {value:g} is off the scale. Give a whole number from 1 to 10.")
    return int(value)


def checked_probability(value: float) -> float:
    if not 0 <= value <= 1:
        raise FmeaError(f"The probability {value:g} is impossible. Give a number from 0 to 1.")
    return float(value)


def checked_rate(value: float) -> float:
    if not 0 <= value < math.inf:
        raise FmeaError(f"The failure rate {value:g} is impossible. Give a number of 0 or more.")
    return float(value)


def checked_mission_time(value: float) -> float:
    if not 0 < value < math.inf:
        raise FmeaError(f"The mission time {value:g} is impossible. Give hours, more than 0.")
    return float(value)
