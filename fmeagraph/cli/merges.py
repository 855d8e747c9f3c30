"""The commands that make two things one, and undo that."""

from typing import Annotated

import typer

from .options import ConfirmLoop, Database, Format, Output, RequiredProject, editing, library
from .output import REPORT, destination, printable
from .page import Page
from .sources import Source, spread

commands = typer.Typer()


@commands.command()
def merge(
    context: typer.Context,
    name: Annotated[
        str, typer.Argument(help="An item, mode, effect or control: a text, key or id.")
    ],
    into: Annotated[str, typer.Argument(help="Another of that kind, whose text stays.")],
    project: RequiredProject,
    confirm_loop: ConfirmLoop = False,
    db: Database = None,
    format_: Format = None,
) -> None:
    """Make two items, modes, effects or controls one. This outlasts new versions of the files."""
    to, stored = destination(REPORT, format_, None), library(context, db)
    ids = stored.project(project).mergeable(name, into)
    with editing(stored, project, f'Merge "{name}" into "{into}"', confirm_loop) as edit:
        merge_id = edit.merge(*ids)
    done = stored.project(project).find_merge(merge_id)
    to.report(done, lambda: printable(f'The {done.kind} "{done.name}" is now "{done.into}".\n'))


@commands.command()
def unmerge(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="The text of what was merged, or the merge's id.")],
    project: RequiredProject,
    into: Annotated[str | None, typer.Argument(help="What it was merged into.")] = None,
    confirm_loop: ConfirmLoop = False,
    db: Database = None,
    format_: Format = None,
) -> None:
    """Undo a merge. What was merged comes back with its rows and its links."""
    to, stored = destination(REPORT, format_, None), library(context, db)
    done = stored.project(project).find_merge(name, into)
    with editing(stored, project, f'Unmerge "{done.name}"', confirm_loop) as edit:
        edit.unmerge(done.id)
    text = f'The {done.kind} "{done.name}" is apart from "{done.into}" again.\n'
    to.report(done, lambda: printable(text))


@commands.command()
@spread
def merges(source: Source, format_: Format = None, output: Output = None) -> None:
    """List what people have merged."""
    to = destination(REPORT, format_, output, source.files)
    listed = source.open().merges()

    def text() -> str:
        page = Page()
        page.heading(f"Merges: {len(listed) or 'none'}")
        if listed:
            rows = ((done.kind, done.name, done.into, done.author, done.id) for done in listed)
            page.table(["Kind", "Merged", "Into", "By", "Id"], rows)
        return str(page)

    to.report({"merges": listed}, text)
