"""A PostgreSQL database, which several servers can share."""

import time
import weakref
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict
from sqlalchemy import Connection, create_engine
from sqlalchemy.exc import DBAPIError, TimeoutError as PoolTimeoutError

from ..model.errors import StorageError
from .database import Database

_RESTART_SECONDS, _WAIT_SECONDS = 30, 60
# The first halves of the keys of our advisory locks: on everything, and on one project.
_ALL, _ONE = 0x666D6561, 0x666D6562
_DEFAULTS = {
    "target_session_attrs": "read-write",
    "connect_timeout": "5",
    "application_name": "fmeagraph",
    "client_encoding": "utf8",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
}


class Postgres(Database):
    """The URL goes to libpq, which takes the first of its hosts that accepts writes."""

    _faults = (DBAPIError, PoolTimeoutError, psycopg.Error)

    def __init__(self, url: str) -> None:
        try:
            given: dict[str, Any] = _DEFAULTS | conninfo_to_dict(url)
        except psycopg.Error:
            raise StorageError(
                "The URL is not understood. Write it as postgresql://user@host:5432/database."
            ) from None
        self.name = f"the database {given.get('dbname', '')} on {given.get('host', 'this machine')}"
        self._engine = create_engine(
            "postgresql+psycopg://",
            creator=lambda: psycopg.connect(**given),
            pool_pre_ping=True,
            max_overflow=15,
            pool_timeout=_WAIT_SECONDS,
        )
        self._was_up = False
        weakref.finalize(self, self._engine.dispose)

    def exists(self) -> bool:
        return True

    def ping(self) -> None:
        """Fail at once where a request would wait for a restart."""
        try:
            self._engine.connect().close()
        except (DBAPIError, PoolTimeoutError):
            raise StorageError(f"Cannot reach {self.name}. Check that it runs.") from None
        super().ping()

    def _has_stamp(self, connection: Connection) -> bool:
        query = "SELECT to_regclass('fmeagraph_format') IS NOT NULL"
        return bool(connection.exec_driver_sql(query).scalar()) or super()._has_stamp(connection)

    def _connect(self) -> Connection:
        """A database that has answered before is waited for, as it may be restarting."""
        deadline = time.monotonic() + _RESTART_SECONDS * self._was_up
        while True:
            try:
                connection = self._engine.connect()
            except DBAPIError:
                if time.monotonic() >= deadline:
                    raise
                time.sleep(0.2)
            else:
                self._was_up = True
                return connection

    @contextmanager
    def _begin(self, lock: str | None) -> Iterator[Connection]:
        is_committing = False
        try:
            with self._connect() as connection, connection.begin():
                for statement in _opening(lock):
                    connection.exec_driver_sql(statement)
                yield connection
                is_committing = lock is not None
        except self._faults as error:
            raise self._told(error, is_committing) from None

    def _told(self, error: Exception, is_committing: bool = False) -> StorageError:
        fault: object = getattr(error, "orig", error)
        if isinstance(fault, PoolTimeoutError):
            fault = "it is busy"
        elif isinstance(fault, psycopg.Error):  # Its details and context can quote stored rows.
            fault = fault.diag.message_primary or fault
        problem = " ".join(str(fault).split())
        cure = (
            "The write may have been stored. Read the revision before you repeat it."
            if is_committing
            else "Nothing was stored. Check that it runs, and try again."
        )
        return StorageError(f"Cannot use {self.name}: {problem.rstrip('.')}. {cure}")


def _opening(lock: str | None) -> list[str]:
    if lock is None:
        return ["SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"]
    start = [
        "SET TRANSACTION ISOLATION LEVEL READ COMMITTED",
        f"SET LOCAL lock_timeout = '{_WAIT_SECONDS}s'",
        f"SELECT pg_advisory_xact_lock{'_shared' * bool(lock)}({_ALL}, 0)",
    ]
    own = f"SELECT pg_advisory_xact_lock({_ONE}, {zlib.crc32(lock.encode()) >> 1})"
    return ["; ".join(start + [own] * bool(lock))]
