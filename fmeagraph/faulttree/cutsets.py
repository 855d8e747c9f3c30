"""Minimal cut sets, held as zero-suppressed diagrams so that they are counted, not listed.

With NOT gates, a cut set is a least set of events that brings the top about when no other occurs.
"""

import heapq
import math
from collections.abc import Iterator, Mapping
from itertools import count

from .budget import Budget, Clock
from .circuit import TRUE
from .diagram import Diagram
from .minimal import of_any, of_coherent
from .solution import Solution

# Linked lists, which the branches of a search share.
_Taken = tuple[int, "_Taken"] | None
_Pending = tuple[int, int, "_Pending"] | None


class CutSets:
    """Raises `TooLargeError` past the budget."""

    def __init__(self, solution: Solution, budget: Budget) -> None:
        self._budget = budget
        clock = self._clock()
        self._names = {node: name for name, node in solution.events.items()}
        # A module that is true while no event occurs is turned round, so that it acts as an event.
        at_rest = solution.chances(dict.fromkeys(solution.events, 0.0))
        turned = {node for node, (true, _) in at_rest.items() if true}
        self._is_certain = solution.probability(at_rest) == 1
        self._top = abs(solution.top)
        self._diagrams: dict[int, Diagram] = {}
        for module, diagram in () if self._is_certain else solution.diagrams.items():
            if solution.is_coherent:
                self._diagrams[module] = of_coherent(diagram, clock)
            else:
                self._diagrams[module] = of_any(diagram, turned, module in turned, clock)

    def _clock(self) -> Clock:
        return Clock(self._budget, "Finding the cut sets", "ask for none with --cut-sets 0")

    def _weighted_count(self, weight: int) -> int:
        """Return the sum, over the cut sets, of `weight` to the power of their order."""
        if self._is_certain or self._top == TRUE:
            return int(self._is_certain)
        clock, total = self._clock(), dict.fromkeys(self._names, weight)
        for module, diagram in self._diagrams.items():
            sets, factors = [0, 1], [total[it] for it in diagram.variables]
            for level, high, low in zip(diagram.level, diagram.high, diagram.low, strict=True):
                sets.append(factors[level] * sets[high] + sets[low])
                if not len(sets) % 256:
                    clock.check()
            total[module] = sets[diagram.root]
        return total[self._top]

    def count(self) -> int:
        return self._weighted_count(1)

    def by_order(self) -> dict[int, int]:
        """Return how many cut sets have each number of events."""
        # With a weight larger than any count, the counts are the digits of one number.
        size = self.count().bit_length() // 8 + 1
        packed = self._weighted_count(256**size)
        digits = packed.to_bytes((packed.bit_length() + 7) // 8, "little")
        starts = enumerate(range(0, len(digits), size))
        counts = {order: int.from_bytes(digits[at : at + size], "little") for order, at in starts}
        return {order: number for order, number in counts.items() if number}

    def most_probable(self, of: Mapping[str, float]) -> Iterator[list[str]]:
        """Yield the cut sets by falling probability, the smaller first among equals."""
        if self._top not in self._diagrams:  # The top is certain, impossible, or one event.
            if self.count():
                yield [] if self._is_certain else [self._names[self._top]]
            return
        # Whole-number costs add up exactly, so equal products tie. The last bits count events.
        least: dict[int, float] = {
            node: (round(-math.log(of[name]) * 2**60) if of[name] else 1 << 100) << 24 | 1
            for node, name in self._names.items()
        }
        best: dict[int, list[float]] = {}
        for module, diagram in self._diagrams.items():
            costs = best[module] = [math.inf, 0]
            for level, high, low in zip(diagram.level, diagram.high, diagram.low, strict=True):
                costs.append(min(least[diagram.variables[level]] + costs[high], costs[low]))
            least[module] = costs[diagram.root]
        yield from self._search(least, best)

    def _search(self, least: dict[int, float], best: dict[int, list[float]]) -> Iterator[list[str]]:
        """Follow the best branch at each node, and leave the other for later."""
        ticket, clock = count(), self._clock()
        start: _Pending = (self._top, self._diagrams[self._top].root, None)
        waiting: list[tuple[float, int, _Pending, _Taken]] = [(least[self._top], -1, start, None)]
        while waiting and waiting[0][0] < math.inf:
            clock.check()
            bound, _, pending, taken = heapq.heappop(waiting)
            while pending:
                module, node, pending = pending
                if node == 1:
                    continue
                diagram, costs = self._diagrams[module], best[module]
                variable = diagram.variables[diagram.level[node - 2]]
                high, low = diagram.high[node - 2], diagram.low[node - 2]
                onward: _Pending = (module, high, pending)
                with_it: tuple[_Pending, _Taken]
                if variable in self._diagrams:
                    with_it = (variable, self._diagrams[variable].root, onward), taken
                else:
                    with_it = onward, (variable, taken)
                options: list[tuple[float, _Pending, _Taken]] = [
                    (least[variable] + costs[high], with_it[0], with_it[1]),
                    (costs[low], (module, low, pending), taken),
                ]
                (cost, pending, taken), other = sorted(options, key=lambda option: option[0])
                if other[0] < math.inf:
                    heapq.heappush(waiting, (bound + other[0] - cost, next(ticket), *other[1:]))
            events = []
            while taken:
                node, taken = taken
                events.append(self._names[node])
            yield events
