"""The probability of a basic event."""

import math
from dataclasses import replace

from ...model.caching import memo
from ...model.graph import Graph
from ...model.ratings import DEFAULT_HOURS
from ..results import ProbabilityBasis
from .study import Odds


def event_odds(graph: Graph, event: str, hours: float | None) -> Odds:
    """Return the first that applies: a probability, a rate over its time, the current occurrence.

    Where several modes list one event, the highest figure of the best kind counts.
    """
    if event not in graph.shared_events:
        return _listed_odds(graph, event, hours)
    listed = [_listed_odds(graph, cause, hours) for cause in graph.causes_of_event(event)]
    basis = min((odds.basis for odds in listed), key=list(ProbabilityBasis).index)
    listed = [odds for odds in listed if odds.basis is basis]
    figures = {f"{odds.probability or 0:.9g}" for odds in listed}
    conflicting = len(figures) > 1 or any(odds.conflicting for odds in listed)
    return replace(max(listed, key=lambda odds: odds.probability or 0), conflicting=conflicting)


def _listed_odds(graph: Graph, event: str, hours: float | None) -> Odds:
    rows = graph.rows_of(event)
    if len(rows) == 1 and rows[0].probability is None and event not in graph.rates.of_events:
        return _estimate(graph.ranks.probability(rows[0]))
    if hours is None and rows and rows[0].mode in graph.tree_modes:
        hours = DEFAULT_HOURS
    if stated := {row.probability for row in rows if row.probability is not None}:
        return Odds(max(stated), ProbabilityBasis.STATED, len(stated) > 1)
    if rates := graph.rates.of_events.get(event):
        parts = [(it, it.value * it.share) for it in rates if it.value is not None]
        exposure = graph.rates.exposure(parts, hours) if len(parts) == len(rates) else None
        if exposure is not None:
            conflicting = any(it.conflicting for it in rates)
            steady = graph.rates.exposure(parts, 1.0) if hours else None
            return Odds(-math.expm1(-exposure), ProbabilityBasis.RATE, conflicting, steady)
    if estimates := set(filter(None, map(graph.ranks.probability, rows))):
        return Odds(max(estimates), ProbabilityBasis.OCCURRENCE, len(estimates) > 1)
    return Odds(None, ProbabilityBasis.UNKNOWN)


@memo
def _estimate(probability: float | None) -> Odds:
    if probability:
        return Odds(probability, ProbabilityBasis.OCCURRENCE)
    return Odds(None, ProbabilityBasis.UNKNOWN)
