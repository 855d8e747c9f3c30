"""Lists of values under their keys, and their next versions at the cost of what changes."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, chain
from typing import Any, TypeVar

from .overlay import Order, replaced

K = TypeVar("K")
V = TypeVar("V")

_PART = 256
# Where more than one value in so many changes, sorting is cheaper than finding each place.
_FEW = 20


class _Parted(Sequence[V]):
    """A long list in parts, so that its next version can share most of them."""

    def __init__(self, parts: list[list[V]]) -> None:
        self.parts, self._ends = parts, list(accumulate(map(len, parts)))

    def __len__(self) -> int:
        return self._ends[-1]

    def __iter__(self) -> Iterator[V]:
        return chain.from_iterable(self.parts)

    def __reversed__(self) -> Iterator[V]:
        return chain.from_iterable(map(reversed, reversed(self.parts)))

    def __getitem__(self, index: Any) -> Any:
        if isinstance(places := range(len(self))[index], range):
            return [self[it] for it in places]
        at = bisect_right(self._ends, places)
        return self.parts[at][places - self._ends[at]]


def grouped(pairs: Iterable[tuple[K, V]]) -> dict[K, list[V]]:
    found = defaultdict[K, list[V]](list)
    for key, value in pairs:
        found[key].append(value)
    found.default_factory = None
    return found


def regrouped(
    groups: Mapping[K, Sequence[V]],
    gone: Iterable[tuple[K, V]],
    new: Iterable[tuple[K, V]],
    orders: tuple[Order[V], Order[V]] | None = None,
) -> Mapping[K, Sequence[V]]:
    """Return what `grouped` gave, without the very objects that are `gone` and with the `new`.

    `orders` are those that each list is in before and after. They must agree on what stays.
    """
    gone, new = list(gone), list(new)
    if not (gone or new):
        return groups
    less, more = grouped(gone), grouped(new)
    lists: dict[K, Sequence[V] | None] = {}
    for key in less.keys() | more:
        old, left, arrived = groups.get(key, ()), less.get(key, []), more.get(key, [])
        if orders and (len(left) + len(arrived)) * _FEW < len(old):
            lists[key] = _patched(old, left, arrived, *orders)
            continue
        ids = set(map(id, left))
        own = [*([it for it in old if id(it) not in ids] if ids else old), *arrived]
        lists[key] = (sorted(own, key=orders[1]) if orders else own) or None
    return replaced(groups, lists)


def _cut(values: Sequence[V]) -> list[list[V]]:
    return [list(values[at : at + _PART]) for at in range(0, len(values), _PART)]


def _patched(
    old: Sequence[V], gone: list[V], new: list[V], before: Order[V], after: Order[V]
) -> Sequence[V]:
    parts: list[list[V]] = list(old.parts) if isinstance(old, _Parted) else _cut(old)
    ranks = [before(value) for value in gone]
    if before is after and ranks == [*map(after, new)] and len(set(map(id, gone))) == len(gone):
        return _substituted(parts, zip(ranks, new, strict=True), before)
    for value in gone:
        at = bisect_left(parts, before(value), key=lambda it: before(it[-1]))
        while len(left := [it for it in parts[at] if it is not value]) == len(parts[at]):
            at += 1
        parts[at : at + 1] = _cut(left)
    for value in new:
        at = bisect_left(parts, after(value), hi=len(parts) - 1, key=lambda it: after(it[-1]))
        insort(part := list(parts[at]), value, key=after)
        parts[at : at + 1] = [part] if len(part) < 2 * _PART else _cut(part)
    return parts[0] if len(parts) == 1 else _Parted(parts)


def _substituted(
    parts: list[list[V]], ranked: Iterable[tuple[Any, V]], order: Order[V]
) -> Sequence[V]:
    """Put each value in the place of the one that has its rank."""
    for rank, value in ranked:
        at = bisect_left(parts, rank, key=lambda part: order(part[-1]))
        parts[at] = list(parts[at])
        parts[at][bisect_left(parts[at], rank, key=order)] = value
    return parts[0] if len(parts) == 1 else _Parted(parts)
