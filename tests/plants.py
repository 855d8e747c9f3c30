"""Random multi-level systems, their worksheets, and their answers by brute force.

Nothing here uses fmeagraph's analyses: the answers come from the system that was meant, and
fmeagraph sees only the texts.
"""

import math
from dataclasses import dataclass, field
from itertools import product

from support import csv_file

COLUMNS = ["Parent item", "Item", "Failure mode", "Gate", "Effect", "Severity", "Cause",
           "Cause item", "Probability"]  # fmt: skip


@dataclass(eq=False)
class Mode:
    item: str
    name: str
    severity: int
    probability: float | None = None
    causes: list = field(default_factory=list)  # Modes, and pairs of a text and a probability.
    effects: list = field(default_factory=list)  # Modes, and the texts of end effects.
    threshold: int = 1

    @property
    def label(self):
        return f"{self.item}: {self.name}"


class Plant:
    def __init__(self, rng):
        self.rng = rng
        self.parent = {"Unit 0": None}
        for number in range(1, rng.randint(3, 7)):
            self.parent[f"Unit {number}"] = rng.choice(list(self.parent)[-3:])
        # Causes point to later modes and effects to earlier ones, so there is no loop.
        self.modes = [
            Mode(item, name, rng.randint(1, 10))
            for item in self.parent
            for name in rng.sample(["Stops", "Leaks", f"Fault of {item}"], rng.randint(1, 2))
        ]
        spare_events = 9
        for index, mode in reversed(list(enumerate(self.modes))):
            later = self.modes[index + 1 :]
            mode.causes = rng.sample(later, min(len(later), rng.choice([0, 1, 2, 2, 3, 4])))
            for name in rng.sample(["Wear", "Dirt", "Heat"], rng.randint(0, 2)):
                if spare_events > 2:
                    spare_events -= 1
                    mode.causes.append((name, round(rng.uniform(0.01, 0.9), 3)))
            if mode.causes and rng.random() < 0.6:
                mode.threshold = rng.randint(1, len(mode.causes))
            above = self._nearest_modes_above(mode.item)
            options = [*above, *["Fire", "Outage"][: 1 if above else 2]]
            mode.effects = rng.sample(options, rng.choice([0, 1, 1, 1, 2]) if above else 1)
        self.end_effects = sorted({e for m in self.modes for e in m.effects if isinstance(e, str)})
        self.feeds = {
            target: [m for m in self.modes if target in m.effects and self._counts(m, target)]
            for target in [*self.modes, *self.end_effects]
        }
        self.events = {}
        for mode in self.modes:
            if not mode.causes and not self.feeds[mode]:
                mode.probability = self.events[mode.label] = round(rng.uniform(0.01, 0.9), 3)
            for cause in mode.causes:
                if isinstance(cause, tuple):
                    self.events[f"{mode.label}: {cause[0]}"] = cause[1]

    def _ancestors(self, item):
        while item := self.parent[item]:
            yield item

    def _nearest_modes_above(self, item):
        above = [m for ancestor in self._ancestors(item) for m in self.modes if m.item == ancestor]
        return list({mode.name: mode for mode in reversed(above)}.values())

    def _above(self, mode):
        return [*mode.effects, *(other for other in self.modes if mode in other.causes)]

    def reached(self, start):
        found = {start}
        for upper in self._above(start) if isinstance(start, Mode) else ():
            found |= self.reached(upper)
        return found

    def _counts(self, mode, target):
        """An effect counts only if its mode reaches the target in no other way."""
        others = self._above(mode)
        others.remove(target)
        return not any(target in self.reached(other) for other in others)

    def occurs(self, node, failed):
        if isinstance(node, str):
            return any(self.occurs(lower, failed) for lower in self.feeds[node])
        votes = sum(
            self.occurs(c, failed) if isinstance(c, Mode) else f"{node.label}: {c[0]}" in failed
            for c in node.causes
        )
        return (
            node.label in failed
            or votes >= node.threshold
            or any(self.occurs(lower, failed) for lower in self.feeds[node])
        )

    def solve(self, top):
        """Return the probability and the minimal cut sets, from every state of every event."""
        probability, failing = 0.0, set()
        for state in product([False, True], repeat=len(self.events)):
            failed = frozenset(name for name, on in zip(self.events, state, strict=True) if on)
            if self.occurs(top, failed):
                failing.add(failed)
                probability += math.prod(
                    p if name in failed else 1 - p for name, p in self.events.items()
                )
        return probability, {s for s in failing if not any(s - {e} in failing for e in s)}

    def severity(self, node):
        if isinstance(node, str):
            return max(mode.severity for mode in self.modes if node in mode.effects)
        reached = self.reached(node)
        ends = [self.severity(end) for end in reached if isinstance(end, str)]
        return max(ends or (mode.severity for mode in reached))

    def _gate(self, mode):
        k, n = mode.threshold, len(mode.causes)
        if n == 0:
            return ""
        named = ["", "OR"] if k == 1 else ["AND"] if k == n else []
        return self.rng.choice([*named, f"{k} of {n}", f"{n - k + 1}oo{n}"])

    def _cause_cells(self, mode, cause):
        if not isinstance(cause, Mode):
            return [cause[0], "", cause[1]]
        below = [m for m in self.modes if mode.item in self._ancestors(m.item)]
        is_plain = [m for m in below if m.name == cause.name] == [cause]
        named = "" if is_plain and self.rng.random() < 0.5 else cause.item
        return [self._retyped(cause.name), named, ""]

    def _retyped(self, text):
        return self.rng.choice([text, text.lower(), text.replace(" ", "  ")])

    def files(self):
        """Return the worksheets, with rows and files in a new random order and spelling."""
        rows = []
        for mode in self.modes:
            gate = self._gate(mode)
            causes = [self._cause_cells(mode, cause) for cause in mode.causes]
            effects = [e if isinstance(e, str) else self._retyped(e.name) for e in mode.effects]
            for effect, cause in product(effects or [""], causes or [["", "", mode.probability]]):
                start = [self.parent[mode.item], mode.item, mode.name]
                rows.append([*start, gate, effect, mode.severity, *cause])
        self.rng.shuffle(rows)
        count = min(self.rng.randint(1, 4), len(rows))
        files = [csv_file([COLUMNS, *rows[i::count]], f"part {i}.csv") for i in range(count)]
        self.rng.shuffle(files)
        return files
