"""The revisions that concern one resource."""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from sqlalchemy import Connection, select

from ..model.entities import (
    PROJECT_ID,
    Citation,
    Entity,
    FailureMode,
    Function,
    Item,
    Link,
    Merge,
    Row,
)
from ..model.errors import NotFoundError
from ..model.frozen import changed
from ..model.graph import Graph, uses
from ..model.net import reached
from ..model.references import references
from ..model.text import text_key
from .records import Head, entity_of
from .tables import changes


class Touching(NamedTuple):
    """The numbers of the revisions that changed any of the `concerned` ids.

    `migration` is that of the revision which brought the project to a new format, or else 0.
    """

    numbers: set[int]
    migration: int
    concerned: set[str]


def touching(connection: Connection, head: Head, graph: Graph, of: str) -> Touching:
    """`of` is an id, or the text of something that is deleted. `graph` is the state at `head`."""
    query = select(changes.c.resource, changes.c.revision, changes.c.previous)
    query = query.where(changes.c.project == head.project, changes.c.revision > 1)
    displaced: dict[str, list[tuple[int, Entity | None]]] = {}
    for key, number, text in connection.execute(query.order_by(changes.c.revision)):
        displaced.setdefault(key, []).append((number, entity_of(key, text) if text else None))
    earlier = [it for own in displaced.values() for _, it in own if it]

    gone = (it for it in earlier if not graph.find(it.id))
    named = {it.id for it in gone if text_key(getattr(it, "name", "")) == text_key(of) != ""}
    if not (wanted := {of} if graph.find(of) or of in displaced else named):
        raise NotFoundError(f'The project has no "{of}", and never had. Give a text or an id.')
    numbers, concerned = set[int](), _concerned([*graph.entities.values(), *earlier], wanted)
    for key in concerned:
        steps = [*displaced.get(key, ()), (0, graph.find(key))]
        numbers.update([1] if steps[0][1] else [])
        numbers.update(
            at for (at, was), (_, now) in pairwise(steps) if _placeless(was) != _placeless(now)
        )
    records = displaced.get(PROJECT_ID, ()) if graph.project.format_version else ()
    old_formats = (at for at, record in records if not getattr(record, "format_version", None))
    return Touching(numbers, max(old_formats, default=0), concerned)


def _concerned(versions: Collection[Entity], wanted: set[str]) -> set[str]:
    """Return these ids, the items under them, their rows, what those state, and its links."""
    children: dict[str, set[str]] = {}
    for item in (it for it in versions if isinstance(it, Item)):
        children.setdefault(item.parent or "", set()).add(item.id)
    wanted = reached(children, wanted)
    keys = set(wanted)
    for row in (it for it in versions if isinstance(it, Row)):
        if row.id in wanted or not wanted.isdisjoint(uses(row)):
            keys.update({row.id, *uses(row)} - {row.worksheet, row.item})
    for entity in versions:
        if isinstance(entity, Function | FailureMode) and entity.item in wanted:
            keys.add(entity.id)
    joining = (it for it in versions if isinstance(it, Link | Citation | Merge))
    return keys | {entity.id for entity in joining if not keys.isdisjoint(references(entity))}


def _placeless(entity: Entity | None) -> Entity | None:
    """A row has not changed because one was put in above it."""
    return changed(entity, position=0) if isinstance(entity, Row) else entity
