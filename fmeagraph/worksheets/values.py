"""Numbers, units and blanks as people type them."""

import re

from ..model.errors import FmeaError
from ..model.text import text_key

_NO_VALUE = frozenset({"", "-", "--", "–", "—", "?", "n/a", "na", "n.a.", "tbd", "tbc"})
_NO_TEXT = _NO_VALUE | {"none", "none.", "none currently", "nil"}
_DITTO = frozenset({'"', "''", "〃", "”", "ditto", "same", "as above", "same as above"})
_NUMBER = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?) ?(%?)")

# What a failure rate's label may say after "failure rate", and the factor that gives hours.
_PER = r"(?:failures?|f|1)? ?(?:per|/) ?"
_HOURS = r" ?(?:h|hrs?|hours?)"
_RATE_UNITS = (
    (re.compile(rf"fits?|{_PER}(?:1e9|10\^?9|billion){_HOURS}"), 1e-9),
    (re.compile(rf"fpmh|{_PER}(?:1e6|10\^?6|million|m){_HOURS}|(?:1e-6|10\^?-6) ?/{_HOURS}"), 1e-6),
    (re.compile(rf"{_PER}{_HOURS}|h\^?-1"), 1.0),
    (re.compile(rf"{_PER}(?:a|y|yr|year)"), 1 / 8760),
)
NAME_THE_UNIT = 'End the label with "(per hour)", "(per million hours)", "(per year)" or "(FIT)".'


def is_blank(text: str) -> bool:
    return text_key(text) in _NO_VALUE


def says_none(text: str) -> bool:
    return text_key(text) in _NO_TEXT


def is_ditto(text: str) -> bool:
    return text_key(text) in _DITTO


def number(text: str) -> float | None:
    """Return the number that a cell holds, with a decimal point or comma, or as a percentage."""
    if len(text) < 9 and text.isdecimal():
        return float(text)
    match = _NUMBER.fullmatch(text_key(text).replace("−", "-"))
    if match is None:
        return None
    return float(match[1].replace(",", ".")) / (100 if match[2] else 1)


def rate_unit(label: str) -> str:
    key = text_key(label).replace("−", "-").replace("_", " ")
    return " ".join(re.sub(r"failure ?rate|lambda|λp?|\b(rate|in)\b|[()\[\],:]", " ", key).split())


def rate_factor(label: str) -> float:
    """Return what turns a column's failure rates into rates per hour, by its label."""
    for pattern, factor in _RATE_UNITS:
        if pattern.fullmatch(rate_unit(label)):
            return factor
    raise FmeaError(f'"{rate_unit(label)}" is not a known unit. {NAME_THE_UNIT}')
