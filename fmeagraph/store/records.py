"""Reads and writes projects within a transaction."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from typing import TypeVar

import orjson
from sqlalchemy import Connection, Table, bindparam, select

from ..model.entities import Entities, Entity
from ..model.errors import StorageError
from ..rdf.documents import from_document, to_document
from .tables import baselines, changes, projects, resources, revisions

T = TypeVar("T")


@dataclass(frozen=True, slots=True, order=True)
class Head:
    """One state of one stored project.

    After a restore or a fail-over a revision's number can come again, but not with its time.
    """

    project: int
    revision: int
    time: str


_HEADS = select(projects.c.name, projects.c.id, projects.c.head, revisions.c.time).join(
    revisions, (revisions.c.project == projects.c.id) & (revisions.c.number == projects.c.head)
)
_HEAD = _HEADS.where(projects.c.name == bindparam("name"))


def batches(values: Iterable[T]) -> Iterator[Sequence[T]]:
    """Cut a list into parts that fit one statement."""
    every = list(values)
    return (every[at : at + 500] for at in range(0, len(every), 500))


def insert(connection: Connection, table: Table, rows: Iterable[tuple[object, ...]]) -> None:
    """Hand rows to the driver as they are, which takes a third of the time."""
    marks = ", ".join(["?" if connection.dialect.paramstyle == "qmark" else "%s"] * len(table.c))
    left = iter(rows)
    while batch := list(islice(left, 20_000)):
        connection.exec_driver_sql(f'INSERT INTO "{table.name}" VALUES ({marks})', batch)


def heads(connection: Connection) -> dict[str, Head]:
    """Return the projects' heads, by name."""
    return {name: Head(*rest) for name, *rest in sorted(connection.execute(_HEADS))}


def find_head(connection: Connection, name: str) -> Head | None:
    row = connection.execute(_HEAD, {"name": name}).first()
    return Head(*row[1:]) if row else None


def entity_of(key: str, document: str) -> Entity:
    try:
        return from_document(orjson.loads(document))
    except (ValueError, KeyError, TypeError):
        raise StorageError(f'The stored "{key}" is damaged. Restore a backup.') from None


def load(connection: Connection, head: Head) -> Entities:
    query = select(resources.c.id, resources.c.document).where(resources.c.project == head.project)
    entities: Entities = {}
    for batch in connection.execute(query).partitions(20_000):
        try:
            documents = orjson.loads(f"[{','.join(document for _, document in batch)}]")
            entities.update((it.id, it) for it in map(from_document, documents))
        except (ValueError, KeyError, TypeError):
            entities.update((key, entity_of(key, document)) for key, document in batch)
    return entities


def create(connection: Connection, name: str) -> Head:
    query = projects.insert().values(name=name, head=0).returning(projects.c.id)
    return Head(connection.execute(query).scalar_one(), 0, "")


def save(
    connection: Connection,
    head: Head,
    before: Callable[[str], Entity | None],
    after: Callable[[str], Entity | None],
    changed: list[str],
    summary: str,
    author: str | None,
) -> Head:
    """Store the `changed` resources as the revision after `head`."""
    project, number = head.project, head.revision + 1
    is_unchanged = (projects.c.id == project) & (projects.c.head == head.revision)
    if connection.execute(projects.update().where(is_unchanged).values(head=number)).rowcount != 1:
        raise StorageError("The project changed during this write. Try again.")

    time = datetime.now(UTC).isoformat(timespec="microseconds")
    revision = {"number": number, "time": time, "author": author, "summary": _storable(summary)}
    connection.execute(revisions.insert().values(project=project, **revision))
    keys = sorted(changed)
    if number > 1:  # The first displaces nothing, and there is no state before it to go back to.
        insert(connection, changes, ((project, number, key, _text(before(key))) for key in keys))
    is_own = resources.c.project == project
    for batch in batches(filter(before, keys)):
        connection.execute(resources.delete().where(is_own, resources.c.id.in_(batch)))
    insert(
        connection, resources, ((project, key, text) for key in keys if (text := _text(after(key))))
    )
    return Head(project, number, time)


def drop(connection: Connection, head: Head) -> None:
    for table in (baselines, changes, revisions, resources):
        connection.execute(table.delete().where(table.c.project == head.project))
    connection.execute(projects.delete().where(projects.c.id == head.project))


def _storable(text: str) -> str:
    return text[:1000].replace("\0", " ").encode(errors="replace").decode()


def encoded(value: object) -> str:
    return orjson.dumps(value).decode()


def _text(entity: Entity | None) -> str | None:
    if entity is None:
        return None
    text = encoded(document := to_document(entity))
    if "null" in text:  # orjson writes NaN so, which could not be read again. This refuses it.
        json.dumps(document, allow_nan=False)
    return text
