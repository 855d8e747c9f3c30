"""Copies the whole record from one database into another."""

from sqlalchemy import Connection, func, inspect, select

from . import index
from .records import entity_of
from .tables import changes, metadata, projects, resources, stamp

_RECORD = [table for table in metadata.sorted_tables if table is not stamp]


def is_empty(connection: Connection) -> bool:
    return not any(connection.scalar(select(func.count()).select_from(it)) for it in _RECORD)


def verify(source: Connection) -> None:
    """Raise `StorageError` unless every document of every revision can be read."""
    columns = (resources.c.id, resources.c.document), (changes.c.resource, changes.c.previous)
    for key, document in columns:
        for found in source.execute(select(key, document).where(document.is_not(None))):
            entity_of(*found)


def copy(source: Connection, target: Connection) -> None:
    """The search index is left behind, as it can be built again."""
    index.drop(target, None)
    for table in reversed(_RECORD):
        target.execute(table.delete())
    present = inspect(source).get_table_names()
    for table in (it for it in _RECORD if it.name in present):
        rows = source.execute(select(table), execution_options={"yield_per": 5000})
        for batch in rows.mappings().partitions():
            target.execute(table.insert(), [dict(it) for it in batch])
    if target.dialect.name == "postgresql":
        sequence = func.pg_get_serial_sequence(projects.name, projects.c.id.name)
        highest = select(func.coalesce(func.max(projects.c.id), 1)).scalar_subquery()
        target.execute(
            select(func.setval(sequence, func.greatest(highest, func.nextval(sequence))))
        )
