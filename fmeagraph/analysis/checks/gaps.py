"""Checks on what an FMEA leaves out, or says in two ways."""

from collections.abc import Iterator

from ...model.entities import Effect, EndEffect, Failure, FailureMode, Function, Row
from ...model.graph import Graph
from ...model.net import Net
from ...model.phasenames import by_phase
from ...model.rates import Rate
from ...model.scales import Scale, stated_ratings
from ...model.text import folded, text_key
from ..results import Finding

# Shares that are rounded for print may add up to slightly more than 1.
_MOST_RATIOS = 1.0005


def gap_findings(net: Net) -> Iterator[Finding]:
    graph = net.graph
    yield from _severities(graph)
    yield from _ratios(graph)
    yield from _unlinked(net)
    failing = {function for mode in graph.modes for function in graph.functions_of(mode)}
    for function in graph.all(Function):
        if function.id not in failing:
            message = f'The function "{function.name}" has no failure mode. Say how it can fail.'
            yield Finding(
                "function-without-mode", message, graph.source_of(function.id), function.id
            )
    for mode in (it.id for it in graph.modes if it.id not in graph.tree_modes):
        label, source = graph.label(mode), graph.source_of(mode)
        if mode not in net.logic:
            message = f'"{label}" has no cause. List one, or import the level below.'
            yield Finding("mode-without-cause", message, source, mode)
        if not net.above[mode] and not any(row.effects for row in graph.rows_of(mode)):
            message = f'"{label}" has no effect. State one, or list the mode as a cause above.'
            yield Finding("mode-without-effect", message, source, mode)


def _severities(graph: Graph) -> Iterator[Finding]:
    """A row is rated by its worst effect, so only a row with one effect says what that one is."""
    rated: dict[tuple[str, Scale, str], list[Row]] = {}
    for row in graph.rows:
        for effect in graph.last_effects(row) if stated_ratings(row)[0] is not None else ():
            same = graph.linked.get(effect) or text_key(graph.get(Effect, effect).name)
            key = same, graph.scales[row.worksheet].severity, folded(row.phase or "")
            rated.setdefault(key, []).append(row)

    def badness(row: Row) -> int:
        return graph.ranks.badness("severity", graph.ranks.stated(row).severity)

    told = set()
    for (_, scale, _), rows in rated.items():
        alone = [row for row in rows if len(graph.last_effects(row)) == 1]
        if not alone:
            continue
        worst = min(alone, key=lambda it: (-badness(it), str(stated_ratings(it)[0])))
        name, most = graph.get(Effect, graph.last_effects(worst)[0]).name, stated_ratings(worst)[0]
        for row in rows if scale.top else alone:
            own = stated_ratings(row)[0]
            differs = (
                0 < badness(row) < badness(worst)
                if scale.top
                else text_key(str(own)) != text_key(str(most))
            )
            if differs and (row.mode, name, own) not in told:
                told.add((row.mode, name, own))
                message = (
                    f'"{graph.label(row.mode or "")}" rates the effect "{name}" {own}, and '
                    f"{graph.source(worst)} rates it {most}. Give one effect one severity."
                )
                yield Finding("severity-inconsistent", message, graph.source(row), row.id)


def _ratios(graph: Graph) -> Iterator[Finding]:
    items: dict[str, list[tuple[Row, Rate]]] = {}
    for rate in (it for own in graph.rates.of_modes.values() for it in own):
        if row := next((it for it in rate.rows if it.mode_ratio is not None), None):
            items.setdefault(row.item, []).append((row, rate))
    for item, shares in items.items():
        sums = by_phase((row.phase, rate.mode_ratio or 0.0) for row, rate in shares)
        phase = max(sums, key=sums.__getitem__)
        if sums[phase] > _MOST_RATIOS:
            during = f' in the phase "{phase}"' if phase else ""
            message = (
                f'The mode ratios α of "{graph.hierarchy.label(item)}" add up to '
                f"{sums[phase]:.4g}{during}. Lower them to at most 1 in all."
            )
            yield Finding("ratio-sum", message, graph.source(shares[0][0]), item)
        per_cause = by_phase(
            (row.phase, (rate.mode_ratio or 0.0) * len(rate.events)) for row, rate in shares
        )
        if sums[phase] < 0.99 < per_cause[phase] <= _MOST_RATIOS:
            message = (
                f'The mode ratios α of "{graph.hierarchy.label(item)}" add up to '
                f"{sums[phase]:.4g}, as an α that a mode's rows repeat counts once. If they are "
                "the causes' shares, give each mode their sum."
            )
            yield Finding("rate-conflict", message, graph.source(shares[0][0]), item)


def _unlinked(net: Net) -> Iterator[Finding]:
    """An end effect is in order if a level above states it too."""
    graph, hierarchy = net.graph, net.graph.hierarchy
    above: dict[str | None, str | None] = {None: None}
    for item in hierarchy.items.values():
        has_modes = bool(graph.parts_of(item.id, FailureMode))
        above[item.id] = item.id if has_modes else above[item.parent]
    stating = {it.id: {row.item for row in graph.rows_of(it.id)} for it in graph.all(EndEffect)}
    told = set()
    for row in graph.rows:
        higher = above[hierarchy.items[row.item].parent]
        if not higher or any(map(graph.is_linked, row.effects)) or row.id in graph.citations:
            continue
        for effect in graph.last_effects(row):
            end = graph.end_effect_of(effect)
            if not end or effect in told or end.id in graph.hazards:
                continue
            told.add(effect)
            if stating[end.id].isdisjoint(it.id for it in hierarchy.lineage(row.item)[:-1]):
                message = (
                    f'The effect "{graph.get(Failure, effect).name}" is no failure mode or '
                    f'effect of "{hierarchy.label(higher)}" or above, so it ends here. Word it as '
                    "one of them, link it, or add it there."
                )
                yield Finding("effect-unlinked", message, graph.source(row), effect)
