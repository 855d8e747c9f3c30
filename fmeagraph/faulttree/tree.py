"""A fault tree."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from ..model.frozen import frozen


@frozen
class Gate:
    """Occurs when at least `threshold` of `inputs` do. 1 is OR, and all of them is AND.

    With `parity` it occurs when an odd number do. `negated` turns the outcome round. With no inputs
    it is a constant: true for a threshold of 0.
    """

    threshold: int
    inputs: tuple[str, ...]
    negated: bool = False
    parity: bool = False


@dataclass(frozen=True, slots=True)
class Tree:
    """Gates without loops over independent events. `events` is a set that keeps its order."""

    top: str
    gates: Mapping[str, Gate]
    events: Mapping[str, None]

    def bottom_up(self) -> list[str]:
        """Return the gates and events under the top, each after its inputs."""
        order, seen = [], {self.top}
        stack = [(self.top, iter(self.gates[self.top].inputs if self.top in self.gates else ()))]
        while stack:
            for node in stack[-1][1]:
                if node not in seen:
                    seen.add(node)
                    if node in self.gates:
                        stack.append((node, iter(self.gates[node].inputs)))
                        break
                    order.append(node)
            else:
                order.append(stack.pop()[0])
        return order

    def under(self, top: str) -> "Tree":
        """Return the tree of one of its nodes, with nothing that cannot lead there."""
        nodes = Tree(top, self.gates, self.events).bottom_up()
        gates = {node: self.gates[node] for node in reversed(nodes) if node in self.gates}
        return Tree(top, gates, dict.fromkeys(node for node in nodes if node not in gates))

    def carrying(self, failed: set[str]) -> set[str]:
        """Return the nodes by which these events, occurring alone, bring the top about."""
        order, occurs = self.bottom_up(), set(failed)
        for node in order:
            if gate := self.gates.get(node):
                count = sum(it in occurs for it in gate.inputs)
                if (count % 2 == 1 if gate.parity else count >= gate.threshold) != gate.negated:
                    occurs.add(node)
        found = occurs & {self.top}
        for node in reversed(order):
            if node in found and node in self.gates:
                found.update(occurs.intersection(self.gates[node].inputs))
        return found

    def is_coherent(self) -> bool:
        return not any(gate.negated or gate.parity for gate in self.gates.values())

    def repeated(self) -> set[str]:
        """Return the gates and events that are an input more than once."""
        uses = Counter(node for gate in self.gates.values() for node in gate.inputs)
        return {node for node, count in uses.items() if count > 1}
