"""Common-cause models, and the events that they add to a tree."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from ..model.ccf import CommonCauseModel
from .tree import Gate, Tree


@dataclass(frozen=True, slots=True)
class CcfGroup:
    """Basic events that can fail together. Members need not all be in the tree."""

    id: str
    name: str
    model: CommonCauseModel
    factors: tuple[float, ...]
    members: tuple[str, ...]

    def share(self, size: int) -> float:
        """Return Qₖ/Q: how much of a member's probability one given set of this size takes."""
        count, factors = len(self.members), self.factors
        if self.model is CommonCauseModel.BETA_FACTOR:
            return 1 - factors[0] if size == 1 else factors[0] * (size == count)
        sets = math.comb(count - 1, size - 1)
        if self.model is CommonCauseModel.MGL:
            return math.prod(factors[: size - 1]) * (1 - (*factors, 0)[size - 1]) / sets
        total = sum(order * alpha for order, alpha in enumerate(factors, 1))
        return size * factors[size - 1] / (sets * total)

    def sets(self) -> Iterator[tuple[str, ...]]:
        """Yield the sets of two or more members that can fail together."""
        for size in range(2, len(self.members) + 1):
            if self.share(size):
                yield from combinations(self.members, size)


@dataclass(frozen=True, slots=True)
class Part:
    """An event that fails just these members of a group."""

    group: CcfGroup
    members: tuple[str, ...]


def whole_id(member: str) -> str:
    """Return the id of the gate for a member's failure from any cause."""
    return f"{member}+"


def expanded(tree: Tree, groups: Sequence[CcfGroup]) -> tuple[Tree, dict[str, Part]]:
    """Return the tree with each member as an OR of its own failure and its common ones."""
    parts: dict[str, Part] = {}
    inputs: dict[str, list[str]] = {}
    for group in groups:
        place = {member: index for index, member in enumerate(group.members, 1)}
        for member in filter(tree.events.__contains__, group.members):
            parts[member], inputs[member] = Part(group, (member,)), [member]
        for members in group.sets():
            numbers = (
                "all" if len(members) == len(place) else "+".join(str(place[it]) for it in members)
            )
            for member in filter(tree.events.__contains__, members):
                parts[f"{group.id}+{numbers}"] = Part(group, members)
                inputs[member].append(f"{group.id}+{numbers}")
    if not parts:
        return tree, parts

    def whole(node: str) -> str:
        return whole_id(node) if node in inputs else node

    gates = {
        name: replace(gate, inputs=tuple(map(whole, gate.inputs)))
        for name, gate in tree.gates.items()
    }
    gates |= {whole_id(member): Gate(1, tuple(own)) for member, own in inputs.items()}
    return Tree(whole(tree.top), gates, dict.fromkeys([*tree.events, *parts])), parts
