"""The routes for SPARQL, by the standard protocol, and for the ontology."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import parse_qs

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse, PlainTextResponse

from fmeagraph import FmeaError, TooLargeError, ontology_text
from fmeagraph.rdf.terms import PREFIXES
from fmeagraph.reports.ontology import ontology_html
from fmeagraph.sparql.answering import READ_ONLY
from fmeagraph.sparql.protocol import OF_GRAPHS, OF_TABLES, SECONDS, FormatError

from .errors import public_text, status_of
from .limits import Limits

_MAX_BODY = 4_000_000
_ALIASES = {"application/json": ("json", "json-ld"), "application/xml": ("xml", "rdf-xml")}
_HEADERS = {"Vary": "Accept"}

_SERVICE = """\
@prefix sd: <http://www.w3.org/ns/sparql-service-description#> .
[] a sd:Service ;
    sd:endpoint <sparql> ;
    sd:supportedLanguage sd:SPARQL11Query ;
    sd:feature sd:UnionDefaultGraph .
"""


def _preferred(request: Request, offered: dict[str, str]) -> list[str]:
    """Return the names of the offered media types that the client takes, its favourite first."""
    weights: dict[str, float] = {}
    for part in (request.headers.get("accept") or "*/*").lower().split(","):
        kind, *marks = map(str.strip, part.split(";"))
        try:
            weights[kind] = next((float(it[2:]) for it in marks if it.startswith("q=")), 1.0)
        except ValueError:
            continue

    def weight(name: str) -> tuple[float, int]:
        aliases = [alias for alias, names in _ALIASES.items() if name in names]
        ranges = [offered[name], *aliases, f"{offered[name].partition('/')[0]}/*", "*/*"]
        return next(((weights[it], it.count("*") * -1) for it in ranges if it in weights), (0, 0))

    return sorted((name for name in offered if weight(name)[0] > 0), key=weight, reverse=True)


async def _parameters(request: Request) -> dict[str, list[str]]:
    found = {key: request.query_params.getlist(key) for key in request.query_params}
    if request.method != "POST":
        return found
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > _MAX_BODY:
            raise TooLargeError(f"The request has more than {_MAX_BODY // 10**6} MB. Shorten it.")
    try:
        text = body.decode()
    except UnicodeDecodeError:
        raise FmeaError("The request is not UTF-8. Send it in UTF-8.") from None
    match request.headers.get("content-type", "").partition(";")[0].strip().lower():
        case "application/x-www-form-urlencoded":
            return found | parse_qs(text)
        case "application/sparql-query":
            return found | {"query": [*found.get("query", ()), text]}
        case "application/sparql-update":
            raise FmeaError(READ_ONLY)
    raise FmeaError("Send the query as application/sparql-query, or as a form's field.")


def router(limits: Limits) -> APIRouter:
    routes = APIRouter()

    @routes.api_route("/sparql", methods=["GET", "POST"])
    async def sparql(request: Request) -> Response:
        if request.method == "GET" and not request.query_params:
            return Response(_SERVICE, media_type="text/turtle")
        try:
            given = await _parameters(request)
            if "update" in given:
                raise FmeaError(READ_ONLY)
            if "revision" in given:
                raise FmeaError("SPARQL knows only the latest revisions. Export the earlier one.")
            if len(given.get("query", ())) != 1:
                raise FmeaError('Give exactly one "query".')
            if not (formats := _preferred(request, OF_TABLES | OF_GRAPHS)):
                offer = ", ".join((OF_TABLES | OF_GRAPHS).values())
                raise FormatError(f"No answer fits the Accept header. Accept one of {offer}.")
            found = await run_in_threadpool(
                request.state.library.sparql,
                given["query"][0],
                format=formats,
                max_seconds=min(SECONDS, limits.seconds),
                default_graphs=given.get("default-graph-uri", ()),
                named_graphs=given.get("named-graph-uri", ()),
            )
        except FmeaError as error:
            status = 406 if isinstance(error, FormatError) else status_of(error)
            headers = _HEADERS | {"X-Error-Code": error.code}
            return PlainTextResponse(
                f"{public_text(error, request.state.library)}\n", status, headers
            )
        return Response(found.text, media_type=found.media_type, headers=_HEADERS)

    @routes.get("/ontology")
    def ontology(request: Request) -> Response:
        name, *_ = _preferred(request, OF_GRAPHS | {"html": "text/html"}) or ["turtle"]
        if name == "html":
            return HTMLResponse(ontology_html(), headers=_HEADERS)
        text: str | bytes | None = ontology_text()
        if name != "turtle":
            triples: Iterable[Any] = ox.parse(text, ox.RdfFormat.TURTLE)
            syntax = ox.RdfFormat.from_media_type(OF_GRAPHS[name])
            text = ox.serialize(triples, format=syntax, prefixes=PREFIXES)
        return Response(text, media_type=OF_GRAPHS[name], headers=_HEADERS)

    @routes.get("/ontology/shapes")
    def shapes() -> Response:
        return Response(ontology_text("shapes"), media_type="text/turtle")

    @routes.get("/ontology/context")
    def context() -> Response:
        return Response(ontology_text("context"), media_type="application/ld+json")

    return routes
