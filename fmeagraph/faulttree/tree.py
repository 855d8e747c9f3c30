"""A coherent fault tree."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Gate:
    """Occurs when at least `threshold` of `inputs` do. 1 is OR, and all of them is AND."""

    threshold: int
    inputs: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Tree:
    """Gates without loops over independent events. An event's probability is None if unknown."""

    top: str
    gates: Mapping[str, Gate]
    events: Mapping[str, float | None]

    def bottom_up(self, arrange: Callable[[tuple[str, ...]], Iterable[str]] = iter) -> list[str]:
        """Return gates and events, each after its inputs, which `arrange` puts in order."""

        def inputs(node: str) -> Iterable[str]:
            return arrange(self.gates[node].inputs) if node in self.gates else ()

        order, seen = [], {self.top}
        stack = [(self.top, iter(inputs(self.top)))]
        while stack:
            following = next((node for node in stack[-1][1] if node not in seen), None)
            if following is None:
                order.append(stack.pop()[0])
            else:
                seen.add(following)
                stack.append((following, iter(inputs(following))))
        return order

    def repeated(self) -> set[str]:
        """Return the gates and events that are an input more than once."""
        uses = Counter(node for gate in self.gates.values() for node in gate.inputs)
        return {node for node, count in uses.items() if count > 1}
