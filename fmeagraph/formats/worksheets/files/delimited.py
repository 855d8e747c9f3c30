"""Reads CSV and TSV."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from ....model.errors import FmeaError
from .grids import SAVE_AGAIN, Grid, check_cells

_SEPARATORS = ",;\t|؛،，"
_SAMPLE = 50_000


def delimited_grid(text: str, name: str, familiarity: Callable[[str], int]) -> Grid:
    if declared := re.match(r'"?sep=(.)"?[,;]*(?:\r\n?|\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE], familiarity)
    check_cells(text.count(separator) + max(text.count("\n"), text.count("\r")), name)
    grid = Grid(None, [], separator=separator)
    try:
        for record in _records(text, separator, strict=True):
            grid.rows.append([cell.strip() for cell in record])
    except csv.Error as error:
        broken = len(grid.rows) + 1
        # A text that only starts with a quotation, as in: "Open" lamp fails. It is safe to read
        # while no record runs over a line's end.
        with suppress(csv.Error):
            records = list(_records(f"{text}\n", separator, strict=False))
            if not any("\n" in cell or "\r" in cell for record in records for cell in record):
                grid.rows = [[cell.strip() for cell in record] for record in records]
                grid.notes.append(f"Stray quotation marks were dropped, first in row {broken}.")
                return grid
        raise FmeaError(
            f"{name}, row {broken}: the row is not valid CSV ({error}). Check its quotation "
            f"marks. Or {SAVE_AGAIN[0].lower()}{SAVE_AGAIN[1:]}"
        ) from None
    return grid


def _records(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    stream = io.StringIO(text, newline="")
    for record in csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=strict):
        yield [cell.replace("\r\n", "\n") for cell in record]


def _separator(sample: str, familiarity: Callable[[str], int]) -> str:
    """Choose the one that splits some line into the most labels; else the most frequent one."""

    def labels(separator: str) -> int:
        best = 0
        with suppress(csv.Error):
            for record in islice(_records(sample, separator, strict=False), 60):
                short = (cell for cell in record[:100] if len(cell.split()) < 8)
                best = max(best, sum(familiarity(cell) > 0 for cell in short))
        return best

    def even_rows(separator: str) -> int:
        widths: list[int] = []
        with suppress(csv.Error):
            widths += map(len, islice(_records(sample, separator, strict=False), 60))
        return max((widths.count(width) for width in set(widths) if width > 1), default=0)

    present = sorted(filter(sample.count, _SEPARATORS), key=sample.count, reverse=True)
    return max(present, key=lambda it: (labels(it) * even_rows(it), even_rows(it)), default=",")
