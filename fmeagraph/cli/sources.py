"""The arguments that say which worksheets a command reads, and how."""

import functools
import glob
import inspect
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import typer

import fmeagraph

from ..mef.elements import is_mef
from ..model.errors import FmeaError
from .options import Database, MissionTime, SchemeName, library
from .output import warn
from .sheets import sheet_warnings

# Progress is shown for a step with this many rows, or once this many seconds have passed.
_MANY_ROWS, _LONG_WAIT = 10_000, 2.0


def _option(*names: str, metavar: str, help: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The options that steer the reader."""

    columns: Annotated[
        list[str] | None,
        _option("--map", metavar="COLUMN=FIELD", help="Read a column as this field. Repeatable."),
    ] = None
    sheet: Annotated[
        list[str] | None, _option(metavar="NAME", help="Read only this sheet. Repeatable.")
    ] = None
    header_row: Annotated[int | None, _option(metavar="N", help="The row of the labels.")] = None
    under: Annotated[
        str | None, _option(metavar="ITEM", help="Put the worksheets' items under this one.")
    ] = None
    scale: Annotated[
        str | None, _option(metavar="RANGE", help='The rating scale: 1-10, 1-5, … or "classes".')
    ] = None
    encoding: Annotated[
        str | None, _option(metavar="NAME", help="A text file's encoding, such as cp1251.")
    ] = None
    kind: Annotated[
        str | None, _option(metavar="KIND", help="design, process or fmeca, if it is misjudged.")
    ] = None
    rate_unit: Annotated[
        str | None, _option(metavar="UNIT", help="The unit of rates that name none, such as FIT.")
    ] = None
    tabs: Annotated[
        str | None, _option(metavar="ROLE", help="A workbook's tabs are parents, or only pages.")
    ] = None
    mapping: Annotated[
        Path | None, _option(metavar="FILE", help="Take these options from a mapping file.")
    ] = None

    def options(self) -> "fmeagraph.ReadOptions":
        from ..formats.worksheets.options import overlay

        columns = {}
        for pair in self.columns or ():
            label, _, field = pair.rpartition("=")
            if not label.strip():
                raise FmeaError(f'--map "{pair}" names no column. Write it as "Problem=mode".')
            columns[label.strip()] = field
        given = fmeagraph.ReadOptions(
            columns=columns,
            sheets=self.sheet or (),
            header_row=self.header_row,
            under=self.under,
            scale=self.scale,
            encoding=self.encoding,
            kind=self.kind,
            rate_unit=self.rate_unit,
            tabs=self.tabs,
        )
        return (
            overlay(fmeagraph.ReadOptions.from_file(self.mapping), given) if self.mapping else given
        )


@dataclass(frozen=True, kw_only=True)
class Source(Reading):
    """Worksheet files to analyse in memory, or a stored project."""

    context: typer.Context
    files: Annotated[
        list[str] | None,
        typer.Argument(
            help="Files to analyse in memory: xlsx, xls, ods, CSV, Markdown, Open-PSA or RDF.",
            show_default=False,
        ),
    ] = None
    project: Annotated[
        str | None,
        _option("--project", "-p", metavar="NAME", help="A stored project, in place of files."),
    ] = None
    revision: Annotated[
        str | None, _option(metavar="N", help="The project as of this revision or baseline.")
    ] = None
    db: Database = None
    mission_time: MissionTime = None
    scheme: SchemeName = None
    phase: Annotated[
        str | None, _option(metavar="NAME", help="Only this operating mode or mission phase.")
    ] = None

    def open(self) -> "fmeagraph.Project":
        project, sheets = self.open_with_sheets()
        for line in sheet_warnings(sheets):
            warn(line)
        return project

    def open_trees(self) -> "fmeagraph.FaultTrees":
        """Open-PSA files alone are analysed as they are, which also allows NOT gates."""
        names = expanded(self.files or [])
        if not names or self.project or self.revision or not all(map(_is_mef_file, names)):
            opened = self.open()
            warn_of_findings(opened)
            return opened
        if self.scheme or self.phase or any(getattr(self, it.name) for it in fields(Reading)):
            raise FmeaError("The options for reading worksheets do not apply to Open-PSA files.")
        return fmeagraph.load_mef(*names, mission_time=self.mission_time)

    def open_with_sheets(self) -> "tuple[fmeagraph.Project, tuple[fmeagraph.SheetReport, ...]]":
        project, sheets = self._read()
        return project if self.phase is None else project.in_phase(self.phase), sheets

    def _read(self) -> "tuple[fmeagraph.Project, tuple[fmeagraph.SheetReport, ...]]":
        options = self.options()
        if self.revision is not None and self.project is None:
            raise FmeaError("Only a stored project has revisions. Name it with --project NAME.")
        if bool(self.files) == (self.project is not None):
            raise FmeaError("Give either worksheet files or --project NAME.")
        if self.project is not None:
            if self.mission_time is not None:
                raise FmeaError("A stored project has its own mission time. Set it with import.")
            if self.scheme is not None:
                raise FmeaError("A stored project has its own scheme. Choose it with set-scheme.")
            if options != fmeagraph.ReadOptions():
                raise FmeaError(
                    "A stored project has been read already. Give such options to import."
                )
            return library(self.context, self.db).project(self.project, self.revision), ()
        report = fmeagraph.read(
            *expanded(self.files or []),
            mission_time=self.mission_time,
            scheme=self.scheme,
            options=options,
            progress=ProgressLines(),
        )
        for note in report.notes:
            warn(note)
        return report.project, report.sheets


def spread(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's `Source` or `Reading` parameter into one for each of its fields."""
    hints = get_type_hints(command, include_extras=True)
    name, kind = next((name, hint) for name, hint in hints.items() if hint in (Source, Reading))
    own = [it for it in inspect.signature(command).parameters.values() if it.name != name]
    shared = list(inspect.signature(kind).parameters.values())
    steering = len(inspect.signature(Reading).parameters)

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        command(**{name: kind(**{it.name: arguments.pop(it.name) for it in shared})}, **arguments)

    every = [it.replace(kind=it.KEYWORD_ONLY) for it in own + shared[steering:] + shared[:steering]]
    run.__signature__ = inspect.Signature(every)  # type: ignore[attr-defined]
    run.__annotations__ = {it.name: it.annotation for it in every}
    return run


def warn_of_findings(project: "fmeagraph.Project") -> None:
    """Tell of the findings that bear on the logic, where the answer has no room for them."""
    for finding in project.findings():
        if not finding.code.startswith(("severity-", "rpn-", "end-effect-")):
            warn(f"{finding.source}: {finding.message} [{finding.code}]")


def _is_mef_file(name: str) -> bool:
    start = b""
    if Path(name).is_file():  # What is read from a pipe would be gone.
        with suppress(OSError), Path(name).open("rb") as file:
            start = file.read(100_000)
    return is_mef(start) or (name.lower().endswith((".xml", ".mef")) and b"rdf:RDF" not in start)


def expanded(files: list[str]) -> list[str]:
    """Expand wildcards, which the shells of Windows leave alone."""
    return [
        path
        for name in files
        for path in ([] if Path(name).exists() else glob.glob(name)) or [name]  # noqa: PTH207
    ]


class ProgressLines:
    """Tells on standard error how a long import is getting on."""

    def __init__(self) -> None:
        self._started = self._told = time.monotonic()
        self._step = ""

    def __call__(self, progress: "fmeagraph.Progress") -> None:
        now = time.monotonic()
        if progress.total < _MANY_ROWS and now - self._started < _LONG_WAIT:
            return
        if progress.step != self._step or now - self._told > 1:
            self._step, self._told = progress.step, now
            done = f"{progress.done:,} of " if progress.done else ""
            warn(progress.step + (f": {done}{progress.total:,} rows" if progress.total else ""))
