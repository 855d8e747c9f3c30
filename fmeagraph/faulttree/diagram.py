"""A decision diagram as plain arrays, and the sums that run over it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import TypeVar

from oxidd.bdd import BDDFunction
from oxidd.zbdd import ZBDDFunction

D = TypeVar("D", BDDFunction, ZBDDFunction)

# From this size on, it is quicker to let oxidd write a diagram out than to walk it from Python.
_WORTH_A_FILE = 2000
_COMMAS = bytes.maketrans(b" \n", b",,")


@dataclass(frozen=True, slots=True)
class Diagram:
    """Node 0 is false and node 1 true. Node i + 2 asks for `variables[level[i]]`.

    It goes on to `high[i]` if that is true, and else to `low[i]`. Every node stands after its
    branches.
    """

    variables: list[int]
    level: Sequence[int]
    high: Sequence[int]
    low: Sequence[int]
    root: int

    def values(
        self, true: Sequence[float], false: Sequence[float], ends: tuple[float, float] = (0.0, 1.0)
    ) -> list[float]:
        """Return each node's expected end, given each level's chance of being true and false.

        Shannon's expansion subtracts no terms, so tiny probabilities keep their digits.
        """
        value = list(ends)
        append = value.append
        for level, high, low in zip(self.level, self.high, self.low, strict=True):
            append(true[level] * value[high] + false[level] * value[low])
        return value

    def conditionals(
        self, true: Sequence[float], false: Sequence[float], ends: tuple[float, float]
    ) -> list[tuple[float, float, float]]:
        """Return for each level the expected end if it is false, and if true, and the slope.

        The slope is that of the diagram's own probability.
        """
        count, levels = len(self.variables), [len(self.variables)] * 2 + list(self.level)
        plain = self.values(true, false)
        value = plain if ends == (0.0, 1.0) else self.values(true, false, ends)
        if_false, if_true, slope = ([0.0] * count for _ in range(3))
        reach = [0.0] * len(value)
        reach[self.root] = 1.0
        # What flows along edges that pass over levels counts for those levels either way.
        passing = {(0, levels[self.root]): value[self.root]}
        for node in range(len(value) - 1, 1, -1):
            level, high, low, chance = (
                levels[node],
                self.high[node - 2],
                self.low[node - 2],
                reach[node],
            )
            if_true[level] += chance * value[high]
            if_false[level] += chance * value[low]
            slope[level] += chance * (plain[high] - plain[low])
            for branch, flow in ((high, chance * true[level]), (low, chance * false[level])):
                reach[branch] += flow
                if levels[branch] > level + 1:
                    span = level + 1, levels[branch]
                    passing[span] = passing.get(span, 0.0) + flow * value[branch]
        either = _spread(passing, count)
        return [(if_false[i] + either[i], if_true[i] + either[i], slope[i]) for i in range(count)]


def _spread(spans: dict[tuple[int, int], float], count: int) -> list[float]:
    """Add each amount to all levels of its span, by a segment tree, in which nothing cancels."""
    tree = [0.0] * (2 * count)
    for (start, end), amount in spans.items():
        start, end = start + count, end + count
        while start < end:
            if start & 1:
                tree[start] += amount
            if end & 1:
                tree[end - 1] += amount
            start, end = (start + 1) >> 1, end >> 1
    for index in range(2, 2 * count):
        tree[index] += tree[index >> 1]
    return tree[count:]


def chain(literals: list[int], is_or: bool) -> Diagram:
    """Return the diagram of an OR or an AND of independent literals."""
    level, high, low = list[int](), list[int](), list[int]()
    rest = int(not is_or)
    for index in reversed(range(len(literals))):
        branches = (1, rest) if is_or else (rest, 0)
        level.append(index)
        high.append(branches[literals[index] < 0])
        low.append(branches[literals[index] > 0])
        rest = len(level) + 1
    return Diagram(list(map(abs, literals)), level, high, low, rest)


def flatten(root: D, zero: D, one: D, variables: list[int]) -> Diagram:
    if isinstance(root, BDDFunction) and root.manager.approx_num_inner_nodes() > _WORTH_A_FILE:
        try:
            if root.cofactors():
                return _through_a_file(root, variables)
        except OSError:
            pass  # There is no room for temporary files, so walk it after all.
    index = {zero: 0, one: 1}
    level, high, low = list[int](), list[int](), list[int]()
    stack = [root]
    while stack:
        function = stack[-1]
        branches, variable = function.cofactors(), function.node_var()
        if function in index or branches is None or variable is None:
            stack.pop()
        elif missing := [branch for branch in branches if branch not in index]:
            stack += missing
        else:
            index[stack.pop()] = len(index)
            level.append(variable)
            high.append(index[branches[0]])
            low.append(index[branches[1]])
    return Diagram(variables, level, high, low, index[root])


def _through_a_file(root: BDDFunction, variables: list[int]) -> Diagram:
    """Read oxidd's DDDMP: lines of "id level high low", from id 1, the two terminals first."""
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram")
        root.manager.export_dddmp(path, [root], ascii=True)
        with path.open("rb") as file:
            head = takewhile(b".nodes\n".__ne__, file)
            facts = {key: rest.split() for key, _, rest in (line.partition(b" ") for line in head)}
            ends = [0, 1] if b"F" in file.readline() else [1, 0]
            file.readline()
            node = [0, *ends, *range(2, int(facts[b".nnodes"][0]))].__getitem__
            level, high, low = list[int](), list[int](), list[int]()
            while text := (file.read(1 << 20) + file.readline()).removesuffix(b".end\n").rstrip():
                numbers = json.loads(b"[" + text.translate(_COMMAS) + b"]")
                level += numbers[1::4]
                high += map(node, numbers[2::4])
                low += map(node, numbers[3::4])
    used = [variables[int(number)] for number in facts[b".ids"]]
    return Diagram(used, level, high, low, node(int(facts[b".rootids"][0])))
