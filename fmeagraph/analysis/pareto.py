"""The failure modes that make up most of the risk."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Annotated as A

from .actions import RankedRow
from .criticality import Criticality
from .fmeca import ModeCriticality
from .results import FailureRef


@dataclass(frozen=True, slots=True)
class ParetoBar:
    """A failure mode's part of the whole."""

    mode: A[FailureRef, "The failure mode."]
    severity_class: A[str | None, "The class of its severity."]
    value: A[float, "Its figure."]
    share: A[float, "The share of the sum that it has together with all before it."]


@dataclass(frozen=True, slots=True)
class Pareto:
    """The failure modes by the first measure that most of them have, or else that the most have."""

    measure: A[str, '"criticality", "RPN", "probability" or "failure rate per hour".']
    bars: A[tuple[ParetoBar, ...], "The modes whose figure is above 0, the highest first."]
    left_out: A[int, "How many modes lack that figure."]


def pareto(fmeca: Criticality, ranked: list[RankedRow]) -> Pareto:
    numbers: dict[str, int] = {}
    for row in ranked:
        numbers[row.mode.id] = max(row.risk_number or 0, numbers.get(row.mode.id, 0))
    modes = fmeca.modes
    worst = {it.mode.id: it for it in reversed(modes)}.values()
    measures: dict[str, list[tuple[ModeCriticality, float | None]]] = {
        "criticality": [(it, it.criticality) for it in modes],
        "RPN": [(it, numbers.get(it.mode.id) or None) for it in worst],
        "probability": [(it, it.probability) for it in modes],
        "failure rate per hour": [(it, it.rate) for it in modes],
    }
    known = {name: [(it, v) for it, v in own if v is not None] for name, own in measures.items()}
    name = next((it for it in known if 2 * len(known[it]) > len(measures[it])), None)
    name = name or max(known, key=lambda it: len(known[it]))
    listed = sorted(
        (it for it in known[name] if it[1] > 1e-300),
        key=lambda it: (-it[1], it[0].mode.label, it[0].severity_class or ""),
    )
    sums = list(accumulate(value for _, value in listed))
    bars = (
        ParetoBar(it.mode, it.severity_class, value, so_far / sums[-1])
        for (it, value), so_far in zip(listed, sums, strict=True)
    )
    return Pareto(name, tuple(bars), len(measures[name]) - len(known[name]))
