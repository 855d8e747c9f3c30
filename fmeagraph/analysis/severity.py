"""The end effects that each failure reaches, and the severity that follows."""

from collections.abc import Iterator
from dataclasses import dataclass

import networkx as nx

from ..model.entities import EndEffect, Row
from ..model.graph import Graph
from ..model.net import Net
from ..model.scales import Scale


@dataclass(frozen=True, slots=True)
class Reach:
    """`severity` is rolled up; `decided_by` is the end effect or mode that states it."""

    end_effects: frozenset[str]
    severity: int | None
    decided_by: str | None


def stated_severity(graph: Graph, failure: str, current: bool = False) -> int | None:
    """Return the worst severity on a failure's rows, as stated or after completed actions."""
    ranks = graph.ranks.current if current else graph.ranks.stated
    return graph.ranks.worst("severity", (ranks(row).severity for row in graph.rows_of(failure)))


def severest_row(graph: Graph, failure: str) -> Row:
    ranks = graph.ranks
    return max(
        graph.rows_of(failure), key=lambda it: ranks.badness("severity", ranks.stated(it)[0])
    )


def severity_scale(graph: Graph, failure: str) -> Scale:
    """Return the scale that a failure's stated severity is on."""
    return graph.scales[severest_row(graph, failure).worksheet].severity


def roll_up(net: Net, current: bool = False) -> dict[str, Reach]:
    """Return what each node reaches through any gate.

    Its severity is that of its worst end effect or, where none is rated, the worst on the way.
    """
    reach: dict[str, Reach] = {}
    # (an end effect is rated, how bad, earliest in order), the failure that states it, its rank
    worst: dict[str, tuple[tuple[bool, int, int], str, int | None]] = {}
    for node in net.top_down:
        is_end = isinstance(net.graph.entities[node], EndEffect)
        above = list(net.digraph.succ[node])
        own = stated_severity(net.graph, node, current)
        key = is_end and bool(own), net.graph.ranks.badness("severity", own), -net.rank[node]
        _, decided_by, severity = worst[node] = max(
            [(key, node, own), *map(worst.__getitem__, above)]
        )
        if len(above) == 1:
            end_effects = reach[above[0]].end_effects
        else:
            end_effects = frozenset([node] * is_end).union(*(reach[e].end_effects for e in above))
        reach[node] = Reach(end_effects, severity, decided_by if severity else None)
    return reach


def path_count(net: Net, reach: dict[str, Reach], start: str, end_effect: str | None) -> int:
    above = {start, *nx.descendants(net.digraph, start)}
    count: dict[str, int] = {}
    for node in filter(above.__contains__, net.top_down):
        arrived = node in reach[node].end_effects and end_effect in (None, node)
        count[node] = arrived + sum(count[end] for end in net.digraph.succ[node])
    return count[start]


def paths(
    net: Net, reach: dict[str, Reach], start: str, end_effect: str | None
) -> Iterator[list[str]]:
    """Yield the paths from a failure to one end effect, or to all, with the effects on the way."""

    def leads_there(node: str) -> bool:
        reached = reach[node].end_effects
        return end_effect in reached if end_effect else bool(reached)

    path: list[str] = []
    stack: list[tuple[int, tuple[str, ...]]] = [(0, (start,))] if leads_there(start) else []
    while stack:
        length, steps = stack.pop()
        path[length:] = steps
        above = net.digraph.succ[path[-1]]
        if not above:
            yield list(path)
        for end in reversed([end for end in above if leads_there(end)]):
            stack.append((len(path), (*above[end].get("via", ()), end)))
