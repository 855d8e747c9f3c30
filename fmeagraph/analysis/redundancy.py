"""What gets past redundancy alone."""

from collections.abc import Mapping

from ..model.entities import EndEffect
from ..model.net import FromAbove, Net


def single_point_effects(net: Net) -> Mapping[str, frozenset[str]]:
    """Return for each node the end effects that occur when it does and nothing else fails."""
    graph, logic = net.graph, net.logic

    def is_guarded(node: str, above: list[bool]) -> bool:
        return any(above) or any(logic[it].threshold > 1 for it in net.above[node])

    def effects(node: str, above: list[frozenset[str]]) -> frozenset[str]:
        if not above:
            return frozenset([node] * isinstance(graph.find(node), EndEffect))
        if len(above) == 1:
            gate = logic[next(iter(net.above[node]))]
            passes = gate.threshold == 1 or node in gate.beside
            return above[0] if passes or gate.inputs.count(node) >= gate.threshold else frozenset()
        if guarded[node]:
            occurred, _ = net.consequences({node})
            return frozenset(it for it in occurred if isinstance(graph.find(it), EndEffect))
        return frozenset[str]().union(*above)

    guarded = FromAbove(net.above, is_guarded)
    return FromAbove(net.above, effects)


def under_redundancy(net: Net) -> set[str]:
    """Return the nodes that have an AND or voting gate somewhere above them."""
    guarded: set[str] = set()
    for node in net.top_down:
        if node in net.logic and (node in guarded or net.logic[node].threshold > 1):
            guarded.update(net.under[node])
    return guarded
