"""What kind of thing a cell, or a whole column, holds."""

import re
from collections import Counter
from enum import Enum, auto

from ..values import is_blank, is_ditto, is_error, number, says_none
from .vocabulary import meaning

_CLASS = re.compile(
    r"(?:(?:class|cat\.?|category|level) ?)?(?:[A-Za-z]|I{1,3}|IV|VI?|[Ⅰ-Ⅵ]|V[HL]|[A-Z]\d)"
    r"(?: ?[-–—:(/].{0,40})?",
    re.IGNORECASE | re.DOTALL,
)
_RANK_FIRST = re.compile(
    r"[^\w<>≤≥~+.,−-]*(?:[SOD] ?[=:]? ?)?(?P<rank>\d\d?)"
    r"(?:\s*(?:[*†分点级級점]+|/ ?10|(?:→|->) ?\d+|[^\w\s%.,<>~+/?-]+|[(（].*[^\W\d_].*)"
    r"|\s*[-–—:=.)]\s*[^\W\d_][^\d]*|\s+(?P<words>[^\d]+))?",
    re.DOTALL,
)
_RANK_LAST = re.compile(r"(?P<words>[^\d]{1,40}?)[(（:=–-] ?(?P<rank>\d\d?) ?[)）]?")
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d(?:[ T][\d:]+)?|\d\d?[./-]\d\d?[./-]\d{2,4}"
    r"|\d\d?[-. ]+(?P<month>jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])\w?\.?",
    re.IGNORECASE,
)
_DEGREES = frozenset({"high", "middle", "low"})


class Kind(Enum):
    EMPTY = auto()
    RANKS = auto()
    NUMBERS = auto()
    CLASSES = auto()
    TEXT = auto()


def rank_value(text: str) -> float | None:
    """Return the number in a rating such as "8", "8 - High" or "High (8)"."""
    value = number(text)
    if value is not None or len(text) > 300 or is_date(text):
        return value
    match = _RANK_FIRST.fullmatch(text) or _RANK_LAST.fullmatch(text)
    # "3 moderate" is a rank, and "3 per year" is not.
    if match and (not match["words"] or _DEGREES.intersection(meaning(match["words"]).concepts)):
        return float(match["rank"])
    return None


def is_date(text: str) -> bool:
    return _DATE.fullmatch(text) is not None


def is_class(text: str) -> bool:
    """Tell whether a cell is a letter, a Roman numeral or a word such as "high"."""
    if len(text) > 45:
        return False
    if _CLASS.fullmatch(text):
        return True
    said = meaning(text)
    return bool(_DEGREES.intersection(said.concepts)) and not said.unknown


def says_nothing(text: str) -> bool:
    return is_blank(text) or says_none(text) or is_ditto(text) or is_error(text)


def cell_kind(text: str) -> Kind:
    if says_nothing(text) or is_date(text):
        return Kind.EMPTY
    if (value := number(text)) is not None:
        is_rank = value.is_integer() and 0 <= value <= 10 and "%" not in text
        return Kind.RANKS if is_rank else Kind.NUMBERS
    if re.fullmatch(r"\d\d?(?:[\s,;/–-]+\d\d?)+", text):
        return Kind.RANKS
    if is_class(text):
        return Kind.CLASSES
    is_rank = rank_value(text) is not None and (
        len(text) < 8 or "(" in text[:4] or bool(_DEGREES.intersection(meaning(text).concepts))
    )
    return Kind.RANKS if is_rank else Kind.TEXT


def column_kind(cells: list[str]) -> Kind:
    """Return the kind of most cells. One stray word does not turn ratings into text."""
    kinds: Counter[Kind] = Counter()
    for text, times in Counter(cells).items():
        kinds[cell_kind(text)] += times
    figures = kinds[Kind.RANKS] + kinds[Kind.NUMBERS]
    if figures and figures >= kinds[Kind.CLASSES] + kinds[Kind.TEXT]:
        return Kind.RANKS if kinds[Kind.RANKS] >= kinds[Kind.NUMBERS] else Kind.NUMBERS
    if kinds[Kind.CLASSES] > kinds[Kind.TEXT]:
        return Kind.CLASSES
    return Kind.TEXT if kinds[Kind.TEXT] else Kind.EMPTY
