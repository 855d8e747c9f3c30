"""Mappings that differ from another in a few keys, and cost only as much as those do."""

from collections.abc import (
    Callable,
    ItemsView,
    Iterator,
    KeysView,
    Mapping,
    MutableMapping,
    ValuesView,
)
from typing import Any, TypeVar

K = TypeVar("K")
V = TypeVar("V")

Order = Callable[[V], Any]

# Past this many replaced values, one full copy is cheaper than carrying them on.
_MOST_REPLACED = 2000


def _merged(base: Mapping[K, V], own: Mapping[K, V | None]) -> dict[K, V]:
    merged = dict(base.flat() if isinstance(base, Overlay) else base)
    for key, value in own.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = value
    return merged


class Overlay(Mapping[K, V]):
    """In `own`, None takes a key out. Whoever goes through all of it pays for one plain copy."""

    __slots__ = ("_base", "_order", "_own")

    def __init__(self, base: Mapping[K, V], own: dict[K, V | None], order: Order[K] | None) -> None:
        self._base, self._own, self._order = base, own, order

    def get(self, key: K, default: Any = None) -> Any:
        if key not in (own := self._own):
            return self._base.get(key, default)
        return default if (value := own[key]) is None else value

    def __getitem__(self, key: K) -> V:
        value = own[key] if key in (own := self._own) else self._base[key]
        if value is None:
            raise KeyError(key)
        return value

    def __contains__(self, key: Any) -> bool:
        return own[key] is not None if key in (own := self._own) else key in self._base

    def flat(self) -> Mapping[K, V]:
        if own := self._own:
            flat = _merged(self._base, own)
            if self._order:
                flat = {key: flat[key] for key in sorted(flat, key=self._order)}
            # Other threads read `_own` before `_base`, so they see the same values throughout.
            self._base = flat
            self._own = {}
        return self._base

    def __iter__(self) -> Iterator[K]:
        return iter(self.flat())

    def __len__(self) -> int:
        own, base = self._own, self._base
        return len(base) + sum((it is not None) - (key in base) for key, it in own.items())

    def keys(self) -> KeysView[K]:
        return self.flat().keys()

    def values(self) -> ValuesView[V]:
        return self.flat().values()

    def items(self) -> ItemsView[K, V]:
        return self.flat().items()


def replaced(
    old: Mapping[K, V], values: Mapping[K, V | None], order: Order[K] | None = None
) -> Mapping[K, V]:
    """Return a mapping with these values, and without the keys whose value is None.

    With `order`, its keys are sorted by that.
    """
    if not values:
        return old
    own, base = (
        ({**old._own, **values}, old._base) if isinstance(old, Overlay) else ({**values}, old)
    )
    new = Overlay(base, own, order)
    return new.flat() if len(own) > _MOST_REPLACED else new


class Changing(MutableMapping[K, V]):
    """Takes writes into `changes`, with None for a deletion, and leaves `base` as it is."""

    def __init__(self, base: Mapping[K, V]) -> None:
        self._base, self.changes = base, dict[K, V | None]()

    def __getitem__(self, key: K) -> V:
        if (value := self.changes[key] if key in self.changes else self._base[key]) is None:
            raise KeyError(key)
        return value

    def __setitem__(self, key: K, value: V) -> None:
        self.changes[key] = value

    def __delitem__(self, key: K) -> None:
        if key not in self:
            raise KeyError(key)
        self.changes[key] = None

    def __iter__(self) -> Iterator[K]:
        return iter(_merged(self._base, self.changes))

    def __len__(self) -> int:
        return len(Overlay(self._base, self.changes, None))

    def values(self) -> ValuesView[V]:
        return _merged(self._base, self.changes).values()
