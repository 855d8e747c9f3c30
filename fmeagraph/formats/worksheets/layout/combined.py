"""A column that holds all three ratings, as "9/3/8" under "S/O/D"."""

import re

from ..files.grids import Grid
from .header import Heading
from .vocabulary import vocabulary

_JOINT = r"\s*[/×xX*·,-]\s*"
_LABEL = re.compile(rf"([^\W\d_]){_JOINT}([^\W\d_]){_JOINT}([^\W\d_])(?!\w)")
_CELL = re.compile(rf"\W*(\d\d?){_JOINT}(\d\d?){_JOINT}(\d\d?)(?!\d)")


def with_split_ratings(grid: Grid, headings: list[Heading], body: list[int]) -> list[Heading]:
    """Return the headings with one for each of the three, whose cells are added to the rows."""
    width = len(headings)
    for column, heading in enumerate(headings):
        letters = _LABEL.match(heading.text)
        triples = map(sorted, vocabulary().letters)
        if not letters or sorted("".join(letters.groups()).lower()) not in triples:
            continue
        rows = [row for index in body if len(row := grid.rows[index]) > column and row[column]]
        found = [_CELL.match(row[column]) for row in rows]
        if 2 * found.count(None) >= len(found) or any(any(row[width:]) for row in rows):
            continue
        for row, match in zip(rows, found, strict=True):
            # A cell that does not split is passed on whole, to be refused by name.
            row[:] = [*row, *[""] * width][:width] + list(
                match.groups() if match else [row[column]]
            )
        return [*headings, *(Heading(letter, "") for letter in letters.groups())]
    return headings
