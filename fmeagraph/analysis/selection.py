"""Filters and orders for lists of rows and failures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated as A

from ..model.actions import action_name, status_of
from ..model.build.statements import statement_of
from ..model.entities import ActionStatus, Failure, Function, Item, Row
from ..model.errors import FmeaError
from ..model.graph import Graph, uses
from ..model.hierarchy import Position
from ..model.lookup import find_item
from ..model.ratings import ActionPriority
from ..model.text import folded
from .actions import worst_risk
from .snapshot import Snapshot


class Order(StrEnum):
    """An order of rows or failures. Risks go from the worst down, and ties stay as they were."""

    SEVERITY = "severity"
    OCCURRENCE = "occurrence"
    DETECTION = "detection"
    PROBABILITY = "probability"
    RPN = "rpn"
    ACTION_PRIORITY = "action-priority"
    TEXT = "text"
    ITEM = "item"


@dataclass(frozen=True, slots=True)
class Where:
    """What a row must have. Its risk is that after completed actions, at the worse of its own and
    the rolled-up severity. A failure or an item fits if one of its rows does, and an end effect if
    a row that reaches it does.
    """

    item: A[str | None, "The id, name or path of its item, or of one above."] = None
    min_severity: A[int | None, "This severity out of ten, or a worse one. 4 of 5 is 8."] = None
    action_priority: A[ActionPriority | None, "This Action Priority."] = None
    status: A[ActionStatus | None, "An action of this status."] = None
    text: A[str | None, "Each of these words, within any of its texts."] = None
    of: A[list[str] | None, "One of these ids: its own, or that of something it states."] = None


_PRIORITIES = [*ActionPriority, None]


def _rows_of(graph: Graph, ids: Iterable[str]) -> list[Row]:
    found: dict[str, Row] = {}
    for key in ids:
        own = graph.find(key)
        found.update((it.id, it) for it in ([own] if isinstance(own, Row) else graph.rows_of(key)))
    return graph.rows_in_order(found.values())


def fitting(snapshot: Snapshot, where: Where) -> list[Row]:
    graph = snapshot.graph
    found = (
        graph.rows
        if where.of is None
        else _rows_of(graph, [where.of] if isinstance(where.of, str) else where.of)
    )
    for value, kind in ((where.action_priority, ActionPriority), (where.status, ActionStatus)):
        if value is not None and value not in list(kind):
            raise FmeaError(f'There is no "{value}" to filter by. Choose from {", ".join(kind)}.')
    if where.item is not None:
        top = find_item(graph, where.item).id
        found = [it for it in found if graph.hierarchy.contains(top, it.item)]
    if where.status is not None:
        found = [it for it in found if where.status in map(status_of, graph.ranks.actions(it))]
    if where.min_severity is not None:
        if not 1 <= where.min_severity <= 10:
            raise FmeaError(f"The severity {where.min_severity} is off the scale. Give 1 to 10.")
        found = [it for it in found if _severity(snapshot, it) >= where.min_severity]
    if where.action_priority is not None:
        found = [
            it for it in found if worst_risk(snapshot, it).action_priority == where.action_priority
        ]
    if words := folded(where.text or "").split():
        texts = ((it, _texts(snapshot, it)) for it in found)
        found = [it for it, text in texts if all(word in text for word in words)]
    return found


def _severity(snapshot: Snapshot, row: Row) -> float:
    scale = snapshot.graph.scales[row.worksheet].severity
    return scale.out_of_ten(worst_risk(snapshot, row).severity)


def _texts(snapshot: Snapshot, row: Row) -> str:
    it = statement_of(snapshot.graph, row)
    own = [
        it.path[-1],
        it.function,
        it.mode,
        it.cause,
        *(text for _, text in it.effects + it.controls),
    ]
    own += row.key, row.item_key, row.requirement
    own += (cell.text for cell in (*row.references, *row.cause_references))
    own += (*map(action_name, it.actions), *(cell.text for cell in row.other_columns))
    return " ".join(map(folded, filter(None, own)))


def _key(snapshot: Snapshot, row: Row, order: Order) -> float | Position:
    if order is Order.ITEM:
        return snapshot.graph.hierarchy.first[row.item]
    if order is Order.SEVERITY:
        return -_severity(snapshot, row)
    if order is Order.PROBABILITY:
        return 1 if row.probability is None else -row.probability
    risk, scales = worst_risk(snapshot, row), snapshot.graph.scales[row.worksheet]
    if order is Order.OCCURRENCE:
        return -scales.occurrence.out_of_ten(risk.occurrence)
    if order is Order.DETECTION:
        return -scales.detection.out_of_ten(risk.detection)
    return -(risk.rpn or 0) if order is Order.RPN else _PRIORITIES.index(risk.action_priority)


def _order(order: Order | str) -> Order:
    if order not in list(Order):
        raise FmeaError(f'There is no order "{order}". Choose from {", ".join(Order)}.')
    return Order(order)


def selected_rows(
    snapshot: Snapshot, where: Where | None, order: Order | str | None
) -> Sequence[Row]:
    graph = snapshot.graph
    rows = graph.rows if where is None else fitting(snapshot, where)
    if order is None:
        return rows
    if (by := _order(order)) is Order.TEXT:
        return sorted(
            rows, key=lambda it: folded(graph.get(Failure, it.mode).name) if it.mode else ""
        )
    if by is Order.ITEM:
        first = {row.mode: place for place, row in reversed(list(enumerate(rows)))}
        rows = sorted(rows, key=lambda it: first[it.mode])
    return sorted(rows, key=lambda it: _key(snapshot, it, by))


def selected(
    snapshot: Snapshot, ids: Sequence[str], where: Where | None, order: Order | str | None
) -> Sequence[str]:
    """Keep and sort the ids of things that rows use, by those rows."""
    graph = snapshot.graph
    if where and where != Where():
        kept = _used_by(snapshot, fitting(snapshot, where)) | _bare(snapshot, where)
        ids = [it for it in ids if it in kept]
    if order is None:
        return ids
    if (by := _order(order)) is Order.ITEM and ids and ids[0] in graph.hierarchy.items:
        return ids
    if by is Order.TEXT:
        return sorted(ids, key=lambda it: folded(getattr(graph.find(it), "name", "")))
    return sorted(
        ids, key=lambda it: min((_key(snapshot, row, by) for row in graph.rows_of(it)), default=9)
    )


def _used_by(snapshot: Snapshot, rows: list[Row]) -> set[str]:
    """Return what the rows use, and the end effects that they reach."""
    found = {it for row in rows for it in uses(row)}
    return found.union(*{snapshot.reach[row.mode].end_effects for row in rows if row.mode})


def _bare(snapshot: Snapshot, where: Where) -> set[str]:
    """Return what fits by its place and its own text, since it need not have rows."""
    if where != Where(item=where.item, text=where.text):
        return set()
    graph, tree = snapshot.graph, snapshot.graph.hierarchy
    top, words = where.item and find_item(graph, where.item).id, folded(where.text or "").split()
    items = [item for item in tree.items.values() if not top or tree.contains(top, item.id)]
    parts = (part for item in items for part in graph.standalone.get(item.id, ()))
    named: list[Item | Function | Failure] = [*items, *parts]
    named += () if top else graph.hazards.values()
    texts = {it.id: folded(f"{getattr(it, 'key', None) or ''} {it.name}") for it in named}
    return {key for key, text in texts.items() if all(word in text for word in words)}
