"""The commands for tokens, backup and restore."""

from pathlib import Path
from typing import Annotated

import typer

from .options import Database, Format, library
from .output import REPORT, destination, warn
from .page import Page

commands = typer.Typer()

_Name = Annotated[str, typer.Argument(help="Whom the token is for.")]


@commands.command()
def create_token(
    context: typer.Context,
    name: _Name,
    write: Annotated[bool, typer.Option("--write", help="Let it write too.")] = False,
    projects: Annotated[
        list[str] | None,
        typer.Option("--project", "-p", metavar="NAME", help="Only this project. Repeatable."),
    ] = None,
    db: Database = None,
) -> None:
    """Print a new token for the server. From then on, every request needs one."""
    stored = library(context, db)
    print(stored.create_token(name, write=write, projects=projects or None))
    warn('Send it as "Authorization: Bearer TOKEN". It is not shown again.')
    for missing in sorted(set(projects or ()) - set(stored.project_names())):
        warn(f'There is no project "{missing}" yet.')


@commands.command()
def tokens(context: typer.Context, db: Database = None, format_: Format = None) -> None:
    """List the tokens."""
    to, found = destination(REPORT, format_, None), library(context, db).tokens()

    def text() -> str:
        page = Page()
        page.table(
            ["Token", "Can", "Projects", "Created"],
            (
                (
                    it.name,
                    "write" if it.can_write else "read",
                    ", ".join(it.projects or ["all"]),
                    it.created,
                )
                for it in found
            ),
        )
        return str(page) if found else "There are no tokens.\n"

    to.report({"tokens": found}, text)


@commands.command()
def revoke_token(context: typer.Context, name: _Name, db: Database = None) -> None:
    """Delete a token."""
    library(context, db).revoke_token(name)
    warn(f'The token "{name}" is revoked.')


@commands.command()
def backup(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="The file to create.")],
    db: Database = None,
) -> None:
    """Write all projects, with their history, and the tokens to one file."""
    library(context, db).backup(file)
    warn(f"Wrote {file}")


@commands.command()
def restore(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="A file that backup wrote.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Lose all that the database holds.")
    ] = False,
    db: Database = None,
) -> None:
    """Fill a database from a backup."""
    stored = library(context, db)
    had = set(stored.tokens())
    stored.restore(file, replace=replace)
    warn(f"Restored. Projects: {len(stored.project_names())}.")
    has = set(stored.tokens())
    if back := sorted(it.name for it in has - had):
        warn(f"These tokens are valid now, even if they were revoked: {', '.join(back)}.")
    if lost := sorted(it.name for it in had - has):
        warn(f"These tokens are gone: {', '.join(lost)}.")
