"""Finds the rows of a header, and puts each column's label together from them."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ..files.grids import Grid
from ..values import number
from .contents import is_class
from .fields import LEVELS
from .labels import SURE, Label, read_label
from .mapping import ColumnMap
from .vocabulary import meaning

_MOST_ROWS = 5
# Stacked letters take a row each.
_MOST_STACKED_ROWS = 12
# "Failure mode 2" and "Mode B" are data.
_ENUMERATED = re.compile(r"(?:\d|[\s_-][A-Za-z])$")
_STRUCTURE = frozenset({"parent", *LEVELS, "function"})
_SAME_KIND = {"local_effect": "effect", "next_effect": "effect", "probability": "occurrence"}


@dataclass(frozen=True, slots=True)
class Heading:
    """A column's own label, and the label over the group that it stands in."""

    own: str
    group: str

    @property
    def text(self) -> str:
        return " ".join(self.own.split())

    def read(self, forgive_typos: bool = False) -> Label:
        return read_label(self.own, self.group, forgive_typos)


@dataclass(frozen=True, slots=True)
class Header:
    """Rows `first` to `last` of a grid. `row` is the one that names the failure mode.

    `is_sure` is False where that label is only "Problem", "Mode" or the like.
    """

    first: int
    last: int
    row: int
    headings: list[Heading]
    is_sure: bool


class HeaderFinder:
    def __init__(self, grid: Grid, mapping: ColumnMap) -> None:
        self.grid, self.rows, self.mapping = grid, grid.rows, mapping

    def at(self, index: int, floor: int, strict: bool) -> Header | None:
        """Return the header that has this row and none before `floor`, if it is an FMEA's.

        `strict` asks for the evidence that tells a header from a row of data.
        """
        cells = [cell for cell in self.rows[index] if cell]
        if strict and not self._is_plain_header(index, cells):
            return None
        if len(cells) < 2 - (index == 0 and not strict) or self._is_title_block(index):
            return None
        if not any(self.mapping.field_of(cell) or read_label(cell).concepts for cell in cells):
            return None
        header = self.around(index, floor)
        labels = [heading.read(not strict) for heading in header.headings]
        mapped = [self.mapping.field_of(heading.own) for heading in header.headings]
        scores = [
            float(field == "mode") if field else label.fields.get("mode", 0)
            for label, field in zip(labels, mapped, strict=True)
        ]
        best = max(scores)
        if self.mapping.gives_mode_by_letter() and not strict:
            best = 1 if self._is_labels(index, 0.3, 2) else 0
        others = {
            _SAME_KIND.get(field, field)
            for column, label in enumerate(labels)
            if column != scores.index(max(scores))
            for field in [mapped[column] or _likeliest(label)]
            if field
        }
        core = others & {"cause", "effect", "severity", "occurrence", "detection", "rpn", "letter"}
        is_alone = not any(map(any, self.rows[floor : header.first]))
        if best >= SURE or "mode" in mapped:
            fits = len(others) >= (2 if strict else 0 if is_alone or "mode" in mapped else 1)
        else:
            fits = best >= 0.4 and bool(core) and len(others) >= 2 + strict - (best > 0.65)
            fits |= best > 0.65 and is_alone and bool(others) and not strict
        if not fits:
            return None
        column = scores.index(max(scores))
        span = range(header.first, header.last + 1)
        row = next((i for i in span if self._names_mode(i, column)), index)
        return Header(header.first, header.last, row, header.headings, best >= SURE)

    def _is_plain_header(self, index: int, cells: list[str]) -> bool:
        """Tell labels from data, in which words such as "failure" and "system" abound too."""
        if any(number(cell) is not None for cell in cells) or not self._is_labels(index, 0.5, 3):
            return False
        if any(_ENUMERATED.search(it) and "mode" in read_label(it).fields for it in cells):
            return False
        mapped = {self.mapping.field_of(cell) for cell in cells}
        best = max(read_label(cell).fields.get("mode", 0) for cell in cells)
        follows_data = index > 0 and sum(map(bool, self.rows[index - 1])) >= len(cells) - 1
        plain = {_likeliest(label) for it in cells if (label := read_label(it)).is_plain}
        is_named = "mode" in mapped or best >= SURE or not follows_data or len(plain) > 4
        return is_named and len((plain | mapped) - {None}) >= 3

    def _names_mode(self, index: int, column: int) -> bool:
        cell = "".join(self.rows[index][column : column + 1])
        return bool(self.mapping.field_of(cell)) or "mode" in read_label(cell).fields

    def around(self, index: int, floor: int) -> Header:
        """Return the header that this row is part of, whatever its labels say."""
        first = last = index
        while first > floor and index - first < _MOST_ROWS - 1 and self._is_group_row(first - 1):
            first -= 1
        while last + 1 < len(self.rows) and self._continues(first, last):
            last += 1
        headings = self._headings(first, last)
        while last + 1 < len(self.rows) and last - index < 15 and self._is_aid(last + 1):
            last += 1
        return Header(first, last, index, headings, is_sure=True)

    def _is_label(self, cell: str) -> bool:
        if self.mapping.field_of(cell):
            return True
        return number(cell) is None and len(cell) < 250 and read_label(cell).is_familiar

    def _is_labels(self, index: int, share: float, least: int = 1) -> bool:
        cells = [cell for cell in self.rows[index] if cell]
        allowed = len(cells) - max(least, share * len(cells))
        for cell in cells:
            allowed -= not self._is_label(cell)
            if allowed < 0:
                return False
        return bool(cells)

    def _is_title_block(self, index: int) -> bool:
        """Tell whether a row holds labels with their values, as in "Prepared by: A. Smith"."""
        cells = [cell for cell in self.rows[index] if cell]
        keys = sum(bool(re.match(r"[^:：\n]{2,40}[:：]", cell)) for cell in cells)
        return 0 < len(cells) <= 2 * keys and not any(
            len(cells) > 2 and read_label(cell).fields.get("mode", 0) >= SURE for cell in cells
        )

    def _is_group_row(self, index: int) -> bool:
        row, below = self.rows[index], self.rows[index + 1]
        filled = [column for column, cell in enumerate(row) if cell]
        start = next((column for column, cell in enumerate(below) if cell), 0)
        if not filled or self._is_title_block(index) or filled == [min(filled[0], start)]:
            return False
        said = [meaning(row[column]) for column in filled]
        if any(it.concepts[:1] == ("meta",) for it in said):
            return False
        if len(filled) == 1 and (len(row[filled[0]]) > 40 or "analysis" in said[0].concepts):
            return False
        is_merged_down = any(row[i] == below[i] for i in filled if i < len(below))
        has_gaps = len(filled) < sum(map(bool, below))
        return (is_merged_down and (has_gaps or self._is_labels(index, 0.5))) or self._is_labels(
            index, 0.6
        )

    def _continues(self, first: int, last: int) -> bool:
        above, row = self.rows[last], self.rows[last + 1]
        own = {i: cell for i, cell in enumerate(row) if cell and [cell] != above[i : i + 1]}
        if not any(row) or any(number(cell) is not None for cell in own.values()):
            return False
        is_stacked = all(len(cell) == 1 for cell in own.values())
        if last + 1 - first >= (_MOST_STACKED_ROWS if is_stacked else _MOST_ROWS):
            return False
        start = next(column for column, cell in enumerate(above) if cell)
        if list(own) == [start] or row == above or not any(above[start + 1 :]):
            return False
        headings = self._headings(first, last)
        headings += [Heading("", "")] * (len(row) - len(headings))
        unlabelled = {column for column in own if not headings[column].own}
        in_groups = all({column, column + 1} & unlabelled for column in own)
        in_groups &= not any(re.search(r"\d", cell) for cell in own.values())
        if unlabelled and in_groups and min(own) not in unlabelled:
            return True  # The row gives the members of the groups above it.
        if own and all(set(headings[i].read().fields) & _STRUCTURE for i in own):
            return False  # The row names an item.
        labels = sum(map(self._is_label, own.values()))
        scores = [
            1 if self.mapping.field_of(it.own) == "mode" else it.read().fields.get("mode", 0)
            for it in headings
        ]
        column = scores.index(max(scores))
        cell = "".join(row[column : column + 1])
        if not cell or scores[column] < 0.45 or column + 1 in unlabelled:
            return labels >= 0.6 * len(own)
        if column not in own:  # The label is merged down into this row.
            return True
        if (
            meaning(cell).unknown
            or _ENUMERATED.search(cell)
            or "mode" not in read_label(cell).fields
        ):
            return False
        if scores[column] < SURE:  # The label goes on.
            return labels >= max(2, 0.75 * len(own))
        # Or each label is given again, in another language.
        again = sum(
            _likeliest(read_label(it)) == _likeliest(headings[i].read()) for i, it in own.items()
        )
        return again >= max(2, 0.75 * len(own)) and not any(map(_is_degree, own.values()))

    def _is_aid(self, index: int) -> bool:
        """Tell whether a row numbers the columns, rules off the header, or says what to fill in."""
        cells = [cell.strip("()[].") for cell in self.rows[index] if cell]
        if not cells:
            return False
        values = [number(cell) for cell in cells]
        if len(cells) >= 3 and None not in values:
            steps = {(b or 0) - (a or 0) for a, b in pairwise(values)}
            return steps in ({1}, {-1})
        if len(cells) >= 5 and all(re.fullmatch(r"[A-Za-z]\d?", cell) for cell in cells):
            return cells == sorted(cells, key=str.lower)
        if sum(bool(re.fullmatch(r"1 ?(?:[-–~]|to) ?(?:5|10)", cell)) for cell in cells) > 1:
            return True
        if all(re.fullmatch(r":?[-=_]{2,}:?", cell) for cell in cells):
            return True
        asking = sum(bool(re.search(r"\w ?[?？؟]", it)) for it in cells)
        return asking >= max(2, len(cells) / 2) and values.count(None) == len(values)

    def _headings(self, first: int, last: int) -> list[Heading]:
        rows = self.rows[first : last + 1]
        width = max(map(len, rows))
        rows = [[*row, *[""] * (width - len(row))] for row in rows]
        groups: list[list[str]] = [[] for _ in range(width)]
        parts: list[list[str]] = [[] for _ in range(width)]
        for depth, row in enumerate(rows):
            for column, cell in enumerate(row):
                if not cell or (depth and cell == rows[depth - 1][column] and len(cell) > 1):
                    continue
                if depth and cell in ("-", "–", "—"):  # In a row of units, a column that has none.
                    continue
                under = self._group_columns(rows[depth:], column, first + depth)
                for member in under:
                    groups[member].append(cell)
                if not under:
                    parts[column].append(cell)
        return [
            Heading(_stacked(own or group), " ".join(group if own else ()))
            for own, group in zip(parts, groups, strict=True)
        ]

    def _group_columns(self, rows: list[list[str]], column: int, index: int) -> range:
        """Return the columns that a label stands over, or none if it is one column's own."""

        def has_label_below(at: int) -> bool:
            return any(row[at] and row[at] != rows[0][at] for row in rows[1:])

        cell, end = rows[0][column], column + 1
        if span := self.grid.spans.get((index, column)):
            end = min(column + span, len(rows[0]))
        elif len(cell) > 1 and not re.fullmatch(r"\(.*\)", cell):
            while end < len(rows[0]) and rows[0][end] in ("", cell) and has_label_below(end):
                end += 1
            if column and rows[0][column - 1] == cell and has_label_below(column):
                return range(column, end)
        is_group = end > column + 1 and has_label_below(column)
        return range(column, end) if is_group else range(0)


def _is_degree(cell: str) -> bool:
    return len(cell) > 2 and is_class(cell)


def _stacked(parts: list[str]) -> str:
    if len(parts) > 1 and all(len(part) == 1 for part in parts):
        return parts[0] if len(set(parts)) == 1 else "".join(parts)
    return " ".join(parts)


def _likeliest(label: Label) -> str | None:
    if not label.fields:
        return "letter" if label.letter else None
    return max(label.fields, key=label.fields.__getitem__)
