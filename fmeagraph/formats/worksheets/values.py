"""Numbers, units, blanks and marks as people type them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache

from ...model.caching import memo
from ...model.text import folded
from .layout.vocabulary import vocabulary

_NO_VALUE = frozenset(
    {"", "-", "--", "---", "–", "—", "−", "/", "?", "??", "...", "n/a", "na", "n.a.", "tbd", "tbc"}
)
_DITTO_MARKS = frozenset({'"', '""', "''", "〃", "”", "“", "„", "»", "′′", "↑", "^", "-//-", '-"-'})
_ERROR = re.compile(r"#[^\W\d_][\w/]*[!?]|#N/[AD]|#NV|#Н/Д|Err:\d{3}|#{3,}")
_NUMBER = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?) ?(%?)")
_SIGNS = str.maketrans("−٫٪", "-.%")
_NO_CONTROL = re.compile(
    r"(?:currently |there (?:is|are) )?(?:none|nothing|undetect\w+|can(?:not|'t) be detected"
    r"|not (?:detect\w+|controlled|monitored|checked|tested|possible|available|defined)"
    r"|no (?:(?:current|existing|specific|formal|known|design|process|detection|prevention) ){0,2}"
    r"(?:controls?|detection|prevention|checks?|tests?|inspection|monitoring|methods?))"
    r"(?: (?:currently|yet|identified|known|available|in place|at present|exists?|defined))*\.?"
)
FORMULA_STARTS = ("=", "+", "-", "@")


@cache
def _no_text() -> frozenset[str]:
    return _NO_VALUE | vocabulary().none | {f"{word}." for word in vocabulary().none}


@cache
def _ditto() -> frozenset[str]:
    return _DITTO_MARKS | vocabulary().ditto | {f"{word}." for word in vocabulary().ditto}


def is_blank(text: str) -> bool:
    return not text or (len(text) < 12 and folded(text) in _NO_VALUE)


@memo
def says_none(text: str) -> bool:
    return len(text) < 25 and folded(text) in _no_text()


@memo
def is_ditto(text: str) -> bool:
    return len(text) < 25 and folded(text) in _ditto()


@memo
def says_no_control(text: str) -> bool:
    return says_none(text) or (len(text) < 50 and bool(_NO_CONTROL.fullmatch(folded(text))))


def says_no_effect(text: str) -> bool:
    return len(text) < 25 and folded(text).rstrip(".") in vocabulary().no_effect


@memo
def is_error(text: str) -> bool:
    """Tell whether a cell shows a formula's error, such as #REF!."""
    return text.startswith(("#", "Err:")) and _ERROR.fullmatch(text) is not None


@memo
def is_filler(text: str) -> bool:
    """Tell whether a cell could be what a formula leaves in an unused row."""
    return is_blank(text) or text in ("0", "False", "FALSE") or is_error(text)


def marks_among(texts: Iterable[str]) -> set[str]:
    """Return the texts that are filler, a ditto mark, a word for none, or guarded."""
    words = _no_text() | _ditto() | {"0", "false"}
    found = {
        it
        for it in texts
        if it.startswith(("#", "Err:", "'")) or (len(it) < 25 and folded(it) in words)
    }
    return found - {""}


@memo
def number(text: str) -> float | None:
    """Return the number that a cell holds, with a decimal point or comma, or as a percentage."""
    if len(text) < 9 and text.isdecimal():
        return float(text)
    if len(text) > 30:
        return None
    match = _NUMBER.fullmatch(folded(text).translate(_SIGNS).lstrip("'"))
    if match is None:
        return None
    return float(match[1].replace(",", ".")) / (100 if match[2] else 1)


def western_digits(text: str) -> str:
    return text if text.isascii() else re.sub(r"\d", lambda m: str(unicodedata.digit(m[0])), text)
