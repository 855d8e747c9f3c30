"""MTBF, MTTR and availability, from the scenarios on each item."""

from dataclasses import dataclass
from typing import Annotated as A

from ..model.graph import Graph
from .scenarios import Case, Sums, product, total


@dataclass(frozen=True, slots=True)
class Uptime:
    """How much of the time an item works. Times are in hours."""

    failures: A[float | None, "The failures a year, of all its units."]
    mtbf: A[float | None, "Unit-hours ÷ failures; null if it never fails."]
    mttr: A[float | None, "The repair time, weighted by frequency."]
    availability: A[float | None, "A = MTBF ÷ (MTBF + MTTR), of one unit."]
    series_availability: A[float | None, "Aⁿ: of its n units, if all must work."]
    downtime: A[float | None, "(1 − Aⁿ) × the hours that it runs in a year."]
    expected_failures: A[float | None, "Downtime ÷ MTTR."]


@dataclass(frozen=True, slots=True)
class ItemAvailability:
    """An item's availability, from its own scenarios."""

    id: A[str, "The item's id."]
    name: A[str, "Its name."]
    units: A[float | None, "How many like units are in service."]
    annual_hours: A[float | None, "The hours that each runs in a year."]
    current: A[Uptime, "After completed actions."]
    planned: A[Uptime | None, "After the open ones too; null if they revise no frequency."]
    missing: A[tuple[str, ...], "The inputs for want of which a figure is null."]
    assumed: A[tuple[str, ...], "The defaults that count, as the worksheet gives no such figure."]


def availability(graph: Graph, item: str, cases: list[Case]) -> ItemAvailability:
    sums = [Sums(graph, case) for case in cases]
    shared: list[float | None] = []
    missing: list[str] = []
    for field in ("units", "annual_hours"):
        # These are the item's, so one of its rows may give them for all.
        stating = [it for it in sums if getattr(it.case.scenario, field)] or sums
        values = {it.get(field) for it in stating}
        missing += [f"one figure for its {field.replace('_', ' ')}"] * (len(values) > 1)
        shared.append(values.pop() if len(values) == 1 else None)
    units, hours = shared

    def uptime(with_open: bool) -> Uptime:
        counts = [
            it.frequency(list(it.case.actions) if with_open else it.case.completed) for it in sums
        ]
        failures, unit_hours = total(*counts), product(units, hours)
        repairs = total(
            *(product(f, it.get("repair_time")) for f, it in zip(counts, sums, strict=True))
        )
        mtbf = unit_hours / failures if unit_hours and failures else None
        mttr = repairs / failures if repairs is not None and failures else None
        if not (units and hours) or repairs is None:
            return Uptime(failures, mtbf, mttr, None, None, None, None)
        share = unit_hours / (unit_hours + repairs)
        down = (1 - share**units) * hours
        return Uptime(
            failures, mtbf, mttr, share, share**units, down, down / mttr if mttr else failures
        )

    current, planned = uptime(False), uptime(True)
    return ItemAvailability(
        id=item,
        name=graph.hierarchy.label(item),
        units=units,
        annual_hours=hours,
        current=current,
        planned=None if planned == current else planned,
        missing=tuple(dict.fromkeys([*missing, *(name for it in sums for name in it.missing)])),
        assumed=tuple(dict.fromkeys(name for it in sums for name in it.assumed)),
    )
