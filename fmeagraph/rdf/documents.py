"""One JSON-LD document for each resource. Their context is `ontology/context.jsonld`."""

from collections.abc import Callable
from functools import cache
from sys import intern
from typing import Any

from ..model.caching import memo
from ..model.entities import ENTITY_TYPES, Cell, Entity
from .terms import Property, class_name, properties

_TYPES: dict[str, type] = {class_name(kind): kind for kind in ENTITY_TYPES}


def to_document(entity: Entity) -> dict[str, Any]:
    return _writer(type(entity))(entity)


@memo
def _writer(kind: type) -> Callable[[Entity], dict[str, Any]]:
    """Compile a line for each field. A loop over a row's 30 takes three times as long."""
    lines = ["def write(it):", f"document = {{'@id': it.id, '@type': {class_name(kind)!r}}}"]
    for own in properties(kind):
        is_set = f"it.{own.field}" if own.is_list else f"it.{own.field} is not None"
        cells = f"[{{'label': one.label, 'text': one.text}} for one in it.{own.field}]"
        value = cells if own.value_type is Cell else f"it.{own.field}"
        lines.append(f"if {is_set}: document[{own.name!r}] = {value}")
    scope: dict[str, Callable[[Entity], dict[str, Any]]] = {}
    exec("\n ".join([*lines, "return document"]), scope)
    return scope["write"]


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
