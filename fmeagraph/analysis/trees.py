"""The fault tree under a failure of a project."""

from ..faulttree.tree import Gate, Tree
from ..model.entities import FailureMode
from ..model.errors import GateError
from ..model.graph import Graph
from ..model.net import Logic, Net, gate_source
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


def fault_tree(net: Net, top: str, conditions: Conditions) -> Tree:
    """Raises `GateError` if one of the tree's voting gates lacks inputs."""
    gates: dict[str, Gate] = {}
    events: dict[str, None] = {}

    def inputs(failures: tuple[str, ...], upper: str) -> tuple[str, ...]:
        """Put an AND gate with its condition over each input that has one."""
        if not conditions.on_edges:
            return failures
        found = []
        for failure in failures:
            if condition := conditions.on_edges.get((failure, upper)):
                events[condition.id] = None
                gates[f"{condition.id}-gate"] = Gate(2, (failure, condition.id))
            found.append(f"{condition.id}-gate" if condition else failure)
        return tuple(found)

    for node in net.below(top):
        logic = net.logic.get(node)
        if logic is None:
            events[node] = None
        elif logic.incomplete:
            source = gate_source(net.graph, net.graph.get(FailureMode, node))
            raise GateError(f"{source}: {incomplete_gate_message(net.graph, node, logic)}")
        elif logic.beside:
            gates[node] = Gate(1, (f"{node}-gate", *inputs(logic.beside, node)))
            gates[f"{node}-gate"] = Gate(logic.threshold, inputs(logic.inputs, node))
        else:
            gates[node] = Gate(logic.threshold, inputs(logic.inputs, node))
    return Tree(top, gates, events)
