"""Errors that the user can cure. Any other exception is a bug."""


class FmeaError(Exception):
    """Bad input or a refused request. The message names the place and the cure."""

    code = "BAD_INPUT"


class NotFoundError(FmeaError):
    """A name or id matches nothing, or more than one thing."""

    code = "NOT_FOUND"


class GateError(FmeaError):
    """A gate cannot be read, or does not fit its inputs."""

    code = "BAD_GATE"


class LoopError(FmeaError):
    """A failure would lead to itself, or an item would contain itself."""

    code = "LOOP"


class TooLargeError(FmeaError):
    """An analysis or a drawing passes a stated limit."""

    code = "TOO_LARGE"


class StorageError(FmeaError):
    """The database cannot be opened or written."""

    code = "STORAGE"


class ConflictError(FmeaError):
    """A write expected a revision that is no longer the latest."""

    code = "CONFLICT"


class AccessError(FmeaError):
    """The request is outside what its token allows."""

    code = "FORBIDDEN"
