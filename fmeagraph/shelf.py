"""The reading and writing of stored projects, on which the parts of a `Library` build."""

import os
import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from .analysis.snapshot import Snapshot
from .model.editing import Editor, edited, state_of
from .model.errors import NotFoundError
from .model.files import StrPath
from .model.graph import Graph
from .model.text import checked_text, choices
from .project import Project, snapshot_of
from .search.cards import cards, touched
from .store import index, records
from .store.database import Database
from .store.records import Head

_CACHED_PROJECTS = 8


class Shelf:
    def __init__(self, database: StrPath | None = None, *, author: str | None = None) -> None:
        default = os.environ.get("FMEAGRAPH_DB") or "fmeagraph.db"
        self._database = Database(default if database is None else os.fspath(database))
        self._author = author
        self._cache: OrderedDict[Head, Project] = OrderedDict()
        self._cache_lock = threading.Lock()

    def project_names(self) -> list[str]:
        """Return the projects' names, sorted."""
        with self._database.reading() as connection:
            return list(records.heads(connection)) if connection else []

    def project(self, name: str) -> Project:
        """Return a project's latest state. Raises `NotFoundError`."""
        with self._database.reading() as connection:
            return self._open(*self._find(connection, name))

    @contextmanager
    def edit(self, name: str, summary: str = "Edit") -> Iterator[Editor]:
        """Change a project. The block's changes are stored as one revision when it ends.

        If the block raises, or leaves a gate that does not fit its inputs, nothing is stored.
        Other writers wait until it ends.
        """
        self.project(name)  # Loads the project before the lock is taken.
        with self._database.writing() as connection:
            _, head = self._find(connection, name)
            before = snapshot_of(self._open(connection, head))
            editor = Editor(before.graph, self._author)
            try:
                yield editor
            finally:
                graph = edited(editor)
            after = Snapshot(graph)
            head = self._save(connection, head, before, after, summary)
        self._remember(head, after)

    def _current(self, editor: Editor) -> Project:
        """Return the project that an edit began with, with all that it has computed already."""
        with self._cache_lock:
            cached = [
                it for it in self._cache.values() if snapshot_of(it).graph is state_of(editor)
            ]
        return cached[0] if cached else Project(Snapshot(state_of(editor)))

    def _save(
        self,
        connection: Connection,
        head: Head | None,
        before: Snapshot | None,
        after: Snapshot,
        summary: str,
    ) -> Head:
        """Store a project's next state, or without `head` its first, and index it."""
        old = head or records.create(connection, after.graph.project.name)
        was, now = before.graph.entities if before else {}, after.graph.entities
        changed = sorted(key for key in was.keys() | now if was.get(key) != now.get(key))
        if not changed:
            return old
        new = records.save(connection, old, was, now, changed, summary, self._author)
        state = index.states(connection, old.project).get(old.project)
        state = state if state and state.head == old else None
        keys = touched(before, after, changed) if before and state else None
        index.update(connection, new, cards(after, keys), state, keys)
        return new

    def _latest(self, name: str) -> tuple[Head | None, Snapshot | None]:
        with self._database.reading() as connection:
            head = records.find_head(connection, name) if connection else None
            return head, snapshot_of(self._open(connection, head)) if connection and head else None

    def _find(self, connection: Connection | None, name: str) -> tuple[Connection, Head]:
        if connection and (head := records.find_head(connection, checked_text(name))):
            return connection, head
        names = list(records.heads(connection)) if connection else []
        cure = choices(name, names) if names else "Import worksheets, or name another database."
        raise NotFoundError(f'There is no project "{name}" in {self._database.name}. {cure}')

    def _open(self, connection: Connection, head: Head) -> Project:
        with self._cache_lock:
            if head in self._cache:
                self._cache.move_to_end(head)
                return self._cache[head]
        return self._remember(head, Snapshot(Graph(records.load(connection, head))))

    def _remember(self, head: Head, snapshot: Snapshot) -> Project:
        project = Project(snapshot, head.revision)
        with self._cache_lock:
            for stale in [other for other in self._cache if other.project == head.project]:
                del self._cache[stale]
            self._cache[head] = project
            if len(self._cache) > _CACHED_PROJECTS:
                self._cache.popitem(last=False)
        return project
