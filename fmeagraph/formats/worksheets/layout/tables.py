"""Cuts a grid into its FMEA tables."""

from dataclasses import dataclass

from ....model.errors import FmeaError
from ....model.graph import Source
from ..files.grids import Grid
from .columns import Column, decide_columns
from .combined import with_split_ratings
from .header import Header, HeaderFinder, Heading
from .mapping import ColumnMap
from .titles import TitleBlock, is_closing, read_title

# Beyond these rows, only a plain header starts a table.
_TITLE_ROWS = 60


@dataclass(slots=True)
class Table:
    """`body` indexes the grid's rows under the header, and under its repetitions."""

    grid: Grid
    header: Header
    title: TitleBlock
    body: list[int]
    columns: list[Column]
    notes: list[str]

    def source(self, file: str, index: int | None = None) -> Source:
        row = self.header.row if index is None else index
        return Source(file, self.grid.sheet, self.grid.number(row))

    def at(self, *fields: str) -> list[int]:
        """Return the columns that hold these fields, in the order of the fields."""
        return [i for field in fields for i, it in enumerate(self.columns) if it.field == field]


def find_tables(grid: Grid, file: str, mapping: ColumnMap, header_row: int | None) -> list[Table]:
    headers = _headers(grid, mapping, header_row)
    tables: list[Table] = []
    start = 0
    for header, following in zip(headers, [*headers[1:], None], strict=False):
        title_rows = grid.rows[start : header.first]
        start = _title_start(grid, header, following, headers[0]) if following else len(grid.rows)
        table = Table(grid, header, read_title(title_rows), [], [], [])
        if not tables or not _goes_on(tables[-1], table):
            tables.append(table)
        tables[-1].body += range(header.last + 1, start)
    for table in tables:
        body = [row for index in table.body if any(row := grid.rows[index])]
        headings = table.header.headings
        if not grid.separator:
            width = max((len(row) for row in body), default=0)
            headings = [*headings, *[Heading("", "")] * (width - len(headings))]
        headings = with_split_ratings(grid, headings, table.body)
        try:
            table.columns, table.notes = decide_columns(headings, body, mapping)
        except FmeaError as error:
            raise FmeaError(f"{table.source(file)}: {error}") from None
    return [table for table in tables if table.at("mode")]


def _headers(grid: Grid, mapping: ColumnMap, header_row: int | None) -> list[Header]:
    finder, headers = HeaderFinder(grid, mapping), list[Header]()
    if header_row is not None:
        index = header_row - 1 - grid.offset
        if not 0 <= index < len(grid.rows) or not any(grid.rows[index]):
            return []
        may_have_groups = index and not all(grid.rows[index - 1])
        headers.append(finder.around(index, 0 if may_have_groups else index))
    elif first := _first_header(grid, finder):
        headers.append(first)
    index = headers[0].last + 1 if headers else _TITLE_ROWS
    while index < len(grid.rows) and grid.rule is None:
        has_number = any(map(str.isdecimal, grid.rows[index]))  # This settles most rows at once.
        floor = headers[-1].last + 1 if headers else 0
        if not has_number and (header := finder.at(index, floor, strict=True)):
            headers.append(header)
            index = header.last
        index += 1
    return headers


def _first_header(grid: Grid, finder: HeaderFinder) -> Header | None:
    """Take the first header, unless it is slight and a much fuller one follows closely."""
    found: list[Header] = []
    # A Markdown table's labels stand in its first row, or under a first row of groups.
    end = _TITLE_ROWS if grid.rule is None else grid.rule + 2
    for index in range(min(len(grid.rows), end)):
        if found and index > found[0].last + 8:
            break
        if (not found or index > found[-1].last) and (header := finder.at(index, 0, bool(found))):
            found.append(header)
    if not found and finder.mapping.gives_mode_by_letter():
        filled = [sum(map(bool, row)) for row in grid.rows[:_TITLE_ROWS]]
        wide = (i for i, count in enumerate(filled) if count and count >= 0.7 * max(filled))
        found += (finder.around(index, index) for index in list(wide)[:1])

    def size(header: Header) -> int:
        return sum(bool(heading.read().fields) for heading in header.headings)

    if len(found) > 1 and size(found[0]) <= 3 and size(found[1]) > size(found[0]) + 2:
        return found[1]
    return found[0] if found else None


def _title_start(grid: Grid, header: Header, following: Header, first: Header) -> int:
    """Return where the rows under one header end, and the title of the next begins."""
    left = next(index for index, heading in enumerate(following.headings) if heading.own)
    known = {next(filter(None, row), "") for row in grid.rows[: first.first]}
    start = following.first
    while start > header.last + 1:
        row = grid.rows[start - 1]
        filled = [index for index, cell in enumerate(row) if cell]
        opening = row[filled[0]] if filled else ""
        is_lone = len(filled) == 1 and (filled[0] <= left or (start - 1, filled[0]) in grid.spans)
        is_field = opening.endswith((":", "：")) or is_closing(opening)
        if filled and not (is_lone or is_field or (opening in known and len(filled) < 5)):
            break
        start -= 1
    return start


def _goes_on(earlier: Table, later: Table) -> bool:
    """Tell whether a header only repeats the one before it, as at the top of a printed page."""

    def labels(table: Table) -> list[str]:
        return [heading.text for heading in table.header.headings if heading.own]

    lines = [line for line in later.title.lines if not is_closing(line)]
    return (
        labels(earlier) == labels(later)
        and later.title.item in (None, earlier.title.item)
        and set(lines) <= set(earlier.title.lines)
    )
