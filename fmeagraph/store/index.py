"""The search index in SQL. It follows from the projects, and is built again where it is behind."""

import json
import sys
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import TYPE_CHECKING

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
from .records import Head, batches, encoded, insert

if TYPE_CHECKING:
    from ..search.ranking import Postings


metadata = MetaData()

_states = Table(
    "search_state",
    metadata,
    Column("project", Integer, primary_key=True, autoincrement=False),
    Column("revision", Integer, nullable=False),
    Column("version", Text, nullable=False),
    Column("cards", Integer, nullable=False),
)
_cards = Table(
    "search_card",
    metadata,
    Column("project", Integer, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("document", Text, nullable=False),
    UniqueConstraint("project", "id"),
)
# Postings are 64-bit numbers, with the lowest byte first.
_postings = Table(
    "search_term",
    metadata,
    Column("term", Text, primary_key=True),
    Column("project", Integer, primary_key=True, index=True),
    Column("postings", LargeBinary, nullable=False),
)

_values = attrgetter(*(it.name for it in fields(Card)))


@dataclass(frozen=True, slots=True)
class State:
    """The revision of a project that is indexed, and the count of card numbers that it has used."""

    project: int
    revision: int
    cards: int


def states(connection: Connection, project: int | None = None) -> dict[int, State]:
    """Return the indexes that this version can read."""
    if not inspect(connection).has_table(_states.name):
        return {}
    query = select(_states).where(_states.c.version == terms.version())
    query = query if project is None else query.where(_states.c.project == project)
    rows = connection.execute(query)
    return {it.project: State(it.project, it.revision, it.cards) for it in rows}


def drop(connection: Connection, project: int | None) -> None:
    """Drop the index of one project, or of all."""
    metadata.create_all(connection)
    for table in (_postings, _cards, _states):
        everything = table.delete()
        connection.execute(
            everything if project is None else everything.where(table.c.project == project)
        )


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
        [query] if keys is None else [query.where(_cards.c.id.in_(it)) for it in batches(keys)]
    )
    stale = {key: (number, text) for it in queries for key, number, text in connection.execute(it)}
    added = defaultdict[str, list[int]](list)
    rows = []
    for card in cards:
        number, was = stale.get(card.id, (used, None))
        if (document := encoded(_values(card))) == was:
            del stale[card.id]
            continue
        used += was is None
        rows.append((project, number, card.id, document))
        terms.add_postings(added, number, card)

    removed = defaultdict[str, list[int]](list)
    for number, document in stale.values():
        terms.add_postings(removed, number, Card(*json.loads(document)))
    if stale:
        is_stale = (_cards.c.project == project) & (_cards.c.id == bindparam("key"))
        connection.execute(_cards.delete().where(is_stale), [{"key": it} for it in stale])
    insert(connection, _cards, rows)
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
    for batch in batches(sorted(changed)):
        is_touched = (_postings.c.project == project) & _postings.c.term.in_(batch)
        kept: dict[str, list[int]] = {}
        if not is_new:
            query = select(_postings.c.term, _postings.c.postings).where(is_touched)
            for term, stored in connection.execute(query):
                gone = set(removed.get(term, ()))
                kept[term] = [it for it in _packed(stored) if it not in gone]
            connection.execute(_postings.delete().where(is_touched))
        own = ((it, kept.get(it, []) + added.get(it, [])) for it in batch)
        insert(
            connection,
            _postings,
            ((term, project, _packed(it).tobytes()) for term, it in own if it),
        )


def words(connection: Connection, projects: Collection[int] | None) -> list[str]:
    query = select(_postings.c.term).distinct()
    query = query if projects is None else query.where(_postings.c.project.in_(projects))
    for mark in (terms.EXACT, terms.CONCEPT):
        query = query.where(~_postings.c.term.startswith(mark))
    return list(connection.scalars(query))


def postings(
    connection: Connection, wanted: Iterable[str], offsets: dict[int, int]
) -> "dict[str, Postings]":
    """Return the postings in these projects. A project's cards are numbered from its offset."""
    import numpy as np

    parts: dict[str, list[tuple[int, bytes]]] = {}
    for batch in batches(wanted):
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
        for batch in batches(numbers)
        for number, document in connection.execute(query.where(_cards.c.number.in_(batch)))
    }
