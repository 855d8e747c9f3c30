"""Reads xlsx, xlsm, xls and ods."""

import datetime as dt
import io
import math
import re
from collections.abc import Iterable

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .archives import Extras, damaged, inspect_archive
from .grids import Grid, Position, column_index

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_REFERENCE = re.compile(r"(?:'?([^'!]+)'?!)?\$?([A-Z]{1,3})\$?([1-9]\d{0,6})")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def workbook_grids(data: bytes, name: str) -> list[Grid]:
    extras, is_ods = inspect_archive(data, name) if data.startswith(_ZIP) else ({}, False)
    day_zero = dt.date(1899, 12, 30 if is_ods else 31)
    grids: dict[str, Grid] = {}
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet, extra = workbook.get_sheet_by_name(about.name), extras.get(about.name, Extras())
            values = sheet.to_python(skip_empty_area=False)
            text_of = _Texts(day_zero).__getitem__
            rows = [list(map(text_of, row)) for row in values]
            hidden = about.visible != SheetVisibleEnum.Visible
            grid = grids[about.name] = Grid(about.name, rows, hidden=hidden)
            grid.formulas = extra.formulas
            for position, text in (dict.fromkeys(extra.formulas, "") | extra.errors).items():
                _put(grid, position, text)
            extra.merged += sheet.merged_cell_ranges or ()
            extras[about.name] = extra
    except CalamineError as error:
        raise damaged(name, error) from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Rust's, which cannot be imported.
            raise
        raise damaged(name, "it is damaged") from None
    for title, grid in grids.items():
        _work_out_formulas(grid, grids)
        _merge(grid, extras[title].merged)
    return list(grids.values())


class _Texts(dict[object, str]):
    """Gives all cells of one value the same text, which is worked out once."""

    def __init__(self, day_zero: dt.date) -> None:
        self._day_zero = day_zero

    def __missing__(self, value: object) -> str:
        text = _text(value, self._day_zero)
        # As keys, 0 and 1 equal booleans.
        if isinstance(value, (str, float)) and value not in (0, 1):
            self[value] = text
        return text


def _text(value: object, day_zero: dt.date) -> str:
    if isinstance(value, str):
        return value.strip().replace("\r\n", "\n")
    if isinstance(value, float):
        return f"{value:.15g}" if value.is_integer() else repr(value)
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        value = value.date()
    if type(value) is dt.date:
        # A small number in a cell that is formatted as a date. Old Macs count from 1904.
        for zero in (day_zero, dt.date(1904, 1, 1)):
            if 0 < (value - zero).days < 60:
                return str((value - zero).days)
    return str(value)


def _put(grid: Grid, position: Position, text: str) -> None:
    row, column = position
    grid.rows += ([] for _ in range(len(grid.rows), row + 1))
    grid.rows[row] += [""] * (column + 1 - len(grid.rows[row]))
    grid.rows[row][column] = text


def _get(grid: Grid, position: Position) -> str:
    row, column = position
    return grid.rows[row][column] if row < len(grid.rows) and column < len(grid.rows[row]) else ""


def _work_out_formulas(grid: Grid, grids: dict[str, Grid]) -> None:
    """Fill in the formulas that are a constant, a reference, or a product of these."""

    def term(text: str) -> str | None:
        if re.fullmatch(r'\d+(\.\d+)?|"[^"]*"', text):
            return text.strip('"')
        match = _REFERENCE.fullmatch(text)
        if not match or (source := grids.get(match[1]) if match[1] else grid) is None:
            return None
        position = int(match[3]) - 1, column_index(match[2])
        return None if position in source.formulas else _get(source, position)

    for position, formula in sorted(grid.formulas.items()):
        terms = [term(text.strip()) for text in formula[1:].lstrip("+").split("*")]
        if len(terms) == 1 and terms[0] is not None:
            _put(grid, position, terms[0])
        elif len(terms) < 9 and all(
            it is not None and re.fullmatch(r"\d{0,4}", it) for it in terms
        ):
            _put(grid, position, str(math.prod(int(it or 0) for it in terms) or ""))
        else:
            continue
        del grid.formulas[position]


def _merge(grid: Grid, ranges: Iterable[tuple[Position, Position]]) -> None:
    """Repeat merged texts downwards, but not into rows that hold nothing of their own."""
    has_own = [any(row) for row in grid.rows]
    for (top, left), (bottom, right) in ranges:
        text, formula = _get(grid, (top, left)), grid.formulas.get((top, left))
        for index in range(top, min(bottom + 1, len(grid.rows))) if text or formula else ():
            if has_own[index]:
                _put(grid, (index, left), text)
                if formula:
                    grid.formulas[index, left] = formula
                if right > left:
                    grid.spans[index, left] = right - left + 1
