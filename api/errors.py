"""How errors reach clients: with a stable code, and nothing of the server's inside."""

import logging

from fmeagraph import FmeaError, Library, StorageError
from fmeagraph.shelf import database_name

INTERNAL = "fmeagraph failed. The details are in its log; please report them."

_STATUS = {
    "UNAUTHENTICATED": 401,
    "FORBIDDEN": 403,
    "NOT_FOUND": 404,
    "CONFLICT": 409,
    "TOO_LARGE": 422,
    "STORAGE": 503,
}
_log = logging.getLogger("fmeagraph")


class BadQueryError(FmeaError):
    code = "BAD_QUERY"


class UnauthenticatedError(FmeaError):
    code = "UNAUTHENTICATED"


def status_of(error: FmeaError) -> int:
    return _STATUS.get(error.code, 400)


def public_text(error: FmeaError, library: Library) -> str:
    if not isinstance(error, StorageError):
        return str(error).replace(f" in {database_name(library)}. ", ". ")
    _log.error("%s", error)
    return "The database cannot be used now. If this was a write, read whether it was stored."


def as_response(message: str, code: str) -> dict[str, object]:
    return {"errors": [{"message": message, "extensions": {"code": code}}]}
