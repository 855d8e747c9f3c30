"""Answers one query from a store."""

import re
from typing import IO, Any, cast

import pyoxigraph as ox

from ..model.errors import FmeaError, TooLargeError
from ..rdf.terms import PREFIXES
from ..rdf.writing import rdf_xml, well_formed
from .protocol import OF_GRAPHS, OF_TABLES, FormatError, Request, SparqlResult

MAX_BYTES = 200_000_000

_BASE = "https://w3id.org/fmeagraph/"
_UPDATE = re.compile(
    r"(?:\s|#[^\r\n]*|(?:PREFIX[^<]*|BASE\s*)<[^>]*>)*+"
    r"(?:INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY|WITH)\b",
    re.IGNORECASE,
)
_TOKENS = re.compile(
    r"""<[^<>\s"{}]*>|"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|#.*"""
    r"|(?P<open>(?:\bGRAPH\s*[?$]\w+\s*)?)\{|\}|[\w?$:]+",
    re.IGNORECASE,
)
READ_ONLY = "SPARQL is read-only here. Change a project with GraphQL, or import it."


def answer(store: ox.Store, request: Request, is_merged: bool) -> SparqlResult:
    """With `is_merged`, the store's default graph is the request's. Raises `FmeaError`."""
    if _UPDATE.match(request.query):
        raise FmeaError(READ_ONLY)
    harmless = _misspelt(request.query, "service")
    if problem := _syntax_error(harmless):
        if harmless != request.query and _is_service(harmless):
            raise FmeaError("SERVICE would call another host, and is refused. Remove it.")
        raise FmeaError(f"This is not a SPARQL query: {problem}. Correct it.")
    if _has_subquery_by_graph(request.query):
        raise FmeaError(
            "The engine answers a subquery inside GRAPH ?variable wrongly. Put GRAPH inside the "
            "subquery, and group by the variable."
        )
    # Without a dataset of the query's or the request's own, all projects are the default graph.
    is_given = bool(request.default_graphs or request.named_graphs)
    is_union = not (is_given or _syntax_error(_misspelt(harmless, "from")))
    try:
        chosen: list[Any] = list(map(ox.NamedNode, request.default_graphs))
        found = store.query(
            request.query,
            base_iri=_BASE,
            prefixes=PREFIXES,
            use_default_graph_as_union=is_union and not is_merged,
            default_graph=(ox.DefaultGraph() if is_merged else chosen) if is_given else None,
            named_graphs=list(map(ox.NamedNode, request.named_graphs)) if is_given else None,
        )
        return _document(found, request)
    except (SyntaxError, ValueError, RuntimeError, OSError) as error:
        raise FmeaError(f"The query cannot be answered: {error}. Correct it.") from None


def _has_subquery_by_graph(query: str) -> bool:
    inside: list[bool] = []
    for token in _TOKENS.finditer(query):
        if token["open"] is not None:
            inside.append(bool(token["open"]) or inside[-1:] == [True])
        elif token[0] == "}":
            del inside[-1:]
        elif token[0].lower() == "select" and inside[-1:] == [True]:
            return True
    return False


def _misspelt(query: str, word: str) -> str:
    """Put a letter into each occurrence of a word, however it is escaped.

    The query then parses only if the word is no keyword in it. That asks the engine's own parser,
    with which a second one might disagree.
    """
    letters = (
        rf"(?:{it}|\\u(?:0000)?00(?:{ord(it):x}|{ord(it.upper()):x}))" for it in word.lower()
    )
    return re.sub(f"({next(letters)})(?={''.join(letters)})", r"\1x", query, flags=re.IGNORECASE)


def _is_service(harmless: str) -> bool:
    return not _syntax_error(re.sub(r"(?i)sxervice(\s*silent)?(?=[\s<?$:])", "GRAPH", harmless))


def _syntax_error(query: str) -> str | None:
    try:
        ox.Store().query(query, base_iri=_BASE, prefixes=PREFIXES)
    except (SyntaxError, ValueError) as error:
        return " ".join(str(error).split())[:300]
    except RuntimeError:
        pass
    return None


def _document(
    found: ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples, request: Request
) -> SparqlResult:
    offered = OF_GRAPHS if isinstance(found, ox.QueryTriples) else OF_TABLES
    name = next((it for it in request.formats or offered if it in offered), None)
    if name is None:
        raise FormatError(f"This kind of query is answered in {', '.join(offered)}. Ask for one.")
    lines = _Limited(request.max_results + isinstance(found, ox.QuerySolutions), request)
    if isinstance(found, ox.QueryTriples):
        found.serialize(cast(IO[bytes], lines), ox.RdfFormat.N_TRIPLES)
        if name == "rdf-xml":
            return SparqlResult(name, offered[name], rdf_xml(b"".join(lines.parts)))
        triples = ox.parse(b"".join(lines.parts), ox.RdfFormat.N_TRIPLES)
        syntax = ox.RdfFormat.from_media_type(offered[name])
        prefixes = PREFIXES if name == "turtle" else None
        written = ox.serialize(triples, format=syntax, prefixes=prefixes)
    else:
        table: ox.QuerySolutions | ox.QueryBoolean = found
        if isinstance(found, ox.QuerySolutions):  # In TSV, a line is a solution.
            found.serialize(cast(IO[bytes], lines), ox.QueryResultsFormat.TSV)
            table = ox.parse_query_results(b"".join(lines.parts), ox.QueryResultsFormat.TSV)
        written = table.serialize(format=ox.QueryResultsFormat.from_media_type(offered[name]))
    text = (written or b"").decode()
    return SparqlResult(name, offered[name], well_formed(text) if name == "xml" else text)


class _Limited:
    """A file that refuses to grow past the limits."""

    def __init__(self, lines: int, request: Request) -> None:
        self.parts: list[bytes] = []
        self._lines, self._bytes, self._results = lines, MAX_BYTES, request.max_results

    def write(self, data: bytes) -> int:
        self.parts.append(bytes(data))
        self._lines -= self.parts[-1].count(b"\n")
        self._bytes -= len(data)
        if self._lines < 0 or self._bytes < 0:
            limit = f"{self._results:,} results" if self._lines < 0 else f"{MAX_BYTES // 10**6} MB"
            raise TooLargeError(
                f"The answer has more than {limit}, which is the limit. Narrow the query, or page "
                "through it with ORDER BY, LIMIT and OFFSET."
            )
        return len(data)

    def flush(self) -> None:
        return
