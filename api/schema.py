"""The GraphQL schema, and how its errors reach clients."""

from collections.abc import Iterator
from typing import Any

import strawberry
from graphql import GraphQLError
from strawberry.extensions import SchemaExtension
from strawberry.schema.config import StrawberryConfig
from strawberry.schema.exceptions import CannotGetOperationTypeError
from strawberry.types import ExecutionContext

from fmeagraph import FmeaError, Library

from .fields import BigInt, Rating
from .mutations import Mutation
from .queries import Query


def _is_bug(error: GraphQLError) -> bool:
    cause = error.original_error
    return bool(error.path) and not isinstance(cause, FmeaError | GraphQLError | None)


class _ErrorCodes(SchemaExtension):
    def on_operation(self) -> Iterator[None]:
        yield
        for error in getattr(self.execution_context.result, "errors", None) or ():
            if _is_bug(error):
                error.message = "fmeagraph failed. The details are in its log; please report them."
                error.extensions = {"code": "INTERNAL"}
            elif isinstance(error.original_error, FmeaError):
                error.extensions = {"code": error.original_error.code}


class _Schema(strawberry.Schema):
    def process_errors(
        self, errors: list[GraphQLError], execution_context: ExecutionContext | None = None
    ) -> None:
        """Log a traceback only for a bug. The client is told of its own mistakes."""
        super().process_errors(list(filter(_is_bug, errors)), execution_context)


_BIG_INT = strawberry.scalar(
    name="BigInt", description="A whole number of any size.", serialize=int, parse_value=int
)

_RATING = strawberry.scalar(
    name="Rating",
    description='A rating as stated: a number, or a class such as "II" or "High".',
    serialize=lambda value: value,
)

schema = _Schema(
    Query,
    Mutation,
    extensions=[_ErrorCodes],
    config=StrawberryConfig(scalar_map={BigInt: _BIG_INT, Rating: _RATING}),
)


def execute(
    library: Library, query: str, variables: dict[str, Any] | None = None
) -> dict[str, Any]:
    """Run GraphQL with no server, and return the response: `data`, and `errors` if any."""
    if not query.strip():
        raise FmeaError("The query is empty. Try: { projects { nodes { name } } }")
    try:
        result = schema.execute_sync(query, variables, context_value={"library": library})
    except CannotGetOperationTypeError:
        raise FmeaError("The text holds no query or mutation. Add one.") from None
    errors = {"errors": [error.formatted for error in result.errors]} if result.errors else {}
    return {"data": result.data} | errors
