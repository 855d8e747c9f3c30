"""Derives the OWL ontology and the JSON-LD context from the model.

`python -m fmeagraph.rdf.vocabulary FOLDER` writes them, and the shapes.
"""

import json
import sys
from inspect import cleandoc
from pathlib import Path
from typing import Any

import rdflib
from rdflib.collection import Collection
from rdflib.namespace import OWL, RDF, RDFS, XSD

from ..model.declarations import ANY_RESOURCE, DECLARATIONS, Property, class_name, properties
from ..model.entities import Cell, Failure
from .alignment import ALIGNMENT, OTHER_PREFIXES
from .shapes import shapes
from .terms import DERIVED, NAMESPACE, ONTOLOGY, PREFIXES

FMEA = rdflib.Namespace(NAMESPACE)

CLASSES: tuple[type, ...] = (*DECLARATIONS, Failure, Cell)
_DATATYPES = {int: XSD.integer, float: XSD.double, bool: XSD.boolean}


def _properties() -> dict[str, tuple[Property, list[type]]]:
    """Return each property with the classes that have it."""
    found: dict[str, tuple[Property, list[type]]] = {}
    for kind in CLASSES:
        for property_ in properties(kind):
            found.setdefault(property_.name, (property_, []))[1].append(kind)
    return found


def context() -> dict[str, Any]:
    # With a default vocabulary a mistyped key is an error on import. Without, it would vanish.
    terms: dict[str, Any] = {"@vocab": NAMESPACE, "fmea": NAMESPACE, "xsd": str(XSD)}
    terms |= {class_name(kind): f"fmea:{class_name(kind)}" for kind in CLASSES}
    for name, (property_, _) in sorted(_properties().items()):
        terms[name] = {"@id": f"fmea:{name}"}
        if property_.term.refers:
            terms[name]["@type"] = "@id"
        elif property_.value_type is float:
            terms[name]["@type"] = "xsd:double"
        if property_.is_list:
            terms[name]["@container"] = "@list"
    return {"@context": terms}


def ontology() -> rdflib.Graph:
    triples = rdflib.Graph(bind_namespaces="core")
    for prefix, iri in (PREFIXES | OTHER_PREFIXES).items():
        triples.bind(prefix, iri)

    def describe(subject: rdflib.URIRef, kind: rdflib.URIRef, label: str, comment: str) -> None:
        triples.add((subject, RDF.type, kind))
        triples.add((subject, RDFS.label, rdflib.Literal(label, "en")))
        triples.add((subject, RDFS.comment, rdflib.Literal(comment, "en")))

    def domain(name: str, owners: list[str]) -> None:
        union, members = rdflib.BNode(), rdflib.BNode()
        triples.add((FMEA[name], RDFS.domain, union if owners[1:] else FMEA[owners[0]]))
        if owners[1:]:
            Collection(triples, members, [FMEA[it] for it in owners])
            triples.add((union, RDF.type, OWL.Class))
            triples.add((union, OWL.unionOf, members))

    about = "Items, functions, failures and controls of FMEA worksheets, linked across levels."
    describe(rdflib.URIRef(ONTOLOGY), OWL.Ontology, "fmeagraph", about)
    for kind in CLASSES:
        describe(FMEA[class_name(kind)], OWL.Class, class_name(kind), cleandoc(kind.__doc__ or ""))
        if kind is not Failure and issubclass(kind, Failure):
            triples.add((FMEA[class_name(kind)], RDFS.subClassOf, FMEA.Failure))
    triples.add((FMEA.Hazard, RDFS.subClassOf, FMEA.EndEffect))

    for name, (property_, kinds) in _properties().items():
        refers = property_.term.refers
        is_object = refers or property_.is_list
        kind_of_property = OWL.ObjectProperty if is_object else OWL.DatatypeProperty
        describe(FMEA[name], kind_of_property, name, property_.term.meaning)
        values = FMEA[refers] if refers else _DATATYPES.get(property_.value_type, XSD.string)
        values = OWL.Thing if refers == ANY_RESOURCE else values
        triples.add((FMEA[name], RDFS.range, RDF.List if property_.is_list else values))
        domain(name, ["Failure"] if name in DERIVED else list(map(class_name, kinds)))
    for name, (owners, values_class, meaning) in DERIVED.items():
        if name not in _properties():
            describe(FMEA[name], OWL.ObjectProperty, name, meaning)
            domain(name, list(owners))
            triples.add((FMEA[name], RDFS.range, FMEA[values_class]))
    expand = triples.namespace_manager.expand_curie
    for name, matches in ALIGNMENT.items():
        for relation, other in matches:
            triples.add((FMEA[name], expand(relation), expand(other)))
    return triples


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    (folder / "fmea.ttl").write_text(ontology().serialize().strip() + "\n", "utf-8", newline="\n")
    (folder / "shapes.ttl").write_text(shapes(), "utf-8", newline="\n")
    text = json.dumps(context(), indent=2) + "\n"
    (folder / "context.jsonld").write_text(text, "utf-8", newline="\n")
