"""What of a row is copied, as texts by field."""

from ..model.entities import Cell, Control, Effect, FailureMode, Row
from ..model.graph import Graph
from ..model.scales import stated_ratings
from ..model.statements import statement_of

# The attributes of a row that go with each field.
ATTRIBUTES = {
    **{it: (it,) for it in ("function", "effects", "controls", "gate", "probability")},
    **{it: (it,) for it in ("occurrence", "detection", "effect_probability", "operating_time")},
    **{it: (it,) for it in ("phase", "requirement", "classification", "customer", "design_cause")},
    "failure_rate": ("failure_rate", "own_rate"),
    "mode_ratio": ("mode_ratio", "own_rate"),
}


def gate_of(graph: Graph, row: Row) -> str | None:
    return (row.mode and graph.get(FailureMode, row.mode).gate_override) or row.gate


def content(graph: Graph, row: Row, decisions: dict[str, str]) -> dict[str, str]:
    """`decisions` has the text of people's links and groups, by row."""
    texts, (_, occurrence, detection) = statement_of(graph, row), stated_ratings(row)
    effects = (graph.get(Effect, it) for it in row.effects)
    controls = (graph.get(Control, it) for it in row.controls)
    values = {field: getattr(row, field) for field in ATTRIBUTES} | {
        "function": texts.function,
        "mode": texts.mode,
        "cause": texts.cause,
        "cause_item": texts.cause_item,
        "effects": "; ".join(it.name + f" ({it.level})" * (it.level != "final") for it in effects),
        "controls": "; ".join(f"{it.name} ({it.kind})" for it in controls),
        "gate": gate_of(graph, row),
        "occurrence": occurrence,
        "detection": detection,
        "links": decisions.get(row.id),
    }
    return {field: str(it) for field, it in values.items() if it not in (None, "")}


def as_cells(values: dict[str, str]) -> tuple[Cell, ...]:
    return tuple(Cell(*it) for it in values.items())
