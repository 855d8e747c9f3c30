"""Starting from past FMEAs, and keeping the copies in step."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Annotated as A

from .analysis.copies import CopiedMode, copies_by_mode
from .analysis.results import Role
from .analysis.snapshot import Snapshot
from .model.draft import Draft
from .model.editing import advance, state_of
from .model.entities import PROJECT_ID, Cell, Copy, ProjectRecord, Reuse, Row
from .model.errors import FmeaError, NotFoundError
from .model.graph import Graph
from .model.ids import new_id
from .model.lookup import find_item
from .model.scales import stated_ratings
from .model.text import checked_text
from .project import Project, snapshot_of
from .reuse import changes
from .reuse.changes import OriginChange
from .reuse.copying import reused
from .shelf import Shelf
from .store import records


@dataclass(frozen=True, slots=True)
class Copied:
    """What a reuse, a confirmation or an accepted change has touched."""

    modes: A[tuple[CopiedMode, ...], "The failure modes, as they are now."]
    notes: A[tuple[str, ...], "What was left out, or needs a look."]


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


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
        while True:
            old, stored = self._latest(target)
            source = self.project(origin)
            theirs = snapshot_of(source).graph
            resource, label = PROJECT_ID, source.name
            if item is not None:
                label = theirs.hierarchy.label(resource := source.item(item).id)
            elif mode is not None:
                label = theirs.label(resource := source.failure(mode, Role.MODE).id)
            new = ProjectRecord(PROJECT_ID, target, theirs.mission_time, theirs.chosen_scheme)
            before = stored.graph if stored else Graph({PROJECT_ID: new})
            reuse = Reuse(
                id=new_id(Reuse, (source.name, resource), target, before.entities),
                origin_project=source.name,
                origin_resource=resource,
                origin_label=label,
                origin_revision=source.revision or 0,
                time=_now(),
                author=self._author,
                anchor=None if under is None else find_item(before, under).id,
            )
            graph, notes = reused(before, theirs, reuse, name)
            after = Snapshot(graph)
            with self._database.writing() as connection:
                if records.find_head(connection, target) != old:
                    continue
                head = self._save(
                    connection, old, stored, after, f'Reuse "{label}" of {source.name}'
                )
            return _touched(before, self._remember(head, after), notes)

    def confirm_copies(
        self, project: str, name: str | None = None, *, keep_severity: bool = False
    ) -> Copied:
        """Say that use, loads and environment hold for all copies, or for a mode or an item's.

        With `keep_severity`, those that have no severity in this project take their origin's.
        """
        with self.edit(project, f'Confirm "{name}"' if name else "Confirm the copies") as edit:
            opened = self._current(edit)
            snapshot, before = snapshot_of(opened), state_of(edit)
            draft, chosen, now = Draft(before), _modes(opened, name), _now()
            copies = {it: own for it, own in copies_by_mode(before).items() if it in chosen}
            if not copies:
                raise NotFoundError(
                    f'"{name or project}" has no copied failure mode. Name another.'
                )
            for mode, copy in ((mode, it) for mode, own in copies.items() for it in own):
                if not copy.confirmed_at:
                    draft.put(replace(copy, confirmed_at=now, confirmed_by=self._author))
                if keep_severity and snapshot.reach[mode].severity is None:
                    draft.put(_with_severity(before.get(Row, copy.row or ""), copy))
            advance(edit, draft.finish())
        return _touched(before, self.project(project), [])

    def origin_changes(self, project: str) -> list[OriginChange]:
        """Return what has changed in the origins of a project's copies, mode by mode."""
        graph = snapshot_of(self.project(project)).graph
        found = self._origins(graph)
        return [it for reuse, origin in found for it, _ in changes.changes(graph, origin, reuse)]

    def _origins(self, graph: Graph) -> list[tuple[Reuse, Graph]]:
        """An origin whose project is not in this library is passed over."""
        names, found = self.project_names(), []
        for reuse in sorted(graph.all(Reuse), key=lambda it: (it.time, it.id)):
            if reuse.origin_project == graph.project.name:
                found.append((reuse, graph))
            elif reuse.origin_project in names:
                found.append((reuse, snapshot_of(self.project(reuse.origin_project)).graph))
        return found

    def accept_changes(self, project: str, ids: Iterable[str]) -> Copied:
        """Take changes of origins over. The modes are then to review again."""
        return self._settle(project, ids, accept=True)

    def decline_changes(self, project: str, ids: Iterable[str]) -> None:
        """Leave the copies as they are. These changes are not shown again."""
        self._settle(project, ids, accept=False)

    def _settle(self, project: str, ids: Iterable[str], accept: bool) -> Copied:
        wanted, notes = {ids} if isinstance(ids, str) else set(ids), list[str]()
        seen = snapshot_of(self.project(project)).graph
        origins = {reuse.id: it for reuse, it in self._origins(seen) if it is not seen}
        with self.edit(project, f"{'Accept' if accept else 'Decline'} changes of origins") as edit:
            before = graph = state_of(edit)
            for reuse in before.all(Reuse):
                is_own = reuse.origin_project == before.project.name
                if (origin := before if is_own else origins.get(reuse.id)) is None:
                    continue
                found = [it for it in changes.changes(before, origin, reuse) if it[0].id in wanted]
                wanted -= {it.id for it, _ in found}
                if (steps := [step for _, own in found for step in own]) and accept:
                    graph, more = changes.accepted(graph, origin, reuse, steps, self._author)
                    notes += more
                elif steps:
                    graph = changes.declined(graph, origin, reuse, steps)
            for key in sorted(wanted):
                raise NotFoundError(f'There is no change "{key}" now. List the changes again.')
            advance(edit, graph)
        return _touched(before, self.project(project), notes)


def _modes(project: Project, name: str | None) -> set[str]:
    graph = snapshot_of(project).graph
    if name is None:
        return {it.id for it in graph.modes}
    if name in graph.hierarchy.items or graph.hierarchy.named(name):
        top = project.item(name).id
        return {it.id for it in graph.modes if graph.hierarchy.contains(top, it.item)}
    return {project.failure(name, Role.MODE).id}


def _with_severity(row: Row, copy: Copy) -> Row:
    text = copy.origin_severity
    if text is None or stated_ratings(row)[0] is not None:
        return row
    if text.isdecimal() and 1 <= int(text) <= 10:
        return replace(row, severity=int(text))
    return replace(row, unranked=(*row.unranked, Cell("severity", text)))
