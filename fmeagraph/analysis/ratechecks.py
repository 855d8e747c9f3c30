"""Findings on probabilities and failure rates that do not count as they were written."""

from collections.abc import Iterator

from ..model.graph import Graph
from ..model.net import Net
from ..model.rates import Rate, has_rate
from .events import event_odds
from .results import Finding, ProbabilityBasis


def probability_findings(net: Net) -> Iterator[Finding]:
    yield from _unused(net)
    yield from _events(net)
    yield from _rates(net.graph)


def is_counted(net: Net, rate: Rate) -> bool:
    """Tell whether a rate is a basic event's, and so does not repeat those further down."""
    return any(it in net.rank and it not in net.logic for it in rate.events)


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
    graph, untimed = net.graph, list[Rate]()
    for event in net.rank:
        if event in net.logic:
            continue
        odds = event_odds(graph, event, graph.mission_time)
        if odds.conflicting:
            message = (
                f'The rows of "{graph.label(event)}" disagree on how likely it is. The highest '
                f"counts: {odds.probability:.3g}. Give them one value."
            )
            yield Finding("probability-conflict", message, graph.source_of(event), event)
        if odds.basis not in (ProbabilityBasis.STATED, ProbabilityBasis.RATE):
            untimed += (it for it in graph.rates.of_events.get(event, ()) if not it.operating_time)
    if untimed and graph.mission_time is None:
        message = (
            f"Failure rates are not used ({len(untimed)} in all), as the project has no "
            "mission time. Give one, in hours, with --mission-time."
        )
        source = graph.source(untimed[0].rows[0])
        yield Finding("no-mission-time", message, source, graph.project.id)


def _rates(graph: Graph) -> Iterator[Finding]:
    seen: set[tuple[str, str]] = set()
    for mode, rates in graph.rates.of_modes.items():
        for rate in rates:
            row = next(filter(has_rate, rate.rows))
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
