"""The commands on fault trees. Each takes worksheets, Open-PSA files, or a stored project."""

from collections.abc import Sequence
from typing import Annotated

import typer

import fmeagraph

from ..faulttree.budget import Budget
from ..model.errors import FmeaError
from . import treetexts
from .options import Format, Output, Top, formats
from .output import PICTURE, REPORT, WORKSHEET, Destination, destination, warn
from .page import count
from .sources import Source, spread

commands = typer.Typer()

_TREE_FORMATS = (*REPORT, "mef", *PICTURE)
_Nodes = Annotated[int, typer.Option(metavar="N", help="The most nodes in a decision diagram.")]
_Seconds = Annotated[float, typer.Option(metavar="S", help="The most seconds for one step.")]
_DEFAULT = Budget()


@commands.command()
@spread
def fault_tree(
    source: Source,
    top: Top = None,
    cut_sets: Annotated[
        int, typer.Option(min=0, metavar="N", help="How many to list; 0 for the probability alone.")
    ] = 10,
    importance: Annotated[
        bool, typer.Option("--importance", help="Add every event's importance measures.")
    ] = False,
    at: Annotated[
        list[float] | None,
        typer.Option(metavar="HOURS", help="Add the probability at this time. Repeatable."),
    ] = None,
    steps: Annotated[
        int, typer.Option(min=0, max=1000, metavar="N", help="Add it at N steps over the mission.")
    ] = 0,
    depth: Annotated[
        int | None, typer.Option(metavar="N", help="Draw this many levels of gates.")
    ] = None,
    page: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Draw this page of the tree in pages.")
    ] = None,
    highlight: Annotated[
        int, typer.Option(metavar="N", help="Mark this many leading cut sets in the drawing.")
    ] = 0,
    max_nodes: _Nodes = _DEFAULT.nodes,
    max_seconds: _Seconds = _DEFAULT.seconds,
    format_: Annotated[str | None, formats(_TREE_FORMATS)] = None,
    output: Output = None,
) -> None:
    """Compute, draw or export the fault tree of an end effect, a mode or a gate."""
    to, budget = (
        destination(_TREE_FORMATS, format_, output, source.files),
        Budget(max_nodes, max_seconds),
    )
    if to.format not in PICTURE and (depth is not None or page or highlight):
        raise FmeaError("--depth, --page and --highlight are for drawings. Add -o FILE.svg.")
    if to.format not in REPORT and (importance or at or steps):
        raise FmeaError("--importance, --at and --steps are for text and JSON. Leave them out.")
    trees = source.open_trees()
    if to.format == "mef":
        to.write(trees.to_mef(top))
    elif to.format in REPORT:
        if steps and not trees.mission_time:
            raise FmeaError("--steps needs a mission time. Give --mission-time, or use --at.")
        hours = trees.mission_time or 0
        times = sorted({*(at or ()), *(hours * step / steps for step in range(steps + 1) if steps)})
        tree = trees.fault_tree(
            top, cut_sets=cut_sets, importance=importance, times=times, budget=budget
        )
        to.report(tree, lambda: treetexts.fault_tree_text(tree))
    elif page or to.format == "pdf":
        _write_pages(
            to, trees.fault_tree_pages(top, depth=depth, highlight=highlight, budget=budget), page
        )
    else:
        to.picture(trees.fault_tree_diagram(top, depth=depth, highlight=highlight, budget=budget))


def _write_pages(to: Destination, pages: "Sequence[fmeagraph.Diagram]", page: int | None) -> None:
    if page is None:
        warn(f"Drawing {count(len(pages), 'page')}")
        to.write(fmeagraph.to_pdf(pages))
    elif page > len(pages):
        raise FmeaError(f"There is no page {page}. The tree has {count(len(pages), 'page')}.")
    else:
        to.picture(pages[page - 1])


@commands.command()
@spread
def what_if(
    source: Source,
    failed: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Take this as failed. Repeatable.")
    ] = None,
    perfect: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Take this as never failing. Repeatable."),
    ] = None,
    set_: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=P", help="Give this a probability. Repeatable."),
    ] = None,
    max_nodes: _Nodes = _DEFAULT.nodes,
    max_seconds: _Seconds = _DEFAULT.seconds,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Show which end effects move if events fail, cannot fail, or change. Nothing is stored."""
    to = destination(REPORT, format_, output, source.files)
    pairs = [*((name, 1.0) for name in failed or ()), *((name, 0.0) for name in perfect or ())]
    for pair in set_ or ():
        name, _, value = pair.rpartition("=")
        try:
            pairs.append((name.strip() or pair, float(value)))
        except ValueError:
            raise FmeaError(
                f'--set "{pair}" has no probability. Write it as "Pump seizes=0.1".'
            ) from None
    if not pairs or len(dict(pairs)) < len(pairs):
        raise FmeaError("Name each event once, with --failed, --perfect or --set.")
    shifts = source.open_trees().what_if(dict(pairs), budget=Budget(max_nodes, max_seconds))
    to.report({"effects": shifts}, lambda: treetexts.what_if_text(shifts))


@commands.command()
@spread
def implied_rows(
    source: Source,
    top: Top = None,
    format_: Annotated[str | None, formats(REPORT + WORKSHEET)] = None,
    output: Output = None,
) -> None:
    """Show the FMEA rows that a fault tree implies, or write them as a worksheet."""
    to = destination(REPORT + WORKSHEET, format_, output, source.files)
    rows = source.open_trees().implied_rows(top)
    if to.format in REPORT:
        to.report({"rows": rows}, lambda: treetexts.implied_text(rows))
    else:
        to.write(fmeagraph.implied_worksheet(rows, to.format))


@commands.command()
@spread
def check_tree(
    source: Source,
    top: Annotated[
        str | None, typer.Option(metavar="NAME", help="The imported tree's top.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="NAME", help="The FMEA's end effect or mode to compare.")
    ] = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Compare an Open-PSA tree with the FMEA: events with no mode, and modes that it leaves out."""
    to = destination(REPORT, format_, output, source.files)
    check = source.open().check_tree(top, against=against)
    to.report(check, lambda: treetexts.check_text(check))
