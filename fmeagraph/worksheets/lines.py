"""Sorts the lines under a header into data, section headings, and what is to be skipped."""

import re
from dataclasses import dataclass, field
from itertools import dropwhile, takewhile
from statistics import median_low

from ..model.errors import FmeaError
from ..model.scales import RATINGS
from .files.grids import column_letter
from .layout.contents import Kind, cell_kind
from .layout.fields import COMPUTED, CONTROLS, EFFECTS, FIGURES, LEVELS
from .layout.labels import read_label
from .layout.tables import Table
from .layout.titles import is_closing
from .values import is_ditto, is_error, is_filler, number

_STRUCTURE = ("parent", *LEVELS, "function")
_FAILURE = ("mode", "cause", *EFFECTS)
_OF_LEGENDS = frozenset({*RATINGS, "probability", "rpn", "ap", "legend", "risk", "analysis"})
_HEADING_NUMBER = re.compile(r"[\d.]*\.0+|\d+\.")


@dataclass(slots=True)
class Line:
    """A line of data with ditto marks resolved, and the heading that it stands under."""

    index: int
    cells: list[str]
    section: str | None


@dataclass(slots=True)
class Lines:
    """`headings` and `skipped` index lines that hold text but no data."""

    data: list[Line] = field(default_factory=list)
    headings: list[int] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    filler: list[int] = field(default_factory=list)


def sort_lines(table: Table, file: str) -> Lines:
    """Raises `FmeaError` for a line whose texts cannot be told."""
    return _Sorter(table, file).run()


class _Sorter:
    def __init__(self, table: Table, file: str) -> None:
        self.table, self.file, self.grid = table, file, table.grid
        self.structure, self.failure = table.at(*_STRUCTURE), table.at(*_FAILURE)
        self.texts = [*self.structure, *self.failure, *table.at("cause_item", "lower_element")]
        self.figures = table.at(*FIGURES)
        self.analysed = [index for index, column in enumerate(table.columns) if column.analysed]
        self.own = [*self.texts, *table.at(*CONTROLS)]
        self.mode, self.ids = table.at("mode")[0], table.at("id")
        self.left = min([*self.analysed, *self.ids])
        self.lines = Lines()
        self.section: str | None = None
        self.typed = [""] * len(table.columns)
        sample = [self.cells(index) for index in table.body[:200]]
        # What follows the first gap may be a legend, so it does not count as usual.
        block = takewhile(any, dropwhile(lambda cells: is_filler(cells[self.mode]), sample))
        with_mode = [it for it in block if not is_filler(it[self.mode])] or [self.typed]
        self.is_rated = 3 * sum(map(self.has_figure, with_mode)) > len(with_mode)
        self.usual = median_low(sum(bool(it[i]) for i in self.analysed) for it in with_mode)

    def cells(self, index: int) -> list[str]:
        row, width = self.grid.rows[index], len(self.table.columns)
        if len(row) > width and any(row[width:]):
            raise FmeaError(
                f"{self.table.source(self.file, index)}: the row has {len(row)} cells, and the "
                f"header {width}. "
                + (
                    "Write a | inside a text as \\|."
                    if self.grid.separator == "|"
                    else "Put quotation marks around any text that holds the separator."
                )
            )
        return [*row[:width], *[""] * (width - len(row))]

    def has_figure(self, cells: list[str]) -> bool:
        return any(
            cells[i] and cells[i] != "0" and cell_kind(cells[i]) not in (Kind.TEXT, Kind.EMPTY)
            for i in self.figures
        )

    def run(self) -> Lines:
        after_gap = in_footer = False
        for index in self.table.body:
            cells = self.cells(index)
            filled = [i for i, cell in enumerate(cells) if cell and not is_filler(cell)]
            if not filled:
                self.lines.filler += [index] * any(cells)
                after_gap = True
                continue
            if self.is_footer(cells, filled, after_gap, in_footer):
                self.lines.skipped.append(index)
                in_footer = in_footer or after_gap or is_closing(cells[filled[0]])
            elif heading := self.heading(index, cells, filled):
                self.section = heading
                self.lines.headings.append(index)
            elif any(i in filled for i in self.own) or self.adds_ratings(cells, after_gap):
                self.check_formulas(index, cells)
                self.lines.data.append(Line(index, self.resolved(cells), self.section))
                in_footer = False
            else:
                self.check_formulas(index, cells, only_if_rated=True)
                if after_gap or not self.extends_last(cells, filled):
                    is_idle = all(i in self.ids or len(cells[i]) < 15 for i in filled)
                    (self.lines.filler if is_idle else self.lines.skipped).append(index)
            after_gap = False
        return self.lines

    def is_full(self, cells: list[str]) -> bool:
        """Tell whether a line is filled in much as the table's lines usually are."""
        count = sum(bool(cells[i]) for i in self.analysed)
        if not self.is_rated:
            return count >= max(self.usual, 2) and cell_kind(cells[self.mode]) is Kind.TEXT
        has_text = any(cell_kind(cells[i]) is Kind.TEXT for i in self.failure)
        return has_text and self.has_figure(cells) and 2 * count > self.usual

    def is_footer(self, cells: list[str], filled: list[int], after_gap: bool, within: bool) -> bool:
        """A footer opens with a word such as "Total", or after a gap with a legend's labels."""
        opening = cells[filled[0]]
        if not self.lines.data or not (within or after_gap or len(filled) < 9):
            return False
        if within:
            return not self.is_full(cells)
        if is_closing(opening):
            # An item may be called "Key" or "Scale", but then a failure stands beside it.
            beside = (cells[i] for i in self.failure if i != filled[0])
            if re.search("[:：]", opening) or not any(cell_kind(it) is Kind.TEXT for it in beside):
                return filled[0] != self.mode or not self.is_full(cells) or len(opening) < 12
        if not after_gap or self.is_full(cells):
            return False
        if len(filled) == 1 and filled[0] <= self.left and _is_remark(opening):
            return True
        labels = [read_label(cells[i]) for i in filled[:2]]
        return any(it.is_familiar and it.concepts and it.concepts <= _OF_LEGENDS for it in labels)

    def heading(self, index: int, cells: list[str], filled: list[int]) -> str | None:
        texts = [i for i in filled if i not in self.ids or " " in cells[i]]
        if len(texts) != 1:
            return None
        column, text = texts[0], cells[texts[0]]
        if column in self.structure or cell_kind(text) is not Kind.TEXT:
            return None
        if self.grid.spans.get((index, column), 1) >= 3:
            return text
        if column == self.mode:
            is_numbered = any(_HEADING_NUMBER.fullmatch(cells[i]) for i in self.ids)
            is_marked = text.endswith((":", "：")) or (text.isupper() and column == self.left)
            return text if self.usual > 2 and (is_numbered or is_marked) else None
        is_outside = column <= self.left and column not in self.analysed
        return text if is_outside and (" " in text or text.isalpha()) else None

    def adds_ratings(self, cells: list[str], after_gap: bool) -> bool:
        """Tell a further rating of the row above from a total, or from a formula's leftovers."""
        ratings = [cells[i] for i in self.table.at(*RATINGS)]
        rated = [it for it in ratings if it and it != "0" and cell_kind(it) is Kind.RANKS]
        odds = any(number(cells[i]) for i in self.table.at("probability", "failure_rate"))
        return bool(self.lines.data) and not after_gap and (odds or len(rated) > 1)

    def check_formulas(self, index: int, cells: list[str], only_if_rated: bool = False) -> None:
        if only_if_rated and not self.has_figure(cells):
            return
        for column in self.texts:
            if problem := self.grid.formulas.get((index, column)) or (
                is_error(cells[column]) and cells[column]
            ):
                raise FmeaError(
                    f"{self.table.source(self.file, index)}, column {column_letter(column)}: the "
                    f"formula has no result ({problem}). Open the file in a spreadsheet, correct "
                    "the cell if need be, and save it."
                )
        for column, it in enumerate(self.table.columns) if self.grid.formulas else ():
            if it.field not in ("rpn", COMPUTED, *CONTROLS):
                cells[column] = self.grid.formulas.get((index, column), cells[column])

    def resolved(self, cells: list[str]) -> list[str]:
        for index in self.analysed:
            if cell := cells[index]:
                if is_ditto(cell):
                    cells[index] = self.typed[index]
                elif cell == "0" and index in self.own:
                    cells[index] = ""
                else:
                    self.typed[index] = cell
        return cells

    def extends_last(self, cells: list[str], filled: list[int]) -> bool:
        """Add a line that only lists a further action or remark to the line above it."""
        columns = self.table.columns
        if not self.lines.data or not any(
            not columns[i].analysed and i not in self.ids and cell_kind(cells[i]) is Kind.TEXT
            for i in filled
        ):
            return False
        last = self.lines.data[-1].cells
        for index in filled:
            if not columns[index].analysed:
                last[index] = f"{last[index]}\n{cells[index]}".strip()
        return True


def _is_remark(text: str) -> bool:
    return len(text) > 80 or text.startswith(("*", "©")) or "=" in text
