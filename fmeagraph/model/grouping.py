"""Edits that say that basic events are not independent."""

import math
from collections.abc import Sequence
from dataclasses import replace

from .ccf import CauseCategory, CommonCauseModel, check_factors
from .draft import Draft
from .entities import (
    Cause,
    DeclaredGroup,
    Failure,
    FailureMode,
    Item,
    Link,
    LinkOrigin,
    LinkStatus,
    Row,
)
from .errors import FmeaError
from .graph import Graph
from .ids import new_id
from .linking import link_id
from .net import Net
from .ratings import occurrence_probability
from .text import checked_text, text_key

_TOP_ITEM = "Common causes"


def group_id(graph: Graph, name: str) -> str:
    return new_id(DeclaredGroup, text_key(name), graph.project.name)


def _basic_events(graph: Graph, members: Sequence[str], apart_from: str = "") -> list[str]:
    """Return the events that these failures are, or raise if one cannot join a group."""
    net = Net(graph)
    events = sorted({graph.linked.get(it, graph.get(Failure, it).id) for it in members})
    for event in events:
        if event in net.logic or not isinstance(graph.entities[event], Cause | FailureMode):
            raise FmeaError(f'"{graph.label(event)}" is no basic event. Give its root causes.')
    for group in graph.all(DeclaredGroup):
        taken = {graph.linked.get(it, it) for it in group.members}.intersection(events)
        if taken and group.id != apart_from:
            raise FmeaError(
                f'"{graph.label(min(taken))}" is in the group "{group.name}" already. '
                "An event can be in one: change or delete that group."
            )
    return events


def declare_group(
    draft: Draft,
    name: str,
    members: Sequence[str],
    model: str,
    factors: Sequence[float],
    category: str | None,
) -> str:
    for value, kind, word in (
        (model, CommonCauseModel, "model"),
        (category, CauseCategory, "category"),
    ):
        if value is not None and value not in list(kind):
            raise FmeaError(f'There is no {word} "{value}". Choose from {", ".join(kind)}.')
    name = checked_text(name)
    key = group_id(draft.graph, name)
    events = _basic_events(draft.graph, members, apart_from=key)
    check_factors(CommonCauseModel(model), factors, len(events))
    chosen = CauseCategory(category) if category else None
    figures = tuple(map(float, factors))
    draft.put(DeclaredGroup(key, name, tuple(events), CommonCauseModel(model), figures, chosen))
    return key


def merge_events(draft: Draft, members: Sequence[str], name: str | None, author: str | None) -> str:
    graph = draft.graph
    events = [graph.get(Failure, event) for event in _basic_events(graph, members)]
    if len(events) < 2:
        raise FmeaError("Merging needs two or more basic events. Add the others.")
    item = _holder(draft, [graph.item_of(event) or "" for event in events])
    mode = FailureMode("", checked_text(name or min(event.name for event in events)), item)
    twin = draft.twin(mode)
    if twin not in events:
        draft.refuse_twin(mode)
    mode = draft.add(mode)
    likeliest = max(
        (row for it in events for row in graph.rows_of(it.id)), key=lambda row: _odds(graph, row)
    )
    row = replace(draft.new_row(item), mode=mode.id, occurrence=likeliest.occurrence)
    draft.put(replace(row, probability=likeliest.probability, failure_rate=likeliest.failure_rate))
    for event in events:
        if event.id == mode.id:
            continue
        cause = event
        if isinstance(event, FailureMode):
            cause = draft.add(Cause("", mode.name, event.id))
            like = graph.rows_of(event.id)[0]
            draft.put(
                replace(
                    draft.new_row(event.item), function=like.function, mode=event.id, cause=cause.id
                )
            )
        key = link_id(graph, cause.id, mode.id)
        draft.put(Link(key, cause.id, mode.id, LinkOrigin.PERSON, LinkStatus.ACTIVE, author))
    return mode.id


def _odds(graph: Graph, row: Row) -> float:
    if row.probability is not None:
        return row.probability
    if row.failure_rate is not None:
        return -math.expm1(-row.failure_rate * (graph.mission_time or 1))
    return occurrence_probability(row.occurrence) if row.occurrence else -1


def _holder(draft: Draft, items: list[str]) -> str:
    """Return the lowest item that holds all of these, or else one at the top for such events."""
    hierarchy = draft.graph.hierarchy
    for item in reversed(hierarchy.lineage(items[0])):
        if all(hierarchy.contains(item.id, other) for other in items):
            return item.id
    known = next((it for it in hierarchy.children[None] if it.name == _TOP_ITEM), None)
    if known is None:
        known = Item(draft.new_id(Item, (None, _TOP_ITEM)), _TOP_ITEM)
        draft.put(known)
        draft.new_row(known.id, places_item=True)
        draft.graph = Graph(dict(draft.entities))
    return known.id
