"""Sorts the lines under a header into data, section headings, and what is to be skipped."""

import re
from dataclasses import dataclass, field
from itertools import compress, dropwhile, takewhile
from statistics import median_low

from ...model.actions import TEXTS
from ...model.build.cells import ACTIONS, COSTS
from ...model.caching import memo
from ...model.errors import FmeaError
from ...model.scales import RATINGS
from .files.grids import column_letter
from .layout.contents import Kind, cell_kind, is_date
from .layout.fields import (
    COMPUTED,
    CONTROLS,
    CORE,
    DETAILS,
    EFFECTS,
    FIGURES,
    FMECA,
    LEVELS,
    REFERENCES,
)
from .layout.labels import read_label
from .layout.tables import Table
from .layout.titles import is_closing, labelled
from .layout.vocabulary import meaning
from .values import is_ditto, is_error, is_filler, marks_among, number

_STRUCTURE = ("parent", *LEVELS, "function")
_FAILURE = ("mode", "cause", *EFFECTS)
_ODDS = ("probability", "failure_rate", *FMECA, "frequency")
_OF_LEGENDS = frozenset({*RATINGS, "probability", "rpn", "ap", "legend", "risk", "analysis"})
_HEADING_NUMBER = re.compile(r"[\d.]*\.0+|\d+\.")


@dataclass(slots=True)
class Line:
    """A line of data with ditto marks resolved, and what the headings above it give.

    `further` has the lines under it that only add an action, each with its index. In a line that
    `is_plain`, each cell is empty or means what it says.
    """

    index: int
    cells: list[str]
    section: str | None
    function: str | None
    is_plain: bool
    further: list[tuple[int, list[str]]] = field(default_factory=list)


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
        self.analysed = sorted(table.at(*CORE))
        self.details = table.at(*REFERENCES, *DETAILS, *FMECA, *COSTS, "owner", "target_date")
        self.controls, self.is_revised = table.at(*CONTROLS), False
        self.own = {*self.texts, *self.controls}
        self.mode, self.ids = table.at("mode")[0], table.at("id")
        self.left = min([*self.analysed, *self.ids])
        self.lines = Lines()
        self.section: str | None = None
        self.function: str | None = None
        self.typed = [""] * len(table.columns)
        sample = [self.cells(index) for index in table.body[:200]]
        # What follows the first gap may be a legend, so it does not count as usual.
        block = takewhile(any, dropwhile(lambda cells: is_filler(cells[self.mode]), sample))
        with_mode = [it for it in block if not is_filler(it[self.mode])] or [self.typed]
        with_mode = [it for it in with_mode if len(self.texts_in(it)) > 1] or with_mode
        self.is_rated = 3 * sum(map(self.has_figure, with_mode)) > len(with_mode)
        self.usual = median_low(sum(bool(it[i]) for i in self.analysed) for it in with_mode)
        # Where a table opens with a text alone in its line, all such in that column are headings.
        opening = [it for it in sample if any(it)][:3]
        lone = [self.texts_in(cells) for cells in opening]
        is_headed = len(lone) > 1 and len(lone[0]) == 1 and any(len(it) > 2 for it in lone[1:])
        self.heading_column = lone[0][0] if is_headed else None
        if self.heading_column in table.at("parent", *LEVELS) or (
            self.heading_column in table.at("function")
            and (table.at(*LEVELS) or not opening[1][lone[0][0]])
        ):
            self.heading_column = None
        self.tail = self.tail_start()

    def texts_in(self, cells: list[str]) -> list[int]:
        """Return the columns that hold anything but filler or a row's number."""
        return [
            index
            for index, cell in enumerate(cells)
            if cell and not is_filler(cell)
            if index not in self.ids or " " in cell or not any(map(str.isdecimal, cell))
        ]

    def tail_start(self) -> int:
        """Return where notes begin that follow the last gap under a title, such as "Team"."""
        block: list[int] = []
        for index in reversed(self.table.body):
            if not any(self.grid.rows[index]) and block:
                break
            block += [index] * any(self.grid.rows[index])
            if len(block) > 50:
                return len(self.grid.rows)
        lines = [self.cells(index) for index in reversed(block)]
        opening = [cell for cell in lines[0] if cell] if lines else [""]
        is_titled = is_closing(opening[0]) or (len(opening) == 1 and len(lines) > 1)
        has_failure = any(
            self.is_full(it)
            or (
                sum(bool(it[i]) for i in self.failure) > 1
                and not is_closing(next(filter(None, it)))
            )
            for it in lines
        )
        is_tail = is_titled and not has_failure and self.usual > 3 and not self.table.at("parent")
        return block[-1] if is_tail else len(self.grid.rows)

    def cells(self, index: int) -> list[str]:
        row, width = self.grid.rows[index], len(self.table.columns)
        if len(row) == width:
            return row[:]
        if len(row) > width and any(row[width:]):
            raise FmeaError(
                f"{self.table.source(self.file, index)}: the row has {len(row)} cells, and the "
                f"header {width}. Put quotation marks around any text that holds the separator."
            )
        return row[:width] + [""] * (width - len(row))

    def has_figure(self, cells: list[str]) -> bool:
        return any(
            cells[i] and cells[i] != "0" and cell_kind(cells[i]) not in (Kind.TEXT, Kind.EMPTY)
            for i in self.figures
        )

    def run(self) -> Lines:
        after_gap = in_footer = False
        marks = marks_among(set[str]().union(*map(self.grid.rows.__getitem__, self.table.body)))
        has_ditto, columns = any(map(is_ditto, marks)), range(len(self.table.columns))
        for index in self.table.body:
            cells = self.cells(index)
            filled = list(compress(columns, cells))
            if not (is_plain := not self.grid.formulas and marks.isdisjoint(cells)):
                filled = [i for i in filled if not is_filler(cells[i])]
            if not filled:
                self.lines.filler += [index] * any(cells)
                after_gap = True
                continue
            in_footer = in_footer or (index >= self.tail and bool(self.lines.data))
            if self.is_footer(cells, filled, after_gap, in_footer):
                self.lines.skipped.append(index)
                in_footer = in_footer or after_gap or is_closing(cells[filled[0]])
            elif heading := self.heading(index, cells, filled):
                self.take_heading(heading)
                self.lines.headings.append(index)
            elif self.is_aside(cells, filled):
                self.lines.skipped.append(index)
            elif not after_gap and self.wraps_last(cells, filled):
                self.table.notes.append(
                    f"Row {self.grid.number(index)} continues the texts above it."
                )
            elif not self.own.isdisjoint(filled) or self.adds_ratings(cells, after_gap):
                if has_ditto or not is_plain:
                    self.check_formulas(index, cells)
                    cells = self.resolved(cells)
                self.lines.data.append(Line(index, cells, self.section, self.function, is_plain))
                in_footer = False
            else:
                self.check_formulas(index, cells, only_if_rated=True)
                if after_gap or not self.extends_last(index, cells, filled):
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
        if len(filled) > 2:
            return None
        texts = self.texts_in(cells)
        if len(texts) != 1:
            return None
        column, text = texts[0], cells[texts[0]]
        if column == self.heading_column and self.usual > 2 and not _band(text):
            return text
        if column in self.structure or cell_kind(text) is not Kind.TEXT or _band(text):
            return None
        if self.grid.spans.get((index, column), 1) >= 3:
            return text
        if column == self.mode:
            is_numbered = any(_HEADING_NUMBER.fullmatch(cells[i]) for i in self.ids)
            is_marked = text.endswith((":", "：")) or (text.isupper() and column == self.left)
            return text if self.usual > 2 and (is_numbered or is_marked) else None
        is_outside = column <= self.left and column not in self.analysed
        return text if is_outside and (" " in text or not any(map(str.isdecimal, text))) else None

    def take_heading(self, text: str) -> None:
        """A heading may say what it gives, as in "Element: Pump" or "Function: Move water"."""
        label, name = labelled(text)
        fields = read_label(label).fields if name else {}
        if "function" in fields and read_label(label).is_plain and not set(fields) & set(LEVELS):
            self.function = name
        else:
            is_item = set(fields) & set(LEVELS) and not any(map(str.isdecimal, label))
            self.section, self.function = name if is_item else text, None

    def is_aside(self, cells: list[str], filled: list[int]) -> bool:
        """Tell a template's example, or the state after a change, which VDA's form lists below."""
        if _opens_aside(cells[filled[0]]):
            return True
        if not self.is_revised and not any(map(_band, map(cells.__getitem__, self.controls))):
            return False
        last = self.lines.data[-1].cells if self.lines.data else None
        is_new = any(cells[i] and not (last and cells[i] == last[i]) for i in self.failure)
        if is_new:
            self.is_revised = False
        for index in self.controls:
            if cells[index] and (band := _band(cells[index])):
                cells[index], self.is_revised = "", band == "revised"
                return not is_new
        return self.is_revised

    def wraps_last(self, cells: list[str], filled: list[int]) -> bool:
        """Add a line in which sentences merely go on to the line above it."""
        if not (self.lines.data and self.is_rated and self.mode in filled):
            return False
        last = self.lines.data[-1].cells
        if not cells[self.mode][0].islower() or not all(
            cells[i][0].islower() and last[i][:1].isupper() for i in filled
        ):
            return False
        self.lines.data[-1].is_plain = False
        for index in filled:
            last[index] += f" {cells[index]}"
        return True

    def adds_ratings(self, cells: list[str], after_gap: bool) -> bool:
        """Tell a further rating of the row above from a total, or from a formula's leftovers."""
        ratings = [cells[i] for i in self.table.at(*RATINGS)]
        rated = [it for it in ratings if it and it != "0" and cell_kind(it) is Kind.RANKS]
        odds = any(number(cells[i]) for i in self.table.at(*_ODDS))
        return bool(self.lines.data) and not after_gap and (odds or len(rated) > 1)

    def check_formulas(self, index: int, cells: list[str], only_if_rated: bool = False) -> None:
        if only_if_rated and not self.has_figure(cells):
            return
        for column in self.texts:
            formula = self.grid.formulas and self.grid.formulas.get((index, column))
            if problem := formula or (is_error(cells[column]) and cells[column]):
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
            elif index in self.figures and cells[self.mode]:
                self.typed[index] = ""  # A ditto mark under this blank repeats the blank.
        for index in self.details:
            if cells[index] and is_ditto(cells[index]):
                cells[index] = self.typed[index]
            self.typed[index] = cells[index]
        return cells

    def extends_last(self, row: int, cells: list[str], filled: list[int]) -> bool:
        """Add a line that only lists a further action, key or remark to the line above it."""
        others = [index for index in filled if index not in self.analysed]
        cites = not set(others).isdisjoint(self.table.at(*REFERENCES))
        has_text = any(i not in self.ids and cell_kind(cells[i]) is Kind.TEXT for i in others)
        if not self.lines.data or not (cites or has_text):
            return False
        line, actions = self.lines.data[-1], self.table.at(*ACTIONS, "revised_action_priority")
        line.is_plain = False
        last = line.further[-1][1] if line.further else line.cells
        planned, taken = self.table.at(*TEXTS), self.table.at("action_taken")
        is_wrapped = all(cells[i][0].islower() and i in planned + taken for i in others)
        if not is_wrapped and any(
            index in filled and (index in planned or last[index]) for index in planned + taken
        ):
            above, last = last, [""] * len(cells)
            line.further.append((row, last))
            cells = [
                above[i] if i in self.details and is_ditto(it) else it for i, it in enumerate(cells)
            ]
        for index in others:
            own = last if index in actions else line.cells
            own[index] = f"{own[index]}\n{cells[index]}".strip()
        return True


@memo
def _band(text: str) -> str | None:
    """Return "current" or "revised" for a text such as "Initial state: 2020-02-01"."""
    label, date = labelled(text)
    concepts = set(meaning(label).concepts) - {"status", "behaviour"} if is_date(date) else ()
    return min(concepts) if concepts in ({"current"}, {"revised"}) else None


@memo
def _opens_aside(text: str) -> bool:
    label, rest = labelled(text)
    return bool(rest) and meaning(label).concepts == ("aside",) and not meaning(label).unknown


def _is_remark(text: str) -> bool:
    return len(text) > 80 or text.startswith(("*", "©")) or "=" in text
