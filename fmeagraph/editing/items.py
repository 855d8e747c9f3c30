"""Changes to the hierarchy, and those that a link between separate trees calls for."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, Required, TypedDict

from ..model.build.aliases import cause_alias
from ..model.build.identities import identity
from ..model.build.linking import cause_item
from ..model.entities import Cause, Failure, Item
from ..model.errors import FmeaError, LoopError, NotFoundError
from ..model.graph import Graph
from ..model.incremental.links import causes_renamed
from ..model.lookup import find_item
from ..model.text import checked_text, listing, name_key, spell_loop
from .draft import Draft
from .records import checked_fields


def lower_and_upper(graph: Graph, source: str, mode: str) -> tuple[str, str]:
    """Return the items of a link's two ends: first that which a hierarchy would have below."""
    own, other = (graph.item_of(graph.get(Failure, key)) or "" for key in (source, mode))
    return (other, own) if isinstance(graph.entities[source], Cause) else (own, other)


def moves_for(graph: Graph, source: str, mode: str) -> dict[str, str]:
    """Return a new parent for the lower end's top item, if the two ends are in different trees.

    Where the upper worksheet is of one item, the lower one's other top items go there too.
    """
    tree = graph.hierarchy
    lower, upper = lower_and_upper(graph, source, mode)
    if not (lower and upper) or tree.top(lower) == tree.top(upper):
        return {}
    ends = (mode, source) if isinstance(graph.entities[source], Cause) else (source, mode)
    sheets = ([row.worksheet for row in graph.rows_of(end)[:1]] for end in ends)
    below, above = ([row for sheet in first for row in graph.rows_of(sheet)] for first in sheets)
    is_single = all(row.item == upper for row in above)
    tops = {tree.top(key) for key in (lower, *(row.item for row in below if is_single))}
    return dict.fromkeys(sorted(tops - {tree.top(upper)}), upper)


def make_room(draft: Draft, names: Collection[str]) -> None:
    """Keep the rows of items with these names from being taken for those of a newcomer."""
    draft.fix_paths({item for name in names for item in draft.graph.hierarchy.named(name)})
    draft.pin_lower_elements(*names)


def put_item(draft: Draft, item: Item) -> None:
    draft.refuse_twin(item)
    make_room(draft, [item.name])
    if old := draft.graph.hierarchy.items.get(item.id):
        if name_key(old.name) != name_key(item.name):
            draft.pin_lower_elements(old.name)
        draft.fix_paths([item])
        item = replace(item, standalone=item.standalone or draft.get(Item, item.id).standalone)
    draft.put(item)


def move_item(draft: Draft, item: Item, parent: str | None) -> None:
    """Put an item under another, or at the top. It stays there, and its old parent stays too."""
    tree = draft.graph.hierarchy
    if parent is not None and tree.contains(item.id, draft.graph.get(Item, parent).id):
        between = tree.lineage(parent)[tree.depth[item.id] :]
        raise LoopError(
            f"The items would form a loop: {spell_loop([step.name for step in between])}. "
            f'Choose a parent that is not under "{item.name}".'
        )
    put_item(draft, replace(item, parent=parent, standalone=True))
    if item.parent and item.parent != parent:
        draft.keep(tree.items[item.parent])


class ItemRecord(TypedDict, total=False):
    """What `Editor.put_items` takes. `parent` is a name, a path or a key, and None is the top."""

    key: Required[str]
    name: str
    parent: str | None


def put_keyed_item(draft: Draft, record: Mapping[str, Any]) -> str:
    """Create or change the item of a record's key, and return its id.

    An item of that name and parent that has no key yet is given this one.
    """
    graph, key = draft.graph, checked_fields(record, ItemRecord)
    name = checked_text(record["name"]) if "name" in record else None
    parent = find_item(graph, record["parent"]).id if record.get("parent") else None
    items = graph.hierarchy.keyed(key) or [
        item
        for item in graph.hierarchy.by_name.get(name_key(name or ""), ())
        if not item.key and ("parent" not in record or item.parent == parent)
    ]
    if len(items) > 1:
        paths = listing(graph.hierarchy.path(item.id) for item in items)
        raise NotFoundError(f"It could be {paths}. Give each its own key first.")
    if not (items or name):
        raise FmeaError("It is new, and has no name. Give one.")
    old = items[0] if items else Item(draft.new_id(Item, (parent, name)), name or "", parent)
    new = replace(
        old, name=name or old.name, key=old.key or key, standalone=old.standalone if items else True
    )
    if items and parent != old.parent and "parent" in record:
        move_item(draft, new, parent)
    elif not items or new.name != old.name:
        put_item(draft, new)
    else:
        draft.put(new)
    return new.id


def finish_placing(draft: Draft) -> Graph:
    """Finish an edit of the hierarchy, with each cause still naming the item that it meant."""
    placed = draft.state()
    keys = placed.stirred(draft.start)
    for cause in placed.all(Cause) if keys is None else causes_renamed(draft.start, placed, keys):
        if cause.cause_item and cause_item(placed, cause) != cause.cause_item:
            address = placed.hierarchy.address(cause.cause_item)
            draft.put(replace(cause, cause_item_name=address))
            for row in placed.rows_of(cause.id):
                draft.add_aliases(row.worksheet, cause_alias(cause))
    graph = draft.finish()
    changed = map(graph.find, graph.changed_from(draft.start))
    seen: dict[str, Cause] = {}
    modes = {entity.mode for entity in changed if isinstance(entity, Cause)}
    listed = {row.cause for mode in modes for row in graph.rows_of(mode)}
    for cause in graph.in_order(graph.get(Cause, key) for key in listed if key):
        if seen.setdefault(identity(cause), cause) is not cause:
            raise FmeaError(
                f'"{graph.label(cause.mode)}" would list the cause "{cause.name}" of one item '
                "twice. Delete one of the two first."
            )
    return graph
