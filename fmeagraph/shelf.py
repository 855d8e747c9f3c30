"""The reading and writing of stored projects, on which the parts of a `Library` build."""

import copy
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, Self, TypeVar

from sqlalchemy import Connection

from .analysis.snapshot import Snapshot
from .cache import ROWS, Cache
from .editing.editor import Editor, edited, state_of
from .formats.migration.format3 import in_present_format
from .model.collector import building
from .model.entities import Entity
from .model.errors import AccessError, ConflictError, FmeaError, NotFoundError
from .model.files import StrPath
from .model.graph import Graph
from .model.incremental.graph import with_changes
from .model.text import checked_text, choices
from .project import Project, snapshot_of
from .search.cards import cards, touched
from .store import index, log, records
from .store.database import open_database
from .store.records import Head
from .store.tokens import Token

T = TypeVar("T")

_LONGEST_NAME = 200


@dataclass(slots=True)
class _Batch:
    """The revision that each project had when a transaction began to write it."""

    started: dict[str, int] = field(default_factory=dict)


@dataclass(slots=True)
class Edit:
    """An edit under way. Once it has ended, `project` is the state that it stored."""

    editor: Editor
    project: Project


class Shelf:
    def __init__(
        self,
        database: StrPath | None = None,
        *,
        author: str | None = None,
        cache_rows: int = ROWS,
    ) -> None:
        default = os.environ.get("FMEAGRAPH_DB") or "fmeagraph.db"
        self._database = open_database(default if database is None else os.fspath(database))
        self._author, self._cache = author, Cache(cache_rows)
        # What the parts of a library keep between calls. Its views share it.
        self._kept: dict[str, Any] = {}
        self._token: Token | None = None
        self._expected: int | None = None
        self._batch: _Batch | None = None
        self._written: dict[str, int] | None = None

    def expecting(self, revision: int) -> Self:
        """Return a view whose writes raise `ConflictError` unless their project is at `revision`.

        0 expects that there is no such project. In a transaction, the revision at its start counts.
        """
        view = copy.copy(self)
        view._expected = revision
        return view

    @contextmanager
    def transaction(self) -> Iterator[Self]:
        """Yield a view whose writes are stored together when the block ends, or not at all.

        Each is a revision of its own. All other writers wait.
        """
        with self._locked("") as view:
            view._batch = view._batch or _Batch()
            yield view

    @contextmanager
    def _locked(self, name: str) -> Iterator[Self]:
        with self._writing(name) as connection, self._database.joined(connection) as database:
            view = copy.copy(self)
            view._database = database
            yield view

    def _attempted(self, name: str, write: Callable[[Self], T | None]) -> T:
        """Prepare a slow write without the lock. If another writer came first, it gives None.

        It is then done again with the lock held, or a busy project would never take it.
        """
        if (result := write(self)) is None:
            with self._locked(name) as view:
                result = write(view)
        assert result is not None
        return result

    def project_names(self) -> list[str]:
        """Return the projects' names, sorted."""
        with self._database.reading() as connection:
            return list(self._heads(connection))

    def project(self, name: str, revision: int | str | None = None) -> Project:
        """Return a project's latest state, or that of a revision or a baseline.

        Raises `NotFoundError`.
        """
        with self._database.reading() as found:
            connection, head = self._find(found, name)
            wanted = self._at(connection, head, revision)
            if known := self._cache.get(wanted):
                return known
            latest = self._open(connection, head)
            if wanted == head:
                return latest
            stored = snapshot_of(latest).graph.as_stored
            entities = log.earlier(connection, head, stored.entities, wanted.revision)
        snapshot = Snapshot(in_present_format(entities))
        return self._cache.put(wanted, Project(snapshot, wanted.revision))

    @contextmanager
    def edit(self, name: str, summary: str = "Edit") -> Iterator[Editor]:
        """Change a project. The block's changes are stored as one revision when it ends.

        If the block raises, or leaves a gate that does not fit its inputs, nothing is stored.
        Other writers wait until it ends.
        """
        with self._editing(name, lambda _: summary) as under_way:
            yield under_way.editor

    @contextmanager
    def _editing(self, name: str, summary: Callable[[Graph], str]) -> Iterator[Edit]:
        name = checked_text(name)
        if (
            not any(it.name == name for it in self._cache.states().values())
            or not self._database.exists()
        ):
            self.project(name)  # Loads the project before the lock is taken.
        with self._writing(name) as connection:
            _, old = self._find(connection, name)
            self._check(name, old)
            before = snapshot_of(project := self._open(connection, old))
            edit = Edit(Editor(before.graph, self._author, before.net), project)
            try:
                yield edit
            finally:
                graph = edited(edit.editor)
            after = Snapshot(graph, before)
            head = self._save(connection, old, before, after, summary(before.graph))
        if head != old:
            edit.project = self._remember(head, after, old)

    def _current(self, editor: Editor) -> Project:
        """Return the project that an edit began with, with all that it has computed already."""
        states = self._cache.states().values()
        cached = [it for it in states if snapshot_of(it).graph is state_of(editor)]
        return cached[0] if cached else Project(Snapshot(state_of(editor)))

    def _may_see(self, name: str) -> bool:
        return not self._token or self._token.projects is None or name in self._token.projects

    def _allow(self, name: str = "") -> None:
        if self._token and not self._token.can_write:
            raise AccessError("This token can only read. Ask for one that can write.")
        if name and not self._may_see(name):
            raise AccessError(f'This token is not for the project "{name}". Ask for one that is.')

    def _writing(self, name: str = "") -> AbstractContextManager[Connection]:
        self._allow(name)
        return self._database.writing(name)

    @contextmanager
    def _writing_stored(self, name: str) -> Iterator[tuple[Connection, Head]]:
        """Lock a project that exists, and is at the revision expected."""
        name = checked_text(name)
        with self._database.reading() as connection:
            self._find(connection, name)  # Refuses an unknown name before a write creates a file.
        with self._writing(name) as connection:
            _, head = self._find(connection, name)
            self._check(name, head)
            yield connection, head

    def _check(self, name: str, head: Head | None) -> None:
        now = head.revision if head else 0
        now = self._batch.started.setdefault(name, now) if self._batch else now
        if self._expected not in (None, now):
            raise ConflictError(
                f'"{name}" is at revision {now}, and the write expected {self._expected}. Nothing '
                "is stored. Read what has changed, and write again."
            )

    @building()
    def _save(
        self,
        connection: Connection,
        head: Head | None,
        before: Snapshot | None,
        after: Snapshot,
        summary: str,
    ) -> Head:
        """Store a project's next state, or without `head` its first, and index it."""
        name = after.graph.project.name
        self._allow(name)
        self._check(name, head)
        if head is None and len(name) > _LONGEST_NAME:
            raise FmeaError(f"The name has more than {_LONGEST_NAME} characters. Shorten it.")
        old = head or records.create(connection, name)
        changed: Mapping[str, Entity | None] = after.graph.entities
        if before:
            changed = {it: after.graph.find(it) for it in after.graph.changed_from(before.graph)}
        if not changed:
            return old
        was = before.graph.as_stored.find if before else lambda _: None
        if before and before.graph.migrated_from:
            migrated = after.graph.changed_from(before.graph.migrated_from)
            changed, before = {key: after.graph.find(key) for key in migrated}, None
        save = partial(records.save, connection, old, was, changed, summary, self._author)
        state = index.states(connection, old.project).get(old.project)
        is_indexed = before and state and state.revision == old.revision
        keys = touched(before, after, changed) if before and is_indexed else None
        if state and keys is not None:
            new = save()
            index.update(connection, new, cards(after, keys), state, keys)
        else:
            indexed = cache(lambda: index.whole(cards(after)))
            new = save(meanwhile=indexed)
            index.replace(connection, new, indexed())
        if self._written is not None:
            self._written[name] = new.revision
        return new

    def _latest(self, name: str) -> tuple[Head | None, Snapshot | None]:
        """Return the state that a write is to start from."""
        if not self._may_see(name):
            self._allow(name)
        with self._database.reading() as connection:
            head = records.find_head(connection, name) if connection else None
            self._check(name, head)
            return head, snapshot_of(self._open(connection, head)) if connection and head else None

    def _heads(self, connection: Connection | None) -> dict[str, Head]:
        every = records.heads(connection) if connection else {}
        return {name: head for name, head in every.items() if self._may_see(name)}

    def _find(self, connection: Connection | None, name: str) -> tuple[Connection, Head]:
        name = checked_text(name)
        if connection and self._may_see(name) and (head := records.find_head(connection, name)):
            return connection, head
        names = list(self._heads(connection))
        cure = choices(name, names) if names else "Import worksheets, or name another database."
        raise NotFoundError(f'There is no project "{name}" in {self._database.name}. {cure}')

    def _at(self, connection: Connection, head: Head, revision: int | str | None) -> Head:
        if revision is None:
            return head
        names, text = log.baselines_of(connection, head), str(revision).strip()
        number = int(text) if text.isdecimal() and len(text) < 10 else names.get(text, 0)
        if found := log.head_at(connection, head.project, number):
            return found
        offer = f" or a baseline. {choices(text, names)}" if names else "."
        raise NotFoundError(f'There is no revision "{text}". Give 1 to {head.revision}{offer}')

    def _open(self, connection: Connection, head: Head) -> Project:
        """Bring a cached earlier state up to date, or else load the whole project."""
        if known := self._cache.get(head):
            return known
        with self._cache.loading(head), building():
            states = self._cache.states()
            if head in states:
                return states[head]
            earlier = [it for it in states if it.project == head.project and it < head]
            old = max(earlier, default=None)
            if (
                old is None
                or snapshot_of(states[old]).graph.migrated_from
                or log.head_at(connection, old.project, old.revision) != old
            ):
                graph = in_present_format(records.load(connection, head))
                return self._remember(head, Snapshot(graph))
            before, changes = snapshot_of(states[old]), log.since(connection, old)
            return self._remember(head, Snapshot(with_changes(before.graph, changes), before), old)

    def _remember(self, head: Head, snapshot: Snapshot, old: Head | None = None) -> Project:
        """A transaction may yet be undone, so the state before it stays."""
        return self._cache.put(head, Project(snapshot, head.revision), None if self._batch else old)


S = TypeVar("S", bound=Shelf)


def recording(library: S) -> tuple[S, dict[str, int]]:
    """Return a view, and a record of the last revision that it wrote of each project."""
    view = copy.copy(library)
    view._written = {}
    return view, view._written


def editing(
    library: Shelf, name: str, summary: Callable[[Graph], str]
) -> AbstractContextManager[Edit]:
    """Do as `Library.edit` does, with a summary that is made from the state before."""
    return library._editing(name, summary)


def database_name(library: Shelf) -> str:
    return library._database.name


def author_of(library: Shelf) -> str | None:
    return library._author
