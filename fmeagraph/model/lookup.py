"""Finds what a person means by a name."""

from collections.abc import Sequence

from .entities import Failure, Item
from .errors import NotFoundError
from .graph import Graph
from .text import choices, listing, text_key


def find_failure(graph: Graph, name: str, kinds: Sequence[type[Failure]], wanted: str) -> Failure:
    """Return the failure with this id, text or "Item: text", of the first kind that has one."""
    if isinstance(graph.find(name), tuple(kinds)):
        return graph.get(Failure, name)
    key = text_key(name)

    def is_meant(failure: Failure) -> bool:
        text, item = text_key(failure.name), graph.item_of(failure)
        if text not in key:
            return False
        if key in (text, text_key(graph.label(failure.id))):
            return True
        prefix = key.removesuffix(text).rstrip()
        named = graph.hierarchy.named(prefix[:-1]) if prefix.endswith(":") else []
        return any(candidate.id == item for candidate in named)

    for kind in kinds:
        found = graph.in_order(filter(is_meant, graph.all(kind)))
        # An imported tree's shared event stands under each of its gates as a link to itself.
        found = [it for it in found if graph.linked.get(it.id) not in graph.tree_modes] or found
        if len(found) == 1:
            return found[0]
        if found:
            labels = [graph.label(failure.id) for failure in found]
            if len(set(labels)) < len(labels):
                labels = [f"{failure.id}, in {graph.source_of(failure.id)}" for failure in found]
            raise NotFoundError(f'"{name}" could be {listing(labels)}. Give one of these.')
    labels = [graph.label(it.id) for kind in kinds for it in graph.in_order(graph.all(kind))]
    raise NotFoundError(f'There is no {wanted} "{name}". {choices(name, labels)}')


def find_item(graph: Graph, name: str) -> Item:
    """Return the item with this id, name or path."""
    hierarchy = graph.hierarchy
    found = [hierarchy.items[name]] if name in hierarchy.items else hierarchy.named(name)
    if len(found) > 1:
        options = listing(f"{hierarchy.path(item.id)} ({item.id})" for item in found)
        raise NotFoundError(f'"{name}" could be {options}. Give its path or its id.')
    if not found:
        names = (item.name for item in hierarchy.items.values())
        raise NotFoundError(f'There is no item "{name}". {choices(name, names)}')
    return found[0]
