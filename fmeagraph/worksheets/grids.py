"""Opens a file as grids of texts."""

import codecs
import csv
import io
from collections.abc import Callable
from dataclasses import dataclass, field

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from ..model.errors import FmeaError

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAVE_AGAIN = "Save it from your spreadsheet as xlsx or as CSV UTF-8."


@dataclass(slots=True)
class Grid:
    """A sheet's cells. `banners` are the rows in which one text is merged over many columns."""

    sheet: str | None
    rows: list[list[str]]
    banners: set[int] = field(default_factory=set)
    hidden: bool = False
    notes: list[str] = field(default_factory=list)


def read_grids(data: bytes, name: str, header_score: Callable[[list[str]], int]) -> list[Grid]:
    """Return a file's sheets. `header_score` tells which separator makes sense of a text file."""
    if data.startswith((_ZIP, _OLE)):
        return _workbook(data, name)
    if name.lower().endswith((".xlsx", ".xlsm", ".ods")):
        raise FmeaError(f"{name} is not a workbook, though it is named like one. {_SAVE_AGAIN}")
    text, notes = _decode(data, name)
    return [Grid(None, _records(text, name, header_score), notes=notes)]


def _decode(data: bytes, name: str) -> tuple[str, list[str]]:
    encoding = next((code for mark, code in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    notes = []
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        notes.append(
            "The file is not UTF-8, so it was read as Windows-1252. If letters look wrong, "
            "save it as CSV UTF-8."
        )
        if encoding != "utf-8" or "\ufffd" in text:
            raise FmeaError(f"{name} is in an unknown encoding. {_SAVE_AGAIN}") from None
    if "\0" in text:
        raise FmeaError(f"{name} is neither text nor a workbook. {_SAVE_AGAIN}")
    return text.rstrip("\x1a"), notes


def _records(text: str, name: str, header_score: Callable[[list[str]], int]) -> list[list[str]]:
    def score(separator: str) -> int:
        reader = csv.reader(io.StringIO(text[:50_000], newline=""), delimiter=separator)
        return max(map(header_score, reader), default=0)

    separator = max(sorted(",;\t|", key=text[:50_000].count, reverse=True), key=score)
    stream = io.StringIO(text, newline="")
    rows: list[list[str]] = []
    try:
        for record in csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True):
            rows.append([cell.strip().replace("\r\n", "\n") for cell in record])
    except csv.Error as error:
        raise FmeaError(
            f"{name}, row {len(rows) + 1}: the row is not valid CSV ({error}). "
            f"Check its quotation marks. Or {_SAVE_AGAIN[0].lower()}{_SAVE_AGAIN[1:]}"
        ) from None
    return rows


def _workbook(data: bytes, name: str) -> list[Grid]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _sheet(workbook.get_sheet_by_name(about.name), about.visible)
            for about in workbook.sheets_metadata
        ]
    except CalamineError as error:
        raise FmeaError(
            f"{name} cannot be opened as a workbook ({error}). "
            f"Remove its password, if it has one. {_SAVE_AGAIN}"
        ) from None


def _sheet(sheet: CalamineSheet, visible: SheetVisibleEnum) -> Grid:
    rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    grid = Grid(sheet.name, rows, hidden=visible != SheetVisibleEnum.Visible)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if top >= len(rows) or left >= len(rows[top]):
            continue
        for index in range(top, min(bottom + 1, len(rows))):
            rows[index][left] = rows[top][left]
            if right - left >= 2:
                grid.banners.add(index)
    return grid


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    return str(cell).strip().replace("\r\n", "\n")
