"""The search index in SQL. It follows from the projects, and is built again where it is behind."""

import json
import sys
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, TypeVar

from sqlalchemy import (
    Column,
    Connection,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    bindparam,
    inspect,
    select,
)

from ..search import terms
from ..search.cards import Card
from .records import Head

if TYPE_CHECKING:
    from ..search.ranking import Postings

T = TypeVar("T")

_metadata = MetaData()

_states = Table(
    "search_state",
    _metadata,
    Column("project", Integer, primary_key=True, autoincrement=False),
    Column("revision", Integer, nullable=False),
    Column("version", Text, nullable=False),
    Column("cards", Integer, nullable=False),
)
_cards = Table(
    "search_card",
    _metadata,
    Column("project", Integer, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("document", Text, nullable=False),
    UniqueConstraint("project", "id"),
)
# Postings are 64-bit numbers, with the lowest byte first.
_postings = Table(
    "search_term",
    _metadata,
    Column("term", Text, primary_key=True),
    Column("project", Integer, primary_key=True, index=True),
    Column("postings", LargeBinary, nullable=False),
)

_FIELDS = [it.name for it in fields(Card)]
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


@dataclass(frozen=True, slots=True)
class State:
    """The revision of a project that is indexed, and the count of card numbers that it has used."""

    head: Head
    cards: int


def _batches(values: Iterable[T]) -> Iterator[Sequence[T]]:
    every = list(values)
    return (every[at : at + 500] for at in range(0, len(every), 500))


def states(connection: Connection, project: int | None = None) -> dict[int, State]:
    """Return the indexes that this version can read."""
    if not inspect(connection).has_table(_states.name):
        return {}
    query = select(_states).where(_states.c.version == terms.version())
    query = query if project is None else query.where(_states.c.project == project)
    rows = connection.execute(query)
    return {it.project: State(Head(it.project, it.revision), it.cards) for it in rows}


def drop(connection: Connection, project: int) -> None:
    _metadata.create_all(connection)
    for table in (_postings, _cards, _states):
        connection.execute(table.delete().where(table.c.project == project))


def update(
    connection: Connection,
    head: Head,
    cards: Iterable[Card],
    old: State | None,
    keys: set[str] | None,
) -> None:
    """Put `cards` in place of those with these `keys`, or of all. Without `old`, start anew."""
    project, used = head.project, old.cards if old else 0
    if old is None:
        drop(connection, project)
    query = select(_cards.c.id, _cards.c.number, _cards.c.document).where(
        _cards.c.project == project
    )
    queries = (
        [query] if keys is None else [query.where(_cards.c.id.in_(it)) for it in _batches(keys)]
    )
    stale = {key: (number, text) for it in queries for key, number, text in connection.execute(it)}
    added: dict[str, list[int]] = {}
    rows = []
    for card in cards:
        number, was = stale.get(card.id, (used, None))
        if (document := _encode([getattr(card, it) for it in _FIELDS])) == was:
            del stale[card.id]
            continue
        used += was is None
        rows.append({"number": number, "id": card.id, "document": document})
        terms.add_postings(added, number, card)

    removed: dict[str, list[int]] = {}
    for number, document in stale.values():
        terms.add_postings(removed, number, Card(*json.loads(document)))
    if stale:
        is_stale = (_cards.c.project == project) & (_cards.c.id == bindparam("key"))
        connection.execute(_cards.delete().where(is_stale), [{"key": it} for it in stale])
    if rows:
        connection.execute(_cards.insert().values(project=project), rows)
    _update_postings(connection, project, added, removed, is_new=old is None)
    connection.execute(_states.delete().where(_states.c.project == project))
    state = {"revision": head.revision, "version": terms.version(), "cards": used}
    connection.execute(_states.insert().values(project=project, **state))


def _packed(postings: Iterable[int] | bytes) -> "array[int]":
    """Turn numbers into their stored order of bytes, or back."""
    packed = array("q", postings)
    if sys.byteorder == "big":
        packed.byteswap()
    return packed


def _update_postings(
    connection: Connection,
    project: int,
    added: dict[str, list[int]],
    removed: dict[str, list[int]],
    is_new: bool,
) -> None:
    changed = [it for it in added.keys() | removed if added.get(it) != removed.get(it)]
    for batch in _batches(sorted(changed)):
        is_touched = (_postings.c.project == project) & _postings.c.term.in_(batch)
        kept: dict[str, list[int]] = {}
        if not is_new:
            query = select(_postings.c.term, _postings.c.postings).where(is_touched)
            for term, stored in connection.execute(query):
                gone = set(removed.get(term, ()))
                kept[term] = [it for it in _packed(stored) if it not in gone]
            connection.execute(_postings.delete().where(is_touched))
        own = ((it, kept.get(it, []) + added.get(it, [])) for it in batch)
        if rows := [{"term": term, "postings": _packed(it).tobytes()} for term, it in own if it]:
            connection.execute(_postings.insert().values(project=project), rows)


def words(connection: Connection) -> list[str]:
    query = select(_postings.c.term).distinct()
    for mark in (terms.EXACT, terms.CONCEPT):
        query = query.where(~_postings.c.term.startswith(mark))
    return list(connection.scalars(query))


def postings(
    connection: Connection, wanted: Iterable[str], offsets: dict[int, int]
) -> "dict[str, Postings]":
    """Return the postings in these projects. A project's cards are numbered from its offset."""
    import numpy as np

    parts: dict[str, list[tuple[int, bytes]]] = {}
    for batch in _batches(wanted):
        for term, project, stored in connection.execute(
            select(_postings).where(_postings.c.term.in_(batch))
        ):
            if project in offsets:
                parts.setdefault(term, []).append((offsets[project] << terms.CARD_SHIFT, stored))
    return {
        term: np.frombuffer(b"".join(it for _, it in own), "<i8")
        + np.repeat(np.array([at for at, _ in own], np.int64), [len(it) // 8 for _, it in own])
        for term, own in parts.items()
    }


def cards(connection: Connection, project: int, numbers: Iterable[int]) -> dict[int, Card]:
    query = select(_cards.c.number, _cards.c.document).where(_cards.c.project == project)
    return {
        number: Card(*json.loads(document))
        for batch in _batches(numbers)
        for number, document in connection.execute(query.where(_cards.c.number.in_(batch)))
    }
