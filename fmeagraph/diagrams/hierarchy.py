"""The tree of items, each with its failure modes and their risk."""

from ..analysis.figures import change_text
from ..analysis.snapshot import Snapshot
from ..model.entities import FailureMode
from .render import Diagram, check_size
from .style import (
    ALERT,
    DARK,
    MUTED,
    PALE,
    cell,
    heading,
    new_digraph,
    severity_fill,
    table,
)

_COLUMNS = (("Failure mode", 190), ("S", 54), ("RPN", 36), ("AP", 28), ("SPF", 44))
_WIDTH = sum(width for _, width in _COLUMNS)


def hierarchy_diagram(snapshot: Snapshot, top: str | None, only_items: bool = False) -> Diagram:
    graph, hierarchy = snapshot.graph, snapshot.graph.hierarchy
    items = [it for it in hierarchy.items.values() if not top or hierarchy.contains(top, it.id)]
    modes: dict[str, list[str]] = {item.id: [] for item in items}
    for mode in () if only_items else graph.modes:
        modes.get(mode.item, []).append(mode.id)
    check_size(len(items) + sum(map(len, modes.values())), "Draw one item's subtree.")

    label = heading(
        "Items, failure modes and risk",
        "S: severity, as stated → as rolled up. Its colour: green 1–3, yellow 4–6, orange 7–8, "
        "red 9–10, or in proportion on another scale.",
        "RPN and Action Priority (AP) are the worst row's, at the rolled-up severity. "
        "SPF: the severity of the worst end effect that the mode causes alone.",
    )
    dot = new_digraph(
        "hierarchy",
        rankdir="LR",
        ranksep="0.9",
        splines="line",
        label=heading("Items") if only_items else label,
        labelloc="t",
        labeljust="l",
    )
    for item in items:
        width, span = (_WIDTH, len(_COLUMNS)) if modes[item.id] else (150, 1)
        rows = [cell(item.name, width, 12, "white", bold=True, fill=DARK, span=span)]
        if modes[item.id]:
            titles = (cell(t, w, 9, MUTED, left=w > 100, fill=PALE) for t, w in _COLUMNS)
            rows.append("".join(titles))
        rows += (_mode_row(snapshot, mode) for mode in snapshot.by_severity(modes[item.id]))
        dot.node(item.id, table(rows), tooltip=" ")
        if item.parent in modes:
            dot.edge(f"{item.parent}:e", f"{item.id}:w", arrowhead="none", penwidth="1.3")
    return Diagram(dot.source)


def _mode_row(snapshot: Snapshot, mode_id: str) -> str:
    mode = snapshot.mode(mode_id)
    name, severity, rpn, priority, single = (width for _, width in _COLUMNS)
    fill = severity_fill(snapshot, mode_id)
    severities = change_text(mode.severity, mode.rolled_up_severity)
    is_high = mode.rolled_up_action_priority == "H"
    alone = snapshot.alone[mode_id]
    worst = snapshot.graph.ranks.worst("severity", (snapshot.reach[it].severity for it in alone))
    verdict = f"S {worst}" if worst else "yes" if alone else "no"
    return (
        cell(snapshot.graph.text_of(snapshot.graph.get(FailureMode, mode_id)), name)
        + cell(severities, severity, 10, bold=True, left=False, fill=fill)
        + cell(str(mode.rolled_up_rpn or "–"), rpn, 10, left=False)
        + cell(mode.rolled_up_action_priority or "–", priority, 10, bold=is_high, left=False)
        + cell(verdict, single, 10, ALERT if alone else MUTED, left=False)
    )
