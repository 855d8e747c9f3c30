"""The fault tree under a failure of a project."""

from collections.abc import Container

from ...faulttree.tree import Gate, Tree
from ...faulttree.unrolling import unrolled
from ...model.entities import FailureMode
from ...model.errors import GateError
from ...model.graph import Graph
from ...model.net import Logic, Net, gate_source
from .conditions import Conditions


def incomplete_gate_message(graph: Graph, mode: str, logic: Logic) -> str:
    if graph.phase:
        return (
            f'In the phase "{graph.phase}", too few of the channels of "{graph.label(mode)}" have '
            "a row for it to occur. Give the others that phase too, or take the mode out of it. "
            "No probability is given above it."
        )
    return (
        f'The gate "{logic.gate}" of "{graph.label(mode)}" is impossible as it stands: the number '
        f"of lower modes that lead to it is {len(logic.inputs)}. Import their worksheets, link "
        "them, or correct the gate. No probability is given above it."
    )


def unassessed_message(graph: Graph, hazard: str) -> str:
    return (
        f'No row reaches "{graph.label(hazard)}", so it is not assessed. Cite its key in the rows '
        "that can lead to it."
    )


def fault_tree(net: Net, top: str, conditions: Conditions, given: Container[str] = ()) -> Tree:
    """Return the tree under a failure, with its loops unrolled.

    The failures that are `given` count as basic events, whatever causes them. Raises `GateError`
    if a voting gate lacks inputs, or if the top is a hazard that no row reaches.
    """
    graph = net.graph
    gates: dict[str, Gate] = {}
    events: dict[str, None] = {}

    def is_assessed(node: str) -> bool:
        return net.is_assessed(node) or any(lower in given for lower in net.below(node))

    def inputs(failures: tuple[str, ...], upper: str) -> tuple[str, ...]:
        """Put an AND gate with its condition over each input that has one."""
        if upper in graph.hazards:
            failures = tuple(filter(is_assessed, failures))
        if not conditions.on_edges:
            return failures
        conditioned = []
        for failure in failures:
            if condition := conditions.on_edges.get((failure, upper)):
                events[condition.id] = None
                gates[f"{condition.id}-gate"] = Gate(2, (failure, condition.id))
            conditioned.append(f"{condition.id}-gate" if condition else failure)
        return tuple(conditioned)

    if not is_assessed(top):
        raise GateError(f"{graph.source_of(top)}: {unassessed_message(graph, top)}")
    for node in net.below(top):
        logic = net.logic.get(node)
        if node in graph.hazards and not is_assessed(node):
            continue
        if logic is None or node in given:
            events[node] = None
        elif logic.incomplete:
            source = gate_source(graph, graph.get(FailureMode, node))
            raise GateError(f"{source}: {incomplete_gate_message(graph, node, logic)}")
        elif logic.beside:
            gates[node] = Gate(1, (f"{node}-gate", *inputs(logic.beside, node)))
            gates[f"{node}-gate"] = Gate(logic.threshold, inputs(logic.inputs, node))
        else:
            gates[node] = Gate(logic.threshold, inputs(logic.inputs, node))
    if any(node in gates for node in net.loops):
        tree = Tree(top, unrolled(gates, top), {}).under(top)
        return Tree(top, tree.gates, {event: None for event in events if event in tree.events})
    return Tree(top, gates, events)
