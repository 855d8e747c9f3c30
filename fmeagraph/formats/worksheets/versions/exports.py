"""Takes a project's own export back, as edits to the rows that it was made from.

Each line's tag names its row and the revision that was exported. That revision is the base of the
three-way merge. The rows stay in their worksheets, so that their own files can still replace them.
"""

from collections.abc import Iterator
from dataclasses import replace

from ....editing.draft import Draft
from ....editing.hazards import put_entry
from ....editing.rows import on_item, whole_path, with_statements
from ....editing.tracking import with_edits_recorded
from ....model.build.cells import KEPT_COLUMN, cells_of, taking
from ....model.build.decisions import FIELD as DECISIONS, decision_texts
from ....model.build.rowless import WITHOUT_ROWS, with_rows_for_all
from ....model.build.statements import Statement, statement_of
from ....model.entities import Cell, Hazard, Row, Worksheet
from ....model.errors import FmeaError
from ....model.graph import Graph, Source, hazard_identity
from ....model.hierarchy import FROM_TOP, PATH_SEPARATOR
from ....model.lookup import items_meant
from ....model.scales import check_ranks, stated_ratings
from ..reading import File
from ..tags import project_mark
from ..writing.hazards import exported_hazards
from ..writing.records import exported_statement
from .changes import ChangeKind, Pairing, RowChange, cell_changes, row_change
from .past import EarlierStates
from .threeway import WHOLE_ROW, Columns, Outcome, RowMerge, told_row

# What an export works out or repeats. These cells never come back.
_DERIVED = ("id", "key", "item_key", "rpn", "action_priority", "revised_action_priority", DECISIONS)


def is_own_export(graph: Graph, file: File) -> bool:
    """Tell whether a file was exported from this project, and not from an earlier namesake."""
    tags = [tag for tag in file.tags.values() if tag.project == project_mark(graph.project.name)]
    if not tags:
        return False
    rows = with_rows_for_all(graph).entities
    return any(tag.row in rows for tag in tags)


def with_export(
    before: Graph, file: File, past: EarlierStates, outcome: Outcome, changes: list[RowChange]
) -> Graph:
    """Return the project with the changes that were made in an export of it."""
    mark = project_mark(before.project.name)
    revisions = {tag.revision for tag in file.tags.values() if tag.project == mark}
    exported = past.state(max(revisions)) or before
    taken_back = _Return(before, with_rows_for_all(exported), outcome, changes)
    unclaimed = []
    for sheet in file.sheets:
        for theirs in sheet.statements:
            tag = file.tags.get((sheet.worksheet.sheet, theirs.row.position))
            if not (tag and taken_back.take(sheet.worksheet, theirs, tag.row)):
                unclaimed.append((sheet.worksheet, theirs))
    taken_back.add(unclaimed)
    taken_back.put_hazards(file)
    return with_edits_recorded(before, taken_back.finish())


def _comparable(statement: Statement, worksheet: Worksheet, item: str) -> dict[str, str]:
    """Return a row's cells with its item's id, and with kept cells under their fields."""
    fields = {column.label: column.text for column in worksheet.columns}
    cells = {}
    for address, text in cells_of(statement).items():
        label = address.removeprefix(KEPT_COLUMN)
        if address == label:
            cells[address] = text
        elif fields.get(label) not in _DERIVED and not label.startswith("Stated "):
            cells[KEPT_COLUMN + (fields.get(label) or label)] = text
    cells = {
        address: text for address, text in cells.items() if not address.endswith(":revised_rpn")
    }
    return cells | {"item": item}


def _address(statement: Statement) -> str:
    path = PATH_SEPARATOR.join(statement.path)
    return (
        path.replace(f"> {PATH_SEPARATOR.lstrip()}", FROM_TOP, 1) if path.startswith(">") else path
    )


class _Return:
    def __init__(
        self, before: Graph, exported: Graph, outcome: Outcome, changes: list[RowChange]
    ) -> None:
        self.before, self.exported, self.outcome, self.changes = before, exported, outcome, changes
        self.draft = Draft(before, allows_loops=True)
        self.decisions = decision_texts(exported)
        self.statements: list[Statement] = []
        self.seen: set[str] = set()

    def _item_named(self, theirs: Statement, row: Row | None) -> str:
        """Return the id of the item that a line names, or its path if that is new."""
        address = _address(theirs)
        for graph in (self.exported, self.before):
            items = [item.id for item in items_meant(graph, address)]
            if row and row.item in items:
                return row.item
            tops = [
                item
                for item in items
                if len(theirs.path) > 1 or not graph.hierarchy.items[item].parent
            ]
            if len(meant := tops or items * (row is None)) == 1:
                return meant[0]
        return address

    def _path(self, item: str) -> tuple[str, ...]:
        if item in self.before.hierarchy.items:
            return tuple(upper.name for upper in self.before.hierarchy.lineage(item))
        if item in self.exported.hierarchy.items:
            item = FROM_TOP + self.exported.hierarchy.path(item)
        return whole_path(self.before, item if PATH_SEPARATOR in item else FROM_TOP + item)

    def _as_exported(self, graph: Graph, row: Row, statement: Statement) -> dict[str, str]:
        shown = replace(exported_statement(graph, row), actions=statement.actions)
        return _comparable(shown, graph.get(Worksheet, row.worksheet), row.item)

    def take(self, sheet: Worksheet, theirs: Statement, row_id: str) -> bool:
        """Merge a line with the row that it was. Tell False if it is a new row after all."""
        old, now = self.exported.find(row_id), self.before.find(row_id)
        if not isinstance(old, Row) or row_id in self.seen:
            return False
        self.seen.add(row_id)
        source, item = (
            Source(sheet.file, sheet.sheet, theirs.row.position),
            self._item_named(theirs, old),
        )
        base = self._as_exported(self.exported, old, statement_of(self.exported, old))
        if not isinstance(now, Row):
            stated = _comparable(replace(theirs, actions=()), sheet, item)
            was = {
                address: text for address, text in base.items() if not address.startswith("action-")
            }
            if old.worksheet == WITHOUT_ROWS:
                return was == stated  # The line only stood for something that has no row.
            return self.outcome.keeps(
                source, theirs, WHOLE_ROW, told_row(was), "", told_row(stated)
            )
        ours = statement_of(self.before, now)
        by_field = tuple(Cell(column.text or column.label, column.text) for column in sheet.columns)
        columns = Columns(replace(sheet, columns=by_field), [])
        merge = RowMerge(ours, theirs, base, columns, source, self.outcome)
        here, stated = (
            self._as_exported(self.before, now, merge.ours),
            _comparable(merge.theirs, sheet, item),
        )
        if (
            stated.get("effect_probability") == "1.0"
            and old.worksheet not in self.exported.rates.with_betas
        ):
            del stated["effect_probability"]  # The export filled it in.
        merge.decide(here, stated)
        theirs = self._relabelled(merge.theirs, sheet, now.worksheet, merge.goes)
        labels = {
            column.text or column.label: column.label
            for column in self.draft.get(Worksheet, now.worksheet).columns
        }
        cells = [
            KEPT_COLUMN + labels.get(name, name)
            if (name := action.removeprefix(KEPT_COLUMN)) != action
            else action
            for action in merge.goes
            if action != "item"
        ]
        merged = merge.with_all_actions(taking(merge.ours, theirs, cells))
        if set(merged.actions) == set(ours.actions):
            merged = replace(merged, actions=ours.actions)
        merged = self._with_decisions(merged, merge.theirs, sheet, old.id)
        if "item" in merge.goes:
            merged = on_item(merged, self._path(item))
        if stated_ratings(merged.row) != stated_ratings(now):
            merged = replace(merged, row=replace(merged.row, stated_rpn=None))
        if merged != ours:
            self._put(source, merged if merged.mode else replace(merged, actions=()))
            self.changes.append(
                row_change(ChangeKind.CHANGED, source, merged, cell_changes(ours, merged))
            )
        return True

    def _put(self, source: Source, statement: Statement) -> None:
        try:
            check_ranks(self.draft.get(Worksheet, statement.row.worksheet), statement.row)
        except FmeaError as error:
            raise FmeaError(f"{source}: {error}") from None
        actions = tuple(
            action if action.id else replace(action, by_person=True) for action in statement.actions
        )
        self.statements.append(replace(statement, actions=actions, continues=True))

    def _relabelled(
        self, theirs: Statement, sheet: Worksheet, worksheet_id: str, addresses: list[str] | None
    ) -> Statement:
        """Return a line with its kept cells under the labels of the worksheet that takes it."""
        fields = {column.label: column.text for column in sheet.columns}
        cells = []
        for cell in theirs.row.other_columns:
            name = fields.get(cell.label) or cell.label
            if addresses is None or KEPT_COLUMN + name in addresses:
                cells.append(
                    Cell(
                        self._label(worksheet_id, cell.label, fields.get(cell.label, "")), cell.text
                    )
                )
        return replace(theirs, row=replace(theirs.row, other_columns=tuple(cells)))

    def _label(self, worksheet_id: str, label: str, field: str) -> str:
        """Return a worksheet's label for a column, which it gets if it has none."""
        worksheet = self.draft.get(Worksheet, worksheet_id)
        for column in worksheet.columns:
            if column.text == field if field else column.label == label:
                return column.label
        self.draft.put(replace(worksheet, columns=(*worksheet.columns, Cell(label, field))))
        return label

    def _with_decisions(
        self, merged: Statement, theirs: Statement, sheet: Worksheet, row: str
    ) -> Statement:
        """Return a row with the decisions that were added to its line, to be applied."""
        labels = {column.label for column in sheet.columns if column.text == DECISIONS}
        known = {*self.decisions.get(row, "").split("\n")}
        known.update(line for cell in merged.row.other_columns for line in cell.text.split("\n"))
        for cell in (cell for cell in theirs.row.other_columns if cell.label in labels):
            if added := [line for line in cell.text.split("\n") if line not in known]:
                pending = Cell(
                    self._label(merged.row.worksheet, cell.label, DECISIONS), "\n".join(added)
                )
                merged = replace(
                    merged,
                    row=replace(merged.row, other_columns=(*merged.row.other_columns, pending)),
                )
        return merged

    def add(self, lines: list[tuple[Worksheet, Statement]]) -> None:
        """Add the lines that are new, unless an earlier import of this file has added them."""
        before = self.before
        later = [
            row
            for worksheet in before.worksheets
            for row in before.rows_of(worksheet.id)
            if not worksheet.file and row.id not in self.exported.entities
        ]
        placed = [
            (sheet, on_item(statement, self._path(self._item_named(statement, None))))
            for sheet, statement in lines
        ]
        stored = [on_item(statement_of(before, row), self._path(row.item)) for row in later]
        pairs = Pairing(
            [cells_of(action) for action in stored],
            [cells_of(statement) for _, statement in placed],
        ).pairs
        positions: dict[str, int] = {}
        for index, (sheet, theirs) in enumerate(placed):
            source = Source(sheet.file, sheet.sheet, theirs.row.position)
            old = later[pairs[index]] if index in pairs else None
            items = items_meant(before, FROM_TOP + PATH_SEPARATOR.join(theirs.path))
            worksheet = (
                old.worksheet
                if old
                else self.draft.worksheet_for(items[0].id if items else None).id
            )
            theirs = self._relabelled(theirs, sheet, worksheet, None)
            if old:
                base = cells_of(ours := stored[pairs[index]])
                theirs = RowMerge(
                    ours, theirs, base, Columns(sheet, []), source, self.outcome
                ).as_new_version()
                row = replace(theirs.row, position=old.position, imported=())
                if not (cells := cell_changes(ours, theirs)):
                    continue
                self.changes.append(row_change(ChangeKind.CHANGED, source, theirs, cells))
            else:
                positions[worksheet] = (
                    positions.get(worksheet, self.draft.next_position(worksheet) - 1) + 1
                )
                row = replace(theirs.row, position=positions[worksheet])
                self.changes.append(row_change(ChangeKind.ADDED, source, theirs))
            self._put(source, replace(theirs, row=replace(row, worksheet=worksheet)))

    def put_hazards(self, file: File) -> None:
        """Put what the file says of a hazard or a goal, where that differs from the export."""
        exported = {hazard_identity(entry): entry for entry in exported_hazards(self.exported)}
        for entry in (entry for hazards in file.hazard_lists for entry in hazards.entries):
            old = exported.get(hazard_identity(entry))
            values = {
                field: getattr(entry, field)
                for field in (
                    "name",
                    "severity",
                    "severity_class",
                    "asil",
                    "sil",
                    "performance_level",
                    "references",
                )
                if getattr(entry, field)
                and _texts(getattr(entry, field)) != _texts(getattr(old, field, None))
            }
            if values:
                blank = Hazard("", entry.name or "", kind=entry.kind, key=entry.key)
                put_entry(
                    self.draft,
                    self.before.hazards_by_identity.get(hazard_identity(entry), blank),
                    values,
                )

    def _dropped(self) -> Iterator[Row]:
        """Yield the rows that the file has left out, of the worksheets that it has any row of."""
        worksheets = {self.exported.get(Row, row).worksheet for row in self.seen}
        for old in (row for sheet in sorted(worksheets) for row in self.exported.rows_of(sheet)):
            now = self.before.find(old.id)
            # A line that only names an item or a function is read as a heading of those below.
            if old.id in self.seen or not (old.mode and isinstance(now, Row)):
                continue
            ours, source = statement_of(self.before, now), self.before.source(now)
            base = self._as_exported(self.exported, old, statement_of(self.exported, old))
            edited = self._as_exported(self.before, now, ours)
            if not self.outcome.keeps(
                source, ours, WHOLE_ROW, told_row(base), told_row(edited), ""
            ):
                self.changes.append(row_change(ChangeKind.REMOVED, source, ours))
                yield now

    def finish(self) -> Graph:
        dropped = list(self._dropped())
        self.draft.keep_items_of(dropped)
        if not (self.statements or dropped or self.draft.entities.changes):
            return self.before
        return with_statements(self.draft, self.statements, [row.id for row in dropped])


def _texts(value: object) -> object:
    return [cell.text for cell in value] if isinstance(value, tuple) else value
