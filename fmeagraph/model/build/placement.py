"""Builds one tree of items from the pieces of paths that rows name.

The first name of a path means the item of that name that other rows give a parent, if there is
exactly one. Otherwise it means an item at the top. So the paths are put in an order in which each
comes after those that can place its first name, and then they are hung into the tree one by one.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import networkx as nx

from ..entities import Item, Worksheet
from ..errors import LoopError
from ..frozen import changed
from ..graph import Graph, Source
from ..hierarchy import FROM_TOP, PATH_SEPARATOR
from ..ids import new_id
from ..text import name_key, spell_loop, text_key

# A worksheet's id, and the name that paths in it start with: "" for the top itself.
_Head = tuple[str, str]
_Path = tuple[str, ...]


class Naming(NamedTuple):
    """How rows of one worksheet name an item. A path that `is_whole` was made from the tree."""

    worksheet: str
    path: _Path
    is_whole: bool
    from_top: bool


class LowerElement(NamedTuple):
    """An item that a row names as the next lower element, with the cause that it has there."""

    naming: Naming
    name: str
    cause: str


@dataclass(eq=False, slots=True)
class _Place:
    name: str
    parent: "_Place | None"
    children: dict[str, "_Place"] = field(default_factory=dict)
    id: str = ""

    def child(self, name: str) -> "_Place":
        key = name_key(name)
        if key not in self.children:
            self.children[key] = _Place(name, self)
        return self.children[key]

    def below(self) -> list["_Place"]:
        places = list(self.children.values())
        for place in places:
            places += place.children.values()
        return places


class Placement:
    """The tree that some namings give. Raises `LoopError` if an item would contain itself.

    `namings` has for each the number of a row to name in an error.
    """

    def __init__(
        self, before: Graph, worksheets: Mapping[str, Worksheet], namings: Mapping[Naming, int]
    ) -> None:
        self._before, self._worksheets = before, worksheets
        self._top = _Place("", None)
        self._paths: dict[_Head, dict[_Path, list[Naming]]] = {}
        self._positions = namings
        self._along: dict[Naming, list[_Place]] = {}
        for naming, path in _with_given_parents(worksheets, namings).items():
            is_apart = naming.is_whole and len(before.hierarchy.named(path[0])) > 1
            head = naming.worksheet, "" if is_apart or naming.from_top else name_key(path[0])
            self._paths.setdefault(head, {}).setdefault(path, []).append(naming)
        needs = self._needs()
        placed: dict[tuple[_Head, str], set[_Place]] = {}
        for head in nx.topological_sort(needs):
            meant = {place for other in needs.pred[head] for place in placed[other, head[1]]}
            for names, alike in self._paths[head].items():
                along = [next(iter(meant)) if len(meant) == 1 else self._top.child(names[0])]
                for name in names[1:]:
                    along.append(along[-1].child(name))
                    placed.setdefault((head, name_key(name)), set()).add(along[-1])
                for place, name in zip(along, names, strict=True):
                    place.name = min(place.name, name)
                for naming in alike:
                    self._along[naming] = along[-len(naming.path) :]

    def _needs(self) -> "nx.DiGraph[_Head]":
        """Return for each head the heads whose paths can give its name a parent."""
        placed_by: dict[str, dict[_Head, None]] = {}
        for head, paths in self._paths.items():
            for name in {name for path in paths for name in path[1:]}:
                placed_by.setdefault(name_key(name), {})[head] = None
        needs: nx.DiGraph[_Head] = nx.DiGraph()
        for head in self._paths:
            worksheet, placing = self._worksheets[head[0]], placed_by.get(head[1], ())
            inside = [other for other in placing if other[0] == worksheet.id]
            outside = [other for other in placing if other[0] != worksheet.id]
            # A parent column refers to its own sheet first. A subsystem column never means a
            # component of the same sheet, though they share a name.
            chosen = inside if inside and worksheet.names_parents else outside
            if not worksheet.file:
                chosen = [other for other in placing if other != head]
            needs.add_node(head)
            needs.add_edges_from((other, head) for other in chosen)
        if not nx.is_directed_acyclic_graph(needs):
            raise self._loop_error([edge[0] for edge in nx.find_cycle(needs)])
        return needs

    def _loop_error(self, loop: list[_Head]) -> LoopError:
        names, sources = [], []
        for head, (_, following) in zip(loop, loop[1:] + loop[:1], strict=True):
            path = next(path for path in self._paths[head] if following in map(name_key, path[1:]))
            worksheet, position = (
                self._worksheets[head[0]],
                self._positions[self._paths[head][path][0]],
            )
            names.append(path[0])
            sources.append(str(Source(worksheet.file, worksheet.sheet, position)))
        return LoopError(
            f"{'; '.join(sources[:5])}: the items form a loop, each the parent of the next: "
            f"{spell_loop(names)}. Correct the parent in one of these rows."
        )

    def add_lower_elements(
        self, elements: Iterable[LowerElement], modes: Callable[[], Iterable[tuple[str, str]]]
    ) -> None:
        """Put each next lower element under its row's item, unless it means an item elsewhere.

        It does if that item has the cause as a mode, or is not itself some row's next lower
        element. So "Operator" can stand under every process step, while a shared switchboard stays
        one. `modes` gives the names of items with the texts of their modes.
        """
        paths = (path for item in self._before.all(Item) for path in item.aliases)
        merged = {tuple(map(name_key, path.split(PATH_SEPARATOR)[-2:])) for path in paths}
        wanted = [
            (self._along[element.naming][-1], element.name, text_key(element.cause))
            for element in elements
            if FROM_TOP not in element.name
            if (name_key(element.naming.path[-1]), name_key(element.name)) not in merged
        ]
        if not wanted:
            return
        lower = {(place, name_key(name)) for place, name, _ in wanted}
        places = [self._top, *self._top.below()]
        elsewhere = {key for place in places for key in place.children if (place, key) not in lower}
        stated = {(name_key(item), text_key(mode)) for item, mode in modes()}
        for place, name, cause in sorted(wanted, key=lambda entry: entry[1]):
            if name_key(name) not in elsewhere and (name_key(name), cause) not in stated:
                place.child(name)

    def items(self, continued: Mapping[Naming, str]) -> list[Item]:
        """Give each place an id, and return the items.

        A place takes an earlier item's id by its whole path, or by its name if it has moved, or by
        the rows that have `continued` from that item.
        """
        before, places = self._before, self._top.below()
        known = before.hierarchy.items
        by_path = {(item.parent or "", name_key(item.name)): item.id for item in known.values()}
        hints = {self._along[naming][-1]: item for naming, item in continued.items()}

        def earlier_id(place: _Place) -> str:
            parent = place.parent
            if parent is None or (parent is not self._top and not parent.id):
                return ""
            return by_path.get((parent.id, name_key(place.name)), "")

        taken = set[str]()
        for place in places:
            if (found := earlier_id(place)) not in taken:
                place.id = found
                taken.update(filter(None, [found]))
        newcomers = Counter(name_key(place.name) for place in places if not place.id)
        items = []
        for place in places:
            key, parent = name_key(place.name), place.parent.id if place.parent else ""
            if not place.id:
                free = [
                    item.id
                    for item in before.hierarchy.by_name.get(key, ())
                    if item.id not in taken
                ]
                hint = hints.get(place)
                if (same_path := earlier_id(place)) and same_path not in taken:
                    place.id = same_path
                elif len(free) == newcomers[key] == 1:
                    place.id = free[0]
                elif hint and hint not in taken and not newcomers[name_key(known[hint].name)]:
                    place.id = hint
                else:
                    place.id = new_id(Item, (parent, key), before.project.name, known, taken)
                taken.add(place.id)
            old = known.get(place.id)
            if old is None:
                items.append(Item(place.id, place.name, parent or None))
            elif (old.name, old.parent or "") == (place.name, parent):
                items.append(old)
            else:
                items.append(changed(old, name=place.name, parent=parent or None))
        return items

    def ids(self, naming: Naming) -> list[str]:
        """Return the ids of the items along a naming's path, once `items` has given them."""
        return [place.id for place in self._along[naming]]


def _with_given_parents(
    worksheets: Mapping[str, Worksheet], namings: Iterable[Naming]
) -> dict[Naming, _Path]:
    """Return each path, after the tab and the `under` that take its first item.

    A tab takes the items that no other worksheet gives a parent, and those that several tabs
    name. `under` takes those that no worksheet with the same `under` gives a parent.
    """
    paths = {naming: naming.path for naming in namings}
    if not any(worksheet.under or worksheet.tab_is_parent for worksheet in worksheets.values()):
        return paths

    def placing() -> dict[str, set[str]]:
        return _sets(
            (name, naming.worksheet) for naming, path in paths.items() for name in path[1:]
        )

    partial = [naming for naming in paths if not (naming.is_whole or naming.from_top)]
    on_tabs = [naming for naming in partial if worksheets[naming.worksheet].tab_is_parent]
    placed_by, named_by = placing(), _sets((naming.path[0], naming.worksheet) for naming in on_tabs)
    for naming in on_tabs:
        tab, head = worksheets[naming.worksheet].sheet or "", name_key(naming.path[0])
        is_placed = placed_by.get(head, set()) - {naming.worksheet} and len(named_by[head]) == 1
        if not is_placed and head != name_key(tab):
            paths[naming] = (tab, *naming.path)

    placed_by = placing()
    for naming in partial:
        worksheet, head = worksheets[naming.worksheet], name_key(paths[naming][0])
        if not worksheet.under:
            continue
        above = tuple(filter(None, map(str.strip, worksheet.under.split(PATH_SEPARATOR))))
        others = placed_by.get(head, ())
        by = {
            other
            for other in others
            if name_key(worksheets[other].under or "") == name_key(worksheet.under)
        }
        has_parent = by - {worksheet.id} or (by and worksheet.names_parents)
        if not has_parent and head != name_key(above[-1]):
            paths[naming] = (*above, *paths[naming])
    return paths


def _sets(pairs: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    """Return the worksheets under the key of each name that is paired with them."""
    worksheets: dict[str, set[str]] = {}
    for name, worksheet in pairs:
        worksheets.setdefault(name_key(name), set()).add(worksheet)
    return worksheets
