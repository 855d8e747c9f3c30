"""Starting from past FMEAs, and keeping the copies in step."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Annotated as A, Self

from .analysis.copies import CopiedMode, copies_by_mode
from .analysis.results import Role
from .analysis.snapshot import Snapshot
from .editing.draft import Draft
from .editing.editor import advance, state_of
from .formats.worksheets.versions.merging import lost_actions
from .model.build.rowless import with_rows_for_modes
from .model.edges import row_targets
from .model.entities import FORMAT_VERSION, PROJECT_ID, Copy, ProjectRecord, Reuse, Row
from .model.errors import AccessError, FmeaError, NotFoundError
from .model.graph import Graph
from .model.ids import new_id
from .model.lookup import find_item, items_meant
from .model.scales import stated_ratings
from .model.text import checked_text
from .project import Project, snapshot_of
from .reuse.changes import Change, OriginChange, changes, realigned
from .reuse.content import with_severity
from .reuse.copying import reused
from .reuse.updating import accepted, declined
from .shelf import Shelf
from .store import records


@dataclass(frozen=True, slots=True)
class Copied:
    """What a reuse, a confirmation or an accepted change has touched."""

    modes: A[tuple[CopiedMode, ...], "The failure modes, as they are now."]
    notes: A[tuple[str, ...], "What was left out, or needs a look."]


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _as_origin(snapshot: Snapshot) -> Snapshot:
    """A copy is kept in step and reviewed row by row, so each mode needs one."""
    graph = with_rows_for_modes(snapshot.graph)
    return snapshot if graph is snapshot.graph else Snapshot(graph, snapshot)


def _touched(before: Graph, after: Project, notes: list[str]) -> Copied:
    copies = copies_by_mode(snapshot_of(after).graph)
    modes = tuple(
        it
        for it in after.copies()
        if any(before.entities.get(copy.id) != copy for copy in copies[it.mode.id])
    )
    if unrated := sum(it.severity is None for it in modes):
        notes.append(
            f"Copied modes that reach nothing with a severity here: {unrated}. Link their effects, "
            "rate them, or confirm them with the origin's severity."
        )
    return Copied(modes, tuple(notes))


class Reusing(Shelf):
    def reuse(
        self,
        origin: str,
        *,
        project: str,
        item: str | None = None,
        mode: str | None = None,
        under: str | None = None,
        name: str | None = None,
    ) -> Copied:
        """Copy a project, one of its items with all under it, or one failure mode.

        The copy goes under the item `under` of `project`, or to the top. An item's takes `name`.
        A `project` that is new gets the origin's scheme and mission time. Severities, actions and
        costs are not copied. Raises `FmeaError`, and then stores nothing.
        """
        if item is not None and mode is not None:
            raise FmeaError("Give either an item or a failure mode.")
        target = checked_text(project)

        def attempt(library: Self) -> Copied | None:
            old, stored = library._latest(target)
            source = library.project(origin)
            theirs = snapshot_of(source).graph
            resource, label = PROJECT_ID, source.name
            if item is not None:
                label = theirs.hierarchy.label(resource := source.item(item).id)
            elif mode is not None:
                label = theirs.label(resource := source.failure(mode, Role.MODE).id)
            new = ProjectRecord(
                PROJECT_ID, target, theirs.mission_time, theirs.chosen_scheme, FORMAT_VERSION
            )
            before = stored.graph if stored else Graph({PROJECT_ID: new})
            reuse = Reuse(
                id=new_id(Reuse, (source.name, resource), target, before.entities),
                origin_project=source.name,
                origin_resource=resource,
                origin_label=label,
                origin_revision=source.revision or 0,
                time=_now(),
                author=library._author,
                anchor=None if under is None else find_item(before, under).id,
            )
            graph, notes = reused(before, _as_origin(snapshot_of(source)), reuse, name)
            after = Snapshot(graph)
            with library._writing(target) as connection:
                if records.find_head(connection, target) != old:
                    return None
                head = library._save(
                    connection, old, stored, after, f'Reuse "{label}" of {source.name}'
                )
            return _touched(before, library._remember(head, after, old), notes)

        return self._attempted(target, attempt)

    def confirm_copies(
        self, project: str, name: str | None = None, *, keep_severity: bool = False
    ) -> Copied:
        """Say that use, loads and environment hold for all copies, or for a mode or an item's.

        With `keep_severity`, those that have no severity in this project take their origin's.
        """
        origins = self._origins(snapshot_of(self.project(project))) if keep_severity else {}
        with self.edit(project, f'Confirm "{name}"' if name else "Confirm the copies") as edit:
            opened = self._current(edit)
            snapshot, before = snapshot_of(opened), state_of(edit)
            draft, chosen, now = Draft(before), _modes(opened, name), _now()
            copies = {it: own for it, own in copies_by_mode(before).items() if it in chosen}
            if not copies:
                raise NotFoundError(
                    f'"{name or project}" has no copied failure mode. Name another.'
                )
            own = [it for listed in copies.values() for it in listed]
            waiting = (it for it in own if not it.confirmed_at)
            draft.put(*(replace(it, confirmed_at=now, confirmed_by=self._author) for it in waiting))
            graph = draft.finish()
            if keep_severity:
                _refuse_stale(snapshot, origins, own)
                graph = _with_severities(graph, own)
            advance(edit, graph)
        return _touched(before, self.project(project), [])

    def origin_changes(self, project: str, revision: int | str | None = None) -> list[OriginChange]:
        """Return how the origins, as they are now, differ from a project's copies, mode by mode.

        Raises `AccessError` for a token that cannot see an origin.
        """
        snapshot = snapshot_of(self.project(project, revision))
        for name in {it.origin_project for it in snapshot.graph.all(Reuse)}:
            if not self._may_see(name):
                raise AccessError(
                    f'This token is not for the origin "{name}", so it cannot tell what has '
                    "changed there. Ask for one that is."
                )
        return [it for _, _, own in _changes(snapshot, self._origins(snapshot)) for it, _ in own]

    def _origins(self, snapshot: Snapshot) -> dict[str, Snapshot]:
        """Return the other projects that copies are from, as far as this library has them."""
        names = {it.origin_project for it in snapshot.graph.all(Reuse)}
        names = names.intersection(self.project_names()) - {snapshot.graph.project.name}
        return {name: snapshot_of(self.project(name)) for name in names}

    def accept_changes(self, project: str, ids: Iterable[str]) -> Copied:
        """Take changes of origins over. The modes are then to review again."""
        return self._settle(project, ids, accept=True)

    def decline_changes(self, project: str, ids: Iterable[str]) -> None:
        """Leave the copies as they are. These changes are not shown again."""
        self._settle(project, ids, accept=False)

    def _settle(self, project: str, ids: Iterable[str], accept: bool) -> Copied:
        wanted, notes = {ids} if isinstance(ids, str) else set(ids), list[str]()
        origins = self._origins(snapshot_of(self.project(project)))
        with self.edit(project, f"{'Accept' if accept else 'Decline'} changes of origins") as edit:
            before = graph = state_of(edit)
            for reuse, source, found in _changes(snapshot_of(self._current(edit)), origins):
                steps = [step for it, own in found if it.id in wanted for step in own]
                wanted -= {it.id for it, _ in found}
                if not steps:
                    continue
                graph = realigned(graph, source.graph, reuse)
                now = graph.get(Reuse, reuse.id)
                if accept:
                    graph, more = accepted(graph, source, now, steps, self._author)
                    notes += more
                else:
                    graph = declined(graph, source, now, steps)
            notes += lost_actions(before, graph)
            for key in sorted(wanted):
                raise NotFoundError(f'There is no change "{key}" now. List the changes again.')
            advance(edit, graph)
        return _touched(before, self.project(project), notes)


def _modes(project: Project, name: str | None) -> set[str]:
    graph = snapshot_of(project).graph
    if name is None:
        return {it.id for it in graph.modes}
    if items_meant(graph, name):
        top = project.item(name).id
        return {it.id for it in graph.modes if graph.hierarchy.contains(top, it.item)}
    return {project.failure(name, Role.MODE).id}


def _changes(
    snapshot: Snapshot, origins: dict[str, Snapshot]
) -> Iterator[tuple[Reuse, Snapshot, list[Change]]]:
    sources = origins | {snapshot.graph.project.name: snapshot}
    for reuse in sorted(snapshot.graph.all(Reuse), key=lambda it: (it.time, it.id)):
        if source := sources.get(reuse.origin_project):
            source = _as_origin(source)
            yield reuse, source, changes(snapshot, source, reuse)


def _refuse_stale(snapshot: Snapshot, origins: dict[str, Snapshot], copies: list[Copy]) -> None:
    chosen = {it.id for it in copies}
    for change, steps in (it for _, _, own in _changes(snapshot, origins) for it in own):
        if any(it.copy and it.copy.id in chosen and "severity" in it.fields for it in steps):
            raise FmeaError(
                f'The severity of "{change.item}: {change.mode}" has changed in the origin. Accept '
                f"or decline {change.id} first."
            )


def _with_severities(graph: Graph, copies: list[Copy]) -> Graph:
    """First rate the end effects that have no severity, and then the modes that still lack one."""
    for is_first in (True, False):
        reach, draft = Snapshot(graph).reach, Draft(graph)
        for copy in copies:
            row = graph.get(Row, copy.row or "")
            ends = [it for it in row_targets(graph, row) if it in reach[it].end_effects]
            unrated = (
                reach[it].severity is None for it in (ends if is_first else [row.mode or ""])
            )
            if any(unrated) and stated_ratings(row)[0] is None:
                draft.put(with_severity(graph, row, copy.origin_severity))
        graph = draft.finish()
    return graph
