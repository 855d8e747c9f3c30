"""From files to a project."""

from collections.abc import Iterable
from dataclasses import dataclass

from .analysis.snapshot import Snapshot
from .model.editing import Editor, edited
from .model.graph import Graph, empty_project
from .project import Project
from .worksheets.changes import RowChange
from .worksheets.layout.fields import KEEP
from .worksheets.merging import merge_files
from .worksheets.options import ReadOptions, overlay
from .worksheets.reading import OnProgress, Progress
from .worksheets.sheets import SheetReport
from .worksheets.sources import StrPath, Upload, read_sources


@dataclass(frozen=True, slots=True)
class ImportReport:
    """The project after an import, and how each table was read.

    `changes` lists the rows that differ from their file's earlier version. `mapping` holds the
    options that read the same columns again.
    """

    project: Project
    sheets: tuple[SheetReport, ...]
    changes: tuple[RowChange, ...]
    notes: tuple[str, ...]
    changed: bool
    mapping: ReadOptions


def read(
    *files: StrPath | Upload,
    mission_time: float | None = None,
    options: ReadOptions | None = None,
    progress: OnProgress | None = None,
) -> ImportReport:
    """Do as `load` does, and also tell how each table was read."""
    return with_files(Graph(empty_project("worksheets")), files, mission_time, options, progress)


def load(
    *files: StrPath | Upload, mission_time: float | None = None, options: ReadOptions | None = None
) -> Project:
    """Link worksheets in memory, and store nothing. `mission_time` is in hours.

    Raises `FmeaError`, naming the file, the row and the cure, for input that cannot be right.

    >>> from pathlib import Path
    >>> cooling = load(*Path("examples/cooling").glob("*.csv"))
    >>> round(cooling.fault_tree("Reactor overheats").probability, 11)
    0.00329728024
    """
    return read(*files, mission_time=mission_time, options=options).project


def with_files(
    before: Graph,
    sources: Iterable[StrPath | Upload],
    mission_time: float | None,
    options: ReadOptions | None,
    progress: OnProgress | None,
    replaces: str | None = None,
    fresh: bool = False,
) -> ImportReport:
    """Return what importing these files into a project gives. Nothing is stored."""
    options, progress = options or ReadOptions(), progress or (lambda _: None)
    files, notes = read_sources(sources, before, options, progress, replaces, fresh)
    editor = Editor(before)
    if mission_time is not None:
        editor.set_mission_time(mission_time)
    sheets = tuple(report for file in files for report in file.reports)
    progress(Progress("Linking", 0, sum(report.rows for report in sheets)))
    merged = merge_files(edited(editor), files, only_sheets=bool(options.sheets), fresh=fresh)
    changed = merged.graph.entities != before.entities
    if options.under and before.rows and not before.hierarchy.named(options.under):
        notes.append(f'The project had no item "{options.under}", so it is new.')
    return ImportReport(
        project=Project(Snapshot(merged.graph)),
        sheets=sheets,
        changes=tuple(merged.changes),
        notes=(*(notes if changed else ()), *merged.notes),
        changed=changed,
        mapping=overlay(options, ReadOptions(saved_columns=_columns(sheets))),
    )


def _columns(sheets: Iterable[SheetReport]) -> dict[str, str]:
    """Return the field of each label, but for labels that the tables use in different ways."""
    fields: dict[str, set[str]] = {}
    for sheet in sheets:
        for column in sheet.columns:
            fields.setdefault(column.label, set()).add(column.field or KEEP)
    return {label: min(found) for label, found in fields.items() if len(found) == 1}
