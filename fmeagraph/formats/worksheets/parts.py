"""Splits a line that rates several entries of its cells one by one."""

import re

from ...model.errors import FmeaError
from ...model.scales import RATINGS
from .cells import Cursor
from .entries import split_entries
from .layout.fields import CONTROLS, EFFECTS
from .ratings import several_ratings


def parts_of(line: Cursor) -> list[list[str]]:
    """Return the cells of each part, or no parts if no cell holds several ratings."""
    columns, effects = line.table.at(*RATINGS), line.table.at(*EFFECTS)
    rated = {i: several_ratings(line.cells[i]) for i in columns if len(line.cells[i]) > 2}
    count = max(map(len, rated.values())) if rated else 1
    if count == 1:
        return []
    split = {i: found for i, found in rated.items() if len(found) > 1}
    for index in line.table.at("mode", "cause", *EFFECTS, *CONTROLS, "rpn"):
        lines = [it for it in line.cells[index].split("\n") if it.strip()]
        options = (
            split_entries(line.cells[index]),
            lines,
            re.split(" ?[;/] ?", line.cells[index]),
        )
        if entries := next((it for it in options if len(it) == count), None):
            split[index] = entries
    fields = {line.table.columns[index].field for index in split}
    if fields <= {"detection", *CONTROLS}:  # With several controls, the best one counts.
        column = line.at["detection"][0]
        line.cells[column] = min(split[column], key=int)
        return [line.cells]
    rates_causes = fields & {"occurrence", "detection"}
    if not fields & {"mode", "cause", *(() if rates_causes else EFFECTS)} or any(
        len(found) != count for found in split.values()
    ):
        raise FmeaError(
            f"{line.place(max(rated, key=lambda i: len(rated[i])))}: the cell holds {count} "
            "ratings, but the row does not list as many causes or effects. Give each a row."
        )
    if not fields & {"severity", "mode"}:  # Each cause has all the effects.
        split = {index: it for index, it in split.items() if index not in effects}
    parts = [list(line.cells) for _ in range(count)]
    for index, entries in split.items():
        for cells, entry in zip(parts, entries, strict=True):
            cells[index] = entry.strip()
    for index in () if "rpn" in fields else line.at.get("rpn", ()):
        for cells in parts:  # One RPN for the line cannot be checked against each entry.
            cells[index] = ""
    return parts
