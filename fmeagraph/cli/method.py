"""The commands that run the method on a SOURCE: risk, criticality, costs, checks and the report."""

from collections.abc import Sized
from datetime import date
from typing import Annotated

import typer

import fmeagraph

from ..model.errors import FmeaError
from ..model.scheme import RankBy
from . import methodtexts as texts
from .options import Format, Output, formats
from .output import REPORT, destination, warn
from .sources import Source, spread, warn_of_findings

commands = typer.Typer()

_Today = Annotated[
    date | None,
    typer.Option(
        parser=date.fromisoformat, metavar="YYYY-MM-DD", help="The day to judge dates by."
    ),
]
_Ignore = Annotated[
    list[str] | None, typer.Option(metavar="CODES", help="Leave out these codes. Repeatable.")
]


def _codes(given: list[str] | None) -> list[str]:
    return [code for text in given or () for code in text.replace(",", " ").split()]


def _require_process(found: Sized) -> None:
    from ..analysis.process import require_process

    require_process(found)


@commands.command()
@spread
def ranking(
    source: Source,
    by: Annotated[RankBy | None, typer.Option(help="Put this before the scheme's order.")] = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Rank the rows by current risk, severity first."""
    to = destination(REPORT, format_, output, source.files)
    opened = source.open()
    rows = opened.ranking(by)
    warn_of_findings(opened)
    to.report({"rows": rows}, lambda: texts.ranking_text(rows, opened.scheme, by))


@commands.command()
@spread
def criticality(source: Source, format_: Format = None, output: Output = None) -> None:
    """Show the criticality of modes and items, the matrix, and the effect summary."""
    to = destination(REPORT, format_, output, source.files)
    opened = source.open()
    result = opened.criticality()
    warn_of_findings(opened)
    to.report(result, lambda: texts.criticality_text(result, opened.scheme))


@commands.command()
@spread
def control_uses(
    source: Source,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="Only this control.")] = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Show what depends on each control."""
    to = destination(REPORT, format_, output, source.files)
    uses = source.open().control_uses(name)
    to.report({"controls": uses}, lambda: texts.controls_text(uses))


@commands.command()
@spread
def actions(
    source: Source,
    only_open: Annotated[bool, typer.Option("--open", help="Only the open ones.")] = False,
    overdue: Annotated[bool, typer.Option("--overdue", help="Only the overdue ones.")] = False,
    today: _Today = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """List the actions, with the risk before and after each."""
    to = destination(REPORT, format_, output, source.files)
    opened = source.open()
    found = [
        it
        for it in opened.actions(today=today)
        if (it.is_open or not only_open) and (it.overdue or not overdue)
    ]
    for finding in opened.check(only=["action-unread"], today=today):
        warn(f"{finding.source}: {finding.message} [{finding.code}]")
    to.report({"actions": found}, lambda: texts.actions_text(found))


@commands.command()
@spread
def process_steps(source: Source, format_: Format = None, output: Output = None) -> None:
    """Show a process FMEA's steps in order, with effects by customer."""
    to = destination(REPORT, format_, output, source.files)
    opened = source.open()
    _require_process(steps := opened.process_steps())
    warn_of_findings(opened)
    to.report({"steps": steps}, lambda: texts.process_text(steps))


@commands.command()
@spread
def control_plan(
    source: Source,
    format_: Annotated[str | None, formats((*REPORT, "xlsx"))] = None,
    output: Output = None,
) -> None:
    """Derive the control plan from a process FMEA."""
    to = destination((*REPORT, "xlsx"), format_, output, source.files)
    opened = source.open()
    if to.format == "xlsx":
        to.write(opened.to_control_plan())
        return
    _require_process(rows := opened.control_plan())
    to.report({"rows": rows}, lambda: texts.control_plan_text(rows))


@commands.command()
@spread
def life_cost(
    source: Source,
    trials: Annotated[int, typer.Option(min=0, metavar="N", help="Monte Carlo trials.")] = 0,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Their seed.")] = 0,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Rank failures by yearly cost, with availability and what actions save."""
    to = destination(REPORT, format_, output, source.files)
    opened = source.open()
    result = opened.life_cost(trials=trials, seed=seed)
    warn_of_findings(opened)
    to.report(result, lambda: texts.costs_text(result))


@commands.command()
@spread
def check(
    source: Source,
    ignore: _Ignore = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="CODES", help="Check only these. Repeatable.")
    ] = None,
    errors_only: Annotated[
        bool, typer.Option("--errors-only", help="Leave out the warnings.")
    ] = False,
    list_codes: Annotated[bool, typer.Option("--list-codes", help="List the codes.")] = False,
    today: _Today = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Lint an FMEA. The exit status is 1 if anything is found, and 2 for bad input."""
    try:
        to = destination(REPORT, format_, output, source.files)
        if list_codes:
            codes = list(fmeagraph.check_codes().values())
            to.report({"codes": codes}, lambda: texts.codes_text(codes))
            return
        found = source.open().check(only=_codes(only), ignore=_codes(ignore), today=today)
        found = [it for it in found if it.level == "error" or not errors_only]
        to.report({"findings": found}, lambda: texts.check_text(found))
    except FmeaError as error:
        warn(f"Error: {error}")
        raise typer.Exit(2) from None
    raise typer.Exit(1 if found else 0)


@commands.command()
@spread
def report(
    source: Source,
    ignore: _Ignore = None,
    today: _Today = None,
    format_: Annotated[str | None, typer.Option("--format", metavar="FORMAT", help="html.")] = None,
    output: Output = None,
) -> None:
    """Write the FMEA report as one HTML file."""
    to = destination(("html",), format_, output, source.files)
    to.write(source.open().to_report(ignore=_codes(ignore), today=today))
