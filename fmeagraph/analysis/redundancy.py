"""What gets past redundancy: single-point failures and common causes."""

from dataclasses import dataclass
from enum import StrEnum

from ..model.entities import Cause, EndEffect, Failure, FailureMode
from ..model.net import Net
from ..model.text import text_key


class GroupKind(StrEnum):
    """What joins a group: one shared failure, or similar texts."""

    SHARED = "shared"
    SIMILAR = "similar"


@dataclass(frozen=True, slots=True)
class Group:
    """`failures` feed `modes`; together they trip the AND or voting gates of `defeated`."""

    kind: GroupKind
    name: str
    failures: list[str]
    modes: list[str]
    defeated: list[str]


def single_point_effects(net: Net) -> dict[str, frozenset[str]]:
    """Return for each node the end effects that occur when it does and nothing else fails."""
    guarded = _under_redundancy(net)
    alone: dict[str, frozenset[str]] = {}
    for node in net.top_down:
        above = list(net.digraph.succ[node])
        if isinstance(net.graph.entities[node], EndEffect):
            alone[node] = frozenset([node])
        elif len(above) == 1:
            logic = net.logic[above[0]]
            passes = logic.threshold == 1 or node in logic.beside
            passes = passes or logic.inputs.count(node) >= logic.threshold
            alone[node] = alone[above[0]] if passes else frozenset()
        elif node in guarded:
            occurred, _ = net.consequences({node})
            entities = net.graph.entities
            alone[node] = frozenset(n for n in occurred if isinstance(entities[n], EndEffect))
        else:
            alone[node] = frozenset[str]().union(*(alone[end] for end in above))
    return alone


def _under_redundancy(net: Net) -> set[str]:
    """Return the nodes that have an AND or voting gate somewhere above them."""
    guarded: set[str] = set()
    for node in net.top_down:
        if any(end in guarded or net.logic[end].threshold > 1 for end in net.digraph.succ[node]):
            guarded.add(node)
    return guarded


def common_cause_groups(net: Net) -> list[Group]:
    """Return the groups, those that defeat redundancy first."""
    graph, guarded = net.graph, _under_redundancy(net)

    def modes_fed(failures: list[str]) -> list[str]:
        above = {end for failure in failures for end in net.digraph.succ[failure]}
        modes = (end for end in above if isinstance(graph.entities[end], FailureMode))
        return sorted(modes, key=net.rank.__getitem__)

    def group(kind: GroupKind, failures: list[str]) -> Group:
        _, tripped = net.consequences(guarded.intersection(failures))
        name = min(graph.get(Failure, failure).name for failure in failures)
        defeated = sorted(tripped, key=net.rank.__getitem__)
        return Group(kind, name, failures, modes_fed(failures), defeated)

    groups = []
    alike: dict[str, list[Failure]] = {}
    for node in net.rank:
        fed = modes_fed([node])
        if len(fed) > 1:
            groups.append(group(GroupKind.SHARED, [node]))
        # A mode that lists no cause is a root cause itself, of the modes that it feeds.
        if fed and node not in net.logic:
            failure = graph.get(Failure, node)
            alike.setdefault(text_key(failure.name), []).append(failure)

    def item(failure: Failure) -> tuple[str | None, str]:
        if isinstance(failure, Cause) and failure.cause_item_name:
            unknown = "" if failure.cause_item else text_key(failure.cause_item_name)
            return failure.cause_item, unknown
        return graph.item_of(failure), ""

    for failures in alike.values():
        if len(failures) > 1:
            similar = group(GroupKind.SIMILAR, [failure.id for failure in failures])
            places = {item(failure) for failure in failures}, set(map(graph.item_of, failures))
            if similar.defeated or any(len(items) > 1 for items in places):
                groups.append(similar)
    return sorted(groups, key=lambda g: (not g.defeated, g.kind, -len(g.modes), text_key(g.name)))
