"""Puts files into a project, each in place of its earlier version."""

from collections import Counter
from dataclasses import dataclass, replace

from ...model.actions import action_name
from ...model.build.aliases import follow_aliases
from ...model.build.assembly import assemble
from ...model.build.decisions import with_decisions, without_stated_members
from ...model.build.statements import Sheet, statement_of
from ...model.entities import (
    Action,
    DeclaredGroup,
    FailureMode,
    ForeignTriples,
    Link,
    LinkOrigin,
    Worksheet,
)
from ...model.graph import Graph, Source
from ...model.text import listing
from .changes import ChangeKind, RowChange, cell_changes, pair_rows, row_change
from .particulars import with_edits
from .reading import File


@dataclass(frozen=True, slots=True)
class Merged:
    """`changes` compare files with their earlier versions. `notes` tell what else was displaced."""

    graph: Graph
    changes: list[RowChange]
    notes: list[str]


def merge_files(before: Graph, files: list[File], only_sheets: bool, fresh: bool) -> Merged:
    """With `only_sheets`, a workbook's sheets that were not read keep their stored rows.

    With `fresh`, a file's items go back to the names and places that it gives them.
    """
    added, removed, changes = list[Sheet](), set[str](), list[RowChange]()
    for file in files:
        read = {sheet.worksheet.sheet for sheet in file.sheets}
        stored = [it for it in before.worksheets if it.file == file.name]
        old = [it for it in stored if it.sheet in read or not only_sheets]
        removed.update(worksheet.id for worksheet in old)
        sheets = [
            follow_aliases(before, before.get(Worksheet, it.worksheet.id), it)
            if it.worksheet.id and not fresh
            else it
            for it in _with_worksheet_ids(old, file.sheets)
        ]
        added += _with_row_ids(before, old, sheets, changes) if stored else sheets
    after = with_decisions(assemble(without_stated_members(before, removed), added, removed))
    if _only_moved(before, after):
        after = before
    return Merged(after, changes, lost_decisions(before, after) + _repeats(before, after))


def _place(worksheet: Worksheet) -> tuple[str | None, str | None, int]:
    return worksheet.file, worksheet.sheet, worksheet.table


def _with_worksheet_ids(old: list[Worksheet], sheets: list[Sheet]) -> list[Sheet]:
    ids = {_place(worksheet): worksheet.id for worksheet in old}
    if len(old) == len(sheets) == 1:  # Its tab may have been renamed.
        ids[_place(sheets[0].worksheet)] = old[0].id
    return [
        replace(it, worksheet=replace(it.worksheet, id=ids.get(_place(it.worksheet), "")))
        for it in sheets
    ]


def _with_row_ids(
    before: Graph, old: list[Worksheet], sheets: list[Sheet], changes: list[RowChange]
) -> list[Sheet]:
    """Give each row the id of its earlier version, and add what differs to `changes`."""
    was = [statement_of(before, row) for it in old for row in before.rows_of(it.id)]
    pairs = pair_rows(was, [statement for sheet in sheets for statement in sheet.statements])
    index, identified = 0, []
    for sheet in sheets:
        statements = []
        for now in sheet.statements:
            source = Source(sheet.worksheet.file, sheet.worksheet.sheet, now.row.position)
            if index in pairs:
                now = with_edits(was[pairs[index]], now, [*old, sheet.worksheet])
            if index not in pairs:
                changes.append(row_change(ChangeKind.ADDED, source, now))
            elif cells := cell_changes(was[pairs[index]], now):
                changes.append(row_change(ChangeKind.CHANGED, source, now, cells))
            row_id = was[pairs[index]].row.id if index in pairs else ""
            statements.append(replace(now, row=replace(now.row, id=row_id)))
            index += 1
        identified.append(replace(sheet, statements=tuple(statements)))
    kept = set(pairs.values())
    changes += (
        row_change(ChangeKind.REMOVED, before.source(it.row), it)
        for index, it in enumerate(was)
        if index not in kept
    )
    return identified


def _only_moved(before: Graph, after: Graph) -> bool:
    """Tell whether nothing differs but the folders that the files came from."""

    def unplaced(graph: Graph) -> dict[str, object]:
        return {
            **graph.entities,
            **{it.id: replace(it, path_digest=None) for it in graph.worksheets},
        }

    return len(before.entities) == len(after.entities) and unplaced(before) == unplaced(after)


def lost_decisions(before: Graph, after: Graph) -> list[str]:
    links = [
        f'The link from "{before.label(link.source)}" to "{before.label(link.target)}" is gone, '
        "with one of its ends."
        for link in before.all(Link)
        if link.origin is LinkOrigin.PERSON and link.id not in after.entities
    ]
    gates = [
        f'The gate "{mode.gate_override}" of "{before.label(mode.id)}" is gone, with that mode.'
        for mode in before.all(FailureMode)
        if mode.gate_override and mode.id not in after.entities
    ]
    members = [
        f'The group "{group.name}" {"has changed" if group.id in after.entities else "is gone"}. '
        f"It had the factors {', '.join(f'{it:g}' for it in group.factors)} and the members "
        f"{listing(map(before.label, group.members))}."
        for group in before.all(DeclaredGroup)
        if after.entities.get(group.id) != group
    ]
    described = [
        f'Foreign triples are about "{getattr(gone, "name", gone.id)}", which is gone or reworded. '
        f"They stay on its old id, {gone.id}."
        for it in before.all(ForeignTriples)
        if (gone := before.entities.get(it.subject[3:-1])) and gone.id not in after.entities
    ]
    lost = (links, gates, members, described, lost_actions(before, after))
    return [note for notes in lost for note in sorted(notes)]


def _repeats(before: Graph, after: Graph) -> list[str]:
    """A project's own export holds the rows that were copied or added, which stay beside it."""
    added = (row for it in after.worksheets if not it.file for row in after.rows_of(it.id))
    own = {(row.mode, row.cause) for row in added if row.mode}
    new = (row for row in after.rows if own and row.id not in before.entities)
    repeated = Counter(after.source(row).file for row in new if (row.mode, row.cause) in own)
    return [
        f"{file} repeats {count} of the rows that were copied or added here. Both count, and the "
        "worse figure wins. To keep only the file's, import it into a new project."
        for file, count in repeated.items()
    ]


def lost_actions(before: Graph, after: Graph) -> list[str]:
    actions = [
        f'The action "{action_name(action)}" is gone, with {before.source_of(action.id)}.'
        for action in before.all(Action)
        if action.by_person and action.id not in after.entities
    ]
    return sorted(actions)
