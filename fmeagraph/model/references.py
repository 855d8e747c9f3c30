"""Follows the references that entities declare: turns them elsewhere, and drops loose ones."""

from collections.abc import Iterator, Mapping, MutableMapping
from dataclasses import replace
from typing import Any

from .declarations import DECLARATIONS, Lifetime, kinds_with, properties, reference_properties
from .entities import Copy, E, Entity, Reuse
from .graph import Graph
from .ids import new_id


def references(entity: Entity) -> Iterator[str]:
    """Yield the ids that an entity refers to."""
    for declared in reference_properties(type(entity)):
        value = getattr(entity, declared.field)
        yield from value if declared.is_list else filter(None, [value])


def decisions_of(graph: Graph) -> Iterator[Entity]:
    """Yield the entities that stay until a person deletes them."""
    for kind in kinds_with(Lifetime.DECISION):
        yield from graph.all(kind)


def identified(entity: E, project: str) -> E:
    """Return an entity with the id that follows from its fields, where its class declares one."""
    names = DECLARATIONS[type(entity)].identified_by
    if not names:
        return entity
    values = tuple(getattr(entity, name) for name in names)
    return replace(entity, id=new_id(type(entity), values, project))


def redirected(entity: E, successors: Mapping[str, str], project: str) -> E:
    """Return an entity with its references turned to their successors."""
    values: dict[str, Any] = {}
    for declared in reference_properties(type(entity)):
        old = getattr(entity, declared.field)
        new: object
        if declared.is_list:
            new = tuple(dict.fromkeys(successors.get(member, member) for member in old))
        else:
            new = successors.get(old, old)
        if new != old:
            values[declared.field] = new
    return identified(replace(entity, **values), project) if values else entity


def as_copied(entity: E) -> E:
    """Return an entity with the default in each field that a copy does not take."""
    fields = (declared for declared in properties(type(entity)) if not declared.term.copied)
    return replace(entity, **{declared.field: declared.default for declared in fields})


def without_loose_ends(entity: E, entities: Mapping[str, Entity]) -> E | None:
    """Return an entity without its references to what is gone, or None if it goes with them."""
    owner = DECLARATIONS[type(entity)].owner
    values: dict[str, Any] = {}
    for declared in reference_properties(type(entity)):
        value = getattr(entity, declared.field)
        if declared.is_list:
            left = tuple(member for member in value if member in entities)
            if len(left) < declared.term.least:
                return None
            if left != value:
                values[declared.field] = left
        elif value and value not in entities:
            if declared.is_required or declared.field == owner:
                return None
            values[declared.field] = None
    return replace(entity, **values) if values else entity


def drop_loose_ends(graph: Graph, entities: MutableMapping[str, Entity]) -> None:
    """Keep the decisions of `graph` from pointing at what is not among the `entities`."""
    # A deleted copy stays on record while its reuse lasts, so that it is not offered again.
    lasting = {copy.reuse for copy in graph.all(Copy) if copy.row and copy.row in entities}
    for reuse in graph.all(Reuse):
        if reuse.id not in lasting:
            entities.pop(reuse.id, None)
    is_settled = False
    while not is_settled:  # One decision can own another.
        is_settled = True
        for decision in filter(None, (entities.get(old.id) for old in decisions_of(graph))):
            kept = without_loose_ends(decision, entities)
            if kept is None:
                del entities[decision.id]
                is_settled = False
            elif kept is not decision:
                entities[decision.id] = kept
