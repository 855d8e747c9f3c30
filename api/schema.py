"""The GraphQL schema."""

import strawberry
from graphql import GraphQLError
from strawberry.schema.config import StrawberryConfig
from strawberry.types import ExecutionContext

from fmeagraph import FmeaError

from .fields import BigInt, Rating
from .mutations import Mutation
from .queries import Query
from .subscriptions import Subscription


def is_bug(error: GraphQLError) -> bool:
    cause = error.original_error
    return bool(error.path) and not isinstance(cause, FmeaError | GraphQLError | None)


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
    config=StrawberryConfig(scalar_map={BigInt: _BIG_INT, Rating: _RATING}),
)
