"""The `fmeagraph` command."""

import gc
import io
import sys
from typing import Annotated

import typer

from ..model.errors import FmeaError
from . import (
    administration,
    analyses,
    files,
    history,
    keys,
    links,
    merges,
    method,
    opendata,
    past,
    projects,
    records,
    reuse,
    service,
    trees,
)
from .options import Database, Shared
from .output import warn

__all__: list[str] = []

app = typer.Typer(
    help="Link FMEA worksheets into one graph: roll-ups, common causes and fault trees.\n\n"
    "Give a command worksheet files to analyse them in memory, or --project for a stored project.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for group in (
    files,
    analyses,
    method,
    trees,
    links,
    keys,
    merges,
    past,
    reuse,
    projects,
    records,
    history,
    opendata,
    administration,
    service,
):
    app.add_typer(group.commands)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"fmeagraph {version('fmeagraph')}")
        raise typer.Exit


@app.callback()
def _start(
    context: typer.Context,
    db: Database = None,
    expect_revision: Annotated[
        int | None,
        typer.Option(metavar="N", help="Refuse to write a project that is at another revision."),
    ] = None,
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    context.obj = Shared(db, expect_revision)


def main() -> None:
    gc.set_threshold(200_000, 50, 50)  # For the reason that `model.collector` gives.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="fmeagraph")
    except FmeaError as error:
        warn(f"Error: {error}")
        sys.exit(1)
