"""The tree of items."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable

from .entities import Item
from .text import text_key

PATH_SEPARATOR = " > "
FROM_TOP = "> "


class Hierarchy:
    """Items in depth-first order, siblings by name, whatever order they came in."""

    def __init__(self, items: Iterable[Item]) -> None:
        self.children: defaultdict[str | None, list[Item]] = defaultdict(list)
        for item in sorted(items, key=lambda item: text_key(item.name)):
            self.children[item.parent].append(item)

        self.items: dict[str, Item] = {}
        self.depth: dict[str, int] = {}
        self.by_name: dict[str, list[Item]] = {}
        self._endings: dict[tuple[str, ...], dict[str, list[Item]]] = {}
        self._labels: dict[str, str] = {}
        stack = self.children[None][::-1]
        while stack:
            item = stack.pop()
            self.items[item.id] = item
            self.depth[item.id] = self.depth[item.parent] + 1 if item.parent else 0
            self.by_name.setdefault(text_key(item.name), []).append(item)
            stack.extend(reversed(self.children[item.id]))

        # An item's subtree is the run of positions from `first` to `last`.
        self.first = {item_id: position for position, item_id in enumerate(self.items)}
        self.last: dict[str, int] = {}
        for item_id in reversed(self.items):
            below = self.children[item_id]
            self.last[item_id] = self.last[below[-1].id] if below else self.first[item_id]

    def contains(self, upper: str, lower: str) -> bool:
        """Tell whether `lower` is `upper` or lies under it."""
        return self.first[upper] <= self.first[lower] <= self.last[upper]

    def top(self, item_id: str) -> str:
        """Return the item at the top that holds this one, or is it."""
        tops = self.children[None]
        return tops[
            bisect_right(tops, self.first[item_id], key=lambda it: self.first[it.id]) - 1
        ].id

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

    def named(self, name: str) -> list[Item]:
        """Return the items of this name, or whose path ends so, as in "Pump A > Motor"."""
        key = text_key(name)
        if key in self.by_name:
            return self.by_name[key]
        keys = key.removeprefix(FROM_TOP).split(PATH_SEPARATOR)
        found = self.by_name.get(keys[-1], [])
        for count in range(1, len(keys)):
            found = self._by_ancestor(tuple(keys[-count:]), found).get(keys[-count - 1], [])
        if key.startswith(FROM_TOP):
            return [item for item in found if self.depth[item.id] == len(keys) - 1]
        return found

    def _by_ancestor(self, ending: tuple[str, ...], items: list[Item]) -> dict[str, list[Item]]:
        """Sort the items whose paths have this ending by the name that comes before it."""
        if items and ending not in self._endings:
            groups: dict[str, list[Item]] = {}
            for item in items:
                if self.depth[item.id] >= len(ending):
                    above = self.lineage(item.id, len(ending) + 1)[0]
                    groups.setdefault(text_key(above.name), []).append(item)
            self._endings[ending] = groups
        return self._endings.get(ending, {})

    def nearest_named(self, name: str, start: str) -> list[Item]:
        """Return the items of this name in the smallest subtree around `start` that has any."""
        found = self.named(name)
        around: str | None = start
        while around and len(found) > 1:
            if inside := [item for item in found if self.contains(around, item.id)]:
                return inside
            around = self.items[around].parent
        return found
