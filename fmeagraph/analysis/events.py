"""The probability of a basic event."""

import math
from dataclasses import dataclass
from enum import StrEnum

from ..model.graph import Graph
from ..model.ratings import occurrence_probability
from ..model.scales import TEN


class ProbabilityBasis(StrEnum):
    """Where a basic event's probability comes from. OCCURRENCE is an estimate from a rank."""

    STATED = "stated"
    RATE = "rate"
    OCCURRENCE = "occurrence"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Odds:
    """`conflicting` marks an event whose rows disagree; `probability` is then the highest."""

    probability: float | None
    basis: ProbabilityBasis
    conflicting: bool = False


def event_odds(graph: Graph, event: str) -> Odds:
    """Take the first that applies: a probability, a rate over the mission, a rank of 1 to 10."""
    rows, hours = graph.rows_of(event), graph.mission_time
    if stated := {row.probability for row in rows if row.probability is not None}:
        return Odds(max(stated), ProbabilityBasis.STATED, len(stated) > 1)
    if hours and (rates := {row.failure_rate for row in rows if row.failure_rate is not None}):
        return Odds(-math.expm1(-max(rates) * hours), ProbabilityBasis.RATE, len(rates) > 1)
    on_table = (row for row in rows if graph.scales[row.worksheet].occurrence == TEN)
    if ranks := {row.occurrence for row in on_table if row.occurrence is not None}:
        return Odds(occurrence_probability(max(ranks)), ProbabilityBasis.OCCURRENCE, len(ranks) > 1)
    return Odds(None, ProbabilityBasis.UNKNOWN)
