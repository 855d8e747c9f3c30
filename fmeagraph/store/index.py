"""The search index in SQL. It follows from the projects, and is built again where it is behind."""

import json
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, fields
from operator import attrgetter

import numpy as np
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
    case,
    func,
    select,
)

from ..search import terms
from ..search.cards import Card
from ..search.postings import Postings, differing, postings_of
from .records import Head, batches, encoded, insert, put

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

# A long list of postings is not rewritten by every edit. Those that have come or gone since stand
# under its term with this before it, until they are many: fewer than make a list long.
_TOGGLED = f"{terms.EXACT}±"
_LONG, _MOST_TOGGLED = 1024, 256

_are_named = (_postings.c.project == bindparam("project")) & _postings.c.term.in_(
    bindparam("terms", expanding=True)
)
_if_short = case((func.length(_postings.c.postings) <= bindparam("bytes"), _postings.c.postings))
_SHORT_POSTINGS = select(_postings.c.term, _if_short).where(_are_named)
_WHOLE_POSTINGS = select(_postings.c.postings).where(_are_named)
_DROP_POSTINGS = _postings.delete().where(_are_named)
_have_ids = (_cards.c.project == bindparam("project")) & _cards.c.id.in_(
    bindparam("ids", expanding=True)
)
_CARDS = select(_cards.c.id, _cards.c.number, _cards.c.document).where(_have_ids)
_DROP_CARDS = _cards.delete().where(_have_ids)
_STATES = select(_states).where(_states.c.version == bindparam("version"))
_STATE = _STATES.where(_states.c.project == bindparam("project"))
_SET_STATE = _states.update().where(_states.c.project == bindparam("own"))

_values = attrgetter(*(it.name for it in fields(Card)))


@dataclass(frozen=True, slots=True)
class State:
    """The revision of a project that is indexed, and the count of card numbers that it has used."""

    project: int
    revision: int
    cards: int


def states(connection: Connection, project: int | None = None) -> dict[int, State]:
    """Return the indexes that this version can read."""
    if not connection.dialect.has_table(connection, _states.name):
        return {}
    given = {"version": terms.version(), "project": project}
    rows = connection.execute(_STATES if project is None else _STATE, given)
    return {it.project: State(it.project, it.revision, it.cards) for it in rows}


def drop(connection: Connection, project: int | None) -> None:
    """Drop the index of one project, or of all."""
    metadata.create_all(connection)
    for table in (_postings, _cards, _states):
        everything = table.delete()
        connection.execute(
            everything if project is None else everything.where(table.c.project == project)
        )


@dataclass(frozen=True, slots=True)
class Whole:
    """A project's index, ready to be stored: each card's id and document, and the postings."""

    cards: list[tuple[str, str]]
    postings: dict[str, Postings]


def whole(cards: Iterable[Card]) -> Whole:
    documents: list[tuple[str, str]] = []

    def numbered() -> Iterator[tuple[int, Card]]:
        for number, card in enumerate(cards):
            documents.append((card.id, encoded(_values(card))))
            yield number, card

    return Whole(documents, postings_of(numbered()))


def replace(connection: Connection, head: Head, index: Whole) -> None:
    drop(connection, head.project)
    insert(connection, _cards, ((head.project, at, *it) for at, it in enumerate(index.cards)))
    insert(connection, _postings, _rows(head.project, index.postings))
    connection.execute(
        _states.insert(), {"project": head.project, **_state(head, len(index.cards))}
    )


def update(
    connection: Connection, head: Head, cards: Iterable[Card], old: State, keys: set[str]
) -> None:
    """Put `cards` in place of those with these `keys`."""
    project, used = head.project, old.cards
    stale = {
        key: (number, text)
        for batch in batches(keys)
        for key, number, text in connection.execute(_CARDS, {"project": project, "ids": batch})
    }
    added, rows = [], []
    for card in cards:
        number, was = stale.get(card.id, (used, None))
        if (document := encoded(_values(card))) == was:
            del stale[card.id]
            continue
        used += was is None
        rows.append((project, number, card.id, document))
        added.append((number, card))

    removed = [(number, Card(*json.loads(document))) for number, document in stale.values()]
    for batch in batches(stale.keys() - {card.id for _, card in added}):
        connection.execute(_DROP_CARDS, {"project": project, "ids": batch})
    put(connection, _cards, rows)
    _toggle(connection, project, differing(removed, added))
    connection.execute(_SET_STATE, {"own": project, **_state(head, used)})


def _state(head: Head, cards: int) -> dict[str, object]:
    return {"revision": head.revision, "version": terms.version(), "cards": cards}


def _unpacked(stored: bytes) -> Postings:
    return np.frombuffer(stored, "<i8")


def _toggled(postings: Postings, others: Postings) -> Postings:
    """Return those that only one of the two has."""
    if not len(postings) or not len(others):
        return postings if len(postings) else others
    return np.setxor1d(postings, others, assume_unique=True)


def _rows(project: int, postings: dict[str, Postings]) -> Iterator[tuple[str, int, bytes]]:
    own = ((it, postings[it].astype("<i8", copy=False).tobytes()) for it in sorted(postings))
    return ((term, project, stored) for term, stored in own if stored)


def _toggle(connection: Connection, project: int, toggles: dict[str, Postings]) -> None:
    none = _unpacked(b"")
    for batch in batches(sorted(toggles)):
        given = {"project": project, "terms": [*batch, *(_TOGGLED + it for it in batch)]}
        stored = dict(connection.execute(_SHORT_POSTINGS, given | {"bytes": 8 * _LONG}).all())
        new: dict[str, Postings] = {}
        for term in batch:
            if (own := stored.get(term, b"")) is not None:
                new[term] = _toggled(_unpacked(own), toggles[term])
                continue
            since = _toggled(_unpacked(stored.get(_TOGGLED + term) or b""), toggles[term])
            if len(since) > _MOST_TOGGLED:
                own = connection.execute(_WHOLE_POSTINGS, given | {"terms": [term]}).scalar_one()
                new[term], since = _toggled(_unpacked(own), since), none
            new[_TOGGLED + term] = since
        if emptied := [term for term, it in new.items() if not len(it)]:
            connection.execute(_DROP_POSTINGS, given | {"terms": emptied})
        put(connection, _postings, _rows(project, new))


def words(connection: Connection, projects: Collection[int] | None) -> list[str]:
    query = select(_postings.c.term).distinct()
    query = query if projects is None else query.where(_postings.c.project.in_(projects))
    for mark in (terms.EXACT, terms.CONCEPT):
        query = query.where(~_postings.c.term.startswith(mark))
    return list(connection.scalars(query))


def postings(
    connection: Connection, wanted: Iterable[str], offsets: dict[int, int]
) -> dict[str, Postings]:
    """Return the postings in these projects. A project's cards are numbered from its offset."""
    parts: dict[str, list[tuple[int, bytes]]] = {}
    for batch in batches(it for term in wanted for it in (term, _TOGGLED + term)):
        for term, project, stored in connection.execute(
            select(_postings).where(_postings.c.term.in_(batch))
        ):
            if project in offsets:
                parts.setdefault(term, []).append((offsets[project] << terms.CARD_SHIFT, stored))
    found = {
        term: _unpacked(b"".join(it for _, it in own))
        + np.repeat(np.array([at for at, _ in own], np.int64), [len(it) // 8 for _, it in own])
        for term, own in parts.items()
    }
    for term in [it for it in found if _TOGGLED + it in found]:
        found[term] = _toggled(found[term], found.pop(_TOGGLED + term))
    return found


def cards(connection: Connection, project: int, numbers: Iterable[int]) -> dict[int, Card]:
    query = select(_cards.c.number, _cards.c.document).where(_cards.c.project == project)
    return {
        number: Card(*json.loads(document))
        for batch in batches(numbers)
        for number, document in connection.execute(query.where(_cards.c.number.in_(batch)))
    }
