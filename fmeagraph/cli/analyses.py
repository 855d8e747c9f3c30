"""The commands that answer from a SOURCE: files, or a stored project."""

import sys
from enum import StrEnum
from itertools import islice
from typing import Annotated

import typer

import fmeagraph

from ..model.errors import FmeaError
from . import texts
from .options import Format, Output, Top, formats
from .output import PICTURE, REPORT, destination
from .sources import Source, spread, warn_of_findings

commands = typer.Typer()


class Drawing(StrEnum):
    HIERARCHY = "hierarchy"
    NET = "net"
    MATRIX = "matrix"


@commands.command()
@spread
def rollup(
    source: Source,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Show real severities, single points of failure and probabilities."""
    to = destination(REPORT, format_, output, source.files)
    opened = source.open()
    result = opened.rollup()
    to.report(result, lambda: texts.rollup_text(result, opened.common_causes()))


@commands.command()
@spread
def paths(
    source: Source,
    start: Annotated[
        str, typer.Option("--from", metavar="NAME", help='A mode or a cause, as "Item: text".')
    ],
    end: Annotated[
        str | None, typer.Option("--to", metavar="NAME", help="Only to this end effect.")
    ] = None,
    limit: Annotated[int, typer.Option(min=0, metavar="N", help="How many to list.")] = 100,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Show the paths from a failure up to the end effects."""
    to = destination(REPORT, format_, output, source.files)
    opened = source.open()
    failure = opened.failure(start, fmeagraph.Role.MODE, fmeagraph.Role.CAUSE)
    found, count = (
        list(islice(opened.paths(start, end), min(limit, sys.maxsize))),
        opened.path_count(start, end),
    )
    warn_of_findings(opened)
    to.report({"pathCount": count, "paths": found}, lambda: texts.paths_text(failure, found, count))


@commands.command()
@spread
def common_causes(
    source: Source,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Show common causes, and which defeat a redundancy."""
    to = destination(REPORT, format_, output, source.files)
    opened = source.open()
    groups = opened.common_causes()
    warn_of_findings(opened)
    to.report({"groups": groups}, lambda: texts.common_causes_text(groups))


@commands.command()
@spread
def diagram(
    source: Source,
    drawing: Annotated[Drawing, typer.Argument(help="What to draw.")],
    top: Top = None,
    item: Annotated[
        str | None, typer.Option(metavar="NAME", help="Draw the hierarchy under this item only.")
    ] = None,
    level: Annotated[
        int | None, typer.Option(metavar="N", help="Draw the matrix of this level only.")
    ] = None,
    around: Annotated[
        str | None, typer.Option(metavar="NAME", help="Draw the net above and under this failure.")
    ] = None,
    depth: Annotated[
        int | None, typer.Option(metavar="N", help="Draw this many of the net's levels under it.")
    ] = None,
    format_: Annotated[str | None, formats(PICTURE)] = None,
    output: Output = None,
) -> None:
    """Draw the item hierarchy, the failure net or the criticality matrix."""
    to = destination(PICTURE, format_, output, source.files)
    parts = {Drawing.HIERARCHY: item, Drawing.NET: top, Drawing.MATRIX: level}
    more = {key: it for key, it in {"around": around, "depth": depth}.items() if it is not None}
    is_misplaced = more and drawing is not Drawing.NET
    if is_misplaced or any(it is not None for other, it in parts.items() if other is not drawing):
        raise FmeaError(
            "Use --item with the hierarchy, --top with the net, --level with the matrix. "
            "--around and --depth are the net's too."
        )
    opened = source.open()
    to.picture(getattr(opened, f"{drawing}_diagram")(parts[drawing], **more))
    warn_of_findings(opened)
