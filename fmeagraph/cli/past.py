"""The commands that ask all stored projects: search, suggestions and gaps."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Annotated

import typer

import fmeagraph

from ..model.errors import FmeaError
from ..model.text import listing
from .options import Database, Format, Output, library
from .output import REPORT, destination, warn
from .page import Page, count
from .sources import Source, spread

commands = typer.Typer()

_MOST_TEXTS = 8


def _joined(texts: Iterable[str]) -> str:
    every = [" ".join(it.split()) for it in texts]
    more = len(every) - _MOST_TEXTS
    return "; ".join(every[:_MOST_TEXTS]) + f"; and {more} more" * (more > 0)


def _hits_text(found: "fmeagraph.SearchResult") -> str:
    page = Page()
    for hit in found.hits:
        marks = [hit.project, *([f"severity {hit.severity}"] * bool(hit.severity))]
        title = f"{hit.path}: {hit.mode}" if hit.mode else hit.path
        page.line(f"{hit.score:.2f}  {title} ({', '.join(marks + ['to review'] * hit.to_review)})")
        context = {
            f"Found as {hit.kind}": [] if hit.kind in ("mode", "item") else [hit.name],
            "Effects": hit.effects,
            "Causes": hit.causes,
            "Controls": [it.name for it in hit.controls],
            "Actions that worked": [f"{it.name} ({it.gain})" for it in hit.actions],
        }
        for label, texts in context.items():
            if texts:
                page.line(f"{label}: {_joined(texts)}", 6)
        page.line()
    shown = f"{len(found.hits)} of " * (len(found.hits) < found.total)
    page.line(f"{shown}{count(found.total, 'hit')}.")
    return str(page)


def _warn_if_empty(stored: "fmeagraph.Library") -> None:
    if not stored.project_names():
        warn("There are no stored projects. Import some, or name another database with --db.")


@commands.command()
def search(
    context: typer.Context,
    text: Annotated[list[str], typer.Argument(help="The words to look for.")],
    projects: Annotated[
        list[str] | None,
        typer.Option("--project", "-p", metavar="NAME", help="Only this project. Repeatable."),
    ] = None,
    kinds: Annotated[
        list[str] | None,
        typer.Option(
            "--kind",
            metavar="KIND",
            help="Only a mode, cause, effect, item, function, control or action. Repeatable.",
        ),
    ] = None,
    item: Annotated[
        str | None, typer.Option(metavar="WORDS", help="Only on or under such an item.")
    ] = None,
    min_severity: Annotated[
        int | None, typer.Option(metavar="N", help="Only from this rolled-up severity, out of 10.")
    ] = None,
    limit: Annotated[int, typer.Option(min=0, metavar="N", help="How many to list.")] = 20,
    db: Database = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Search all stored projects, in spite of typos, word order and inflection."""
    to, stored = destination(REPORT, format_, output), library(context, db)
    found = stored.search(
        " ".join(text),
        projects=projects or (),
        kinds=kinds or (),
        item=item,
        min_severity=min_severity,
        limit=limit,
    )
    _warn_if_empty(stored)
    to.report(found, lambda: _hits_text(found))


def _precedents_text(found: "Sequence[fmeagraph.Precedent]") -> str:
    page = Page()
    if not found or not found[0].seen:
        page.line("No past FMEA has the like." + " Any item can fail in these ways:" * bool(found))
        for it in found:
            page.line(it.name, 2)
        return str(page)
    titles = {"mode": "Failure modes of like items", "cause": "Causes of like modes"}
    titles |= {"control": "Their controls", "action": "Actions that worked"}
    for kind, own in groupby(found, key=lambda it: it.kind):
        page.heading(titles[kind])
        page.table(
            [kind.title(), "Seen>", "Where"],
            (
                (
                    it.name + (f" ({it.control_kind})" if it.control_kind else ""),
                    f"{it.seen} of {it.out_of}",
                    listing(dict.fromkeys(f"{s.project}: {s.item}" for s in it.sources), 3),
                )
                for it in own
            ),
        )
    return str(page)


@commands.command()
def suggest(
    context: typer.Context,
    item: Annotated[str | None, typer.Option(metavar="NAME", help="A new item.")] = None,
    function: Annotated[str | None, typer.Option(metavar="TEXT", help="A new function.")] = None,
    mode: Annotated[
        str | None, typer.Option(metavar="TEXT", help="A mode, to get its causes and controls.")
    ] = None,
    exclude: Annotated[
        str | None, typer.Option(metavar="PROJECT", help="Do not count this project.")
    ] = None,
    db: Database = None,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Suggest modes for an item or a function, or causes and controls for a mode."""
    to, stored = destination(REPORT, format_, output), library(context, db)
    if not (item or function or mode) or (mode and function):
        raise FmeaError("Give --item or --function for modes, or --mode for causes and controls.")
    if mode:
        found = stored.suggest_causes(mode, item=item, exclude=exclude)
    else:
        found = stored.suggest_modes(item, function=function, exclude=exclude)
    to.report({"suggestions": found}, lambda: _precedents_text(found))


@commands.command()
@spread
def gaps(
    source: Source,
    min_share: Annotated[
        float, typer.Option(metavar="SHARE", help="The share of like items that had the mode.")
    ] = 0.25,
    format_: Format = None,
    output: Output = None,
) -> None:
    """Show the modes that like items of other projects had, and that these lack."""
    to, stored = (
        destination(REPORT, format_, output, source.files),
        library(source.context, source.db),
    )
    found = stored.gaps(source.open(), min_share=min_share)
    _warn_if_empty(stored)

    def text() -> str:
        page = Page()
        page.heading(f"Gaps: {len(found) or 'none'}")
        for gap in found:
            page.line(gap.message, 2)
        return str(page)

    to.report({"gaps": found}, text)
