"""Each mode's criticality, C = λαβt (IEC 60812:2006; MIL-STD-1629A, task 102)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated as A

from ..model.edges import row_targets
from ..model.entities import Cause, FailureMode, Row
from ..model.graph import Graph, Source
from ..model.incremental.indexes import grouped
from ..model.phasenames import peak
from ..model.rates import Rate, has_rate
from ..model.scales import stated_ratings
from .checks.rates import is_counted
from .classes import Grade, grade_of, placed
from .results import FailureRef
from .snapshot import Snapshot


@dataclass(frozen=True, slots=True)
class CriticalityTerm:
    """One product λαβt. A mode has one for each phase, rated cause, and effect with its own β."""

    phase: A[str | None, "The row's phases."]
    failure_rate: A[float | None, "λ, per hour."]
    mode_ratio: A[float | None, "α."]
    effect_probability: A[float | None, "β."]
    operating_time: A[float | None, "t in hours: the row's, or else the mission time."]
    source: A[Source, "The row."]


@dataclass(frozen=True, slots=True)
class ModeCriticality:
    """A failure mode in one severity class. Effects that each have a β can put it in several."""

    mode: A[FailureRef, "The failure mode."]
    level: A[int, "The level of its item, from 1 at the top."]
    severity_class: A[str | None, "The class of its worst effect, rolled up."]
    rate: A[float | None, "λαβ per hour, in the phase where it is highest."]
    criticality: A[float | None, "C = λαβt."]
    probability: A[float | None, "1 − e^(−C), or without C the mode's fault tree's times β."]
    estimated: A[bool, "Whether the probability rests on occurrence ranks."]
    frequency_class: A[str | None, "The class of the probability, or else the one that is stated."]
    acceptance: A[str | None, "What the scheme's matrix says of the two classes."]
    single_point: A[bool, "Whether the mode causes an end effect with nothing else failed."]
    terms: A[tuple[CriticalityTerm, ...], "The products that make up C."]
    missing: A[tuple[str, ...], "The inputs for want of which a figure is null."]
    assumed: A[tuple[str, ...], "The factors that count as 1, as the worksheet states none."]


# The rates, each with the cell that names its phases, and the criticality.
Sums = tuple[list[tuple[str, float]] | None, float | None]


@dataclass(frozen=True, slots=True)
class Entry:
    """A mode in one class. `below` has the rate and C of its basic events alone, if it has any.

    Those that other modes list too are not in that, but each stand apart in `shared`.
    """

    result: ModeCriticality
    grade: Grade
    own: Sums
    below: Sums | None
    shared: dict[str, Sums]


_Term = tuple[Rate, float | None]


def _outcomes(
    snapshot: Snapshot, mode: str, rows: Sequence[Row]
) -> list[tuple[Grade, float | None]]:
    """Return the class and β of each effect that has its own. Sure effects count as one."""
    graph = snapshot.graph
    if not any(row.worksheet in graph.rates.with_betas for row in rows):
        return [(grade_of(snapshot, graph.rows_of(mode), [mode]), 1.0)]
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(row.effects, []).append(row)
    found: list[tuple[Grade, float | None]] = []
    for effects, own in groups.items():
        alike = (
            it for it in graph.rows_of(mode) if (it.effects, it.phase) == (effects, own[0].phase)
        )
        stated = [it.effect_probability for it in own if it.effect_probability is not None]
        stated = stated or [
            it.effect_probability for it in alike if it.effect_probability is not None
        ]
        says_more = any(has_rate(it) or stated_ratings(it)[0] is not None for it in own)
        if not stated and len(groups) > 1 and not (effects and says_more):
            continue
        beta = max(stated, default=None if any(map(has_rate, rows)) else 1.0)
        is_own = effects and any(it.effects not in ((), effects) for it in graph.rows_of(mode))
        targets = row_targets(graph, own[0]) if is_own else [mode]
        found.append((grade_of(snapshot, own, targets), beta))
    sure = [it for it in found if it[1] == 1]
    found = [it for it in found if it[1] != 1] + sorted(sure, key=lambda it: -it[0].badness)[:1]
    return found or [(grade_of(snapshot, rows, [mode]), None if any(map(has_rate, rows)) else 1.0)]


def _sums(graph: Graph, terms: list[_Term]) -> Sums:
    parts = [
        (it, it.value * beta) for it, beta in terms if it.value is not None and beta is not None
    ]
    if len(parts) < len(terms):
        return None, None
    return [(it.phase, value) for it, value in parts], graph.rates.exposure(
        parts, graph.mission_time
    )


def entries(snapshot: Snapshot, mode: str) -> list[Entry]:
    graph, net = snapshot.graph, snapshot.net
    rows, rates = graph.rows_of(mode), graph.rates.of_modes.get(mode, [])
    classes: dict[str | None, tuple[Grade, list[_Term], list[float | None]]] = {}
    each: list[Rate | None] = [*rates] or [None]
    for rate in each:
        for grade, beta in _outcomes(snapshot, mode, list(rate.rows) if rate else rows):
            _, terms, betas = classes.setdefault(grade.name, (grade, [], []))
            terms += [(rate, beta)] if rate else []
            betas.append(beta)

    # A mode's own rate stands for its causes. Else each cause needs one.
    causes = dict.fromkeys(row.cause for row in rows if row.cause)
    has_own = any(it.events == (mode,) for it in rates)
    unrated = [it for it in causes if it not in graph.rates.of_events and not has_own]
    basic = [it for it in causes or [mode] if it not in graph.linked and it not in net.logic]
    is_short = any(it not in graph.rates.of_events for it in basic) and not has_own

    found = []
    for grade, terms, betas in classes.values():
        own_rates, criticality = _sums(graph, terms) if terms and not unrated else (None, None)
        missing = _missing(graph, terms, unrated)
        likelihood = snapshot.likelihood(mode) if criticality is None else None
        probability = None if criticality is None else -math.expm1(-criticality)
        if likelihood and likelihood.probability is not None and None not in betas:
            probability = likelihood.probability * min(sum(filter(None, betas)), 1.0)
        stated = [it for row in rows if (it := graph.ranks.frequency_class(row)) is not None]
        frequency, acceptance = placed(graph.scheme, grade, probability, max(stated, default=None))
        missing += filter(None, (grade.missing, None if frequency else "probability"))
        result = ModeCriticality(
            mode=snapshot.ref(mode),
            level=graph.hierarchy.depth[graph.get(FailureMode, mode).item] + 1,
            severity_class=grade.name,
            rate=None if own_rates is None else peak(own_rates),
            criticality=criticality,
            probability=probability,
            estimated=bool(likelihood and likelihood.estimated and probability is not None),
            frequency_class=frequency,
            acceptance=acceptance,
            single_point=bool(snapshot.alone[mode]),
            terms=tuple(_term(graph, *it) for it in terms),
            missing=tuple(missing),
            assumed=_assumed(graph, terms),
        )
        counted = [it for it in terms if is_counted(net, it[0]) or (basic and has_own)]
        by_event = grouped((_shared_event(graph, rate), (rate, beta)) for rate, beta in counted)
        counted = by_event.pop(None, [])
        shared = {event: _sums(graph, listed) for event, listed in by_event.items() if event}
        below = (None, None) if is_short else _sums(graph, counted) if counted else None
        found.append(Entry(result, grade, (own_rates, criticality), below, shared))
    return found


def _shared_event(graph: Graph, rate: Rate) -> str | None:
    cause = graph.find(rate.events[0])
    return cause.same_event if isinstance(cause, Cause) and len(rate.events) == 1 else None


def _term(graph: Graph, rate: Rate, beta: float | None) -> CriticalityTerm:
    row = rate.row
    hours = graph.mission_time if rate.operating_time is None else rate.operating_time
    figures = rate.failure_rate, rate.mode_ratio, beta, hours
    return CriticalityTerm(row.phase, *figures, graph.source(row))


def _missing(graph: Graph, terms: list[_Term], unrated: list[str]) -> list[str]:
    if not terms:
        return ["failure rate"]
    names = ("failure_rate", "mode_ratio", "effect_probability", "operating_time")
    found = [_term(graph, *it) for it in terms]
    lacking = [
        name.replace("_", " ") for name in names if any(getattr(it, name) is None for it in found)
    ]
    return lacking + [f'failure rate of "{graph.get(Cause, it).name}"' for it in unrated]


def _assumed(graph: Graph, terms: list[_Term]) -> tuple[str, ...]:
    rows = [row for rate, _ in terms for row in rate.rows]
    pairs = ("mode ratio", graph.rates.with_ratios), ("effect probability", graph.rates.with_betas)
    return tuple(
        name for name, sheets in pairs if rows and all(it.worksheet not in sheets for it in rows)
    )
