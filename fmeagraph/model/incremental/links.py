"""Applies the rules of linking to just what an edit can have changed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import networkx as nx

from ..build.linking import cause_item, design_names, link_edges, modes_for_cause, with_decided
from ..entities import (
    Cause,
    Copy,
    DeclaredGroup,
    Effect,
    EndEffect,
    Entity,
    Failure,
    FailureMode,
    Item,
    Link,
    LinkOrigin,
    LinkStatus,
    RejectedGroup,
    RejectedParent,
    Reuse,
    Row,
)
from ..graph import Graph
from ..hierarchy import name_keys
from ..ids import new_id
from ..looseends import drop_loose_ends
from ..text import text_key
from .graph import with_changes
from .indexes import grouped
from .net import failures_concerned
from .overlay import Changing

_POINTING = DeclaredGroup | RejectedGroup | RejectedParent | Reuse | Copy


def relinked(before: Graph, graph: Graph) -> Graph | None:
    """Return what `relink` would for a state revised from `before`, which is linked already.

    It is None where the change bears on a loop or on a design cause, which only `relink` settles.
    """
    if (keys := graph.stirred(before)) is None:
        return None
    causes = causes_renamed(before, graph, keys)
    graph = with_changes(
        graph, {it.id: replace(it, cause_item=cause_item(graph, it)) for it in causes}
    )
    sources = {it.id for it in causes} | _sources(before, graph, keys)
    if _meets_design_cause(before, graph, keys, sources):
        return None
    entities = Changing(graph.entities)
    for source in sources:
        old = [it for it in graph.links.get(source, ()) if it.source == source]
        for link in old:
            del entities[link.id]
        for link in with_decided(graph, old, _by_rule(graph, source)):
            was = before.find(link.id)
            if link.status is not LinkStatus.REJECTED:
                is_loop = isinstance(was, Link) and was.status is LinkStatus.LOOP
                link = replace(link, status=LinkStatus.LOOP if is_loop else LinkStatus.ACTIVE)
            entities[link.id] = link
    if any(isinstance(graph.find(it), _POINTING | None) for it in keys):
        drop_loose_ends(graph, entities)
    graph = with_changes(graph, entities.changes)
    keys = graph.stirred(before)
    if keys is None or _meets_loop(before, graph, keys):
        return None
    return with_changes(graph, _end_effects(before, graph, failures_concerned(before, graph, keys)))


def causes_renamed(before: Graph, graph: Graph, keys: Iterable[str]) -> list[Cause]:
    """Return the causes whose name for an item may now mean another."""
    found: set[str | None] = set()
    for key in keys:
        found.add(key)
        for item in (it for it in (before.find(key), graph.find(key)) if isinstance(it, Item)):
            found.update(it.id for it in graph.causes_naming.get(text_key(item.name), ()))
            found.update(row.cause for row in graph.rows_of(key))
    causes = (graph.find(it) for it in found if it)
    return [it for it in causes if isinstance(it, Cause) and it.cause_item_name]


def _sources(before: Graph, after: Graph, keys: set[str]) -> set[str]:
    """Return the causes and effects whose links can differ, those that are gone included."""
    found = set[str | None]()
    for graph, other in ((before, after), (after, before)):
        modes: dict[str, FailureMode] = {}
        for key in keys:
            match graph.find(key):
                case Cause() | Effect():
                    found.add(key)
                case Link() as link:
                    found.add(link.source)
                case FailureMode() as mode if getattr(other.find(key), "name", None) != mode.name:
                    modes[key] = mode
                    found.update(it.source for it in graph.links.get(key, ()))
                case Item():
                    for row in graph.rows_of(key):
                        found.update((row.cause, *row.effects))
                        modes |= {row.mode: graph.get(FailureMode, row.mode)} if row.mode else {}
        tree = graph.hierarchy
        for mode in modes.values():
            first, last = tree.first[mode.item], tree.last[mode.item]
            effects = () if mode.item in keys else graph.of_text(Effect, mode.name)
            found.update(it.id for it in effects if first < tree.first[it.item] < last)
            if causes := graph.of_text(Cause, mode.name):
                around = {it.id for it in tree.lineage(mode.item)}
                found.update(
                    it.id for it in causes if (it.cause_item or graph.item_of(it)) in around
                )
    return {it for it in found if it}


def _by_rule(graph: Graph, source: str) -> Iterator[tuple[str, str, LinkOrigin]]:
    """Yield the link that rule 3 or 4 makes."""
    failure = graph.find(source)
    if isinstance(failure, Cause):
        modes, origin = modes_for_cause(graph, failure)
        if len(modes) == 1:
            yield source, modes[0].id, origin
    elif isinstance(failure, Effect) and text_key(failure.name) in graph.modes_by_text:
        item = graph.hierarchy.items[failure.item]
        while item.parent:
            if mode := graph.mode_of(item.parent, failure.name):
                yield source, mode.id, LinkOrigin.ANCESTOR
                return
            item = graph.hierarchy.items[item.parent]


def _meets_design_cause(before: Graph, after: Graph, keys: set[str], sources: set[str]) -> bool:
    def claim(entity: Entity | None) -> tuple[object, ...] | None:
        if isinstance(entity, Row) and entity.design_cause:
            return entity.design_cause, entity.mode, entity.item
        return None

    for graph in (before, after):
        texts = (it for own in graph.tallies.values() for it in own["design_cause"])
        if not (named := {text_key(line) for it in texts for line in str(it).split("\n")}):
            continue
        if any(claim(before.find(it)) != claim(after.find(it)) for it in keys):
            return True
        for entity in map(graph.find, keys | sources):
            if isinstance(entity, Cause) and not named.isdisjoint(design_names(graph, entity)):
                return True
            if isinstance(entity, Item):  # A namesake's label changes with it.
                namesakes = (graph.hierarchy.by_name.get(it, ()) for it in name_keys(entity.name))
                if sum(map(len, namesakes)) > 1:
                    return True
    return False


def _leads_to(graph: Graph, node: str) -> list[str]:
    """Return a failure's steps up, as they would be if no link were refused."""

    def target(effect: str) -> str | None:
        links = graph.links.get(effect, ())
        return next((it.target for it in links if it.status is not LinkStatus.REJECTED), None)

    ends = list(graph.effect_steps.get(node, ()))
    for link in graph.links.get(node, ()):
        if link.status is LinkStatus.REJECTED:
            continue
        if link.source == node and isinstance(cause := graph.find(node), Cause):
            ends.append(cause.mode)
        ends += (end for start, end in link_edges(graph, link, target) if start == node)
    return ends


def _all_above(graph: Graph, starts: Iterable[str]) -> "nx.DiGraph[str]":
    found: nx.DiGraph[str] = nx.DiGraph()
    found.add_nodes_from(pending := list(starts))
    while pending:
        ends = _leads_to(graph, node := pending.pop())
        pending += {it for it in ends if it not in found}
        found.add_edges_from((node, it) for it in ends)
    return found


def _meets_loop(before: Graph, after: Graph, keys: set[str]) -> bool:
    """A refused link depends on the order and on the steps of all that lies above it."""
    failures = failures_concerned(before, after, keys)
    stepped = {
        it
        for it in failures
        if before.links.get(it) is not after.links.get(it)
        or before.effect_steps.get(it) != after.effect_steps.get(it)
    }
    stepped.update([link.target for it in stepped for link in after.links.get(it, ())])
    turned = {it for it in stepped if set(_leads_to(before, it)) != set(_leads_to(after, it))}
    failures |= turned
    if before.refused:

        def standing(graph: Graph, key: str) -> object:
            if not isinstance(failure := graph.find(key), Failure):
                return None
            return graph.order(failure), {it for it in graph.links.get(key, ()) if it.source == key}

        ends = (end for it in before.refused for end in (it.source, it.target))
        for node in failures.intersection(_all_above(before, ends)):
            if node in turned or standing(before, node) != standing(after, node):
                return True
    knots = nx.strongly_connected_components(_all_above(after, turned)) if turned else ()
    return any(len(it) > 1 and not turned.isdisjoint(it) for it in knots)


def _end_effects(before: Graph, graph: Graph, failures: set[str]) -> dict[str, Entity | None]:
    """Return the changes that keep one end effect for each text that ends a chain (rule 6)."""

    def ending(state: Graph, key: str) -> str | None:
        is_last = key in state.chain_ends and key not in state.linked
        if is_last or isinstance(state.find(key), EndEffect):
            return state.get(Failure, key).name
        return None

    pairs = {it: (ending(before, it), ending(graph, it)) for it in failures}
    moved = grouped(
        (text_key(it), key) for key, own in pairs.items() if own[0] != own[1] for it in own if it
    )
    changes: dict[str, Entity | None] = {}
    for text, keys in moved.items():
        known = graph.end_effect_by_text.get(text)
        key = known.id if known else new_id(EndEffect, text, graph.project.name, graph.entities)
        effects = {it for row in graph.rows_of(key) for it in row.effects}.union(keys) - {key}
        names = {ending(graph, it) or "" for it in effects}
        name = min((it for it in names if text_key(it) == text), default=None)
        changes[key] = EndEffect(key, name) if name else None
    return changes
