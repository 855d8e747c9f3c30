"""One state of a project with its analyses, each computed once and only when asked for."""

import math
from collections.abc import Iterable
from functools import cache, cached_property, lru_cache
from typing import Any

from ..faulttree.tree import Gate
from ..model import ratings
from ..model.entities import Cause, Effect, EndEffect, Failure, FailureMode, Item, Link, Row
from ..model.errors import GateError, TooLargeError
from ..model.gates import gate_name
from ..model.graph import Graph, highest
from ..model.net import Net
from ..model.ratings import ActionPriority
from ..model.scales import TEN, stated_ratings
from ..model.statements import statement_of
from . import results
from .events import ProbabilityBasis
from .findings import findings
from .redundancy import common_cause_groups, single_point_effects
from .results import FailureRef, Finding, Role
from .severity import Reach, roll_up, severity_scale, stated_severity
from .trees import Quantified

_ROLES = {
    FailureMode: Role.MODE,
    Cause: Role.CAUSE,
    Effect: Role.EFFECT,
    EndEffect: Role.END_EFFECT,
}


class Snapshot:
    """Raises `GateError` if a gate does not fit its inputs. Methods take ids."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.net = Net(graph)
        self._likelihoods: dict[str, results.Likelihood] = {}
        self.quantified = lru_cache(maxsize=4)(lambda top: Quantified(self.net, top))
        self._scale = cache(lambda failure: severity_scale(graph, failure))

    @cached_property
    def reach(self) -> dict[str, Reach]:
        return roll_up(self.net)

    @cached_property
    def alone(self) -> dict[str, frozenset[str]]:
        """The end effects that each node causes by itself."""
        return single_point_effects(self.net)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(findings(self.net, self.reach))

    def by_severity(self, nodes: Iterable[str]) -> list[str]:
        return sorted(nodes, key=lambda n: (-(self.reach[n].severity or 0), self.net.rank[n]))

    @cached_property
    def end_effects(self) -> list[str]:
        return self.by_severity(effect.id for effect in self.graph.all(EndEffect))

    @cached_property
    def single_points(self) -> dict[str, list[str]]:
        """The basic events that cause each end effect by themselves."""
        found: dict[str, list[str]] = {effect: [] for effect in self.end_effects}
        for node in self.net.rank:
            for effect in () if node in self.net.logic else self.alone[node]:
                found[effect].append(node)
        return found

    def ref(self, failure_id: str) -> FailureRef:
        failure = self.graph.get(Failure, failure_id)
        item = self.graph.item_of(failure)
        name = self.graph.get(Item, item).name if item else None
        label = self.graph.label(failure_id)
        return FailureRef(failure_id, _ROLES[type(failure)], name, failure.name, label)

    def refs(self, failures: Iterable[str]) -> tuple[FailureRef, ...]:
        return tuple(map(self.ref, failures))

    def row(self, row: Row) -> results.WorksheetRow:
        texts = statement_of(self.graph, row)
        rolled = self.reach[row.mode].severity if row.mode else None
        scales = self.graph.scales[row.worksheet]
        decided_by = self.reach[row.mode].decided_by if row.mode else None
        usable = rolled if decided_by and self._scale(decided_by) == scales.severity else None
        severity, occurrence, detection = stated_ratings(row)
        stated = (usable if severity is None else row.severity, row.occurrence, row.detection)
        twin = (usable, row.occurrence, row.detection)
        has_priority = scales.severity == scales.occurrence == scales.detection == TEN
        return results.WorksheetRow(
            id=row.id,
            item=texts.path[-1],
            function=texts.function,
            mode=texts.mode,
            effects=tuple(text for _, text in texts.effects),
            cause=texts.cause,
            cause_item=texts.cause_item,
            gate=row.gate,
            controls=tuple(results.RowControl(*control) for control in texts.controls),
            severity=severity,
            occurrence=occurrence,
            detection=detection,
            probability=row.probability,
            failure_rate=row.failure_rate,
            rpn=ratings.rpn(*stated),
            action_priority=ratings.action_priority(*stated) if has_priority else None,
            rolled_up_severity=rolled,
            rolled_up_rpn=ratings.rpn(*twin),
            rolled_up_action_priority=ratings.action_priority(*twin) if has_priority else None,
            other_columns=row.other_columns,
            source=self.graph.source(row),
        )

    def gate(self, mode: str) -> str | None:
        """Return OR, AND or "k of n"; None for a mode without inputs."""
        logic = self.net.logic.get(mode)
        if logic is None:
            return None
        return logic.gate if logic.incomplete else gate_name(logic.threshold, len(logic.inputs))

    def mode(self, mode: str) -> results.ModeRollup:
        rows = [self.row(row) for row in self.graph.rows_of(mode)]

        def names(effects: Iterable[str]) -> tuple[str, ...]:
            return tuple(self.graph.get(EndEffect, e).name for e in self.by_severity(effects))

        return results.ModeRollup(
            **_fields(self.ref(mode)),
            gate=self.gate(mode),
            severity=stated_severity(self.graph, mode),
            rolled_up_severity=self.reach[mode].severity,
            rpn=highest(row.rpn for row in rows),
            action_priority=_most_urgent({row.action_priority for row in rows}),
            rolled_up_rpn=highest(row.rolled_up_rpn for row in rows),
            rolled_up_action_priority=_most_urgent({r.rolled_up_action_priority for r in rows}),
            end_effects=names(self.reach[mode].end_effects),
            single_point_for=names(self.alone[mode]),
        )

    def likelihood(self, node: str) -> results.Likelihood:
        if node not in self._likelihoods:
            try:
                self._likelihoods[node] = self._likelihood(self.quantified(node))
            except (GateError, TooLargeError) as error:
                self._likelihoods[node] = results.Likelihood(None, 0.0, 1.0, False, (), str(error))
        return self._likelihoods[node]

    def _likelihood(self, tree: Quantified) -> results.Likelihood:
        estimated = bool(tree.events_with(ProbabilityBasis.OCCURRENCE))
        missing = self.refs(tree.events_with(ProbabilityBasis.UNKNOWN))
        return results.Likelihood(tree.probability, *tree.bounds, estimated, missing, None)

    def end_effect(self, effect: str) -> results.EndEffectRollup:
        return results.EndEffectRollup(
            **_fields(self.likelihood(effect)),
            id=effect,
            name=self.graph.get(EndEffect, effect).name,
            severity=self.reach[effect].severity,
            single_point_failures=self.refs(self.single_points[effect]),
        )

    @cached_property
    def common_causes(self) -> tuple[results.CommonCauseGroup, ...]:
        return tuple(
            results.CommonCauseGroup(
                kind=group.kind,
                name=group.name,
                failures=self.refs(group.failures),
                modes=self.refs(group.modes),
                defeats_redundancy=bool(group.defeated),
                defeated_modes=self.refs(group.defeated),
            )
            for group in common_cause_groups(self.net)
        )

    def fault_tree(self, top: str, cut_sets: int) -> results.FaultTree:
        quantified = self.quantified(top)
        repeated = quantified.tree.repeated()
        events = {
            event: results.BasicEvent(
                **_fields(self.ref(event)),
                probability=odds.probability,
                basis=odds.basis,
                repeated=event in repeated,
            )
            for event, odds in quantified.odds.items()
        }

        def cut_set(members: list[str]) -> results.CutSet:
            known = [p for event in members if (p := events[event].probability) is not None]
            probability = math.prod(known) if len(known) == len(members) else None
            return results.CutSet(tuple(events[event] for event in members), probability)

        def tree_gate(node: str, gate: Gate) -> results.TreeGate:
            failure = self.ref(node) if node in self.graph.entities else None
            name = gate_name(gate.threshold, len(gate.inputs))
            is_repeated = node in repeated
            return results.TreeGate(node, failure, name, gate.threshold, gate.inputs, is_repeated)

        return results.FaultTree(
            **_fields(self._likelihood(quantified)),
            top=self.graph.get(Failure, top).name,
            top_id=top,
            cut_set_count=quantified.cut_sets.count() if cut_sets else None,
            cut_sets=tuple(map(cut_set, quantified.leading_cut_sets(cut_sets))) if cut_sets else (),
            events=tuple(events.values()),
            gates=tuple(tree_gate(*entry) for entry in quantified.tree.gates.items()),
        )

    def link(self, link: Link) -> results.FailureLink:
        source, mode = self.refs((link.source, link.target))
        return results.FailureLink(link.id, source, mode, link.origin, link.status, link.author)


def _fields(result: FailureRef | results.Likelihood) -> dict[str, Any]:
    return {name: getattr(result, name) for name in result.__slots__}


def _most_urgent(priorities: set[ActionPriority | None]) -> ActionPriority | None:
    return next((priority for priority in ActionPriority if priority in priorities), None)
