"""Builds one tree of items from the pieces of paths that rows name."""

from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter

import networkx as nx

from ..entities import Item
from ..errors import LoopError
from ..graph import Graph, Source
from ..hierarchy import FROM_TOP
from ..ids import new_id
from ..text import spell_loop, text_key
from .statements import Sheet, Statement

# A worksheet's index, and the name that paths in it start with: "" for the top itself.
Head = tuple[int, str]


@dataclass(eq=False, slots=True)
class _Place:
    name: str
    parent: "_Place | None"
    children: dict[str, "_Place"] = field(default_factory=dict)
    id: str = ""

    def child(self, name: str) -> "_Place":
        key = text_key(name)
        if key not in self.children:
            self.children[key] = _Place(name, self)
        return self.children[key]


def place_items(sheets: list[Sheet], before: Graph) -> tuple[list[Item], list[list[list[str]]]]:
    """Return the project's items and, for each row of each sheet, the ids along its path.

    The first name of a path means the item of that name that other rows give a parent, if there
    is exactly one. Otherwise it means an item at the top. Raises `LoopError`.
    """
    runs = [_runs(sheet) for sheet in sheets]
    firsts = [[run[0] for run in own] for own in runs]
    heads = [
        [(index, _first_key(statement, before)) for statement in own]
        for index, own in enumerate(firsts)
    ]
    paths: dict[Head, dict[tuple[str, ...], int]] = {}
    # For each name, the heads of the paths that give an item of that name a parent.
    placed_by: dict[str, dict[Head, None]] = {}
    for statements, own_heads in zip(firsts, heads, strict=True):
        for statement, head in zip(statements, own_heads, strict=True):
            paths.setdefault(head, {}).setdefault(statement.path, statement.row.position)
            for name in statement.path[1:]:
                placed_by.setdefault(text_key(name), {})[head] = None

    needs: nx.DiGraph[Head] = nx.DiGraph()
    for head in paths:
        index, key = head
        own = [other for other in placed_by.get(key, ()) if other[0] == index]
        others = [other for other in placed_by.get(key, ()) if other[0] != index]
        # A parent column refers to its own sheet first. A subsystem column never means a
        # component of the same sheet, though they share a name.
        chosen = own if own and sheets[index].worksheet.names_parents else others
        if not sheets[index].worksheet.file:
            chosen = [other for other in own + others if other != head]
        needs.add_node(head)
        needs.add_edges_from((other, head) for other in chosen)
    if not nx.is_directed_acyclic_graph(needs):
        raise _loop_error(sheets, paths, [edge[0] for edge in nx.find_cycle(needs)])

    top = _Place("", None)
    places: dict[tuple[Head, tuple[str, ...]], list[_Place]] = {}
    made: dict[tuple[Head, str], set[_Place]] = {}
    for head in nx.topological_sort(needs):
        meant = {place for other in needs.pred[head] for place in made[other, head[1]]}
        for names in paths[head]:
            along = [next(iter(meant)) if len(meant) == 1 else top.child(names[0])]
            for name in names[1:]:
                along.append(along[-1].child(name))
                made.setdefault((head, text_key(name)), set()).add(along[-1])
            for place, name in zip(along, names, strict=True):
                place.name = min(place.name, name)
            places[head, names] = along

    placed = [
        [(run, places[head, run[0].path]) for run, head in zip(own, own_heads, strict=True)]
        for own, own_heads in zip(runs, heads, strict=True)
    ]
    if any(it.row.names_child for sheet in sheets for it in sheet.statements):
        _add_lower_elements(
            top, [(it, along[-1]) for own in placed for run, along in own for it in run]
        )
    items = _identified(top, before)
    return items, [
        [ids for run, along in own for ids in [[it.id for it in along]] * len(run)]
        for own in placed
    ]


def _runs(sheet: Sheet) -> list[list[Statement]]:
    """Put together the rows that follow one another and name their item alike."""
    naming = attrgetter("path", "row.levels", "row.from_top")
    return [list(run) for _, run in groupby(sheet.statements, naming)]


def _add_lower_elements(top: _Place, placed: list[tuple[Statement, _Place]]) -> None:
    """Put each next lower element under its row's item, unless it means an item elsewhere.

    It does if that item has the cause as a mode, or is not itself some row's next lower element.
    So "Operator" can stand under every process step, while a shared switchboard stays one.
    """
    wanted = [
        (place, it.cause_item, text_key(it.cause or ""))
        for it, place in placed
        if it.row.names_child and it.cause_item and FROM_TOP not in it.cause_item
    ]
    lower = {(place, text_key(name)) for place, name, _ in wanted}
    elsewhere = {
        key for place in [top, *_below(top)] for key in place.children if (place, key) not in lower
    }
    modes = {(text_key(place.name), text_key(it.mode)) for it, place in placed if it.mode}
    for place, name, cause in sorted(wanted, key=lambda entry: entry[1]):
        if text_key(name) not in elsewhere and (text_key(name), cause) not in modes:
            place.child(name)


def _below(top: _Place) -> list[_Place]:
    places = list(top.children.values())
    for place in places:
        places += place.children.values()
    return places


def _first_key(statement: Statement, before: Graph) -> str:
    """Return "" for a whole path whose top item is to be kept apart from its namesakes."""
    name = statement.path[0]
    is_apart = statement.row.levels is None and len(before.hierarchy.named(name)) > 1
    return "" if is_apart or statement.row.from_top else text_key(name)


def _loop_error(
    sheets: list[Sheet], paths: dict[Head, dict[tuple[str, ...], int]], loop: list[Head]
) -> LoopError:
    names, sources = [], []
    for head, (_, following) in zip(loop, loop[1:] + loop[:1], strict=True):
        path = next(path for path in paths[head] if following in map(text_key, path[1:]))
        worksheet = sheets[head[0]].worksheet
        names.append(path[0])
        sources.append(str(Source(worksheet.file, worksheet.sheet, paths[head][path])))
    return LoopError(
        f"{'; '.join(sources[:5])}: the items form a loop, each the parent of the next: "
        f"{spell_loop(names)}. Correct the parent in one of these rows."
    )


def _identified(top: _Place, before: Graph) -> list[Item]:
    """Give each place its earlier id: by its whole path, or else by its name if it has moved."""
    places = _below(top)
    old = {(item.parent or "", text_key(item.name)): item.id for item in before.all(Item)}

    def earlier_id(place: _Place) -> str:
        parent = place.parent
        if parent is None or (parent is not top and not parent.id):
            return ""
        return old.get((parent.id, text_key(place.name)), "")

    for place in places:
        place.id = earlier_id(place)
    taken = {place.id for place in places}
    newcomers: dict[str, int] = {}
    for place in places:
        newcomers[text_key(place.name)] = newcomers.get(text_key(place.name), 0) + (not place.id)

    items = []
    for place in places:
        key = text_key(place.name)
        parent = place.parent.id if place.parent else ""
        if not place.id:
            free = [it.id for it in before.hierarchy.by_name.get(key, ()) if it.id not in taken]
            if earlier_id(place) in free:
                place.id = earlier_id(place)
            elif len(free) == newcomers[key] == 1:
                place.id = free[0]
            else:
                place.id = new_id(Item, (parent, key), before.project.name, before.entities, taken)
            taken.add(place.id)
        items.append(Item(place.id, place.name, parent or None))
    return items
