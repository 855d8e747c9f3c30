"""Puts files into a project, each in place of its earlier version."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from operator import attrgetter

from ....model.actions import action_name
from ....model.build.aliases import follow_aliases, follow_merges
from ....model.build.assembly import assemble
from ....model.build.cells import as_cells, as_imported, cells_of
from ....model.build.decisions import with_decisions, without_stated_members
from ....model.build.statements import Sheet, Statement, statement_of
from ....model.entities import (
    Action,
    Changes,
    CitationDecision,
    DeclaredGroup,
    DeletedRow,
    Entity,
    FailureMode,
    ForeignTriples,
    Hazard,
    HazardEntry,
    HazardTable,
    Link,
    LinkOrigin,
    Merge,
    Row,
    Worksheet,
)
from ....model.frozen import changed
from ....model.graph import Graph, Source, hazard_identity
from ....model.hierarchy import PATH_SEPARATOR
from ....model.ids import new_id
from ....model.text import listing, name_key
from ..reading import File
from .changes import ChangeKind, Pairing, RowChange, cell_changes, row_change
from .exports import is_own_export, with_export
from .past import EarlierStates
from .threeway import WHOLE_ROW, Columns, Outcome, RowMerge, told_row


@dataclass(frozen=True, slots=True)
class Merged:
    """The project after an import.

    `changes` compare files with their earlier versions. `notes` tell what else was displaced.
    """

    graph: Graph
    changes: list[RowChange]
    notes: list[str]
    outcome: Outcome


def merge_files(
    before: Graph,
    files: list[File],
    past: EarlierStates,
    *,
    only_sheets: bool,
    fresh: bool,
    keep_edits: bool,
) -> Merged:
    """With `only_sheets`, a workbook's sheets that were not read keep their stored rows.

    With `fresh`, a file's items go back to the names and places that it gives them.
    """
    outcome, changes, notes = Outcome(keep_edits), list[RowChange](), list[str]()
    start = before
    for file in (file for file in files if is_own_export(before, file)):
        start = with_export(start, file, past, outcome, changes)
        notes.append(
            f"{file.name} was exported from this project, so its changes are taken as edits."
        )
    versions = _NewVersions(start, outcome, changes)
    for file in (file for file in files if not is_own_export(before, file)):
        read = {table.sheet for table in _tables_of(file)}
        stored = [table for table in start.tables if table.file == file.name]
        versions.add(
            file, [table for table in stored if table.sheet in read or not only_sheets], past, fresh
        )
    after = with_decisions(versions.assembled())
    if all(
        _unplaced(before.find(key)) == _unplaced(after.find(key))
        for key in _changed_ids(before, after)
    ):
        after = before
    notes += [*lost_decisions(before, after), *_repeats(before, after)]
    return Merged(after, changes, notes, outcome)


def _changed_ids(before: Graph, after: Graph) -> Iterable[str]:
    """Return the ids that differ, lazily where the project was empty."""
    return (
        after.entities
        if len(before.entities) == 1 < len(after.entities)
        else after.changed_from(before)
    )


def _unplaced(entity: Entity | None) -> Entity | None:
    """A file has not changed because it came from another folder."""
    return replace(entity, path_digest=None) if isinstance(entity, Worksheet) else entity


def _tables_of(file: File) -> list[Worksheet]:
    return [
        *(sheet.worksheet for sheet in file.sheets),
        *(hazards.table for hazards in file.hazard_lists),
    ]


def _place(table: Worksheet) -> tuple[str | None, str | None, int]:
    return table.file, table.sheet, table.table


class _NewVersions:
    """Collects the rows and the hazards that files bring, and those that they take away."""

    def __init__(self, before: Graph, outcome: Outcome, changes: list[RowChange]) -> None:
        self.before, self.outcome, self.changes = before, outcome, changes
        self.sheets: list[Sheet] = []
        self.replaced: set[str] = set()
        self.others: Changes = {}

    def assembled(self) -> Graph:
        before = self.before
        if not (self.sheets or self.replaced or self.others):
            return before
        dropped = [row.id for worksheet in self.replaced for row in before.rows_of(worksheet)]
        return assemble(
            without_stated_members(before, self.replaced), self.sheets, dropped, self.others
        )

    def add(self, file: File, stored: list[Worksheet], past: EarlierStates, fresh: bool) -> None:
        """Take a file in place of these stored tables."""
        before = self.before
        self._add_hazards(file, [table for table in stored if isinstance(table, HazardTable)])
        old = [table for table in stored if not isinstance(table, HazardTable)]
        self.replaced.update(worksheet.id for worksheet in old)
        ids = {_place(worksheet): worksheet.id for worksheet in old}
        if len(old) == len(file.sheets) == 1:  # Its tab may have been renamed.
            ids[_place(file.sheets[0].worksheet)] = old[0].id
        sheets = []
        for sheet in file.sheets:
            known = ids.get(_place(sheet.worksheet))
            key = known or new_id(
                Worksheet, _place(sheet.worksheet), before.project.name, before.entities
            )
            sheet = replace(sheet, worksheet=replace(sheet.worksheet, id=key))
            if known and not fresh:
                sheet = follow_aliases(before, before.get(Worksheet, known), sheet)
            sheets.append(follow_merges(before, sheet))
        is_known = any(table.file == file.name for table in before.worksheets)
        self.sheets += (
            self._merged(past.with_edits(before, old), old, sheets, file.sheets)
            if is_known
            else sheets
        )

    def _merged(
        self, before: Graph, old: list[Worksheet], sheets: list[Sheet], as_read: list[Sheet]
    ) -> list[Sheet]:
        """Give each row the id and the edits of its earlier version, and note what differs.

        `sheets` name items as they are named now, and `as_read` as the file does.
        """
        ours = [statement_of(before, row) for sheet in old for row in before.rows_of(sheet.id)]
        ids = {worksheet.id for worksheet in old}
        deleted = sorted(
            (record for record in before.all(DeletedRow) if record.worksheet in ids),
            key=attrgetter("id"),
        )
        self.others |= dict.fromkeys(row.id for row in deleted)
        bases = [
            *map(as_imported, ours),
            *({cell.label: cell.text for cell in row.imported} for row in deleted),
        ]
        lines = [(sheet.worksheet, statement) for sheet in sheets for statement in sheet.statements]
        stated = [cells_of(statement) for _, statement in lines]
        pairing = Pairing(bases, stated)
        paths = [statement.path for sheet in as_read for statement in sheet.statements]
        for new, was in pairing.pairs.items():
            is_recorded = was >= len(ours) or any(
                cell.label == "item" for cell in ours[was].row.imported
            )
            if is_recorded and _names_same_item(bases[was], paths[new], lines[new][1].path):
                bases[was] |= {"item": stated[new]["item"]}
        columns = {sheet.worksheet.id: Columns(sheet.worksheet, old) for sheet in sheets}
        merged: dict[str, list[Statement]] = {sheet.worksheet.id: [] for sheet in sheets}
        for index, (worksheet, theirs) in enumerate(lines):
            source = Source(worksheet.file, worksheet.sheet, theirs.row.position)
            earlier = pairing.pairs.get(index)
            if earlier is not None and earlier < len(ours):
                row, base = ours[earlier], bases[earlier]
                if (
                    base == stated[index]
                    and row.row.imported == ()
                    and not (row.actions or row.scenario)
                ):
                    kept = {
                        "id": row.row.id,
                        "merged_from": theirs.row.merged_from or row.row.merged_from,
                    }
                    theirs = changed(theirs, row=changed(theirs.row, **kept))
                    differs = theirs.row.stated_rpn != row.row.stated_rpn
                else:
                    theirs = RowMerge(
                        row, theirs, base, columns[worksheet.id], source, self.outcome
                    ).as_new_version()
                    theirs = replace(
                        theirs, continues=index in pairing.by_key or bool(row.row.imported)
                    )
                    differs = True
                if differs and (cells := cell_changes(_named_as(row, theirs), theirs)):
                    self.changes.append(row_change(ChangeKind.CHANGED, source, theirs, cells))
            elif earlier is not None and self._stays_deleted(
                source, theirs, bases[earlier], stated[index], columns[worksheet.id]
            ):
                record = deleted[earlier - len(ours)]
                self.others[record.id] = DeletedRow(
                    record.id, worksheet.id, as_cells(stated[index])
                )
                continue
            else:
                self.changes.append(row_change(ChangeKind.ADDED, source, theirs))
            merged[worksheet.id].append(theirs)
        paired = set(pairing.pairs.values())
        for index, row in enumerate(ours):
            if index not in paired and not self._stays(before, row, bases[index], merged):
                self.changes.append(row_change(ChangeKind.REMOVED, before.source(row.row), row))
        return [
            _with_kept_columns(sheet.worksheet, merged[sheet.worksheet.id], old) for sheet in sheets
        ]

    def _stays_deleted(
        self,
        source: Source,
        row: Statement,
        base: dict[str, str],
        stated: dict[str, str],
        columns: Columns,
    ) -> bool:
        def told(cells: dict[str, str]) -> str:
            return told_row(
                {
                    address: text
                    for address, text in cells.items()
                    if address in columns or address in stated
                }
            )

        was, now = told(_without_action_ids(base)), told(_without_action_ids(stated))
        return self.outcome.keeps(source, row, WHOLE_ROW, was, "", now)

    def _stays(
        self,
        before: Graph,
        row: Statement,
        base: dict[str, str],
        merged: dict[str, list[Statement]],
    ) -> bool:
        """Keep a row that the file has dropped, if it was edited here and edits are kept."""
        imported, edited = told_row(base), told_row(cells_of(row))
        if not self.outcome.keeps(before.source(row.row), row, WHOLE_ROW, imported, edited, ""):
            return False
        if row.row.worksheet not in merged:
            merged[row.row.worksheet] = []
            self.sheets.append(Sheet(before.get(Worksheet, row.row.worksheet), (row,)))
        merged[row.row.worksheet].append(row)
        return True

    def _add_hazards(self, file: File, old: list[HazardTable]) -> None:
        project, gone = self.before.project.name, {table.id for table in old}
        entries = (entry for entry in self.before.all(HazardEntry) if entry.hazard_table in gone)
        self.others |= dict.fromkeys([*gone, *(entry.id for entry in entries)])
        for hazards in file.hazard_lists:
            table = replace(hazards.table, id=new_id(HazardTable, _place(hazards.table), project))
            self.others[table.id] = table
            repeats: Counter[str] = Counter()
            for entry in hazards.entries:
                repeats[identity := hazard_identity(entry)] += 1
                key = new_id(HazardEntry, (table.id, identity, repeats[identity]), project)
                self.others[key] = replace(entry, id=key, hazard_table=table.id)


def _names_same_item(cells: dict[str, str], *paths: tuple[str, ...]) -> bool:
    """Tell whether one of these paths names a row's item, perhaps by more or fewer levels."""
    names = cells.get("item", "").split(PATH_SEPARATOR)
    return any(
        all(
            name_key(one) == name_key(other)
            for one, other in zip(names[::-1], path[::-1], strict=False)
        )
        for path in paths
    )


def _named_as(old: Statement, new: Statement) -> Statement:
    """A row has not changed because it now names its item by the whole path."""
    is_longer = new.row.levels is None and new.path[-len(old.path) :] == old.path
    return replace(old, path=new.path) if old.row.levels and is_longer else old


def _without_action_ids(cells: dict[str, str]) -> dict[str, str]:
    return {re.sub(r"^(?:action-\w+)?:", ":", address): text for address, text in cells.items()}


def _with_kept_columns(worksheet: Worksheet, rows: list[Statement], old: list[Worksheet]) -> Sheet:
    """Return a worksheet with the earlier columns of the cells that stay beside the file's own."""
    labels = {cell.label for statement in rows for cell in statement.row.other_columns}
    labels -= {column.label for column in worksheet.columns}
    earlier = {
        column.label: column for sheet in old for column in sheet.columns if column.label in labels
    }
    return Sheet(replace(worksheet, columns=(*worksheet.columns, *earlier.values())), tuple(rows))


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
        f"It had the factors {', '.join(f'{factor:g}' for factor in group.factors)} "
        f"and the members {listing(map(before.label, group.members))}."
        for group in before.all(DeclaredGroup)
        if after.entities.get(group.id) != group
    ]
    described = [
        f'Foreign triples are about "{getattr(gone, "name", gone.id)}", which is gone or reworded. '
        f"They stay on its old id, {gone.id}."
        for triples in before.all(ForeignTriples)
        if (gone := before.entities.get(triples.subject[3:-1])) and gone.id not in after.entities
    ]
    merges = [
        f'The merge of "{merge.name}" is gone, with what it was merged into.'
        for merge in before.all(Merge)
        if merge.id not in after.entities
    ]
    links += (
        f'The decision on whether "{before.label(decision.lower)}" leads to '
        f'"{before.label(decision.upper)}" is gone, with one of its ends.'
        for decision in before.all(CitationDecision)
        if decision.id not in after.entities
    )
    hazards = [
        f'The {hazard.kind} "{before.label(hazard.id)}" is gone.'
        for hazard in before.all(Hazard)
        if hazard.id not in after.entities
    ]
    lost = (hazards, merges, links, gates, members, described, lost_actions(before, after))
    return [note for notes in lost for note in sorted(notes)]


def _repeats(before: Graph, after: Graph) -> list[str]:
    """An export without tags holds the rows that were copied or added, which stay beside it."""
    added = (row for table in after.worksheets if not table.file for row in after.rows_of(table.id))
    own = {(row.mode, row.cause) for row in added if row.mode}
    new = (row for row in (after.all(Row) if own else ()) if row.id not in before.entities)
    repeated = Counter(after.source(row).file for row in new if (row.mode, row.cause) in own)
    del repeated[None]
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
