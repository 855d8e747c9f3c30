"""Ids of new resources."""

import re
from collections.abc import Callable, Container
from hashlib import blake2b, blake2s

from .caching import memo
from .entities import Entity

ID = re.compile(r"[a-z]+-[0-9a-f]{12}")


def digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(), digest_size=6).hexdigest()


@memo
def _prefix(kind: type[Entity]) -> str:
    return f"{kind.__name__.lower()}-"


def new_id(kind: type[Entity], key: object, project: str, *taken: Container[str]) -> str:
    """Return an unused id that follows from `key`, so the order of input does not change it.

    The project's name goes in because GraphQL clients cache by id across projects.
    """
    attempt = 0
    while True:
        text = f"({project!r}, {key!r}, {attempt})"
        candidate = _prefix(kind) + blake2b(text.encode(), digest_size=6).hexdigest()
        for ids in taken:
            if candidate in ids:
                break
        else:
            return candidate
        attempt += 1


def id_source(
    kind: type[Entity], project: str, old: Container[str], new: Container[str]
) -> Callable[[str], str]:
    """Return a quick stand-in for `new_id`, for ids that nothing works out a second time."""
    prefix, start = _prefix(kind), blake2s(repr(project).encode(), digest_size=6)

    def unused(key: str) -> str:
        hashed = start.copy()
        hashed.update(key.encode("utf-8", "surrogatepass"))
        while (candidate := prefix + hashed.hexdigest()) in new or candidate in old:
            hashed.update(b"\0")
        return candidate

    return unused
