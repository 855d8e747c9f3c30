"""Reads the rows under a header as statements."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from ..model import ratings
from ..model.entities import Cell, ControlKind, EffectLevel, Row
from ..model.errors import FmeaError
from ..model.gates import parse_gate
from ..model.graph import Source
from ..model.statements import Statement
from ..model.text import text_key
from .grids import Grid
from .header import LEVELS, Header, column_letter, names_mode
from .labels import header_score
from .values import is_blank, is_ditto, number, rate_factor, says_none

T = TypeVar("T")

_EFFECTS = {
    "local_effect": EffectLevel.LOCAL,
    "next_effect": EffectLevel.NEXT,
    "effect": EffectLevel.FINAL,
}
_CONTROLS = {
    "prevention_control": ControlKind.PREVENTION,
    "detection_control": ControlKind.DETECTION,
    "compensation_control": ControlKind.COMPENSATION,
    "control": ControlKind.UNSPECIFIED,
}
_FIGURES = ("severity", "occurrence", "detection", "probability", "failure_rate")
_OPTIONAL_TEXTS = ("parent", "cause", "cause_item", "gate", *_EFFECTS, *_CONTROLS)


@dataclass(frozen=True, slots=True)
class Table:
    """`skipped` holds the numbers of rows that have text but no failure: headings and footers."""

    statements: list[Statement]
    skipped: list[int]


def read_table(grid: Grid, header: Header, file: str, default_item: str) -> Table:
    """Raises `FmeaError`, naming the cell, for a value that cannot be right."""
    reader = _Reader(grid, header, file, default_item)
    header_rows = [_keys(cells) for cells in grid.rows[header.first : header.last + 1]]
    table = Table([], [])
    for index in range(header.last + 1, len(grid.rows)):
        cells = grid.rows[index]
        if not any(map(text_key, cells)):
            continue
        reader.start(cells, index + 1)
        if not any(cell.isdecimal() for cell in cells):
            if _keys(cells) in header_rows:
                continue
            if names_mode(cells) and header_score(cells) >= 3:
                raise FmeaError(
                    f"{reader.source}: a second table with other columns starts here. "
                    "Move it to a sheet or a file of its own."
                )
        is_banner = index in grid.banners and sum(map(bool, cells)) == 1
        if not is_banner and (statement := reader.statement()):
            table.statements.append(statement)
        else:
            table.skipped.append(index + 1)
    return table


def _keys(cells: list[str]) -> list[tuple[int, str]]:
    return [(index, text_key(cell)) for index, cell in enumerate(cells) if cell]


class _Reader:
    """Reads one row at a time, and remembers what a blank cell below it would stand for."""

    def __init__(self, grid: Grid, header: Header, file: str, default_item: str) -> None:
        self.file, self.sheet, self.default_item = file, grid.sheet, default_item
        self.columns = header.columns
        self.at: dict[str, list[int]] = {}
        for index, column in enumerate(header.columns):
            self.at.setdefault(column.field or "", []).append(index)
        self.levels = [index for name in LEVELS for index in self.at.get(name, ())]
        self.source = Source(file, grid.sheet, header.last + 1)
        self.cells = [""] * len(self.columns)
        self.typed_above = self.cells
        self.path_cells = [""] * len(self.levels)
        self.above: Statement | None = None
        self.path: tuple[str, ...] = ()

    def start(self, cells: list[str], position: int) -> None:
        self.source = Source(self.file, self.sheet, position)
        width = len(self.columns)
        if any(cells[width:]):
            raise FmeaError(
                f"{self.source}: the row has {len(cells)} cells, and the header {width}. "
                "Put quotation marks around any text that holds the separator."
            )
        self.cells = [*cells[:width], *[""] * (width - len(cells))]
        for index, cell in enumerate(self.cells):
            if cell and self.columns[index].field and is_ditto(cell):
                self.cells[index] = self.typed_above[index]
        self.typed_above = [
            new or old for new, old in zip(self.cells, self.typed_above, strict=True)
        ]

    def texts(self, field: str) -> list[str]:
        absent = says_none if field in _OPTIONAL_TEXTS else is_blank
        return [self.cells[i] for i in self.at.get(field, ()) if not absent(self.cells[i])]

    def text(self, field: str) -> str | None:
        return next(iter(self.texts(field)), None) if field in self.at else None

    def value(self, field: str, read: Callable[[str], T]) -> T | None:
        if (text := self.text(field)) is None:
            return None
        try:
            return read(text)
        except FmeaError as error:
            index = self.at[field][0]
            place = f'{self.source}, column {column_letter(index)} ("{self.columns[index].label}")'
            raise type(error)(f"{place}: {error}") from None

    def statement(self) -> Statement | None:
        mode, cause, function = self.text("mode"), self.text("cause"), self.text("function")
        effects = tuple((at, text) for name, at in _EFFECTS.items() for text in self.texts(name))
        controls = tuple((k, text) for name, k in _CONTROLS.items() for text in self.texts(name))
        is_rated = any(number(self.text(field) or "") for field in _FIGURES)
        continues = not mode and bool(cause or effects or controls or is_rated)
        names_item = any(not is_blank(self.cells[index]) for index in self.levels)
        if not (mode or continues or names_item or function):
            return None

        path = self._path(continues)
        above = self.above if self.above and self.above.path == path else None
        if continues:
            if above is None or above.mode is None or function not in (None, above.function):
                raise FmeaError(
                    f"{self.source}: the row has no failure mode, and the row above has none for "
                    "the same item and function. Fill in the failure mode."
                )
            mode = above.mode
            if not any(self.cells[i] for name in _EFFECTS for i in self.at.get(name, ())):
                effects = above.effects
        elif not mode and not function and len(path) == 1:
            return None
        if above and not function and (continues or not names_item):
            function = above.function

        cause_item = self.text("cause_item") if cause else None
        row = self._row(path, has_cause=bool(cause))
        self.above = Statement(row, path, function, mode, cause, cause_item, effects, controls)
        return self.above

    def _path(self, continues: bool) -> tuple[str, ...]:
        """Return the row's item path. Blanks before the first name mean "as above"."""
        names = ["" if is_blank(self.cells[i]) else self.cells[i] for i in self.levels]
        parent = self.text("parent")
        if not self.levels:
            return (parent, self.default_item) if parent else (self.default_item,)
        if "parent" in self.at:
            if names[0]:
                as_above = continues and not parent and self.path[-1:] == (names[0],)
                self.path = self.path if as_above else (*filter(None, [parent]), names[0])
            elif parent and self.path[:-1] != (parent,):
                self.path = ()
        else:
            lowest = max((index for index, name in enumerate(names) if name), default=-1)
            for index, name in enumerate(names):
                if name and text_key(name) != text_key(self.path_cells[index]):
                    self.path_cells[index:] = [name] + [""] * (len(names) - index - 1)
                    continues = False
                elif name:
                    self.path_cells[index] = name
            if lowest >= 0 and not continues:
                self.path_cells[lowest + 1 :] = [""] * (len(names) - lowest - 1)
            path: list[str] = []
            for name in filter(None, self.path_cells):
                if not path or text_key(name) != text_key(path[-1]):
                    path.append(name)
            self.path = tuple(path)
        if not self.path:
            raise FmeaError(f"{self.source}: the row names no item. Fill in the item.")
        return self.path

    def _row(self, path: tuple[str, ...], has_cause: bool) -> Row:
        def rating(field: str) -> int | None:
            cure = "Give a whole number from 1 to 10."
            return self.value(field, lambda t: ratings.checked_rating(field, _number(t, cure)))

        self.value("gate", parse_gate)
        stated_rpn = number(self.text("rpn") or "")
        is_rpn = stated_rpn is not None and 1 <= stated_rpn < 1e9 and stated_rpn.is_integer()
        unread = set(self.at.get("", ()))
        unread.update(() if is_rpn else self.at.get("rpn", ()))
        unread.update(() if has_cause else self.at.get("cause_item", ()))
        unread.update(
            i for f in _OPTIONAL_TEXTS for i in self.at.get(f, ()) if says_none(self.cells[i])
        )
        return Row(
            id="",
            worksheet="",
            position=self.source.row,
            item="",
            levels=len(path),
            gate=self.text("gate"),
            severity=rating("severity"),
            occurrence=rating("occurrence"),
            detection=rating("detection"),
            stated_rpn=int(stated_rpn) if stated_rpn and is_rpn else None,
            probability=self.value("probability", self._probability),
            failure_rate=self.value("failure_rate", self._rate),
            other_columns=tuple(
                Cell(self.columns[i].label, self.cells[i]) for i in sorted(unread) if self.cells[i]
            ),
        )

    def _probability(self, text: str) -> float:
        value = _number(text, "Give a number from 0 to 1.")
        in_percent = "%" in self.columns[self.at["probability"][0]].label
        if in_percent and "%" not in text:
            raise FmeaError(
                f"{text} could be a percentage or a fraction. Take the % out of the column's "
                "label, and give a number from 0 to 1."
            )
        return ratings.checked_probability(value)

    def _rate(self, text: str) -> float:
        factor = rate_factor(self.columns[self.at["failure_rate"][0]].label)
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            raise FmeaError(
                f"The comma in {text} could mark thousands or decimals. Write the number "
                "without it, or with a decimal point."
            )
        return ratings.checked_rate(_number(text, "Give a number, without its unit.")) * factor


def _number(text: str, cure: str) -> float:
    value = number(text)
    if value is None:
        raise FmeaError(f'"{text}" is not a number. {cure}')
    return value
