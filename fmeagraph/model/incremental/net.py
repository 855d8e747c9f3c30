"""Brings a net up to date with a revised state, in time that follows what changed."""

from collections.abc import Collection, Iterator

from ..edges import Edges, edges_from
from ..entities import (
    Cause,
    Citation,
    Effect,
    EndEffect,
    Entity,
    Failure,
    FailureMode,
    Item,
    Link,
    Row,
)
from ..frozen import changed
from ..graph import Graph, Rank
from ..loops import all_above, loops_in
from ..net import Logic, Net, in_rank_order, logic_of, reached, second_paths, without
from .overlay import replaced


def rewired(old: Net, graph: Graph) -> tuple[Net, set[str] | None]:
    """Return what `Net(graph)` would, and the nodes whose rank, edges or logic differ from `old`.

    Those that are gone are among them. They are None where the net had to be built afresh.
    """
    before = old.graph
    if (keys := graph.stirred(before)) is None:
        return Net(graph), None
    failures = failures_concerned(before, graph, keys)
    net = Net.__new__(Net)
    net.graph = graph

    wanted = {node: _rank(graph, node) for node in failures}
    ranks = {node: rank for node, rank in wanted.items() if rank != old.rank.get(node)}
    unsorted = replaced(old.rank, ranks)
    net.rank = replaced(old.rank, ranks, unsorted.__getitem__)
    reranked = [node for node in ranks if node in old.rank]

    starts = {*failures, *modes_concerned(before, graph, failures)}
    starts.update(lower for node in reranked for lower in old.under[node])
    if any(node in old.loops for node in reranked):
        return Net(graph), None
    net.loops = old.loops
    if (above := _edges_up(old, net, starts)) is None:
        return Net(graph), None
    net.above = replaced(old.above, above)
    under = _edges_down(old, net, above, reranked)
    net.under = replaced(old.under, under)

    gates = {node for node in (*failures, *under) if node in old.rank or node in net.rank}
    logic: dict[str, Logic | None] = dict.fromkeys(gates)
    for node in sorted(filter(net.under.get, gates), key=net.rank.__getitem__):
        rows = graph.rows_of(node) if isinstance(graph.find(node), FailureMode) else ()
        logic[node] = logic_of(net, node, list({row.cause for row in rows if row.cause}))
    logic = {
        node: gate for node, gate in logic.items() if node in ranks or gate != old.logic.get(node)
    }
    net.logic = replaced(old.logic, logic, net.rank.__getitem__)
    return net, {*ranks, *above, *logic}


def failures_concerned(before: Graph, after: Graph, keys: Collection[str]) -> set[str]:
    """Return the failures whose own text, place, rows or links these ids can have changed."""
    failures = set[str | None]()
    for graph, other in ((before, after), (after, before)):
        items = set[str]()
        for key in keys:
            match graph.find(key):
                case Row() as row if not _is_only_recorded(row, other.find(key)):
                    failures.update((row.mode, row.cause, *row.effects))
                    # Where chains go on beyond a row, they depend on all rows of the item.
                    if _goes_on(graph, row) and _chain(other.find(key)) != _chain(row):
                        items.add(row.item)
                case Link() as link:
                    source = graph.find(link.source)
                    failures.update((link.source, link.target, getattr(source, "mode", None)))
                case Citation() as citation:
                    failures.update((citation.lower, citation.upper))
                case Cause() as cause:
                    failures.update((key, cause.mode, cause.same_event))
                case FailureMode() as mode:
                    twin = other.find(key)
                    is_reordered = isinstance(twin, FailureMode) and (
                        (twin.name, twin.split_by, twin.item)
                        != (mode.name, mode.split_by, mode.item)
                    )
                    failures.add(key)
                    failures.update(row.cause for row in graph.rows_of(key) if is_reordered)
                case Failure():
                    failures.add(key)
                case Item():
                    items.add(key)
        for item in items:
            failures.update(part.id for part in graph.standalone.get(item, ()))
            for row in graph.rows_of(item):
                failures.update((row.mode, row.cause, *row.effects))
    return {failure for failure in failures if failure}


def _is_only_recorded(row: Row, other: Entity | None) -> bool:
    """Tell whether two versions of a row differ only in their record of what the file said."""
    if not isinstance(other, Row) or other.imported == row.imported:
        return False
    return changed(row, imported=other.imported) == other


def _chain(row: Entity | None) -> object:
    return isinstance(row, Row) and (row.mode, row.effects)


def _goes_on(graph: Graph, row: Row) -> bool:
    return bool(row.effects) and row.effects[0] in graph.chains.going_on


def _rank(graph: Graph, key: str) -> Rank | None:
    """Return None for what is no node."""
    failure = graph.find(key)
    is_node = isinstance(failure, FailureMode | EndEffect | Cause) and graph.node(key) == key
    return graph.order(failure) if is_node and isinstance(failure, Failure) else None


def modes_concerned(before: Graph, after: Graph, failures: set[str]) -> Iterator[str]:
    """Yield the nodes whose ways up pass through an effect that has changed, or lead to a cause."""

    def way(graph: Graph, key: str) -> tuple[object, ...] | None:
        if not isinstance(effect := graph.find(key), Effect):
            return None
        end, chains = graph.end_effect_of(key), graph.chains
        targets = graph.linked.get(key), sorted(graph.cited_above(key)), end and end.id
        return effect.name, targets, chains.onward.get(key), key in chains.disputed

    effects, rerouted = set(failures), set[str]()
    for key in failures:
        for graph in (before, after):
            failure = graph.find(key)
            if isinstance(failure, EndEffect) and before.find(key) != after.find(key):
                effects.update(graph.unlinked_effects(failure))
            elif isinstance(failure, FailureMode) and graph.chains.disputed:
                # Its gate decides whether it takes over the further effects of those that it is.
                sources = (link.source for link in graph.links.get(key, ()))
                rerouted.update(filter(graph.chains.disputed.__contains__, sources))
            elif isinstance(failure, Cause | Effect):
                yield graph.node(key)
    rerouted.update(effect for effect in effects if way(before, effect) != way(after, effect))
    for graph in (before, after):
        rows = [row for effect in rerouted for row in graph.rows_of(effect)]
        items = {row.item for row in rows if _goes_on(graph, row)}
        for row in (*rows, *(row for item in items for row in graph.rows_of(item))):
            yield from filter(None, (row.mode, *map(graph.linked.get, row.effects)))


def _edges_up(old: Net, net: Net, starts: set[str]) -> dict[str, Edges | None] | None:
    """Return the edges that differ, and set `net.confirming`. None tells that a loop differs."""
    graph = net.graph

    def stated(node: str) -> Edges | None:
        return in_rank_order(edges_from(graph, node), net.rank) if node in net.rank else None

    edges = {node: stated(node) for node in starts if node in old.rank or node in net.rank}
    # What a mode reaches decides on the second paths of all that lie below it.
    turned = {
        node
        for node, ends in edges.items()
        if set(ends or ()) != {*old.above.get(node, ()), *old.confirming.get(node, ())}
    }
    above = replaced(old.above, edges)
    if not turned.isdisjoint(old.loops) or any(
        not turned.isdisjoint(loop)
        for loop in loops_in(all_above(turned, lambda node: above.get(node, ())))
    ):
        return None
    # Within a loop it also counts whether an edge comes from an effect or from a cause.
    for node in reached(old.under, turned | (edges.keys() & old.loops.keys())) - edges.keys():
        if len(old.above[node]) > 1 or node in old.confirming:
            edges[node] = stated(node)
    dropped = second_paths(replaced(old.above, edges), old.loops, filter(edges.get, edges))
    net.confirming = replaced(
        old.confirming,
        {end: dropped.get(end) for end in edges if dropped.get(end) != old.confirming.get(end)},
    )
    edges |= {node: without(edges[node] or {}, ends) for node, ends in dropped.items()}
    return {
        node: ways for node, ways in edges.items() if _listed(ways) != _listed(old.above.get(node))
    }


def _edges_down(
    old: Net, net: Net, above: dict[str, Edges | None], reranked: list[str]
) -> dict[str, Edges | None]:
    changed: dict[str, dict[str, tuple[str, ...] | None]] = {}

    def edges_of(node: str) -> dict[str, tuple[str, ...] | None]:
        if node not in changed:
            changed[node] = dict(old.under.get(node, {}))
        return changed[node]

    for node in {*above, *reranked}:
        for end in old.above.get(node, ()):
            del edges_of(end)[node]
        for end, via in net.above.get(node, {}).items():
            edges_of(end)[node] = via
        if (node in old.rank) != (node in net.rank):
            edges_of(node)
    return {
        node: {node: own[node] for node in sorted(own, key=net.rank.__getitem__)}
        if node in net.rank
        else None
        for node, own in changed.items()
    }


def _listed(edges: Edges | None) -> list[tuple[str, tuple[str, ...] | None]] | None:
    return None if edges is None else list(edges.items())
