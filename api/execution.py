"""Runs one GraphQL request."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import lru_cache
from typing import Any

import graphql
from graphql import DocumentNode, FieldNode, GraphQLError, OperationType

from fmeagraph import FmeaError, Library, TooLargeError
from fmeagraph.shelf import recording

from .errors import INTERNAL, BadQueryError, as_response, public_text
from .limits import Limits, check_size, enforced
from .schema import is_bug, schema

_LONGEST_REMEMBERED = 5000
_MOST_ERRORS = 100


class _UndoError(Exception):
    pass


def execute(
    library: Library,
    query: str,
    variables: dict[str, Any] | None = None,
    *,
    operation_name: str | None = None,
    limits: Limits | None = None,
) -> dict[str, Any]:
    """Run GraphQL with no server, and return the response: `data`, and `errors` if any.

    The mutations of one request are stored together, or not at all. With `limits`, errors do not
    name the database.
    """
    if not query.strip():
        raise BadQueryError("The query is empty. Try: { projects { nodes { name } } }")
    view, written = recording(library)

    def told(error: FmeaError) -> str:
        return public_text(error, library) if limits else str(error)

    response: dict[str, Any] = {}
    is_batch = False
    try:
        document = _parsed(query, limits)
        operation = graphql.get_operation_ast(document, operation_name)
        if operation is None or operation.operation is OperationType.SUBSCRIPTION:
            raise BadQueryError(
                "Give one query or mutation, or name one of several. A subscription needs a "
                "WebSocket."
            )
        first, *others = operation.selection_set.selections
        is_batch = operation.operation is OperationType.MUTATION and bool(
            others or not isinstance(first, FieldNode)
        )
        with (
            suppress(_UndoError),
            enforced(limits),
            view.transaction() if is_batch else nullcontext(view) as inside,
        ):
            context = {"library": inside, "document": document}
            result = schema.execute_sync(query, variables, context, operation_name=operation_name)
            response["data"] = None if is_batch and result.errors else result.data
            if errors := (result.errors or [])[:_MOST_ERRORS]:
                response["errors"] = [_formatted(it, told) for it in errors]
                raise _UndoError
    except FmeaError as error:
        response = {"data": None} | as_response(told(error), error.code)
    except GraphQLError as error:
        response = {"data": None, "errors": [_formatted(error, told)]}
    except RecursionError:
        response = {"data": None} | as_response("The request is nested too deeply.", "TOO_LARGE")
    if written and not (is_batch and "errors" in response):
        response["extensions"] = {"revisions": written}
        for it in response.get("errors", ()):
            it["message"] = f"The write is stored, but its answer failed. {it['message']}"
            it["extensions"]["stored"] = True
    return response


def is_mutation(query: str, operation_name: str | None, limits: Limits) -> bool:
    with suppress(FmeaError, GraphQLError, RecursionError):
        operation = graphql.get_operation_ast(_parsed(query, limits), operation_name)
        return bool(operation and operation.operation is OperationType.MUTATION)
    return False


def _parsed(query: str, limits: Limits | None) -> DocumentNode:
    """Return a query's document. Clients repeat their queries, so short ones are remembered."""
    return (_remembered if len(query) <= _LONGEST_REMEMBERED else _parse)(query, limits)


def _parse(query: str, limits: Limits | None) -> DocumentNode:
    try:
        document = graphql.parse(query, max_tokens=limits.tokens if limits else None)
    except graphql.GraphQLSyntaxError as error:
        if limits and error.description.startswith("Document contains more than"):
            raise TooLargeError(
                f"The query has more than {limits.tokens:,} tokens. Use variables."
            ) from None
        if "too deeply" in error.message:
            raise RecursionError from None
        raise
    if limits:
        check_size(document, limits)
    return document


_remembered = lru_cache(maxsize=128)(_parse)


def _formatted(error: GraphQLError, told: Callable[[FmeaError], str]) -> dict[str, Any]:
    cause = error.original_error
    if isinstance(cause, FmeaError):
        message, code = told(cause), cause.code
    else:
        message, code = (
            (INTERNAL, "INTERNAL") if is_bug(error) else (error.message[:1000], BadQueryError.code)
        )
    return {**error.formatted, "message": message, "extensions": {"code": code}}
