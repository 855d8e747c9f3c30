"""The failure net, from the lowest modes on the left to the end effects on the right."""

from ..analysis.figures import change_text, likelihood_text
from ..analysis.snapshot import Snapshot
from ..model.entities import Cause, EndEffect, Failure, FailureMode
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


def net_diagram(snapshot: Snapshot, top: str | None) -> Diagram:
    graph, net = snapshot.graph, snapshot.net
    nodes = net.below(top) if top else list(net.rank)
    check_size(len(nodes), "Draw what leads to one end effect or mode.")
    boxes = dict.fromkeys(node for node in nodes if not isinstance(graph.entities[node], Cause))
    defeating = {
        failure.id
        for group in snapshot.common_causes
        for failure in group.failures
        if group.defeats_redundancy
    }

    label = heading(
        f"Failure net: {graph.label(top)}" if top else "Failure net",
        "Each box is a failure mode with its own root causes. Arrows lead up to the end effects. "
        "S: severity, as stated → as rolled up.",
        "A dashed arrow enters an AND or voting gate. Orange marks a common cause that defeats "
        "such a gate.",
    )
    dot = new_digraph(
        "net", rankdir="LR", ranksep="1.1", nodesep="0.2", label=label, labelloc="t", labeljust="l"
    )
    for node in boxes:
        failure = graph.get(Failure, node)
        if isinstance(failure, FailureMode):
            dot.node(node, _mode_box(snapshot, failure, defeating), tooltip=" ")
        else:
            dot.node(node, _end_effect_box(snapshot, failure), tooltip=" ")
        for end, edge in net.digraph.succ[node].items():
            if end not in boxes:
                continue
            logic = net.logic[end]
            style = {"color": MARK, "penwidth": "1.8"} if node in defeating else {}
            if logic.threshold > 1 and node in logic.inputs:
                style["style"] = "dashed"
            if via := " → ".join(graph.get(Failure, it).name for it in edge.get("via", ())):
                style["label"] = f"<{markup(wrap(via, 150, 9), 9, MUTED)}>"
            dot.edge(f"{node}:e", f"{end}:w", **style)
    with dot.subgraph(graph_attr={"rank": "sink"}) as last:
        for node in boxes:
            if isinstance(graph.entities[node], EndEffect):
                last.node(node)
    return Diagram(dot.source)


def _mode_box(snapshot: Snapshot, failure: FailureMode, defeating: set[str]) -> str:
    graph, mode = snapshot.graph, snapshot.mode(failure.id)
    fill = severity_fill(snapshot, failure.id)
    gate = "" if mode.gate in (None, "OR") else f"{mode.gate}"
    rows = [
        cell(graph.hierarchy.label(failure.item), _TEXT, 9, MUTED, fill=PALE)
        + cell(gate, _SEVERITY, 10, "white", True, left=False, fill=DARK if gate else PALE),
        cell(mode.name, _TEXT, bold=True, fill=PALE)
        + cell(
            f"S {change_text(mode.severity, mode.rolled_up_severity)}",
            _SEVERITY,
            10,
            bold=True,
            left=False,
            fill=fill,
        ),
    ]
    for below in snapshot.net.digraph.pred[failure.id]:
        if isinstance(cause := graph.entities[below], Cause):
            text = f"• {cause.name}" + (f" ({cause.cause_item_name})" * bool(cause.cause_item_name))
            if below in defeating:
                rows.append(cell(f"{text} – common cause", _WIDTH, 9, MARK, fill=MARK_FILL, span=2))
            else:
                rows.append(cell(text, _WIDTH, 9, span=2))
    if failure.id not in defeating:
        return table(rows, LINE, padding=3)
    rows.append(cell("Common cause", _WIDTH, 9, MARK, bold=True, fill=MARK_FILL, span=2))
    return table(rows, MARK, border=2, padding=3)


def _end_effect_box(snapshot: Snapshot, effect: Failure) -> str:
    severity = snapshot.reach[effect.id].severity
    figures = f"S {severity or '–'}, P {likelihood_text(snapshot.likelihood(effect.id))}"
    rows = [
        cell("End effect", _TEXT, 9, "white", fill=DARK),
        cell(effect.name, _TEXT, 12, bold=True, fill=severity_fill(snapshot, effect.id)),
        cell(figures, _TEXT, 10, fill=severity_fill(snapshot, effect.id)),
    ]
    return table(rows, DARK, border=2)
