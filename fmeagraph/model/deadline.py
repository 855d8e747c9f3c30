"""A time limit on all that one request computes."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import TooLargeError

_end: ContextVar[float] = ContextVar("deadline", default=math.inf)


class Overtime(BaseException):
    """No `Exception`, so that nothing on the way takes it for a result and keeps it."""


def end() -> float:
    return _end.get()


def check(at: float | None = None) -> None:
    if time.monotonic() >= (_end.get() if at is None else at):
        raise Overtime


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Raises `TooLargeError` at the first `check` past the limit."""
    token = _end.set(time.monotonic() + seconds)
    try:
        yield
    except Overtime:
        raise TooLargeError(
            f"The request took more than {seconds:g} s, which is the limit. Ask for less at a time."
        ) from None
    finally:
        _end.reset(token)
