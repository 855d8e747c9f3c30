"""The failure net, from the lowest modes to the end effects."""

from collections import Counter
from collections.abc import Container, Iterable

from ..analysis.figures import change_text, likelihood_text
from ..analysis.snapshot import Snapshot
from ..model.entities import Cause, EndEffect, Failure, FailureMode
from ..model.net import Net, reached
from .render import Diagram, check_size
from .style import (
    DARK,
    LINE,
    MARK,
    MARK_FILL,
    MUTED,
    PALE,
    cell,
    heading,
    markup,
    new_digraph,
    severity_fill,
    table,
    wrap,
)

_TEXT, _SEVERITY = 170, 62
_WIDTH = _TEXT + _SEVERITY
_MOST_ABREAST = 5
_MOST_KEYS = 3


def _starts(snapshot: Snapshot, failure: str) -> set[str]:
    """Return the nodes that stand for a failure. An effect on the way has its modes."""
    graph = snapshot.graph
    node = graph.node(failure)
    if node in snapshot.net.rank:
        return {node}
    end = graph.end_effect_of(node)
    return {end.id} if end else {row.mode for row in graph.rows_of(node) if row.mode}


def _nodes(net: Net, starts: set[str], depth: int | None, upwards: bool) -> list[str]:
    found = reached(net.under, starts, depth) | (reached(net.above, starts) if upwards else starts)
    return sorted(found, key=net.rank.__getitem__)


def _widest(net: Net, boxes: Iterable[str]) -> int:
    """Return the most boxes that are equally far from the top."""
    level: dict[str, int] = {}
    for node in sorted(boxes, key=net.depths().__getitem__):
        level[node] = 1 + max((level.get(it, 0) for it in net.above[node]), default=0)
    return max(Counter(level.values()).values(), default=0)


def net_diagram(
    snapshot: Snapshot, top: str | None, depth: int | None = None, upwards: bool = False
) -> Diagram:
    graph, net = snapshot.graph, snapshot.net
    starts = _starts(snapshot, top) if top else set()
    nodes = _nodes(net, starts, depth, upwards) if top else list(net.rank)
    boxes = dict.fromkeys(node for node in nodes if not isinstance(graph.entities[node], Cause))
    causes = (it for box in boxes for it in net.under[box] if it not in net.logic)
    check_size(
        len({*boxes, *causes}), "Draw what leads to one end effect or mode, or fewer levels."
    )
    defeating = {failure for it in snapshot.groups if it.defeated for failure in it.failures}
    chosen = starts if upwards else set()

    label = heading(
        f"Failure net: {graph.label(top)}" if top else "Failure net",
        "Each box is a failure mode with its own root causes. Arrows lead up to the end effects. "
        "S: severity, as stated → as rolled up.",
        "A dashed arrow enters an AND or voting gate. Orange marks a common cause that defeats "
        "such a gate.",
    )
    # A chain of a few boxes to a level fills a screen better from the bottom up.
    is_upright = upwards and _widest(net, boxes) <= _MOST_ABREAST
    way, gap, leaves, enters = ("BT", "0.55", "n", "s") if is_upright else ("LR", "1.1", "e", "w")
    dot = new_digraph(
        "net", rankdir=way, ranksep=gap, nodesep="0.2", label=label, labelloc="t", labeljust="l"
    )
    for node in boxes:
        failure = graph.get(Failure, node)
        if isinstance(failure, FailureMode):
            box = _mode_box(snapshot, failure, defeating, chosen, boxes)
        else:
            box = _end_effect_box(snapshot, failure)
        dot.node(node, box, tooltip=" ", id=node)
        for upper, between in net.above[node].items():
            # A cause that cites this mode stands in the box of its own mode.
            cause = graph.entities[upper]
            end, channel = (cause.mode, upper) if isinstance(cause, Cause) else (upper, node)
            if end not in boxes:
                continue
            logic = net.logic[end]
            style = {"color": MARK, "penwidth": "1.8"} if node in defeating else {}
            if logic.threshold > 1 and channel in logic.inputs:
                style["style"] = "dashed"
            if via := " → ".join(graph.get(Failure, it).name for it in between or ()):
                style["label"] = f"<{markup(wrap(via, 150, 9), 9, MUTED)}>"
            dot.edge(f"{node}:{leaves}", f"{end}:{enters}", **style)
    with dot.subgraph(graph_attr={"rank": "sink"}) as last:
        for node in boxes:
            if isinstance(graph.entities[node], EndEffect) and not net.above[node]:
                last.node(node)
    return Diagram(dot.source)


def _mode_box(
    snapshot: Snapshot,
    failure: FailureMode,
    defeating: set[str],
    chosen: set[str],
    drawn: Container[str],
) -> str:
    graph, mode = snapshot.graph, snapshot.mode(failure.id)
    fill = severity_fill(snapshot, failure.id)
    place = " · ".join([graph.hierarchy.label(failure.item), *mode.keys[:_MOST_KEYS]])
    gate = "" if mode.gate in (None, "OR") else f"{mode.gate}"
    rows = [
        cell(place, _TEXT, 9, MUTED, fill=PALE)
        + cell(gate, _SEVERITY, 10, "white", True, left=False, fill=DARK if gate else PALE),
        cell(graph.text_of(failure), _TEXT, bold=True, fill=PALE)
        + cell(
            f"S {change_text(mode.severity, mode.rolled_up_severity)}",
            _SEVERITY,
            10,
            bold=True,
            left=False,
            fill=fill,
        ),
    ]
    undrawn = 0
    for below in snapshot.net.under[failure.id]:
        if not isinstance(cause := graph.entities[below], Cause):
            undrawn += below not in drawn
        else:
            text = f"{'»' if below in chosen else '•'} {cause.name}" + (
                f" ({cause.cause_item_name})" * bool(cause.cause_item_name)
            )
            if below in defeating:
                rows.append(cell(f"{text} – common cause", _WIDTH, 9, MARK, fill=MARK_FILL, span=2))
            else:
                rows.append(cell(text, _WIDTH, 9, bold=below in chosen, span=2))
    if undrawn:
        text = f"+ {undrawn:,} lower mode{'s' * (undrawn > 1)}, not drawn"
        rows.append(cell(text, _WIDTH, 9, MUTED, span=2))
    colour, border = LINE, 1
    if failure.id in defeating:
        rows.append(cell("Common cause", _WIDTH, 9, MARK, bold=True, fill=MARK_FILL, span=2))
        colour, border = MARK, 2
    return table(rows, *((DARK, 4) if failure.id in chosen else (colour, border)), padding=3)


def _end_effect_box(snapshot: Snapshot, effect: Failure) -> str:
    severity = snapshot.reach[effect.id].severity
    ratings = (f"S {severity}" if severity else "", str(snapshot.integrity(effect.id)))
    rating = ", ".join(filter(None, ratings)) or "S –"
    figures = f"{rating}, P {likelihood_text(snapshot.likelihood(effect.id))}"
    if not snapshot.net.is_assessed(effect.id):
        figures = f"{rating}, not assessed"
    rows = [
        cell(snapshot.caption(effect.id) or "", _TEXT, 9, "white", fill=DARK),
        cell(effect.name, _TEXT, 12, bold=True, fill=severity_fill(snapshot, effect.id)),
        cell(figures, _TEXT, 10, fill=severity_fill(snapshot, effect.id)),
    ]
    return table(rows, DARK, border=2)
