"""Turns a module's decision diagram into a zero-suppressed diagram of its minimal solutions."""

import sys

from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from .bdd import manager_settings, within
from .budget import Clock
from .diagram import Diagram, flatten


def of_coherent(diagram: Diagram, clock: Clock) -> Diagram:
    is_chain = set(diagram.high) == {1} or set(diagram.low) == {0}
    if is_chain:  # One OR or one AND reads the same in both kinds of diagram.
        return diagram
    try:
        if len(diagram.level) < 500:
            return _by_difference(diagram, min(1 << 13, clock.nodes), clock)
    except DDMemoryError:
        pass
    try:
        return within(clock, lambda: _by_difference(diagram, clock.nodes, clock))
    except DDMemoryError:
        raise clock.out_of_nodes() from None


def _by_difference(diagram: Diagram, capacity: int, clock: Clock) -> Diagram:
    manager = ZBDDManager(*manager_settings(capacity, len(diagram.variables)))
    manager.add_vars(len(diagram.variables))
    made = [manager.empty(), manager.base()]
    for level, high, low in zip(diagram.level, diagram.high, diagram.low, strict=True):
        clock.check()
        # The function is coherent, so a minimal solution with the event that also works without
        # it is itself a minimal solution without it: a plain difference removes them all.
        needing = made[low].imp_strict(made[high])
        made.append(manager.singleton(level).make_node(needing, made[low]))
    return flatten(made[diagram.root], manager.empty(), manager.base(), diagram.variables)


def of_any(diagram: Diagram, turned: set[int], is_turned: bool, clock: Clock) -> Diagram:
    """Rauzy's algorithm. `turned` variables, and the function if `is_turned`, count as negated.

    oxidd cannot remove supersets from a family of sets, so this keeps a diagram of its own.
    """
    last = len(diagram.variables)
    levels, highs, lows = [last, last], [0, 1], [0, 1]
    known: dict[tuple[int, int, int], int] = {}
    results: dict[tuple[int, int], int] = {}

    def node(level: int, high: int, low: int) -> int:
        if not high:
            return low
        index = known.setdefault((level, high, low), len(levels))
        if index == len(levels):
            levels.append(level)
            highs.append(high)
            lows.append(low)
        return index

    def without(sets: int, others: int) -> int:
        """Return those of `sets` that contain none of `others`."""
        level = levels[sets]
        while levels[others] < level:
            others = lows[others]
        if not sets or not others:
            return sets
        if others in (1, sets):
            return 0
        if (found := results.get((sets, others))) is None:
            high, rest = highs[sets], others
            if level == levels[others]:
                high, rest = without(high, highs[others]), lows[others]
            found = node(level, without(high, rest), without(lows[sets], rest))
            results[sets, others] = found
            if not len(results) % 4096:
                clock.check()
                if len(results) + len(levels) > clock.nodes:
                    raise clock.out_of_nodes()
        return found

    # Calls between Python functions take no room on the C stack.
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * last + 500))
    made = [1, 0] if is_turned else [0, 1]
    for level, high, low in zip(diagram.level, diagram.high, diagram.low, strict=True):
        if diagram.variables[level] in turned:
            high, low = low, high
        made.append(node(level, without(made[high], made[low]), made[low]))
    return Diagram(diagram.variables, levels[2:], highs[2:], lows[2:], made[diagram.root])
