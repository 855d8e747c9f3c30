"""Ids of new resources."""

import re
from collections.abc import Container
from hashlib import blake2b

from .caching import memo
from .entities import DeclaredGroup, Entity, Link
from .text import text_key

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
    return id_from(kind, repr(key), project, *taken)


def id_from(kind: type[Entity], shown: str, project: str, *taken: Container[str]) -> str:
    """Return the `new_id` of the key whose `repr` is `shown`."""
    attempt = 0
    while True:
        text = f"({project!r}, {shown}, {attempt})"
        candidate = _prefix(kind) + blake2b(text.encode(), digest_size=6).hexdigest()
        for ids in taken:
            if candidate in ids:
                break
        else:
            return candidate
        attempt += 1


def link_id(project: str, source: str, target: str) -> str:
    """Return the id of the link between two failures."""
    return new_id(Link, (source, target), project)


def group_id(project: str, name: str) -> str:
    """Return the id of the declared group of this name."""
    return new_id(DeclaredGroup, text_key(name), project)
