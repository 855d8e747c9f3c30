"""Records on a file's rows what their cells said before a person edited them.

That is the third version of each cell, which lets a new version of the file be merged with the
edits. It is recorded once, when an edit ends, from the difference that the edit made.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ..model.build.cells import as_cells, as_imported, cells_of, text_cells
from ..model.build.statements import statement_of
from ..model.entities import Action, Cause, Changes, DeletedRow, Named, Row, Scenario, Worksheet
from ..model.graph import Graph
from ..model.ids import new_id
from ..model.incremental.graph import with_changes


def with_edits_recorded(before: Graph, after: Graph) -> Graph:
    """Return a state with its differences from an earlier one recorded on the rows of files."""
    return with_changes(
        after, recorded_edits(before, after, lambda sheet: bool(sheet.tracks_edits))
    )


def recorded_edits(before: Graph, after: Graph, is_tracked: Callable[[Worksheet], bool]) -> Changes:
    """Return the changes that record the differences, in the worksheets that are tracked."""
    changes: Changes = {}
    for old in {row.id: row for row in _rows_concerned(before, after)}.values():
        worksheet, new = after.find(old.worksheet), after.find(old.id)
        if not isinstance(worksheet, Worksheet) or not is_tracked(worksheet):
            continue
        if isinstance(new, Row):
            changes[new.id] = replace(new, imported=as_cells(_imported(before, old, after, new)))
        else:
            key = new_id(DeletedRow, old.id, after.project.name, after.entities)
            cells = as_cells(as_imported(statement_of(before, old)))
            changes[key] = DeletedRow(key, worksheet.id, cells)
    return changes


def _rows_concerned(before: Graph, after: Graph) -> Iterator[Row]:
    for key in after.changed_from(before):
        old, new = before.find(key), after.find(key)
        if isinstance(old, Row):
            yield old
        elif isinstance(old, Action | Scenario | Cause) or (
            isinstance(old, Named) and old.name != getattr(new, "name", None)
        ):
            yield from before.rows_of(key)


def _imported(before: Graph, old: Row, after: Graph, new: Row) -> dict[str, str]:
    """Return what the file said in each cell that now says something else."""
    earlier, later = statement_of(before, old), statement_of(after, new)
    is_only_reworded = old is new and not (old.imported or old.actions or old.scenario)
    was, now = map(text_cells if is_only_reworded else cells_of, (earlier, later))
    # An item that is renamed, moved or merged is followed by other means, as is a cause's item.
    skipped = set()
    if old.item == new.item or old.merged_from != new.merged_from:
        skipped.add("item")
    if old.cause and new.cause and (named := before.get(Cause, old.cause).cause_item):
        is_same = not after.find(named) or named == after.get(Cause, new.cause).cause_item
        skipped.update(["cause_item"] * is_same)
    added = {action.id for action in (*earlier.actions, *later.actions) if action.by_person}
    imported = {
        address: was.get(address, "")
        for address, _ in was.items() ^ now.items()
        if address not in skipped and address.partition(":")[0] not in added
    }
    imported |= {cell.label: cell.text for cell in old.imported}
    return {address: text for address, text in imported.items() if text != now.get(address, "")}
