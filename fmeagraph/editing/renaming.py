"""Gives a resource another text in all its rows, and keeps its id and its links."""

from dataclasses import replace

from ..model.customers import split_customer
from ..model.entities import (
    Cause,
    Cell,
    Effect,
    EndEffect,
    Entity,
    Hazard,
    Item,
    LinkOrigin,
    LinkStatus,
    Named,
    Row,
)
from ..model.errors import FmeaError
from ..model.frozen import changed
from ..model.graph import Graph
from ..model.text import text_key
from .draft import Draft
from .hazards import put_entry
from .items import put_item


def rename(draft: Draft, entity: Entity, name: str, author: str | None) -> None:
    graph, renamed = draft.graph, {entity.id}
    if isinstance(entity, Effect | EndEffect) and split_customer(name)[0]:
        raise FmeaError(f'"{name}" begins with a customer. Leave that out: each row keeps its own.')
    if isinstance(entity, Item):
        put_item(draft, replace(entity, name=name))
    elif isinstance(entity, EndEffect):
        renamed.update(_rename_end_effect(draft, entity, name))
    elif isinstance(entity, Cause):  # One event has one text, wherever it is listed.
        renamed.update(graph.causes_of_event(entity.same_event or entity.id))
        for cause in sorted(renamed):
            _reword(draft, graph.get(Cause, cause), name)
    elif isinstance(entity, Named):
        _reword(draft, entity, name)
    else:
        raise FmeaError(f'"{entity.id}" has no text. Give an item, function, failure or control.')
    is_item = isinstance(entity, Item)
    users = [item.id for item in graph.hierarchy.subtree(entity.id)] if is_item else renamed
    for key in {row.id for user in users for row in graph.rows_of(user) if row.spellings}:
        if isinstance(row := draft.entities[key], Row):
            draft.put(_respelt(graph, row, renamed, name))
    for link in graph.links.get(entity.id, ()):
        if link.status is LinkStatus.ACTIVE:
            draft.put(replace(link, origin=LinkOrigin.PERSON, author=link.author or author))


def _reword(draft: Draft, entity: Named | EndEffect, name: str) -> None:
    is_other_text = text_key(name) != text_key(entity.name)
    if is_other_text and not isinstance(entity, EndEffect):
        draft.refuse_twin(replace(entity, name=name))
    # Where a file still has the old text, that too must mean what the merge has made.
    aliases = getattr(entity, "aliases", None)
    more = {"aliases": (*aliases, entity.name)} if aliases and is_other_text else {}
    draft.put(changed(entity, name=name, **more))


def _rename_end_effect(draft: Draft, end_effect: EndEffect, name: str) -> list[str]:
    """Reword an end effect or a hazard with the effects of its text, and return their ids."""
    graph = draft.graph
    effects = [
        effect for effect in graph.of_text(Effect, end_effect.name) if effect.id not in graph.linked
    ]
    for effect in graph.in_order(effects):
        _reword(draft, effect, name)
    other = graph.end_effect_by_text.get(text_key(name))
    if isinstance(end_effect, Hazard):
        put_entry(draft, end_effect, {"name": name})
    elif isinstance(other, Hazard):
        raise FmeaError(f'"{name}" is the text of a hazard. To make the two one, merge them.')
    else:
        if other and other.id != end_effect.id:  # The two become one.
            del draft.entities[other.id]
            end_effect = replace(end_effect, aliases=end_effect.aliases + other.aliases)
        _reword(draft, end_effect, name)
    return [effect.id for effect in effects]


def _respelt(graph: Graph, row: Row, renamed: set[str], name: str) -> Row:
    """Drop the row's own spellings of the old text, but keep the customer before an effect.

    A text that was merged into the renamed one stays, so that the merge can be undone.
    """

    def stays(cell: Cell) -> bool:
        if cell.label not in renamed:
            return True
        entity = graph.entities[cell.label]
        aliases = () if isinstance(entity, Item) else getattr(entity, "aliases", ())
        return text_key(split_customer(cell.text)[1]) in map(text_key, aliases)

    kept = list(filter(stays, row.spellings))
    kept += (
        Cell(cell.label, f"{customer}: {name}")
        for cell in row.spellings
        if not stays(cell) and cell.label in row.effects
        if (customer := split_customer(cell.text)[0])
    )
    return replace(row, spellings=tuple(kept))
