"""Gives a resource another text in all its rows, and keeps its id and its links."""

from dataclasses import replace

from ..model.build.assembly import Named
from ..model.customers import split_customer
from ..model.entities import Cell, Effect, EndEffect, Entity, Item, LinkOrigin, LinkStatus, Row
from ..model.errors import FmeaError
from ..model.text import text_key
from .draft import Draft
from .items import put_item


def rename(draft: Draft, entity: Entity, name: str, author: str | None) -> None:
    graph, renamed = draft.graph, {entity.id}
    if isinstance(entity, Effect | EndEffect) and split_customer(name)[0]:
        raise FmeaError(f'"{name}" begins with a customer. Leave that out: each row keeps its own.')
    if isinstance(entity, Item):
        put_item(draft, replace(entity, name=name))
    elif isinstance(entity, EndEffect):
        renamed.update(own := graph.unlinked_effects(entity.name))
        for effect in graph.in_order(graph.get(Effect, it) for it in own):
            draft.refuse_twin(replace(effect, name=name))
            draft.put(replace(effect, name=name))
        if other := graph.end_effect_by_text.get(text_key(name)):  # The two become one.
            del draft.entities[other.id]
        draft.put(replace(entity, name=name))
    elif isinstance(entity, Named):
        draft.refuse_twin(replace(entity, name=name))
        draft.put(replace(entity, name=name))
    else:
        raise FmeaError(f'"{entity.id}" has no text. Give an item, function, failure or control.')
    is_item = isinstance(entity, Item)
    users = [it.id for it in graph.hierarchy.subtree(entity.id)] if is_item else renamed
    for key in {row.id for it in users for row in graph.rows_of(it) if row.spellings}:
        if isinstance(row := draft.entities[key], Row):
            draft.put(_respelt(row, renamed, name))
    for link in graph.links.get(entity.id, ()):
        if link.status is LinkStatus.ACTIVE:
            draft.put(replace(link, origin=LinkOrigin.PERSON, author=link.author or author))


def _respelt(row: Row, renamed: set[str], name: str) -> Row:
    """Drop the row's own spellings of the old text, but keep the customer before an effect."""
    kept = [cell for cell in row.spellings if cell.label not in renamed]
    kept += (
        Cell(cell.label, f"{customer}: {name}")
        for cell in row.spellings
        if cell.label in renamed and cell.label in row.effects
        if (customer := split_customer(cell.text)[0])
    )
    return replace(row, spellings=tuple(kept))
