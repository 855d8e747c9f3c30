"""The commands that speak GraphQL. `api` stands above this layer, so it is loaded by name."""

import json
from importlib import import_module
from typing import Annotated

import typer

from ..model.errors import FmeaError
from .options import Database, Output, library, query_text
from .output import destination, to_json

commands = typer.Typer()


@commands.command()
def query(
    context: typer.Context,
    graphql: Annotated[
        str, typer.Argument(help="A query or a mutation, a .graphql file, or - for standard input.")
    ],
    variables: Annotated[str, typer.Option(metavar="JSON", help="An object of variables.")] = "{}",
    db: Database = None,
    format_: Annotated[
        str, typer.Option("--format", metavar="FORMAT", help="Always json.", show_default=False)
    ] = "json",
    output: Output = None,
) -> None:
    """Run GraphQL with no server. The status is 1 if it has errors."""
    to = destination(("json",), format_, output, [graphql] if "{" not in graphql else [])
    try:
        values = json.loads(variables)
    except ValueError:
        values = None
    if not isinstance(values, dict):
        raise FmeaError('--variables is not a JSON object. Write it as {"name": "value"}.')
    graphql = query_text(graphql, "GraphQL", "{ projects { nodes { name } } }")
    response = import_module("fmeagraph.api").execute(library(context, db), graphql, values)
    to.write(to_json(response))
    if "errors" in response:
        raise typer.Exit(1)


@commands.command()
def serve(
    context: typer.Context,
    host: Annotated[
        str, typer.Option(help="Any but a loopback address needs tokens.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
    max_seconds: Annotated[
        float, typer.Option(min=0.01, max=86_400, metavar="N", help="The time limit of a request.")
    ] = 120,
    max_body: Annotated[int, typer.Option(min=1, metavar="MB", help="The largest request.")] = 64,
    cache_rows: Annotated[
        int, typer.Option(min=0, metavar="N", help="The rows to keep in memory, of all projects.")
    ] = 250_000,
    quiet: Annotated[bool, typer.Option("--quiet", help="Log no requests.")] = False,
    db: Database = None,
) -> None:
    """Serve the workbench, GraphQL, SPARQL and downloads."""
    limits = import_module("fmeagraph.api").Limits(seconds=max_seconds, body=max_body * 10**6)
    stored = library(context, db, cache_rows=cache_rows)
    import_module("fmeagraph.api.server").serve(stored, host, port, limits, quiet)
