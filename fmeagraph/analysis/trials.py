"""Monte Carlo over three-point estimates, each as a triangular distribution."""

from collections import Counter
from dataclasses import dataclass
from typing import Annotated as A, Any

from ..model.entities import Estimate
from ..model.errors import FmeaError, TooLargeError
from ..model.graph import Graph
from ..model.ids import digest
from ..model.text import text_key
from .scenarios import Case, Sums, total

_MOST_DRAWS = 50_000_000
# One wage, or one price of an outage, is uncertain once, however many rows repeat it.
_SHARED = ("wage", "outage_cost")


@dataclass(frozen=True, slots=True)
class Spread:
    """A yearly cost over all trials."""

    mean: A[float, "The mean."]
    p5: A[float, "5% of the trials cost less."]
    p50: A[float, "The median."]
    p95: A[float, "95% of the trials cost less."]


def trial_costs(graph: Graph, cases: list[Case], trials: int, seed: int) -> list[Any]:
    """Return each case's cost in every trial, or None where it lacks an input.

    Each figure has a stream of its own, so other rows and their order change none of its draws.
    """
    import numpy as np

    if trials < 1 or seed < 0:
        raise FmeaError("Give 1 or more trials, and a seed of 0 or more.")
    if trials * max(len(cases), 5) > _MOST_DRAWS:
        most = _MOST_DRAWS // max(len(cases), 5)
        raise TooLargeError(f"{len(cases):,} scenarios allow {most:,} trials. Ask for fewer.")
    seen: Counter[str] = Counter()

    def costs(case: Case) -> Any:
        name = text_key(graph.label(case.failure))
        own = digest(name, [getattr(case.scenario, it) for it in ("frequency", "detection_stage")])
        seen[own] += 1

        def draw(field: str, estimate: Estimate) -> Any:
            if estimate[0] == estimate[-1]:
                return estimate[0]
            key = digest(field, estimate, () if field in _SHARED else (own, seen[own]))
            low, likeliest, high = estimate
            return np.random.default_rng([seed, int(key, 16)]).triangular(
                low, likeliest, high, trials
            )

        return total(*Sums(graph, case, draw).per_year())

    return [costs(case) for case in cases]


def spread(costs: Any) -> Spread | None:
    if costs is None:
        return None
    import numpy as np

    return Spread(float(np.mean(costs)), *map(float, np.percentile(costs, [5, 50, 95])))
