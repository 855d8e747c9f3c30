"""The diagrams of a report, in pieces that can be read on a printed page."""

import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

from ..analysis.snapshot import Snapshot
from ..diagrams.faulttree import TreeDrawing
from ..diagrams.hierarchy import hierarchy_diagram
from ..diagrams.net import net_diagram
from ..diagrams.render import Diagram
from ..faulttree.budget import Budget
from ..model.errors import GateError, TooLargeError

MOST_EFFECTS = 4
_MOST_TREE_PAGES, _MOST_NODES, _TREE_DEPTH, _TREE_BOXES = 8, 150, 4, 13
# In points: the room on a landscape page, and how far a drawing may shrink to fit it.
_PAGE, _LEAST_ZOOM = (770, 480), 0.45


@dataclass(frozen=True, slots=True)
class Picture:
    """`svg` is None for one that is left out. One that is not `printable` shows on screen only."""

    title: str
    command: str
    svg: str | None = None
    printable: bool = False


def pictures(snapshot: Snapshot) -> list[Picture]:
    # Graphviz runs in other processes, so the drawings are laid out side by side.
    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(lambda it: _picture(*it), list(_diagrams(snapshot))))


def _diagrams(snapshot: Snapshot) -> Iterator[tuple[str, str, Diagram | None]]:
    graph = snapshot.graph
    if (size := len(graph.hierarchy.items)) > 1:
        only_items = size + len(graph.modes) > 24
        drawn = hierarchy_diagram(snapshot, None, only_items) if size <= _MOST_NODES else None
        yield "The structure", "diagram hierarchy", drawn
    for place, effect in enumerate(snapshot.end_effects[:MOST_EFFECTS]):
        name, below = graph.label(effect), snapshot.net.below(effect)
        is_small = len(below) <= _MOST_NODES
        if not place:
            drawn = net_diagram(snapshot, effect) if is_small else None
            yield f"The failure net of “{name}”", "diagram net --top", drawn
        if all(len(snapshot.net.under[it]) < 2 for it in below):
            continue  # A plain chain says no more than its row.
        pages: Sequence[Diagram] = []
        with suppress(GateError, TooLargeError):
            if is_small:
                drawing = TreeDrawing(snapshot.study(effect, Budget()), _TREE_DEPTH, 0)
                pages = drawing.pages(_TREE_BOXES)
        for page in pages if 0 < len(pages) <= _MOST_TREE_PAGES else [*pages[:1], None]:
            title = "The fault tree" if page or not pages else "The rest of the fault tree"
            yield f"{title} of “{name}”", "fault-tree --top", page


def _picture(title: str, command: str, diagram: Diagram | None) -> Picture:
    try:
        svg = diagram.svg() if diagram else None
    except TooLargeError:
        svg = None
    if svg is None:
        return Picture(title, command)
    # Graphviz repeats texts in comments and ids, which a page needs neither of.
    svg = re.sub(r'<!--.*?-->|(?<=<g) id="[^"]*"', "", svg[svg.index("<svg") :], flags=re.DOTALL)
    width, height = map(float, re.findall(r'(?:width|height)="([\d.]+)pt"', svg)[:2])
    return Picture(title, command, svg, min(_PAGE[0] / width, _PAGE[1] / height) >= _LEAST_ZOOM)
