"""Transactions on a database, and the check of its format."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from sqlalchemy import Connection, inspect

from ..model.entities import FORMAT_VERSION
from ..model.errors import StorageError
from . import index
from .tables import VERSION, metadata, stamp


class Database(ABC):
    """`name` is for messages, and holds no password. The first write sets the tables up."""

    name: str
    _faults: tuple[type[Exception], ...]

    @abstractmethod
    def exists(self) -> bool:
        """Tell whether there is anything to connect to."""

    @abstractmethod
    def _begin(self, lock: str | None) -> AbstractContextManager[Connection]:
        """Begin a transaction that reads, or that holds a project's lock. "" locks them all."""

    @abstractmethod
    def _told(self, error: Exception) -> StorageError:
        """Return what a user is told of one of `_faults`."""

    def ping(self) -> None:
        with self.reading():
            return

    @contextmanager
    def reading(self) -> Iterator[Connection | None]:
        """Yield a connection that sees one state, or None if nothing was ever stored."""
        if not self.exists():
            yield None
            return
        with self._begin(None) as connection:
            yield connection if self._version(connection) else None

    @contextmanager
    def writing(self, project: str = "") -> Iterator[Connection]:
        """Yield a connection that other writers of a project, or of any, wait for.

        An exception undoes all that it wrote.
        """
        with self._begin(project) as connection:
            if self._version(connection) == FORMAT_VERSION:
                yield connection
                return
        with self._begin("") as connection:
            if self._version(connection) != FORMAT_VERSION:
                metadata.create_all(connection)  # Each version so far only adds tables.
                index.metadata.create_all(connection)
                connection.execute(stamp.delete())
                connection.execute(stamp.insert().values(version=FORMAT_VERSION))
            yield connection

    @contextmanager
    def joined(self, connection: Connection) -> Iterator["Database"]:
        """Yield a database within a transaction that `writing` has begun."""
        inner = _Joined(self, connection)
        yield inner
        inner.check()

    def _has_stamp(self, connection: Connection) -> bool:
        tables = inspect(connection).get_table_names()
        if tables and stamp.name not in tables:
            raise StorageError(f"{self.name} is another program's database. Choose another.")
        return bool(tables)

    def _version(self, connection: Connection) -> int | None:
        if not self._has_stamp(connection):
            return None
        version: int | None = connection.scalar(VERSION)
        if version not in range(1, FORMAT_VERSION + 1):
            raise StorageError(
                f"{self.name} has format version {version}, and this fmeagraph reads up to "
                f"version {FORMAT_VERSION}. Upgrade fmeagraph."
            )
        return version


class _Joined(Database):
    """Runs all reads and writes within one transaction that is open already.

    A fault of the database spoils it: SQLite may have rolled back, and would commit what follows.
    """

    def __init__(self, outer: Database, connection: Connection) -> None:
        self.name, self._outer, self._connection = outer.name, outer, connection
        self._faults = outer._faults
        self._spoilt: StorageError | None = None

    def check(self) -> None:
        if self._spoilt:
            raise StorageError(str(self._spoilt))

    @contextmanager
    def joined(self, connection: Connection) -> Iterator[Database]:
        yield self

    def _told(self, error: Exception) -> StorageError:
        return self._outer._told(error)

    def exists(self) -> bool:
        return True

    @contextmanager
    def _begin(self, lock: str | None) -> Iterator[Connection]:
        if self._connection.closed:
            raise StorageError("This transaction has ended. Use it inside its `with` block.")
        self.check()
        # Undoing the savepoint can fail too, and the first fault is the one to tell.
        with self._watched(), self._connection.begin_nested(), self._watched():
            yield self._connection

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except self._faults as error:
            self._spoilt = self._spoilt or self._told(error)
            raise self._spoilt from None


def open_database(location: str) -> Database:
    if location.startswith(("postgresql://", "postgres://")):
        try:
            from .postgres import Postgres
        except ImportError:
            raise StorageError(
                'PostgreSQL needs an extra. In the checkout, run: pip install ".[postgres]"'
            ) from None
        return Postgres(location)
    from .sqlite import Sqlite

    return Sqlite(location)
