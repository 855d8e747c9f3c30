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
    host: Annotated[str, typer.Option(help="A loopback address.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
    db: Database = None,
) -> None:
    """Serve /graphql, /sparql and /ontology, to this machine only."""
    import_module("fmeagraph.api.server").serve(library(context, db), host, port)
