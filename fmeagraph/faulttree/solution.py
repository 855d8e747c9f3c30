"""A tree's exact probability and its events' importance, module by module."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..model.caching import cached_property
from .bdd import module_diagram
from .budget import Budget, Clock
from .circuit import FIRST_EVENT, TRUE, Circuit
from .tree import Tree

# For each event and module, the probabilities that it is true and that it is false. Both are kept,
# because one minus the other loses digits.
Chances = dict[int, tuple[float, float]]


@dataclass(frozen=True, slots=True)
class Sensitivity:
    """The top's probability if an event never occurs and if it does, and their difference."""

    without: float
    given: float
    birnbaum: float


class Solution:
    """A tree's decision diagrams. Raises `TooLargeError` past the budget."""

    def __init__(self, tree: Tree, budget: Budget) -> None:
        clock = Clock(budget, "The exact probability", "analyse the gates under this top singly")
        circuit = Circuit(tree)
        modules = set(circuit.modules)
        self.top = circuit.top
        self.events = {name: node for node, name in enumerate(circuit.events, FIRST_EVENT)}
        self.diagrams = {it: module_diagram(circuit, it, modules, clock) for it in circuit.modules}
        self.is_coherent = tree.is_coherent()

    def chances(self, of: Mapping[str, float]) -> Chances:
        chances = {node: (of[name], 1 - of[name]) for name, node in self.events.items()}
        chances[TRUE] = 1.0, 0.0
        for module in self.diagrams:
            chances[module] = self._module(module, chances)
        return chances

    def _module(
        self, module: int, chances: Mapping[int, tuple[float, float]]
    ) -> tuple[float, float]:
        diagram = self.diagrams[module]
        true, false = zip(*map(chances.__getitem__, diagram.variables), strict=True)
        occurs = min(diagram.values(true, false)[diagram.root], 1.0)
        if occurs < 0.99:
            return occurs, 1 - occurs
        return occurs, diagram.values(true, false, (1.0, 0.0))[diagram.root]

    def probability(self, chances: Mapping[int, tuple[float, float]]) -> float:
        return chances[abs(self.top)][self.top < 0]

    @cached_property
    def _owner(self) -> dict[int, int]:
        return {it: module for module, diagram in self.diagrams.items() for it in diagram.variables}

    @cached_property
    def _rank(self) -> dict[int, int]:
        return {module: index for index, module in enumerate(self.diagrams)}

    def probability_with(self, chances: Chances, changes: Mapping[str, float]) -> float:
        """Return the probability with some events changed, working out only what they touch."""
        changed = {
            self.events[name]: (p, 1 - p) for name, p in changes.items() if name in self.events
        }
        touched: set[int] = set()
        for node in changed:
            while (node := self._owner.get(node, 0)) and node not in touched:
                touched.add(node)
        for module in sorted(touched, key=self._rank.__getitem__):
            variables = self.diagrams[module].variables
            changed[module] = self._module(
                module, {it: changed.get(it) or chances[it] for it in variables}
            )
        return self.probability(changed if abs(self.top) in changed else chances)

    def sensitivities(self, chances: Chances) -> dict[str, Sensitivity]:
        """Return every event's sensitivity, in one pass from the top down."""
        ends = (0.0, 1.0, 1.0) if self.top > 0 else (1.0, 0.0, -1.0)
        known = {abs(self.top): ends}
        for module, diagram in reversed(self.diagrams.items()):
            if module not in known:
                continue
            without, given, weight = known[module]
            true, false = zip(*map(chances.__getitem__, diagram.variables), strict=True)
            found = diagram.conditionals(true, false, (without, given))
            for variable, (low, high, slope) in zip(diagram.variables, found, strict=True):
                known[variable] = low, high, weight * slope
        unmoved = (self.probability(chances),) * 2 + (0.0,)
        return {name: Sensitivity(*known.get(node, unmoved)) for name, node in self.events.items()}
