"""Changes to rows' ratings and figures."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum

from ..model import ratings
from ..model.entities import Cause, Cell, Effect, EndEffect, Entity, FailureMode, Row, Worksheet
from ..model.errors import FmeaError
from ..model.frozen import changed
from ..model.graph import Graph
from ..model.scales import CLASSES, RATINGS, check_ranks, declared_scales
from ..model.scheme import class_scale
from ..model.text import listing, text_key


class Keep(Enum):
    """The default of an argument for which None means "clear it"."""

    KEEP = "keep"


KEEP = Keep.KEEP

NewRank = int | Keep | None
NewFigure = float | Keep | None


def rerated(
    graph: Graph,
    entity: Entity,
    severity: NewRank,
    odds: tuple[NewRank, NewRank, NewFigure, NewFigure],
) -> list[Row]:
    """Return the rows of a failure, or one row, with new ratings."""
    rows = [entity] if isinstance(entity, Row) else graph.rows_of(entity.id)
    if isinstance(entity, EndEffect) and not rows:
        raise FmeaError(f'No row ends at "{entity.name}". Rate the rows that lead to it.')
    if not isinstance(entity, Row | Cause | FailureMode | Effect | EndEffect):
        raise FmeaError(f'"{entity.id}" has no ratings. Give a row or a failure.')
    if any(value is not KEEP for value in odds) and (
        isinstance(entity, Effect | EndEffect)
        or (isinstance(entity, FailureMode) and any(row.cause for row in rows))
    ):
        raise FmeaError(f'"{graph.label(entity.id)}" takes only a severity. Rate its causes.')
    new = [
        _as_classes(graph, rated(row, _severity_for(graph, row, rows, entity, severity), *odds))
        for row in rows
    ]
    if isinstance(entity, Cause) and entity.same_event:  # One event has one probability.
        others = (it for it in graph.causes_of_event(entity.same_event) if it != entity.id)
        elsewhere = (row for cause in others for row in graph.rows_of(cause))
        new += (rated(row, KEEP, KEEP, KEEP, *odds[2:]) for row in elsewhere)
    for row in new:
        check_ranks(graph.get(Worksheet, row.worksheet), row)
    return new


def _severity_for(
    graph: Graph, row: Row, rows: Sequence[Row], entity: Entity, severity: NewRank
) -> NewRank:
    """A mode's severity is its worst effect's, so its milder effects keep theirs."""
    if not isinstance(entity, FailureMode | Cause) or not isinstance(severity, int):
        return severity

    def badness(it: Row) -> int:
        return graph.ranks.badness("severity", graph.ranks.stated(it).severity)

    worst = max(map(badness, rows))
    if any(it.effects == row.effects for it in rows if badness(it) == worst):
        return severity
    return severity if badness(row) > graph.ranks.badness("severity", severity) else KEEP


def _as_classes(graph: Graph, row: Row) -> Row:
    """Write a rank as its class where the worksheet holds classes that the scheme can read."""
    for name, declared in declared_scales(graph.get(Worksheet, row.worksheet)).items():
        scale, rank = getattr(graph.scales[row.worksheet], name), getattr(row, name)
        if declared != CLASSES or not rank or not scale.top:
            continue
        if rank > scale.top:
            raise FmeaError(f"The {name} {rank} is off the scale. Give 1 to {scale.top}.")
        text = str(rank)
        if name == "severity" and scale == class_scale(graph.scheme):
            text = graph.scheme.severity_classes[graph.ranks.severity_class(rank, scale) or 0].name
        row = replace(row, unranked=(*row.unranked, Cell(name, text)), **{name: None})  # type: ignore[arg-type]
    return row


def classed(graph: Graph, row: Row, name: str, text: str) -> Row:
    """Return the row with a class as one rating: one of the scheme's, or of its worksheet's own."""
    worksheet = graph.find(row.worksheet)
    if not isinstance(worksheet, Worksheet) or declared_scales(worksheet).get(name) != CLASSES:
        raise FmeaError(
            f'"{text}" is no rank, and the row\'s {name} takes no class. Give a number.'
        )
    known = {it for it in graph.tallies[row.worksheet][name] if isinstance(it, str)}
    if graph.chosen_scheme and name == "severity":
        known |= {it.name for it in graph.scheme.severity_classes}
    elif graph.chosen_scheme and name == "occurrence":
        known |= {it.name for it in graph.scheme.frequency_classes}
    meant = [it for it in sorted(known) if text_key(it) == text_key(text)][:1]
    if text and not meant:
        raise FmeaError(
            f'There is no {name} class "{text}". Choose from {listing(sorted(known), 12)}.'
        )
    cells = (*(it for it in row.unranked if it.label != name), *(Cell(name, it) for it in meant))
    return changed(row, unranked=cells, stated_rpn=None, **{name: None})


def has_odds(row: Row) -> bool:
    odds = (row.occurrence, row.detection, row.probability, row.failure_rate, row.mode_ratio)
    return any(value is not None for value in odds)


def rated(
    row: Row,
    severity: NewRank,
    occurrence: NewRank = KEEP,
    detection: NewRank = KEEP,
    probability: NewFigure = KEEP,
    failure_rate: NewFigure = KEEP,
) -> Row:
    def rank(name: str, new: NewRank, old: int | None) -> int | None:
        if new is KEEP:
            return old
        return None if new is None else ratings.checked_rating(name, new)

    kept = dict(zip(RATINGS, (severity, occurrence, detection), strict=True))
    result = replace(
        row,
        unranked=tuple(cell for cell in row.unranked if kept[cell.label] is KEEP),
        severity=rank("severity", severity, row.severity),
        occurrence=rank("occurrence", occurrence, row.occurrence),
        detection=rank("detection", detection, row.detection),
    )
    if result != row:
        result = replace(result, stated_rpn=None)
    if probability is not KEEP:
        checked = None if probability is None else ratings.checked_probability(probability)
        result = replace(result, probability=checked)
    if failure_rate is not KEEP:
        checked = None if failure_rate is None else ratings.checked_amount(failure_rate)
        result = replace(result, failure_rate=checked)
    return result
