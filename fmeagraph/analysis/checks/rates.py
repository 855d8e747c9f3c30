"""Findings on probabilities and failure rates that do not count as they were written."""

import math
from collections import Counter
from collections.abc import Iterator

from ...model.graph import Graph
from ...model.net import Net
from ...model.phasenames import named_phases
from ...model.rates import Rate, has_rate
from ..probability.events import event_odds
from ..results import Finding, ProbabilityBasis


def probability_findings(net: Net) -> Iterator[Finding]:
    yield from _unused(net)
    yield from _events(net)
    yield from _rates(net.graph)
    yield from _phases(net)


def is_counted(net: Net, rate: Rate) -> bool:
    """Tell whether a rate is a basic event's, and so does not repeat those further down."""
    events = (event for event in rate.events if event not in net.graph.linked)
    return any(net.graph.node(event) not in net.logic for event in events)


def _unused(net: Net) -> Iterator[Finding]:
    graph = net.graph
    counted = {
        row.id
        for rates in graph.rates.of_modes.values()
        for rate in rates
        if is_counted(net, rate)
        for row in rate.rows
    }
    for row in graph.rows:
        event = row.cause or row.mode
        if event and (row.probability is not None or (has_rate(row) and row.id not in counted)):
            mode = graph.linked.get(event, event)
            both = [event_odds(graph, it, graph.mission_time).probability for it in (event, mode)]
            if mode in net.logic or (mode != event and both[0] != both[1]):
                way = "takes its probability from" if mode != event else "is computed from"
                origin = f'the mode "{graph.label(mode)}"' if mode != event else "its causes"
                message = (
                    f'"{graph.label(event)}" {way} {origin}, so the figure on this row is not '
                    "used. State it there instead."
                )
                yield Finding("probability-unused", message, graph.source(row), event)


def _events(net: Net) -> Iterator[Finding]:
    graph, untimed, rated = net.graph, list[Rate](), net.graph.rates.of_events
    # One row without a rate has nothing to disagree with.
    counts = Counter(row.cause or row.mode or "" for row in graph.rows)
    doubtful = {it for it, count in counts.items() if count > 1}.union(rated, graph.shared_events)
    basic = (it for it in doubtful if it in net.rank and it not in net.logic)
    for event in sorted(basic, key=net.rank.__getitem__):
        odds = event_odds(graph, event, graph.mission_time)
        if odds.conflicting:
            message = (
                f'The rows of "{graph.label(event)}" disagree on how likely it is. The highest '
                f"counts: {odds.probability:.3g}. Give them one value."
            )
            yield Finding("probability-conflict", message, graph.source_of(event), event)
        rates = graph.rates.of_events.get(event, [])
        if rates and odds.basis is ProbabilityBasis.STATED and odds.probability is not None:
            parts = [(it, it.value * it.share) for it in rates if it.value is not None]
            by_rate = -math.expm1(-(graph.rates.exposure(parts, graph.mission_time) or 0))
            if by_rate and not math.isclose(by_rate, odds.probability, rel_tol=0.2):
                message = (
                    f'"{graph.label(event)}" has the probability {odds.probability:.3g}, which '
                    f"counts in fault trees, and a rate that gives {by_rate:.3g}, which counts in "
                    "its criticality. Make them agree, or state one."
                )
                yield Finding("probability-conflict", message, graph.source_of(event), event)
        if odds.basis not in (ProbabilityBasis.STATED, ProbabilityBasis.RATE):
            untimed += (it for it in graph.rates.of_events.get(event, ()) if not it.operating_time)
    if untimed and graph.mission_time is None:
        message = (
            f"Failure rates give no probability ({len(untimed)} in all), as the project has no "
            "mission time. Give one, in hours, with --mission-time."
        )
        source = graph.source(untimed[0].rows[0])
        yield Finding("no-mission-time", message, source, graph.project.id)


def _rates(graph: Graph) -> Iterator[Finding]:
    seen: set[tuple[str, str]] = set()
    for mode, rates in graph.rates.of_modes.items():
        for rate in rates:
            row = rate.row
            if len(times := {it.operating_time for it in rate.rows} - {None}) > 1:
                message = (
                    f'The rows of "{graph.label(mode)}" give {len(times)} operating times for one '
                    "rate. The longest counts. Give them one, or name each row's phase."
                )
                yield Finding("rate-conflict", message, graph.source(row), mode)
            if rate.value is None:
                lack = "failure rate λ" if rate.failure_rate is None else "mode ratio α"
                cure = (
                    "" if rate.failure_rate is None else ', or "n/a" if the rate is the row\'s own'
                )
                message = f'"{graph.label(mode)}" has no {lack}, and so no rate. Give one{cure}.'
                yield Finding("rate-incomplete", message, graph.source(row), mode)
            if row.mode_ratio is None or (row.item, rate.phase) in seen:
                continue
            seen.add((row.item, rate.phase))
            if len(stated := graph.rates.item_rates(row.item, rate.phase)) > 1:
                message = (
                    f'"{graph.hierarchy.label(row.item)}" has the failure rates {stated[0]:.3g} '
                    f"and {stated[-1]:.3g} per hour. α scales each as its row gives it. Give the "
                    "rate of the whole item on all its rows."
                )
                yield Finding("rate-conflict", message, graph.source(row), row.item)
        ratios = {
            (it.phase, row.mode_ratio)
            for it in rates
            for row in it.rows
            if row.mode_ratio is not None
        }
        if len(ratios) > len({phase for phase, _ in ratios}):
            how = "They are added, as the shares of its causes"
            if len({row.cause for it in rates for row in it.rows}) == 1:
                how = "The highest counts"
            message = f'The rows of "{graph.label(mode)}" differ in α. {how}. Give the mode one α.'
            yield Finding("rate-conflict", message, graph.source(rates[0].rows[0]), mode)


def _phases(net: Net) -> Iterator[Finding]:
    """The whole project's trees know no phases: a mode has all its effects all the time."""
    graph = net.graph
    phased = (row.mode for row in graph.rows if row.phase and row.mode and not graph.phase)
    for mode in dict.fromkeys(phased):
        effects: dict[tuple[tuple[str, ...], bool], set[str]] = {}
        for row in filter(lambda it: it.effects, graph.rows_of(mode)):
            effects.setdefault(named_phases(row.phase), set()).update(row.effects)
        if len({frozenset(it) for it in effects.values()}) > 1:
            message = (
                f'"{graph.label(mode)}" has different effects in different phases. Over the whole '
                "mission each is charged with all phases, so figures at and above them may be too "
                "high. Analyse each with --phase."
            )
            yield Finding("phases-mixed", message, graph.source_of(mode), mode)
