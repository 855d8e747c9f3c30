"""The GraphQL schema."""

from collections.abc import Iterator
from hashlib import blake2b
from typing import ClassVar

import strawberry
from graphql import GraphQLError
from strawberry.extensions import SchemaExtension
from strawberry.schema.config import StrawberryConfig
from strawberry.types import ExecutionContext

from fmeagraph import FmeaError

from .fields import BigInt, Rating
from .mutations import Mutation
from .queries import Query
from .subscriptions import Subscription

_MOST_KNOWN = 1000


def is_bug(error: GraphQLError) -> bool:
    cause = error.original_error
    return bool(error.path) and not isinstance(cause, FmeaError | GraphQLError | None)


class _Once(SchemaExtension):
    """Takes the document that `execute` has parsed, and validates a text only the first time."""

    _valid: ClassVar[set[bytes]] = set()

    def on_parse(self) -> Iterator[None]:
        request = self.execution_context
        request.graphql_document = (request.context or {}).get("document")
        yield

    def on_validate(self) -> Iterator[None]:
        request = self.execution_context
        key = blake2b((request.query or "").encode(errors="surrogatepass")).digest()
        if key in self._valid:
            request.pre_execution_errors = []
        yield
        if request.pre_execution_errors == []:
            if len(self._valid) >= _MOST_KNOWN:
                self._valid.clear()
            self._valid.add(key)


class Schema(strawberry.Schema):
    def process_errors(
        self, errors: list[GraphQLError], execution_context: ExecutionContext | None = None
    ) -> None:
        """Log a traceback only for a bug. The client is told of its own mistakes."""
        super().process_errors(list(filter(is_bug, errors)), execution_context)


_BIG_INT = strawberry.scalar(
    name="BigInt", description="A whole number of any size.", serialize=int, parse_value=int
)

_RATING = strawberry.scalar(
    name="Rating",
    description='A rating as stated: a number, or a class such as "II" or "High".',
    serialize=lambda value: value,
)

schema = Schema(
    Query,
    Mutation,
    Subscription,
    extensions=[_Once],
    config=StrawberryConfig(scalar_map={BigInt: _BIG_INT, Rating: _RATING}),
)
