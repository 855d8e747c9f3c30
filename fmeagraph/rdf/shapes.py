"""Derives the SHACL shapes from the model."""

from enum import Enum
from typing import Any

from ..model.declarations import ANY_RESOURCE, DECLARATIONS, Property, class_name, properties
from ..model.entities import Cell, Failure, ForeignTriples
from .terms import NAMESPACE, ONTOLOGY, RDF, XSD

_RATING = (1, 10)
_SHARE = (0, 1)
_LIMITS: dict[str, tuple[float, float]] = {
    **dict.fromkeys(("severity", "occurrence", "detection"), _RATING),
    **dict.fromkeys(("probability", "mode_ratio", "effect_probability", "factors"), _SHARE),
    **dict.fromkeys(("position", "table", "levels", "part"), (1, 2**31 - 1)),
    "sil": (1, 4),
    "mission_time": (1e-300, 1e300),
}
_ANY = {int: (0, 2**31 - 1), float: (0, 1e30)}

_HEAD = f"""\
# What an import must fit. Properties of other vocabularies are free.
@prefix : <{ONTOLOGY}/shapes#> .
@prefix fmea: <{NAMESPACE}> .
@prefix rdf: <{RDF}> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <{XSD}> .

:Cell a sh:NodeShape ;
    sh:closed true ; sh:ignoredProperties ( rdf:type ) ;
    sh:property [ sh:path fmea:label ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:string ] ;
    sh:property [ sh:path fmea:text ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:string ] .

:List a sh:NodeShape ;
    sh:or ( [ sh:hasValue rdf:nil ] [ sh:path rdf:first ; sh:minCount 1 ; sh:maxCount 1 ] ) .
"""


def _either(constraints: list[str]) -> str:
    return f"sh:or ( {' '.join(f'[ {it} ]' for it in constraints)} )"


def value_shape(property_: Property) -> tuple[str, str]:
    """Return the constraint on one value, and the same in words."""
    kind: Any = property_.value_type
    if property_.term.refers == "Failure":
        roles = [it.__name__ for it in DECLARATIONS if issubclass(it, Failure)]
        roles = ["FailureMode"] if property_.field == "mode" else roles
        return _either([f"sh:class fmea:{it}" for it in roles]), " or ".join(roles)
    if property_.term.refers == ANY_RESOURCE:
        names = [class_name(it) for it in DECLARATIONS if it is not ForeignTriples]
        return _either([f"sh:class fmea:{name}" for name in names]), "resource of the project"
    if property_.term.refers:
        return f"sh:class fmea:{property_.term.refers}", property_.term.refers
    if kind is Cell:
        return "sh:node :Cell", "cell with one label and one text"
    if issubclass(kind, Enum):
        values = " ".join(f'"{it.value}"' for it in kind)
        return f"sh:in ( {values} )", f"text out of {', '.join(it.value for it in kind)}"
    if kind is bool:
        return "sh:datatype xsd:boolean", "true or false"
    if kind is str:
        return "sh:datatype xsd:string", "text without a language tag"
    low, high = _LIMITS.get(property_.field, _ANY[kind])
    types = ("double", "decimal", "integer") if kind is float else ("integer",)
    limits = f"sh:minInclusive {low!r} ; sh:maxInclusive {high!r}"
    span = f"from {low} to {high}" if high <= 10 else "above 0" if low else "of 0 or more"
    words = f"{'whole ' * (kind is int)}number {span}"
    return f"{_either([f'sh:datatype xsd:{it}' for it in types])} ;\n        {limits}", words


def _property_shapes(property_: Property) -> list[str]:
    constraint, words = value_shape(property_)
    path = f"fmea:{property_.name}"
    is_required = property_.is_required
    count = f"{'sh:minCount 1 ; ' * is_required}sh:maxCount 1"
    amount = "exactly one" if is_required else "at most one"
    if not property_.is_list:
        message = f'sh:message "Give {amount} {words}."'
        return [f"{path} ; {count} ;\n        {constraint} ;\n        {message}"]
    return [
        f'{path} ; {count} ; sh:node :List ;\n        sh:message "Give one list, as in ( a b )."',
        f"( {path} [ sh:zeroOrMorePath rdf:rest ] rdf:first ) ;\n        {constraint} ;\n"
        f'        sh:message "Give as each member of the list a {words}."',
    ]


def shapes() -> str:
    """Return the shapes as Turtle."""
    parts = [_HEAD]
    for kind in (it for it in DECLARATIONS if it is not ForeignTriples):
        name = class_name(kind)
        own = (shape for it in properties(kind) for shape in _property_shapes(it))
        lines = "".join(f" ;\n    sh:property [ sh:path {shape} ]" for shape in own)
        parts.append(f":{name} a sh:NodeShape ;\n    sh:targetClass fmea:{name}{lines} .\n")
    return "\n".join(parts)
