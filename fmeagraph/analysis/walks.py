"""One step up or down from any failure. A linked cause or effect stands for its mode."""

from itertools import pairwise

from ..model.entities import Effect
from ..model.net import Net


def leads_to(net: Net, failure: str) -> list[str]:
    graph = net.graph
    node = graph.linked.get(failure, failure)
    if not isinstance(graph.entities[node], Effect):
        return list(net.above[node])
    above = [graph.linked.get(effect, effect) for effect in graph.effect_steps.get(node, ())]
    if node in graph.chain_ends and (end_effect := graph.end_effect_of(node)):
        above.append(end_effect.id)
    return list(dict.fromkeys(above))


def caused_by(net: Net, failure: str) -> list[str]:
    graph = net.graph
    node = graph.linked.get(failure, failure)
    if not isinstance(graph.entities[node], Effect):
        return list(net.under[node])
    below: list[str] = []
    for row in graph.rows_of(node):
        for lower, upper in pairwise([[row.mode], *graph.chain(row)]) if row.mode else ():
            below += filter(None, lower) if node in upper else ()
    return list(dict.fromkeys(graph.linked.get(start, start) for start in below))
