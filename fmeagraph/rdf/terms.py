"""The RDF terms of the model's classes and fields."""

from dataclasses import MISSING, dataclass, fields
from functools import cache
from typing import Annotated, Any, get_args, get_origin, get_type_hints
from urllib.parse import quote

from ..model.entities import Term
from ..model.text import camel_case

ONTOLOGY = "https://w3id.org/fmeagraph/ontology"
NAMESPACE = f"{ONTOLOGY}#"
PROJECTS = "https://w3id.org/fmeagraph/project/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"
PROV = "http://www.w3.org/ns/prov#"
OWL = "http://www.w3.org/2002/07/owl#"

PREFIXES = {
    "dcterms": "http://purl.org/dc/terms/",
    "fmea": NAMESPACE,
    "owl": OWL,
    "prov": PROV,
    "rdf": RDF,
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "xsd": XSD,
}

# An export adds these, from rows and links: the classes that have each, its range, its meaning.
DERIVED = {
    "leadsTo": (("FailureMode", "Effect"), "Failure", "A failure that this one brings about."),
    "endEffect": (("Effect",), "EndEffect", "The end effect that this is where it ends a chain."),
    "linkedMode": (
        ("Cause", "Effect"),
        "FailureMode",
        "The failure mode that an active link makes this.",
    ),
}


@dataclass(frozen=True, slots=True)
class Property:
    """`value_type` is that of one value; a list holds many, in order."""

    field: str
    name: str
    term: Term
    value_type: Any
    is_list: bool
    is_required: bool


def class_name(kind: type) -> str:
    return kind.__name__.removesuffix("Record")


def project_base(name: str) -> str:
    """Return the IRI against which a project's ids resolve."""
    return f"{PROJECTS}{quote(name, safe='').replace('.', '%2E')}/"


@cache
def properties(kind: type) -> tuple[Property, ...]:
    hints = get_type_hints(kind, include_extras=True)
    found = []
    for field in fields(kind):
        if get_origin(hints[field.name]) is Annotated:
            hint, term = get_args(hints[field.name])
            name = term.name or camel_case(field.name)
            value_type = (get_args(hint) or [hint])[0]
            is_list, is_required = get_origin(hint) is tuple, field.default is MISSING
            found.append(Property(field.name, name, term, value_type, is_list, is_required))
    return tuple(found)
