"""Opens a SQLite database, checks its format, and runs transactions on it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, NullPool, create_engine, event, inspect, select
from sqlalchemy.exc import DBAPIError

from ..model.errors import StorageError
from .tables import FORMAT_VERSION, metadata, stamp

_WAIT_SECONDS = 60


class Database:
    """The file is created by the first write, so a mistyped path in a read leaves nothing."""

    def __init__(self, location: str) -> None:
        path = location.removeprefix("sqlite:///")
        if "://" in path or path in ("", ":memory:"):
            raise StorageError(
                "The database must be a SQLite file. Give its path, or sqlite:/// and its path."
            )
        self.name = path
        self._path = Path(path).expanduser().absolute()
        self._engine = create_engine(
            URL.create("sqlite", database=str(self._path)),
            poolclass=NullPool,
            # Transactions are begun below: the driver would begin none for reads or new tables.
            connect_args={"timeout": _WAIT_SECONDS, "isolation_level": None},
        )
        event.listen(self._engine, "connect", _configure)

    @contextmanager
    def reading(self) -> Iterator[Connection | None]:
        """Yield a connection that sees one state, or None if nothing was ever stored."""
        if not self._path.exists():
            yield None
            return
        with self._transaction("BEGIN") as connection:
            yield connection if self._is_set_up(connection) else None

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Yield a connection that holds the write lock. An exception undoes all that it wrote."""
        with self._transaction("BEGIN IMMEDIATE") as connection:
            if not self._is_set_up(connection):
                metadata.create_all(connection)
                connection.execute(stamp.insert().values(version=FORMAT_VERSION))
            yield connection

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                connection.exec_driver_sql(begin)
                yield connection
        except DBAPIError as error:
            cure = (
                "Try again when the other writer has finished."
                if "locked" in str(error.orig)
                else "Check that it is an fmeagraph database, in a folder that you can write to."
            )
            raise StorageError(f"Cannot use {self.name}: {error.orig}. {cure}") from None

    def _is_set_up(self, connection: Connection) -> bool:
        tables = inspect(connection).get_table_names()
        if not tables:
            return False
        if stamp.name not in tables:
            raise StorageError(f"{self.name} is another program's database. Choose another file.")
        version = connection.scalar(select(stamp.c.version))
        if version != FORMAT_VERSION:
            raise StorageError(
                f"{self.name} has format version {version}, and this fmeagraph reads version "
                f"{FORMAT_VERSION}. Upgrade fmeagraph."
            )
        return True


def _configure(connection: Any, _: object) -> None:
    # The rollback journal stays: before SQLite 3.51.3, WAL can corrupt under several connections.
    connection.execute("PRAGMA synchronous=EXTRA")
    connection.execute("PRAGMA foreign_keys=ON")
