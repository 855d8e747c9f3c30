"""The commands that take worksheet files in, and give them back."""

from pathlib import Path
from typing import Annotated

import typer

import fmeagraph

from ..model.errors import FmeaError
from . import texts
from .options import (
    Database,
    Format,
    MissionTime,
    Output,
    RequiredProject,
    SchemeName,
    formats,
    library,
)
from .output import REPORT, WORKSHEET, Destination, destination, warn
from .sheets import sheet_warnings
from .sources import ProgressLines, Reading, Source, expanded, spread

commands = typer.Typer()

_Form = Annotated[
    fmeagraph.Form | None,
    typer.Option(help="The form. Without it, xlsx takes aiag, and CSV and Markdown are plain."),
]
_SaveMapping = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Write how the columns were read, for --mapping."),
]


@commands.command("import")
@spread
def import_(
    context: typer.Context,
    files: Annotated[
        list[str], typer.Argument(help="Worksheets: xlsx, xls, ods, CSV or Markdown.")
    ],
    reading: Reading,
    project: RequiredProject,
    db: Database = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change, and store nothing.")
    ] = False,
    replaces: Annotated[
        str | None, typer.Option(metavar="NAME", help="The stored file that this is a version of.")
    ] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Drop the options that the file was last read with.")
    ] = False,
    save_mapping: _SaveMapping = None,
    mission_time: MissionTime = None,
    scheme: SchemeName = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Store worksheets in a project, and link them. An edited file updates its rows."""
    to = destination(REPORT, format_, output, files)
    saved = destination(("json",), "json", save_mapping, files)
    report = library(context, db).import_files(
        *expanded(files),
        project=project,
        mission_time=mission_time,
        scheme=scheme,
        options=reading.options(),
        replaces=replaces,
        fresh=fresh,
        dry_run=dry_run,
        progress=ProgressLines(),
    )
    data = {
        "project": report.project.name,
        "revision": report.project.revision,
        "changed": report.changed,
        "dryRun": dry_run,
        "sheets": report.sheets,
        "changes": report.changes,
        "notes": report.notes,
        "findings": report.project.findings(),
    }
    to.report(data, lambda: texts.import_text(report, dry_run))
    if save_mapping:
        saved.write(report.mapping.to_json())


@commands.command()
@spread
def worksheet(
    source: Source,
    form: _Form = None,
    format_: Annotated[str | None, formats(REPORT + WORKSHEET)] = None,
    output: Output = None,
) -> None:
    """Show how worksheets are read, and every row with its RPN and Action Priority."""
    to = destination(REPORT + WORKSHEET, format_, output, source.files)
    if to.format in WORKSHEET:
        _write(to, source, form)
        return
    _refuse_form(form)
    opened, sheets = source.open_with_sheets()
    rows, findings = opened.rows(), opened.findings()
    for line in sheet_warnings(sheets) if to.format == "json" else ():
        warn(line)
    data = {"rows": rows, "findings": findings, "sheets": sheets}
    to.report(data, lambda: texts.worksheet_text(sheets, rows, findings))


@commands.command()
@spread
def export(
    source: Source,
    form: _Form = None,
    format_: Annotated[str | None, formats(("turtle", *WORKSHEET))] = None,
    output: Output = None,
) -> None:
    """Write the worksheets as xlsx, CSV or Markdown, or the graph as RDF."""
    to = destination(("turtle", *WORKSHEET), format_, output, source.files)
    if to.format in WORKSHEET:
        _write(to, source, form)
    else:
        _refuse_form(form)
        to.write(source.open().to_turtle())


def _write(to: Destination, source: Source, form: fmeagraph.Form | None) -> None:
    to.write(source.open().to_worksheets(to.format, form=form))


def _refuse_form(form: fmeagraph.Form | None) -> None:
    if form is not None:
        raise FmeaError("A form is for xlsx, CSV or Markdown. Add -o FILE.xlsx.")


@commands.command()
def template(
    form: _Form = None,
    format_: Annotated[str | None, formats(("csv", "xlsx", "markdown"))] = None,
    output: Output = None,
) -> None:
    """Write an empty worksheet to fill in."""
    to = destination(("csv", "xlsx", "markdown"), format_, output)
    if output and output.is_file():
        raise FmeaError(f"{output} exists, and may hold work. Choose another name, or delete it.")
    to.write(fmeagraph.template(to.format, form=form))
