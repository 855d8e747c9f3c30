"""One JSON-LD document for each resource. Their context is `ontology/context.jsonld`."""

from collections.abc import Callable
from dataclasses import MISSING, fields
from sys import intern
from typing import Any

from .caching import memo
from .declarations import DECLARATIONS, class_name, properties
from .entities import Cell, Entity

_TYPES: dict[str, type] = {class_name(kind): kind for kind in DECLARATIONS}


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
    """Ids are interned, as a project has each one many times over."""
    return _reader(document["@type"])(document)


@memo
def _reader(name: str) -> Callable[[dict[str, Any]], Entity]:
    kind = _TYPES[name]
    scope: dict[str, Any] = {"_kind": kind, "intern": intern, "Cell": Cell}
    defaults = {it.name: it.default for it in fields(kind)}
    values = {"id": "intern(it['@id'])"}
    for own in properties(kind):
        scope[own.field] = intern if own.term.refers else own.value_type
        stored = f"it[{own.name!r}]"
        value = f"tuple(map({own.field}, {stored}))" if own.is_list else f"{own.field}({stored})"
        if own.value_type is Cell:
            value = f"tuple([Cell(intern(one['label']), one['text']) for one in {stored}])"
        default = scope[f"no_{own.field}"] = defaults[own.field]
        constant = repr(default) if default in (None, ()) else f"no_{own.field}"
        absent = "" if default is MISSING else f" if {own.name!r} in it else {constant}"
        values[own.field] = value + absent
    listed = ", ".join(map(values.__getitem__, defaults))
    read: Callable[[dict[str, Any]], Entity] = eval(f"lambda it: _kind({listed})", scope)
    return read
