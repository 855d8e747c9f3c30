"""Access tokens. Only their digests are stored."""

import hashlib
import json
import secrets
from dataclasses import dataclass

from sqlalchemy import Connection, select

from .tables import has_version, tokens


@dataclass(frozen=True, slots=True)
class Token:
    """What a token allows. Without `projects`, that is all of them."""

    name: str
    can_write: bool
    projects: tuple[str, ...] | None
    created: str


def digest(secret: str) -> str:
    """A secret has 256 random bits, so it needs no salt and no slow hash."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def by_digest(connection: Connection | None) -> dict[str, Token]:
    rows = connection.execute(select(tokens)) if connection and has_version(connection, 2) else ()
    return {
        it.digest: Token(
            it.name, it.can_write, it.projects and tuple(json.loads(it.projects)), it.created
        )
        for it in rows
    }


def add(connection: Connection, token: Token) -> str:
    secret = f"fmea_{secrets.token_urlsafe(32)}"
    connection.execute(
        tokens.insert().values(
            name=token.name,
            digest=digest(secret),
            can_write=token.can_write,
            projects=None if token.projects is None else json.dumps(token.projects),
            created=token.created,
        )
    )
    return secret


def drop(connection: Connection, name: str) -> None:
    connection.execute(tokens.delete().where(tokens.c.name == name))
