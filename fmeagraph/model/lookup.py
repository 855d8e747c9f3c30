"""Finds what a person means by a name or a key."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from .entities import (
    Cause,
    Control,
    Effect,
    EndEffect,
    Entity,
    Failure,
    FailureMode,
    Hazard,
    Item,
    Merge,
    Row,
)
from .errors import NotFoundError
from .graph import Graph, texts_of
from .hierarchy import PATH_SEPARATOR
from .keys import loose_key, mentions
from .text import choices, folded, listing, name_key, text_key


def find_failure(graph: Graph, name: str, kinds: Sequence[type[Failure]], wanted: str) -> Failure:
    """Return the failure with this id, text, "Item: text" or key, of the first kind that has one.

    The key of a row, or of a requirement that it names, means that row's mode, cause or effect.
    """
    if isinstance(graph.find(name), tuple(kinds)):
        return graph.get(Failure, name)
    searches = [(search, kind) for search in (_by_text, _by_key) for kind in kinds]
    for search, kind in searches:
        failures = graph.in_order(search(graph, name, kind))
        # An imported tree's shared event stands under each of its gates as a link to itself.
        failures = [
            it for it in failures if graph.linked.get(it.id) not in graph.tree_modes
        ] or failures
        if len({getattr(it, "same_event", None) or it.id for it in failures}) == 1:
            return failures[0]
        if failures:
            labels = [graph.label(failure.id) for failure in failures]
            if len(set(labels)) < len(labels):
                labels = [f"{it.id}, in {graph.source_of(it.id)}" for it in failures]
            raise NotFoundError(f'"{name}" could be {listing(labels)}. Give one of these.')
    labels = [graph.label(it.id) for kind in kinds for it in graph.in_order(of_kind(graph, kind))]
    raise NotFoundError(f'There is no {wanted} "{name}". {choices(name, labels)}')


def of_kind(graph: Graph, kind: type[Failure]) -> Sequence[Failure]:
    """Return the failures of one role. Hazards and goals are end effects."""
    return graph.end_effects if kind is EndEffect else graph.all(kind)


def _by_text(graph: Graph, name: str, kind: type[Failure]) -> Iterable[Failure]:
    key, plain = text_key(name), folded(name)
    splits = [(name[:at], text_key(name[at + 1 :])) for at, mark in enumerate(name) if mark == ":"]

    def is_meant(failure: Failure) -> bool:
        texts = texts_of(failure)
        if key in texts:
            return True
        if not any(text in plain or text in key for text in texts):
            return False
        item = graph.item_of(failure)
        labels = [graph.label(failure.id)]
        if isinstance(failure, Cause) and failure.same_event:
            labels.append(graph.label_under(item, replace(failure, same_event=None)))
        prefixes = (prefix for prefix, text in splits if text in texts)
        named = (candidate.id for prefix in prefixes for candidate in items_meant(graph, prefix))
        return key in map(text_key, labels) or any(key == item for key in named)

    return filter(is_meant, of_kind(graph, kind))


def _by_key(graph: Graph, key: str, kind: type[Failure]) -> Iterable[Failure]:
    if kind is EndEffect:
        return filter(None, [graph.hazards_by_identity.get(loose_key(key))])
    ids = set[str | None]()
    for row in rows_meant(graph, key):
        ids.update(
            [row.mode]
            if kind is FailureMode
            else [row.cause]
            if kind is Cause
            else graph.last_effects(row)
        )
    return (graph.get(Failure, failure) for failure in ids if failure)


def rows_meant(graph: Graph, key: str) -> list[Row]:
    """Return the rows of this key, or else those that name it as a requirement."""
    wanted = loose_key(key)

    def has_requirement(row: Row) -> bool:
        return any(loose_key(it.key) == wanted for it in mentions(row.requirement or ""))

    return graph.keyed_rows(key) or [
        row for row in graph.rows if row.requirement and has_requirement(row)
    ]


def find_row(graph: Graph, name: str) -> Row:
    """Return the row with this id or key."""
    rows = [row] if isinstance(row := graph.find(name), Row) else rows_meant(graph, name)
    if len(rows) > 1:
        options = listing(f"{row.id}, in {graph.source(row)}" for row in rows)
        raise NotFoundError(f'"{name}" could be {options}. Give its id.')
    if not rows:
        keys = (row.key for row in graph.rows if row.key)
        raise NotFoundError(f'There is no row "{name}". {choices(name, keys)}')
    return rows[0]


def find_hazard(graph: Graph, key: str) -> Hazard:
    """Return the hazard or the goal with this key."""
    if (hazard := graph.hazards_by_identity.get(loose_key(key))) is None:
        raise NotFoundError(f'"{key}" would have no text or rating left. To remove it, delete it.')
    return hazard


def items_meant(graph: Graph, name: str) -> Sequence[Item]:
    """Return the items with this id, name, path or key."""
    tree = graph.hierarchy
    return [tree.items[name]] if name in tree.items else tree.named(name) or tree.keyed(name)


def find_item(graph: Graph, name: str) -> Item:
    """Return the item with this id, name, path or key."""
    hierarchy, items = graph.hierarchy, items_meant(graph, name)
    if len(items) > 1:
        options = listing(f"{hierarchy.path(item.id)} ({item.id})" for item in items)
        raise NotFoundError(f'"{name}" could be {options}. Give its path or its id.')
    if not items:
        names = (item.name for item in hierarchy.items.values())
        raise NotFoundError(f'There is no item "{name}". {choices(name, names)}')
    return items[0]


def find_mergeable(graph: Graph, one: str, other: str) -> tuple[str, str]:
    """Return the ids of the two items, modes, effects or controls that two names both fit."""
    candidates = [_mergeable(graph, name) for name in (one, other)]
    for name, by_kind in zip((one, other), candidates, strict=True):
        if not any(by_kind.values()):
            labels = [*map(graph.hierarchy.label, graph.hierarchy.items)]
            labels += (graph.label(it.id) for it in (*graph.modes, *graph.end_effects))
            raise NotFoundError(
                f'There is no item, mode, effect or control "{name}". {choices(name, labels)}'
            )
    kinds = [kind for kind in candidates[0] if all(by_kind[kind] for by_kind in candidates)]
    if not kinds:
        raise NotFoundError(f'"{one}" and "{other}" are not of one kind. Give two that are.')
    pairs = [(a, b) for a in candidates[0][kinds[0]] for b in candidates[1][kinds[0]]]
    # Only what stands on one item and in one column can be merged, which may settle a doubt.
    alike = [(a, b) for a, b in pairs if a.id != b.id and _merge_place(a) == _merge_place(b)]
    if len(pairs := alike or pairs) > 1:
        doubtful = [{pair[side] for pair in pairs} for side in (0, 1)]
        name, meant = (one, doubtful[0]) if len(doubtful[0]) > 1 else (other, doubtful[1])
        options = sorted(f"{resource_label(graph, it.id)} ({it.id})" for it in meant)
        raise NotFoundError(f'"{name}" could be {listing(options)}. Give one of these ids.')
    return pairs[0][0].id, pairs[0][1].id


def _mergeable(graph: Graph, name: str) -> dict[type, Sequence[Entity]]:
    known = graph.find(name)
    by_kind: dict[type, Sequence[Entity]] = {Item: items_meant(graph, name)}
    for kind in (FailureMode, EndEffect, Effect):
        meant = [*_by_text(graph, name, kind)] or [*_by_key(graph, name, kind)]
        by_kind[kind] = [known] if isinstance(known, kind) else meant
    return by_kind | {
        Control: [known] if isinstance(known, Control) else graph.of_text(Control, name)
    }


def _merge_place(entity: Entity) -> tuple[object, ...]:
    if isinstance(entity, EndEffect):
        return ()
    return tuple(getattr(entity, field, None) for field in ("item", "level", "kind"))


def resource_label(graph: Graph, resource: str) -> str:
    """Return the label of an item or a failure, or the text of a control."""
    entity = graph.entities[resource]
    if isinstance(entity, Item):
        return graph.hierarchy.label(resource)
    return (
        graph.label(resource) if isinstance(entity, Failure) else getattr(entity, "name", resource)
    )


def find_merge(graph: Graph, name: str, into: str | None = None) -> Merge:
    """Return the merge with this id, or of what had this text, or else the only one into that."""
    merges = sorted(graph.all(Merge), key=lambda merge: (merge.name, merge.id))

    def is_absorbed(merge: Merge, text: str) -> bool:
        owner = resource_label(graph, merge.into).removesuffix(
            getattr(graph.find(merge.into), "name", "")
        )
        path = list(map(name_key, merge.former_path))
        names = list(map(name_key, text.split(PATH_SEPARATOR)))
        is_named = text_key(text) in (text_key(merge.name), text_key(owner + merge.name))
        return text in (merge.id, merge.former_id) or is_named or path[-len(names) :] == names

    def is_kept(merge: Merge, text: str) -> bool:
        return any(
            it.id == merge.into for meant in _mergeable(graph, text).values() for it in meant
        )

    if into is None:
        meant = [it for it in merges if is_absorbed(it, name)] or [
            it for it in merges if is_kept(it, name)
        ]
    else:
        meant = [it for it in merges if is_absorbed(it, name) and is_kept(it, into)]
    if len(meant) > 1:
        options = listing(f"{merge.name} ({merge.id})" for merge in meant)
        raise NotFoundError(f'"{name}" could be the merges of {options}. Give one of these ids.')
    if not meant:
        offer = choices(name, (merge.name for merge in merges))
        raise NotFoundError(f'There is no merge of "{name}". {offer}')
    return meant[0]
