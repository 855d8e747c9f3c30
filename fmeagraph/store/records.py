"""Reads and writes projects within a transaction."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain, islice
from operator import itemgetter
from typing import Any, TypeVar

import orjson
from sqlalchemy import Connection, Integer, Table, bindparam, literal_column, select

from ..model.documents import from_document, to_document
from ..model.entities import Entities, Entity
from ..model.errors import StorageError
from .tables import baselines, changes, projects, resources, revisions

T = TypeVar("T")
_Resources = list[tuple[int, str, str]]

# SQLite takes 32,766 values in a statement.
_ROWS_AT_ONCE = 4000
_MOST_IN_PLACE = 200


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
_ADVANCE = projects.update().where(
    projects.c.id == bindparam("project"), projects.c.head == bindparam("was")
)
_DROP_RESOURCES = resources.delete().where(
    resources.c.project == bindparam("project"),
    resources.c.id.in_(bindparam("ids", expanding=True)),
)


def batches(values: Iterable[T]) -> Iterator[Sequence[T]]:
    """Cut a list into parts that fit one statement."""
    every = list(values)
    return (every[at : at + 500] for at in range(0, len(every), 500))


def insert(connection: Connection, table: Table, rows: Iterable[tuple[object, ...]]) -> None:
    """Hand rows to the driver as they are. Many go in fastest as one statement, or by COPY."""
    is_sqlite, left = connection.dialect.name == "sqlite", iter(rows)
    start, marks = _insertion(connection, table)
    while batch := list(islice(left, _ROWS_AT_ONCE)):
        if is_sqlite and len(batch) == _ROWS_AT_ONCE:
            statement = start + ", ".join([marks] * len(batch))
            connection.exec_driver_sql(statement, tuple(chain.from_iterable(batch)))
        elif is_sqlite or len(batch) == 1:
            connection.exec_driver_sql(start + marks, batch)
        else:
            driver: Any = connection.connection.driver_connection
            with driver.cursor() as cursor, cursor.copy(f'COPY "{table.name}" FROM STDIN') as copy:
                for row in batch:
                    copy.write_row(row)


def put(connection: Connection, table: Table, rows: Iterable[tuple[object, ...]]) -> None:
    """Insert rows, or set the last column of those that are there, which spares their indexes."""
    key, last = ", ".join(table.primary_key.columns.keys()), table.c.keys()[-1]
    otherwise = f" ON CONFLICT ({key}) DO UPDATE SET {last} = excluded.{last}"
    if batch := list(rows):
        connection.exec_driver_sql("".join(_insertion(connection, table)) + otherwise, batch)


def _insertion(connection: Connection, table: Table) -> tuple[str, str]:
    """Return the start of a statement, and the marks of one row."""
    mark = "?" if connection.dialect.name == "sqlite" else "%s"
    return f'INSERT INTO "{table.name}" VALUES ', f"({', '.join([mark] * len(table.c))})"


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
    is_own = resources.c.project == head.project
    if connection.dialect.name == "sqlite":  # Reads the rows as they lie, and not by their ids.
        place = literal_column("rowid", Integer)
        is_own = place.in_(select(place).select_from(resources).where(is_own).correlate(None))
    query = select(resources.c.id, resources.c.document).where(is_own)
    entities: Entities = {}
    for batch in connection.execute(query).partitions(2000):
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
    changed: Mapping[str, Entity | None],
    summary: str,
    author: str | None,
    meanwhile: Callable[[], object] | None = None,
) -> Head:
    """Store the `changed` resources as the revision after `head`. None stands for one that goes.

    `meanwhile` runs while the database takes them in, and must leave the connection alone.
    """
    project, number = head.project, head.revision + 1
    advance = {"project": project, "was": head.revision, "head": number}
    if connection.execute(_ADVANCE, advance).rowcount != 1:
        raise StorageError("The project changed during this write. Try again.")

    time = datetime.now(UTC).isoformat(timespec="microseconds")
    insert(
        connection,
        revisions,
        [(project, number, time, author and _storable(author), _storable(summary))],
    )
    # A few resources are rewritten where they lie, which touches fewer pages of the database.
    in_place = number > 1 and not meanwhile and len(changed) <= _MOST_IN_PLACE
    if number > 1:  # The first displaces nothing, and there is no state before it to go back to.
        for batch in batches(sorted(changed)):
            texts = {it.id: _text(it) for it in map(before, batch) if it}
            insert(connection, changes, ((project, number, it, texts.get(it)) for it in batch))
            if dropped := [key for key in texts if not (in_place and changed[key])]:
                connection.execute(_DROP_RESOURCES, {"project": project, "ids": dropped})
    parts = _parts(project, filter(None, changed.values()))
    if meanwhile:
        _insert_beside(meanwhile, connection, parts)
    else:
        (put if in_place else insert)(connection, resources, chain.from_iterable(parts))
    return Head(project, number, time)


def _insert_beside(
    work: Callable[[], object], connection: Connection, parts: Iterable[_Resources]
) -> None:
    def after(earlier: Future[None] | None, part: _Resources) -> None:
        if earlier:  # A failure can end SQLite's transaction, and it would commit what follows.
            earlier.result()
        insert(connection, resources, part)

    last: Future[None] | None = None
    with ThreadPoolExecutor(1) as worker:
        for part in parts:
            last = worker.submit(after, last, part)
        work()
    if last:
        last.result()


def _parts(project: int, entities: Iterator[Entity]) -> Iterator[_Resources]:
    """Resources are read fastest in the order of memory, and go in fastest in that of their ids."""
    while part := [(project, it.id, _text(it)) for it in islice(entities, 2 * _ROWS_AT_ONCE)]:
        yield sorted(part, key=itemgetter(1))


def drop(connection: Connection, head: Head) -> None:
    for table in (baselines, changes, revisions, resources):
        connection.execute(table.delete().where(table.c.project == head.project))
    connection.execute(projects.delete().where(projects.c.id == head.project))


def _storable(text: str) -> str:
    return text[:1000].replace("\0", " ").encode(errors="replace").decode()


def encoded(value: object) -> str:
    return orjson.dumps(value).decode()


def _text(entity: Entity) -> str:
    text = orjson.dumps(document := to_document(entity)).decode()
    if "null" in text:
        # orjson writes NaN so, which could not be read again. This refuses it.
        json.dumps(document, allow_nan=False)
    return text
