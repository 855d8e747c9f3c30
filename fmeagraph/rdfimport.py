"""From RDF files to projects."""

from dataclasses import dataclass

from .comparing import other_changes, row_changes
from .editing.merges import displaced_by
from .formats.migration.format3 import in_present_format
from .formats.worksheets.options import from_json
from .formats.worksheets.versions.changes import RowChange
from .formats.worksheets.versions.merging import lost_actions
from .model.entities import Merge
from .model.errors import FmeaError
from .model.files import Given
from .model.graph import Graph
from .model.text import checked_text, listing
from .rdf.formats import RdfFormat, format_of
from .rdf.parsing import Statements, parse
from .rdf.reading import ProjectReader, stated_name, with_additions
from .rdf.terms import project_base

_MOST_NOTES = 50


@dataclass(frozen=True, slots=True)
class RdfGraph:
    """One graph of a file. `project` is None if it only adds triples to a project."""

    file: str
    project: str | None
    statements: Statements


def rdf_graphs(file: Given, project: str) -> list[RdfGraph]:
    """Relative IRIs in the file resolve within `project`."""
    syntax = format_of(file.name, file.content) or RdfFormat.TRIG
    graphs = parse(file.content, syntax, file.name, project_base(project))
    found = [RdfGraph(file.name, stated_name(it), it) for it in graphs.values()]
    names = [it.project for it in found]
    for name, graph in zip(graphs, found, strict=True):
        if len(found) > 1 and (graph.project is None or names.count(graph.project) > 1):
            raise FmeaError(
                f"{file.name}: the {f'graph {name}' if name else 'default graph'} has no project "
                "of its own. Put each triple in the graph of the project that it is about."
            )
    return found


def one_graph(file: Given, project: str) -> RdfGraph:
    """Return the file's only graph, or else that of the project of this name."""
    graphs = rdf_graphs(file, project)
    found = [it for it in graphs if len(graphs) == 1 or it.project == project]
    if not found:
        raise FmeaError(
            f"{file.name} holds the projects {listing(str(it.project) for it in graphs)}. Import "
            "one of them by its name, or all of them by naming none."
        )
    return found[0]


def with_graph(
    before: Graph, given: RdfGraph, name: str, replaces: str | None
) -> tuple[Graph, list[RowChange], list[str]]:
    """Return the project after the import, the rows that differ, and notes."""
    if given.project is None:
        if len(before.entities) == 1:
            raise FmeaError(
                f"{given.file} holds no fmea:Project. Give a project that was exported as RDF, or "
                "import this into the project that it is about."
            )
        return with_additions(before, given.statements, given.file), [], []
    if len(before.entities) > 1 and name not in (given.project, replaces):
        raise FmeaError(
            f'{given.file} is the whole project "{given.project}", and would replace all of '
            f'"{name}". Import it under a new name, or add --replaces "{name}".'
        )
    after, notes = ProjectReader(given.statements, given.file, checked_text(name)).read(
        in_present_format
    )
    for worksheet in after.worksheets:
        try:
            from_json(worksheet.read_options or "{}")
        except FmeaError as error:
            raise FmeaError(f"{given.file}: the readOptions of {worksheet.id}: {error}") from None
    for merge in after.all(Merge):
        displaced_by(merge)
    if len(before.entities) == 1:
        return after, [], notes
    others = [f"The {it}" for it in other_changes(before, after)]
    more = [f"{len(others) - _MOST_NOTES} more things differ."] * (len(others) > _MOST_NOTES)
    notes += [*others[:_MOST_NOTES], *more, *lost_actions(before, after)]
    return after, list(row_changes(before, after)), notes
