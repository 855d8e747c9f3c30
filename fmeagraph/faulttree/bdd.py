"""A tree's binary decision diagram, and its exact probability."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from operator import and_, or_
from typing import TypeVar

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDFunction

from ..model.errors import TooLargeError
from .tree import Gate, Tree

NODE_LIMIT = 1 << 23

D = TypeVar("D", BDDFunction, ZBDDFunction)

# A node is its variable and the indexes of its two branches: with the event, and without.
# Indexes 0 and 1 are the terminals. Every node stands after its branches, and the root last.
Node = tuple[int, int, int]


@dataclass(frozen=True, slots=True)
class Diagram:
    events: list[str]
    nodes: list[Node]

    def probability(self, of: Mapping[str, float]) -> float:
        """Return the top event's probability by Shannon's expansion, which subtracts no terms."""
        chance = [of[event] for event in self.events]
        value = [0.0, 1.0]
        for variable, high, low in self.nodes[2:]:
            value.append(chance[variable] * value[high] + (1 - chance[variable]) * value[low])
        return min(value[-1], 1.0)


def decision_diagram(tree: Tree) -> Diagram:
    """Return the tree's diagram. Raises `TooLargeError` past `NODE_LIMIT` nodes.

    The order of the variables decides the size, and no order suits every tree, so several are
    tried under a growing budget.
    """
    arrangements = _arrangements(tree)
    order = cache(lambda index: tree.bottom_up(arrangements[index]))
    for capacity in capacities(len(tree.events) + len(tree.gates)):
        for index in range(len(arrangements)):
            try:
                return _build(tree, order(index), capacity)
            except DDMemoryError:
                continue
    raise too_large()


def capacities(size: int) -> Iterator[int]:
    capacity = max(1 << 12, 16 * size)
    while capacity < NODE_LIMIT:
        yield capacity
        capacity *= 8
    yield NODE_LIMIT


def too_large() -> TooLargeError:
    return TooLargeError(
        f"The exact answer needs a decision diagram of more than {NODE_LIMIT:,} nodes. "
        "Analyse the failure modes under this top event one at a time."
    )


def manager_settings(capacity: int, variables: int) -> tuple[int, int, int]:
    """Return oxidd's node capacity, cache size and thread count.

    oxidd recurses once for each variable. With one thread it does so on the caller's stack, which
    is quick but can overflow and end the process; with two it uses large stacks of its own.
    """
    return capacity, min(capacity, 1 << 21), 1 if variables < 1500 else 2


def _arrangements(tree: Tree) -> list[Callable[[tuple[str, ...]], Iterable[str]]]:
    height = dict.fromkeys(tree.events, 0)
    for node in tree.bottom_up():
        if node in tree.gates:
            height[node] = 1 + max(height[below] for below in tree.gates[node].inputs)
    uses = Counter(node for gate in tree.gates.values() for node in gate.inputs)
    return [
        # The deepest input last: a gate is then built without copying that input's diagram.
        lambda inputs: sorted(inputs, key=height.__getitem__),
        lambda inputs: sorted(inputs, key=uses.__getitem__)[::-1],
        lambda inputs: sorted(inputs, key=lambda node: -height[node]),
    ]


def _build(tree: Tree, order: list[str], capacity: int) -> Diagram:
    events = [node for node in order if node in tree.events]
    manager = BDDManager(*manager_settings(capacity, len(events)))
    manager.add_vars(len(events))
    built = {event: manager.var(variable) for variable, event in enumerate(events)}
    uses = Counter(node for gate in tree.gates.values() for node in gate.inputs)
    for node in order:
        if gate := tree.gates.get(node):
            built[node] = _gate_function(manager, gate, built)
            uses.subtract(gate.inputs)
            for spent in {below for below in gate.inputs if not uses[below]}:
                del built[spent]
    return Diagram(events, flatten(built[tree.top], manager.false(), manager.true()))


def _gate_function(manager: BDDManager, gate: Gate, built: dict[str, BDDFunction]) -> BDDFunction:
    inputs = sorted((built[node] for node in gate.inputs), key=lambda f: -(f.node_level() or 0))
    if gate.threshold in (1, len(inputs)):
        join = or_ if gate.threshold == 1 else and_
        # Joining in pairs stays quick when all inputs start with one shared event.
        while len(inputs) > 1:
            pairs = zip(inputs[::2], inputs[1::2], strict=False)
            inputs = [join(*pair) for pair in pairs] + inputs[len(inputs) // 2 * 2 :]
        return inputs[0]
    at_least = [manager.true()] + [manager.false()] * gate.threshold
    for function in inputs:
        for count in range(gate.threshold, 0, -1):
            at_least[count] = function.ite(at_least[count - 1], at_least[count])
    return at_least[-1]


def flatten(root: D, zero: D, one: D) -> list[Node]:
    index = {zero: 0, one: 1}
    nodes: list[Node] = [(-1, 0, 0), (-1, 1, 1)]
    stack = [root]
    while stack:
        function = stack[-1]
        branches, variable = function.cofactors(), function.node_var()
        if function in index or branches is None or variable is None:
            stack.pop()
        elif missing := [branch for branch in branches if branch not in index]:
            stack += missing
        else:
            index[stack.pop()] = len(nodes)
            nodes.append((variable, index[branches[0]], index[branches[1]]))
    return nodes
