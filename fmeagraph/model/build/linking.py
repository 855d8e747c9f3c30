"""The rules that make a cause or an effect a failure mode, and that keep loops out."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import networkx as nx

from ..entities import (
    Cause,
    Effect,
    EndEffect,
    Entities,
    Entity,
    Failure,
    FailureMode,
    Item,
    Link,
    LinkOrigin,
    LinkStatus,
    Row,
)
from ..frozen import changed
from ..graph import Graph
from ..hierarchy import Hierarchy
from ..ids import new_id
from ..incremental.indexes import grouped
from ..looseends import drop_loose_ends
from ..text import spell_loop, text_key

Edge = tuple[str, str]

_UNMOVED = ("hierarchy", "rows", "modes", "modes_by_text", "effect_steps", "chain_ends")


def relink(stated: Mapping[str, Entity], tree: Hierarchy | None = None) -> Graph:
    """Return the project with its cause items, links and end effects worked out afresh.

    What people linked or rejected is kept as long as both its ends exist. `tree` is that of its
    items, where that is at hand.
    """
    graph = Graph(stated)
    vars(graph).update({"hierarchy": tree} if tree else {})
    moved: Entities = {}
    for cause in graph.all(Cause):
        if cause.cause_item_name:
            item = cause_item(graph, cause)
            if item != cause.cause_item:
                moved[cause.id] = replace(cause, cause_item=item)

    graph = _with_same_rows(graph, {**graph.entities, **moved}) if moved else graph
    links = _without_loops(graph, _wanted_links(graph))
    entities = dict(graph.entities)
    for link in graph.all(Link):
        del entities[link.id]
    entities.update((link.id, link) for link in links)
    drop_loose_ends(graph, entities)
    return _with_same_rows(graph, with_end_effects(graph, entities, links))


def _with_same_rows(graph: Graph, entities: Entities) -> Graph:
    """Return a state with other causes, links or end effects, and with what those leave alone."""
    following = Graph(entities)
    vars(following).update((name, it) for name, it in vars(graph).items() if name in _UNMOVED)
    return following


def cause_item(graph: Graph, cause: Cause) -> str | None:
    """Return the item that a cause names, if the name leaves no doubt."""
    if not cause.cause_item_name:
        return None
    start = graph.get(FailureMode, cause.mode).item
    found = graph.hierarchy.nearest_named(cause.cause_item_name, start)
    return found[0].id if len(found) == 1 else None


def link_id(graph: Graph, source: str, target: str) -> str:
    return new_id(Link, (source, target), graph.project.name)


def modes_for_cause(graph: Graph, cause: Cause) -> tuple[Sequence[FailureMode], LinkOrigin]:
    """Return the modes that rule 3 finds for a cause. It links only where there is one.

    A cause that names an item is looked for on and under that item alone: pump B's failure must
    not turn into pump A's because pump B has no worksheet yet.
    """
    modes = graph.modes_by_text.get(text_key(cause.name))
    scope = modes and (cause.cause_item if cause.cause_item_name else graph.item_of(cause))
    if not modes or not scope:
        return [], LinkOrigin.DESCENDANT
    tree = graph.hierarchy
    start, end = (
        bisect_right(modes, position, key=lambda mode: tree.first[mode.item])
        for position in (tree.first[scope], tree.last[scope])
    )
    if start and modes[start - 1].item == cause.cause_item:
        return [modes[start - 1]], LinkOrigin.CAUSE_ITEM
    return modes[start:end], LinkOrigin.DESCENDANT


def _ancestor_modes(graph: Graph) -> Iterator[tuple[Effect, FailureMode]]:
    """Pair each effect with the nearest ancestor's mode of its text (rule 4)."""
    tree = graph.hierarchy
    failures: list[Effect | FailureMode] = [*graph.all(Effect), *graph.all(FailureMode)]
    above: dict[str, list[FailureMode]] = {}
    # The sort is stable, so an item's effects are seen before its own modes.
    for failure in sorted(failures, key=lambda failure: tree.first[failure.item]):
        modes = above.setdefault(text_key(failure.name), [])
        while modes and not tree.contains(modes[-1].item, failure.item):
            modes.pop()
        if isinstance(failure, FailureMode):
            modes.append(failure)
        elif modes:
            yield failure, modes[-1]


def design_names(graph: Graph, cause: Cause) -> set[str]:
    """Return the texts by which a process row can name a cause."""
    item = graph.get(Item, graph.item_of(cause) or "")
    return set(map(text_key, (cause.name, f"{item.name}: {cause.name}", graph.label(cause.id))))


def design_causes(graph: Graph) -> Iterator[tuple[Row, list[Cause]]]:
    """Yield each row that names a design cause, with the causes of other items that it can mean."""
    rows = graph.rows_in_order(row for row in graph.all(Row) if row.design_cause and row.mode)
    named: dict[str, list[Cause]] = {}
    for cause in graph.in_order(graph.all(Cause)) if rows else ():
        for key in design_names(graph, cause):
            named.setdefault(key, []).append(cause)
    for row in rows:
        for text in filter(str.strip, (row.design_cause or "").split("\n")):
            found = named.get(text_key(text), [])
            yield row, [cause for cause in found if graph.item_of(cause) != row.item]


def with_decided(
    graph: Graph, known: Iterable[Link], found: Iterable[tuple[str, str, LinkOrigin]]
) -> list[Link]:
    """Return what people decided, and those links that rules have `found` which it leaves open."""
    links = [
        link
        for link in known
        if (link.origin is LinkOrigin.PERSON or link.status is LinkStatus.REJECTED)
        and link.source in graph.entities
        and link.target in graph.entities
    ]
    rejected = {(link.source, link.target) for link in links if link.status is LinkStatus.REJECTED}
    decided = {link.source for link in links if link.status is not LinkStatus.REJECTED}
    return links + [
        Link(link_id(graph, source, target), source, target, origin, LinkStatus.ACTIVE)
        for source, target, origin in found
        if source not in decided and (source, target) not in rejected
    ]


def _wanted_links(graph: Graph) -> list[Link]:
    found = [(effect.id, mode.id, LinkOrigin.ANCESTOR) for effect, mode in _ancestor_modes(graph)]
    makers: dict[str, set[str]] = {}
    for row, causes in design_causes(graph):
        for cause in causes if len(set(map(graph.item_of, causes))) == 1 else ():
            makers.setdefault(cause.id, set()).add(row.mode or "")
    for cause in graph.all(Cause):
        if makers and len(makers.get(cause.id, ())) == 1:
            found.append((cause.id, min(makers[cause.id]), LinkOrigin.DESIGN_CAUSE))
        elif text_key(cause.name) in graph.modes_by_text:
            modes, origin = modes_for_cause(graph, cause)
            found += [(cause.id, modes[0].id, origin)] if len(modes) == 1 else ()
    return with_decided(graph, graph.all(Link), found)


def _stated_edges(graph: Graph, linked: Iterable[str]) -> Iterator[Edge]:
    """A cause that is not `linked` is in no loop, and is left out."""
    yield from ((it.id, it.mode) for it in map(graph.find, linked) if isinstance(it, Cause))
    yield from ((start, end) for start, ends in graph.effect_steps.items() for end in ends)


def _stated_graph(graph: Graph, linked: Iterable[str]) -> "nx.DiGraph[str]":
    stated: nx.DiGraph[str] = nx.DiGraph()
    stated.add_nodes_from(mode.id for mode in graph.modes)
    stated.add_edges_from(_stated_edges(graph, linked))
    return stated


def _has_loop(edges: Iterable[Edge]) -> bool:
    """Most projects have none, which this tells several times faster than networkx."""
    ends = grouped(edges)
    waiting = Counter(chain.from_iterable(ends.values()))
    free = [it for it in ends if it not in waiting]
    for node in free:
        for end in ends.get(node, ()):
            waiting[end] -= 1
            if not waiting[end]:
                free.append(end)
    return any(waiting.values())


def link_edges(graph: Graph, link: Link, target_of: Callable[[str], str | None]) -> list[Edge]:
    """Return the edges that make a link's two ends one node."""
    if isinstance(graph.entities[link.source], Cause):
        return [(link.target, link.source)]
    edges = [(link.source, link.target)]
    following = list(graph.effect_steps.get(link.source, ()))
    while following:
        effect = following.pop()
        if target_of(effect) == link.target:  # The row names one mode in two columns.
            following += graph.effect_steps.get(effect, ())
        else:
            edges.append((link.target, effect))
    return edges


def _precedence(graph: Graph, link: Link, distance: int = 0) -> tuple[object, ...]:
    """People's links win, then those that follow the hierarchy, then those nearest to a top.

    A loop that is cut at its far end still leads all its causes to the end effect.
    """
    source = graph.get(Failure, link.source)
    item, other = graph.item_of(source), graph.get(FailureMode, link.target).item
    follows = link.origin is LinkOrigin.ANCESTOR or (
        item is not None and item != other and graph.hierarchy.contains(item, other)
    )
    return link.origin is not LinkOrigin.PERSON, not follows, distance, graph.order(source)


def _without_loops(graph: Graph, links: list[Link]) -> list[Link]:
    """Mark as LOOP each link that would close one, and the others as ACTIVE (rule 9)."""
    wanted = [link for link in links if link.status is not LinkStatus.REJECTED]
    targets = {link.source: link.target for link in wanted}
    edges = {link.id: link_edges(graph, link, targets.get) for link in wanted}
    if not _has_loop(chain(_stated_edges(graph, targets), *edges.values())):
        return [
            changed(it, status=LinkStatus.ACTIVE) if it.status is LinkStatus.LOOP else it
            for it in links
        ]
    whole = _stated_graph(graph, targets)
    stated = list(whole.edges)
    whole.add_edges_from(edge for added in edges.values() for edge in added)
    knot = {
        node: index
        for index, nodes in enumerate(nx.strongly_connected_components(whole))
        if len(nodes) > 1
        for node in nodes
    }

    def tangled(candidates: list[Edge]) -> list[Edge]:
        return [(start, end) for start, end in candidates if knot.get(start, -1) == knot.get(end)]

    kept: nx.DiGraph[str] = nx.DiGraph(tangled(stated))
    kept.add_nodes_from(knot)
    refused = set()
    suspects = [link for link in wanted if knot and tangled(edges[link.id])]
    tops = [node for node, ends in whole.succ.items() if not ends] if suspects else []
    layers = enumerate(nx.bfs_layers(whole.reverse(copy=False), tops))
    distance = {node: steps for steps, layer in layers for node in layer}
    for link in sorted(suspects, key=lambda k: _precedence(graph, k, distance.get(k.source, 0))):
        added = [edge for edge in tangled(edges[link.id]) if not kept.has_edge(*edge)]
        kept.add_edges_from(added)
        if any(nx.has_path(kept, end, start) for start, end in added):
            kept.remove_edges_from(added)
            refused.add(link.id)

    return [link for link in links if link.status is LinkStatus.REJECTED] + [
        changed(link, status=LinkStatus.LOOP if link.id in refused else LinkStatus.ACTIVE)
        for link in wanted
    ]


def refused_loops(graph: Graph) -> Iterator[tuple[Link, str]]:
    """Yield each link that was refused, with the loop that it would close spelled out."""
    if not (refused := graph.refused):
        return
    targets = {**graph.linked, **{link.source: link.target for link in refused}}
    whole = _stated_graph(graph, targets)
    for link in graph.all(Link):
        if link.status is LinkStatus.ACTIVE:
            whole.add_edges_from(link_edges(graph, link, targets.get))
    for link in sorted(refused, key=lambda link: _precedence(graph, link)):
        added = [edge for edge in link_edges(graph, link, targets.get) if not whole.has_edge(*edge)]
        whole.add_edges_from(added)
        path = next(
            nx.shortest_path(whole, end, start)
            for start, end in added
            if nx.has_path(whole, end, start)
        )
        whole.remove_edges_from(added)
        steps = list(dict.fromkeys(targets.get(node, node) for node in path))
        first = steps.index(link.target)
        yield link, spell_loop([graph.label(step) for step in steps[first:] + steps[:first]])


def with_end_effects(graph: Graph, entities: Entities, links: list[Link]) -> Entities:
    """Keep one end effect for each text that ends a chain unlinked (rule 6)."""
    linked = {link.source for link in links if link.status is LinkStatus.ACTIVE}
    names: dict[str, str] = {}
    for name in sorted(
        graph.get(Effect, effect).name for effect in graph.chain_ends.keys() - linked
    ):
        names.setdefault(text_key(name), name)
    for old in graph.all(EndEffect):
        del entities[old.id]
    for key, name in names.items():
        known = graph.end_effect_by_text.get(key)
        end_id = known.id if known else new_id(EndEffect, key, graph.project.name, graph.entities)
        entities[end_id] = EndEffect(end_id, name)
    return entities
