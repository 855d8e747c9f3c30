"""Who changed what and when: revisions, baselines, comparisons and reverting."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection

from .comparing import Comparison, compared
from .editing.editor import restore
from .model.errors import FmeaError, NotFoundError
from .model.text import checked_text, choices
from .project import Project, snapshot_of
from .shelf import Shelf
from .store import log
from .store.log import Revision
from .store.records import Head
from .store.touching import touching

POLL_SECONDS = 0.25


@dataclass(frozen=True, slots=True)
class Notice:
    """Says that a project has a new revision, or without one that it is gone."""

    project: str
    revision: Revision | None


class Watcher:
    """Asks the database, so it also sees the writes of other processes."""

    def __init__(self, library: "History", project: str | None, after: int | None) -> None:
        if after is not None and project is None:
            raise FmeaError("A revision is of one project. Name it.")
        self._library, self._project = library, project and checked_text(project)
        with library._database.reading() as connection:
            if project is not None:
                library._find(connection, project)
            self._seen = self._heads(connection)
        self._after = after

    def _heads(self, connection: Connection | None) -> dict[str, Head]:
        heads = self._library._heads(connection)
        return {name: it for name, it in heads.items() if self._project in (None, name)}

    def poll(self) -> list[Notice]:
        """A project that a restore replaced is first gone, and then has its whole log."""
        with self._library._database.reading() as connection:
            heads = self._heads(connection)
            found = [Notice(name, None) for name in self._seen if name not in heads]
            for name, head in heads.items():
                old = self._seen.get(name)
                if connection is None or (old == head and self._after is None):
                    continue
                is_same = old and old == log.head_at(connection, head.project, old.revision)
                is_same = is_same and (self._after or 0) <= head.revision
                found += [Notice(name, None)] * bool(old and not is_same)
                after = old.revision if old and is_same else 0
                after = min(after, after if self._after is None else max(self._after, 0))
                found += (Notice(name, it) for it in log.history(connection, head, after))
        self._seen, self._after = heads, None
        return found


class History(Shelf):
    def watch(self, project: str | None = None, *, after: int | None = None) -> Iterator[Notice]:
        """Yield each write to a project, or to any, from now on or `after` a revision, for ever."""
        watcher = Watcher(self, project, after)

        def notices() -> Iterator[Notice]:
            while True:
                yield from watcher.poll()
                time.sleep(POLL_SECONDS)

        return notices()

    def latest_revisions(self) -> dict[str, Revision]:
        """Return each project's last write, by name. No project is loaded for this."""
        with self._database.reading() as connection:
            return {
                name: log.history(connection, head, head.revision - 1)[0]
                for name, head in self._heads(connection).items()
                if connection
            }

    def revisions(self, name: str, *, after: int = 0, of: str | None = None) -> list[Revision]:
        """Return the log of a project's writes, oldest first.

        `of` is an id. It keeps the writes that changed that resource, its rows, what they state or
        their links; for an item, also those under it. What is deleted may be given by its text.
        """
        with self._database.reading() as found:
            connection, head = self._find(found, name)
            every = log.history(connection, head, max(0, min(after, head.revision)))
            if of is None:
                return every
            graph = snapshot_of(self._open(connection, head)).graph.as_stored
            numbers, migration, concerned = touching(connection, head, graph, of)
        if migration in numbers:  # It stored the migration too, which changed nothing for users.
            was, now = (snapshot_of(self.project(name, migration - n)).graph for n in (1, 0))
            numbers -= {migration} if all(was.find(k) == now.find(k) for k in concerned) else set()
        return [it for it in every if it.number in numbers]

    def compare(
        self, name: str, start: int | str | None = None, end: int | str | None = None
    ) -> Comparison:
        """Return what differs between two revisions or baselines.

        By default `end` is the latest, and `start` the one before `end`.
        """
        after = self.project(name, end)
        before = self.project(name, max((after.revision or 0) - 1, 1) if start is None else start)
        return compared(
            snapshot_of(before), snapshot_of(after), before.revision or 0, after.revision or 0
        )

    def create_baseline(
        self, name: str, baseline: str, revision: int | str | None = None
    ) -> Revision:
        """Give a revision, by default the latest, a name that stays on it."""
        label, name = checked_text(baseline), checked_text(name)
        if label.isdecimal() or len(label) > 200:
            raise FmeaError('A baseline\'s name is no number, and short. Write it as "Release 2".')
        with self._writing_stored(name) as (connection, head):
            if number := log.baselines_of(connection, head).get(label):
                raise FmeaError(f'"{label}" is revision {number} already. Choose another name.')
            at = self._at(connection, head, revision)
            log.add_baseline(connection, at, label)
            return log.history(connection, head, at.revision - 1)[0]

    def delete_baseline(self, name: str, baseline: str) -> None:
        """Take a name off its revision, which stays."""
        with self._writing_stored(name) as (connection, head):
            if (label := baseline.strip()) not in (names := log.baselines_of(connection, head)):
                raise NotFoundError(f'There is no baseline "{label}". {choices(label, names)}')
            log.drop_baseline(connection, head, label)

    def revert(self, name: str, revision: int | str) -> Project:
        """Make the state of a revision or a baseline the latest, as a new revision."""
        wanted = self.project(name, revision)
        with self.edit(name, f"Revert to revision {wanted.revision}") as edit:
            restore(edit, snapshot_of(wanted).graph)
        return self.project(name)
