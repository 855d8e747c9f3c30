"""A table's columns while their fields are being chosen, and what their content shows."""

import math
import re
from collections import Counter
from itertools import islice

from ....model.scales import RATINGS
from ..files.grids import column_letter
from ..values import number
from .contents import Kind, column_kind, rank_value
from .fields import REPEATABLE
from .header import Heading
from .labels import KEPT_MARK, is_later, read_label

_SAMPLE_ROWS = 500
FIGURE_KINDS = (Kind.RANKS, Kind.NUMBERS)
_CODE = re.compile(r"[A-Za-z]{0,4}[-_ .]?\d[\w.()/-]{0,8}")
_REVISABLE = (*RATINGS, "rpn", "action_priority")
AFTER_AN_ACTION = {name: f"revised_{name}" for name in _REVISABLE} | {
    "prevention_control": "prevention_action",
    "detection_control": "detection_action",
}


def _unique_names(headings: list[Heading]) -> list[str]:
    """Give each column a name of its own: with its group's label if need be, or a number."""
    names: list[str] = []
    seen: Counter[str] = Counter()
    for index, heading in enumerate(headings):
        name = heading.text.removesuffix(KEPT_MARK) or f"Column {column_letter(index)}"
        is_moved = is_later(heading.read().concepts) and not is_later(read_label(name).concepts)
        if heading.group and (name in seen or is_moved):
            name = f"{' '.join(heading.group.split())}: {name}"
        seen[name] += 1
        while name in names:
            name = f"{name} ({seen[name]})"
        names.append(name)
    return names


class Choice:
    """`fields` has the columns that are decided, and `mapped` those that the user decided."""

    def __init__(self, headings: list[Heading], body: list[list[str]]) -> None:
        self.headings, self.names = headings, _unique_names(headings)
        sample = body[:_SAMPLE_ROWS]
        for index in range(len(headings)) if len(body) > _SAMPLE_ROWS else ():
            if not any(row[index] for row in sample if index < len(row)):
                sample += islice((row for row in body if any(row[index : index + 1])), 50)
        self.cells = [
            [row[index] if index < len(row) else "" for row in sample]
            for index in range(len(headings))
        ]
        self.kinds = [column_kind(cells) for cells in self.cells]
        self.fields: dict[int, str] = {}
        self.mapped: set[int] = set()
        self.notes: list[str] = []

    def column_of(self, field: str) -> int | None:
        return next((index for index, it in self.fields.items() if it == field), None)

    def free(self) -> list[int]:
        return [index for index in range(len(self.headings)) if index not in self.fields]

    def distance(self, index: int) -> int:
        return abs(index - (self.column_of("mode") or 0))

    def filled(self, index: int) -> int:
        return sum(map(bool, self.cells[index]))

    def is_codes(self, index: int) -> bool:
        return bool(self.filled(index)) and all(
            _CODE.fullmatch(it) for it in self.cells[index] if it
        )

    def is_coverage(self, index: int) -> bool:
        return self.kinds[index] is not Kind.TEXT or any("%" in it for it in self.cells[index])

    def is_fractions(self, index: int) -> bool:
        values = [value for cell in self.cells[index] if (value := number(cell)) is not None]
        in_percent = "%" in self.headings[index].own
        return self.kinds[index] in FIGURE_KINDS and (in_percent or any(it < 1 for it in values))

    def has_degrees(self, index: int) -> bool:
        """Tell a column of "high" and "low" from one of effects that are named A, B and C."""
        return any(cell.isalpha() and len(cell) > 2 for cell in self.cells[index]) or not all(
            cell.isascii() for cell in self.cells[index]
        )

    def multiply(self, factors: list[int], product: int) -> bool:
        rows = zip(*(map(rank_value, self.cells[i]) for i in (product, *factors)), strict=True)
        agree = [row[0] == math.prod(row[1:]) for row in rows if all(row)]
        return bool(agree) and sum(agree) >= 0.7 * len(agree)

    def take(self, index: int, field: str) -> None:
        taken = self.column_of(field)
        if taken is None or (field == "severity" and self.is_further_severity(index)):
            self.fields[index] = field
        elif (later := AFTER_AN_ACTION.get(field)) and field in _REVISABLE:
            is_weak = "effect" in self.headings[index].read().concepts
            if self.column_of(later) is None and abs(index - taken) > 1 and not is_weak:
                self.fields[index] = later
        elif field in REPEATABLE and taken not in self.mapped:
            self.fields[index] = field
        elif field in ("item", "component") and self.kinds[index] is Kind.TEXT:
            # Two levels with like labels: the one further from the failure mode holds the other.
            is_plain = self.headings[index].read().fields.get(field) == 1
            if is_plain and self.column_of("assembly") is None and taken not in self.mapped:
                upper, lower = sorted((index, taken), key=self.distance, reverse=True)
                self.fields.update({upper: "assembly", lower: field})

    def is_further_severity(self, index: int) -> bool:
        """Severities for safety, for production and so on stand side by side."""
        beside = [it for it in (index - 1, index + 1) if self.fields.get(it) == "severity"]
        is_named = "severity" in self.headings[index].read().concepts
        return is_named and any(
            self.kinds[it] is self.kinds[index] is Kind.RANKS and it not in self.mapped
            for it in beside
        )
