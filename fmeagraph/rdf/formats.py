"""The syntaxes of RDF, and how a file shows which it has."""

import re
from enum import StrEnum
from pathlib import PurePosixPath

from ..model.errors import FmeaError


class RdfFormat(StrEnum):
    """A syntax of RDF. TRIG puts each project in a named graph."""

    TURTLE = "turtle"
    JSON_LD = "json-ld"
    N_TRIPLES = "n-triples"
    RDF_XML = "rdf-xml"
    TRIG = "trig"


SUFFIXES = {
    "ttl": RdfFormat.TURTLE,
    "jsonld": RdfFormat.JSON_LD,
    "nt": RdfFormat.N_TRIPLES,
    "rdf": RdfFormat.RDF_XML,
    "owl": RdfFormat.RDF_XML,
    "trig": RdfFormat.TRIG,
}
MEDIA_TYPES = {
    RdfFormat.TURTLE: "text/turtle",
    RdfFormat.JSON_LD: "application/ld+json",
    RdfFormat.N_TRIPLES: "application/n-triples",
    RdfFormat.RDF_XML: "application/rdf+xml",
    RdfFormat.TRIG: "application/trig",
}

# TriG includes Turtle, which includes N-Triples.
_BEGINNINGS = (
    (RdfFormat.RDF_XML, rb"<[?!a-z].*?<?rdf:RDF\b"),
    (RdfFormat.JSON_LD, rb'[\[{].*?"@(?:context|id|graph)"'),
    (RdfFormat.TRIG, rb"(?:#[^\n]*\n\s*)*+(?:@prefix\s|PREFIX\s+\w*:|<https?://\S+> <\w+:)"),
)


def rdf_format(name: str) -> RdfFormat:
    if name not in list(RdfFormat):
        raise FmeaError(f'There is no format "{name}". Choose from {", ".join(RdfFormat)}.')
    return RdfFormat(name)


def format_of(name: str, content: bytes) -> RdfFormat | None:
    """Return None for a file that is not RDF."""
    if known := SUFFIXES.get(PurePosixPath(name).suffix[1:].lower()):
        return known
    start = content[:20_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return next((it for it, form in _BEGINNINGS if re.match(form, start, re.DOTALL)), None)
