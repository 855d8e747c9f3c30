"""The commands that copy from past FMEAs, and that review the copies."""

from collections.abc import Sequence
from typing import Annotated

import typer

import fmeagraph

from ..model.errors import FmeaError
from .options import Database, Format, Output, RequiredProject, library
from .output import REPORT, destination, warn
from .page import Page, count

commands = typer.Typer()

_Ids = Annotated[list[str] | None, typer.Argument(help="The changes' ids, as copies shows them.")]
_All = Annotated[bool, typer.Option("--all", help="Every change.")]


def _add_modes(page: Page, title: str, modes: "Sequence[fmeagraph.CopiedMode]") -> None:
    page.heading(f"{title}: {len(modes) or 'none'}")
    if modes:
        page.table(
            ["Failure mode", "From", "Severity there>", "Here>", "State"],
            (
                (
                    it.mode.label,
                    it.origin_project,
                    it.origin_severity,
                    it.severity or "none",
                    "to review" if it.to_review else "confirmed",
                )
                for it in modes
            ),
        )


def _copied_text(title: str, copied: "fmeagraph.Copied") -> str:
    page = Page()
    _add_modes(page, title, copied.modes)
    for note in copied.notes:
        page.line()
        page.line(note)
    return str(page)


@commands.command()
def reuse(
    context: typer.Context,
    origin: Annotated[str, typer.Argument(help="The stored project to copy from.")],
    project: RequiredProject,
    item: Annotated[
        str | None, typer.Option(metavar="NAME", help="Copy only this item, and all under it.")
    ] = None,
    mode: Annotated[
        str | None, typer.Option(metavar="NAME", help='Copy only this mode, as "Item: text".')
    ] = None,
    under: Annotated[
        str | None, typer.Option(metavar="ITEM", help="The item that takes the copy.")
    ] = None,
    name: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The copied item's name.")
    ] = None,
    db: Database = None,
    format_: Format = None,
) -> None:
    """Copy a project, an item's subtree or a failure mode, as a starting point."""
    to, stored = destination(REPORT, format_, None), library(context, db)
    copied = stored.reuse(origin, project=project, item=item, mode=mode, under=under, name=name)
    to.report(copied, lambda: _copied_text("Failure modes copied", copied))


@commands.command()
def copies(
    context: typer.Context,
    project: RequiredProject,
    db: Database = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """List a project's copied modes, and what has changed in their origins."""
    to, stored = destination(REPORT, format_, output), library(context, db)
    modes, changes = stored.project(project).copies(), stored.origin_changes(project)
    for name in sorted({it.origin_project for it in modes} - set(stored.project_names())):
        warn(f'The origin "{name}" is not in this database, so its changes cannot be shown.')

    def text() -> str:
        page = Page()
        _add_modes(page, "Copied failure modes", modes)
        page.heading(f"Changes in their origins: {len(changes) or 'none'}")
        for it in changes:
            label = f"{it.item}: {it.mode}" if it.mode else it.item
            page.line(f'"{label}", in {it.origin_project}: {it.summary} [{it.id}]')
            page.table(
                ["Cause", "Field", "Was", "Is now", "The copy has"],
                ((d.cause, d.field, d.before, d.after, d.here) for d in it.differences),
            )
            page.line()
        return str(page)

    to.report({"modes": modes, "changes": changes}, text)


@commands.command()
def confirm_copies(
    context: typer.Context,
    project: RequiredProject,
    name: Annotated[str | None, typer.Argument(help="An item, or a mode.")] = None,
    every: Annotated[bool, typer.Option("--all", help="Every copy.")] = False,
    keep_severity: Annotated[
        bool, typer.Option("--keep-severity", help="Where a copy has none here, take the origin's.")
    ] = False,
    db: Database = None,
    format_: Format = None,
) -> None:
    """Confirm that the origin's use, loads and environment hold for copies."""
    to, stored = destination(REPORT, format_, None), library(context, db)
    if every == (name is not None):
        raise FmeaError("Name an item or a mode, or give --all.")
    copied = stored.confirm_copies(project, name, keep_severity=keep_severity)
    to.report(copied, lambda: _copied_text("Failure modes confirmed", copied))


def _chosen(
    stored: "fmeagraph.Library", project: str, ids: list[str] | None, every: bool
) -> list[str]:
    if every == bool(ids):
        raise FmeaError("Give either the ids of changes, or --all.")
    return ids or [it.id for it in stored.origin_changes(project)]


@commands.command()
def accept_changes(
    context: typer.Context,
    project: RequiredProject,
    ids: _Ids = None,
    every: _All = False,
    db: Database = None,
    format_: Format = None,
) -> None:
    """Take changes of an origin over into its copies."""
    to, stored = destination(REPORT, format_, None), library(context, db)
    copied = stored.accept_changes(project, chosen := _chosen(stored, project, ids, every))
    warn(f"Accepted {count(len(chosen), 'change')}.")
    to.report(copied, lambda: _copied_text("Failure modes to review again", copied))


@commands.command()
def decline_changes(
    context: typer.Context,
    project: RequiredProject,
    ids: _Ids = None,
    every: _All = False,
    db: Database = None,
) -> None:
    """Leave copies as they are, in spite of changes of their origin."""
    stored = library(context, db)
    stored.decline_changes(project, chosen := _chosen(stored, project, ids, every))
    warn(f"Declined {count(len(chosen), 'change')}.")
