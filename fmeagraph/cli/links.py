"""The commands that show, make and undo links."""

from collections.abc import Sequence
from typing import Annotated

import typer

import fmeagraph

from ..analysis.results import FailureLink, FailureRef, Role
from .options import ConfirmLoop, Database, Format, Output, RequiredProject, editing, library
from .output import REPORT, destination, warn
from .page import Page, count
from .sources import Source, spread

commands = typer.Typer()

_Source = Annotated[
    str, typer.Argument(help='A cause, effect or mode: its id, key or "Item: text".')
]
_Ids = Annotated[list[str] | None, typer.Argument(help="Suggestions' ids, as links shows them.")]
_MinScore = Annotated[
    float | None, typer.Option(metavar="SCORE", help="The suggestions from this score up.")
]


def _verb(source: FailureRef, target: FailureRef) -> str:
    is_a_mode = source.role in (Role.CAUSE, Role.EFFECT) and target.role is Role.MODE
    return "is the mode" if is_a_mode else "leads to"


def _add_links(page: Page, links: Sequence[FailureLink]) -> None:
    by_key = [link for link in links if link.key or _verb(link.source, link.mode) == "leads to"]
    cited = {link.id for link in by_key}
    if by_text := [link for link in links if link.id not in cited]:
        page.heading(f"Links: {len(by_text)}")
        page.table(
            ["Role", "Cause or effect", "Is the mode", "Made by", "Status"],
            ((k.source.role, k.source.label, k.mode.label, k.origin, k.status) for k in by_text),
        )
    if by_key:
        page.heading(f"Links by key: {len(by_key)}")
        page.table(["Failure", "Leads to", "Made by", "Status"], map(_cited_row, by_key))


def _cited_row(link: FailureLink) -> tuple[str, ...]:
    ends = link.source.label, link.mode.label
    cell = f'"{link.key}" under "{link.column}" in {link.cited_in}' if link.cited_in else "person"
    return *(reversed(ends) if link.source.role is Role.CAUSE else ends), cell, link.status


def _add_suggestions(
    page: Page,
    links: "Sequence[fmeagraph.LinkSuggestion]",
    parents: "Sequence[fmeagraph.ParentSuggestion]",
) -> None:
    for link in links:
        page.line(f'{link.score:.2f}  The {link.source.role} "{link.source.label}"', 2)
        page.line(f'{_verb(link.source, link.mode)} "{link.mode.label}"', 8)
        page.line(f"{link.reason} [{link.id}]", 8)
    for it in parents:
        page.line(f'{it.score:.2f}  The item "{it.item}" is under "{it.parent}"', 2)
        page.line(f"{it.reason} [{it.id}]", 8)


@commands.command()
@spread
def links(
    source: Source, min_score: _MinScore = None, format_: Format = None, output: Output = None
) -> None:
    """Show the links between levels, and suggestions for more."""
    to = destination(REPORT, format_, output, source.files)
    opened = source.open()
    made, suggested = opened.links(), opened.link_suggestions(min_score)
    parents = opened.parent_suggestions(min_score)

    def text() -> str:
        page = Page()
        _add_links(page, made)
        page.heading(f"Suggestions, to accept or reject: {len(suggested) + len(parents) or 'none'}")
        _add_suggestions(page, suggested, parents)
        weaker = len(opened.link_suggestions(0)) + len(opened.parent_suggestions(0))
        if weaker := weaker - len(suggested) - len(parents):
            page.line()
            page.line(f"--min-score 0 also shows {count(weaker, 'weaker one')}.")
        return str(page)

    to.report({"links": made, "suggestions": suggested, "parents": parents}, text)


def _decided_text(decided: "fmeagraph.Decided", verb: str) -> str:
    page = Page()
    page.heading(f"{verb}: {len(decided.links) + len(decided.parents) or 'none'}")
    _add_suggestions(page, decided.links, decided.parents)
    for note in decided.notes:
        page.line(note)
    return str(page)


@commands.command()
def accept_suggestions(
    context: typer.Context,
    project: RequiredProject,
    ids: _Ids = None,
    min_score: _MinScore = None,
    place: Annotated[
        bool, typer.Option("--place", help="Also put unplaced worksheets under each other.")
    ] = False,
    db: Database = None,
    format_: Format = None,
) -> None:
    """Accept suggested links and parents, by id or from a score up."""
    to, stored = destination(REPORT, format_, None), library(context, db)
    decided = stored.accept_suggestions(project, ids or (), min_score=min_score, place=place)
    to.report(decided, lambda: _decided_text(decided, "Accepted"))


@commands.command()
def reject_suggestions(
    context: typer.Context,
    project: RequiredProject,
    ids: _Ids = None,
    min_score: _MinScore = None,
    max_score: Annotated[
        float | None, typer.Option(metavar="SCORE", help="The suggestions up to this score.")
    ] = None,
    db: Database = None,
    format_: Format = None,
) -> None:
    """Reject suggested links and parents, by id or by score. They are not made again."""
    to, stored = destination(REPORT, format_, None), library(context, db)
    decided = stored.reject_suggestions(
        project, ids or (), min_score=min_score, max_score=max_score
    )
    to.report(decided, lambda: _decided_text(decided, "Rejected"))


def _source(opened: "fmeagraph.Project", name: str, target: FailureRef | None) -> FailureRef:
    """A row's key means its mode here, and so does a text before a hazard."""
    from ..project import snapshot_of

    if snapshot_of(opened).graph.keyed_rows(name):
        return opened.failure(name, Role.MODE)
    if target and target.role is Role.END_EFFECT:
        return opened.failure(name, Role.MODE, Role.EFFECT, Role.END_EFFECT)
    return opened.failure(name, Role.CAUSE, Role.EFFECT, Role.MODE, Role.END_EFFECT)


@commands.command()
def link(
    context: typer.Context,
    source: _Source,
    mode: Annotated[str, typer.Argument(help='A mode or a hazard: its id, key or "Item: text".')],
    project: RequiredProject,
    confirm_loop: ConfirmLoop = False,
    db: Database = None,
) -> None:
    """Say that a cause or an effect is a failure mode, or that a failure leads to a hazard."""
    stored = library(context, db)
    opened = stored.project(project)
    end = opened.failure(mode, Role.MODE, Role.END_EFFECT)
    start = _source(opened, source, end)
    with editing(stored, project, f'Link "{start.label}" to "{end.label}"', confirm_loop) as edit:
        edit.link(start.id, end.id)
    verb = "is now the mode" if _verb(start, end) == "is the mode" else "now leads to"
    warn(f'The {start.role} "{start.label}" {verb} "{end.label}".')


@commands.command()
def unlink(
    context: typer.Context,
    source: _Source,
    project: RequiredProject,
    mode: Annotated[
        str | None, typer.Argument(help="The one mode or hazard to unlink, or to reject.")
    ] = None,
    db: Database = None,
) -> None:
    """Undo a link or what a row cites, or reject a suggestion."""
    stored = library(context, db)
    opened = stored.project(project)
    end = None if mode is None else opened.failure(mode, Role.MODE, Role.END_EFFECT)
    start = _source(opened, source, end)
    with stored.edit(project, f'Unlink "{start.label}"') as edit:
        edit.unlink(start.id, end.id if end else None)
    warn(f'That link of the {start.role} "{start.label}" is rejected, and no rule will make it.')
