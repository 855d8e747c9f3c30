"""What a query asks for, and what comes back."""

import json
from dataclasses import dataclass
from typing import Any

from ..model.errors import FmeaError

SECONDS, RESULTS = 30.0, 100_000

OF_TABLES = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}
OF_GRAPHS = {
    "turtle": "text/turtle",
    "n-triples": "application/n-triples",
    "rdf-xml": "application/rdf+xml",
    "json-ld": "application/ld+json",
}


class FormatError(FmeaError):
    """None of the formats that were asked for can hold this kind of answer."""


@dataclass(frozen=True, slots=True)
class Request:
    query: str
    formats: tuple[str, ...]
    default_graphs: tuple[str, ...]
    named_graphs: tuple[str, ...]
    max_seconds: float
    max_results: int


@dataclass(frozen=True, slots=True)
class SparqlResult:
    """The answer to a SPARQL query, as a document in one of the standard formats."""

    format: str
    media_type: str
    text: str

    def rows(self) -> list[dict[str, str]]:
        """Return a SELECT's solutions as texts by variable. An ASK gives one row if it holds."""
        if self.format != "json":
            raise FmeaError(f"An answer in {self.format} has no rows. Ask a SELECT, in json.")
        document: dict[str, Any] = json.loads(self.text)
        if "boolean" in document:
            return [{}] * bool(document["boolean"])
        found = document["results"]["bindings"]
        return [{name: term["value"] for name, term in row.items()} for row in found]
