"""The commands for SPARQL and the ontology."""

import csv
import io
import json
from typing import Annotated

import typer

import fmeagraph

from ..model.errors import FmeaError
from ..rdf.published import OntologyFile
from ..sparql.protocol import OF_GRAPHS, OF_TABLES, RESULTS, SECONDS
from .options import Database, Output, formats, library, query_text
from .output import destination, printable
from .page import Page, count
from .sources import expanded

commands = typer.Typer()

_FORMATS = ("text", *OF_TABLES, *OF_GRAPHS)


@commands.command()
def sparql(
    context: typer.Context,
    query: Annotated[
        str, typer.Argument(help="A query, a file with one, or - for standard input.")
    ],
    files: Annotated[
        list[str] | None, typer.Argument(help="Files to ask, in place of the stored projects.")
    ] = None,
    project: Annotated[
        str | None, typer.Option("--project", "-p", metavar="NAME", help="Ask only this project.")
    ] = None,
    revision: Annotated[
        str | None, typer.Option(metavar="N", help="The project as of this revision or baseline.")
    ] = None,
    max_seconds: Annotated[float, typer.Option(metavar="N", help="The time limit.")] = SECONDS,
    max_results: Annotated[int, typer.Option(metavar="N", help="The most results.")] = RESULTS,
    db: Database = None,
    format_: Annotated[str | None, formats(_FORMATS)] = None,
    output: Output = None,
) -> None:
    """Answer a SPARQL query. It can only read."""
    to = destination(_FORMATS, format_, output, files)
    text = query_text(query, "SPARQL", "SELECT * { ?mode a fmea:FailureMode ; fmea:name ?name }")
    if files and project is not None:
        raise FmeaError("Give either files or --project NAME.")
    if revision is not None and project is None:
        raise FmeaError("Only a stored project has revisions. Name it with --project NAME.")
    stored = library(context, db)
    if not files and not stored.project_names():
        raise FmeaError("There are no stored projects. Import one, or give files after the query.")
    asked = (
        fmeagraph.load(*expanded(files))
        if files
        else (stored if project is None else stored.project(project, revision))
    )
    syntax = {"text": None, "csv": "json"}.get(to.format, to.format)
    found = asked.sparql(text, format=syntax, max_seconds=max_seconds, max_results=max_results)
    if to.format == "csv":
        to.write(_csv(found))
    elif to.format == "text":
        to.write(_table(found) if found.format == "json" else printable(found.text))
    else:
        to.write(found.text.rstrip("\n") + "\n")


def _cells(found: "fmeagraph.SparqlResult") -> list[list[str]]:
    names, rows = json.loads(found.text)["head"].get("vars"), found.rows()
    if names is None:
        return [[str(bool(rows)).lower()]]
    return [names, *([row.get(name, "") for name in names] for row in rows)]


def _table(found: "fmeagraph.SparqlResult") -> str:
    page, (names, *rows) = Page(), _cells(found)
    if "boolean" in json.loads(found.text):
        return f"{names[0]}\n"
    page.table(names, rows)
    page.line(count(len(rows), "result"))
    return str(page)


def _csv(found: "fmeagraph.SparqlResult") -> str:
    from ..formats.worksheets.values import number
    from ..formats.worksheets.writing.texts import no_formula

    stream = io.StringIO()
    guarded = (
        [it if number(it) is not None else no_formula(it) for it in row] for row in _cells(found)
    )
    csv.writer(stream).writerows(guarded)
    return stream.getvalue()


@commands.command()
def ontology(
    file: Annotated[OntologyFile, typer.Argument(help="Which file.")] = OntologyFile.OWL,
    output: Output = None,
) -> None:
    """Write the OWL ontology, the SHACL shapes or the JSON-LD context."""
    syntax = ("json-ld", "json") if file is OntologyFile.CONTEXT else ("turtle",)
    destination(syntax, None, output).write(fmeagraph.ontology_text(file))
