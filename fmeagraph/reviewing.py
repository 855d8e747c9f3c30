"""Accepting and rejecting suggested links and parents."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated as A

from .analysis.proposals import LinkSuggestion, ParentSuggestion, checked_score
from .analysis.snapshot import Snapshot
from .editing.draft import Draft
from .editing.editor import Editor, advance, state_of
from .editing.items import moves_for
from .editing.links import closing_loops, reject_links, reject_parents
from .model.errors import FmeaError, NotFoundError
from .project import Project
from .shelf import Shelf


@dataclass(frozen=True, slots=True)
class Decided:
    """The suggestions that were accepted or rejected."""

    links: A[tuple[LinkSuggestion, ...], "The links."]
    parents: A[tuple[ParentSuggestion, ...], "The parents."]
    notes: A[tuple[str, ...], "The items that a link moved, and what was skipped and why."]


class Reviewing(Shelf):
    def accept_suggestions(
        self,
        project: str,
        ids: Iterable[str] = (),
        *,
        min_score: float | None = None,
        place: bool = False,
    ) -> Decided:
        """Accept these suggestions, or every source's best one from `min_score` up.

        With `place`, a link that is named puts its lower end's tree under its upper end's item,
        and a score takes in the suggested parents. One that is named and cannot be applied raises
        `FmeaError`. By score, it is skipped with a note.
        """
        with self.edit(project, "Accept suggestions") as edit:
            links, parents = _chosen(self._current(edit), ids, min_score, None)
            is_bulk = min_score is not None
            links = [it for it in links if it.is_best or not is_bulk]
            modes = {it.source.id: it.mode.id for it in links}
            if len(modes) < len(links):
                raise FmeaError("Two of these suggestions are for one failure. Accept one.")
            graph = state_of(edit)
            loops = closing_loops(graph, modes)
            notes = [
                f'"{graph.label(it)}" would close a loop, and stays unlinked: {loop}.'
                for it, loop in loops.items()
            ]
            links = [it for it in links if it.source.id not in loops or not is_bulk]
            edit.link_all({it.source.id: it.mode.id for it in links})
            placed = []
            for it in parents if place or not is_bulk else ():
                try:
                    if state_of(edit).hierarchy.items[it.item_id].parent:
                        raise FmeaError(f'"{it.item}" can have one parent. Accept one.')
                    _move(edit, it.item_id, it.parent_id)
                    placed.append(it)
                except FmeaError as error:
                    if not is_bulk:
                        raise
                    notes.append(f'"{it.item}" is not placed under "{it.parent}": {error}')
            for link in links if place and not is_bulk else ():
                for item, parent in moves_for(state_of(edit), link.source.id, link.mode.id).items():
                    _move(edit, item, parent)
                    names = map(state_of(edit).hierarchy.label, (item, parent))
                    notes.append('"{}" is now under "{}".'.format(*names))
        return Decided(tuple(links), tuple(placed), tuple(notes))

    def reject_suggestions(
        self,
        project: str,
        ids: Iterable[str] = (),
        *,
        min_score: float | None = None,
        max_score: float | None = None,
    ) -> Decided:
        """Reject these suggestions, or all within the scores. They are not made again."""
        with self.edit(project, "Reject suggestions") as edit:
            links, parents = _chosen(self._current(edit), ids, min_score, max_score)
            pairs = [(it.source.id, it.mode.id) for it in links]
            places = [(it.item_id, it.parent_id) for it in parents]
            draft = Draft(state_of(edit))
            reject_links(draft, pairs, self._author)
            reject_parents(draft, places, self._author)
            advance(edit, draft.finish())
        return Decided(tuple(links), tuple(parents), ())


def _move(edit: Editor, item: str, parent: str) -> None:
    """Try it first: the links that the rules then make must still fit the gates."""
    trial = Editor(state_of(edit))
    trial.move_item(item, parent=parent)
    Snapshot(state_of(trial))
    edit.move_item(item, parent=parent)


def _chosen(
    project: Project, ids: Iterable[str], least: float | None, most: float | None
) -> tuple[list[LinkSuggestion], list[ParentSuggestion]]:
    wanted = {ids} if isinstance(ids, str) else set(ids)
    if bool(wanted) == (least is not None or most is not None):
        raise FmeaError("Give either the ids of suggestions, or a score.")
    links, parents = project.link_suggestions(least or 0), project.parent_suggestions(least or 0)
    for key in sorted(wanted - {it.id for it in links} - {it.id for it in parents}):
        raise NotFoundError(f'There is no suggestion "{key}", or it is decided. List them again.')
    top = 1.0 if most is None else checked_score(most)
    return (
        [it for it in links if (not wanted or it.id in wanted) and it.score <= top],
        [it for it in parents if (not wanted or it.id in wanted) and it.score <= top],
    )
