"""What depends on each control."""

from dataclasses import dataclass
from typing import Annotated as A

from ..model.entities import Control, ControlKind, Row
from ..model.graph import Graph
from .results import FailureRef
from .snapshot import Snapshot


@dataclass(frozen=True, slots=True)
class ControlUse:
    """What depends on a control."""

    id: A[str, "The control's id."]
    name: A[str, "Its text."]
    kind: A[ControlKind, "What it does."]
    failures: A[tuple[FailureRef, ...], "The causes that it is on, and modes that list none."]
    only_for: A[tuple[FailureRef, ...], "Those of them that have no other control of its kind."]
    end_effects: A[tuple[FailureRef, ...], "The end effects that they reach, the worst first."]
    rolled_up_severity: A[int | None, "The worst rolled-up severity among them."]


def control_use(snapshot: Snapshot, control: Control) -> ControlUse:
    graph = snapshot.graph
    rows = graph.rows_of(control.id)
    failures = list(dict.fromkeys(row.cause or row.mode or "" for row in rows))

    def has_another(failure: str) -> bool:
        own = (row for row in graph.rows_of(failure) if failure == (row.cause or row.mode))
        others = {it for row in own for it in row.controls} - {control.id}
        return any(graph.get(Control, it).kind is control.kind for it in others)

    reached = [snapshot.reach[row.mode] for row in rows if row.mode]
    ends = set[str]().union(*(it.end_effects for it in reached))
    return ControlUse(
        control.id,
        control.name,
        control.kind,
        snapshot.refs(failures),
        snapshot.refs(it for it in failures if not has_another(it)),
        snapshot.refs(snapshot.by_severity(ends)),
        graph.ranks.worst("severity", (it.severity for it in reached)),
    )


def controls_of(graph: Graph, rows: list[Row], *kinds: ControlKind) -> list[str]:
    """Return the texts of these rows' controls of these kinds."""
    found = (graph.get(Control, it) for row in rows for it in row.controls)
    return list(dict.fromkeys(it.name for it in found if it.kind in kinds))
