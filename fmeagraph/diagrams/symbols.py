"""Draws the boxes of a fault tree with the symbols of IEC 61025.

Graphviz has no gate shapes, so they are drawn as the graph's background, and every position is
fixed. The DOT therefore gives the same picture in any Graphviz.
"""

from dataclasses import dataclass
from itertools import pairwise

import graphviz

from .render import Diagram
from .style import ALERT, DARK, INK, MARK, MARK_FILL, MUTED, PALE, markup, new_digraph, wrap
from .treelayout import BOX_WIDTH, STEM, SYMBOL_HEIGHT, Box, Point, place

# Closed Bézier outlines, from the middle of the top, 34 points high.
_AND = [(0, 0), (11, 0), (19, 8), (19, 18), (19, 18), (19, 34), (19, 34), (19, 34), (-19, 34),
        (-19, 34), (-19, 34), (-19, 18), (-19, 18), (-19, 8), (-11, 0), (0, 0)]  # fmt: skip
_OR = [(0, 0), (14, 7), (19, 16), (19, 36), (9, 27), (-9, 27), (-19, 36), (-19, 16), (-14, 7),
       (0, 0)]  # fmt: skip
_GATE_FILL = "#d9e6f2"
_NOT = [(0, 0), (0, 0), (21, 34), (21, 34), (21, 34), (-21, 34), (-21, 34), (-21, 34), (0, 0),
        (0, 0)]  # fmt: skip
_BUBBLE = [(0, -6), (5, -6), (5, 1), (0, 1), (-5, 1), (-5, -6), (0, -6)]
_OUTLINES = {"AND": _AND, "NAND": _AND, "NOT": _NOT}
_NEGATED = ("NOT", "NAND", "NOR")
_SHAPES = {"circle": (26, 26), "diamond": (26, 26), "house": (30, 26), "triangle": (58, 30)}
LEADING = 1.25

# A line of a box: its text, size, colour, and whether it is bold.
Line = tuple[str, float, str, bool]


@dataclass(frozen=True, slots=True)
class Look:
    """`symbol` is a gate's kind or a shape, with `caption` in it. A plain link has none.

    `failure` is the id of what the box shows, if it is stored. It goes into the SVG's ids.
    """

    lines: list[Line]
    symbol: str
    caption: str
    is_repeated: bool
    is_marked: bool
    failure: str


def draw(boxes: list[Box], looks: dict[Box, Look], title: str, key: str) -> Diagram:
    place(boxes)
    dot = new_digraph("fault_tree", layout="nop2", notranslate="true", outputorder="edgesfirst")
    dot.edge_attr.update(dir="none", color=INK)
    names = {box: f"n{index}" for index, box in enumerate(boxes)}
    outlines: list[str] = []
    marked = []
    for box, name in names.items():
        look = looks[box]
        fill = MARK_FILL if look.is_repeated else PALE if box.children else "white"
        colour = ALERT if look.is_marked else MARK if look.is_repeated else INK
        is_bold = look.is_repeated or look.is_marked or box is boxes[0]
        _fixed(
            dot, name, (box.x, box.top + box.height / 2), (BOX_WIDTH, box.height),
            _box_label(look.lines), shape="box", color=colour, fillcolor=fill,
            penwidth="2" if is_bold else "1", id=f"{name}.{look.failure}".rstrip("."),
        )  # fmt: skip
        symbol, leaves_at = f"{name}_symbol" if look.symbol else name, -float(STEM)
        if look.symbol in _SHAPES:
            size = _SHAPES[look.symbol]
            caption = f"<{markup([look.caption], 9, MARK, bold=True)}>"
            middle = (box.x, box.symbol_top + size[1] / 2)
            _fixed(
                dot, symbol, middle, size, caption, shape=look.symbol, color=colour, fillcolor=fill
            )
        elif look.symbol:
            leaves_at = _add_gate(dot, symbol, box, look.symbol, outlines)
        if look.symbol and look.symbol not in _NEGATED:
            stem = [(box.x, box.top + box.height), (box.x, box.symbol_top)]
            dot.edge(name, symbol, pos=_spline(stem))
        for child in box.children:
            route = _spline([(box.x, box.symbol_top + leaves_at), *child.route])
            if looks[child].is_marked:
                marked.append((symbol, names[child], route))
            else:
                dot.edge(symbol, names[child], pos=route)
    for start, end, route in marked:  # Last, so that they lie on top.
        dot.edge(start, end, pos=route, color=ALERT, penwidth="2.2")
    _add_heading(dot, title, key)
    dot.graph_attr["_background"] = " ".join(outlines)
    return Diagram(dot.source)


def _add_gate(dot: graphviz.Digraph, name: str, box: Box, kind: str, outlines: list[str]) -> float:
    """Return how far under the symbol's top its inputs leave it."""
    outline = _OUTLINES.get(kind, _OR)
    for shape in (outline, _BUBBLE) if kind in _NEGATED else (outline,):
        outlines.append(_filled([(box.x + x, box.symbol_top + y) for x, y in shape]))
    caption = f"<{markup([kind.replace(' of ', '/')], 10, DARK, bold=True)}>"
    middle = (box.x, box.symbol_top + (26 if kind == "NOT" else 19))
    _fixed(dot, name, middle, (38, 14), caption, shape="plaintext", style="")
    return 29.3 if outline is _OR else SYMBOL_HEIGHT


def _box_label(lines: list[Line]) -> str:
    """Graphviz cannot measure other scripts, and would centre their lines out of the box."""
    if all(character < "\u0530" or character in "…→" for text, *_ in lines for character in text):
        return _label(lines)
    return _label(lines, "LEFT").replace("<TABLE", f'<TABLE WIDTH="{BOX_WIDTH - 8}"', 1)


def _label(lines: list[Line], align: str = "CENTER") -> str:
    rows = "".join(
        f'<TR><TD ALIGN="{align}">{markup([text], size, colour, bold)}</TD></TR>'
        for text, size, colour, bold in lines
    )
    return f'<<TABLE BORDER="0" CELLSPACING="1" CELLPADDING="0">{rows}</TABLE>>'


def _add_heading(dot: graphviz.Digraph, title: str, key: str) -> None:
    lines: list[Line] = [(line, 17, INK, True) for line in wrap(title, 560, 17)]
    lines += [(line, 10, MUTED, False) for line in wrap(key, 560, 10)]
    height = sum(size * LEADING for _, size, _, _ in lines)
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
