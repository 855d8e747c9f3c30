"""Stand-in rows for what has none, where a result is a list of rows: an export, or a copy."""

from collections.abc import Sequence
from dataclasses import replace

from ..entities import Changes, FailureMode, Function, Item, Row, Worksheet
from ..graph import Graph
from ..ids import digest
from ..incremental.graph import with_changes

WITHOUT_ROWS = "worksheet-000000000000"


def with_rows_for_all(graph: Graph) -> Graph:
    """Return a project with a row for each item, function and mode that has none."""
    items = [item for item in graph.hierarchy.items.values() if item.standalone]
    parts = _rowless_parts(graph)
    implied = {key for part in parts for key in (part.item, getattr(part, "function", None))}
    rowless: list[Item | Function | FailureMode] = [*items, *parts]
    return _with_rows(
        graph, [part for part in rowless if part.id not in implied and not graph.rows_of(part.id)]
    )


def with_rows_for_modes(graph: Graph) -> Graph:
    """Return a project with a row for each failure mode that has none."""
    return _with_rows(
        graph, [part for part in _rowless_parts(graph) if isinstance(part, FailureMode)]
    )


def _rowless_parts(graph: Graph) -> list[Function | FailureMode]:
    parts = (part for parts in graph.standalone.values() for part in parts)
    rowless = (part for part in parts if not graph.rows_of(part.id))
    return sorted(rowless, key=lambda part: (graph.hierarchy.first[part.item], part.name, part.id))


def _with_rows(graph: Graph, rowless: Sequence[Item | Function | FailureMode]) -> Graph:
    """A row's id follows from that of what it stands for, so that it is the same each time."""
    if not rowless:
        return graph
    changes: Changes = {WITHOUT_ROWS: Worksheet(WITHOUT_ROWS, sheet="Without rows")}
    for position, part in enumerate(rowless, 1):
        row = Row(f"row-{digest(part.id)}", WITHOUT_ROWS, position, getattr(part, "item", part.id))
        if isinstance(part, FailureMode):
            row = replace(row, mode=part.id, function=part.function)
        elif isinstance(part, Function):
            row = replace(row, function=part.id)
        changes[row.id] = row
    return with_changes(graph, changes)
