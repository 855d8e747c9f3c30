"""Numbers with separators and units, read by the convention that their table shows."""

import re
from collections.abc import Iterable

from ...model.errors import FmeaError
from ...model.text import folded
from .values import is_error, western_digits

_AMOUNT = re.compile(
    r"(?P<before>[^\w\s.,+~<>≈≤≥(-]|[a-z]{3}|us\$)? ?(?P<sign>[-+]?) ?(?P<symbol>[$€£])?"
    r"(?P<digits>\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)"
    r"(?:(?:e| ?[x×*] ?10\^?)(?P<power>[-+]?\d{1,3}))? ?(?P<unit>[^\d\s].*)?"
)
_BETWEEN_POINTS = re.compile(r"(?<=\d) ?(?:[/;–-]|\.\.+) ?(?=\d)(?!10\^)|\s[/;]\s(?=\W?\d)")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SIGNS = str.maketrans("−٫٬", "-.'")


def _match(text: str) -> re.Match[str] | None:
    key = western_digits(folded(text)).translate(_SIGNS).lstrip("'")
    return _AMOUNT.fullmatch(key) if len(key) < 60 else None


def _decimal_sign(digits: str) -> str | None:
    """Return the decimal sign that these digits show the writer to use, if they show it."""
    marks = re.findall("[.,]", digits)
    if not marks or _EITHER.fullmatch(digits):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]


def points(text: str) -> list[str]:
    """Split a three-point estimate, such as "2 / 3 / 8"."""
    return _BETWEEN_POINTS.split(text)


class Amounts:
    """`cells` are the table's numbers. `separator` is a text file's, and empty for a workbook."""

    def __init__(self, cells: Iterable[str], separator: str | None) -> None:
        self.cells, self.separator = cells, separator
        self._signs: set[str | None] | None = None

    def _decimal(self, digits: str) -> str:
        if sign := _decimal_sign(digits):
            return sign
        if not _EITHER.fullmatch(digits):
            return "."
        if self._signs is None:
            found = (_match(it) for cell in set(self.cells) for it in points(cell))
            self._signs = {_decimal_sign(it["digits"]) for it in found if it} - {None}
        if self.separator and len(self._signs) == 1:
            return str(*self._signs)
        if "." in digits and not (self.separator == ";" and digits.endswith("0")):
            return "."
        raise FmeaError(
            f"The {'comma' if ',' in digits else 'point'} in {digits} could mark thousands or "
            "decimals. Write the number without it, or with more or fewer decimals."
        )

    def read(self, text: str) -> tuple[float, str]:
        """Return a cell's number, and the unit that stands beside it."""
        match = _match(text)
        digits = re.sub("[ '’]", "", match["digits"]) if match else ""
        decimal = self._decimal(match["digits"]) if match else "."
        thousands = "," if decimal == "." else r"\."
        whole = rf"\d*|\d{{1,3}}(?:{thousands}\d{{2,3}})*{thousands}\d{{3}}"
        if not match or not re.fullmatch(rf"(?:{whole})(?:\{decimal}\d*)?", digits):
            problem = "is a formula's error" if is_error(text) else "is not a number"
            raise FmeaError(f'"{text}" {problem}. Give a number, or leave the cell blank.')
        plain = re.sub(thousands, "", digits).replace(",", ".")
        unit = " ".join(filter(None, (match["unit"], match["before"], match["symbol"])))
        if match["unit"] and match["unit"].startswith(("/", "per")):
            unit = " ".join(filter(None, (match["before"], match["symbol"], match["unit"])))
        return float(f"{match['sign']}{plain}e{match['power'] or 0}"), unit
