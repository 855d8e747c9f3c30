"""Search, suggestions from the past, reuse, and decisions on suggested links."""

from dataclasses import replace
from typing import Annotated

from strawberry import ID, Info

from fmeagraph import HitKind

from .connections import After, Connection, First, fetched_page, page
from .edits import InProjectNamed
from .fields import argument, library, mutation, resolver, view
from .projects import Project
from .results import Copied, Decided, Precedent, SearchHit, between_modes

_Exclude = Annotated[str | None, argument("A project not to count.")]
_Item = Annotated[str | None, argument("The name of the new item.")]
_Suggestions = Annotated[list[ID] | None, argument("The ids of suggestions, in place of a score.")]
_MinScore = Annotated[float | None, argument("The suggestions from this score up.")]
_Changes = Annotated[list[ID], argument("The ids of changes of origins.")]


@view
class Knowledge:
    """The questions to all projects."""

    @resolver
    def search(
        self,
        info: Info,
        text: Annotated[str, argument("The words to look for.")],
        projects: Annotated[list[str] | None, argument("Only these projects.")] = None,
        kinds: Annotated[list[HitKind] | None, argument("Only such texts.")] = None,
        item: Annotated[str | None, argument("Words of the item, or of one above it.")] = None,
        min_severity: Annotated[int | None, argument("The least severity, out of 10.")] = None,
        first: Annotated[int, argument("The page's size.")] = 20,
        after: After = None,
    ) -> Connection[SearchHit]:
        """Failure modes by any of their texts, in spite of typos, word order and inflection."""

        def fetch(offset: int, limit: int) -> tuple[list[SearchHit], int]:
            found = library(info).search(
                text,
                projects=projects or (),
                kinds=kinds or (),
                item=item,
                min_severity=min_severity,
                limit=limit,
                offset=offset,
            )
            return [SearchHit(None, it) for it in found.hits], found.total

        return fetched_page(fetch, first, after)

    @resolver
    def suggest_modes(
        self,
        info: Info,
        item: _Item = None,
        function: Annotated[str | None, argument("The text of its function.")] = None,
        exclude: _Exclude = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Precedent]:
        """The modes of like items, the most often seen first; or else the generic modes."""
        found = library(info).suggest_modes(item, function=function, exclude=exclude)
        return page(found, lambda it: Precedent(None, it), first, after)

    @resolver
    def suggest_causes(
        self,
        info: Info,
        mode: Annotated[str, argument("The text of a failure mode.")],
        item: _Item = None,
        exclude: _Exclude = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Precedent]:
        """The causes, then the controls, then the actions that worked, of like modes."""
        found = library(info).suggest_causes(mode, item=item, exclude=exclude)
        return page(found, lambda it: Precedent(None, it), first, after)


@view
class Reuse:
    """The changes that build on what is known already."""

    @mutation
    def accept_suggestions(
        self,
        info: Info,
        project: InProjectNamed,
        ids: _Suggestions = None,
        min_score: _MinScore = None,
        place: Annotated[bool, argument("Also put unplaced worksheets under each other.")] = False,
    ) -> Decided:
        """Accept suggested links and parents. By score, only each source's best link counts."""
        stored = library(info)
        done = stored.accept_suggestions(project, ids or (), min_score=min_score, place=place)
        return Decided(
            stored.project(project), replace(done, links=tuple(between_modes(done.links)))
        )

    @mutation
    def reject_suggestions(
        self,
        info: Info,
        project: InProjectNamed,
        ids: _Suggestions = None,
        min_score: _MinScore = None,
        max_score: Annotated[float | None, argument("The suggestions up to this score.")] = None,
    ) -> Decided:
        """Reject suggested links and parents. They are not made again."""
        stored = library(info)
        done = stored.reject_suggestions(
            project, ids or (), min_score=min_score, max_score=max_score
        )
        return Decided(
            stored.project(project), replace(done, links=tuple(between_modes(done.links)))
        )

    @mutation
    def reuse(
        self,
        info: Info,
        project: Annotated[str, argument("The project to copy into. It is created if need be.")],
        origin: Annotated[str, argument("The project to copy from.")],
        item: Annotated[str | None, argument("Only this item of it, and all under it.")] = None,
        mode: Annotated[str | None, argument("Only this failure mode of it.")] = None,
        under: Annotated[str | None, argument("The item that takes the copy.")] = None,
        name: Annotated[str | None, argument("The copied item's name.")] = None,
    ) -> Copied:
        """Copy a project, a subtree or a mode. Items and modes go by id or by name."""
        stored = library(info)
        done = stored.reuse(origin, project=project, item=item, mode=mode, under=under, name=name)
        return Copied(stored.project(project), done)

    @mutation
    def confirm_copies(
        self,
        info: Info,
        project: InProjectNamed,
        name: Annotated[
            str | None, argument("Only this item's or this mode, by id or name.")
        ] = None,
        keep_severity: Annotated[bool, argument("Where one has none, take the origin's.")] = False,
    ) -> Copied:
        """Say that the origin's use, loads and environment hold for copies."""
        done = library(info).confirm_copies(project, name, keep_severity=keep_severity)
        return Copied(library(info).project(project), done)

    @mutation
    def accept_changes(self, info: Info, project: InProjectNamed, ids: _Changes) -> Copied:
        """Take changes of origins over. The modes are then to review again."""
        done = library(info).accept_changes(project, ids)
        return Copied(library(info).project(project), done)

    @mutation
    def decline_changes(self, info: Info, project: InProjectNamed, ids: _Changes) -> Project:
        """Leave the copies as they are. These changes are not shown again."""
        library(info).decline_changes(project, ids)
        return Project(library(info).project(project))
