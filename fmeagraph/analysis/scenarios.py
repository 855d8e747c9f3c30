"""What one scenario costs in a year. The formulas take numbers, or arrays of trials."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..editing.details import ESTIMATES
from ..model.actions import in_order_of_completion, status_of
from ..model.entities import Action, ActionStatus, Estimate, Failure, Row, Scenario
from ..model.graph import Graph
from ..model.text import folded
from .results import Finding

# What a figure is in a worksheet that gives it for no scenario.
_DEFAULTS = {"detection_time": 0.0, "delay_time": 0.0, "quantity": 1.0}
_DEFAULTS |= {"units": 1.0, "annual_hours": 8760.0}
_TIMES = {
    "detection_time": "detection_people",
    "repair_time": "people",
    "delay_time": "delay_people",
}

Draw = Callable[[str, Estimate], Any]


@dataclass(frozen=True, slots=True)
class Case:
    """A scenario, on the rows that repeat it. `used` are the fields that its worksheet gives."""

    scenario: Scenario
    row: Row
    actions: tuple[Action, ...]
    used: frozenset[str]

    @property
    def failure(self) -> str:
        return self.row.cause or self.row.mode or ""

    @property
    def completed(self) -> list[Action]:
        return [it for it in self.actions if status_of(it) is ActionStatus.COMPLETED]


def cases(graph: Graph) -> list[Case]:
    used: dict[str, set[str]] = {}
    for row in (it for it in graph.whole.rows if it.scenario):
        scenario = graph.whole.get(Scenario, row.scenario or "")
        used.setdefault(row.worksheet, set()).update(
            it for it in ESTIMATES if getattr(scenario, it)
        )
    repeats: dict[tuple[object, ...], list[Row]] = {}
    for row in (it for it in graph.rows if it.scenario):
        scenario = replace(graph.get(Scenario, row.scenario or ""), id="")
        repeats.setdefault((row.mode, row.cause, row.phase, scenario), []).append(row)
    found = []
    for first, *others in repeats.values():
        uncosted = (
            it
            for it in graph.rows_of(first.cause or first.mode or "")
            if not it.scenario and (it.cause, it.phase) == (first.cause, first.phase)
        )
        actions = [
            graph.get(Action, it) for row in (first, *others, *uncosted) for it in row.actions
        ]
        scenario, own = graph.get(Scenario, first.scenario or ""), frozenset(used[first.worksheet])
        found.append(Case(scenario, first, tuple(in_order_of_completion(actions)), own))
    return sorted(found, key=lambda it: graph.order(graph.get(Failure, it.failure)))


def likeliest(_: str, estimate: Estimate) -> float:
    return estimate[len(estimate) // 2]


class Sums:
    """A scenario's figures. Each is None if it needs an input that is then in `missing`."""

    def __init__(self, graph: Graph, case: Case, draw: Draw = likeliest) -> None:
        self.graph, self.case, self._draw = graph, case, draw
        self._drawn: dict[str, Any] = {}
        self.missing: dict[str, None] = {}
        self.assumed: dict[str, None] = {}

    def _has(self, field: str) -> bool:
        return bool(getattr(self.case.scenario, field))

    def _is_nil(self, field: str) -> bool:
        estimate = getattr(self.case.scenario, field)
        return not estimate[-1] if estimate else self._default(field) == 0

    def _default(self, field: str) -> float | None:
        return None if field in self.case.used else _DEFAULTS.get(field)

    def get(self, field: str) -> Any:
        if self._has(field):
            if field not in self._drawn:
                self._drawn[field] = self._draw(field, getattr(self.case.scenario, field))
            return self._drawn[field]
        name, default = field.replace("_", " "), self._default(field)
        if default is None:
            self.missing[name] = None
        else:
            self.assumed[f"{name} {default:g}"] = None
        return default

    def _times(self, first: str, second: str) -> Any:
        """Nothing is needed to multiply a stated 0 by."""
        return (
            self.get(first) if self._is_nil(first) else product(self.get(first), self.get(second))
        )

    def frequency(self, actions: list[Action]) -> Any:
        """Return the failures a year after these actions. A failure rate stands in for a count."""
        revising = [it for it in actions if it.revised_frequency is not None]
        planned = [it for it in revising if status_of(it) is not ActionStatus.COMPLETED]
        if revising:  # Open actions have no order, so the best of them counts.
            return min(it.revised_frequency or 0.0 for it in planned or revising[-1:])
        phase = folded(self.case.row.phase or "")
        rates = [
            it for it in self.graph.rates.of_events.get(self.case.failure, ()) if it.phase == phase
        ]
        if self._has("frequency") or len(rates) != 1:
            return self.get("frequency")
        return product(rates[0].value, rates[0].share, self.get("units"), self.get("annual_hours"))

    def per_failure(self) -> tuple[Any, Any, Any]:
        """Return the cost of labour, of material and of lost time."""
        if self._has("labour_time"):
            work = self.get("labour_time")
        else:
            crews = ((time, crew if self._has(crew) else "people") for time, crew in _TIMES.items())
            work = total(*(self._times(time, crew) for time, crew in crews))
        labour = work if self._is_nil("labour_time") else product(work, self.get("wage"))
        material = self._times("part_cost", "quantity")
        if self._has("outage_time") and not self._is_nil("outage_cost"):
            return labour, material, self._times("outage_time", "outage_cost")
        if self._is_nil("outage_cost"):
            return labour, material, self.get("outage_cost")
        if "outage_time" in self.case.used:
            self.assumed["outage time as detection, repair and delay together"] = None
        return labour, material, product(total(*map(self.get, _TIMES)), self.get("outage_cost"))

    def per_year(self) -> list[Any]:
        frequency = self.frequency(self.case.completed)
        if frequency is None:
            self.missing["frequency"] = None
        return [product(frequency, it) for it in self.per_failure()]


def product(*factors: Any) -> Any:
    return None if any(it is None for it in factors) else math.prod(factors)


def total(*parts: Any) -> Any:
    return None if any(it is None for it in parts) else sum(parts)


def cost_findings(graph: Graph) -> Iterator[Finding]:
    for row in (it for it in graph.rows if it.scenario and it.cause in graph.linked):
        mode = graph.linked[row.cause or ""]
        if any(it.scenario for it in graph.rows_of(mode)):
            message = (
                f'This cause has costs, and so has "{graph.label(mode)}", which it is. Totals add '
                "both. State each cost on one level only."
            )
            yield Finding("cost-counted-twice", message, graph.source(row), row.id)
