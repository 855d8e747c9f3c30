"""Keeps the records of groups, of reuse and of rejections from pointing at what is gone."""

from collections.abc import MutableMapping
from dataclasses import replace

from .entities import Copy, DeclaredGroup, Entity, RejectedGroup, RejectedParent, Reuse
from .graph import Graph


def drop_loose_ends(graph: Graph, entities: MutableMapping[str, Entity]) -> None:
    """A deleted copy stays on record while its reuse lasts, so that it is not offered again."""
    for declared in graph.all(DeclaredGroup):
        if members := tuple(filter(entities.get, declared.members)):
            entities[declared.id] = replace(declared, members=members)
        else:
            del entities[declared.id]
    for rejection in graph.all(RejectedParent):
        if rejection.item not in entities or rejection.rejected not in entities:
            del entities[rejection.id]
    for group in graph.all(RejectedGroup):
        entities[group.id] = replace(group, members=tuple(filter(entities.get, group.members)))
        if sum(it in entities for it in group.members) < 2:
            del entities[group.id]
    lasting = {copy.reuse for copy in graph.all(Copy) if copy.row in entities}
    for copy in graph.all(Copy):
        if copy.reuse not in lasting:
            del entities[copy.id]
        elif copy.row and copy.row not in entities:
            entities[copy.id] = replace(copy, row=None)
    for reuse in graph.all(Reuse):
        if reuse.id not in lasting:
            del entities[reuse.id]
        elif reuse.anchor and reuse.anchor not in entities:
            entities[reuse.id] = replace(reuse, anchor=None)
