"""One JSON-LD document for each resource. Their context is `ontology/context.jsonld`."""

from collections.abc import Callable
from functools import cache
from operator import attrgetter
from sys import intern
from typing import Any

from ..model.entities import ENTITY_TYPES, Cell, Entity
from .terms import Property, class_name, properties

_TYPES: dict[str, type] = {class_name(kind): kind for kind in ENTITY_TYPES}


def to_document(entity: Entity) -> dict[str, Any]:
    kind: type = type(entity)
    name, names, read, cells = _writer(kind)
    document: dict[str, Any] = {"@id": entity.id, "@type": name}
    for key, value in zip(names, read(entity), strict=False):
        if value is not None and value != ():
            document[key] = (
                [{"label": it.label, "text": it.text} for it in value] if key in cells else value
            )
    return document


@cache
def _writer(kind: type) -> tuple[str, list[str], Callable[[Entity], tuple[Any, ...]], set[str]]:
    own = properties(kind)
    read = attrgetter(*(it.field for it in own), "id")  # With one field it would give no tuple.
    return (
        class_name(kind),
        [it.name for it in own],
        read,
        {it.name for it in own if it.value_type is Cell},
    )


def from_document(document: dict[str, Any]) -> Entity:
    """Texts are interned, as a project has each id and label many times over."""
    kind = _TYPES[document["@type"]]
    readers, values = _readers(kind), {}
    for name, value in document.items():
        if reader := readers.get(name):
            values[reader[0]] = reader[1](value)
    entity: Entity = kind(**values)
    return entity


@cache
def _readers(kind: type) -> dict[str, tuple[str, Callable[[Any], Any]]]:
    def reader(property_: Property) -> Callable[[Any], Any]:
        one: Callable[[Any], Any] = intern if property_.term.refers else property_.value_type
        if property_.value_type is Cell:
            return lambda cells: tuple([Cell(intern(it["label"]), it["text"]) for it in cells])
        return (lambda values: tuple(map(one, values))) if property_.is_list else one

    return {"@id": ("id", intern)} | {it.name: (it.field, reader(it)) for it in properties(kind)}
