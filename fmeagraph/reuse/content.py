"""What of a row is copied, as texts by field."""

from dataclasses import replace

from ..analysis.rollup.severity import severity_as_stated
from ..analysis.snapshot import Snapshot
from ..model.build.statements import statement_of
from ..model.declarations import properties
from ..model.edges import row_targets
from ..model.entities import Cell, Control, Copy, Effect, EffectLevel, FailureMode, Row, Worksheet
from ..model.graph import Graph
from ..model.scales import CLASSES, declared_scales, stated_ratings
from ..model.text import folded

_PLAIN = (
    declared.field
    for declared in properties(Row)
    if declared.term.copied and declared.term.cell and not declared.term.refers
)
# The fields that are copied, each with the attributes of a row that go with it.
ATTRIBUTES = {
    **{field: (field,) for field in ("function", "effects", "controls", *_PLAIN)},
    "failure_rate": ("failure_rate", "own_rate"),
    "mode_ratio": ("mode_ratio", "own_rate"),
}


def gate_of(graph: Graph, row: Row) -> str | None:
    return (row.mode and graph.get(FailureMode, row.mode).gate_override) or row.gate


def effects_text(graph: Graph, row: Row) -> str:
    return "; ".join(_entry_text(graph, effect) for effect in row.effects)


def _entry_text(graph: Graph, key: str) -> str:
    if isinstance(effect := graph.entities[key], Effect):
        return effect.name + f" ({effect.level})" * (effect.level is not EffectLevel.FINAL)
    control = graph.get(Control, key)
    return f"{control.name} ({control.kind})"


def added_here(graph: Graph, copy: Copy, field: str) -> list[str]:
    """Return the "effects" or the "controls" that a copied row did not take from its origin."""
    taken = next((cell.text for cell in copy.taken if cell.label == field), "")
    listed: tuple[str, ...] = getattr(graph.get(Row, copy.row or ""), field)
    return [
        key
        for key in listed
        if f"; {folded(_entry_text(graph, key))}; " not in f"; {folded(taken)}; "
    ]


def rate_of(graph: Graph, row: Row) -> float | None:
    """Return a row's λ, which beside an α may stand on another row of its item."""
    if row.mode_ratio is None or row.failure_rate is not None:
        return row.failure_rate
    rates = graph.rates.item_rates(row.item, folded(row.phase or ""))
    return rates[0] if len(rates) == 1 else None


def severity_of(snapshot: Snapshot, row: Row) -> str | None:
    """Return a row's severity, or the rolled-up one of its effects where that is worse."""
    graph, stated = snapshot.graph, stated_ratings(row)[0]
    own, scale = graph.ranks.stated(row).severity, graph.scales[row.worksheet].severity
    reached = (snapshot.reach[it] for it in row_targets(graph, row))
    above = [it for it in reached if it.decided_by and snapshot.scale(it.decided_by) == scale]
    worst = graph.ranks.worst("severity", [own, *(it.severity for it in above)])
    if worst != own:
        decided_by = next(it.decided_by for it in above if it.severity == worst)
        stated = severity_as_stated(graph, decided_by or "")[0]
    return None if stated is None else str(stated)


def content(snapshot: Snapshot, row: Row, decisions: dict[str, str]) -> dict[str, str]:
    """`decisions` has the text of people's links and groups, by row."""
    graph = snapshot.graph
    texts, (_, occurrence, detection) = statement_of(graph, row), stated_ratings(row)
    values = {field: getattr(row, field) for field in ATTRIBUTES} | {
        "function": texts.function,
        "mode": texts.mode,
        "cause": texts.cause,
        "cause_item": texts.cause_item,
        "effects": effects_text(graph, row),
        "controls": "; ".join(_entry_text(graph, control) for control in row.controls),
        "gate": gate_of(graph, row),
        "failure_rate": rate_of(graph, row),
        "severity": severity_of(snapshot, row),
        "occurrence": occurrence,
        "detection": detection,
        "links": decisions.get(row.id),
    }
    return {field: str(it) for field, it in values.items() if it not in (None, "", ())}


def with_severity(graph: Graph, row: Row, text: str | None) -> Row:
    """Return a row with a severity as its worksheet keeps it: as a rank, or as a class."""
    unranked = tuple(it for it in row.unranked if it.label != "severity")
    is_class = declared_scales(graph.get(Worksheet, row.worksheet)).get("severity") == CLASSES
    if text and (is_class or not text.isdecimal() or not 1 <= int(text) <= 10):
        return replace(row, severity=None, unranked=(*unranked, Cell("severity", text)))
    return replace(row, severity=int(text) if text else None, unranked=unranked)
