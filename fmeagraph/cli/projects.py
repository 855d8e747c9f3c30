"""The commands that list and change stored projects."""

from typing import Annotated

import typer

import fmeagraph

from ..analysis.results import Role
from ..model.ccf import CauseCategory, CommonCauseModel
from ..model.errors import FmeaError
from .options import Database, Format, RequiredProject, library
from .output import REPORT, destination, printable, warn
from .page import count

commands = typer.Typer()

_Mode = Annotated[str, typer.Argument(help='A failure mode: its id, or "Item: text".')]


@commands.command()
def projects(context: typer.Context, db: Database = None, format_: Format = None) -> None:
    """List the stored projects."""
    to, stored = destination(REPORT, format_, None), library(context, db)
    latest = stored.latest_revisions()
    lines = [f"{name}: revision {r.number}, {r.time}, {r.summary}" for name, r in latest.items()]
    data = [{"name": name, "revision": revision.number} for name, revision in latest.items()]
    to.report(
        {"projects": data}, lambda: printable("\n".join(lines) or "There are no projects.") + "\n"
    )


@commands.command()
def import_example(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="underpass, cooling, door or booster.")] = "underpass",
    db: Database = None,
) -> None:
    """Store one of the examples as a new project."""
    library(context, db).import_example(name)
    warn(f'The project "{name}" is stored. To see it, run: fmeagraph serve')


@commands.command()
def set_gate(
    context: typer.Context,
    mode: _Mode,
    gate: Annotated[
        str, typer.Argument(help='OR, AND, "2 of 3" or 2oo3; "sheet" restores the worksheet\'s.')
    ],
    project: RequiredProject,
    db: Database = None,
) -> None:
    """Set the gate over a failure mode's causes."""
    stored = library(context, db)
    found = stored.project(project).failure(mode, Role.MODE)
    with stored.edit(project, f'Set the gate of "{found.label}" to {gate}') as edit:
        edit.set_gate(found.id, None if gate == "sheet" else gate)
    warn(f'The gate of "{found.label}" is set.')


_Group = Annotated[str, typer.Argument(help="A group's name or id, as common-causes shows it.")]
_Members = Annotated[
    list[str] | None,
    typer.Option(
        "--member", metavar="NAME", help="A basic event, in place of the group's. Repeatable."
    ),
]


def _members(
    opened: "fmeagraph.Project", group: str, names: list[str] | None
) -> tuple[str, list[str]]:
    if names:
        return group, [opened.failure(name, Role.CAUSE, Role.MODE).id for name in names]
    found = opened.common_cause(group)
    return found.name, [failure.id for failure in found.failures]


@commands.command()
def declare_group(
    context: typer.Context,
    group: _Group,
    project: RequiredProject,
    factors: Annotated[
        list[float],
        typer.Option("--factor", metavar="X", help="β; or β, γ, …; or α₁, α₂, …. Repeatable."),
    ],
    model: Annotated[
        CommonCauseModel, typer.Option(help="The common-cause model.")
    ] = CommonCauseModel.BETA_FACTOR,
    members: _Members = None,
    category: Annotated[
        CauseCategory | None, typer.Option(help="Where the cause comes from.")
    ] = None,
    db: Database = None,
) -> None:
    """Give a similar group, or any basic events, a common-cause model."""
    stored = library(context, db)
    name, events = _members(stored.project(project), group, members)
    with stored.edit(project, f'Declare the group "{name}"') as edit:
        edit.declare_group(name, events, model, factors, category=category)
    warn(f'The group "{name}" of {len(events)} events now counts in fault trees.')


@commands.command()
def merge_group(
    context: typer.Context,
    group: _Group,
    project: RequiredProject,
    members: _Members = None,
    db: Database = None,
) -> None:
    """Make a similar group, or any basic events, one shared event."""
    stored = library(context, db)
    name, events = _members(stored.project(project), group, members)
    with stored.edit(project, f'Merge the group "{name}"') as edit:
        mode = edit.merge_group(events, name=name)
    label = stored.project(project).failure(mode).label
    warn(f'{len(events)} events are now the one event "{label}".')


@commands.command()
def reject_group(
    context: typer.Context, group: _Group, project: RequiredProject, db: Database = None
) -> None:
    """Say that a similar group has no common cause."""
    stored = library(context, db)
    name, events = _members(stored.project(project), group, None)
    with stored.edit(project, f'Reject the group "{name}"') as edit:
        edit.reject_group(events)
    warn(f'The group "{name}" is rejected, until it gains another member.')


@commands.command()
def delete_group(
    context: typer.Context, group: _Group, project: RequiredProject, db: Database = None
) -> None:
    """Take back a declared group, or the rejection of one."""
    stored = library(context, db)
    found = stored.project(project).common_cause(group)
    if found.model is None and not found.rejected:
        raise FmeaError(f'"{found.name}" is not declared, so there is nothing to take back.')
    with stored.edit(project, f'Delete the group "{found.name}"') as edit:
        edit.delete(found.id)
    now = "are to review" if found.rejected else "count as independent"
    warn(f'The events of "{found.name}" {now} again.')


@commands.command()
def dismiss_notices(context: typer.Context, project: RequiredProject, db: Database = None) -> None:
    """Remove the findings that tell which results a corrected rule has changed."""
    stored = library(context, db)
    findings = stored.project(project).findings()
    notices = [finding.subject for finding in findings if finding.code == "rule-corrected"]
    with stored.edit(project, "Dismiss the notices of corrected rules") as edit:
        for notice in notices:
            edit.delete(notice)
    warn(f"Dismissed: {count(len(notices), 'notice')}.")
