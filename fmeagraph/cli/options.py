"""The arguments that commands share, and the project that they name."""

import getpass
import glob
from pathlib import Path
from typing import Annotated

import typer

import fmeagraph

from ..model.errors import FmeaError
from .output import warn

Files = Annotated[
    list[str] | None,
    typer.Argument(help="Worksheets to analyse in memory: CSV, xlsx or ods.", show_default=False),
]
ProjectName = Annotated[
    str | None,
    typer.Option("--project", "-p", metavar="NAME", help="A stored project, in place of files."),
]
RequiredProject = Annotated[
    str, typer.Option("--project", "-p", metavar="NAME", help="The stored project.")
]
Database = Annotated[
    str | None,
    typer.Option("--db", metavar="PATH", help="The database; else $FMEAGRAPH_DB or fmeagraph.db."),
]
MissionTime = Annotated[
    float | None, typer.Option(metavar="HOURS", help="The time over which failure rates act.")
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
Top = Annotated[
    str | None,
    typer.Option(metavar="NAME", help='An end effect, or a failure mode as "Item: text".'),
]


def library(context: typer.Context, db: str | None) -> "fmeagraph.Library":
    try:
        author = getpass.getuser()
    except (KeyError, OSError):
        author = None
    return fmeagraph.Library(context.obj if db is None else db, author=author)


def expanded(files: list[str]) -> list[str]:
    """Expand wildcards, which the shells of Windows leave alone."""
    return [
        path
        for name in files
        for path in ([] if Path(name).exists() else glob.glob(name)) or [name]  # noqa: PTH207
    ]


def source(
    context: typer.Context,
    files: list[str] | None,
    project: str | None,
    db: str | None,
    mission_time: float | None,
) -> "fmeagraph.Project":
    if bool(files) == (project is not None):
        raise FmeaError("Give either worksheet files or --project NAME.")
    if project is not None:
        if mission_time is not None:
            raise FmeaError("A stored project has its own mission time. Set it with import.")
        return library(context, db).project(project)
    report = fmeagraph.read(*expanded(files or []), mission_time=mission_time)
    for sheet in report.sheets:
        place = f'{sheet.file}, sheet "{sheet.sheet}"' if sheet.sheet else sheet.file
        for note in (*unread_columns(sheet), *sheet.notes):
            warn(f"{place}: {note}")
    return report.project


def unread_columns(sheet: "fmeagraph.SheetReport") -> list[str]:
    labels = ", ".join(f'"{column.label}"' for column in sheet.columns if column.field is None)
    return [f"Kept but not analysed: {labels}."] if labels and sheet.rows else []
