"""What one fault tree comes to, whether it stems from worksheets or from an Open-PSA file."""

import math
import sys
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any, Protocol

from ...faulttree.budget import Budget
from ...faulttree.ccf import CcfGroup, expanded, whole_id
from ...faulttree.solution import Chances, Solution
from ...faulttree.tree import Gate, Tree
from ...model.caching import cached_property
from .. import results
from ..results import FailureRef, ProbabilityBasis, Role

if TYPE_CHECKING:
    from ...faulttree.cutsets import CutSets


@dataclass(frozen=True, slots=True)
class Odds:
    """`conflicting` marks an event whose rows disagree; `probability` is then the highest."""

    probability: float | None
    basis: ProbabilityBasis
    conflicting: bool = False
    rate: float | None = None


class TreeSource(Protocol):
    """Where trees come from. A node that is not named is a gate that only serves the logic."""

    @property
    def mission_time(self) -> float | None: ...
    def ccf_groups(self, top: str) -> Sequence[CcfGroup]: ...
    def tree(self, top: str, given: Container[str] = ()) -> Tree: ...
    def ref(self, node: str) -> FailureRef: ...
    def caption(self, node: str) -> str | None: ...
    def keys(self, resource: str) -> tuple[str, ...]: ...
    def is_named(self, node: str) -> bool: ...
    def odds(self, event: str, hours: float | None) -> Odds: ...


def fields_of(result: FailureRef | results.Likelihood) -> dict[str, Any]:
    return {name: getattr(result, name) for name in result.__dataclass_fields__}


class Study:
    """The tree under `top`, with `changes` in place of what is known of those nodes.

    `plain` is the tree as stated, and `tree` has the events of declared groups in it too.
    """

    def __init__(
        self,
        source: TreeSource,
        top: str,
        budget: Budget,
        changes: Mapping[str, float] | None = None,
    ) -> None:
        self.source, self.top, self.budget = source, top, budget
        self.plain = source.tree(top, changes or ())
        self.groups = [
            it
            for it in source.ccf_groups(top)
            if any(map(self.plain.events.__contains__, it.members))
        ]
        self.tree, self.parts = expanded(self.plain, self.groups)
        self._changes = {
            whole_id(node) if node in self.parts else node: p for node, p in (changes or {}).items()
        }
        if self._changes:
            gates = {key: gate for key, gate in self.tree.gates.items() if key not in self._changes}
            self.tree = Tree(self.tree.top, gates, {}).under(self.tree.top)
        self.odds = self.odds_at(source.mission_time)

    def group_odds(self, group: CcfGroup, hours: float | None) -> Odds:
        """Return a member's whole probability: the highest that any of them states."""
        every = (self.source.odds(member, hours) for member in group.members)
        return max(
            every, key=lambda odds: math.inf if odds.probability is None else odds.probability
        )

    def odds_at(self, hours: float | None) -> dict[str, Odds]:
        totals = {group.id: self.group_odds(group, hours) for group in self.groups}
        odds = {}
        for event in self.tree.events:
            if event in self._changes:
                odds[event] = Odds(self._changes[event], ProbabilityBasis.STATED)
            elif part := self.parts.get(event):
                total, share = totals[part.group.id], part.group.share(len(part.members))
                odds[event] = Odds(total.probability and total.probability * share, total.basis)
            else:
                odds[event] = self.source.odds(event, hours)
        return odds

    def ref(self, node: str) -> FailureRef | None:
        part = self.parts.get(node)
        if part is None or len(part.members) == 1:
            return self.source.ref(node) if self.source.is_named(node) else None
        name, members = part.group.name, [self.source.ref(it).label for it in part.members]
        label = f"{name} (common cause of {'; '.join(members)})"
        if len(members) == len(part.group.members):
            label = f"{name} (common cause)"
        return FailureRef(node, Role.COMMON_CAUSE, None, label, label)

    def _event_ref(self, event: str) -> FailureRef:
        return self.ref(event) or self.source.ref(event.removesuffix(whole_id("")))

    @cached_property
    def solution(self) -> Solution:
        return Solution(self.tree, self.budget)

    @cached_property
    def unknown(self) -> list[str]:
        return [event for event, odds in self.odds.items() if odds.probability is None]

    def _assuming(self, unknown: float) -> dict[str, float]:
        return {
            key: unknown if it.probability is None else it.probability
            for key, it in self.odds.items()
        }

    @cached_property
    def chances(self) -> Chances:
        return self.solution.chances(self._assuming(0.0))

    @cached_property
    def likelihood(self) -> results.Likelihood:
        lower = upper = self.solution.probability(self.chances)
        if self.unknown:
            upper = self.solution.probability(self.solution.chances(self._assuming(1.0)))
            if not self.solution.is_coherent:  # An event can then make the top less likely.
                lower, upper = 0.0, 1.0
        estimated = any(it.basis is ProbabilityBasis.OCCURRENCE for it in self.odds.values())
        lacking = (
            member
            for event in self.unknown
            for member in (self.parts[event].group.members if event in self.parts else [event])
            if self.source.odds(member, self.source.mission_time).probability is None
        )
        missing = tuple(map(self.source.ref, dict.fromkeys(lacking)))
        return results.Likelihood(
            None if missing else lower, lower, upper, estimated, missing, None
        )

    @cached_property
    def cut_sets(self) -> "CutSets":
        from ...faulttree.cutsets import CutSets

        return CutSets(self.solution, self.budget)

    @cached_property
    def _repeated(self) -> set[str]:
        return self.tree.repeated()

    @cached_property
    def events(self) -> dict[str, results.BasicEvent]:
        return {
            event: results.BasicEvent(
                **fields_of(self._event_ref(event)),
                probability=odds.probability,
                basis=odds.basis,
                repeated=event in self._repeated,
            )
            for event, odds in self.odds.items()
        }

    @cached_property
    def gates(self) -> tuple[results.TreeGate, ...]:
        return tuple(
            results.TreeGate(
                node,
                self.ref(node),
                gate_kind(gate),
                gate.threshold,
                gate.inputs,
                node in self._repeated,
            )
            for node, gate in self.tree.gates.items()
        )

    def leading_cut_sets(self, most: int) -> tuple[results.CutSet, ...]:
        """Return the most probable cut sets. An event without data counts as certain here."""
        place, top = (
            {event: index for index, event in enumerate(self.events)},
            self.likelihood.probability,
        )
        listed = []
        for found in islice(
            self.cut_sets.most_probable(self._assuming(1.0)), min(most, sys.maxsize)
        ):
            events = tuple(self.events[it] for it in sorted(found, key=place.__getitem__))
            known = [it.probability for it in events if it.probability is not None]
            probability = math.prod(known) if len(known) == len(events) else None
            share = probability / top if top and probability is not None else None
            listed.append(results.CutSet(events, probability, share))
        return tuple(listed)

    @cached_property
    def orders(self) -> tuple[results.OrderCount, ...]:
        return tuple(results.OrderCount(*entry) for entry in self.cut_sets.by_order().items())

    @cached_property
    def importance(self) -> tuple[results.Importance, ...]:
        """The events' measures, the most critical first."""
        top = self.likelihood.probability
        found = {} if top is None else self.solution.sensitivities(self.chances)
        measures = []
        for key, event in self.events.items():
            it, p = found.get(key), event.probability or 0.0
            measures.append(
                results.Importance(
                    **fields_of(event),
                    birnbaum=it.birnbaum if it else None,
                    criticality=p * it.birnbaum / top if it and top else None,
                    diagnostic=min(p * it.given / top, 1.0) if it and top else None,
                    raw=_ratio(it.given, top) if it and top else None,
                    rrw=_ratio(top, it.without) if it and top else None,
                    essential=bool(it and top and not it.without),
                )
            )
        return tuple(sorted(measures, key=lambda it: -float(f"{it.criticality or 0:.12g}")))

    def over_time(self, times: Iterable[float]) -> tuple[results.TimePoint, ...]:
        points = []
        for hours in times:
            odds = self.odds_at(hours)
            known = {key: it.probability for key, it in odds.items() if it.probability is not None}
            is_whole = len(known) == len(odds)
            top = self.solution.probability(self.solution.chances(known)) if is_whole else None
            points.append(results.TimePoint(hours, top))
        return tuple(points)

    def result(self, cut_sets: int, importance: bool, times: Iterable[float]) -> results.FaultTree:
        count = self.cut_sets.count() if cut_sets else None
        return results.FaultTree(
            **fields_of(self.likelihood),
            top=self.source.ref(self.top).name,
            top_id=self.top,
            cut_set_count=count,
            cut_sets_by_order=self.orders if cut_sets else (),
            cut_sets=self.leading_cut_sets(cut_sets) if cut_sets else (),
            truncated=count is None or count > cut_sets,
            coherent=self.solution.is_coherent,
            mission_time=self.source.mission_time,
            importance=self.importance if importance else (),
            over_time=self.over_time(times),
            events=tuple(self.events.values()),
            gates=self.gates,
        )

    def implied_rows(self) -> tuple[results.ImpliedRow, ...]:
        """Return a row for each event, the single points first."""
        given = {key: float(it.role is Role.CONDITION) for key, it in self.events.items()}
        alone = self.solution.sensitivities(self.solution.chances(given))
        above: dict[str, list[str]] = {}
        for node, gate in self.tree.gates.items():
            for below in gate.inputs:
                above.setdefault(below, []).append(node)

        def next_effects(event: str) -> tuple[str, ...]:
            names, pending = dict[str, None](), list(above.get(event, ()))
            for node in pending:
                if ref := self.ref(node):
                    names[ref.name if ref.item else ref.label] = None
                else:
                    pending += above.get(node, ())
            return tuple(names)

        rows = (
            results.ImpliedRow(
                **fields_of(event),
                next_effects=next_effects(key),
                end_effect=self.source.ref(self.top).label,
                single_point=alone[key].birnbaum > 0,
            )
            for key, event in self.events.items()
            if not given[key]
        )
        return tuple(sorted(rows, key=lambda row: not row.single_point))


def _ratio(above: float, below: float) -> float | None:
    return ratio if below and math.isfinite(ratio := above / below) else None


def gate_kind(gate: Gate) -> str:
    count = len(gate.inputs)
    if not count:
        return "FALSE" if gate.threshold else "TRUE"
    if gate.parity:
        return "XOR"
    if gate.negated:
        return "NOT" if count == 1 else "NOR" if gate.threshold == 1 else "NAND"
    if gate.threshold == 1:
        return "OR"
    return "AND" if gate.threshold == count else f"{gate.threshold} of {count}"
