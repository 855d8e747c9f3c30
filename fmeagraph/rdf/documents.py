"""One JSON-LD document for each resource. Their context is `ontology/context.jsonld`."""

from collections.abc import Callable
from enum import Enum
from functools import cache
from typing import Any

from ..model.entities import ENTITY_TYPES, Cell, Entity
from .terms import Property, class_name, properties

_TYPES: dict[str, type] = {class_name(kind): kind for kind in ENTITY_TYPES}


def to_document(entity: Entity) -> dict[str, Any]:
    document = {"@id": entity.id, "@type": class_name(type(entity))}
    return document | _values(entity)


def _values(holder: Entity | Cell) -> dict[str, Any]:
    values: dict[str, Any] = {}
    kind: type = type(holder)
    for property_ in properties(kind):
        value = getattr(holder, property_.field)
        if value is None or value == ():
            continue
        if property_.is_list:
            value = [_values(one) if isinstance(one, Cell) else one for one in value]
        values[property_.name] = value.value if isinstance(value, Enum) else value
    return values


def from_document(document: dict[str, Any]) -> Entity:
    kind = _TYPES[document["@type"]]
    values = {
        field: read(document[name]) for name, field, read in _readers(kind) if name in document
    }
    entity: Entity = kind(document["@id"], **values)
    return entity


@cache
def _readers(kind: type) -> list[tuple[str, str, Callable[[Any], Any]]]:
    def reader(property_: Property) -> Callable[[Any], Any]:
        if property_.value_type is Cell:
            return lambda cells: tuple(Cell(**cell) for cell in cells)
        return tuple if property_.is_list else property_.value_type

    return [(property_.name, property_.field, reader(property_)) for property_ in properties(kind)]
