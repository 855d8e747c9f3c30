"""A mapping with a few values replaced, which costs only as much as those do."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

V = TypeVar("V")

# Past this many replaced values, one full copy is cheaper than carrying them on.
MOST_REPLACED = 5000


class Overlay(Mapping[str, V]):
    __slots__ = ("_base", "_own")

    def __init__(self, base: Mapping[str, V], own: dict[str, V]) -> None:
        self._base, self._own = base, own

    def __getitem__(self, key: str) -> V:
        return self._own[key] if key in self._own else self._base[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._base)

    def __len__(self) -> int:
        return len(self._base)


def replaced(old: Mapping[str, V], values: dict[str, V]) -> Mapping[str, V]:
    """Return a mapping with new values for some of its keys."""
    base, own = (old._base, old._own | values) if isinstance(old, Overlay) else (old, values)
    return {**base, **own} if len(own) > MOST_REPLACED else Overlay(base, own)
