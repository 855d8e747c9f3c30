"""The states of projects that a process keeps in memory."""

import gc
import threading
from collections import OrderedDict

from .model.entities import Row
from .project import Project, snapshot_of
from .store.records import Head

ROWS = 250_000

# What a project takes, in rows, however small it is.
_OVERHEAD = 100
_LEAST_GARBAGE = 20_000


class Cache:
    """Holds up to `rows` rows in all, and always the state that was last used."""

    def __init__(self, rows: int) -> None:
        self._room, self._dropped = rows, 0
        self._projects: OrderedDict[Head, Project] = OrderedDict()
        self._lock = threading.Lock()
        self._loading = [threading.Lock() for _ in range(64)]

    def loading(self, head: Head) -> threading.Lock:
        """Return the lock that keeps several requests from loading one project at once."""
        return self._loading[head.project % len(self._loading)]

    def get(self, head: Head) -> Project | None:
        with self._lock:
            if head in self._projects:
                self._projects.move_to_end(head)
            return self._projects.get(head)

    def states(self) -> dict[Head, Project]:
        with self._lock:
            return dict(self._projects)

    def put(self, head: Head, project: Project, replaces: Head | None = None) -> Project:
        with self._lock:
            dropped = (
                [self._projects.pop(replaces)] if replaces in self._projects and replaces else []
            )
            self._projects[head] = project
            used = sum(map(_size, self._projects.values()))
            while used > self._room and len(self._projects) > 1:
                dropped.append(self._projects.popitem(last=False)[1])
                used -= _size(dropped[-1])
            family = snapshot_of(project).graph.family
            self._dropped += sum(
                _size(it) for it in dropped if snapshot_of(it).graph.family is not family
            )
            is_due = self._dropped > max(used / 2, _LEAST_GARBAGE)
            self._dropped *= not is_due
        del dropped
        if is_due:  # A state refers to itself, and the collector seldom looks at old objects.
            gc.collect()
        return project


def _size(project: Project) -> int:
    return snapshot_of(project).graph.count(Row) + _OVERHEAD
