"""From formats 1 and 2, whose resources are alike, to format 3.

A state is migrated in memory whenever it is read, be it the latest, an earlier revision or an RDF
export. So history is never rewritten, and reading never writes. The next write to a project stores
the migrated resources along with its own changes.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...model.build.assembly import assembled
from ...model.build.linking import relink
from ...model.build.statements import Sheet, Statement, statement_of
from ...model.entities import (
    FORMAT_VERSION,
    PROJECT_ID,
    Cell,
    Entity,
    FailureMode,
    Function,
    Item,
    Link,
    LinkStatus,
    Worksheet,
)
from ...model.frozen import changed
from ...model.graph import Graph
from ...model.incremental.indexes import grouped
from ...model.text import name_key
from ..worksheets.keys import key_labels, keyed
from ..worksheets.layout.fields import REFERENCES
from ..worksheets.layout.references import reference_field
from ..worksheets.options import from_json
from ..worksheets.values import says_none
from .notices import rule_notices


def in_present_format(entities: Mapping[str, Entity]) -> Graph:
    """Return a stored state as a graph, migrated if need be. It keeps its ids and decisions."""
    old = Graph(entities)
    if old.project.format_version:
        return old
    stated = {**entities, PROJECT_ID: replace(old.project, format_version=FORMAT_VERSION)}
    stated |= {entity.id: entity for entity in (*_standalone(old), *_links_of_loops(old))}
    sheets = [_with_keys(old, worksheet) for worksheet in old.worksheets]
    graph = Graph(stated)
    changes, tree = assembled(graph, sheets, ())
    graph = relink({key: entity for key, entity in (stated | changes).items() if entity}, tree)
    notices = {notice.id: notice for notice in rule_notices(old, graph)}
    graph = graph.with_same_rows({**graph.entities, **notices})
    graph.migrated_from = old
    return graph


def _standalone(old: Graph) -> Iterator[Item | Function | FailureMode]:
    """Yield what the API had to add a blank row for. The row stays, but can now be deleted."""
    for row in old.rows:
        source = old.source(row)
        if not (source.file or source.sheet or row.cause or row.effects):
            part = old.entities[row.mode or row.function or row.item]
            if isinstance(part, FailureMode):
                yield replace(part, standalone=True, function=row.function)
            elif isinstance(part, Item | Function):
                yield replace(part, standalone=True)


def _links_of_loops(old: Graph) -> Iterator[Link]:
    cut = (link for link in old.all(Link) if link.status is LinkStatus.LOOP)
    return (replace(link, status=LinkStatus.ACTIVE) for link in cut)


def _with_keys(old: Graph, worksheet: Worksheet) -> Sheet:
    """Return a worksheet with the keys and references read from the columns that it only kept."""
    statements = [statement_of(old, row) for row in old.rows_of(worksheet.id)]
    texts = grouped(
        (cell.label, cell.text) for statement in statements for cell in statement.row.other_columns
    )
    chosen = from_json(worksheet.read_options or "{}").columns
    fields = {column.label: column.text or None for column in worksheet.columns}
    for label, field in fields.items():
        if field in (None, "id") and label in texts and label not in chosen:
            fields[label] = reference_field(label, texts[label]) or field
    open_fields = {label: field for label, field in fields.items() if field or label not in chosen}
    labels = key_labels(open_fields, statements)
    fields |= {label: fields[label] or role for role, label in labels.items()}
    worksheet = replace(
        worksheet,
        columns=tuple(Cell(cell.label, fields[cell.label] or "") for cell in worksheet.columns),
        aliases=tuple(Cell(name_key(cell.label), cell.text) for cell in worksheet.aliases),
    )
    cited = (_with_references(keyed(statement, labels), fields) for statement in statements)
    return Sheet(worksheet, tuple(replace(statement, continues=True) for statement in cited))


def _with_references(statement: Statement, fields: Mapping[str, str | None]) -> Statement:
    row = statement.row
    for field in REFERENCES if row.mode else ():
        cells = (cell for cell in row.other_columns if fields.get(cell.label) == field)
        if citing := tuple(cell for cell in cells if not says_none(cell.text)):
            kept = tuple(cell for cell in row.other_columns if cell not in citing)
            row = changed(row, other_columns=kept, **{field: citing})
    return replace(statement, row=row)
