"""The probability of a basic event."""

import math

from ..model.graph import Graph
from ..model.ratings import DEFAULT_HOURS, occurrence_probability
from ..model.scales import TEN
from .results import ProbabilityBasis
from .study import Odds


def event_odds(graph: Graph, event: str, hours: float | None) -> Odds:
    """Take the first that applies: a probability, a rate over the mission, a rank of 1 to 10."""
    rows = graph.rows_of(event)
    if hours is None and rows[0].mode in graph.tree_modes:
        hours = DEFAULT_HOURS
    if stated := {row.probability for row in rows if row.probability is not None}:
        return Odds(max(stated), ProbabilityBasis.STATED, len(stated) > 1)
    if hours is not None and (
        rates := {row.failure_rate for row in rows if row.failure_rate is not None}
    ):
        return Odds(
            -math.expm1(-max(rates) * hours), ProbabilityBasis.RATE, len(rates) > 1, max(rates)
        )
    on_table = (row for row in rows if graph.scales[row.worksheet].occurrence == TEN)
    if ranks := {row.occurrence for row in on_table if row.occurrence is not None}:
        return Odds(occurrence_probability(max(ranks)), ProbabilityBasis.OCCURRENCE, len(ranks) > 1)
    return Odds(None, ProbabilityBasis.UNKNOWN)
