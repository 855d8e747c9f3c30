"""Loops among failures (rule 9): finding them, and spelling them out."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import chain

import networkx as nx

from .edges import edges_from
from .entities import Failure, FailureMode, Hazard
from .graph import Graph
from .text import spell_loop


def loops_in(above: Mapping[str, Iterable[str]]) -> list[set[str]]:
    """Return the sets of nodes that all lead to each other. A node that leads to itself is one."""
    # Most projects have none. Taking away what nothing leads to tells that faster than networkx.
    waiting = Counter(chain.from_iterable(above.values()))
    free = [node for node in above if node not in waiting]
    for node in free:
        for end in above.get(node, ()):
            waiting[end] -= 1
            if not waiting[end]:
                free.append(end)
    rest: nx.DiGraph[str] = nx.DiGraph()
    rest.add_edges_from((node, end) for node in +waiting for end in above.get(node, ()))
    components = nx.strongly_connected_components(rest) if rest else ()
    return [nodes for nodes in components if len(nodes) > 1 or rest.has_edge(*[min(nodes)] * 2)]


def all_above(
    starts: Iterable[str], next_up: Callable[[str], Iterable[str]]
) -> dict[str, list[str]]:
    """Return these nodes and all that they lead to, each with the nodes one step up."""
    above: dict[str, list[str]] = {}
    pending = list(starts)
    while pending:
        if (node := pending.pop()) not in above:
            above[node] = list(next_up(node))
            pending += above[node]
    return above


def new_loop(before: Graph, after: Graph, changed: Iterable[str]) -> list[str] | None:
    """Return a loop through these failures that the state before did not have, step by step."""
    starts = [node for node in changed if isinstance(after.find(node), FailureMode | Hazard)]
    above = all_above(starts, lambda node: edges_from(after, node))
    if not (loops := loops_in(above)):
        return None
    earlier = (node for loop in loops for node in loop if before.find(node))
    old_loops = loops_in(all_above(earlier, lambda node: edges_from(before, node)))
    new_loops = [loop for loop in loops if not any(loop <= old for old in old_loops)]
    cycles = (cycle_in(after, above, loop, set().union(*old_loops)) for loop in new_loops)
    return min(cycles, key=lambda cycle: list(map(after.label, cycle)), default=None)


def cycle_in(
    graph: Graph, above: Mapping[str, Iterable[str]], loop: Iterable[str], known: Iterable[str] = ()
) -> list[str]:
    """Return a shortest way round a loop, from its first member that is not already `known`."""
    members = sorted(loop, key=lambda node: graph.order(graph.get(Failure, node)))
    rank, old = {node: index for index, node in enumerate(members)}, set(known)
    inside: nx.DiGraph[str] = nx.DiGraph()
    for node in members:
        ends = sorted((end for end in above[node] if end in rank), key=rank.__getitem__)
        inside.add_edges_from((node, end) for end in ends)
    start = next((node for node in members if node not in old), members[0])
    ways = nx.single_source_shortest_path(inside, start)
    return min((ways[last] for last in inside.pred[start]), key=len)


def spelled(graph: Graph, cycle: list[str]) -> str:
    """Return a way round a loop as a chain of labels that ends where it began."""
    return spell_loop([graph.label(node) for node in cycle])
