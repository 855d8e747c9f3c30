"""The column by which an export's rows find their way back into their project."""

import re
from typing import NamedTuple

from ...model.ids import digest
from .files.grids import Grid

LABEL = "fmeagraph row"
FIELD = "tag"

_TAG = re.compile(r"(row-[0-9a-f]{12})\.(\d{1,9})\.([0-9a-f]{4})")
_HEADER_ROWS = 60


class Tag(NamedTuple):
    """Says which row a line was, in which revision, and with a short digest in which project."""

    row: str
    revision: int
    project: str

    def __str__(self) -> str:
        return f"{self.row}.{self.revision}.{self.project}"


def project_mark(name: str) -> str:
    return digest(name)[:4]


def take_tags(grid: Grid) -> dict[int, Tag]:
    """Take the column of tags out of a grid, and return them by the numbers of their rows."""
    column = next((row.index(LABEL) for row in grid.rows[:_HEADER_ROWS] if LABEL in row), None)
    if column is None:
        return {}
    tags = {}
    for index, row in enumerate(grid.rows):
        cell = "".join(row[column : column + 1])
        if match := _TAG.fullmatch(cell):
            tags[grid.number(index)] = Tag(match[1], int(match[2]), match[3])
        if match or cell == LABEL:
            row[column] = ""
    if not any(any(row[column:]) for row in grid.rows):
        for row in grid.rows:
            del row[column:]
    return tags
