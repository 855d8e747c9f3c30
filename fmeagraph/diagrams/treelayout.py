"""Places the boxes of a fault tree.

Graphviz's own layout would set every basic event side by side, which makes real trees too wide to
read. In a large tree, a gate's basic events hang in columns.
Units are points, and y grows downwards.
"""

import math
from dataclasses import dataclass, field

BOX_WIDTH, SYMBOL_HEIGHT, STEM = 150, 34, 6
_GAP, _RAIL, _DROP = 14, 12, 13
_SIDE_BY_SIDE = 8

Point = tuple[float, float]


@dataclass(eq=False, slots=True)
class Box:
    """One appearance of a gate or an event. `route` runs to it from under the gate above."""

    node: str
    height: float
    children: list["Box"] = field(default_factory=list)
    x: float = 0
    top: float = 0
    route: list[Point] = field(default_factory=list)

    @property
    def symbol_top(self) -> float:
        return self.top + self.height + STEM

    @property
    def bottom(self) -> float:
        return self.symbol_top + SYMBOL_HEIGHT


def place(boxes: list[Box]) -> None:
    """Set positions and routes. `boxes` lists each box before its children, the top first."""
    is_narrow = sum(not box.children for box in boxes) <= _SIDE_BY_SIDE
    columns = {box: [[it] for it in box.children] if is_narrow else _columns(box) for box in boxes}
    width: dict[Box, float] = {}
    centre: dict[Box, float] = {}  # From the left edge of the box's subtree.
    starts: dict[Box, list[float]] = {}
    for box in reversed(boxes):
        starts[box], edge = [], 0.0
        for column in columns[box]:
            starts[box].append(edge + _RAIL * (len(column) > 1))
            edge = starts[box][-1] + width[column[0]] + _GAP
        if not columns[box]:
            width[box], centre[box] = BOX_WIDTH, BOX_WIDTH / 2
            continue
        first, last = (starts[box][index] + centre[columns[box][index][0]] for index in (0, -1))
        width[box], centre[box] = edge - _GAP, (first + last) / 2

    boxes[0].x = centre[boxes[0]]
    for box in boxes:
        bus = box.bottom + _DROP
        row_height = max((column[0].height for column in columns[box]), default=0)
        for start, column in zip(starts[box], columns[box], strict=True):
            top = bus + _DROP
            column[0].height = row_height
            for child in column:
                child.x, child.top = box.x - centre[box] + start + centre[child], top
                top = child.bottom + STEM
                child.route = [(box.x, bus)]
                if len(column) == 1:
                    child.route += [(child.x, bus), (child.x, child.top)]
                else:
                    left, middle = child.x - BOX_WIDTH / 2, child.top + child.height / 2
                    child.route += [(left - _RAIL, bus), (left - _RAIL, middle), (left, middle)]


def _columns(box: Box) -> list[list[Box]]:
    branches = [[child] for child in box.children if child.children]
    leaves = [child for child in box.children if not child.children]
    if not leaves or len(box.children) == 1:
        return branches + [[leaf] for leaf in leaves]
    count = math.ceil(len(leaves) / max(4, math.sqrt(2 * len(leaves))))
    depth = math.ceil(len(leaves) / count)
    return branches + [leaves[start : start + depth] for start in range(0, len(leaves), depth)]
