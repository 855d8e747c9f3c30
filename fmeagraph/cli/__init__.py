"""The `fmeagraph` command."""

import gc
import io
import sys
from typing import Annotated

import typer

from ..model.errors import FmeaError
from . import (
    analyses,
    files,
    links,
    method,
    opendata,
    past,
    projects,
    records,
    reuse,
    service,
    trees,
)
from .options import Database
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
    past,
    reuse,
    projects,
    records,
    opendata,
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
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    context.obj = db


def main() -> None:
    # A project is millions of objects that all stay alive. Looking for garbage among them as
    # often as Python would takes a third of the time.
    gc.set_threshold(200_000, 50, 50)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="fmeagraph")
    except FmeaError as error:
        warn(f"Error: {error}")
        sys.exit(1)
