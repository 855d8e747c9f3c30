"""Tables that stand on their side: labels down the first column, and one failure beside them."""

from ....model.errors import FmeaError
from ....model.graph import Source
from ..files.grids import Grid
from .labels import SURE, read_label

_CORE = frozenset({"cause", "effect", "local_effect", "severity", "occurrence", "detection", "rpn"})
_MOST_ROWS = 40


def with_cards(grids: list[Grid], file: str) -> list[Grid]:
    """Return the grids with all such cards made into the rows of one table."""
    cards = [(grid, found) for grid in grids if (found := _card(grid, file))]
    if not cards:
        return grids
    labels = list(dict.fromkeys(label for _, (_, cells) in cards for label in cells))
    first = cards[0][0]
    joined = [
        Grid(
            sheet,
            [labels, *([cells.get(label, "") for label in labels] for _, cells in own)],
            numbers=[own[0][0], *(number for number, _ in own)],
            hidden=any(grid.hidden for grid, _ in cards if grid.sheet == sheet),
            notes=[*first.notes, "Its labels run down the first column."],
        )
        for sheet in dict.fromkeys(grid.sheet for grid, _ in cards)
        for own in [[card for grid, card in cards if grid.sheet == sheet]]
    ]
    return joined + [grid for grid in grids if not any(grid is card for card, _ in cards)]


def _card(grid: Grid, file: str) -> tuple[int, dict[str, str]] | None:
    rows = [(index, row) for index, row in enumerate(grid.rows[:_MOST_ROWS]) if row and row[0]]
    labels = {index: read_label(row[0].rstrip(":：")) for index, row in rows}
    known = {index: label for index, label in labels.items() if label.is_familiar and label.fields}
    modes = [index for index, label in known.items() if label.fields.get("mode", 0) >= SURE]
    core = {min(found) for it in known.values() if (found := _CORE.intersection(it.fields))}
    if len(modes) != 1 or len(core) < 2 or 2 * len(known) < len(rows):
        return None
    beside = [cell for cell in grid.rows[modes[0]][1:] if cell]
    # A glossary explains the label with its own words, and a header has further labels there.
    if not beside or any(read_label(it).is_familiar and read_label(it).fields for it in beside[:2]):
        return None
    values = [cell for _, row in rows for cell in row[1:] if cell]
    if not any(cell[0].isdecimal() and len(cell) < 12 for cell in values):
        return None
    if len(beside) > 1 or len(grid.rows) > _MOST_ROWS:
        raise FmeaError(
            f"{Source(file, grid.sheet, grid.number(modes[0]))}: the failures stand in columns. "
            "Transpose the table, so that each has a row."
        )
    return grid.number(modes[0]), {row[0].rstrip(":："): "".join(row[1:2]) for _, row in rows}
