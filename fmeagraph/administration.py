"""Tokens, backup and restore."""

import copy
import os
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

from .model.errors import AccessError, FmeaError, NotFoundError, StorageError
from .model.files import StrPath
from .model.text import checked_text, choices
from .shelf import Shelf
from .store import backup, tokens
from .store.sqlite import Sqlite
from .store.tokens import Token


class Administration(Shelf):
    def _as_owner(self) -> None:
        if self._token:
            raise AccessError("No token allows this. Do it on the server's command line.")

    @property
    def token(self) -> Token | None:
        """The token that this view is signed in with, if any."""
        return self._token

    def ping(self) -> None:
        """Raise `StorageError` unless the database answers now."""
        self._database.ping()

    def tokens(self) -> list[Token]:
        """Return the tokens, by name. Their secrets are not stored."""
        self._as_owner()
        with self._database.reading() as connection:
            return sorted(tokens.by_digest(connection).values(), key=lambda it: it.name)

    def create_token(
        self, name: str, *, write: bool = False, projects: Iterable[str] | None = None
    ) -> str:
        """Return a new token's secret. Its writes are logged under `name`."""
        self._as_owner()
        given = [projects] if isinstance(projects, str) else projects
        names = None if given is None else tuple(sorted(set(map(checked_text, given))))
        if names == () or len(name) > 200:
            raise FmeaError("Give a short name, and either one or more projects or no list.")
        token = Token(
            checked_text(name), write, names, datetime.now(UTC).isoformat(timespec="seconds")
        )
        with self._writing() as connection:
            if any(it.name == token.name for it in tokens.by_digest(connection).values()):
                raise FmeaError(f'There is a token "{token.name}" already. Choose another name.')
            return tokens.add(connection, token)

    def revoke_token(self, name: str) -> None:
        """Delete a token. Servers refuse it from their next request on."""
        if name not in (names := [it.name for it in self.tokens()]):
            raise NotFoundError(f'There is no token "{name}". {choices(name, names)}')
        with self._writing() as connection:
            tokens.drop(connection, name)

    def signed_in(self, secret: str) -> Self:
        """Return a view that can do only what a token allows. Raises `AccessError`."""
        self._as_owner()
        with self._database.reading() as connection:
            token = tokens.by_digest(connection).get(tokens.digest(secret))
        if token is None:
            raise AccessError("The token is wrong or revoked. Ask for a new one.")
        view = copy.copy(self)
        view._token, view._author = token, token.name
        return view

    def backup(self, file: StrPath) -> None:
        """Write one consistent state of everything to a new SQLite file, while others write."""
        self._as_owner()
        target = Path(file)
        if target.exists():
            raise FmeaError(f"{target} exists, and may be needed. Choose another name.")
        partial = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            with self._database.reading() as source:
                if source is None:
                    raise FmeaError(f"{self._database.name} is empty. Name another database.")
                partial.touch(0o600)
                with Sqlite(str(partial)).writing() as connection:
                    backup.copy(source, connection)
            partial.replace(target)
        except OSError as error:
            raise FmeaError(
                f"Cannot write {target}: {error.strerror}. Choose another folder."
            ) from None
        finally:
            partial.unlink(missing_ok=True)

    def restore(self, file: StrPath, *, replace: bool = False) -> None:
        """Fill an empty database from a backup. With `replace`, all that it held is lost."""
        self._as_owner()
        stored = Sqlite(os.fspath(file))
        if (
            isinstance(self._database, Sqlite)
            and self._database.path.resolve() == stored.path.resolve()
        ):
            raise FmeaError(f"{file} is the database itself. Name the backup.")
        with stored.reading() as source:
            if source is None:
                raise FmeaError(f"{file} is no backup. Give a file that backup wrote.")
            try:
                backup.verify(source)
            except StorageError:
                raise FmeaError(f"{file} is damaged. Nothing is restored; use another.") from None
            with self._writing() as connection:
                if not (replace or backup.is_empty(connection)):
                    raise FmeaError(
                        f"{self._database.name} is not empty. Name another, or add --replace to "
                        "lose all that it holds."
                    )
                backup.copy(source, connection)
