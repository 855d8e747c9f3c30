"""Random worksheets, and a judge that applies the rules of linking to them by brute force.

The judge shares no code with the product. It reads the rules as docs/linking.md words them, and
finds a probability by trying every combination of basic events.
"""

import math
from itertools import product
from typing import NamedTuple

from support import csv_file

PARENTS = {"Plant": None, "Pump": "Plant", "Fan": "Plant", "Seal": "Pump", "Belt": "Fan"}
MODES = ["stops", "leaks", "hot"]
PROBABILITIES = {"wear": 0.1, "dirt": 0.2, "stops": 0.05, "leaks": 0.15, "hot": 0.25, None: 0.3}
SPELLINGS = ["{}", "{}", "{}.", "- {}", "**{}**", "(a) {}"]
# Each goal's hazards.
GOALS = {"SG-1": ["H-1"], "SG-2": ["H-1", "H-2"]}
HAZARDS = csv_file([["Hazard ID", "Hazard"], ["H-1", "Burn"], ["H-2", "Crush"]], "hazards.csv")
GOAL_LIST = csv_file(
    [["Goal ID", "Safety goal", "Hazards"], *([key, f"Meet {key[-1]}", ", ".join(GOALS[key])] for key in GOALS)],
    "goals.csv",
)  # fmt: skip
COLUMNS = ["ID", "Parent item", "Item", "Function", "Failure mode", "Gate", "Local effect", "End effect",
           "Cause", "Cause item", "Probability", "Leads to"]  # fmt: skip


class Line(NamedTuple):
    key: str
    item: str
    function: str
    mode: str
    is_and: bool
    local_effect: str | None
    effect: str | None
    cause: str | None
    cause_item: str | None
    cites: tuple[str, ...]


def random_lines(rng):
    lines = []
    redundant = {(item, mode) for item in PARENTS for mode in MODES if rng.random() < 0.4}
    items = [*PARENTS, *rng.choices(list(PARENTS), k=rng.randint(3, 8))]
    for number, item in enumerate(items, 1):
        mode = rng.choice(MODES[: rng.choice([1, 2, 3])])
        cause = rng.choice(["wear", "dirt", "stops", "stops", "leaks"])
        others = [line.key for line in lines if item not in above(PARENTS, line.item)]
        lines.append(
            Line(
                key=f"R-{number}",
                item=item,
                function=rng.choice(["Run", "Run", "Run", "Hold"]),
                mode=mode,
                is_and=(item, mode) in redundant,
                local_effect=rng.choice([None, None, "drip"]),
                effect=rng.choice([None, "fire", "flood", "stops", "leaks", "violates SG-2"]),
                cause=cause,
                cause_item=rng.choice([None, *PARENTS, *PARENTS]) if rng.random() < 0.7 else None,
                cites=tuple(rng.sample([*GOALS, "H-2", *others], rng.choice([0, 0, 0, 1, 2]))),
            )
        )
    return lines


def files(rng, lines):
    def spelt(text):
        return rng.choice(SPELLINGS).format(rng.choice([text, text.capitalize()])) if text else ""

    rows = [
        [line.key, PARENTS[line.item] or "", line.item, line.function, spelt(line.mode), "AND" * line.is_and,
         spelt(line.local_effect), line.effect if "SG" in (line.effect or "") else spelt(line.effect),
         spelt(line.cause), line.cause_item or "", PROBABILITIES[line.cause], ", ".join(line.cites)]
        for line in rng.sample(lines, len(lines))
    ]  # fmt: skip
    return rng.sample([csv_file([COLUMNS, *rows]), HAZARDS, GOAL_LIST], 3)


def above(parents, item):
    """Return an item's ancestors, the nearest first."""
    return [parents[item], *above(parents, parents[item])] if parents[item] else []


def reached(edges, start):
    nodes = {start}
    while more := {upper for lower, upper in edges if lower in nodes} - nodes:
        nodes |= more
    return nodes


class Judge:
    """`merged` is (item, text, the text that stays) where two modes have been merged."""

    def __init__(self, lines, merged=None):
        self.lines, self.merged = lines, merged
        self.mode_of = {line.key: self._mode(line) for line in lines}
        self.modes = set(self.mode_of.values())
        self.causes = {mode: {} for mode in self.modes}
        for line in lines:
            self.causes[self.mode_of[line.key]][line.cause, line.cause_item] = self._cause(line)
        listed = {(cause, mode) for mode in self.modes for cause in self.causes[mode].values()}
        stated = {(goal, hazard) for goal in GOALS for hazard in GOALS[goal]}
        stated |= {(self.mode_of[line.key], end) for line in lines for end in self._targets(line)}
        stated = {(lower, upper) for lower, upper in stated - listed if lower != upper}
        self.edges = listed | stated
        self.beside = {
            edge for edge in stated if edge[1] not in reached(self.edges - {edge}, edge[0])
        }
        # Rule 8 does not say which of two effects stays where each is the other's second path.
        self.is_clear = all(
            upper in reached(listed | self.beside, lower) for lower, upper in stated
        )
        self.events = sorted({lower for lower, _ in listed} - self.modes, key=repr)

    def _text(self, item, text):
        return self.merged[2] if self.merged and (item, text) == self.merged[:2] else text

    def _mode(self, line):
        """Rule 1: a mode is its item and its text, and the causes that its function lists."""
        text = self._text(line.item, line.mode)
        if self.merged and (line.item, text) == self.merged[::2]:
            return line.item, text, None
        alike = (
            it
            for it in self.lines
            if (it.item, it.mode, it.function) == (line.item, text, line.function)
        )
        return line.item, text, frozenset((line.cause, line.cause_item) for line in alike)

    def _named(self, item, text):
        return [mode for mode in self.modes if mode[:2] == (item, self._text(item, text))]

    def _cause(self, line):
        """Rules 2 and 3. A basic event is a text, with its probability last."""
        scope = line.cause_item or line.item
        lower = [item for item in PARENTS if scope in above(PARENTS, item)]
        modes = self._named(line.cause_item, line.cause)
        modes = modes or [mode for item in lower for mode in self._named(item, line.cause)]
        if len(modes) == 1:
            return modes[0]
        owner = line.cause_item or self.mode_of[line.key][:2]
        return f"{owner}: {line.cause} {PROBABILITIES[line.cause]}"

    def _targets(self, line):
        """Rules 4, 5 and 6."""
        for cited in (self.mode_of.get(key, key) for key in line.cites):
            if cited not in self.modes or line.item not in above(PARENTS, cited[0]):
                yield cited
        effect = line.effect or line.local_effect
        if line.local_effect and not line.effect:
            further = {
                it.effect for it in self.lines if it.item == line.item and it.local_effect
            } - {None}
            effect = further.pop() if len(further) == 1 else effect
        if effect and effect.startswith("violates"):
            yield effect.split()[1]
        elif effect:
            namesakes = (self._named(item, effect) for item in above(PARENTS, line.item))
            nearest = next(filter(None, namesakes), [])
            yield nearest[0] if len(nearest) == 1 else effect

    def occurring(self, failed):
        """Rules 7 and 9: the least fixed point."""
        occurred = set(failed)
        redundant = {self.mode_of[line.key] for line in self.lines if line.is_and}
        while True:
            more = {upper for lower, upper in self.beside if lower in occurred}
            for mode, causes in self.causes.items():
                if (all if mode in redundant else any)(
                    cause in occurred for cause in causes.values()
                ):
                    more.add(mode)
            if more <= occurred:
                return occurred
            occurred |= more

    def solved(self):
        """Return for each failure that can occur its probability and its minimal cut sets."""
        probabilities, cut_sets = {}, {}
        for states in sorted(product([0, 1], repeat=len(self.events)), key=sum):
            failed = frozenset(
                event for event, state in zip(self.events, states, strict=True) if state
            )
            chance = math.prod(
                abs((event not in failed) - float(event.split()[-1])) for event in self.events
            )
            for node in self.occurring(failed):
                probabilities[node] = probabilities.get(node, 0) + chance
                if not any(smaller <= failed for smaller in cut_sets.setdefault(node, [])):
                    cut_sets[node].append(failed)
        return probabilities, cut_sets
