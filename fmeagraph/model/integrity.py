"""What must hold between resources that did not come from rows or edits, as those from RDF."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import fields

from .build.identities import identity
from .declarations import Lifetime, kinds_with
from .entities import (
    PROJECT_ID,
    Action,
    Cause,
    CitationDecision,
    Copy,
    DeclaredGroup,
    Effect,
    EffectLevel,
    Entity,
    FailureMode,
    Function,
    Hazard,
    HazardEntry,
    Item,
    Link,
    LinkOrigin,
    LinkStatus,
    Named,
    Reuse,
    Row,
    Scenario,
    Worksheet,
)
from .errors import FmeaError
from .gates import parse_gate
from .graph import Graph, uses
from .ids import ID
from .integrity_levels import Integrity
from .ratings import checked_estimate
from .scales import RATINGS, check_ranks
from .text import checked_text, folded, name_key, text_key

_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)?")


def problems(graph: Graph) -> Iterator[tuple[str, str]]:
    """Yield the id of each resource that cannot be right, with what is wrong and the cure."""
    for item in graph.all(Item):
        if item.id not in graph.hierarchy.items:
            yield item.id, "Its parents form a loop. Correct one of them."
    yield from _unused(graph)
    yield from _twins(graph)
    for entity in graph.entities.values():
        try:
            _check(graph, entity)
        except FmeaError as error:
            yield entity.id, str(error)


def _unused(graph: Graph) -> Iterator[tuple[str, str]]:
    used = Counter(key for row in graph.all(Row) for key in uses(row))
    used.update(item.parent for item in graph.all(Item) if item.parent)
    used.update(cause.cause_item for cause in graph.all(Cause) if cause.cause_item)
    used.update(entry.hazard_table for entry in graph.all(HazardEntry))
    used.update(graph.standalone.keys())
    used.update(filter(None, (mode.split_by or mode.function for mode in graph.all(FailureMode))))
    made_for_rows = kinds_with(Lifetime.USE)
    for key, entity in graph.entities.items():
        if isinstance(entity, made_for_rows) and not used[key]:
            if not hasattr(entity, "standalone"):
                yield key, "No row uses it. Add a Row that does, or remove it."
            elif not entity.standalone:
                yield key, "No row uses it. Add a Row that does, mark it standalone, or remove it."
        elif isinstance(entity, Action | Scenario) and used[key] > 1:
            yield key, "Several rows share it. Give each row its own."


def _twins(graph: Graph) -> Iterator[tuple[str, str]]:
    seen: dict[Hashable, str] = {}
    for it in graph.entities.values():
        key: Hashable
        if isinstance(it, Item):
            key = it.parent, name_key(it.name)
        elif isinstance(it, Named):
            key = identity(it)
        elif isinstance(it, DeclaredGroup):
            key = text_key(it.name)
        elif isinstance(it, Link) and it.origin is LinkOrigin.PERSON:
            key = Link, it.source, it.target if it.status is LinkStatus.REJECTED else None
        else:
            continue
        if not graph.project.format_version:  # Texts were told apart by their punctuation then.
            key = (
                key,
                folded(getattr(it, "name", "")),
                folded(getattr(it, "cause_item_name", "") or ""),
            )
        if seen.setdefault(key, it.id) != it.id:
            what = "source" if isinstance(it, Link) else "text and place"
            yield it.id, f"It has the {what} of {seen[key]}. Keep one of the two."


def _check(graph: Graph, entity: Entity) -> None:
    if hasattr(entity, "name"):
        checked_text(entity.name)
    match entity:
        case Row():
            _check_row(graph, entity)
        case FailureMode(gate_override=str(gate)):
            parse_gate(gate)
        case Link() if not isinstance(graph.entities[entity.source], Cause | Effect):
            raise FmeaError("Its source cannot be linked. Give a cause or an effect.")
        case HazardEntry():
            Integrity.of(entity).check()
            if not (entity.key or entity.name):
                raise FmeaError("It names no hazard. Give it a key or a name.")
        case CitationDecision():
            if isinstance(graph.entities[entity.upper], Effect) or not isinstance(
                graph.entities[entity.lower], FailureMode | Effect | Hazard
            ):
                raise FmeaError(
                    "Its ends do not fit. Lead a mode or an effect to a mode or a hazard."
                )
        case Reuse():
            _check_ids(entity.origin_resource)
            if not _TIME.fullmatch(entity.time):
                raise FmeaError("Its time is unclear. Write it as 2027-03-31T12:00:00+00:00.")
        case Copy():
            _check_ids(entity.origin_row, entity.origin_item, entity.origin_mode)
        case DeclaredGroup():
            if not (entity.members and entity.factors):
                raise FmeaError("It lacks its members or its factors. Give a list of each.")
            if not all(isinstance(graph.entities[m], Cause | FailureMode) for m in entity.members):
                raise FmeaError("A member is an effect. Give causes or failure modes.")
        case Worksheet() if any(cell.label not in RATINGS for cell in entity.scales):
            raise FmeaError(f"A scale is of no rating. Label it {', '.join(RATINGS)}.")
        case Scenario():
            for field in fields(entity):
                if isinstance(figures := getattr(entity, field.name), tuple) and figures:
                    checked_estimate(figures, field.name)


def _check_ids(*ids: str | None) -> None:
    for key in ids:
        if key not in (None, PROJECT_ID) and not ID.fullmatch(key or ""):
            raise FmeaError(f'"{key}" is no id. Give that of the origin\'s resource.')


def _check_row(graph: Graph, row: Row) -> None:
    for key in filter(None, (row.function, row.mode, *row.effects)):
        part = graph.entities[key]
        if isinstance(part, Function | FailureMode | Effect) and part.item != row.item:
            raise FmeaError(f'"{part.name}" is of another item than the row. Correct one of them.')
    if row.cause and (cause := graph.get(Cause, row.cause)).mode != row.mode:
        raise FmeaError(f'The cause "{cause.name}" leads to another mode than the row\'s. Move it.')
    levels = [list(EffectLevel).index(graph.get(Effect, it).level) for it in row.effects]
    if levels != sorted(levels) or len(set(row.effects)) < len(row.effects):
        raise FmeaError("Its effects are out of order. List each once: local, next, then final.")
    if not row.mode and (row.actions or row.scenario):
        raise FmeaError("It has actions or costs, but no failure mode. Give it one.")
    if any(cell.label not in RATINGS for cell in row.unranked):
        raise FmeaError(f"An unranked cell is of no rating. Label it {', '.join(RATINGS)}.")
    if row.gate:
        parse_gate(row.gate)
    check_ranks(graph.get(Worksheet, row.worksheet), row)
