"""The commands for a project's revisions."""

from contextlib import suppress
from typing import Annotated

import typer

import fmeagraph

from ..model.errors import FmeaError, NotFoundError
from .options import Database, Format, Output, RequiredProject, library
from .output import REPORT, destination, printable, to_json, warn
from .page import Page
from .sheets import add_changes

commands = typer.Typer()

_MOST = 50
_Revision = Annotated[str | None, typer.Argument(help="A revision's number, or a baseline.")]


def _id_of(project: "fmeagraph.Project", name: str) -> str:
    """What the project does not have now is looked for among what it had."""
    with suppress(NotFoundError):
        return project.item(name).id
    try:
        return project.failure(name).id
    except NotFoundError as error:
        if "could be" in str(error):
            raise
        return name


@commands.command()
def revisions(
    context: typer.Context,
    project: RequiredProject,
    of: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only the writes to this item or failure.")
    ] = None,
    watch: Annotated[bool, typer.Option("--watch", help="Wait for new writes instead.")] = False,
    db: Database = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Show the history: who changed a project, and when."""
    to, stored = destination(REPORT, format_, output), library(context, db)
    if watch and (of or output):
        raise FmeaError("--watch prints every write as it comes. Drop --of and --output.")
    for notice in stored.watch(project) if watch else ():
        it = notice.revision
        line = f"{it.number}  {it.time}  {it.author or ''}  {it.summary}" if it else "It is gone."
        to.write(to_json(notice) if to.format == "json" else printable(line) + "\n")
    found = stored.revisions(project, of=of and _id_of(stored.project(project), of))

    def text() -> str:
        page = Page()
        page.table(
            ["Revision>", "Time", "Author", "What", "Baselines"],
            ((it.number, it.time, it.author, it.summary, ", ".join(it.baselines)) for it in found),
        )
        return str(page)

    to.report({"revisions": found}, text)


def _moved(before: object, after: object) -> str:
    """Show as many digits as it takes to tell the two apart."""
    for digits in range(4, 13):
        old, new = (
            f"{it:.{digits}g}" if isinstance(it, float) else "–" if it is None else str(it)
            for it in (before, after)
        )
        if old != new or before == after:
            break
    return new if before == after else f"{old} → {new}"


def _comparison_text(found: "fmeagraph.Comparison") -> str:
    page = Page()
    is_same = not (found.effects or found.risks or found.rows or found.others)
    page.line(f"From revision {found.start} to {found.end}{': no difference' * is_same}.")

    def cells(change: "fmeagraph.EffectChange | fmeagraph.RiskChange", *names: str) -> list[str]:
        return [
            _moved(*(getattr(it, name, None) for it in (change.before, change.after)))
            for name in names
        ]

    def alone(risk: "fmeagraph.ModeRisk | None") -> str | None:
        return "; ".join(risk.single_point_for) or None if risk else None

    if found.effects:
        page.heading("End effects")
        rows = ([it.name, *cells(it, "severity", "probability")] for it in found.effects[:_MOST])
        page.table(["End effect", "Severity>", "Probability>"], rows)
    if found.risks:
        page.heading("Risks, after completed actions and at the rolled-up severity")
        page.table(
            ["Failure mode", "Severity>", "RPN>", "AP>", "Causes alone"],
            (
                [
                    it.label,
                    *cells(it, "severity", "rpn", "action_priority"),
                    _moved(alone(it.before), alone(it.after)),
                ]
                for it in found.risks[:_MOST]
            ),
        )
    add_changes(page, found.rows)
    if found.others:
        page.heading("Hierarchy, links, gates and settings")
        for it in found.others[:_MOST]:
            page.line(str(it), 2)
    if max(map(len, (found.effects, found.risks, found.others))) > _MOST:
        page.line(f"Each list shows its first {_MOST}. --format json has them all.")
    return str(page)


@commands.command()
def compare(
    context: typer.Context,
    project: RequiredProject,
    start: _Revision = None,
    end: _Revision = None,
    db: Database = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Show what differs between two revisions, risks included. By default, the last write."""
    to = destination(REPORT, format_, output)
    found = library(context, db).compare(project, start, end)
    to.report(found, lambda: _comparison_text(found))


@commands.command()
def create_baseline(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="The baseline's name.")],
    project: RequiredProject,
    revision: _Revision = None,
    db: Database = None,
) -> None:
    """Name a revision, by default the latest."""
    named = library(context, db).create_baseline(project, name, revision)
    warn(f'"{name}" is revision {named.number}.')


@commands.command()
def delete_baseline(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="The baseline's name.")],
    project: RequiredProject,
    db: Database = None,
) -> None:
    """Take a name off its revision, which stays."""
    library(context, db).delete_baseline(project, name)
    warn(f'There is no baseline "{name}" any more.')


@commands.command()
def revert(
    context: typer.Context,
    revision: Annotated[str, typer.Argument(help="A revision's number, or a baseline.")],
    project: RequiredProject,
    db: Database = None,
) -> None:
    """Go back to an earlier state, as a new revision. The log keeps all that came between."""
    now = library(context, db).revert(project, revision).revision
    warn(f'"{project}" is at revision {now}, as it was at {revision}.')
