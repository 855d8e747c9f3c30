"""Parses RDF files. Nothing outside the file is ever loaded."""

import json
import re
from xml.parsers import expat

import pyoxigraph as ox

from ..model.errors import FmeaError
from .formats import RdfFormat

Node = ox.NamedNode | ox.BlankNode
Term = Node | ox.Literal
# The objects of each subject and predicate, in the order of the file.
Statements = dict[Node, dict[str, dict[Term, None]]]

SYNTAXES = {
    RdfFormat.TURTLE: ox.RdfFormat.TURTLE,
    RdfFormat.JSON_LD: ox.RdfFormat.JSON_LD,
    RdfFormat.N_TRIPLES: ox.RdfFormat.N_TRIPLES,
    RdfFormat.RDF_XML: ox.RdfFormat.RDF_XML,
    RdfFormat.TRIG: ox.RdfFormat.TRIG,
}
_LONGEST_ENTITY, _DEEPEST_JSON = 200, 40


def parse(content: bytes, format: RdfFormat, file: str, base: str) -> dict[str, Statements]:
    """Return the file's graphs by name. The default graph is under ""."""
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        content = re.sub(r"^<\?xml .*?\?>", "", content.decode("utf-16", "replace")).encode()
    content = content.removeprefix(b"\xef\xbb\xbf")
    if format is RdfFormat.RDF_XML:
        content = _checked_xml(content, file)
    elif format is RdfFormat.JSON_LD:
        _check_json(content, file)
    graphs: dict[str, Statements] = {}
    try:
        # A strict JSON-LD parser silently drops what is ill-formed. So that is kept, and refused.
        is_json = format is RdfFormat.JSON_LD
        for quad in ox.parse(content, SYNTAXES[format], base_iri=base, lenient=is_json):
            subject, value, graph = quad.subject, quad.object, quad.graph_name
            if isinstance(subject, ox.Triple) or isinstance(value, ox.Triple) or _has_way(value):
                raise FmeaError(f"{file}: {subject} is described in RDF 1.2. Give RDF 1.1.")
            for term in (subject, quad.predicate, value, graph) if is_json else ():
                _check_term(term)
            own = graphs.setdefault("" if isinstance(graph, ox.DefaultGraph) else str(graph), {})
            own.setdefault(subject, {}).setdefault(quad.predicate.value, {})[value] = None
    except (SyntaxError, ValueError, OSError) as error:
        problem = error.msg if isinstance(error, SyntaxError) else error
        raise FmeaError(f"{file} is not {format}: {problem}. Correct it, in UTF-8.") from None
    if not graphs:
        raise FmeaError(f"{file} holds no triple. Give a project that was exported as RDF.")
    return graphs


def _check_term(term: object) -> None:
    try:
        if isinstance(term, ox.NamedNode):
            ox.NamedNode(term.value)
        elif isinstance(term, ox.Literal) and term.language:
            ox.Literal("", language=term.language)
        elif isinstance(term, ox.Literal):
            ox.NamedNode(term.datatype.value)
    except ValueError as error:
        raise ValueError(f"{term}: {error}") from None


def _has_way(value: Term) -> bool:
    return isinstance(value, ox.Literal) and value.direction is not None


def _checked_xml(content: bytes, file: str) -> bytes:
    """Allow only the entities that shorten an IRI, and read line ends as XML prescribes."""

    def entity(name: str, _: bool, value: str | None, *__: str | None) -> None:
        if value is None or "&" in value or len(value) > _LONGEST_ENTITY:
            raise FmeaError(f'{file}: the entity "{name}" is no short text. Write its text out.')

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = entity
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise FmeaError(f"{file} is not XML: {error}. Correct it, in UTF-8.") from None
    return content.replace(b"\r\n", b"\n")


def _check_json(content: bytes, file: str) -> None:
    try:
        pending = [(json.loads(content), 0, False)]
    except (ValueError, RecursionError) as error:
        raise FmeaError(f"{file} is not JSON: {error}. Correct it, in UTF-8.") from None
    while pending:
        value, depth, is_context = pending.pop()
        if depth > _DEEPEST_JSON:
            raise FmeaError(f"{file} nests more than {_DEEPEST_JSON} deep. Flatten it.")
        if isinstance(value, dict):
            pending += ((it, depth + 1, k in ("@context", "@import")) for k, it in value.items())
        elif isinstance(value, list):
            pending += ((it, depth + 1, is_context) for it in value)
        elif is_context and isinstance(value, str):
            raise FmeaError(
                f'{file}: the context "{value}" is outside the file, and is not loaded. Put the '
                "context itself in the file."
            )
