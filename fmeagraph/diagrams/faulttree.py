"""A fault tree in the symbols of IEC 61025.

Graphviz has no gate shapes, so they are drawn as the graph's background, and every position is
fixed. The DOT therefore gives the same picture in any Graphviz.
"""

from collections import Counter
from itertools import pairwise

import graphviz

from ..analysis.events import ProbabilityBasis
from ..analysis.figures import likelihood_text
from ..analysis.snapshot import Snapshot
from ..faulttree.tree import Gate, Tree
from ..model.entities import Cause, Failure
from .render import Diagram, check_size
from .style import DARK, INK, MARK, MARK_FILL, MUTED, PALE, markup, new_digraph, wrap
from .treelayout import BOX_WIDTH, STEM, SYMBOL_HEIGHT, Box, Point, place

# Closed Bézier outlines, from the middle of the top, 34 points high.
_AND = [(0, 0), (11, 0), (19, 8), (19, 18), (19, 18), (19, 34), (19, 34), (19, 34), (-19, 34),
        (-19, 34), (-19, 34), (-19, 18), (-19, 18), (-19, 8), (-11, 0), (0, 0)]  # fmt: skip
_OR = [(0, 0), (14, 7), (19, 16), (19, 36), (9, 27), (-9, 27), (-19, 36), (-19, 16), (-14, 7),
       (0, 0)]  # fmt: skip
_GATE_FILL = "#d9e6f2"
_LEADING = 1.25

# A line of a box: its text, size, colour, and whether it is bold.
_Line = tuple[str, float, str, bool]


def fault_tree_diagram(snapshot: Snapshot, top: str) -> Diagram:
    quantified = snapshot.quantified(top)
    tree = quantified.tree
    uses = Counter(node for gate in tree.gates.values() for node in gate.inputs)
    check_size(1 + uses.total(), "Draw the tree of a mode further down.")
    repeated = [node for node in reversed(tree.bottom_up(reversed)) if uses[node] > 1]
    tags = {node: f"R{number}" for number, node in enumerate(repeated, 1)}
    lines = {node: _lines(snapshot, node, tags.get(node), uses[node]) for node in (top, *uses)}
    boxes = _boxes(tree, lines)
    place(boxes)

    dot = new_digraph("fault_tree", layout="nop2", notranslate="true", outputorder="edgesfirst")
    dot.edge_attr.update(dir="none", color=INK)
    unknown = set(quantified.events_with(ProbabilityBasis.UNKNOWN))
    names = {box: f"n{index}" for index, box in enumerate(boxes)}
    outlines = []
    for box, name in names.items():
        colour, fill = (
            (MARK, MARK_FILL) if box.node in tags else (INK, PALE if box.children else "white")
        )
        _fixed(
            dot, name, (box.x, box.top + box.height / 2), (BOX_WIDTH, box.height),
            _label(lines[box.node]), shape="box", color=colour, fillcolor=fill,
            penwidth="2" if box.node in tags or box is boxes[0] else "1",
        )  # fmt: skip
        symbol, gate = f"{name}_symbol", tree.gates.get(box.node)
        if gate and len(box.children) > 1:
            outline = _AND if gate.threshold == len(gate.inputs) else _OR
            outlines.append(_filled([(box.x + x, box.symbol_top + y) for x, y in outline]))
            caption = f"<{markup([_caption(gate)], 10, DARK, bold=True)}>"
            _fixed(
                dot,
                symbol,
                (box.x, box.symbol_top + 19),
                (38, 14),
                caption,
                shape="plaintext",
                style="",
            )
            leaves_at = SYMBOL_HEIGHT if outline is _AND else 29.3
        elif box.children:  # One input needs no gate.
            symbol, leaves_at = name, -STEM
        else:
            shape = "triangle" if gate else "diamond" if box.node in unknown else "circle"
            size = (46, 30) if gate else (26, 26)
            caption = f"<{markup([tags.get(box.node, '')], 9, MARK, bold=True)}>"
            middle = (box.x, box.symbol_top + size[1] / 2)
            _fixed(dot, symbol, middle, size, caption, shape=shape, color=colour, fillcolor=fill)
            leaves_at = 0
        if symbol != name:
            dot.edge(
                name, symbol, pos=_spline([(box.x, box.top + box.height), (box.x, box.symbol_top)])
            )
        for child in box.children:
            route = [(box.x, box.symbol_top + leaves_at), *child.route]
            dot.edge(symbol, names[child], pos=_spline(route))

    _add_heading(dot, snapshot.graph.label(top))
    dot.graph_attr["_background"] = " ".join(outlines)
    return Diagram(dot.source)


def _boxes(tree: Tree, lines: dict[str, list[_Line]]) -> list[Box]:
    """Return the boxes, level by level. A repeated branch is developed where it first appears."""

    def box(node: str) -> Box:
        return Box(node, 12 + sum(size * _LEADING for _, size, _, _ in lines[node]))

    boxes, developed = [box(tree.top)], set()
    for parent in boxes:
        if parent.node in tree.gates and parent.node not in developed:
            developed.add(parent.node)
            parent.children = [box(node) for node in tree.gates[parent.node].inputs]
            boxes += parent.children
    return boxes


def _lines(snapshot: Snapshot, node: str, tag: str | None, uses: int) -> list[_Line]:
    def wrapped(text: str, size: float, colour: str, bold: bool = False) -> list[_Line]:
        return [(line, size, colour, bold) for line in wrap(text, BOX_WIDTH - 8, size)]

    graph = snapshot.graph
    if node not in graph.entities:
        return wrapped("The listed causes", 10, MUTED)
    failure = graph.get(Failure, node)
    item = graph.item_of(failure)
    place_name = graph.hierarchy.label(item) if item else "End effect"
    if isinstance(failure, Cause) and failure.cause_item_name:
        place_name += f" ({failure.cause_item_name})"
    return [
        *wrapped(place_name, 9, MUTED),
        *wrapped(failure.name, 11, INK),
        *wrapped(f"P {likelihood_text(snapshot.likelihood(node))}", 10, DARK, bold=True),
        *(wrapped(f"Repeated: {tag}, {uses} times", 9, MARK, bold=True) if tag else ()),
    ]


def _label(lines: list[_Line], align: str = "CENTER") -> str:
    rows = "".join(
        f'<TR><TD ALIGN="{align}">{markup([text], size, colour, bold)}</TD></TR>'
        for text, size, colour, bold in lines
    )
    return f'<<TABLE BORDER="0" CELLSPACING="1" CELLPADDING="0">{rows}</TABLE>>'


def _caption(gate: Gate) -> str:
    if gate.threshold == 1:
        return "OR"
    return "AND" if gate.threshold == len(gate.inputs) else f"{gate.threshold}/{len(gate.inputs)}"


def _add_heading(dot: graphviz.Digraph, title: str) -> None:
    key = (
        "Circle: basic event. Diamond: basic event without data. Triangle: branch that is "
        "developed elsewhere. k/n: at least k of n fail. P is exact and counts a repeated event "
        "once; ~ marks an estimate from occurrence ranks."
    )
    lines: list[_Line] = [(line, 17, INK, True) for line in wrap(f"Fault tree: {title}", 560, 17)]
    lines += [(line, 10, MUTED, False) for line in wrap(key, 560, 10)]
    height = sum(size * _LEADING for _, size, _, _ in lines)
    label = _label(lines, "LEFT").replace("<TABLE", '<TABLE WIDTH="560"', 1)
    _fixed(
        dot, "heading", (280, -18 - height / 2), (560, height), label, shape="plaintext", style=""
    )


def _fixed(
    dot: graphviz.Digraph, name: str, middle: Point, size: Point, label: str, **look: str
) -> None:
    width, height = (f"{side / 72:.3f}" for side in size)
    look = {"style": "filled", "fixedsize": "true", "margin": "0", "tooltip": " "} | look
    dot.node(name, label, pos=_point(middle), width=width, height=height, **look)


def _point(point: Point, separator: str = ",") -> str:
    return f"{point[0]:.1f}{separator}{-point[1]:.1f}"


def _spline(corners: list[Point]) -> str:
    """Return straight lines as the cubic spline that Graphviz expects."""
    controls = [point for start, end in pairwise(corners) for point in (start, end, end)]
    return " ".join(map(_point, [corners[0], *controls]))


def _filled(outline: list[Point]) -> str:
    """Return the xdot operations that draw a filled outline."""
    points = " ".join(_point(point, " ") for point in outline)
    return f"c 7 -{INK} C 7 -{_GATE_FILL} b {len(outline)} {points}"
