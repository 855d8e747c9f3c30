"""Turns gates that form loops into gates that do not, with the same least fixed point.

Nothing causes itself. So a gate in a loop is developed along each way into the loop, and an input
that is already on that way counts as sound. That gives the tree that an engineer would draw, but a
tangled loop has too many ways. Such a loop is laid out in rounds instead: in round k a gate sees
its loop's gates as they were in round k − 1, and a loop of n gates has settled after n rounds.
Both are exact, as OR, AND and voting gates are monotone.
"""

from collections.abc import Iterable, Mapping
from itertools import count

import networkx as nx

from .tree import Gate

_COPY = "-loop-"
_NEVER = Gate(1, ())
# A loop of n gates takes up to n² copies in rounds. Ways are followed while they take at most this
# many more, since their tree is easier to read.
_SPARE_COPIES = 200

# A gate, and those of its loop that lie on the way down to it.
_Way = tuple[str, frozenset[str]]


def original(node: str) -> str:
    """Return the gate that a node is a copy of, or else the node itself."""
    return node.partition(_COPY)[0]


def unrolled(gates: Mapping[str, Gate], top: str) -> dict[str, Gate]:
    """Return the gates without loops. A gate that is entered from outside its loop keeps its id."""
    inputs: nx.DiGraph[str] = nx.DiGraph()
    inputs.add_edges_from(
        (node, lower) for node, gate in gates.items() for lower in gate.inputs if lower in gates
    )
    result, place = dict(gates), {node: index for index, node in enumerate(gates)}
    for members in nx.strongly_connected_components(inputs):
        if len(members) > 1 or inputs.has_edge(*[min(members)] * 2):
            loop = {node: gates[node] for node in sorted(members, key=place.__getitem__)}
            entries = [node for node in loop if node == top or set(inputs.pred[node]) - members]
            for node in loop:
                del result[node]
            result |= _along_ways(loop, entries) or _in_rounds(loop)
    return result


def _along_ways(loop: Mapping[str, Gate], entries: list[str]) -> dict[str, Gate] | None:
    """Return None if there are too many ways."""

    def ways_below(way: _Way) -> dict[str, _Way]:
        node, passed = way[0], way[1] | {way[0]}
        inputs = (lower for lower in loop[node].inputs if lower in loop and lower not in passed)
        return {lower: (lower, passed) for lower in inputs}

    ways: list[_Way] = [(entry, frozenset()) for entry in entries]
    ids, numbers = {way: way[0] for way in ways}, count(1)
    for way in ways:
        for lower in ways_below(way).values():
            if lower not in ids:
                ids[lower] = f"{lower[0]}{_COPY}{next(numbers)}"
                ways.append(lower)
        if len(ways) > len(loop) ** 2 + _SPARE_COPIES:
            return None
    gates: dict[str, Gate] = {}
    for way in reversed(ways):
        copies = {node: ids[lower] for node, lower in ways_below(way).items()}
        gates[ids[way]] = _with_copies(loop, way[0], copies, gates)
    return gates


def _in_rounds(loop: Mapping[str, Gate]) -> dict[str, Gate]:
    gates: dict[str, Gate] = {}
    earlier: dict[str, str] = {}
    for number in range(1, len(loop) + 1):
        ids = {node: node if number == len(loop) else f"{node}{_COPY}{number}" for node in loop}
        gates |= {ids[node]: _with_copies(loop, node, earlier, gates) for node in loop}
        earlier = ids
    return gates


def _with_copies(
    loop: Mapping[str, Gate], node: str, copies: Mapping[str, str], made: Mapping[str, Gate]
) -> Gate:
    """Return a gate over these copies of its loop's gates. One that has no copy is sound."""
    gate = loop[node]
    inputs: Iterable[str | None] = (
        copies.get(lower) if lower in loop else lower for lower in gate.inputs
    )
    possible = tuple(lower for lower in inputs if lower and made.get(lower) is not _NEVER)
    return Gate(gate.threshold, possible) if len(possible) >= gate.threshold else _NEVER
