"""Writes projects as RDF. One state always gives the same text.

Turtle is written here because rdflib rounds doubles to seven digits and takes minutes on a large
project, and pyoxigraph does not nest lists.
"""

import json
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from typing import Any

import pyoxigraph as ox

from ..model.documents import to_document
from ..model.entities import Cell
from ..model.errors import FmeaError
from ..model.graph import Graph
from . import triples as project
from .formats import RdfFormat
from .published import OntologyFile, ontology_text
from .terms import PREFIXES, RDF, XSD, project_base
from .triples import TYPE, Value

_LOCAL_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")
_BARE = re.compile(
    rf'"(?:(\d+)"\^\^<{XSD}integer|(\d+(?:\.\d+)?e[-+]?\d+)"\^\^<{XSD}double'
    rf'|(true|false)"\^\^<{XSD}boolean)>',
    re.ASCII,
)
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_OF_XML = ("li", "about", "Description", "ID", "RDF", "parseType", "resource", "nodeID", "datatype")
_HEAD = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())


def rdf_text(graph: Graph, format: RdfFormat) -> str:
    match format:
        case RdfFormat.TURTLE:
            base = project_base(graph.project.name)
            return f"@prefix : <{base}> .\n{_HEAD}{''.join(_turtle(graph))}"
        case RdfFormat.TRIG:
            return trig([graph])
        case RdfFormat.JSON_LD:
            return _json_ld(graph)
        case RdfFormat.N_TRIPLES:
            return _lines(project.triples(graph))
        case RdfFormat.RDF_XML:
            return rdf_xml(_lines(project.triples(graph)))


def trig(graphs: Iterable[Graph]) -> str:
    parts = [_HEAD]
    for graph in graphs:
        base = project_base(graph.project.name)
        parts += (f"\n@prefix : <{base}> .\n<{base}> {{\n", *_turtle(graph), "}\n")
    return "".join(parts)


def _lines(triples: Iterable[project.Triple]) -> str:
    return "".join(f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples)


def _turtle(graph: Graph) -> Iterator[str]:
    """Each value has a line that ends alike, so that a change of one is a change of one line."""
    prefixes = {iri: prefix for prefix, iri in PREFIXES.items()}
    prefixes[project_base(graph.project.name)] = ""

    @lru_cache(maxsize=1 << 12)
    def short(term: str | Cell) -> str:
        if isinstance(term, Cell):
            label, text = project.literal(term.label), project.literal(term.text)
            return f"[ fmea:label {label} ; fmea:text {text} ]"
        if term[0] == "<":
            cut = max(term.rfind("#"), term.rfind("/")) + 1
            if term[1:cut] in prefixes and _LOCAL_NAME.fullmatch(term[cut:-1]):
                return f"{prefixes[term[1:cut]]}:{term[cut:-1]}"
        bare = _BARE.fullmatch(term)
        return bare[1] or bare[2] or bare[3] if bare else term

    def written(value: Value) -> str:
        if isinstance(value, str):
            return short(value)
        if isinstance(value[0], str):
            return f"( {' '.join(map(short, value))} )"
        return "(\n" + "".join(f"        {short(cell)}\n" for cell in value) + "    )"

    for subject, pairs in project.descriptions(graph):
        lines = (f"    {'a' if p == TYPE else short(p)} {written(value)} ;\n" for p, value in pairs)
        yield f"\n{short(subject)}\n{''.join(lines)}    .\n"


def _json_ld(graph: Graph) -> str:
    base = project_base(graph.project.name)
    shipped = ontology_text(OntologyFile.CONTEXT)
    context = {"@base": base} | json.loads(shipped)["@context"]
    nodes = {f"<{base}{it.id}>": _exact(to_document(it)) for it in project.stored(graph)}
    others = project.by_subject([*project.derived(graph), *project.foreign(graph)])
    for subject, pairs in others.items():
        for term in (subject, *(it for pair in pairs for it in pair)):
            if term.startswith(("<fmea:", "<xsd:")):
                raise FmeaError(f"JSON-LD would read {term} as a prefix. Choose another format.")
        node = nodes.setdefault(subject, _json_term(subject))
        for predicate, own in groupby(pairs, key=lambda pair: pair[0]):
            values = [_json_term(value) for _, value in own]
            if predicate == TYPE and all("@id" in it for it in values):
                known = [node["@type"]] if "@type" in node else []
                node["@type"] = known + [it["@id"] for it in values]
            else:
                node[predicate[1:-1]] = values
    document = {"@context": context, "@graph": list(nodes.values())}
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def _exact(value: Any) -> Any:
    """Give doubles as text: JSON-LD lets a processor round a JSON number."""
    if isinstance(value, dict):
        return {key: _exact(it) for key, it in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_exact, value))
    return project.double(value) if isinstance(value, float) else value


def _json_term(term: str) -> dict[str, Any]:
    if term[0] != '"':
        return {"@id": term[1:-1] if term[0] == "<" else term}
    quoted, _, mark = term.rpartition('"')
    kind = {"@language": mark[1:]} if mark[:1] == "@" else {"@type": mark[3:-1]} if mark else {}
    return {"@value": json.loads(f'{quoted}"'), **kind}


def rdf_xml(triples: str | bytes) -> str:
    """Turn N-Triples into RDF/XML."""
    parsed = list(ox.parse(triples, ox.RdfFormat.N_TRIPLES))
    for quad in parsed:
        name = quad.predicate.value
        if name.removeprefix(RDF) in _OF_XML or not re.search(r"[^\W\d][\w.-]*$", name):
            raise FmeaError(f"RDF/XML cannot hold this statement: {quad}. Choose another format.")
    written = ox.serialize(parsed, format=ox.RdfFormat.RDF_XML, prefixes=PREFIXES) or b""
    return well_formed(written.decode()) + "\n"


def well_formed(xml: str) -> str:
    """A parser refuses a control character, and reads a bare carriage return as a line feed."""
    if bad := _NOT_IN_XML.search(xml):
        around = xml[max(bad.start() - 30, 0) : bad.end() + 30].rpartition('">')[2]
        raise FmeaError(f"XML cannot hold a character in {around!r}. Choose another format.")
    return xml.replace("\r", "&#13;")
