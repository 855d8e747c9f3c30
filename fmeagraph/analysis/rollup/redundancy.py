"""What gets past redundancy alone."""

from collections.abc import Mapping

from ...model.entities import EndEffect
from ...model.net import FromAbove, Net, reached


def single_point_effects(net: Net) -> Mapping[str, frozenset[str]]:
    """Return for each node the end effects that occur when it does and nothing else fails."""
    graph, logic = net.graph, net.logic

    def has_gate_above(node: str, above: list[bool]) -> bool:
        is_input = any(logic[upper].threshold > 1 for upper in net.above[node])
        return is_input or node in net.loops or any(above)

    def effects(node: str, above: list[frozenset[str]]) -> frozenset[str]:
        if len(above) == 1 and node not in net.loops and node not in graph.hazards:
            gate = logic[next(iter(net.above[node]))]
            passes = gate.threshold == 1 or node in gate.beside
            return above[0] if passes or gate.inputs.count(node) >= gate.threshold else frozenset()
        if is_guarded[node]:  # Its ways up can meet again at a gate, and trip it together.
            occurred, _ = net.consequences({node})
            return frozenset(end for end in occurred if isinstance(graph.find(end), EndEffect))
        return frozenset([node] * isinstance(graph.find(node), EndEffect)).union(*above)

    is_guarded = FromAbove(net.upward, has_gate_above)
    return FromAbove(net.upward, effects)


def under_redundancy(net: Net) -> set[str]:
    """Return the nodes that have an AND or voting gate somewhere above them."""
    gates = (node for node, logic in net.logic.items() if logic.threshold > 1)
    return reached(net.under, {lower for gate in gates for lower in net.under[gate]})
