"""The fault tree under a failure of a project."""

from ..faulttree.tree import Gate, Tree
from ..model.entities import FailureMode
from ..model.errors import GateError
from ..model.graph import Graph
from ..model.net import Logic, Net, gate_source


def incomplete_gate_message(graph: Graph, mode: str, logic: Logic) -> str:
    return (
        f'The gate "{logic.gate}" of "{graph.label(mode)}" is impossible as it stands: the number '
        f"of lower modes that lead to it is {len(logic.inputs)}. Import their worksheets, link "
        "them, or correct the gate. No probability is given above it."
    )


def fault_tree(net: Net, top: str) -> Tree:
    """Raises `GateError` if one of the tree's voting gates lacks inputs."""
    gates: dict[str, Gate] = {}
    events: dict[str, None] = {}
    for node in net.below(top):
        logic = net.logic.get(node)
        if logic is None:
            events[node] = None
        elif logic.incomplete:
            source = gate_source(net.graph, net.graph.get(FailureMode, node))
            raise GateError(f"{source}: {incomplete_gate_message(net.graph, node, logic)}")
        elif logic.beside:
            gates[node] = Gate(1, (f"{node}-gate", *logic.beside))
            gates[f"{node}-gate"] = Gate(logic.threshold, logic.inputs)
        else:
            gates[node] = Gate(logic.threshold, logic.inputs)
    return Tree(top, gates, events)
