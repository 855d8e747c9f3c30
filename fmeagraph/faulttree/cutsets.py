"""Minimal cut sets, held as a zero-suppressed diagram so that they are counted, not listed."""

import heapq
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from .bdd import Diagram, Node, capacities, flatten, manager_settings, too_large

# The variables taken so far, as a linked list that branches of the search share.
_Taken = tuple[int, "_Taken"] | None


@dataclass(frozen=True, slots=True)
class CutSets:
    events: list[str]
    nodes: list[Node]

    def count(self) -> int:
        sets = [0, 1]
        for _, high, low in self.nodes[2:]:
            sets.append(sets[high] + sets[low])
        return sets[-1]

    def most_probable(self, of: Mapping[str, float]) -> Iterator[list[str]]:
        """Yield the cut sets by falling probability, the smaller first among equals."""
        # Whole-number costs add up exactly, so equal products tie. The last bits count events.
        cost = [
            (round(-math.log(of[event]) * 2**60) if of[event] else 1 << 100) << 24 | 1
            for event in self.events
        ]
        best: list[float] = [math.inf, 0]
        for variable, high, low in self.nodes[2:]:
            best.append(min(cost[variable] + best[high], best[low]))

        ticket = count()
        waiting: list[tuple[float, int, int, int, _Taken]] = [
            (best[-1], next(ticket), len(self.nodes) - 1, 0, None)
        ]
        while waiting:
            _, _, node, spent, taken = heapq.heappop(waiting)
            while node > 1:  # Follow the best branch, and leave the other for later.
                variable, high, low = self.nodes[node]
                branches = [(high, spent + cost[variable], (variable, taken)), (low, spent, taken)]
                branches.sort(key=lambda branch: branch[1] + best[branch[0]])
                (node, spent, taken), other = branches
                if other[0]:
                    heapq.heappush(waiting, (other[1] + best[other[0]], next(ticket), *other))
            events = []
            while taken:
                variable, taken = taken
                events.append(self.events[variable])
            yield events


def minimal_cut_sets(diagram: Diagram) -> CutSets:
    """Return the minimal cut sets of a coherent tree. Raises `TooLargeError`."""
    for capacity in capacities(len(diagram.nodes)):
        try:
            return CutSets(diagram.events, _minimal_solutions(diagram, capacity))
        except DDMemoryError:
            continue
    raise too_large()


def _minimal_solutions(diagram: Diagram, capacity: int) -> list[Node]:
    manager = ZBDDManager(*manager_settings(capacity, len(diagram.events)))
    manager.add_vars(len(diagram.events))
    sets = [manager.empty(), manager.base()]
    for variable, high, low in diagram.nodes[2:]:
        # The tree is coherent, so a minimal solution with the event that also works without it
        # is itself a minimal solution without it: a plain difference removes them all.
        needing = sets[low].imp_strict(sets[high])
        sets.append(manager.singleton(variable).make_node(needing, sets[low]))
    return flatten(sets[-1], manager.empty(), manager.base())
