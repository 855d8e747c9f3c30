"""Which results of an earlier state a change leaves as they were. `keys` are the changed ids."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from operator import attrgetter

from ...model.entities import Action, DeclaredGroup, Effect, EndEffect, Item, Row
from ...model.graph import Graph
from ...model.incremental.net import failures_concerned
from ...model.net import Net, reached

_RATINGS = ("severity", "occurrence", "detection", "unranked", "stated_rpn")
_shape = attrgetter(
    *(it.name for it in fields(Row) if it.name not in (*_RATINGS, "probability", "failure_rate"))
)


def is_rated_alike(before: Graph, after: Graph) -> bool:
    """Tell whether the ranks of the rows that are unchanged still mean the same."""
    was, now = before.scales, after.scales
    if after.hazards and _hazard_ratings(before) != _hazard_ratings(after):
        return False
    return (before.chosen_scheme == after.chosen_scheme) and all(
        now.get(worksheet, scales) == scales for worksheet, scales in was.items()
    )


def _hazard_ratings(graph: Graph) -> tuple[object, ...]:
    ranks = graph.ranks
    return ranks.of_hazards, ranks.hazard_scale, ranks.hazards_are_comparable


def is_only_rerated(before: Graph, after: Graph, keys: list[str]) -> bool:
    for old, new in zip(map(before.find, keys), map(after.find, keys), strict=True):
        is_same_row = isinstance(old, Row) and isinstance(new, Row) and _shape(old) == _shape(new)
        if not is_same_row and not (isinstance(old, Action) and isinstance(new, Action)):
            return False
    return True


def _rows(graph: Graph, keys: Iterable[str]) -> Iterator[Row]:
    for entity in map(graph.find, keys):
        if isinstance(entity, Row):
            yield entity
        elif isinstance(entity, Action):
            yield from graph.rows_of(entity.id)


def _rated(graph: Graph, rows: Iterable[Row]) -> set[str]:
    """Return the modes, causes and end effects that these rows rate."""
    found, effects = set[str | None](), set[str]()
    for row in rows:
        found.update((row.mode, row.cause))
        effects.update(graph.last_effects(row))
    found.update(end.id for end in map(graph.end_effect_of, effects) if end)
    return {it for it in found if it}


def rated_anew(before: Graph, after: Graph, keys: list[str]) -> set[str]:
    """Return the failures whose own severity can differ, as stated or after actions."""
    found, failures = set[str](), failures_concerned(before, after, keys)
    for graph in (before, after):
        rows = list(_rows(graph, keys))
        # An action counts for all the rows that repeat its cause.
        if before.ranks.has_actions or after.ranks.has_actions:
            rows += [it for mode in {row.mode for row in rows} for it in graph.rows_of(mode or "")]
        found |= _rated(graph, rows)
        found.update(key for key in failures if isinstance(graph.find(key), EndEffect))
        # An effect that is linked, unlinked or reworded takes its rows to another end effect.
        effects = (it for it in failures if isinstance(graph.find(it), Effect))
        found.update(end.id for end in map(graph.end_effect_of, effects) if end)
    return found


def likelihoods_stale(
    before: Net, after: Net, keys: list[str], turned: set[str]
) -> set[str] | None:
    """Return the nodes whose probability can differ, or None for all."""

    def settings(graph: Graph) -> tuple[object, ...]:
        rates = graph.rates
        return graph.mission_time, rates.span, rates.with_ratios, rates.with_betas

    if settings(before.graph) != settings(after.graph):
        return None
    failures = failures_concerned(before.graph, after.graph, keys)
    stale = turned | failures
    for graph in (before.graph, after.graph):
        # A group's members share their probability, and an item's label can change with another's.
        if graph.count(DeclaredGroup) or any(isinstance(graph.find(it), Item) for it in keys):
            return None
        # An item's rows share its rate. Its effects decide which step a β belongs to.
        items = {row.item for row in _rows(graph, keys)}
        items.update(row.item for it in failures for row in graph.rows_of(it)[:1])
        if graph.rates.with_betas:  # A condition is named for all the steps that it stands on.
            net = before if graph is before.graph else after
            stale.update(lower for it in turned for lower in net.under.get(it, ()))
        stale |= _rated(graph, (row for item in items for row in graph.rows_of(item)))
    stale.update([net.graph.node(failure) for net in (before, after) for failure in stale])
    return reached(before.above, stale) | reached(after.above, stale)
