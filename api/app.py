"""The web application."""

import ipaddress
from collections.abc import Awaitable, Callable

from fastapi import FastAPI, Request, Response
from fastapi.responses import PlainTextResponse
from strawberry.fastapi import GraphQLRouter

from fmeagraph import Library

from . import opendata
from .schema import schema

_WELCOME = """fmeagraph is running. POST GraphQL to /graphql as JSON, for example:

    {"query": "{ projects { nodes { name endEffects { nodes { name severity probability } } } } }"}

Any GraphQL client can read the documented schema from there.
SPARQL is at /sparql, and the ontology at /ontology.
"""


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def create_app(library: Library) -> FastAPI:
    """Return an ASGI application with /graphql, /sparql and /ontology, for loopback names only."""
    # GraphiQL and the OpenAPI pages are off: they would run another host's scripts on this data.
    app = FastAPI(title="fmeagraph", openapi_url=None)
    router: GraphQLRouter[dict[str, Library], None] = GraphQLRouter(
        schema,
        context_getter=lambda: {"library": library},
        graphql_ide=None,
        subscription_protocols=(),
    )
    app.include_router(router, prefix="/graphql")
    app.include_router(opendata.router(library))

    @app.get("/")
    def welcome() -> PlainTextResponse:
        return PlainTextResponse(_WELCOME)

    @app.middleware("http")
    async def guard(
        request: Request, call_next: Callable[[Request], Awaitable[Response]]
    ) -> Response:
        # A web page can point its own name at 127.0.0.1, and would then count as this site.
        if not is_loopback(request.url.hostname or ""):
            return PlainTextResponse("Use localhost or 127.0.0.1 as the host.", 400)
        if request.method == "GET" and request.url.path == "/graphql" and not request.query_params:
            return welcome()
        return await call_next(request)

    return app
