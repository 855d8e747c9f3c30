"""Changes to the hierarchy, and those that a link between separate trees calls for."""

from collections.abc import Collection
from dataclasses import replace

from ..model.build.aliases import cause_alias
from ..model.build.assembly import identity
from ..model.build.linking import cause_item
from ..model.entities import Cause, Failure, Item
from ..model.errors import FmeaError
from ..model.graph import Graph
from ..model.incremental.links import causes_renamed
from ..model.text import text_key
from .draft import Draft


def lower_and_upper(graph: Graph, source: str, mode: str) -> tuple[str, str]:
    """Return the items of a link's two ends: first that which a hierarchy would have below."""
    own, other = (graph.item_of(graph.get(Failure, it)) or "" for it in (source, mode))
    return (other, own) if isinstance(graph.entities[source], Cause) else (own, other)


def moves_for(graph: Graph, source: str, mode: str) -> dict[str, str]:
    """Return a new parent for the lower end's top item, if the two ends are in different trees.

    Where the upper worksheet is of one item, the lower one's other top items go there too.
    """
    tree = graph.hierarchy
    lower, upper = lower_and_upper(graph, source, mode)
    if tree.top(lower) == tree.top(upper):
        return {}
    ends = (mode, source) if isinstance(graph.entities[source], Cause) else (source, mode)
    below, above = (graph.rows_of(graph.rows_of(it)[0].worksheet) for it in ends)
    is_single = all(row.item == upper for row in above)
    tops = {tree.top(it) for it in (lower, *(row.item for row in below if is_single))}
    return dict.fromkeys(sorted(tops - {tree.top(upper)}), upper)


def make_room(draft: Draft, names: Collection[str]) -> None:
    """Keep the rows of items with these names from being taken for those of a newcomer."""
    draft.fix_paths({it for name in names for it in draft.graph.hierarchy.named(name)})
    draft.pin_lower_elements(*names)


def put_item(draft: Draft, item: Item) -> None:
    draft.refuse_twin(item)
    make_room(draft, [item.name])
    if old := draft.graph.hierarchy.items.get(item.id):
        if text_key(old.name) != text_key(item.name):
            draft.pin_lower_elements(old.name)
        draft.fix_paths([item])
    draft.put(item)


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
    modes = {it.mode for it in changed if isinstance(it, Cause)}
    listed = {row.cause for mode in modes for row in graph.rows_of(mode)}
    for cause in graph.in_order(graph.get(Cause, it) for it in listed if it):
        if seen.setdefault(identity(cause), cause) is not cause:
            raise FmeaError(
                f'"{graph.label(cause.mode)}" would list the cause "{cause.name}" of one item '
                "twice. Delete one of the two first."
            )
    return graph
