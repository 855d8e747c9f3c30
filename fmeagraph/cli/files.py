"""The commands that take worksheet files in, and give them back."""

from pathlib import Path
from typing import Annotated

import typer

import fmeagraph

from ..model.entities import ActionStatus
from ..model.errors import FmeaError
from ..model.ratings import ActionPriority
from . import texts
from .options import (
    Database,
    Format,
    MissionTime,
    Output,
    SchemeName,
    formats,
    library,
)
from .output import RDF, REPORT, WORKSHEET, Destination, destination, warn
from .sheets import sheet_warnings
from .sources import ProgressLines, Reading, Source, expanded, spread

commands = typer.Typer()

_ORDERS = "severity, occurrence, detection, probability, rpn, action-priority, text or item."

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
        list[str],
        typer.Argument(help="Worksheets (xlsx, xls, ods, CSV, Markdown), Open-PSA or RDF."),
    ],
    reading: Reading,
    project: Annotated[
        str | None,
        typer.Option("--project", "-p", metavar="NAME", help="The project. RDF can name its own."),
    ] = None,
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
    keep_edits: Annotated[
        bool, typer.Option("--keep-edits", help="Keep the cells that were edited here.")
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
    if project is None:
        if keep_edits or any(
            (mission_time, scheme, replaces, fresh, save_mapping, *vars(reading).values())
        ):
            raise FmeaError("These options apply to one project. Name it with --project NAME.")
        reports = library(context, db).import_projects(*expanded(files), dry_run=dry_run)
        data = {"projects": [_import_data(it, dry_run) for it in reports]}
        to.report(data, lambda: "".join(texts.import_text(it, dry_run) for it in reports))
        return
    report = library(context, db).import_files(
        *expanded(files),
        project=project,
        mission_time=mission_time,
        scheme=scheme,
        options=reading.options(),
        replaces=replaces,
        fresh=fresh,
        dry_run=dry_run,
        keep_edits=keep_edits,
        progress=ProgressLines(),
    )
    to.report(_import_data(report, dry_run), lambda: texts.import_text(report, dry_run))
    if save_mapping:
        saved.write(report.mapping.to_json())


def _import_data(report: "fmeagraph.ImportReport", dry_run: bool) -> dict[str, object]:
    return {
        "project": report.project.name,
        "revision": report.project.revision,
        "changed": report.changed,
        "dryRun": dry_run,
        "sheets": report.sheets,
        "changes": report.changes,
        "conflicts": report.conflicts,
        "overwritten": report.overwritten,
        "notes": report.notes,
        "findings": report.project.findings(),
    }


@commands.command()
@spread
def worksheet(
    source: Source,
    item: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only the rows on and under this item.")
    ] = None,
    min_severity: Annotated[
        int | None, typer.Option(metavar="N", help="Only from this rolled-up severity.")
    ] = None,
    action_priority: Annotated[
        ActionPriority | None, typer.Option(help="Only this Action Priority.", case_sensitive=False)
    ] = None,
    status: Annotated[ActionStatus | None, typer.Option(help="Only with such an action.")] = None,
    text: Annotated[
        str | None, typer.Option(metavar="WORDS", help="Only with these words.")
    ] = None,
    order_by: Annotated[
        str | None,
        typer.Option(metavar="KEY", help=_ORDERS),
    ] = None,
    form: _Form = None,
    format_: Annotated[str | None, formats(REPORT + WORKSHEET)] = None,
    output: Output = None,
) -> None:
    """Show how worksheets are read, and every row with its RPN and Action Priority."""
    to = destination(REPORT + WORKSHEET, format_, output, source.files)
    where = fmeagraph.Where(item, min_severity, action_priority, status, text)
    if to.format in WORKSHEET:
        if where != fmeagraph.Where() or order_by:
            raise FmeaError("A file has all the rows, so that it imports whole. Drop the filters.")
        _write(to, source, form)
        return
    _refuse_form(form)
    opened, sheets = source.open_with_sheets()
    rows, findings = opened.rows(where, order_by), opened.findings()
    for line in sheet_warnings(sheets) if to.format == "json" else ():
        warn(line)
    data = {"rows": rows, "findings": findings, "sheets": sheets}
    to.report(data, lambda: texts.worksheet_text(sheets, rows, findings))


@commands.command()
@spread
def export(
    source: Source,
    form: _Form = None,
    every: Annotated[bool, typer.Option("--all", help="Write every project, as TriG.")] = False,
    format_: Annotated[str | None, formats(RDF + WORKSHEET)] = None,
    output: Output = None,
) -> None:
    """Write the worksheets as xlsx, CSV or Markdown, or the graph as RDF."""
    to = destination(("trig",) if every else RDF + WORKSHEET, format_, output, source.files)
    if every:
        if form or any(it for name, it in vars(source).items() if name not in ("context", "db")):
            raise FmeaError("--all writes the stored projects as they are. Drop the other options.")
        to.write(library(source.context, source.db).to_trig())
    elif to.format in WORKSHEET:
        _write(to, source, form)
    else:
        _refuse_form(form)
        to.write(source.open().to_rdf_text(to.format))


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
