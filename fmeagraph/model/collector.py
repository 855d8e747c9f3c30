"""Pauses the garbage collector while a project is built.

A project is millions of objects that all stay alive, and looking for garbage among them as often as
Python would takes a third of the time.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY = 200_000


@contextmanager
def building() -> Iterator[None]:
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            if gc.get_count()[0] > _MANY and not gc.get_freeze_count():
                gc.freeze()  # With the next line, this counts all as old without looking at it.
                gc.unfreeze()
            gc.enable()
