"""Brings a net up to date with a revised state, in time that follows what changed."""

from collections.abc import Iterable, Iterator
from itertools import takewhile

from ..entities import Cause, Effect, EndEffect, Failure, FailureMode, Item, Link, Row
from ..graph import Graph, Rank
from ..net import Edges, Logic, Net, edges_from, logic_of, reached, second_paths, without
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

    wanted = {it: _rank(graph, it) for it in failures}
    ranks = {node: it for node, it in wanted.items() if it != old.rank.get(node)}
    unsorted = replaced(old.rank, ranks)
    net.rank = replaced(old.rank, ranks, unsorted.__getitem__)
    reranked = [it for it in ranks if it in old.rank]

    starts = {*failures, *_leading_to(before, graph, failures)}
    starts.update(lower for it in reranked for lower in old.under[it])
    above = _edges_up(old, net, starts)
    net.above = replaced(old.above, above)
    under = _edges_down(old, net, above, reranked)
    net.under = replaced(old.under, under)

    gates = {it for it in (*failures, *under) if it in old.rank or it in net.rank}
    logic: dict[str, Logic | None] = dict.fromkeys(gates)
    for node in sorted(filter(net.under.get, gates), key=net.rank.__getitem__):
        rows = graph.rows_of(node) if isinstance(graph.find(node), FailureMode) else ()
        logic[node] = logic_of(net, node, list({row.cause for row in rows if row.cause}))
    logic = {node: it for node, it in logic.items() if node in ranks or it != old.logic.get(node)}
    net.logic = replaced(old.logic, logic, net.rank.__getitem__)
    return net, {*ranks, *above, *logic}


def failures_concerned(before: Graph, after: Graph, keys: Iterable[str]) -> set[str]:
    """Return the failures whose own text, place, rows or links these ids can have changed."""
    found = set[str | None]()
    for key in keys:
        for graph in (before, after):
            match graph.find(key):
                case Row() as row:
                    found.update((row.mode, row.cause, *row.effects))
                case Link() as link:
                    source = graph.find(link.source)
                    found.update((link.source, link.target, getattr(source, "mode", None)))
                case Cause() as cause:
                    found.update((key, cause.mode))
                case FailureMode() as mode:
                    other = (after if graph is before else before).find(key)
                    is_renamed = isinstance(other, FailureMode) and other.name != mode.name
                    found.update((key, *(row.cause for row in graph.rows_of(key) if is_renamed)))
                case Failure():
                    found.add(key)
                case Item():
                    for row in graph.rows_of(key):
                        found.update((row.mode, row.cause, *row.effects))
    return {it for it in found if it}


def _rank(graph: Graph, key: str) -> Rank | None:
    """Return None for what is no node."""
    failure = graph.find(key)
    is_node = isinstance(failure, FailureMode | EndEffect | Cause) and key not in graph.linked
    return graph.order(failure) if is_node and isinstance(failure, Failure) else None


def _leading_to(before: Graph, after: Graph, failures: set[str]) -> Iterator[str]:
    """Yield the modes whose ways up pass through an effect that has changed."""

    def way(graph: Graph, key: str) -> tuple[object, ...] | None:
        if not isinstance(effect := graph.find(key), Effect):
            return None
        end = graph.end_effect_of(key) if key in graph.chain_ends else None
        return effect.name, graph.linked.get(key), graph.effect_steps.get(key), end and end.id

    effects = set(failures)
    for key in failures:
        for graph in (before, after):
            if isinstance(end := graph.find(key), EndEffect):
                effects.update(graph.unlinked_effects(end.name))
    changed = {it for it in effects if way(before, it) != way(after, it)}
    for graph in (before, after):
        seen, pending = set(changed), list(changed)
        while pending:
            effect = pending.pop()
            yield from filter(None, [graph.linked.get(effect)])
            for row in graph.rows_of(effect):
                yield from filter(None, [row.mode])
                earlier = set(takewhile(effect.__ne__, row.effects)) - seen
                seen |= earlier
                pending += earlier


def _edges_up(old: Net, net: Net, starts: set[str]) -> dict[str, Edges | None]:
    """Return the edges that differ, and set `net.confirming`."""
    graph = net.graph

    def stated(node: str) -> Edges | None:
        if node not in net.rank:
            return None
        if isinstance(failure := graph.find(node), Cause):
            return {failure.mode: None}
        return edges_from(graph, node, net.rank)

    edges = {it: stated(it) for it in starts if it in old.rank or it in net.rank}
    # What a mode reaches decides on the second paths of all that lie below it.
    turned = {
        node
        for node, ends in edges.items()
        if set(ends or ()) != {*old.above.get(node, ()), *old.confirming.get(node, ())}
    }
    for node in reached(old.under, turned) - edges.keys():
        if len(old.above[node]) > 1 or node in old.confirming:
            edges[node] = stated(node)
    dropped = second_paths(replaced(old.above, edges), filter(edges.get, edges))
    net.confirming = replaced(
        old.confirming,
        {it: dropped.get(it) for it in edges if dropped.get(it) != old.confirming.get(it)},
    )
    edges |= {node: without(edges[node] or {}, ends) for node, ends in dropped.items()}
    return {node: it for node, it in edges.items() if _listed(it) != _listed(old.above.get(node))}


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
        node: {it: own[it] for it in sorted(own, key=net.rank.__getitem__)}
        if node in net.rank
        else None
        for node, own in changed.items()
    }


def _listed(edges: Edges | None) -> list[tuple[str, tuple[str, ...] | None]] | None:
    return None if edges is None else list(edges.items())
