"""The `fmeagraph` command."""

import io
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from ..model.errors import FmeaError
from . import analyses, files, projects, service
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
for group in (files, analyses, projects, service):
    app.add_typer(group.commands)


def _print_version(wanted: bool) -> None:
    if wanted:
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
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="fmeagraph")
    except FmeaError as error:
        warn(f"Error: {error}")
        sys.exit(1)
