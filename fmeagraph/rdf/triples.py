"""What a project states in RDF. A term is a text, as N-Triples writes it."""

import re
from collections.abc import Iterable, Iterator
from enum import Enum

from ..model.declarations import class_name, properties
from ..model.edges import chain_steps, hands_on
from ..model.entities import (
    PROJECT_ID,
    Cell,
    Citation,
    CitationStatus,
    Copy,
    Entity,
    ForeignTriples,
    Reuse,
    Row,
)
from ..model.graph import Graph
from .terms import NAMESPACE, PROV, RDF, XSD, project_base

Triple = tuple[str, str, str]
# An object is a term, or a list of terms and cells.
Value = str | tuple[str | Cell, ...]

TYPE, FIRST, REST, NIL = (f"<{RDF}{name}>" for name in ("type", "first", "rest", "nil"))
# How a stored foreign triple begins an IRI of its own project, whose name may change.
OWN = "<./"

_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_UNSAFE = re.compile('["\\\\\0-\x1f\x7f\x85\u2028\u2029]')


def fmea(name: str) -> str:
    return f"<{NAMESPACE}{name}>"


def double(value: float) -> str:
    """Return the shortest digits that give the value back, in the form that Turtle takes bare."""
    digits = repr(float(value))
    return digits if "e" in digits else f"{digits}e0"


def literal(value: object, kind: type = str) -> str:
    if kind is bool:
        return f'"{str(value).lower()}"^^<{XSD}boolean>'
    if kind is int:
        return f'"{value}"^^<{XSD}integer>'
    if kind is float and isinstance(value, int | float):
        return f'"{double(value)}"^^<{XSD}double>'
    text = str(value.value if isinstance(value, Enum) else value)
    return f'"{_UNSAFE.sub(lambda it: _ESCAPES.get(it[0]) or _coded(it[0]), text)}"'


def _coded(character: str) -> str:
    return f"\\u{ord(character):04X}"


def stored(graph: Graph) -> list[Entity]:
    return [it for _, it in sorted(graph.entities.items()) if not isinstance(it, ForeignTriples)]


def stated(entity: Entity, base: str) -> Iterator[tuple[str, Value]]:
    """Yield the predicates and objects of a resource's fields."""
    kind: type = type(entity)
    yield TYPE, fmea(class_name(kind))
    for it in properties(kind):
        value = getattr(entity, it.field)
        if value is None or value == ():
            continue
        terms = tuple(
            one
            if isinstance(one, Cell)
            else (f"<{base}{one}>" if it.term.refers else literal(one, it.value_type))
            for one in (value if it.is_list else (value,))
        )
        yield fmea(it.name), terms if it.is_list else str(terms[0])


def _steps(graph: Graph) -> Iterator[tuple[str, str]]:
    """Yield the steps up, such that a walk along them keeps to each row's own chain (rule 6).

    Where rows that share an effect go on differently, the step starts at the row's mode instead.
    """
    disputed = graph.chains.disputed
    for row in {(row.mode, row.effects): row for row in graph.rows}.values():
        for lower, upper in chain_steps(graph, [row]):
            is_own = lower in disputed and not (lower in graph.linked and hands_on(graph, lower))
            yield (row.mode or lower) if is_own else lower, upper
    for effect in disputed.keys() & graph.chains.onward:
        yield from ((effect, upper) for step in graph.chains.onward[effect] for upper in step)
    for citation in graph.all(Citation):
        if citation.status is CitationStatus.ACTIVE:
            yield citation.lower, citation.upper


def derived(graph: Graph) -> Iterator[Triple]:
    """Yield what follows from the resources: the edges for walking, and origins in PROV-O."""
    base = project_base(graph.project.name)
    edges = [(lower, "leadsTo", upper) for lower, upper in _steps(graph)]
    edges += ((a, "endEffect", b.id) for a in graph.chains.ends if (b := graph.end_effect_of(a)))
    edges += ((source, "linkedMode", mode) for source, mode in graph.linked.items())
    yield from ((f"<{base}{a}>", fmea(name), f"<{base}{b}>") for a, name, b in edges)

    def prov(subject: str, name: str, value: str) -> Triple:
        return f"<{base}{subject}>", f"<{PROV}{name}>", value

    for reuse in graph.all(Reuse):
        origin = f"<{project_base(reuse.origin_project)}{reuse.origin_resource}>"
        yield f"<{base}{reuse.id}>", TYPE, f"<{PROV}Activity>"
        yield prov(reuse.id, "used", origin)
        yield prov(reuse.id, "endedAtTime", f"{literal(reuse.time)}^^<{XSD}dateTime>")
        if reuse.origin_resource == PROJECT_ID:
            yield prov(PROJECT_ID, "wasDerivedFrom", origin)
    for copy in graph.all(Copy):
        if copy.row:
            row, reuse = graph.get(Row, copy.row), graph.get(Reuse, copy.reuse)
            pairs = [(row.id, copy.origin_row), (row.mode, copy.origin_mode)]
            pairs += [(row.item, copy.origin_item)] * (reuse.origin_resource != copy.origin_mode)
            there = project_base(reuse.origin_project)
            yield from (prov(a, "wasDerivedFrom", f"<{there}{b}>") for a, b in pairs if a and b)
            yield prov(row.id, "wasGeneratedBy", f"<{base}{reuse.id}>")


def foreign(graph: Graph) -> Iterator[Triple]:
    base = project_base(graph.project.name)

    def whole(term: str) -> str:
        return f"<{base}{term[len(OWN) :]}" if term.startswith(OWN) else term

    for it in graph.all(ForeignTriples):
        yield from ((whole(it.subject), whole(c.label), whole(c.text)) for c in it.statements)


def by_subject(triples: Iterable[Triple]) -> dict[str, list[tuple[str, str]]]:
    found: dict[str, list[tuple[str, str]]] = {}
    for subject, predicate, value in sorted(set(triples)):
        found.setdefault(subject, []).append((predicate, value))
    return found


def descriptions(graph: Graph) -> Iterator[tuple[str, list[tuple[str, Value]]]]:
    """Yield each subject with all that is said of it, in an order that depends on nothing else."""
    base = project_base(graph.project.name)
    others = by_subject([*derived(graph), *foreign(graph)])
    for entity in stored(graph):
        subject = f"<{base}{entity.id}>"
        yield subject, [*stated(entity, base), *others.pop(subject, ())]
    for subject, pairs in others.items():
        yield subject, [*pairs]


def triples(graph: Graph) -> Iterator[Triple]:
    """Yield every triple. The nodes of lists are named after their resource and property."""
    for subject, pairs in descriptions(graph):
        for predicate, value in pairs:
            if isinstance(value, str):
                yield subject, predicate, value
                continue
            stem = f"_:{subject.rpartition('/')[2][:-1]}-{predicate.rpartition('#')[2][:-1]}-"
            yield subject, predicate, f"{stem}1"
            for place, member in enumerate(value, 1):
                node = f"{stem}{place}"
                yield node, FIRST, member if isinstance(member, str) else f"{node}c"
                yield node, REST, NIL if place == len(value) else f"{stem}{place + 1}"
                if isinstance(member, Cell):
                    yield f"{node}c", fmea("label"), literal(member.label)
                    yield f"{node}c", fmea("text"), literal(member.text)
