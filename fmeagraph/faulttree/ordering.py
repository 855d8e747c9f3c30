"""Orders in which to take a module's gates and variables. The order decides a diagram's size."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate

from .circuit import Formula

# Beyond this height, the work of copying matters more than the size.
_LONG_CHAIN = 200

Arrangement = Callable[[list[int]], list[int]]


def orders(gates: dict[int, Formula], root: int) -> list[list[int]]:
    """Return several depth-first orders, each node after its inputs, the most promising first."""
    inputs = {node: list(map(abs, gate.inputs)) for node, gate in gates.items()}
    uses = Counter(node for own in inputs.values() for node in own)
    backwards = _walk(inputs, root, lambda own: own[::-1])
    height: Counter[int] = Counter()
    for node in filter(inputs.__contains__, backwards):
        height[node] = 1 + max(height[it] for it in inputs[node])
    # With the deepest input last, a gate is built without copying that input's diagram.
    deepest_last = _walk(inputs, root, lambda own: sorted(own, key=height.__getitem__))
    others = [
        _walk(inputs, root, lambda own: sorted(own, key=lambda it: (it not in inputs, -uses[it]))),
        _walk(inputs, root, lambda own: sorted(own, key=lambda it: -height[it])),
        backwards,
    ]
    if height[root] > _LONG_CHAIN:
        return [deepest_last, *others]
    return sorted([deepest_last, *others], key=lambda order: _width(inputs, order))


def _walk(inputs: dict[int, list[int]], root: int, arrange: Arrangement) -> list[int]:
    order, seen = [], {root}
    stack: list[tuple[int, Iterator[int]]] = [(root, iter(arrange(inputs[root])))]
    while stack:
        for node in stack[-1][1]:
            if node not in seen:
                seen.add(node)
                if node in inputs:
                    stack.append((node, iter(arrange(inputs[node]))))
                    break
                order.append(node)
        else:
            order.append(stack.pop()[0])
    return order


def _width(inputs: dict[int, list[int]], order: list[int]) -> int:
    """Estimate a diagram's size by how much must be remembered after each variable.

    That is the gates that are begun but not finished or, if fewer, the finished nodes that they
    still need.
    """
    finished: dict[int, int] = {}
    needed: dict[int, int] = {}
    open_gates, waiting = [0] * (len(order) + 1), [0] * (len(order) + 1)
    for place, node in enumerate(order):
        ends = [finished[it] for it in inputs.get(node, ())] or [place]
        finished[node] = max(ends)
        open_gates[min(ends)] += 1
        open_gates[finished[node]] -= 1
        for below in inputs.get(node, ()):
            needed[below] = max(needed.get(below, 0), finished[node])
    for node, until in needed.items():
        waiting[finished[node]] += 1
        waiting[until] -= 1
    widths = zip(order, accumulate(open_gates), accumulate(waiting), strict=False)
    return sum(min(gates, nodes) ** 2 for node, gates, nodes in widths if node not in inputs)
