"""The end effects that each failure reaches, and the severity that follows."""

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from operator import attrgetter

from ..model.entities import EndEffect, Row
from ..model.graph import Graph, Rank
from ..model.net import Net, top_down
from ..model.scales import Scale


@dataclass(frozen=True, slots=True)
class Reach:
    """`severity` is rolled up; `decided_by` is the end effect or mode that states it.

    The least `precedence` wins: an end effect's first, then by how bad, then the earliest in order.
    """

    end_effects: frozenset[str]
    severity: int | None
    decided_by: str | None
    precedence: tuple[bool, int, Rank]


def stated_severity(graph: Graph, failure: str, current: bool = False) -> int | None:
    """Return the worst severity on a failure's rows, as stated or after completed actions."""
    ranks, rows = graph.ranks, graph.rows_of(failure)
    found = (ranks.current(row).severity for row in rows) if current else ranks.severities(rows)
    return ranks.worst("severity", found)


def severest_row(graph: Graph, failure: str) -> Row:
    rows = graph.rows_of(failure)
    severities = list(graph.ranks.severities(rows))
    return rows[severities.index(graph.ranks.worst("severity", severities))]


def severity_scale(graph: Graph, failure: str) -> Scale:
    """Return the scale that a failure's stated severity is on."""
    if graph.ranks.shared_severity_scale:
        return graph.ranks.shared_severity_scale
    return graph.scales[severest_row(graph, failure).worksheet].severity


def roll_up(net: Net, current: bool = False) -> dict[str, Reach]:
    """Return what each node reaches through any gate.

    Its severity is that of its worst end effect or, where none is rated, the worst on the way.
    """
    reach: dict[str, Reach] = {}
    for node in net.gates:
        reach[node] = _reach(net, node, [reach[it] for it in net.above[node]], current)
    last, above = None, list[Reach]()
    for node, edges in net.above.items():
        if edges is not last:  # The causes of one mode share their edges.
            last, above = edges, [reach[it] for it in edges]
        if node not in net.logic:
            reach[node] = _reach(net, node, above, current)
    return reach


def rolled_again(
    net: Net, reach: Mapping[str, Reach], nodes: set[str], current: bool = False
) -> dict[str, Reach]:
    """Return what differs from `reach` once these nodes have other ratings or edges."""
    changed: dict[str, Reach] = {}
    depth = net.depths()
    seen, pending = set(nodes), sorted((depth[it], it) for it in nodes)
    while pending:
        _, node = heapq.heappop(pending)
        above = [changed.get(it) or reach[it] for it in net.above[node]]
        if (new := _reach(net, node, above, current)) != reach.get(node):
            changed[node] = new
            for lower in net.under[node].keys() - seen:
                seen.add(lower)
                heapq.heappush(pending, (depth[lower], lower))
    return changed


def _reach(net: Net, node: str, above: list[Reach], current: bool) -> Reach:
    if len(above) == 1 and not above[0].precedence[0]:  # Nothing outweighs a rated end effect.
        return above[0]
    is_end = not above and isinstance(net.graph.find(node), EndEffect)
    own = stated_severity(net.graph, node, current)
    precedence = not (is_end and own), -net.graph.ranks.badness("severity", own), net.rank[node]
    ends = frozenset([node] * is_end).union(*(it.end_effects for it in above))
    worst = min(above, key=attrgetter("precedence"), default=None)
    if worst and worst.precedence < precedence:
        return Reach(ends, worst.severity, worst.decided_by, worst.precedence)
    return Reach(ends, own, node if own else None, precedence)


def path_count(net: Net, reach: Mapping[str, Reach], start: str, end_effect: str | None) -> int:
    count: dict[str, int] = {}
    for node in top_down(net.above, [start]):
        arrived = node in reach[node].end_effects and end_effect in (None, node)
        count[node] = arrived + sum(count[end] for end in net.above[node])
    return count[start]


def paths(
    net: Net, reach: Mapping[str, Reach], start: str, end_effect: str | None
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
        above = net.above[path[-1]]
        if not above:
            yield list(path)
        for end in reversed([end for end in above if leads_there(end)]):
            stack.append((len(path), (*(above[end] or ()), end)))
