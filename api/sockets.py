"""The WebSocket at /graphql. It takes only subscriptions, so that no limit can be got round."""

from typing import Any

import strawberry
from fastapi import APIRouter
from fastapi.concurrency import run_in_threadpool
from strawberry.exceptions import ConnectionRejectionError
from strawberry.extensions import MaxTokensLimiter
from strawberry.fastapi import GraphQLRouter
from strawberry.subscriptions import GRAPHQL_TRANSPORT_WS_PROTOCOL

from fmeagraph import FmeaError

from .gate import Access
from .schema import Schema
from .subscriptions import Subscription


@strawberry.type(description="Queries and mutations go by POST.")
class Query:
    use_post: bool = strawberry.field(resolver=lambda: True, description="Always true.")


class _Sockets(GraphQLRouter[dict[str, Any], None]):
    async def on_ws_connect(self, context: dict[str, Any]) -> Any:
        """A browser cannot set the header, so the token may also come with `connection_init`."""
        given = context.get("connection_params")
        sent = {k.lower(): v for k, v in given.items()} if isinstance(given, dict) else {}
        token = context["request"].headers.get("authorization") or sent.get("authorization")
        context["authorization"] = token if isinstance(token, str) else None
        try:
            await run_in_threadpool(context["access"].view, context["authorization"])
        except FmeaError:
            raise ConnectionRejectionError from None
        return await super().on_ws_connect(context)


def router(access: Access) -> APIRouter:
    sockets = _Sockets(
        Schema(Query, subscription=Subscription, extensions=[lambda: MaxTokensLimiter(200)]),
        path="/graphql",
        context_getter=lambda: {"access": access},
        graphql_ide=None,
        subscription_protocols=(GRAPHQL_TRANSPORT_WS_PROTOCOL,),
    )
    sockets.routes[:] = [it for it in sockets.routes if not hasattr(it, "methods")]
    return sockets
