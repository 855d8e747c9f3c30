"""Dates as people type them. A date that can be read two ways is never read as just one."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache

from .text import folded

_MONTHS = (
    *("jan|ene|gen", "fe[bv]|fév", "m[aä]r|mrz", "a[pbv]r", "ma[yig]", "jun|juin|giu"),
    *("jul|juil|lug", "aug|ago|ao[uû]", "se[pt]", "o[cktu]t", "nov", "d[eéi][cz]"),
)
_MONTH = rf"(?P<m>(?:{'|'.join(_MONTHS)})[^\W\d_]*)\.?"
# Within a text, a name such as Martin must not count as a month.
_MONTH_WORD = (
    r"(?:jan(?:uary?)?|feb(?:ruary?)?|m[aä]r(?:ch|z)?|apr(?:il)?|ma[yi]|jun[ei]?|jul[yi]?"
    r"|aug(?:ust)?|sep(?:t|tember)?|o[ck]t(?:ober)?|nov(?:ember)?|de[cz](?:ember)?)\.?"
)
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<y>\d{4}) ?[-/.年년] ?(?P<m>\d\d?) ?[-/.月월] ?(?P<d>\d\d?)[.日일]?(?:[ t][\d:.z+]+)?",
        r"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?(?P<y>\d{4}|\d\d)\.?",
        r"(?P<d>\d\d?)(?P<either>[/-])(?P<m>\d\d?)[/-](?P<y>\d{4}|\d\d)(?: [\d:]+)?",
        rf"{_DAY}[-./ ]+(?:de )?{_MONTH}[-/, ]+(?:de )?(?P<y>\d{{4}}|\d\d)",
        rf"{_MONTH} {_DAY},? (?P<y>\d{{4}})",
        rf"{_MONTH}[-/, ]+(?P<y>\d{{4}})",
        r"(?P<y>\d{4})-(?P<m>\d\d)",
        r"(?P<m>\d\d?)[/.](?P<y>\d{4})",
        r"q(?P<q>[1-4])[-/ ]+(?P<y>\d{4})",
        r"(?P<y>\d{4})[-/ ]*q(?P<q>[1-4])",
    )
]
DATE_IN_TEXT = re.compile(
    r"(?<!\w)(?<!\d[./-])(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|\d\d?[- ]{_MONTH_WORD}[- ](?:\d{{4}}|\d\d)|{_MONTH_WORD}(?: \d\d?,?)? \d{{4}}"
    r"|q[1-4][-/ ]\d{4}|\d{4}[-/ ]?q[1-4]|\d\d?/\d{4})(?![\w/-])",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def readings(text: str | None) -> tuple[date, ...]:
    """Return the days that a text can mean, day first before month first.

    A month or a quarter means its last day.

    >>> [str(it) for text in ("3/4/2026", "13/4/26", "Feb 2028", "soon") for it in readings(text)]
    ['2026-04-03', '2026-03-04', '2026-04-13', '2028-02-29']
    """
    key = folded(text or "")
    if re.fullmatch(r"[4-6]\d{4}", key):  # A spreadsheet's count of days, from 2009 to 2091.
        return (date(1899, 12, 30) + timedelta(int(key)),)
    match = next(filter(None, (form.fullmatch(key) for form in _FORMS)), None)
    if match is None:
        return ()
    parts = match.groupdict()
    year = int(parts["y"]) + 2000 * (len(parts["y"]) == 2)
    month = 3 * int(parts["q"]) if "q" in parts else _month(parts["m"])
    day = int(parts["d"]) if "d" in parts else None
    found = []
    for m, d in [(month, day), *([(day or 0, month)] if "either" in parts else [])]:
        with suppress(ValueError):
            if 1950 <= year <= 2200:  # Any other year is of another calendar.
                found.append(date(year, m, monthrange(year, m)[1] if d is None else d))
    return tuple(dict.fromkeys(found))


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    return next(number for number, start in enumerate(_MONTHS, 1) if re.match(start, text))


def is_ahead(text: str | None, today: date) -> bool:
    """Tell whether a date is still to come, however it is read. A month may have begun."""
    days = readings(text)
    is_span = not re.search(r"\d+\D+\d+\D+\d|\d{5}|\b\d\d?\D{3,}\d|\w{3} \d\d?\D", text or "")
    return bool(days) and min(days) > today + timedelta(92 * is_span)
