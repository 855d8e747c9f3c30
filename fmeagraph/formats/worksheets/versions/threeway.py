"""Merges a row as it is here with the same row in a new version of its file.

Each cell has three versions: as last imported, as edited here, and as the file has it now. A cell
that the file has no column for stays as it is here. So does an edit, if edits are kept; where the
file has changed that cell too, this is a conflict. Otherwise the file wins.
"""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ....model.actions import TEXTS, action_name
from ....model.build.cells import ACTIONS, KEPT_COLUMN, action_cells, as_cells, cells_of, taking
from ....model.build.statements import CONTROL_KINDS, Statement
from ....model.entities import Action, Worksheet
from ....model.graph import FAULT_TREE, Source
from ....model.scales import stated_ratings
from ....model.text import text_key
from .changes import Conflict, shown_field

# The fields that a column of another field gives too.
_ALSO_GIVES = {
    "lower_element": ("cause_item",),
    "mtbf": ("failure_rate",),
    "id": ("key", "item_key"),
    "control": tuple(CONTROL_KINDS),
}
_OF_A_TREE = ("mode", "cause", "cause_item", "gate", "probability", "failure_rate")
WHOLE_ROW, _WHOLE_ACTION = "row", "action"


class Columns:
    """The cells that a new version of a worksheet speaks of.

    A field also counts whose column is still there, but is now read as something else.
    """

    def __init__(self, new: Worksheet, earlier: Sequence[Worksheet]) -> None:
        labels = {column.label for column in new.columns}
        columns = [
            *new.columns,
            *(column for old in earlier for column in old.columns if column.label in labels),
        ]
        fields = {"item", *(column.text for column in columns)}
        fields.update(_OF_A_TREE if FAULT_TREE in new.header_fields else ())
        given = (other for name in fields for other in _ALSO_GIVES.get(name, ()))
        self._addresses = {*fields, *given, *(KEPT_COLUMN + label for label in labels)}
        # What stood under a field's old label goes with that label, if the field has a new one.
        old_columns = (column for old in earlier for column in old.columns if column.text in fields)
        self._addresses.update(KEPT_COLUMN + column.label for column in old_columns if column.text)

    def __contains__(self, address: object) -> bool:
        text = str(address)
        return text in self._addresses or (
            not text.startswith(KEPT_COLUMN) and text.partition(":")[2] in self._addresses - {""}
        )


@dataclass(slots=True)
class Outcome:
    """Whether edits are kept, and what has come of that."""

    keeps_edits: bool
    conflicts: list[Conflict] = field(default_factory=list)
    overwritten: list[Conflict] = field(default_factory=list)

    def keeps(
        self, source: Source, row: Statement, name: str, imported: str, edited: str, in_file: str
    ) -> bool:
        """Tell whether a value stays that differs from the file's, and note any conflict."""
        if imported == edited:
            return False
        values = imported or None, edited or None, in_file or None
        told = Conflict(
            source, row.row.id or None, row.row.key, row.path[-1], row.mode, name, *values
        )
        if not self.keeps_edits:
            self.overwritten.append(told)
        elif in_file != imported:
            self.conflicts.append(told)
        return self.keeps_edits


class RowMerge:
    """The merge of one row. `base` has its cells as last imported.

    `stays` are the addresses at which the row here wins, and `goes` those at which the file does.
    `ours` and `theirs` come out with the same actions, under the same ids.
    """

    def __init__(
        self,
        ours: Statement,
        theirs: Statement,
        base: Mapping[str, str],
        columns: Container[str],
        source: Source,
        outcome: Outcome,
    ) -> None:
        self.ours, self.theirs, self._base = ours, theirs, dict(base)
        self._columns, self._source, self._outcome = columns, source, outcome
        self.stays: list[str] = []
        self.goes: list[str] = []
        # What the file says in the cells of the actions that are deleted here, and stay so.
        self._left_out: dict[str, str] = {}
        self._pair_actions()

    def _keeps(self, name: str, imported: str, edited: str, in_file: str) -> bool:
        return self._outcome.keeps(self._source, self.ours, name, imported, edited, in_file)

    def _pair_actions(self) -> None:
        """Actions are paired by their text, as it was imported or as it is now."""
        ours = {action.id: action for action in self.ours.actions}
        imported = {
            owner: _name_in(self._base, owner)
            for address in self._base
            if (owner := address.partition(":")[0]).startswith("action-")
        }
        free = [(owner, text_key(name)) for owner, name in imported.items()]
        free += ((action.id, text_key(action_name(action))) for action in ours.values())
        theirs: list[Action] = []
        for action in self.theirs.actions:
            name = action_name(action)
            owner = next((owner for owner, text in free if text == text_key(name)), "")
            free = [pair for pair in free if pair[0] != owner]
            if owner in ours:
                theirs.append(replace(action, id=owner, by_person=ours[owner].by_person))
            elif owner and self._keeps(_WHOLE_ACTION, name, "", name):
                cells = action_cells(action).items()
                self._left_out |= {f"{owner}:{cell}": str(value) for cell, value in cells}
            else:
                theirs.append(replace(action, id=""))
        paired = {action.id for action in theirs}
        lists_actions = any(f"action-:{text}" in self._columns for text in (*TEXTS, "action_taken"))
        self._unlisted: list[Action] = []
        for action in (action for action in ours.values() if action.id not in paired):
            was = {
                address: text
                for address, text in self._base.items()
                if address.startswith(action.id)
            }
            now = {
                f"{action.id}:{field}": str(value) for field, value in action_cells(action).items()
            }
            if not (lists_actions and was) or self._keeps(
                _WHOLE_ACTION, _told(was), _told(now), ""
            ):
                self._unlisted.append(action)
        self._order = theirs
        both = [action for action in theirs if action.id]
        self.theirs = replace(self.theirs, actions=tuple(both))
        self.ours = replace(self.ours, actions=tuple(ours[action.id] for action in both))

    def decide(self, here: Mapping[str, str], in_file: Mapping[str, str]) -> None:
        """Settle each cell, given those of `ours` and of `theirs` in the form of the base."""
        for address in sorted({*here, *in_file}):
            edited, stated = here.get(address, ""), in_file.get(address, "")
            if edited == stated:
                continue
            name, imported = shown_field(address, self.ours), self._base.get(address, "")
            has_column = bool(stated) or address in self._columns
            is_kept = not has_column or self._keeps(name, imported, edited, stated)
            (self.stays if is_kept else self.goes).append(address)

    def with_all_actions(self, merged: Statement) -> Statement:
        """Return the merged row with the file's new actions, and those that only stand here."""
        by_id = {action.id: action for action in merged.actions}
        listed = (by_id[action.id] if action.id else action for action in self._order)
        return replace(merged, actions=(*listed, *self._unlisted))

    def as_new_version(self) -> Statement:
        """Return the file's row with the cells that stay, and what the file says in those."""
        ours, theirs = self.ours, self.theirs
        if theirs.scenario and ours.scenario:
            theirs = replace(theirs, scenario=replace(theirs.scenario, id=ours.scenario.id))
        in_file = cells_of(theirs)
        self.decide(cells_of(ours), in_file)
        merged = taking(theirs, ours, self.stays)
        if not merged.mode:
            return replace(theirs, row=replace(theirs.row, id=ours.row.id), actions=())
        if merged.scenario and ours.scenario:
            merged = replace(merged, scenario=replace(merged.scenario, id=ours.scenario.id))
        edits = {
            address: in_file.get(address, "") for address in self.stays if address in self._columns
        }
        unlisted = tuple(action.id for action in self._unlisted)
        earlier = (
            cell
            for cell in ours.row.imported
            if cell.label in self.stays or cell.label.startswith(unlisted)
        )
        edits = {cell.label: cell.text for cell in earlier} | edits | self._left_out
        mine = {action.id for action in ours.actions if action.by_person}
        row = replace(
            merged.row,
            id=ours.row.id,
            imported=as_cells(
                {
                    address: text
                    for address, text in edits.items()
                    if address.partition(":")[0] not in mine
                }
            ),
            merged_from=merged.row.merged_from or ours.row.merged_from * ("item" not in self.goes),
            own_rate=merged.row.own_rate if "mode_ratio" in self._columns else ours.row.own_rate,
            stated_rpn=theirs.row.stated_rpn
            if stated_ratings(merged.row) == stated_ratings(theirs.row)
            else None,
        )
        return self.with_all_actions(replace(merged, row=row))


def _name_in(cells: Mapping[str, str], action: str) -> str:
    planned = "; ".join(filter(None, (cells.get(f"{action}:{text}") for text in TEXTS)))
    return planned or cells.get(f"{action}:action_taken") or "(no text)"


def _told(cells: Mapping[str, str]) -> str:
    """Return an action's cells as one text."""
    by_field = {address.partition(":")[2]: text for address, text in cells.items()}
    return "; ".join(by_field[name] for name in ACTIONS if name in by_field)


def told_row(cells: Mapping[str, str]) -> str:
    """Return a row's cells as one text, for a conflict about the whole row."""
    return "; ".join(
        f"{address.rpartition(':')[2]}: {text}" for address, text in sorted(cells.items())
    )
