"""Life-cost FMEA: yearly costs by scenario, mode, item and stage, and what actions save."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated as A, Any

from ..model.actions import action_name, status_of
from ..model.entities import ActionStatus
from ..model.errors import FmeaError
from ..model.graph import Graph, Source
from ..model.text import text_key
from .availability import ItemAvailability, availability
from .results import FailureRef
from .scenarios import Case, Sums, cases, product, total
from .snapshot import Snapshot
from .trials import Spread, spread, trial_costs


@dataclass(frozen=True, slots=True)
class Cost:
    """What a failure, or a group of them, costs in a year at the likeliest figures."""

    id: A[str | None, "The id of the scenario, mode or item; null for a stage or the total."]
    name: A[str | None, "What it is the cost of; null for scenarios that name no stage."]
    labour: A[float | None, "Frequency × Σ (hours × people) × wage."]
    material: A[float | None, "Frequency × part cost × quantity."]
    lost_time: A[float | None, "Frequency × hours of outage × the cost of one."]
    total: A[float | None, "The three together."]
    known_total: A[float, "The sum of those that are known. Rankings go by it."]
    spread: A[Spread | None, "The total over the Monte Carlo trials, if any were asked for."]
    missing: A[tuple[str, ...], "The inputs for want of which a figure is null."]


@dataclass(frozen=True, slots=True)
class ScenarioCost(Cost):
    """What one row's failure costs in a year."""

    failure: A[FailureRef, "The cause, or else the failure mode."]
    origin_stage: A[str | None, "The stage of life in which it arises."]
    detection_stage: A[str | None, "The stage in which it is found."]
    frequency: A[float | None, "The failures a year, after completed actions."]
    assumed: A[tuple[str, ...], "The defaults that count, as the worksheet gives no such figure."]
    source: A[Source, "Its row."]


@dataclass(frozen=True, slots=True)
class Saving:
    """What an action saves, or would save, by making a failure rarer."""

    id: A[str, "The action's id."]
    name: A[str, "What is to be done."]
    failure: A[FailureRef, "The cause, or else the failure mode."]
    status: A[ActionStatus, "How far the action has come."]
    saving: A[float | None, "The fall in the yearly cost."]
    action_cost: A[float | None, "What the action costs, once."]
    payback_years: A[float | None, "Its cost ÷ its saving."]
    missing: A[tuple[str, ...], "The inputs for want of which the saving is null."]


@dataclass(frozen=True, slots=True)
class LifeCost:
    """A project's costs of failure. Scenarios, modes and stages stand the costliest first."""

    currency: A[str | None, "The currency, if a worksheet names it."]
    total: A[Cost | None, "The cost of all scenarios; null if there is none."]
    scenarios: A[tuple[ScenarioCost, ...], "The rows that have costs."]
    modes: A[tuple[Cost, ...], "The cost of each failure mode's own scenarios."]
    items: A[tuple[Cost, ...], "The cost of each item with all under it, each before those."]
    stages: A[tuple[Cost, ...], "The cost by stage of origin."]
    availability: A[tuple[ItemAvailability, ...], "For each item that has scenarios."]
    savings: A[tuple[Saving, ...], "For each action on a scenario, the largest first."]
    uncosted: A[int, "How many causes, or modes without any, have no scenario and are left out."]
    trials: A[int, "The number of Monte Carlo trials."]
    seed: A[int, "Their seed."]


def life_cost(snapshot: Snapshot, trials: int, seed: int) -> LifeCost:
    graph, hierarchy = snapshot.graph, snapshot.graph.hierarchy
    found = cases(graph)
    currency = _currency(graph, found)
    sums = [Sums(graph, case) for case in found]
    yearly = [it.per_year() for it in sums]
    drawn = trial_costs(graph, found, trials, seed) if trials else [None] * len(found)

    def cost(key: str | None, name: str | None, members: list[int]) -> dict[str, Any]:
        labour, material, lost = (total(*(yearly[it][part] for it in members)) for part in range(3))
        return {
            "id": key,
            "name": name,
            "labour": labour,
            "material": material,
            "lost_time": lost,
            "total": total(labour, material, lost),
            "known_total": sum((part or 0.0 for it in members for part in yearly[it]), 0.0),
            "spread": spread(total(*(drawn[it] for it in members))),
            "missing": tuple(dict.fromkeys(name for it in members for name in sums[it].missing)),
        }

    modes, items, stages, own = (dict[str, list[int]]() for _ in range(4))
    for index, case in enumerate(found):
        modes.setdefault(case.row.mode or "", []).append(index)
        stages.setdefault(text_key(case.scenario.origin_stage or ""), []).append(index)
        own.setdefault(case.row.item, []).append(index)
        for item in hierarchy.lineage(case.row.item):
            items.setdefault(item.id, []).append(index)
    scenarios = [
        ScenarioCost(
            **cost(case.scenario.id, graph.label(case.failure), [index]),
            failure=snapshot.ref(case.failure),
            origin_stage=case.scenario.origin_stage,
            detection_stage=case.scenario.detection_stage,
            frequency=sums[index].frequency(case.completed),
            assumed=tuple(sums[index].assumed),
            source=graph.source(case.row),
        )
        for index, case in enumerate(found)
    ]
    by_mode = [Cost(**cost(mode, graph.label(mode), members)) for mode, members in modes.items()]
    by_stage = [
        Cost(**cost(None, found[it[0]].scenario.origin_stage, it)) for it in stages.values()
    ]
    for listed in (scenarios, by_mode, by_stage):
        listed.sort(key=lambda it: -it.known_total)
    savings = (it for case in found for it in _savings(snapshot, case))
    costed = {case.failure for case in found}
    basic = map(graph.causes_of_event, snapshot.net.basic_events())
    uncosted = (
        listed
        for listed in basic
        if costed.isdisjoint([*listed, *(row.mode for key in listed for row in graph.rows_of(key))])
    )
    return LifeCost(
        currency=currency,
        total=Cost(**cost(None, "Total", list(range(len(found))))) if found else None,
        scenarios=tuple(scenarios),
        modes=tuple(by_mode),
        items=tuple(
            Cost(**cost(it, hierarchy.label(it), items[it]))
            for it in hierarchy.items
            if it in items
        ),
        stages=tuple(by_stage),
        availability=tuple(availability(graph, it, [found[i] for i in own[it]]) for it in own),
        savings=tuple(sorted(savings, key=lambda it: -(it.saving or 0))),
        uncosted=sum(1 for _ in uncosted),
        trials=trials,
        seed=seed,
    )


def _currency(graph: Graph, found: list[Case]) -> str | None:
    named = {case.scenario.currency: case.row for case in found if case.scenario.currency}
    if len(set(map(text_key, named))) > 1:
        (first, row), *_, (last, other) = named.items()
        raise FmeaError(
            f"{graph.source(row)}: costs are in {first} here, and in {last} in "
            f"{graph.source(other)}. Give all in one currency."
        )
    return min(named, default=None)


def _savings(snapshot: Snapshot, case: Case) -> Iterator[Saving]:
    for action in case.actions:
        sums, earlier = Sums(snapshot.graph, case), case.completed
        earlier = earlier[: earlier.index(action)] if action in earlier else earlier
        before, after = sums.frequency(earlier), action.revised_frequency
        fewer = None if before is None or after is None else before - after
        saving, spent = product(fewer, total(*sums.per_failure())), action.action_cost
        yield Saving(
            id=action.id,
            name=action_name(action),
            failure=snapshot.ref(case.failure),
            status=status_of(action),
            saving=saving,
            action_cost=spent,
            payback_years=spent / saving if spent is not None and (saving or 0) > 0 else None,
            missing=(*["revised frequency"] * (after is None), *sums.missing),
        )
