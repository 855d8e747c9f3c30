"""Compares an imported fault tree with the FMEA."""

from collections.abc import Iterable
from dataclasses import dataclass

import networkx as nx

from ..model.entities import Cause, EndEffect, Failure, FailureMode
from ..model.net import Net
from ..model.text import text_key


@dataclass(frozen=True, slots=True)
class Coverage:
    """`matches` pairs a node of the tree with the FMEA's, and tells whether a link joins them."""

    against: list[str]
    matches: list[tuple[str, str, bool]]
    unmatched: list[str]
    missing: list[str]


def coverage(net: Net, top: str, against: str | None) -> Coverage:
    """Without `against`, take the FMEA's failure of the top's text, or else all that it reaches."""
    graph = net.graph

    def in_tree(node: str) -> bool:
        failure = graph.entities[node]
        return (failure.mode if isinstance(failure, Cause) else node) in graph.tree_modes

    by_text: dict[str, list[str]] = {}
    for node in net.rank:
        if not in_tree(node):
            for text in {text_key(graph.get(Failure, node).name), text_key(graph.label(node))}:
                by_text.setdefault(text, []).append(node)

    def namesakes(node: str) -> list[str]:
        """A text that several failures have tells none of them."""
        found = by_text.get(text_key(graph.get(Failure, node).name), [])
        ends = [it for it in found if isinstance(graph.entities[it], EndEffect)]
        return found if len(found) == 1 else ends

    gates = {node for node in net.below(top) if node in graph.tree_modes}
    causes = graph.in_order(it for it in graph.all(Cause) if it.mode in gates)
    events = [it.id for it in causes if graph.linked.get(it.id) not in gates]
    matches = [(it, graph.linked[it], True) for it in events if it in graph.linked]
    matches += (
        (it, twin, False) for it in events if it not in graph.linked for twin in namesakes(it)
    )
    found = {failure for _, failure, _ in matches}

    def above(nodes: Iterable[str]) -> set[str]:
        return {it for layer in nx.bfs_layers(net.digraph, list(nodes)) for it in layer}

    reached = (node for node in above(found) if isinstance(graph.entities[node], EndEffect))
    tops = [against] if against else namesakes(top)[:1] or sorted(reached, key=net.rank.__getitem__)
    # An event stands for all that causes it. A gate only shows that its mode was thought of.
    developed = {
        it for layer in nx.bfs_layers(net.digraph.reverse(copy=False), list(found)) for it in layer
    }
    present = developed | above([*found, *(twin for gate in gates for twin in namesakes(gate))])
    left = {it for end in tops for it in net.below(end) if it not in present and not in_tree(it)}
    missing = [
        node
        for node in sorted(left, key=net.rank.__getitem__)
        if isinstance(failure := graph.entities[node], FailureMode)
        or (isinstance(failure, Cause) and failure.mode not in left)
    ]
    matched = {event for event, _, _ in matches}
    return Coverage(tops, matches, [event for event in events if event not in matched], missing)
