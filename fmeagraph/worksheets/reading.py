"""Reads files into sheets, and says how each was read."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path, PurePath, PurePosixPath

from ..model.entities import Cell, Worksheet
from ..model.errors import FmeaError
from ..model.graph import Source
from ..model.ids import digest
from ..model.statements import Sheet
from ..model.text import checked_text, listing
from .grids import Grid, read_grids
from .header import LEVELS, Column, find_header
from .labels import header_score
from .table import read_table

StrPath = str | PathLike[str]


@dataclass(frozen=True, slots=True)
class Upload:
    """A worksheet file that is held in memory."""

    name: str
    content: bytes


@dataclass(frozen=True, slots=True)
class SheetReport:
    """How a sheet was read. One that was passed over has no `header_row`, and a note on why."""

    file: str
    sheet: str | None
    header_row: int | None
    rows: int
    columns: tuple[Column, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class File:
    name: str
    path: PurePath
    sheets: list[Sheet]
    reports: list[SheetReport]


def read_files(sources: Iterable[StrPath | Upload]) -> list[File]:
    """Read each file once, in order of name. Raises `FmeaError`."""
    given: dict[PurePath, StrPath | Upload] = {}
    for source in sources:
        if not isinstance(source, Upload):
            given[Path(source).resolve()] = source
        elif given.setdefault(PurePosixPath(checked_text(source.name)), source) != source:
            raise FmeaError(f'Two files are named "{source.name}". Give each its own name.')
    if not given:
        raise FmeaError("No worksheet was given. Name one or more files.")
    files = []
    for path, source in given.items():
        others = [other for other in given if other != path and other.name == path.name]
        parts = 1
        while any(other.parts[-parts:] == path.parts[-parts:] for other in others):
            parts += 1
        files.append(_read_file(_content(source), path, "/".join(path.parts[-parts:])))
    return sorted(files, key=lambda file: file.name)


def _content(source: StrPath | Upload) -> bytes:
    if isinstance(source, Upload):
        return source.content
    try:
        return Path(source).read_bytes()
    except OSError as error:
        problem = "it is a folder" if Path(source).is_dir() else error.strerror
        raise FmeaError(f"Cannot read {source}: {problem}. Give the path of a worksheet.") from None


def _read_file(content: bytes, path: PurePath, name: str) -> File:
    name = name.encode(errors="replace").decode()
    file = File(name, path, [], [])
    grids = read_grids(content, name, header_score)
    headers = [find_header(grid) for grid in grids]
    several = sum(header is not None for header in headers) > 1
    for grid, header in zip(grids, headers, strict=True):
        if header is None or grid.hidden:
            why = "it has no failure mode column" if header is None else "it is hidden"
            if any(map(any, grid.rows)):
                note = f"Skipped: {why}."
                file.reports.append(SheetReport(name, grid.sheet, None, 0, (), (note,)))
            continue
        default_item = grid.sheet if several and grid.sheet else name.removesuffix(path.suffix)
        table = read_table(grid, header, name, default_item)
        fields = {column.field for column in header.columns}
        notes = [*grid.notes, *header.notes]
        if not fields.intersection(LEVELS):
            notes.append(f'No column names the item, so every row belongs to "{default_item}".')
        for field in ("cause", "effect"):
            if not any(other and other.endswith(field) for other in fields):
                notes.append(f'No column was read as the {field}. If one is, name it "{field}".')
        if table.skipped:
            numbers = listing(map(str, table.skipped), most=12).replace('"', "")
            notes.append(f"Rows that hold no failure were skipped: {numbers}.")
        if not table.statements:
            notes = ["Skipped: it has a header but no rows."]
        report = (header.first + 1, len(table.statements), tuple(header.columns), tuple(notes))
        file.reports.append(SheetReport(name, grid.sheet, *report))
        if table.statements:
            above = grid.rows[: header.first]
            worksheet = Worksheet(
                id="",
                file=name,
                sheet=grid.sheet,
                path_digest=digest(str(path)),
                title=tuple("\t".join(filter(None, row)) for row in above if any(row)),
                columns=tuple(Cell(column.label, column.field or "") for column in header.columns),
                names_parents="parent" in fields,
            )
            file.sheets.append(Sheet(worksheet, tuple(table.statements)))
    if not file.sheets:
        raise _nothing_to_read(file, grids)
    return file


def _nothing_to_read(file: File, grids: list[Grid]) -> FmeaError:
    for report in file.reports:
        if report.header_row:
            source = Source(file.name, report.sheet, report.header_row)
            return FmeaError(f"{source}: there are no rows under this header. Add the failures.")
    rows = [
        (header_score(row), sum(map(bool, row)), -index, grid.sheet or "", row)
        for grid in grids
        for index, row in enumerate(grid.rows[:100])
        if any(row) and not grid.hidden
    ]
    if not rows:
        return FmeaError(
            f"{file.name} is empty, or its sheets are hidden. Give a filled worksheet."
        )
    _, _, index, sheet, row = max(rows)
    labels = listing((" ".join(cell.split())[:40] for cell in row if cell), most=15)
    return FmeaError(
        f"{Source(file.name, sheet or None, 1 - index)}: there is no failure mode column among "
        f'{labels}. Name the column that holds the failure modes "Failure mode".'
    )
