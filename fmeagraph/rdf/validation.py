"""Checks a graph against the SHACL shapes.

pySHACL is too slow for every row of a large project. The shapes look only at a resource's own
values and at the classes of what it points to. So it is enough to validate one resource of each
form, and those that hold a property's lowest and highest number.
"""

import logging
import math
from collections.abc import Hashable, Iterator
from functools import cache

import pyoxigraph as ox
import pyshacl
import rdflib
from rdflib.namespace import SH

from ..model.declarations import DECLARATIONS, properties
from .parsing import Node, Statements, Term
from .published import OntologyFile, ontology_text
from .terms import NAMESPACE, RDF, XSD

_CHOICES = {
    NAMESPACE + it.name
    for kind in DECLARATIONS
    for it in properties(kind)
    if hasattr(it.value_type, "__members__") or it.value_type is bool
}
_NUMBERS = {
    f"{XSD}{name}": int if name == "integer" else float for name in ("integer", "decimal", "double")
}
_FAULTS: dict[object, str] = {
    SH.MinCountConstraintComponent: "is missing",
    SH.MaxCountConstraintComponent: "has several values",
}

# rdflib logs a traceback for each literal that does not fit its datatype. The shapes report them.
logging.getLogger("rdflib.term").addFilter(lambda record: "Failed to convert" not in record.msg)


@cache
def _shapes() -> rdflib.Graph:
    return rdflib.Graph().parse(data=ontology_text(OntologyFile.SHAPES))


def violations(
    statements: Statements, resources: dict[Node, type]
) -> Iterator[tuple[Node, str, str, str]]:
    """Yield a resource, its property, what is wrong with it, and the message."""
    chosen = {_node(it): it for it in _representatives(statements, resources)}
    data = rdflib.Graph()
    for resource in chosen.values():
        for subject, predicate, value in _closure(statements, resources, resource):
            data.add((_node(subject), rdflib.URIRef(predicate), _term(value)))
            if isinstance(value, Node) and value in resources:
                for kind in statements[value][f"{RDF}type"]:
                    data.add((_node(value), rdflib.RDF.type, _term(kind)))
    _, report, _ = pyshacl.validate(data, shacl_graph=_shapes())
    found = []
    for result in report.objects(None, SH.result):
        if (focus := report.value(result, SH.focusNode)) in chosen:
            path, value_ = report.value(result, SH.resultPath), report.value(result, SH.value)
            name = str(report.value(path, rdflib.RDF.first) or path).removeprefix(NAMESPACE)
            fault = report.value(result, SH.sourceConstraintComponent)
            shown = _FAULTS.get(fault) or f"is {_told(value_, data)}"
            found.append((chosen[focus], name, shown, str(report.value(result, SH.resultMessage))))
    yield from sorted(set(found), key=str)


def _told(value: object, data: rdflib.Graph) -> str:
    if isinstance(value, rdflib.URIRef):
        kind = str(data.value(value, rdflib.RDF.type) or "").removeprefix(NAMESPACE)
        return f"the {kind} <{value}>" if kind else f"<{value}>, which the file gives no class"
    if not isinstance(value, rdflib.Literal):
        return "wrong"
    kind = str(value.datatype or "").replace(XSD, "xsd:")
    if kind in ("xsd:integer", "xsd:decimal", "xsd:double"):
        return repr(str(value))
    return f"{str(value)!r} of the type {kind}" if kind else f"the text {str(value)!r}"


def _closure(
    statements: Statements, resources: dict[Node, type], resource: Node
) -> Iterator[tuple[Node, str, Term]]:
    """Yield what a resource says in our terms, with its lists and their cells."""
    pending, seen = [resource], {resource}
    for subject in pending:
        for predicate, values in statements.get(subject, {}).items():
            is_ours = subject is not resource or predicate.startswith(NAMESPACE)
            for value in values if is_ours or predicate == f"{RDF}type" else ():
                yield subject, predicate, value
                is_part = is_ours and isinstance(value, Node) and value not in resources
                if is_part and not isinstance(value, ox.Literal) and value not in seen:
                    seen.add(value)
                    pending.append(value)


def _representatives(statements: Statements, resources: dict[Node, type]) -> set[Node]:
    forms: dict[Hashable, Node] = {}
    lowest: dict[Hashable, tuple[float, Node]] = {}
    for resource, kind in resources.items():
        owner: dict[Term, str] = {}
        parts: dict[Node, list[str]] = {}
        for subject, predicate, value in _closure(statements, resources, resource):
            parts.setdefault(subject, []).append(predicate)
            own = owner.get(subject, predicate)
            place = kind, own, predicate, len(statements[subject][predicate]) > 1
            form: Hashable
            if not isinstance(value, ox.Literal):
                form = resources.get(value) or (value in statements, value.value == f"{RDF}nil")
                if value not in resources:
                    owner.setdefault(value, own)
            elif (number := _number(value)) is None:
                is_told_apart = predicate in _CHOICES or value.datatype.value in _NUMBERS
                form = value if is_told_apart else value.datatype
            else:
                form = value.datatype
                for sign in (1, -1):
                    if sign * number < lowest.get((place, sign), (math.inf,))[0]:
                        lowest[place, sign] = sign * number, resource
            forms.setdefault((place, form), resource)
        required = {NAMESPACE + it.name for it in properties(kind) if it.is_required}
        forms.setdefault((kind, frozenset(required - statements[resource].keys())), resource)
        for part, predicates in parts.items():
            if part is not resource:
                forms.setdefault((kind, owner.get(part), frozenset(predicates)), resource)
    return {*forms.values(), *(resource for _, resource in lowest.values())}


def _number(value: ox.Literal) -> float | None:
    try:
        number = float(_NUMBERS[value.datatype.value](value.value))
    except (KeyError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


def _node(node: Node) -> rdflib.term.Node:
    return (rdflib.URIRef if isinstance(node, ox.NamedNode) else rdflib.BNode)(node.value)


def _term(term: Term) -> rdflib.term.Node:
    if not isinstance(term, ox.Literal):
        return _node(term)
    if term.language or term.datatype.value == f"{XSD}string":
        return rdflib.Literal(term.value, term.language)
    if term.datatype.value in _NUMBERS and _number(term) is None:  # NaN passes every comparison.
        return rdflib.Literal(term.value)
    return rdflib.Literal(term.value, datatype=term.datatype.value)
