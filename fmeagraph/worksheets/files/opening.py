"""Tells a file's kind from its content, and hands it to the reader of that kind."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

from ...model.errors import FmeaError
from .decoding import decode
from .delimited import delimited_grid
from .grids import MAX_BYTES, SAVE_AGAIN, Grid, check_bytes
from .markdown import has_tables, markdown_grids
from .workbooks import is_workbook, workbook_grids

# Tells how many words of column labels a text holds.
Familiarity = Callable[[str], int]


def file_content(path: str | PathLike[str]) -> bytes:
    try:
        check_bytes(Path(path).stat().st_size, str(path))
        with Path(path).open("rb") as stream:
            blocks, size = [], 0
            while size <= MAX_BYTES and (block := stream.read(1 << 20)):  # A pipe has no size.
                blocks.append(block)
                size += len(block)
    except OSError as error:
        problem = "it is a folder" if Path(path).is_dir() else error.strerror
        raise FmeaError(f"Cannot read {path}: {problem}. Give the path of a worksheet.") from None
    check_bytes(size, str(path))
    return b"".join(blocks)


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
        grid.notes += notes
    return grids
