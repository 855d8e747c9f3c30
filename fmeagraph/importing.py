"""From files to a project."""

from dataclasses import dataclass

from .analysis.snapshot import Snapshot
from .model.editing import Editor, edited
from .model.graph import Graph, empty_project
from .project import Project
from .worksheets.merging import merge_files
from .worksheets.reading import File, SheetReport, StrPath, Upload, read_files


@dataclass(frozen=True, slots=True)
class ImportReport:
    """The project after an import, how each sheet was read, and what the files displaced."""

    project: Project
    sheets: tuple[SheetReport, ...]
    notes: tuple[str, ...]
    changed: bool


def read(*files: StrPath | Upload, mission_time: float | None = None) -> ImportReport:
    """Do as `load` does, and also tell how each sheet was read."""
    parsed = read_files(files)
    snapshot, notes = with_files(Graph(empty_project("worksheets")), parsed, mission_time)
    return ImportReport(Project(snapshot), sheet_reports(parsed), notes, changed=True)


def load(*files: StrPath | Upload, mission_time: float | None = None) -> Project:
    """Link worksheets in memory, and store nothing. `mission_time` is in hours.

    Raises `FmeaError`, naming the file, the row and the cure, for input that cannot be right.

    >>> from pathlib import Path
    >>> cooling = load(*Path("examples/cooling").glob("*.csv"))
    >>> round(cooling.fault_tree("Reactor overheats").probability, 11)
    0.00329728024
    """
    return read(*files, mission_time=mission_time).project


def with_files(
    before: Graph, files: list[File], mission_time: float | None
) -> tuple[Snapshot, tuple[str, ...]]:
    editor = Editor(before)
    if mission_time is not None:
        editor.set_mission_time(mission_time)
    merged = merge_files(edited(editor), files)
    return Snapshot(merged.graph), tuple(merged.notes)


def sheet_reports(files: list[File]) -> tuple[SheetReport, ...]:
    return tuple(report for file in files for report in file.reports)
