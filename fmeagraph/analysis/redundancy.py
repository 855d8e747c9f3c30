"""What gets past redundancy alone."""

from ..model.entities import EndEffect
from ..model.net import Net


def single_point_effects(net: Net) -> dict[str, frozenset[str]]:
    """Return for each node the end effects that occur when it does and nothing else fails."""
    guarded = under_redundancy(net)
    alone: dict[str, frozenset[str]] = {}
    for node in net.top_down:
        above = list(net.above[node])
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


def under_redundancy(net: Net) -> set[str]:
    """Return the nodes that have an AND or voting gate somewhere above them."""
    guarded: set[str] = set()
    for node in net.top_down:
        if node in net.logic and (node in guarded or net.logic[node].threshold > 1):
            guarded.update(net.under[node])
    return guarded
