"""Stored projects."""

import os
import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from sqlalchemy import Connection

from .analysis.snapshot import Snapshot
from .importing import ImportReport, with_files
from .model.editing import Editor, edited
from .model.errors import FmeaError, NotFoundError
from .model.files import StrPath, Upload
from .model.graph import Graph, empty_project
from .model.text import checked_text, choices
from .project import Project, snapshot_of
from .store import records
from .store.database import Database
from .store.records import Head, Revision
from .worksheets.options import ReadOptions
from .worksheets.reading import OnProgress, Progress

_CACHED_PROJECTS = 8


class Library:
    """The projects in one SQLite file. Threads and processes can share it.

    Without `database`, the file is $FMEAGRAPH_DB, or else fmeagraph.db in the current folder. The
    first write creates it. Each write is all or nothing, and is logged under `author`.
    """

    def __init__(self, database: StrPath | None = None, *, author: str | None = None) -> None:
        default = os.environ.get("FMEAGRAPH_DB") or "fmeagraph.db"
        self._database = Database(default if database is None else os.fspath(database))
        self._author = author
        self._cache: OrderedDict[Head, Project] = OrderedDict()
        self._cache_lock = threading.Lock()

    def project_names(self) -> list[str]:
        """Return the projects' names, sorted."""
        with self._database.reading() as connection:
            return records.project_names(connection) if connection else []

    def project(self, name: str) -> Project:
        """Return a project's latest state. Raises `NotFoundError`."""
        with self._database.reading() as connection:
            return self._open(*self._find(connection, name))

    def revisions(self, name: str) -> list[Revision]:
        """Return the log of a project's writes, oldest first."""
        with self._database.reading() as connection:
            return records.history(*self._find(connection, name))

    def create_project(
        self,
        name: str,
        *,
        mission_time: float | None = None,
        scheme: StrPath | Upload | None = None,
    ) -> Project:
        """Store an empty project. `mission_time` is in hours."""
        name = checked_text(name)
        editor = Editor(Graph(empty_project(name)))
        editor.set_mission_time(mission_time)
        editor.set_scheme(scheme)
        with self._database.writing() as connection:
            if records.find_head(connection, name):
                raise FmeaError(f'There is a project "{name}" already. Choose another name.')
            head = records.create(connection, name)
            graph = edited(editor)
            head = records.save(connection, head, {}, graph.entities, "Create", self._author)
        return self._remember(head, Snapshot(graph))

    def delete_project(self, name: str) -> None:
        """Delete a project and its log, for good."""
        self.revisions(name)  # Refuses an unknown name before a write can create the file.
        with self._database.writing() as connection:
            records.drop(*self._find(connection, name))

    def import_files(
        self,
        *files: StrPath | Upload,
        project: str,
        mission_time: float | None = None,
        scheme: StrPath | Upload | None = None,
        options: ReadOptions | None = None,
        replaces: str | None = None,
        fresh: bool = False,
        dry_run: bool = False,
        progress: OnProgress | None = None,
    ) -> ImportReport:
        """Put worksheets into a project, which is created if need be.

        A file that was imported before takes the place of its earlier rows; `replaces` names the
        stored file where the name has changed. It is read with the options it had then, and with
        `options` on top, unless `fresh`. A `dry_run` gives the same report and stores nothing.
        Raises `FmeaError`, and then stores nothing.
        """
        name = checked_text(project)
        # Reading can be slow, so it is done without the lock, and again if another writer came.
        while True:
            with self._database.reading() as connection:
                old = records.find_head(connection, name) if connection else None
                stored = self._open(connection, old) if connection and old else None
            before = snapshot_of(stored).graph if stored else Graph(empty_project(name))
            report = with_files(
                before, files, mission_time, scheme, options, progress, replaces, fresh
            )
            if stored and not report.changed:
                return replace(report, project=stored)
            if dry_run:
                return report
            snapshot = snapshot_of(report.project)
            if progress:
                progress(Progress("Storing", 0, len(snapshot.graph.rows)))
            summary = f"Import {', '.join(dict.fromkeys(sheet.file for sheet in report.sheets))}"
            with self._database.writing() as connection:
                if records.find_head(connection, name) != old:
                    continue
                head, was = (
                    (old, before.entities) if old else (records.create(connection, name), {})
                )
                now = snapshot.graph.entities
                head = records.save(connection, head, was, now, summary, self._author)
            return replace(report, project=self._remember(head, snapshot))

    @contextmanager
    def edit(self, name: str, summary: str = "Edit") -> Iterator[Editor]:
        """Change a project. The block's changes are stored as one revision when it ends.

        If the block raises, or leaves a gate that does not fit its inputs, nothing is stored.
        Other writers wait until it ends.
        """
        self.project(name)  # Loads the project before the lock is taken.
        with self._database.writing() as connection:
            _, head = self._find(connection, name)
            before = snapshot_of(self._open(connection, head)).graph
            editor = Editor(before, self._author)
            try:
                yield editor
            finally:
                graph = edited(editor)
            snapshot = Snapshot(graph)
            after = snapshot.graph.entities
            head = records.save(connection, head, before.entities, after, summary, self._author)
        self._remember(head, snapshot)

    def _find(self, connection: Connection | None, name: str) -> tuple[Connection, Head]:
        if connection and (head := records.find_head(connection, checked_text(name))):
            return connection, head
        names = records.project_names(connection) if connection else []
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
