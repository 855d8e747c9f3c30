"""The arguments that commands share, and the project that they name."""

import getpass
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import fmeagraph

from ..model.errors import FmeaError, LoopError

RequiredProject = Annotated[
    str, typer.Option("--project", "-p", metavar="NAME", help="The stored project.")
]
Database = Annotated[
    str | None,
    typer.Option(
        "--db", metavar="PATH", help="A file or a URL; else $FMEAGRAPH_DB or fmeagraph.db."
    ),
]
MissionTime = Annotated[
    float | None, typer.Option(metavar="HOURS", help="The time over which failure rates act.")
]
SchemeName = Annotated[
    str | None,
    typer.Option("--scheme", metavar="NAME", help="The rating scheme: a built-in one, or a file."),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write here, in the format of the file's suffix."
    ),
]
Format = Annotated[
    str | None, typer.Option("--format", metavar="FORMAT", help="text (the default) or json.")
]
ConfirmLoop = Annotated[
    bool, typer.Option("--confirm-loop", help="Make the change even if it closes a loop.")
]
Top = Annotated[
    str | None,
    typer.Option(metavar="NAME", help='An end effect, a key, or a failure mode as "Item: text".'),
]


@dataclass(frozen=True, slots=True)
class Shared:
    """The options that stand before the command."""

    db: str | None
    expected: int | None


def library(context: typer.Context, db: str | None, **options: int) -> "fmeagraph.Library":
    try:
        author = getpass.getuser()
    except (KeyError, OSError):
        author = None
    shared: Shared = context.obj
    opened = fmeagraph.Library(shared.db if db is None else db, author=author, **options)
    return opened if shared.expected is None else opened.expecting(shared.expected)


@contextmanager
def editing(
    stored: "fmeagraph.Library", project: str, summary: str, confirm_loop: bool
) -> Iterator["fmeagraph.Editor"]:
    """Do as `Library.edit` does, for a command that has --confirm-loop."""
    try:
        with stored.edit(project, summary) as edit:
            if confirm_loop:
                edit.confirm_loops()
            yield edit
    except LoopError as error:
        raise LoopError(str(error).replace("confirm the loop", "add --confirm-loop")) from None


def formats(names: tuple[str, ...]) -> Any:
    """Return the --format option of a command that writes these, the first by default."""
    text = f"{names[0]} (the default), {', '.join(names[1:])}."
    return typer.Option("--format", metavar="FORMAT", help=text)


def query_text(given: str, language: str, example: str) -> str:
    """Return a query that is given as itself, as a file, or as - for standard input."""
    if given == "-":
        return sys.stdin.read()
    if "{" in given or "<" in given:
        return given
    try:
        return Path(given).read_text("utf-8-sig")
    except (OSError, UnicodeDecodeError):
        raise FmeaError(
            f'"{given}" is neither {language} nor a UTF-8 file. Try: {example}'
        ) from None
