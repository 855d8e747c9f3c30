"""The commands for what has the author's own ids: hazards, and records from other tools."""

import json
import re
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ..model.errors import FmeaError
from . import texts
from .options import ConfirmLoop, Database, Format, Output, RequiredProject, editing, library
from .output import REPORT, destination
from .page import count
from .sources import Source, spread

commands = typer.Typer()

# In the order in which they are put, so that rows find their items and hazards.
_LISTS = ("items", "hazards", "rows")


@commands.command()
@spread
def hazards(source: Source, format_: Format = None, output: Output = None) -> None:
    """Show the hazards and safety goals, each with the failure modes that reach it."""
    to = destination(REPORT, format_, output, source.files)
    listed = source.open().hazards()
    to.report({"hazards": listed}, lambda: texts.hazards_text(listed))


@commands.command()
def put(
    context: typer.Context,
    file: Annotated[
        str, typer.Argument(help='JSON with "items", "hazards" or "rows"; - reads it in.')
    ],
    project: RequiredProject,
    confirm_loop: ConfirmLoop = False,
    db: Database = None,
    format_: Format = None,
) -> None:
    """Create or update items, hazards and rows by their keys. Doing it again changes nothing."""
    to, stored, records = destination(REPORT, format_, None), library(context, db), _records(file)
    with stored.transaction() as together:
        if project.strip() not in together.project_names():
            together.create_project(project)
        before, ids = together.project(project).revision, {}
        with editing(together, project, f"Put {Path(file).name}", confirm_loop) as edit:
            for name in filter(records.__contains__, _LISTS):
                try:
                    ids[name] = getattr(edit, f"put_{name}")(records[name])
                except FmeaError as error:
                    raise type(error)(f'{file}, "{name}": {error}') from None
    revision = stored.project(project).revision
    counts = ", ".join(count(len(listed), name[:-1]) for name, listed in ids.items())
    state = "is unchanged, at" if revision == before else "is now at"
    data = {"project": project, "revision": revision, "changed": revision != before, **ids}
    to.report(data, lambda: f"Put {counts}. The project {state} revision {revision}.\n")


def _records(file: str) -> dict[str, list[Any]]:
    """Return the lists of a file. Its fields may be written as JSON answers write them."""

    def in_snake_case(fields: dict[str, Any]) -> dict[str, Any]:
        return {re.sub("(?<=[a-z])([A-Z])", r"_\1", name).lower(): fields[name] for name in fields}

    try:
        content = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        lists = json.loads(content, object_hook=in_snake_case)
    except OSError as error:
        raise FmeaError(f"Cannot read {file}: {error.strerror}. Give a JSON file.") from None
    except (ValueError, RecursionError) as error:
        raise FmeaError(f"{file} is no JSON: {error}. Correct it there.") from None
    is_object = isinstance(lists, dict) and lists and lists.keys() <= set(_LISTS)
    if not is_object or not all(isinstance(records, list) for records in lists.values()):
        raise FmeaError(
            f'{file} has another form. Give lists under "items", "hazards" or "rows", as in '
            '{"rows": [{"key": "FM-1", "item": "Pump", "mode": "Leaks"}]}.'
        )
    return dict(lists)
