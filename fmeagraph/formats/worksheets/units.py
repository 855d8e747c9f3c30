"""Units, in labels and in cells. An unknown one is an error: none is ever guessed."""

import re

from ...model.errors import FmeaError
from ...model.text import folded

_YEAR = 8760.0
_HOURS = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std", "stunde", "stunden"), 1.0),
    **dict.fromkeys(("heure", "heures", "hora", "horas", "ч", "час", "ساعت", "小时"), 1.0),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 3600),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minuten"), 1 / 60),
    **dict.fromkeys(("d", "day", "days", "tag", "tage"), 24.0),
    **dict.fromkeys(("wk", "week", "weeks"), 168.0),
    **dict.fromkeys(("month", "months", "monat"), _YEAR / 12),
    **dict.fromkeys(("a", "y", "yr", "yrs", "year", "years", "annum", "jahr", "jahre"), _YEAR),
}
_MULTIPLES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "mio": 1e6, "million": 1e6, "billion": 1e9}
_MULTIPLES |= {"thousands": 1e3, "millions": 1e6, "bn": 1e9}
_CURRENCIES = {"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "$": "USD", "us$": "USD"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PER = re.compile(
    r"(?:failures?|events?|occurrences?|times|f|1)? ?(?:per|/|pro|par|por) ?"
    r"(?:(?:1e|10\^?)(?P<power>[3-9])|(?P<count>10{1,9})"
    r"|(?P<word>thousand|million|billion|m(?=h)|m |k))?"
    r" ?(?P<time>\w+)"
)
_SCALED = re.compile(r"(?:[x×*] ?)?(?:1?e|10\^?)-0?(\d\d?) ?(.+)")
POINTS = re.compile(
    r"\b(?:(?P<low>min|minimum|low|lowest|optimistic)|(?P<high>max|maximum|high|highest|pessimistic)"
    r"|(?:most )?likely|likeliest|nominal)\b"
)
_SYMBOLS = re.compile(r"t[a-z]?|f|n|mt(?:bf|tf|tr)")

NAME_THE_UNIT = 'End the label with "(per hour)", "(per million hours)", "(per year)" or "(FIT)".'


def starts_with_number(text: str) -> bool:
    return re.match(r"\W{0,3}\d|[A-Z]{3} ?\d", text) is not None


def label_parts(label: str) -> tuple[str, list[str]]:
    """Return a label's text outside its brackets, and the text in each of them."""
    key = folded(label).replace("_", " ")
    return _BRACKETS.sub(" ", key), [it.strip() for it in _BRACKETS.findall(key)]


def point_of(label: str) -> str | None:
    """Return "low" or "high" for a label that marks one end of a three-point estimate."""
    marks = [it.lastgroup for it in POINTS.finditer(folded(label).replace("_", " "))]
    return "high" if "high" in marks else marks[0] if marks else None


def unit_in(label: str, is_point: bool = False) -> str:
    """Return what a label says of its unit: its last bracket, a "per …", or a word of time."""
    outside, inside = label_parts(label)
    if is_point:  # "min" is then the minimum.
        outside, *inside = (POINTS.sub("", it, count=1).strip(" ,") for it in (outside, *inside))
    units = [it for it in inside if it and not _SYMBOLS.fullmatch(it)]
    per = re.search(r"(?:/|\bper )(?! ?(?:failure|event|occurrence))\s*\w+", outside)
    last = [it for it in re.findall(r"\w+", outside)[1:][-1:] if it in _HOURS]
    if last and (
        scaled := re.search(r"(?:\b\d[\d^e ]*|thousands?|millions?) ?(?:of )?\w+$", outside)
    ):
        last = [scaled[0]]
    return " ".join([*units[-1:], *([per[0]] if per else [] if units else last)])


def hours_in(unit: str) -> float:
    """Return the hours in a unit of time. Without one, a time is in hours."""
    bare = re.sub(r"^(?:in |(?:person|man)[- ]?)| ?(?:per|/) ?(?:failure|event)$|\.$", "", unit)
    if bare and bare not in _HOURS:
        raise FmeaError(f'"{unit}" is not a known unit. Give the time in s, min, h, days or years.')
    return _HOURS.get(bare, 1.0)


def rate_unit(label: str) -> str:
    key = folded(label).replace("−", "-").replace("_", " ")
    if unit := re.search(r"[(\[]([^()\[\]]*(?:[/\d]|fit|per|fpmh)[^()\[\]]*)[)\]]$", key):
        key = unit[1] if not re.search(r"\d", key[: unit.start()]) else key
    named = r"(?:(?:base|item|part|component|failure mode|mode) )?(?:failure ?rate|lambda|λp?)"
    return " ".join(re.sub(rf"{named}|\b(rate|in)\b|[()\[\],:]", " ", key).split())


def per_hour(unit: str, cure: str = NAME_THE_UNIT) -> float:
    """Return what turns a rate in this unit into one per hour.

    >>> per_hour("FIT"), per_hour("per million hours"), per_hour("x10^-6/h")
    (1e-09, 1e-06, 1e-06)
    """
    key = re.sub(r"(?<=\d)[, ](?=000)", "", folded(unit).replace("−", "-"))
    if known := {"fit": 1e-9, "fits": 1e-9, "fpmh": 1e-6}.get(key):
        return known
    scaled = _SCALED.fullmatch(key)
    factor, key = (float(f"1e-{scaled[1]}"), scaled[2]) if scaled else (1.0, key)
    match = _PER.fullmatch(re.sub(r"^(\w+)\^?-1$", r"/\1", key))
    if match is None or match["time"] not in _HOURS:
        raise FmeaError(f'"{unit}" is not a known unit. {cure}')
    count = 10.0 ** int(match["power"] or 0) * int(match["count"] or 1)
    return factor / (
        count * _MULTIPLES.get((match["word"] or "").strip(), 1) * _HOURS[match["time"]]
    )


def per_year(unit: str) -> float:
    """Return what turns a frequency in this unit into one per year, which is the default."""
    return per_hour(unit, "Give it per hour, day, week, month or year.") * _YEAR if unit else 1.0


def money_in(unit: str, field: str) -> tuple[float, str | None]:
    """Return the factor and the currency of a unit such as "k€" or "million toman per hour"."""
    amount, *per = re.split(r" ?(?:/|\bper\b) ?", unit, maxsplit=1)
    names = [it for it in re.findall(r"us\$|[^\W\d_]+|\S", amount) if it not in ("in", "of", ".")]
    factor = _MULTIPLES.get(names.pop(0), 1.0) if names and names[0] in _MULTIPLES else 1.0
    each = per[0].removeprefix("person-").removeprefix("man-") if per else ""
    if field in ("wage", "outage_cost"):
        # How many hours are paid in a day or a month is not known.
        is_known = not each or 0 < _HOURS.get(each, 0) <= (1 if field == "wage" else 24)
        factor, cure = factor / _HOURS.get(each, 1), "per hour"
    else:
        is_known = each in ("", "part", "piece", "unit", "failure", "event")
        cure = "for one part" if field == "part_cost" else "as one sum"
    if (
        not is_known
        or len(names) > 1
        or (names and not re.fullmatch(r"[^\W\d]+|.*[$€£¥₹₽₩]", names[0]))
    ):
        raise FmeaError(f'"{unit}" is not a known unit. Give the cost in one currency, {cure}.')
    return factor, currency_named(names[0]) if names else None


def currency_named(text: str) -> str:
    key = folded(text)
    return _CURRENCIES.get(key, key.upper() if len(key) == 3 else key)


def without_year(unit: str) -> str:
    return re.sub(r" ?(?:/|\bper) ?(?:a|y|yr|year)$", "", unit)
