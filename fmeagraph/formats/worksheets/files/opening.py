"""Tells a file's kind from its content, and hands it to the reader of that kind."""

from collections.abc import Callable

from ....model.errors import FmeaError
from ....model.files import check_bytes
from .decoding import decode
from .delimited import delimited_grid
from .grids import SAVE_AGAIN, Grid
from .markdown import has_tables, markdown_grids
from .workbooks import is_workbook, workbook_grids

# Tells how many words of column labels a text holds.
Familiarity = Callable[[str], int]


def read_grids(
    data: bytes, name: str, encoding: str | None, familiarity: Familiarity
) -> list[Grid]:
    """Return a file's sheets. `familiarity` helps to choose a text's encoding and separator."""
    check_bytes(len(data), name)
    if is_workbook(data):
        return workbook_grids(data, name)
    suffix = name.lower().rpartition(".")[2]
    if suffix in ("xlsx", "xlsm", "ods") and data:
        raise FmeaError(f"{name} is not a workbook, though it is named like one. {SAVE_AGAIN}")
    text, notes = decode(data, name, encoding, familiarity)
    if suffix in ("md", "markdown") or (suffix not in ("csv", "tsv") and has_tables(text)):
        grids = markdown_grids(text, name)
    elif text[:200].lstrip().lower().startswith(("<?xml", "<html", "<!doctype", "<table", "%pdf")):
        raise FmeaError(f"{name} is HTML, XML or PDF, and no worksheet file. {SAVE_AGAIN}")
    else:
        grids = [delimited_grid(text, name, familiarity)]
    for grid in grids:
        grid.notes[:0] = notes
    return grids
