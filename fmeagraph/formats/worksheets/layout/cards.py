"""Tables that stand on their side: labels down the first column, and one failure beside them."""

import re

from ....model.entities import HazardKind
from ....model.errors import FmeaError
from ....model.graph import Source
from ....model.keys import is_key
from ..files.grids import Grid
from .hazardwords import kind_of_keys, topics
from .labels import KEPT_MARK, SURE, read_label

_CORE = frozenset({"cause", "effect", "local_effect", "severity", "occurrence", "detection", "rpn"})
_HAZARD_RATINGS = {"asil", "sil", "performance_level", "exposure", "controllability"}
_KEYED_HEADING = re.compile(r"(?:[\d.]+ )?([^\s:：]*\d[^\s:：]*)[\s:：–—-]+(.+)")
_MOST_ROWS = 40

# The number of the line that a card stands in, and its cells by their labels.
_Card = tuple[int, dict[str, str]]


def with_cards(grids: list[Grid], file: str) -> list[Grid]:
    """Return the grids with the cards of failures made one table, and those of hazards another."""
    grids = _joined(grids, [(grid, card) for grid in grids if (card := _card(grid, file))])
    return _joined(grids, [(grid, card) for grid in grids if (card := _hazard_card(grid))])


def _joined(grids: list[Grid], cards: list[tuple[Grid, _Card]]) -> list[Grid]:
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


def _key_in_heading(grid: Grid) -> tuple[str, str] | None:
    """Return the key that a table's heading starts with, and the text after it."""
    match = _KEYED_HEADING.fullmatch((grid.heading or "").replace("*", ""))
    return (match[1], match[2]) if match and is_key(match[1]) else None


def _hazard_card(grid: Grid) -> _Card | None:
    """Return the hazard or the goal that a heading names, with the ratings under it."""
    heading = _key_in_heading(grid)
    kind = kind_of_keys([heading[0]]) if heading else None
    if not (heading and kind) or any(any(row[2:]) for row in grid.rows):
        return None
    rows = grid.rows[(grid.rule or 0) + 1 : _MOST_ROWS]
    stated = {row[0].strip("*:： "): row[1] for row in rows if len(row) > 1 and row[0]}
    if not any(map(_is_a_rating, stated)):
        return None
    label = "Safety goal" if kind is HazardKind.GOAL else "Hazard"
    cells = {f"{label} ID": heading[0], label: heading[1]}
    for name, text in stated.items():
        is_used = _is_a_rating(name) or (is_key(text) and name not in cells)
        cells[name if is_used else f"{name}{KEPT_MARK}"] = text
    return grid.offset + 1, cells


def _is_a_rating(label: str) -> bool:
    return bool(topics(label) & _HAZARD_RATINGS) or "severity" in read_label(label).fields


def _card(grid: Grid, file: str) -> _Card | None:
    rows = [(index, row) for index, row in enumerate(grid.rows[:_MOST_ROWS]) if row and row[0]]
    labels = {index: read_label(row[0].rstrip(":：")) for index, row in rows}
    known = {index: label for index, label in labels.items() if label.is_familiar and label.fields}
    modes = [index for index, label in known.items() if label.fields.get("mode", 0) >= SURE]
    core = {min(found) for label in known.values() if (found := _CORE.intersection(label.fields))}
    if len(modes) != 1 or len(core) < 2 or 2 * len(known) < len(rows):
        return None
    beside = [cell for cell in grid.rows[modes[0]][1:] if cell]
    # A glossary explains the label with its own words, and a header has further labels there.
    if not beside or any(
        read_label(cell).is_familiar and read_label(cell).fields for cell in beside[:2]
    ):
        return None
    values = [cell for _, row in rows for cell in row[1:] if cell]
    heading = _key_in_heading(grid)
    if not (heading or any(cell[0].isdecimal() and len(cell) < 12 for cell in values)):
        return None
    if len(beside) > 1 or len(grid.rows) > _MOST_ROWS:
        raise FmeaError(
            f"{Source(file, grid.sheet, grid.number(modes[0]))}: the failures stand in columns. "
            "Transpose the table, so that each has a row."
        )
    cells = {row[0].rstrip(":："): "".join(row[1:2]) for _, row in rows}
    has_key = any("id" in label.fields for label in known.values())
    return grid.number(modes[0]), {"ID": heading[0], **cells} if heading and not has_key else cells
