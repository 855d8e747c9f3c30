"""One state of a project with its analyses, each computed once and only when asked for."""

import time
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, TypeVar

from ..faulttree.budget import Budget
from ..faulttree.ccf import CcfGroup
from ..faulttree.tree import Tree
from ..faulttree.unrolling import original
from ..model.actions import action_name
from ..model.build.statements import statement_of
from ..model.caching import cached_property, memo
from ..model.collector import building
from ..model.entities import (
    Cause,
    Effect,
    EndEffect,
    Failure,
    FailureMode,
    Hazard,
    HazardKind,
    Row,
)
from ..model.errors import GateError, TooLargeError
from ..model.gates import gate_name
from ..model.graph import Graph
from ..model.ids import digest
from ..model.incremental.net import rewired
from ..model.incremental.overlay import replaced
from ..model.integrity_levels import Integrity, highest_integrity
from ..model.net import Net, reached
from ..model.ranks import PRIORITIES, Figures, Ranks
from ..model.scales import stated_ratings
from ..model.text import text_key
from . import results
from .checks.findings import findings
from .groups import Group, broken_groups, ccf_groups, common_cause_groups
from .probability.conditions import Conditions
from .probability.events import event_odds
from .probability.study import Odds, Study, fields_of
from .probability.trees import fault_tree
from .results import FailureRef, Finding, GroupKind, Role
from .rollup.redundancy import single_point_effects
from .rollup.severity import Reach, roll_up, rolled_again, severity_scale
from .rollup.staleness import is_only_rerated, is_rated_alike, likelihoods_stale, rated_anew
from .similarity import category_of

T = TypeVar("T")

_MOST_LISTS = 16
_NO_FIGURES = (0, 0, 0, 0)
_ROLES = {
    FailureMode: Role.MODE,
    Cause: Role.CAUSE,
    Effect: Role.EFFECT,
    EndEffect: Role.END_EFFECT,
    Hazard: Role.END_EFFECT,
}


class Snapshot:
    """One immutable state of a project, with its analyses computed on demand and cached.

    Its methods take ids. What an earlier state `before` has computed is kept where it still holds.
    Raises `FmeaError` if a gate does not fit its inputs, or a rank its scale.
    """

    @building()
    def __init__(self, graph: Graph, before: "Snapshot | None" = None) -> None:
        self.graph = graph
        self.has_actions = graph.ranks.has_actions
        self._likelihoods: dict[str, results.Likelihood] = {}
        self._lists: dict[object, Sequence[Any]] = {}
        self.scale = cache(lambda failure: severity_scale(graph, failure))
        # The nodes whose roll-up can differ from that of `before`, where only those were redone.
        self.rerolled: set[str] | None = None
        self.net: Net
        self.net, nodes = rewired(before.net, graph) if before else (Net(graph), None)
        if before and nodes is not None and is_rated_alike(before.graph, graph):
            self._follow(before, nodes)
        else:
            graph.ranks.check(graph.rows if graph.chosen_scheme else ())
        self.study = lru_cache(maxsize=4)(lambda top, budget: Study(self, top, budget))
        self._groups = cache(lambda with_trees: ccf_groups(self.net, with_trees))
        self._broken = cache(lambda with_trees: broken_groups(self.net, with_trees))
        self._names = memo(self._names_by_severity)
        self._demands = memo(self._hazards_among)

    def kept(self, key: object, compute: Callable[[], Sequence[T]]) -> Sequence[T]:
        """Remember a few lists, so that the next page of one does not work it out again."""
        if (found := self._lists.get(key)) is None:
            if len(self._lists) >= _MOST_LISTS:
                self._lists.clear()
            found = self._lists[key] = compute()
        return found

    def _follow(self, before: "Snapshot", turned: set[str]) -> None:
        """Take over from an earlier state all that the changes since leave as it was."""
        was, graph, net = before.graph, self.graph, self.net
        keys = graph.changed_from(was)
        written = (it for it in map(graph.find, keys) if isinstance(it, Row))
        graph.ranks.check(graph.rows_in_order(written))
        nodes = {it for it in turned | rated_anew(was, graph, keys) if it in net.rank}
        gone = dict.fromkeys(it for it in turned if it not in net.rank)
        rerolled = rolled_again(net, before.reach, nodes)
        vars(self).update(reach=replaced(before.reach, {**gone, **rerolled}))
        # A severity can keep its number and move to a row of another scale.
        old = (it for it in nodes if it in before.reach)
        deciding = (
            it for it in old if before.reach[it].decided_by == self.reach[it].decided_by == it
        )
        rescaled = {it for it in deciding if before.scale(it) != self.scale(it)}
        self.rerolled = rerolled.keys() | reached(net.under, rescaled)
        if self.has_actions:
            current = rolled_again(net, before.current_reach, nodes, current=True)
            vars(self).update(current_reach=replaced(before.current_reach, {**gone, **current}))
        if "groups" in vars(before) and is_only_rerated(was, graph, keys):
            vars(self).update(groups=before.groups)
        if known := dict(before._likelihoods):
            stale = likelihoods_stale(before.net, net, keys, turned)
            kept = () if stale is None else known.keys() - stale
            self._likelihoods = {node: known[node] for node in kept}

    @cached_property
    def reach(self) -> Mapping[str, Reach]:
        return roll_up(self.net)

    @cached_property
    def current_reach(self) -> Mapping[str, Reach]:
        """The roll-up of the severities after completed actions."""
        return roll_up(self.net, current=True) if self.has_actions else self.reach

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(self.net)

    @cached_property
    def alone(self) -> Mapping[str, frozenset[str]]:
        """The end effects that each node causes by itself."""
        return single_point_effects(self.net)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return (*findings(self.net, self.reach), *self.conditions.findings)

    def by_severity(self, nodes: Iterable[str]) -> list[str]:
        badness, rank = self.graph.ranks.badness, self.net.rank
        return sorted(nodes, key=lambda n: (-badness("severity", self.reach[n].severity), rank[n]))

    @cached_property
    def end_effects(self) -> list[str]:
        return self.by_severity(effect.id for effect in self.graph.end_effects)

    @cached_property
    def single_points(self) -> dict[str, list[str]]:
        """The basic events that cause each end effect by themselves."""
        found: dict[str, list[str]] = {effect: [] for effect in self.end_effects}
        above, logic, alone = self.net.above, self.net.logic, self.alone
        for node in self.net.basic_events():
            upper = next(iter(ends)) if len(ends := above[node]) == 1 else None
            # Under an OR gate, as most are, an event does what that gate does.
            for effect in alone[upper if upper and logic[upper].threshold == 1 else node]:
                found[effect].append(node)
        return found

    def ref(self, node: str) -> FailureRef:
        if node not in self.graph.entities and node in self.conditions.by_id:
            return self.conditions.by_id[node].ref
        failure = self.graph.get(Failure, node := original(node))
        item = self.graph.item_of(failure)
        name = self.graph.hierarchy.items[item].name if item else None
        label = self.graph.label_under(item, failure)
        return FailureRef(node, _ROLES[type(failure)], name, failure.name, label)

    def refs(self, failures: Iterable[str]) -> tuple[FailureRef, ...]:
        return tuple(map(self.ref, failures))

    def rolled_up(self, row: Row, current: bool = False) -> int | None:
        """Return the rolled-up severity of a row's mode, if it is on the row's own scale."""
        reach = (self.current_reach if current else self.reach).get(row.mode or "")
        scale = self.graph.scales[row.worksheet].severity
        own = reach and reach.decided_by and self.scale(reach.decided_by)
        return reach.severity if reach and (own is scale or own == scale) else None

    def risk(self, row: Row, ranks: Ranks, current: bool = False) -> results.Risk:
        """A blank severity takes the rolled-up one."""
        if ranks.severity is None and stated_ratings(row)[0] is None:
            ranks = ranks._replace(severity=self.rolled_up(row, current))
        ranker = self.graph.ranks
        return results.Risk(*ranks, ranker.rpn(ranks), ranker.priority(row, ranks))

    def row(self, row: Row) -> results.WorksheetRow:
        texts, ranker = statement_of(self.graph, row), self.graph.ranks
        severity, occurrence, detection = stated_ratings(row)
        ranks = ranker.stated(row)
        stated, twin = self.risk(row, ranks), ranks._replace(severity=self.rolled_up(row))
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
            rpn=stated.rpn,
            action_priority=stated.action_priority,
            rolled_up_severity=self.reach[row.mode].severity if row.mode else None,
            rolled_up_rpn=ranker.rpn(twin),
            rolled_up_action_priority=ranker.priority(row, twin),
            current=self.risk(row, ranker.current(row), True) if self.has_actions else stated,
            mode_ratio=row.mode_ratio,
            effect_probability=row.effect_probability,
            operating_time=row.operating_time,
            phase=row.phase,
            requirement=row.requirement,
            classification=row.classification,
            customer=row.customer,
            design_cause=row.design_cause,
            actions=tuple(map(action_name, texts.actions)),
            other_columns=row.other_columns,
            source=self.graph.source(row),
            key=row.key,
            item_key=row.item_key,
        )

    def gate(self, mode: str) -> str | None:
        """Return OR, AND or "k of n"; None for a mode without inputs."""
        logic = self.net.logic.get(mode)
        if logic is None:
            return None
        return logic.gate if logic.incomplete else gate_name(logic.threshold, len(logic.inputs))

    def mode(self, mode: str) -> results.ModeRollup:
        graph, ranker, reach = self.graph, self.graph.ranks, self.reach[mode]
        severities: list[int | None] = []
        figures: list[Figures] = []
        worksheet, rolled = "", None
        for row in graph.rows_of(mode):
            if row.worksheet != worksheet:
                worksheet, rolled = row.worksheet, self.rolled_up(row)
            ranks = ranker.stated(row)
            severities.append(ranks.severity)
            if ranks.severity is None and stated_ratings(row)[0] is None:
                ranks = ranks._replace(severity=rolled)
            figures.append(ranker.figures(worksheet, ranks, rolled))
        rpn, priority, rolled_rpn, rolled_priority = map(
            max, zip(_NO_FIGURES, *figures, strict=True)
        )
        failure, (hazards, levels) = graph.get(FailureMode, mode), self._demands(reach.end_effects)
        return results.ModeRollup(
            mode,
            Role.MODE,
            graph.hierarchy.items[failure.item].name,
            failure.name,
            graph.label_under(failure.item, failure),
            gate=self.gate(mode),
            severity=ranker.worst("severity", severities),
            rolled_up_severity=reach.severity,
            rpn=rpn or None,
            action_priority=PRIORITIES[priority],
            rolled_up_rpn=rolled_rpn or None,
            rolled_up_action_priority=PRIORITIES[rolled_priority],
            end_effects=self._names(reach.end_effects),
            single_point_for=self._names(self.alone[mode]),
            keys=self.keys(mode),
            hazards=hazards,
            asil=levels.asil,
            sil=levels.sil,
            performance_level=levels.performance_level,
        )

    def keys(self, resource: str) -> tuple[str, ...]:
        """Return the keys of the rows that use a resource."""
        return tuple(dict.fromkeys([row.key for row in self.graph.rows_of(resource) if row.key]))

    def integrity(self, node: str) -> Integrity:
        """Return the highest levels that the hazards and goals which a node reaches demand."""
        return self._demands(self.reach[node].end_effects)[1]

    def _hazards_among(self, effects: frozenset[str]) -> tuple[tuple[str, ...], Integrity]:
        hazards = [hazard for key, hazard in self.graph.hazards.items() if key in effects]
        return tuple(hazard.key or hazard.name for hazard in hazards), highest_integrity(hazards)

    def _names_by_severity(self, effects: frozenset[str]) -> tuple[str, ...]:
        return tuple(self.graph.get(EndEffect, it).name for it in self.by_severity(effects))

    def likelihood(self, node: str) -> results.Likelihood:
        if node not in self._likelihoods:
            try:
                self._likelihoods[node] = self.study(node, Budget()).likelihood
            except (GateError, TooLargeError) as error:
                self._likelihoods[node] = results.Likelihood(None, 0.0, 1.0, False, (), str(error))
        return self._likelihoods[node]

    @property
    def mission_time(self) -> float | None:
        return self.graph.mission_time

    def ccf_groups(self, top: str) -> list[CcfGroup]:
        return self._groups(top in self.graph.tree_modes)

    def tree(self, top: str, given: Container[str] = ()) -> Tree:
        """Raises `GateError` if a gate lacks inputs, or a declared group cannot be applied."""
        tree = fault_tree(self.net, top, self.conditions, given)
        for node, problem in self._broken(top in self.graph.tree_modes).items():
            if node != top and (node in tree.events or node in map(original, tree.gates)):
                raise GateError(f"{self.graph.source_of(node)}: {problem}")
        return tree

    def caption(self, node: str) -> str | None:
        """Return what a drawing writes above a failure's text, where that is not just its item."""
        failure = self.graph.find(original(node))
        if isinstance(failure, Hazard):
            kind = "Violation of safety goal" if failure.kind is HazardKind.GOAL else "Hazard"
            return f"{kind} {failure.key or ''}".strip()
        if isinstance(failure, EndEffect):
            return "End effect"
        return None

    def is_named(self, node: str) -> bool:
        return bool(self.graph.find(original(node))) or node in self.conditions.by_id

    def odds(self, event: str, hours: float | None) -> Odds:
        if condition := self.conditions.by_id.get(event):
            return condition.odds
        return event_odds(self.graph, event, hours)

    def end_effect(self, effect: str) -> results.EndEffectRollup:
        hazard = self.graph.hazards.get(effect)
        return results.EndEffectRollup(
            **fields_of(self.likelihood(effect)),
            id=effect,
            name=self.graph.get(EndEffect, effect).name,
            severity=self.graph.ranks.of_hazards.get(effect, self.reach[effect].severity),
            single_point_failures=self.refs(self.single_points[effect]),
            key=hazard.key if hazard else None,
            kind=hazard.kind if hazard else None,
            severity_class=hazard.severity_class if hazard else None,
            **self.integrity(effect)._asdict(),
            assessed=self.net.is_assessed(effect),
        )

    @cached_property
    def groups(self) -> list[Group]:
        return common_cause_groups(self.net)

    @cached_property
    def common_causes(self) -> tuple[results.CommonCauseGroup, ...]:
        """The groups: those that defeat redundancy first, and similar ones by what they risk."""
        groups = self.groups
        increase = self._increases([it for it in groups if it.kind is GroupKind.SIMILAR])
        found = (
            results.CommonCauseGroup(
                id=record.id
                if (record := it.declared or it.rejection)
                else f"{it.kind}-{digest(*it.failures)}",
                kind=it.kind,
                name=it.name,
                category=(it.declared and it.declared.category) or category_of(it.name),
                failures=self.refs(it.failures),
                modes=self.refs(it.modes),
                defeats_redundancy=bool(it.defeated),
                defeated_modes=self.refs(it.defeated),
                model=it.declared.model if it.declared else None,
                factors=it.declared.factors if it.declared else (),
                probability_increase=increase.get(id(it)),
                rejected=bool(it.rejection),
            )
            for it in groups
        )

        def order(it: results.CommonCauseGroup) -> tuple[object, ...]:
            risk = float(f"{it.probability_increase or 0:.9g}")
            return (
                not it.defeats_redundancy,
                it.rejected,
                it.kind,
                -risk,
                -len(it.modes),
                text_key(it.name),
            )

        return tuple(sorted(found, key=order))

    def _increases(self, groups: list[Group]) -> dict[int, float | None]:
        """Return how much each group, as one event, would add to an end effect's probability."""
        increase: dict[int, float | None] = dict.fromkeys(map(id, groups), 0.0)
        affected: dict[str, list[Group]] = {}
        for group in filter(lambda it: it.is_guarded, groups):
            for effect in set[str]().union(*(self.reach[it].end_effects for it in group.failures)):
                affected.setdefault(effect, []).append(group)
        deadline = time.monotonic() + Budget().seconds
        for effect, own in affected.items():
            before = self.likelihood(effect).probability
            for group in own:
                odds = [self.odds(it, self.mission_time).probability for it in group.failures]
                known = increase[id(group)]
                if before is None or known is None or None in odds or time.monotonic() > deadline:
                    increase[id(group)] = None
                    continue
                study, chance = self.study(effect, Budget()), max(it or 0.0 for it in odds)
                failed, sound = (
                    study.solution.probability_with(study.chances, dict.fromkeys(group.failures, p))
                    for p in (1.0, 0.0)
                )
                increase[id(group)] = max(known, chance * failed + (1 - chance) * sound - before)
        return increase
