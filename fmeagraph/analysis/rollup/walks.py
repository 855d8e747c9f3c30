"""One step up or down from any failure. A linked cause or effect stands for its mode."""

from ...model.edges import chain_steps
from ...model.entities import Effect
from ...model.net import Net


def leads_to(net: Net, failure: str) -> list[str]:
    graph = net.graph
    node = graph.node(failure)
    if not isinstance(graph.entities[node], Effect):
        return list(net.above[node])
    steps = chain_steps(graph, graph.rows_of(node))
    above = [graph.node(upper) for lower, upper in steps if lower == node]
    above += graph.cited_above(node)
    if end_effect := graph.end_effect_of(node):
        above.append(end_effect.id)
    return list(dict.fromkeys(above))


def caused_by(net: Net, failure: str) -> list[str]:
    graph = net.graph
    node = graph.node(failure)
    if not isinstance(graph.entities[node], Effect):
        return list(net.under[node])
    steps = chain_steps(graph, graph.rows_of(node))
    return list(dict.fromkeys(graph.node(lower) for lower, upper in steps if upper == node))
