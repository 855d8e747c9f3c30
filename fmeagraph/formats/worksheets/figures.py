"""Reads a line's probability, its FMECA figures and its costs, each in its unit."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

from ...editing.details import ESTIMATES, NUMBERS
from ...model import ratings
from ...model.build.cells import COSTS
from ...model.build.statements import Statement
from ...model.entities import Estimate, Scenario
from ...model.errors import FmeaError
from ...model.text import folded, text_key
from . import units
from .amounts import Amounts, points
from .cells import Cursor
from .layout.details import detail_field
from .layout.fields import FMECA
from .values import is_error, number, says_none

_MONEY = ("wage", "part_cost", "outage_cost", "action_cost")
_COUNTED = ("", "people", "persons", "pcs", "pieces", "parts", "units", "ea", "each", "#", "no.")
# What a title block may give for all its rows.
_FOR_ALL = ("wage", "outage_cost", "people", "units", "annual_hours", "currency")
_NOT_APPLICABLE = ("n/a", "na", "n.a.", "not applicable")


class FigureReader:
    """`rate_unit` is the user's, for a column of rates that names none."""

    def __init__(self, cursor: Cursor, rate_unit: str | None) -> None:
        self.cursor, self.rate_unit = cursor, rate_unit
        numbers = cursor.column(*NUMBERS, "mtbf", "probability")
        self.amounts = Amounts(numbers, cursor.table.grid.separator)
        self.has_fmeca = bool(cursor.table.at(*FMECA, "failure_rate"))
        self.costs = [field for field in COSTS if field in cursor.at]
        self.currency: str | None = None
        self.in_percent = cache(lambda f: any((number(it) or 0) > 1 for it in cursor.column(f)))
        self.defaults = self._defaults() if self.costs else {}

    def fmeca(self) -> dict[str, Any]:
        """Return a row's λ, α, β and t."""
        if not self.has_fmeca:
            return {}
        cursor = self.cursor
        found: dict[str, Any] = {
            field: cursor.value(field, partial(self.fraction, field))
            for field in ("mode_ratio", "effect_probability")
        }
        found["operating_time"] = cursor.value(
            "operating_time", partial(self.one, "operating_time")
        )
        rate = cursor.value("failure_rate", self._rate)
        found["failure_rate"] = cursor.value("mtbf", self._mtbf) if rate is None else rate
        if rate and self.cursor.text("mtbf"):
            self._compare(rate)
        ratio = "".join(cursor.cells[index] for index in cursor.at.get("mode_ratio", ()))
        is_own = text_key(ratio) in _NOT_APPLICABLE and found["failure_rate"] is not None
        return found | {"own_rate": is_own or None}

    def _compare(self, rate: float) -> None:
        with suppress(FmeaError):
            if not math.isclose(self._mtbf(self.cursor.text("mtbf") or ""), rate, rel_tol=0.1):
                note = "An MTBF does not agree with the failure rate beside it. The rate counts."
                self.cursor.table.notes.extend([note] * (note not in self.cursor.table.notes))

    def fraction(self, field: str, text: str) -> float:
        value = number(text)
        if value is None:
            problem = "is a formula's error" if is_error(text) else "is not a number"
            raise FmeaError(f'"{text}" {problem}. Give a number from 0 to 1.')
        if "%" in self.cursor.label(field) and "%" not in text:
            # A workbook holds 0.05 for a cell that it shows as 5%.
            if self.in_percent(field):
                value /= 100
            elif field == "probability" or self._is_doubtful(field, value):
                raise FmeaError(
                    f"{text} could be a percentage or a fraction. Take the % out of the column's "
                    "label, and give a number from 0 to 1."
                )
        return ratings.checked_probability(value, field.replace("_", " "))

    def _is_doubtful(self, field: str, value: float) -> bool:
        """Shares α of 1% at most make no item. A β of 1% at most is likely enough."""
        table = self.cursor.table
        note = f'"{self.cursor.label(field)}" has no number above 1, so 1 is read as 100%.'
        if note not in table.notes:
            table.notes.append(note)
        return field == "effect_probability" and bool(value) and bool(table.grid.separator)

    def _rate(self, text: str) -> float:
        value, unit = self.amounts.read(text)
        labelled = units.rate_unit(self.cursor.label("failure_rate"))
        if unit:
            factor = units.per_hour(
                unit, "Give it per hour, per million hours, per year or in FIT."
            )
        elif labelled or self.rate_unit:
            factor = units.per_hour(labelled or self.rate_unit or "")
        else:
            raise FmeaError(f"The rate has no unit. {units.NAME_THE_UNIT} Or add --rate-unit.")
        return float(f"{ratings.checked_amount(value) * factor:.15g}")

    def _mtbf(self, text: str) -> float:
        if (hours := self.one("mtbf", text)) < 1e-30:
            raise FmeaError("An MTBF of 0 is impossible. Give more, or leave the cell blank.")
        return 1 / hours

    def one(self, field: str, text: str) -> float:
        (value,) = self._values(field, [text], units.unit_in(self.cursor.label(field)))
        return ratings.checked_amount(value, field.replace("_", " ").replace("mtbf", "MTBF"))

    def _values(self, field: str, texts: list[str], labelled: str) -> list[float]:
        """A unit in the cell wins over the label's. One after the last figure holds for all."""
        read = [self.amounts.read(text) for text in texts]
        values = []
        for value, own in read:
            own = own or read[-1][1]
            if field in _MONEY:
                factor, currency = units.money_in(labelled, field)
                if own:
                    # "$5" under "(k$)" is 5,000; "5k" under it is not five million.
                    more, currency_too = units.money_in(own, field)
                    factor = more if more != 1 or "/" in own or "per" in own else factor
                    self._take_currency(currency_too)
                self._take_currency(currency)
            else:
                factor = _factor(field)(own or labelled)
            values.append(float(f"{value * factor:.15g}") if factor != 1 else value)
        return values

    def _take_currency(self, currency: str | None) -> None:
        if currency and self.currency not in (None, currency):
            raise FmeaError(
                f"This cost is in {currency}, and others are in {self.currency}. Give all in one."
            )
        self.currency = currency or self.currency

    def _defaults(self) -> dict[str, Any]:
        found, table = {}, self.cursor.table
        for cell in table.title.fields:
            per = re.search(r"(?:/|\bper ).*", cell.text)
            field = detail_field(cell.label) or (per and detail_field(f"{cell.label} ({per[0]})"))
            if field and field in _FOR_ALL and field not in self.costs:
                try:
                    if field == "currency":
                        self._take_currency(units.currency_named(cell.text))
                    elif not says_none(cell.text):
                        values = self._values(field, points(cell.text), units.unit_in(cell.label))
                        found[field] = ratings.checked_estimate(values, field)
                except FmeaError as error:
                    place = f'{table.source(self.cursor.file)}, "{cell.label}" in the title block'
                    raise FmeaError(f"{place}: {error}") from None
        return found

    def scenario(self) -> Scenario | None:
        stated: dict[str, Any] = {
            field: self._estimate(field) if field in ESTIMATES else self.cursor.text(field)
            for field in self.costs
        }
        currency = stated.pop("currency", None)
        if not any(stated.values()):
            return None
        if currency:
            with self.cursor.naming(self.cursor.at["currency"][0]):
                self._take_currency(units.currency_named(currency))
        return Scenario("", **self.defaults, **stated, currency=self.currency)

    def _estimate(self, field: str) -> Estimate:
        cursor, labels = self.cursor, self.cursor.table.columns
        columns = sorted(
            cursor.at[field],
            key=lambda it: ["low", None, "high"].index(units.point_of(labels[it].label)),
        )
        values = list[float]()
        for index in columns:
            if not says_none(text := cursor.cells[index]):
                with cursor.naming(index):
                    unit = units.unit_in(labels[index].label, is_point=len(columns) > 1)
                    values += self._values(field, points(text), unit)
        with cursor.naming(columns[len(columns) // 2]):
            return ratings.checked_estimate(values, field) if values else ()


def _factor(field: str) -> Callable[[str], float]:
    def count(unit: str) -> float:
        if unit.removesuffix("per failure").strip() not in _COUNTED:
            raise FmeaError(f'"{unit}" is not a known unit. Give a plain number.')
        return 1.0

    if field.endswith("frequency"):
        return units.per_year
    if field == "annual_hours":
        return lambda unit: units.hours_in(units.without_year(unit))
    return units.hours_in if field.endswith("_time") or field == "mtbf" else count


def with_item_rates(statements: list[Statement], label: str) -> list[Statement] | None:
    """Undo α where a sheet's rates are the modes' own, as in an FMEDA. Else return None.

    They are if the label says so, or if within each item they are in proportion to α.
    """
    items: dict[tuple[str, ...], set[tuple[float, float]]] = {}
    for it in statements:
        if it.row.failure_rate and it.row.mode_ratio:
            key = (*map(folded, it.path), it.row.phase or "")
            items.setdefault(key, set()).add((it.row.failure_rate, it.row.mode_ratio))
    telling = [own for own in items.values() if len({ratio for _, ratio in own}) > 1]
    quotients = [[rate / ratio for rate, ratio in own] for own in telling]
    is_scaled = telling and all(math.isclose(min(it), max(it), rel_tol=0.03) for it in quotients)
    is_scaled = is_scaled and all(len({rate for rate, _ in own}) > 1 for own in telling)
    if not items or not (is_scaled or "mode" in text_key(label).split()):
        return None
    return [
        replace(it, row=replace(it.row, failure_rate=it.row.failure_rate / it.row.mode_ratio))
        if it.row.failure_rate and it.row.mode_ratio
        else it
        for it in statements
    ]
