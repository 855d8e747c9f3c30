"""A SQLite file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, NullPool, create_engine, event
from sqlalchemy.exc import DBAPIError

from ..model.errors import StorageError
from .database import Database

_WAIT_SECONDS = 60


class Sqlite(Database):
    """The file is created by the first write, so a mistyped path in a read leaves nothing."""

    _faults = (DBAPIError,)

    def __init__(self, location: str) -> None:
        path = location.removeprefix("sqlite:///")
        if "://" in path or path in ("", ":memory:"):
            raise StorageError("Give the path of a SQLite file, or a postgresql:// URL.")
        self.name, self._was_there = path, False
        self.path = Path(path).expanduser().absolute()
        self._engine = create_engine(
            URL.create("sqlite", database=str(self.path)),
            poolclass=NullPool,
            # Transactions are begun below: the driver would begin none for reads or new tables.
            connect_args={
                "timeout": _WAIT_SECONDS,
                "isolation_level": None,
                "check_same_thread": False,
            },
        )
        event.listen(self._engine, "connect", _configure)

    def exists(self) -> bool:
        """Raises `StorageError` if the file was there, so a lost one does not read as empty."""
        if self.path.exists():
            self._was_there = True
        elif self._was_there:
            raise StorageError(f"{self.name} is gone. Put it back, or restore a backup.")
        return self._was_there

    def _has_stamp(self, connection: Connection) -> bool:
        query = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = 'fmeagraph_format'"
        return bool(connection.exec_driver_sql(query).scalar()) or super()._has_stamp(connection)

    @contextmanager
    def _begin(self, lock: str | None) -> Iterator[Connection]:
        self.exists()
        try:
            with self._engine.begin() as connection:
                connection.exec_driver_sql("BEGIN" if lock is None else "BEGIN IMMEDIATE")
                yield connection
        except self._faults as error:
            raise self._told(error) from None

    def _told(self, error: Exception) -> StorageError:
        fault = str(getattr(error, "orig", error))
        return StorageError(f"Cannot use {self.name}: {fault}. {_cure(fault)}")


def _cure(fault: str) -> str:
    if "locked" in fault:
        return "Try again when the other writer has finished."
    if "disk is full" in fault or "disk I/O" in fault:
        return "Check that its disk has room, and try again."
    return "Check that it is an fmeagraph database, in a folder that you can write to."


def _configure(connection: Any, _: object) -> None:
    # The rollback journal stays: before SQLite 3.51.3, WAL can corrupt under several connections.
    connection.execute("PRAGMA synchronous=EXTRA")
    connection.execute("PRAGMA foreign_keys=ON")
    connection.execute("PRAGMA cache_size=-32000")  # In KiB. It holds a large import's index.
