"""Edits that say that basic events are not independent."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from ..model.ccf import CauseCategory, CommonCauseModel, check_factors
from ..model.entities import (
    Cause,
    DeclaredGroup,
    Failure,
    FailureMode,
    Item,
    Link,
    LinkOrigin,
    LinkStatus,
    RejectedGroup,
    Row,
    Worksheet,
)
from ..model.errors import FmeaError
from ..model.ids import group_id, link_id, new_id
from ..model.net import Net
from ..model.text import checked_text, listing
from .draft import Draft

_TOP_ITEM = "Common causes"


def _basic_events(net: Net, members: Sequence[str], apart_from: str = "") -> list[str]:
    """Return the events that these failures are, or raise if one cannot join a group."""
    graph = net.graph
    events = sorted({graph.node(graph.get(Failure, it).id) for it in members})
    for event in events:
        if event in net.logic or not isinstance(graph.entities[event], Cause | FailureMode):
            raise FmeaError(f'"{graph.label(event)}" is no basic event. Give its root causes.')
    for group in graph.all(DeclaredGroup):
        taken = set(map(graph.node, group.members)).intersection(events)
        if taken and group.id != apart_from:
            raise FmeaError(
                f'"{graph.label(min(taken))}" is in the group "{group.name}" already. '
                "An event can be in one: change or delete that group."
            )
    return events


def declare_group(
    draft: Draft,
    net: Net,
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
    key = group_id(draft.graph.project.name, name)
    events = _basic_events(net, members, apart_from=key)
    check_factors(CommonCauseModel(model), factors, len(events))
    chosen = CauseCategory(category) if category else None
    figures = tuple(map(float, factors))
    draft.put(DeclaredGroup(key, name, tuple(events), CommonCauseModel(model), figures, chosen))
    return key


def merge_group(
    draft: Draft, net: Net, members: Sequence[str], name: str | None, author: str | None
) -> str:
    graph = draft.graph
    events = [graph.get(Failure, event) for event in _basic_events(net, members)]
    if len(events) < 2:
        raise FmeaError("Merging needs two or more basic events. Add the others.")
    item = _holder(draft, [graph.item_of(event) or "" for event in events])
    mode = FailureMode("", checked_text(name or min(event.name for event in events)), item)
    twin = draft.twin(mode)
    if twin not in events:
        draft.refuse_twin(mode)
    mode = draft.add(mode)
    draft.put(_likeliest(draft, events, replace(draft.new_row(item), mode=mode.id)))
    for event in events:
        if event.id == mode.id:
            continue
        cause = event
        if isinstance(event, FailureMode):
            cause = draft.add(Cause("", mode.name, event.id))
            draft.put(*(replace(row, cause=cause.id) for row in draft.new_rows_of(event)))
        key = link_id(graph.project.name, cause.id, mode.id)
        draft.put(Link(key, cause.id, mode.id, LinkOrigin.PERSON, LinkStatus.ACTIVE, author))
    return mode.id


def _likeliest(draft: Draft, events: list[Failure], row: Row) -> Row:
    """Return the row with the highest figures of the events, which must have data of one kind."""
    graph, rates, chances = draft.graph, list[float](), list[tuple[float, int | None]]()
    for event in events:
        rows, own = graph.rows_of(event.id), graph.rates.of_events.get(event.id, [])
        stated = [it.probability for it in rows if it.probability is not None]
        if any(it.operating_time is not None or it.value is None for it in own) and not stated:
            raise FmeaError(
                f'"{graph.label(event.id)}" has an operating time of its own, or lacks a figure. '
                "Give it a probability, or declare a group instead."
            )
        ranked = [
            (chance, graph.ranks.current(it).occurrence)
            for it in rows
            if (chance := graph.ranks.probability(it))
        ]
        if own and not stated:
            rates.append(max((it.value or 0.0) * it.share for it in own))
        if stated or ranked:
            chances.append((max(stated), None) if stated else max(ranked, key=lambda it: it[0]))
    if len(rates) not in (0, len(events)) or (not rates and len(chances) not in (0, len(events))):
        raise FmeaError(
            f"{listing(graph.label(it.id) for it in events)} cannot be compared. Give them all a "
            "failure rate, or all a probability or an occurrence that the scheme has one for."
        )
    is_scaled = rates and row.worksheet in graph.rates.with_ratios
    row = replace(row, failure_rate=max(rates, default=None), own_rate=True if is_scaled else None)
    if rates and row.worksheet in graph.rates.with_betas:
        row = replace(row, effect_probability=1.0)
    if len(chances) < len(events):
        return row
    chance, rank = max(chances, key=lambda it: it[0])
    if rank and not cast(Worksheet, draft.entities[row.worksheet]).scales:
        return replace(row, occurrence=rank)
    return row if rates else replace(row, probability=chance)


def _holder(draft: Draft, items: list[str]) -> str:
    """Return the lowest item that holds all of these, or else one at the top for such events."""
    hierarchy = draft.graph.hierarchy
    for item in reversed(hierarchy.lineage(items[0])):
        if all(hierarchy.contains(item.id, other) for other in items):
            return item.id
    known = next((it for it in hierarchy.children(None) if it.name == _TOP_ITEM), None)
    if known is None:
        known = Item(draft.new_id(Item, (None, _TOP_ITEM)), _TOP_ITEM)
        draft.keep(known)
        draft.graph = draft.state()
    return known.id


def reject_group(draft: Draft, net: Net, members: Sequence[str], author: str | None) -> str:
    events = tuple(_basic_events(net, members))
    if len(events) < 2:
        raise FmeaError("A group has two events or more. Give them all.")
    key = new_id(RejectedGroup, events, draft.graph.project.name)
    draft.put(RejectedGroup(key, events, author))
    return key
