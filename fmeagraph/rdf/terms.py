"""The RDF terms of the model's classes and fields."""

from dataclasses import dataclass, fields
from functools import cache
from typing import Annotated, Any, get_args, get_origin, get_type_hints
from urllib.parse import quote

from ..model.entities import Term
from ..model.text import camel_case

ONTOLOGY = "https://w3id.org/fmeagraph/ontology"
NAMESPACE = f"{ONTOLOGY}#"


@dataclass(frozen=True, slots=True)
class Property:
    """`value_type` is that of one value; a list holds many, in order."""

    field: str
    name: str
    term: Term
    value_type: Any
    is_list: bool


def class_name(kind: type) -> str:
    return kind.__name__.removesuffix("Record")


def project_base(name: str) -> str:
    """Return the IRI against which a project's ids resolve."""
    return f"https://w3id.org/fmeagraph/project/{quote(name, safe='').replace('.', '%2E')}/"


@cache
def properties(kind: type) -> tuple[Property, ...]:
    hints = get_type_hints(kind, include_extras=True)
    found = []
    for field in fields(kind):
        if get_origin(hints[field.name]) is Annotated:
            hint, term = get_args(hints[field.name])
            name = term.name or camel_case(field.name)
            value_type = (get_args(hint) or [hint])[0]
            found.append(Property(field.name, name, term, value_type, get_origin(hint) is tuple))
    return tuple(found)
