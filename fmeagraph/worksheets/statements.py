"""Reads a table's lines of data as statements."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import TypeVar

from ..model import ratings
from ..model.decisions import parse_decisions
from ..model.entities import Cell, ControlKind, EffectLevel, Row
from ..model.errors import FmeaError
from ..model.gates import parse_gate
from ..model.scales import CLASSES, RATINGS, Scale
from ..model.statements import Statement
from .entries import marked_entries, split_entries, unguarded
from .items import Path
from .layout.contents import is_date, rank_value
from .layout.fields import COMPUTED, CONTROLS, EFFECTS, FIGURES, LEVELS
from .layout.tables import Table
from .lines import Line
from .ratings import rank_in_date, read_rating, several_ratings
from .values import is_blank, is_error, number, rate_factor, says_no_effect, says_none

T = TypeVar("T")

EFFECT_LEVELS = dict(zip(EFFECTS, EffectLevel, strict=True))
CONTROL_KINDS = dict(zip(CONTROLS, ControlKind, strict=True))
_MARKS = {"P": ControlKind.PREVENTION, "D": ControlKind.DETECTION}
_OPTIONAL = ("parent", "cause", "cause_item", "lower_element", "gate", *EFFECTS, *CONTROLS)


class StatementReader:
    """Reads one line at a time, and remembers what a blank cell below it would stand for."""

    def __init__(self, table: Table, file: str, scales: dict[str, Scale | None]) -> None:
        self.table, self.file, self.scales = table, file, scales
        self.at: dict[str | None, list[int]] = {}
        for index, column in enumerate(table.columns):
            self.at.setdefault(column.field, []).append(index)
        self.kept = [
            index
            for index, column in enumerate(table.columns)
            if not column.analysed and column.field != COMPUTED
        ]
        self.structure = table.at("parent", *LEVELS, "function")
        self.levels, self.effects = table.at(*LEVELS), table.at(*EFFECTS)
        self.optional, self.ratings = table.at(*_OPTIONAL), table.at(*RATINGS)
        self.details = table.at("cause", *EFFECTS, *CONTROLS, *FIGURES)
        self.steps = table.at("local_effect", "next_effect")
        self.index = 0
        self.heading: str | None = None
        self.severities: tuple[Cell, ...] = ()
        self.cells: list[str] = []
        self.above: Statement | None = None

    def read(self, line: Line, path: Path) -> Iterator[Statement]:
        """Raises `FmeaError`, naming the cell, for a value that cannot be right."""
        self.index, self.cells, self.heading = line.index, line.cells, line.function
        self.severities = self._worst_severity_first()
        parts = self._parts()
        for part, cells in enumerate(parts, 1):
            self.cells = cells
            self.above = self._statement(path, part if len(parts) > 1 else None)
            yield self.above

    def _worst_severity_first(self) -> tuple[Cell, ...]:
        """Of several severity columns the highest counts. Return them all, to be kept."""
        columns = self.at.get("severity", [])
        if len(columns) < 2:
            return ()
        kept = self._cells(columns)
        stated = [self.cells[index] for index in columns if not says_none(self.cells[index])]
        # What is no number comes first, so that it is refused.
        worst = max(
            stated,
            key=lambda it: math.inf if (rank := rank_value(it)) is None else rank,
            default="",
        )
        self.cells[columns[0]] = worst
        return kept

    def _parts(self) -> list[list[str]]:
        """Split a line that rates several entries of its cells one by one."""
        rated = {i: several_ratings(self.cells[i]) for i in self.ratings if len(self.cells[i]) > 2}
        count = max(map(len, rated.values()), default=1)
        if count == 1:
            return [self.cells]
        split = {i: found for i, found in rated.items() if len(found) > 1}
        for index in self.table.at("mode", "cause", *EFFECTS, *CONTROLS, "rpn"):
            lines = [line for line in self.cells[index].split("\n") if line.strip()]
            options = (
                split_entries(self.cells[index]),
                lines,
                re.split(" ?[;/] ?", self.cells[index]),
            )
            if entries := next((it for it in options if len(it) == count), None):
                split[index] = entries
        fields = {self.table.columns[index].field for index in split}
        if fields <= {"detection", *CONTROLS}:  # With several controls, the best one counts.
            column = self.at["detection"][0]
            self.cells[column] = min(split[column], key=int)
            return [self.cells]
        rates_causes = fields & {"occurrence", "detection"}
        if not fields & {"mode", "cause", *(() if rates_causes else EFFECTS)} or any(
            len(found) != count for found in split.values()
        ):
            raise FmeaError(
                f"{self._place(max(rated, key=lambda i: len(rated[i])))}: the cell holds {count} "
                "ratings, but the row does not list as many causes or effects. Give each a row."
            )
        if not fields & {"severity", "mode"}:  # Each cause has all the effects.
            split = {index: it for index, it in split.items() if index not in self.effects}
        parts = [list(self.cells) for _ in range(count)]
        for index, entries in split.items():
            for cells, entry in zip(parts, entries, strict=True):
                cells[index] = entry.strip()
        for index in () if "rpn" in fields else self.at.get("rpn", ()):
            for cells in parts:  # One RPN for the line cannot be checked against each entry.
                cells[index] = ""
        return parts

    def _place(self, index: int) -> str:
        column = self.table.columns[index]
        source = self.table.source(self.file, self.index)
        return f'{source}, column {column.letter} ("{column.label}")'

    def _texts(self, field: str) -> list[str]:
        return [self.cells[index] for index in self.at[field] if not says_none(self.cells[index])]

    def _text(self, field: str) -> str | None:
        text = self.cells[self.at[field][0]] if field in self.at else ""
        absent = is_blank if field in ("mode", "function") else says_none
        return None if not text or absent(text) else unguarded(text)

    def _value(self, field: str, read: Callable[[str], T]) -> T | None:
        if (text := self._text(field)) is None:
            return None
        try:
            return read(text)
        except FmeaError as error:
            raise type(error)(f"{self._place(self.at[field][0])}: {error}") from None

    def _statement(self, path: Path, part: int | None) -> Statement:
        mode, cause, function = self._text("mode"), self._text("cause"), self._text("function")
        above = self.above if self.above and self.above.path == path else None
        named: Statement | None = None
        has_final = "effect" in self.at and bool(self._texts("effect"))
        effects = tuple(
            (level, unguarded(entry))
            for field, level in EFFECT_LEVELS.items()
            if field in self.at
            for text in self._texts(field)
            for entry in split_entries(text)
            # As a step on the way, "No effect" would join rows that have nothing in common.
            if level is EffectLevel.FINAL or not says_no_effect(entry) or not has_final
        )
        has_details = mode or any(not says_none(self.cells[i]) for i in self.details)
        goes_on = not mode and has_details and above and function in (None, above.function)
        if goes_on and above and above.mode:
            mode = above.mode
            if not any(self.cells[i] for i in self.effects):
                effects = above.effects
                if not any(self.cells[i] for i in self.at.get("cause", ())) and above.cause:
                    cause, named = above.cause, above  # A further control or rating of that cause.
        if above and not function and (goes_on or not any(self.cells[i] for i in self.levels)):
            function = above.function

        function = function or self.heading

        position = self.table.grid.number(self.index)
        if not mode:
            unread = (i for i, cell in enumerate(self.cells) if cell and i not in self.structure)
            row = Row("", "", position, "", len(path), other_columns=self._cells(unread))
            return Statement(row, path, function)
        lower = self._text("lower_element") if cause else None
        cause_item = self._text("cause_item") if cause else None
        if named and not (lower or cause_item):
            is_lower = named.row.names_child
            lower, cause_item = (named.cause_item, None) if is_lower else (None, named.cause_item)
        row = self._row(position, len(path), part, bool(cause), bool(lower and not cause_item))
        controls = tuple(self._controls())
        cause_item = cause_item or lower
        return Statement(row, path, function, mode, cause, cause_item, effects, controls)

    def _controls(self) -> Iterator[tuple[ControlKind, str]]:
        for field, kind in CONTROL_KINDS.items():
            for text in self._texts(field) if field in self.at else ():
                yield from _controls_in(text, kind)

    def _cells(self, columns: Iterator[int] | list[int]) -> tuple[Cell, ...]:
        labels = self.table.columns
        return tuple(
            Cell(labels[i].label, unguarded(self.cells[i])) for i in columns if self.cells[i]
        )

    def _row(
        self, position: int, levels: int, part: int | None, has_cause: bool, names_child: bool
    ) -> Row:
        self._value("gate", parse_gate)
        has_decisions = self._value("links", parse_decisions)
        stated = number(self._text("rpn") or "")
        rpn = int(stated) if stated and 1 <= stated < 1e9 and stated.is_integer() else None
        found = self._ratings(rpn)
        unread = {*self.kept, *(i for i in self.optional if says_none(self.cells[i]))}
        unread.difference_update(self.at.get("parent", ()))
        unread.update(
            i for i in self.steps if says_no_effect(self.cells[i]) and self._text("effect")
        )
        unread.update(self.at["links"] if has_decisions else ())
        unread.update(() if rpn or stated == 0 else self.at.get("rpn", ()))
        unread.update(() if has_cause else self.at.get("cause_item", ()))
        unread.update(() if names_child else self.at.get("lower_element", ()))
        ranks = {name: it for name, it in found.items() if isinstance(it, int)}
        ranked = [ranks.get(name) for name in RATINGS]
        # What merely follows from the ratings is worked out again, so it cannot go stale.
        priority = ratings.action_priority(*ranked)
        unread.difference_update(
            i for i in self.at.get("action_priority", ()) if self.cells[i] == priority
        )
        return Row(
            id="",
            worksheet="",
            position=position,
            item="",
            levels=levels,
            gate=self._text("gate"),
            severity=ranks.get("severity"),
            occurrence=ranks.get("occurrence"),
            detection=ranks.get("detection"),
            unranked=tuple(Cell(name, it) for name, it in found.items() if isinstance(it, str)),
            stated_rpn=None if rpn == ratings.rpn(*ranked) else rpn,
            probability=self._value("probability", self._probability),
            failure_rate=self._value("failure_rate", self._rate),
            other_columns=self._cells(sorted(unread)) + self.severities,
            part=part,
            names_child=names_child or None,
        )

    def _ratings(self, rpn: int | None) -> dict[str, int | str]:
        cells = [self.cells[index] for index in self.ratings]
        if "0" in cells and len(cells) > 1 and set(cells) <= {"0", ""}:
            return {}  # A row that waits to be rated.
        found: dict[str, int | str] = {}
        for name, scale in self.scales.items():
            if rating := self._value(name, lambda text: read_rating(name, text, scale)):  # noqa: B023
                found[name] = rating
        ranks = [it for it in found.values() if isinstance(it, int)]
        for name, text in found.items() if rpn and len(ranks) == 2 else ():
            if isinstance(text, str) and is_date(text) and self.scales[name] != CLASSES:
                found[name] = rank_in_date(text, rpn or 0, math.prod(ranks)) or text
        return found

    def _probability(self, text: str) -> float:
        value = _number(text, "Give a number from 0 to 1.")
        column = self.at["probability"][0]
        if "%" in self.table.columns[column].label and "%" not in text:
            # A workbook holds 0.05 for a cell that it shows as 5%.
            if not self._in_percent:
                raise FmeaError(
                    f"{text} could be a percentage or a fraction. Take the % out of the column's "
                    "label, and give a number from 0 to 1."
                )
            value /= 100
        return ratings.checked_probability(value)

    @cached_property
    def _in_percent(self) -> bool:
        column = self.at["probability"][0]
        rows = (self.table.grid.rows[index] for index in self.table.body)
        return any((number(row[column]) or 0) > 1 for row in rows if column < len(row))

    def _rate(self, text: str) -> float:
        factor = rate_factor(self.table.columns[self.at["failure_rate"][0]].label)
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            raise FmeaError(
                f"The comma in {text} could mark thousands or decimals. Write the number "
                "without it, or with a decimal point."
            )
        return ratings.checked_rate(_number(text, "Give a number, without its unit.")) * factor


@lru_cache(maxsize=4096)
def _controls_in(text: str, kind: ControlKind) -> list[tuple[ControlKind, str]]:
    if kind is ControlKind.UNSPECIFIED:
        entries = [(_MARKS.get(mark, kind), entry) for mark, entry in marked_entries(text)]
    else:
        entries = [(kind, entry) for entry in split_entries(text)]
    return [(kind, unguarded(entry)) for kind, entry in entries if not says_none(entry)]


def _number(text: str, cure: str) -> float:
    value = number(text)
    if value is None:
        problem = "is a formula's error" if is_error(text) else "is not a number"
        raise FmeaError(f'"{text}" {problem}. {cure}')
    return value
