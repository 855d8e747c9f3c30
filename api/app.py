"""The web application."""

import json
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, PlainTextResponse
from starlette.exceptions import HTTPException

from fmeagraph import Library

from . import downloads, opendata, pages, sockets
from .errors import BadQueryError, as_response
from .execution import execute, is_mutation
from .gate import Access, Gate
from .limits import Limits

_WELCOME = """fmeagraph is running. POST GraphQL to /graphql as JSON, for example:

    {"query": "{ projects { nodes { name endEffects { nodes { name severity probability } } } } }"}

Any GraphQL client can read the documented schema from there.
The workbench is at /, SPARQL at /sparql, and the ontology at /ontology.
Downloads are at /projects/NAME/export.xlsx, report.html, fault-tree.svg and so on.
"""


def create_app(
    library: Library, limits: Limits | None = None, *, needs_token: bool = False
) -> FastAPI:
    """Return the ASGI application. Unless the library has tokens, it answers only loopback names.

    Whoever serves it beyond loopback must set `needs_token`, as a Host header can be forged.
    """
    # GraphiQL and the OpenAPI pages are off: they would run another host's scripts on this data.
    app = FastAPI(title="fmeagraph", openapi_url=None)
    allowed, access = limits or Limits(), Access(library, needs_token)
    app.add_middleware(Gate, access=access, limits=allowed)
    for router in (
        opendata.router(allowed),
        downloads.router(allowed),
        sockets.router(access),
        pages.router(),
    ):
        app.include_router(router)

    @app.exception_handler(HTTPException)
    async def no_route(_: Request, error: HTTPException) -> Response:
        code = "NOT_FOUND" if error.status_code == 404 else "BAD_INPUT"
        return JSONResponse(
            as_response(f"{error.detail}. /graphql lists the routes.", code), error.status_code
        )

    @app.api_route("/health", methods=["GET", "HEAD"])
    async def health() -> dict[str, str]:
        return {"status": "ok"}

    @app.api_route("/ready", methods=["GET", "HEAD"])
    def ready() -> dict[str, str]:
        library.ping()
        return {"status": "ok"}

    @app.get("/graphql")
    def ask(request: Request) -> Response:
        given: dict[str, Any] = dict(request.query_params)
        if not given:
            return PlainTextResponse(_WELCOME)
        given["variables"] = _loaded(given.get("variables") or "{}")
        if is_mutation(given.get("query", ""), given.get("operationName"), allowed):
            raise BadQueryError("Send a mutation by POST.")
        return _answer(request.state.library, given, allowed)

    @app.post("/graphql")
    async def post(request: Request) -> Response:
        if request.headers.get("content-type", "").partition(";")[0].strip() != "application/json":
            raise BadQueryError("Send the request as application/json.")
        body, view = await request.body(), request.state.library
        return await run_in_threadpool(lambda: _answer(view, _loaded(body), allowed))

    return app


def _loaded(text: str | bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise BadQueryError('This is not JSON. Send {"query": "…", "variables": {…}}.') from None


def _answer(library: Library, given: Any, limits: Limits) -> Response:
    kinds = {"query": str, "variables": dict | None, "operationName": str | None}
    if not isinstance(given, dict) or not all(isinstance(given.get(k), kinds[k]) for k in kinds):
        raise BadQueryError('Send one object, as {"query": "…", "variables": {…}}.')
    name = given.get("operationName")
    response = execute(
        library, given["query"], given.get("variables"), operation_name=name, limits=limits
    )
    text = json.dumps(response, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return Response(text.encode(errors="replace"), media_type="application/json")
