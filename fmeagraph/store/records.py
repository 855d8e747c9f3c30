"""Reads and writes projects within a transaction."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime

from sqlalchemy import Connection, bindparam, select

from ..model.entities import Entities, Entity
from ..model.errors import StorageError
from ..rdf.documents import from_document, to_document
from .tables import changes, projects, resources, revisions


@dataclass(frozen=True, slots=True)
class Head:
    """One state of one stored project."""

    project: int
    revision: int


@dataclass(frozen=True, slots=True)
class Revision:
    """One write to a project. `time` is in ISO 8601, in UTC."""

    number: int
    time: str
    author: str | None
    summary: str


def heads(connection: Connection) -> dict[str, Head]:
    """Return the projects' heads, by name."""
    rows = connection.execute(select(projects.c.name, projects.c.id, projects.c.head))
    return {name: Head(key, head) for name, key, head in sorted(rows)}


def find_head(connection: Connection, name: str) -> Head | None:
    query = select(projects.c.id, projects.c.head).where(projects.c.name == name)
    row = connection.execute(query).first()
    return Head(*row) if row else None


def load(connection: Connection, head: Head) -> Entities:
    query = select(resources.c.id, resources.c.document).where(resources.c.project == head.project)
    entities = {}
    for key, document in connection.execute(query):
        try:
            entities[key] = from_document(json.loads(document))
        except (ValueError, KeyError, TypeError):
            raise StorageError(f'The stored "{key}" is damaged. Restore a backup.') from None
    return entities


def history(connection: Connection, head: Head) -> list[Revision]:
    query = select(revisions.c.number, revisions.c.time, revisions.c.author, revisions.c.summary)
    query = query.where(revisions.c.project == head.project).order_by(revisions.c.number)
    return [Revision(*row) for row in connection.execute(query)]


def create(connection: Connection, name: str) -> Head:
    query = projects.insert().values(name=name, head=0).returning(projects.c.id)
    return Head(connection.execute(query).scalar_one(), 0)


def save(
    connection: Connection,
    head: Head,
    before: Entities,
    after: Entities,
    changed: list[str],
    summary: str,
    author: str | None,
) -> Head:
    """Store the `changed` resources as the revision after `head`."""
    project, number = head.project, head.revision + 1
    is_unchanged = (projects.c.id == project) & (projects.c.head == head.revision)
    if connection.execute(projects.update().where(is_unchanged).values(head=number)).rowcount != 1:
        raise StorageError("The project changed during this write. Try again.")

    time = datetime.now(UTC).isoformat(timespec="seconds")
    revision = {"number": number, "time": time, "author": author, "summary": summary}
    connection.execute(revisions.insert().values(project=project, **revision))
    connection.execute(
        changes.insert().values(project=project, revision=number),
        [{"resource": key, "previous": _text(before.get(key))} for key in changed],
    )
    if old := [{"key": key} for key in changed if key in before]:
        is_old = (resources.c.project == project) & (resources.c.id == bindparam("key"))
        connection.execute(resources.delete().where(is_old), old)
    if new := [{"id": key, "document": _text(after[key])} for key in changed if key in after]:
        connection.execute(resources.insert().values(project=project), new)
    return Head(project, number)


def drop(connection: Connection, head: Head) -> None:
    for table in (changes, revisions, resources):
        connection.execute(table.delete().where(table.c.project == head.project))
    connection.execute(projects.delete().where(projects.c.id == head.project))


_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), allow_nan=False).encode


def _text(entity: Entity | None) -> str | None:
    return _encode(to_document(entity)) if entity else None
