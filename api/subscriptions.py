"""Tells clients of changes."""

import asyncio
from collections.abc import AsyncGenerator
from typing import Annotated

import strawberry
from fastapi.concurrency import run_in_threadpool
from graphql import GraphQLError

import fmeagraph
from fmeagraph.history import POLL_SECONDS, Watcher

from .changes import Revision
from .errors import public_text
from .fields import argument, attribute, resolver, view


@view
class Notice:
    """Says that a project has a new revision, or that it is gone."""

    def __init__(self, value: fmeagraph.Notice) -> None:
        self.value = value

    project: str = attribute("value.project", "The project's name.")

    @resolver
    def revision(self) -> Revision | None:
        """The write; null if the project was deleted, or replaced by a restore."""
        return Revision(None, self.value.revision) if self.value.revision else None


@strawberry.type(description="What a client can be told of, over a WebSocket.")
class Subscription:
    @strawberry.subscription(description="Each write, by any server or command, in order.")  # type: ignore[untyped-decorator]
    async def watch(
        self,
        info: strawberry.Info,
        project: Annotated[str | None, argument("Only this project.")] = None,
        after: Annotated[int | None, argument("Start after this revision of it.")] = None,
    ) -> AsyncGenerator[Notice, None]:
        access, token = info.context["access"], info.context["authorization"]

        def poll() -> list[fmeagraph.Notice]:
            try:
                if access.view(token) is not access.library and scope is access.library:
                    raise fmeagraph.AccessError("The server needs tokens now. Connect again.")
                return watcher.poll()
            except fmeagraph.StorageError:
                return []  # The database may be restarting, and the log keeps what is missed.

        try:
            scope = await run_in_threadpool(access.view, token)
            watcher = await run_in_threadpool(Watcher, scope, project, after)
            while True:
                for notice in await run_in_threadpool(poll):
                    yield Notice(notice)
                await asyncio.sleep(POLL_SECONDS)
        except fmeagraph.FmeaError as error:
            text = public_text(error, access.library)
            raise GraphQLError(text, extensions={"code": error.code}) from None
