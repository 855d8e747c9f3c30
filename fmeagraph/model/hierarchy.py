"""The tree of items."""

import copy
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from .entities import Item
from .incremental.indexes import grouped, regrouped
from .incremental.overlay import replaced
from .text import folded, name_key

PATH_SEPARATOR = " > "
FROM_TOP = "> "

# An item that comes later takes a place between two others, so that no other item's changes.
Position = int | Fraction


def name_keys(name: str) -> set[str]:
    """Return the names that an item can have if this name or path is to mean it."""
    return {name_key(name), _path_keys(name)[-1]}


def _path_keys(path: str) -> list[str]:
    return [name_key(name) for name in folded(path).removeprefix(FROM_TOP).split(PATH_SEPARATOR)]


def names_of(item: Item) -> set[str]:
    """Return the names that an item answers to: its own, and those of items merged into it."""
    return {name_key(item.name), *(_path_keys(path)[-1] for path in item.aliases)}


def _by_key(items: Iterable[Item]) -> Iterator[tuple[str, Item]]:
    return ((name_key(item.key), item) for item in items if item.key)


def _by_alias(items: Iterable[Item]) -> Iterator[tuple[str, Item]]:
    return ((_path_keys(path)[-1], item) for item in items for path in item.aliases)


def _by_name(item: Item) -> str:
    return name_key(item.name)


def _tour(
    children: Mapping[str | None, Sequence[Item]], tops: Sequence[Item]
) -> Iterator[tuple[Item, bool]]:
    """Yield each item twice: with True before those under it, and with False after them."""
    stack = [(it, True) for it in reversed(tops)]
    while stack:
        yield (step := stack.pop())
        if step[1]:
            stack.append((step[0], False))
            stack += [(it, True) for it in reversed(children.get(step[0].id, ()))]


class Hierarchy:
    """Items in depth-first order, siblings by name, whatever order they came in.

    The positions of the items under one lie between its `first` and its `last`.
    """

    def __init__(self, items: Iterable[Item]) -> None:
        self._children: Mapping[str | None, Sequence[Item]] = grouped(
            (it.parent, it) for it in sorted(items, key=_by_name)
        )
        found, depth = dict[str, Item](), dict[str, int]()
        first, last = dict[str, Position](), dict[str, Position]()
        for position, (item, is_first) in enumerate(_tour(self._children, self.children(None))):
            (first if is_first else last)[item.id] = position
            if is_first:
                found[item.id], depth[item.id] = item, depth[item.parent] + 1 if item.parent else 0
        self.items: Mapping[str, Item] = found
        self.depth: Mapping[str, int] = depth
        self.first: Mapping[str, Position] = first
        self.last: Mapping[str, Position] = last
        self.by_name: Mapping[str, Sequence[Item]] = grouped(
            (_by_name(it), it) for it in found.values()
        )
        self._merged: Mapping[str, Sequence[Item]] = grouped(_by_alias(found.values()))
        self._by_key: Mapping[str, Sequence[Item]] = grouped(_by_key(found.values()))
        self._endings: dict[tuple[str, ...], dict[str, list[Item]]] = {}
        self._labels: dict[str, str] = {}

    def revised(self, changes: Mapping[str, Item | None]) -> tuple["Hierarchy", set[str]]:
        """Return the tree with these items, without those that are None, and the ids that shifted.

        Those are the changed items, and all that were or are under them.
        """
        if not changes:
            return self, set()
        tree, new = copy.copy(self), [it for it in changes.values() if it]
        tree._endings, tree._labels = {}, {}
        old = [self.items[it] for it in changes if it in self.items]
        gone, come = (((it.parent, it) for it in own) for own in (old, new))
        tree._children = regrouped(self._children, gone, come, (_by_name, _by_name))
        tree._by_key = regrouped(self._by_key, _by_key(old), _by_key(new))
        tree._merged = regrouped(self._merged, _by_alias(old), _by_alias(new))
        shifted, pending = set(changes), list(changes)
        while pending:
            below = {it.id for it in self.children(pending.pop())} - shifted
            shifted |= below
            pending += below
        first: dict[str, Position | None] = dict.fromkeys(shifted)
        last = dict(first)
        items: dict[str, Item | None] = dict.fromkeys(shifted)
        depth: dict[str, int | None] = dict.fromkeys(shifted)
        for parent in {it.parent for it in new} - shifted:
            for run, low, high in self._gaps(parent, list(tree.children(parent)), shifted, new):
                steps = list(_tour(tree._children, run))
                level = self.depth[parent] if parent else -1
                for count, (item, is_first) in enumerate(steps, 1):
                    position = low + (high - low) * Fraction(count, len(steps) + 1)
                    (first if is_first else last)[item.id] = position
                    level += 1 if is_first else -1
                    if is_first:
                        items[item.id], depth[item.id] = item, level
        tree.first, tree.last = replaced(self.first, first), replaced(self.last, last)
        tree.items = replaced(self.items, items, tree.first.__getitem__)
        tree.depth = replaced(self.depth, depth)
        tree.by_name = regrouped(
            self.by_name,
            ((_by_name(it), it) for it in map(self.items.get, shifted) if it),
            ((_by_name(it), it) for it in items.values() if it),
            (lambda it: self.first[it.id], lambda it: tree.first[it.id]),
        )
        return tree, shifted

    def _gaps(
        self, parent: str | None, siblings: Sequence[Item], shifted: set[str], new: list[Item]
    ) -> Iterator[tuple[Sequence[Item], Position, Position]]:
        """Yield each run of shifted siblings, with the positions between which it must stand."""
        end = 0
        own = (it for it in new if it.parent == parent)
        places = (
            siblings.index(it, bisect_left(siblings, _by_name(it), key=_by_name)) for it in own
        )
        for start in sorted(places):
            if start < end:
                continue
            end = start
            while end < len(siblings) and siblings[end].id in shifted:
                end += 1
            low = self.last[siblings[start - 1].id] if start else self.first.get(parent or "", -1)
            high = self.last[parent] if parent else low + 1
            high = self.first[siblings[end].id] if end < len(siblings) else high
            yield siblings[start:end], low, high

    def children(self, parent: str | None) -> Sequence[Item]:
        """Return the items directly under one, or those at the top."""
        return self._children.get(parent, [])

    def subtree(self, item_id: str) -> Iterator[Item]:
        """Yield an item, and all under it."""
        return (it for it, is_first in _tour(self._children, [self.items[item_id]]) if is_first)

    def contains(self, upper: str, lower: str) -> bool:
        """Tell whether `lower` is `upper` or lies under it."""
        return self.first[upper] <= self.first[lower] <= self.last[upper]

    def top(self, item_id: str) -> str:
        """Return the item at the top that holds this one, or is it."""
        tops = self.children(None)
        return tops[
            bisect_right(tops, self.first[item_id], key=lambda it: self.first[it.id]) - 1
        ].id

    def ancestors(self, item_id: str) -> Iterator[str]:
        """Yield the ids of the items above one, the nearest first."""
        while parent := self.items[item_id].parent:
            yield (item_id := parent)

    def lineage(self, item_id: str, levels: int | None = None) -> list[Item]:
        """Return the path from the top to an item, or its last `levels` items."""
        path = [self.items[item_id]]
        while path[-1].parent and len(path) != levels:
            path.append(self.items[path[-1].parent])
        return path[::-1]

    def path(self, item_id: str) -> str:
        return PATH_SEPARATOR.join(item.name for item in self.lineage(item_id))

    def address(self, item_id: str) -> str:
        """Return the path, marked as starting at the top if another item's path ends with it."""
        path = self.path(item_id)
        return path if len(self.named(path)) == 1 else FROM_TOP + path

    def label(self, item_id: str) -> str:
        """Return an item's name, after as many of its ancestors' as tell it from its namesakes."""
        if item_id in self._labels:
            return self._labels[item_id]
        item = self.items[item_id]
        names = [item.name]
        while item.parent and len(self.named(PATH_SEPARATOR.join(names))) > 1:
            item = self.items[item.parent]
            names.insert(0, item.name)
        return self._labels.setdefault(item_id, PATH_SEPARATOR.join(names))

    def named(self, name: str) -> Sequence[Item]:
        """Return the items of this name, or whose path ends so, as in "Pump A > Motor".

        An item also answers to the paths of those that were merged into it.
        """
        items = self._with_path(name)
        if not self._merged:
            return items
        keys = _path_keys(name)
        heirs = [
            item
            for item in self._merged.get(keys[-1], ())
            if any(_path_keys(path)[-len(keys) :] == keys for path in item.aliases)
        ]
        return sorted({*items, *heirs}, key=lambda item: self.first[item.id]) if heirs else items

    def keyed(self, key: str) -> Sequence[Item]:
        """Return the items that have this key."""
        return self._by_key.get(name_key(key), ())

    def _with_path(self, name: str) -> Sequence[Item]:
        key = name_key(name)
        if key in self.by_name:
            return self.by_name[key]
        keys = _path_keys(name)
        found = self.by_name.get(keys[-1], [])
        for count in range(1, len(keys)):
            found = self._by_ancestor(tuple(keys[-count:]), found).get(keys[-count - 1], [])
        if key.startswith(FROM_TOP):
            return [item for item in found if self.depth[item.id] == len(keys) - 1]
        return found

    def _by_ancestor(self, ending: tuple[str, ...], items: Sequence[Item]) -> dict[str, list[Item]]:
        """Sort the items whose paths have this ending by the name that comes before it."""
        if items and ending not in self._endings:
            groups: dict[str, list[Item]] = {}
            for item in items:
                if self.depth[item.id] >= len(ending):
                    above = self.lineage(item.id, len(ending) + 1)[0]
                    groups.setdefault(name_key(above.name), []).append(item)
            self._endings[ending] = groups
        return self._endings.get(ending, {})

    def nearest_named(self, name: str, start: str) -> Sequence[Item]:
        """Return the items of this name in the smallest subtree around `start` that has any."""
        found = self.named(name)
        around: str | None = start
        while around and len(found) > 1:
            if inside := [item for item in found if self.contains(around, item.id)]:
                return inside
            around = self.items[around].parent
        return found
