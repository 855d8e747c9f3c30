"""Reads one table into a worksheet with its statements, and says how."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from ...model.build.statements import Sheet, Statement
from ...model.entities import Cell, Worksheet, WorksheetKind
from ...model.scales import CLASSES, RATINGS, TEN, Scale, parse_scale
from ...model.text import name_key, text_key
from .figures import with_item_rates
from .items import Path, item_paths
from .keys import key_labels, keyed
from .kinds import worksheet_kind
from .layout.columns import Column
from .layout.fields import EFFECTS, LEVELS
from .layout.labels import read_label
from .layout.tables import Table
from .layout.titles import mission_time
from .lines import Line, sort_lines
from .options import ReadOptions
from .ratings import column_scale
from .statements import StatementReader

_PROGRESS_ROWS = 5000


@dataclass(frozen=True, slots=True)
class SheetReport:
    """How one table was read. What was skipped has no `rows` or `hazards`, and a note on why.

    `hazards` counts the lines of a hazard list, a HARA or a table of safety goals.
    """

    file: str
    sheet: str | None
    header_row: int | None
    rows: int
    columns: tuple[Column, ...]
    header_fields: tuple[Cell, ...]
    notes: tuple[str, ...]
    hazards: int = 0


def read_sheet(
    table: Table,
    file: str,
    default_item: str,
    options: ReadOptions,
    legend: Scale | None,
    progress: Callable[[int, int], None],
) -> tuple[Sheet, SheetReport]:
    """`legend` is the scale that the file's legends show. Raises `FmeaError`, naming the cell."""
    lines = sort_lines(table, file)
    scales = _scales(table, lines.data, options.scale, legend)
    reader, statements = StatementReader(table, file, scales, options.rate_unit), list[Statement]()
    paths = item_paths(table, lines.data, file, default_item) if lines.data else []
    for done, (line, path) in enumerate(zip(lines.data, paths, strict=True)):
        if done % _PROGRESS_ROWS == 0:
            progress(done, len(paths))
        statements += reader.read(line, path)
    needless = _needless(table, statements)
    statements = [it for it in statements if it.row.position not in needless]

    labels = key_labels({column.label: column.field for column in table.columns}, statements)
    if labels:
        statements = [keyed(statement, labels) for statement in statements]
        roles = {label: role for role, label in labels.items()}
        table.columns = [
            replace(it, field=it.field or roles[it.label], analysed=True)
            if it.label in roles
            else it
            for it in table.columns
        ]

    number = table.grid.number
    notes = [*table.grid.notes, *table.notes]
    for index in table.at("failure_rate") if table.at("mode_ratio") else ():
        if rescaled := with_item_rates(statements, label := table.columns[index].label):
            statements = rescaled
            notes.append(f'"{label}" holds each mode\'s own rate, so α does not scale it again.')
    for field, found in (("cause", table.at("cause")), ("effect", table.at(*EFFECTS))):
        if not found:
            notes.append(
                f'No column was read as the {field}. If one is, add --map "LABEL={field}".'
            )
    notes += _doubts(table, lines.data, paths)
    for what, rows in (
        ("Headings", [*map(number, lines.headings), *needless]),
        ("Skipped as footer or notes", map(number, lines.skipped)),
        ("Skipped as filler", map(number, lines.filler)),
    ):
        if listed := _row_list(rows):
            notes.append(f"{what}: {listed}.")
    worksheet = Worksheet(
        id="",
        file=file,
        sheet=table.grid.sheet,
        title=(*filter(None, [table.grid.heading]), *table.title.lines),
        header_fields=table.title.fields,
        columns=tuple(Cell(column.label, column.field or "") for column in table.columns),
        mission_time=mission_time(table.title.fields, notes),
        tracks_edits=True,
        names_parents=bool(table.at("parent")),
        scales=tuple(Cell(name, str(it)) for name, it in scales.items() if it),
        kind=WorksheetKind(options.kind) if options.kind else worksheet_kind(table, file),
    )
    columns = tuple(
        replace(column, sample=next(filter(None, (it.cells[index] for it in lines.data)), "")[:80])
        for index, column in enumerate(table.columns)
        if column.label != f"Column {column.letter}"
        or column.field
        or any(line.cells[index] for line in lines.data)
    )
    source = table.source(file)
    report = SheetReport(
        file, source.sheet, source.row, len(statements), columns, table.title.fields, tuple(notes)
    )
    return Sheet(worksheet, tuple(statements)), report


def _doubts(table: Table, lines: list[Line], paths: list[Path]) -> Iterator[str]:
    """Tell of readings that are as the rules have it, but perhaps not as the author meant."""
    mode = table.at("mode")[0]
    if len(table.at("severity")) > 1:
        yield "Of several severity columns, the highest in each row counts."
    listing = (
        it.index
        for it in lines
        if "\n" in it.cells[mode]
        and re.match(r"(?:1[.)、]|[-•] ).*\n(?:2[.)、]|[-•] )", it.cells[mode])
    )
    if rows := _row_list(map(table.grid.number, listing)):
        yield f"A list of failure modes counts as one mode, in {rows}. Give each a row of its own."
    for index in table.at("id") if table.at(*LEVELS) else ():
        label = table.columns[index].label
        if not re.search("ref|des", label, re.IGNORECASE) and not set(
            read_label(label).fields
        ) & set(LEVELS):
            continue
        numbers: dict[tuple[Path, str], str] = {}
        running = [line.cells[index] for line in lines] == [str(n + 1) for n in range(len(lines))]
        for line, path in () if running else zip(lines, paths, strict=True):
            own = line.cells[index]
            if (
                own
                and line.cells[mode]
                and (other := numbers.setdefault((path, text_key(line.cells[mode])), own)) != own
            ):
                yield (
                    f'"{path[-1]}" has the numbers {other} and {own}, and counts as one item. If '
                    "they are two, put the number into each one's name."
                )
                break


def _scales(
    table: Table, lines: list[Line], given: str | None, legend: Scale | None
) -> dict[str, Scale | None]:
    # Action Priority exists only for scales of 1 to 10.
    if any(line.cells[index] for index in table.at("action_priority") for line in lines):
        legend = legend or TEN
    scales: dict[str, Scale | None] = {}
    for name in RATINGS:
        for index in table.at(name):
            heading = table.header.headings[index : index + 1]
            label = " ".join(f"{it.own} {it.group}" for it in heading)
            cells = [line.cells[index] for line in lines]
            if given is None:
                scales[name] = column_scale(name, label, cells, legend)
            else:
                is_lettered = column_scale(name, "", cells, None) == CLASSES and not any(
                    cell[:1].isdecimal() for cell in cells
                )
                scales[name] = CLASSES if is_lettered else parse_scale(given)
    return scales


def _needless(table: Table, statements: list[Statement]) -> set[int]:
    """Return the rows that only name an item or a function for the rows under them."""
    bare = [it for it in statements if not it.mode]
    if not bare:
        return set()

    def key(statement: Statement, end: int | None = None) -> tuple[str, ...]:
        return tuple(map(name_key, statement.path[:end]))

    ids = {table.columns[index].label for index in table.at("id")}
    # Where numbers give the hierarchy, a numbered line is an item of it, with or without modes.
    is_numbered = len(table.at(*LEVELS)) == 1 and any(len(it.path) > 1 for it in statements)
    functions = {(key(it), it.function) for it in statements if it.mode}
    covered = {
        key(it, end)
        for it in statements
        for end in range(1, len(it.path) + bool(it.mode or it.function))
    }
    return {
        it.row.position
        for it in bare
        if all(cell.label in ids for cell in it.row.other_columns) and it.row.failure_rate is None
        if (
            (key(it), it.function) in functions
            if it.function
            else key(it) in covered
            or (
                len(it.path) == 1
                and not table.at("parent")
                and not (is_numbered and it.row.other_columns)
            )
        )
    }


def _row_list(rows: Iterable[int], most: int = 12) -> str:
    """Return "rows 4, 9-12", or nothing if there are none."""
    numbers = sorted(rows)
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda e: e[1] - e[0])]
    shown = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:most]]
    rest = f" and {sum(map(len, runs[most:]))} more" if len(runs) > most else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(shown)}{rest}" if numbers else ""
