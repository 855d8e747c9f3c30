"""From files to a project."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from .analysis.snapshot import Snapshot
from .editing.editor import Editor, edited
from .formats.worksheets.layout.fields import KEEP
from .formats.worksheets.options import ReadOptions, overlay
from .formats.worksheets.reading import File, OnProgress, Progress, read_file
from .formats.worksheets.sheets import SheetReport
from .formats.worksheets.versions.changes import Conflict, RowChange
from .formats.worksheets.versions.merging import merge_files
from .formats.worksheets.versions.past import EarlierStates
from .formats.worksheets.versions.sources import read_sources
from .mef.elements import is_mef
from .mef.reading import Definitions
from .mef.rows import mef_sheet
from .model.collector import building
from .model.entities import Row
from .model.errors import FmeaError
from .model.files import Given, StrPath, Upload, given_files
from .model.graph import Graph, empty_project
from .project import Project
from .rdf.formats import format_of

if TYPE_CHECKING:
    from .rdfimport import RdfGraph


@dataclass(frozen=True, slots=True)
class ImportReport:
    """The project after an import, and how each table was read.

    `changes` lists the rows that differ from their file's earlier version. `mapping` holds the
    options that read the same columns again. `conflicts` are the cells that both an edit and the
    file have changed, where edits were kept. `overwritten` are the edits that a file undid.
    """

    project: Project
    sheets: tuple[SheetReport, ...]
    changes: tuple[RowChange, ...]
    notes: tuple[str, ...]
    changed: bool
    mapping: ReadOptions
    conflicts: tuple[Conflict, ...] = ()
    overwritten: tuple[Conflict, ...] = ()


def read(
    *files: StrPath | Upload,
    mission_time: float | None = None,
    scheme: StrPath | Upload | None = None,
    options: ReadOptions | None = None,
    progress: OnProgress | None = None,
) -> ImportReport:
    """Do as `load` does, and also tell how each table was read."""
    empty = Graph(empty_project("worksheets"))
    return with_files(
        Snapshot(empty), given_files(files), mission_time, scheme, options, progress, named=False
    )


def load(
    *files: StrPath | Upload,
    mission_time: float | None = None,
    scheme: StrPath | Upload | None = None,
    options: ReadOptions | None = None,
) -> Project:
    """Link worksheets in memory, and store nothing. `mission_time` is in hours.

    `scheme` is a built-in rating scheme's name, or a scheme's file.
    Raises `FmeaError`, naming the file, the row and the cure, for input that cannot be right.

    >>> from pathlib import Path
    >>> cooling = load(*Path("examples/cooling").glob("*.csv"))
    >>> round(cooling.fault_tree("Reactor overheats").probability, 11)
    0.00329728024
    """
    return read(*files, mission_time=mission_time, scheme=scheme, options=options).project


@building()
def with_files(
    stored: Snapshot,
    given: list[Given],
    mission_time: float | None,
    scheme: StrPath | Upload | None,
    options: ReadOptions | None,
    progress: OnProgress | None,
    replaces: str | None = None,
    fresh: bool = False,
    named: bool = True,
    keep_edits: bool = False,
    past: EarlierStates | None = None,
) -> ImportReport:
    """Return what importing these files into a project gives. Nothing is stored.

    A project that is not `named` takes its name from an RDF file.
    """
    before = stored.graph
    options, progress = options or ReadOptions(), progress or (lambda _: None)
    if any(format_of(it.name, it.content) for it in given):
        from .rdfimport import one_graph

        if len(given) > 1:
            raise FmeaError("An RDF file is read alone. Import one, and then the other files.")
        if options != ReadOptions() or fresh:
            raise FmeaError("The options for reading worksheets do not apply to RDF. Drop them.")
        graph = one_graph(given[0], name := before.project.name)
        name = name if named else (graph.project or name).strip()
        return rdf_report(before, graph, name, replaces, mission_time, scheme)
    trees = [it for it in given if is_mef(it.content)]
    if trees:  # Open-PSA files are the parts of one model, which goes under the first one's name.
        given = [it for it in given if it not in trees[1:]]

    def read_one(one: Given, name: str, earlier: dict[str | None, ReadOptions]) -> File:
        if one not in trees:
            return read_file(one.content, name, options, earlier, progress)
        known = overlay(earlier.get(None, ReadOptions()), options)
        return _tree_file(before, trees, name, mission_time or before.mission_time, known.under)

    files, notes = read_sources(given, before, options, read_one, replaces, fresh)
    settled = _with_settings(before, mission_time, scheme)
    sheets = tuple(report for file in files for report in file.reports)
    progress(Progress("Linking", 0, sum(report.rows for report in sheets)))
    merged = merge_files(
        settled,
        files,
        past or EarlierStates(),
        only_sheets=bool(options.sheets),
        fresh=fresh,
        keep_edits=keep_edits,
    )
    changed = merged.graph is not settled or bool(settled.changed_from(before))
    if options.under and before.count(Row) and not before.hierarchy.named(options.under):
        notes.append(f'The project had no item "{options.under}", so it is new.')
    return ImportReport(
        project=Project(Snapshot(merged.graph, stored)),
        sheets=sheets,
        changes=tuple(merged.changes),
        notes=(*(notes if changed else ()), *merged.notes),
        changed=changed,
        mapping=overlay(options, ReadOptions(saved_columns=_columns(sheets))),
        conflicts=tuple(merged.outcome.conflicts),
        overwritten=tuple(merged.outcome.overwritten),
    )


def rdf_report(
    before: Graph,
    given: "RdfGraph",
    name: str,
    replaces: str | None = None,
    mission_time: float | None = None,
    scheme: StrPath | Upload | None = None,
) -> ImportReport:
    from .rdfimport import with_graph

    graph, changes, notes = with_graph(before, given, name, replaces)
    after = _with_settings(graph, mission_time, scheme)
    try:
        project = Project(Snapshot(after))
    except FmeaError as error:
        raise type(error)(f"{given.file}: {error}") from None
    changed = after.entities != before.entities
    return ImportReport(project, (), tuple(changes), tuple(notes), changed, ReadOptions())


def _with_settings(graph: Graph, hours: float | None, scheme: StrPath | Upload | None) -> Graph:
    editor = Editor(graph)
    if hours is not None:
        editor.set_mission_time(hours)
    if scheme is not None:
        editor.set_scheme(scheme)
    return edited(editor)


def _tree_file(
    before: Graph, parts: list[Given], name: str, hours: float | None, under: str | None
) -> File:
    sheet, notes = mef_sheet(Definitions((it.name, it.content) for it in parts), name, hours)
    item = sheet.statements[0].path[0]
    for other in before.hierarchy.named(item):
        rows = (
            row for row in before.rows_of(other.id) if before.source(row).file not in (None, name)
        )
        if row := next(rows, None):
            raise FmeaError(
                f'{name}: the tree is called "{item}", as the item in {before.source(row)} is. '
                "Rename the tree, or import it with --replaces if it is a new version."
            )
    saved = ReadOptions(under=under).to_json() if under else None
    worksheet = replace(sheet.worksheet, under=under, read_options=saved, tracks_edits=True)
    report = SheetReport(name, None, None, len(sheet.statements), (), (), tuple(notes))
    return File(name, [None], [replace(sheet, worksheet=worksheet)], [report])


def _columns(sheets: Iterable[SheetReport]) -> dict[str, str]:
    """Return the field of each label, but for labels that the tables use in different ways."""
    fields: dict[str, set[str]] = {}
    for sheet in (sheet for sheet in sheets if sheet.rows):
        for column in sheet.columns:
            fields.setdefault(column.label, set()).add(column.field or KEEP)
    return {label: min(found) for label, found in fields.items() if len(found) == 1}
