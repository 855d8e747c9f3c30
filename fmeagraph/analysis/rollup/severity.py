"""The end effects that each failure reaches, and the severity that follows.

A failure's `Reach` is worked out from those of the failures one step up. All members of a loop
lead to each other, so they share one, which follows from all that their loop leads to.
"""

import heapq
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from operator import attrgetter
from typing import NamedTuple

from ...model.entities import EndEffect, Row
from ...model.graph import Graph, Rank, Source
from ...model.net import Net, reached
from ...model.scales import Rating, Scale, stated_ratings


class Standing(IntEnum):
    """Whose severity rolls down, where there are several. The first that is there decides."""

    # An end effect's. A mode that cites a hazard without a comparable severity stands for it.
    END = 0
    ON_THE_WAY = 1
    # A hazard's, on a scale that is not the worksheets'.
    OTHER_SCALE = 2
    UNRATED = 3


class Precedence(NamedTuple):
    """The least wins: by standing, then the worst severity, then the earliest in order."""

    standing: Standing
    mildness: int
    rank: Rank


@dataclass(frozen=True, slots=True)
class Reach:
    """What a failure comes to. `severity` is rolled up, and `decided_by` states it."""

    end_effects: frozenset[str]
    severity: int | None
    decided_by: str | None
    precedence: Precedence


def stated_severity(graph: Graph, failure: str, current: bool = False) -> int | None:
    """Return a hazard's own severity, or the worst on a failure's rows.

    With `current`, that is the rows' severity after completed actions.
    """
    ranks, rows = graph.ranks, graph.rows_of(failure)
    if failure in ranks.of_hazards:
        return ranks.of_hazards[failure]
    stated = (ranks.current(row).severity for row in rows) if current else ranks.severities(rows)
    return ranks.worst("severity", stated)


def _severest_row(graph: Graph, failure: str) -> Row | None:
    rows = () if failure in graph.ranks.of_hazards else graph.rows_of(failure)
    severities = list(graph.ranks.severities(rows))
    return rows[severities.index(graph.ranks.worst("severity", severities))] if rows else None


def severity_as_stated(graph: Graph, failure: str) -> tuple[Rating | None, Source]:
    """Return a failure's worst severity as it is written, such as 7 or "II", and where."""
    if row := _severest_row(graph, failure):
        return stated_ratings(row)[0], graph.source(row)
    hazard = graph.hazards.get(failure)
    return (hazard.severity or hazard.severity_class) if hazard else None, graph.source_of(failure)


def severity_scale(graph: Graph, failure: str) -> Scale:
    """Return the scale that a failure's stated severity is on."""
    ranks = graph.ranks
    if ranks.shared_severity_scale and failure not in ranks.of_hazards:
        return ranks.shared_severity_scale
    row = _severest_row(graph, failure)
    return graph.scales[row.worksheet].severity if row else ranks.hazard_scale


def roll_up(net: Net, current: bool = False) -> dict[str, Reach]:
    """Return what each node reaches through any gate.

    Its severity is that of its worst end effect or, where none is rated, the worst on the way.
    """
    reach: dict[str, Reach] = {}
    for node in net.gates:
        if node not in reach:
            above = [reach[upper] for upper in net.upward[node]]
            reach[node] = _reach(net, node, above, current)
            reach.update(dict.fromkeys(net.loops.get(node, ()), reach[node]))
    last_edges, above = None, []
    for node, edges in net.above.items():
        if node not in net.logic:
            if edges is not last_edges:  # The causes of one mode share their edges.
                last_edges, above = edges, [reach[upper] for upper in edges]
            reach[node] = _reach(net, node, above, current)
    return reach


def rolled_again(
    net: Net, reach: Mapping[str, Reach], nodes: set[str], current: bool = False
) -> dict[str, Reach]:
    """Return what differs from `reach` once these nodes have other ratings or edges."""
    changed: dict[str, Reach] = {}
    depth = net.depths()
    seen, pending = set(nodes), sorted((depth[node], node) for node in nodes)
    while pending:
        _, node = heapq.heappop(pending)
        above = [changed.get(upper) or reach[upper] for upper in net.upward[node]]
        new = _reach(net, node, above, current)
        for member in net.loops.get(node, (node,)):
            if new != changed.get(member, reach.get(member)):
                changed[member] = new
                for lower in net.under[member].keys() - seen:
                    seen.add(lower)
                    heapq.heappush(pending, (depth[lower], lower))
    return changed


def _reach(net: Net, node: str, above: list[Reach], current: bool) -> Reach:
    # Nothing but another hazard outweighs a rated end effect.
    is_settled = len(above) == 1 and above[0].precedence.standing is Standing.END
    if is_settled and node not in net.graph.hazards and node not in net.loops:
        return above[0]
    parts = [*above, *(_alone(net, member, current) for member in net.loops.get(node, (node,)))]
    worst = min(parts, key=attrgetter("precedence"))
    ends = frozenset[str]().union(*(part.end_effects for part in parts))
    return Reach(ends, worst.severity, worst.decided_by, worst.precedence)


def _alone(net: Net, node: str, current: bool) -> Reach:
    """Return what a node would reach if it led nowhere."""
    graph, ranks = net.graph, net.graph.ranks
    is_end = isinstance(graph.find(node), EndEffect)
    severity = stated_severity(graph, node, current)
    if not severity:
        standing = Standing.UNRATED
    elif node in ranks.of_hazards and not ranks.hazards_are_comparable:
        standing = Standing.OTHER_SCALE
    elif is_end or (graph.hazards and _cites_unrated_hazard(net, node)):
        standing = Standing.END
    else:
        standing = Standing.ON_THE_WAY
    precedence = Precedence(standing, -ranks.badness("severity", severity), net.rank[node])
    return Reach(frozenset([node] * is_end), severity, node if severity else None, precedence)


def _cites_unrated_hazard(net: Net, mode: str) -> bool:
    """Its row is then all that says how bad that hazard is, and a milder effect must not win."""
    hazards, ranks = net.graph.hazards, net.graph.ranks
    cited = (upper for upper in net.above[mode] if upper in hazards)
    return any(
        not ranks.hazards_are_comparable or ranks.of_hazards.keys().isdisjoint(chain)
        for chain in (reached(net.above, {hazard}) for hazard in cited)
    )
