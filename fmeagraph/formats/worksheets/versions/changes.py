"""Pairs a file's rows with those of its earlier version, and tells what differs."""

from collections import Counter, deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Annotated as A

from ....model.build.cells import KEPT_COLUMN, cells_of
from ....model.build.statements import CONTROL_KINDS, EFFECT_LEVELS, Statement
from ....model.graph import Source
from ....model.hierarchy import PATH_SEPARATOR
from ....model.scales import RATINGS
from ....model.text import name_key, text_key


class ChangeKind(StrEnum):
    """What an import did to a row."""

    ADDED = "added"
    CHANGED = "changed"
    REMOVED = "removed"


@dataclass(frozen=True, slots=True)
class CellChange:
    """A field of a row, or the label of a column that is only kept, before and after."""

    field: str
    before: str | None
    after: str | None


@dataclass(frozen=True, slots=True)
class RowChange:
    """A row that differs from the file's earlier version. A removed row has its old `source`."""

    kind: ChangeKind
    source: Source
    item: str
    mode: str | None
    cause: str | None
    cells: tuple[CellChange, ...]


@dataclass(frozen=True, slots=True)
class Conflict:
    """A cell that was edited here, and that a new version of its file has otherwise."""

    source: A[Source, "The row in the new version, or where it stood if it is gone from that."]
    row_id: A[str | None, "The row's id; null if it was deleted here."]
    key: A[str | None, "The row's key."]
    item: A[str, "The row's item."]
    mode: A[str | None, "Its failure mode."]
    field: A[str, 'The cell\'s field or label, or "row" where one side deleted the whole row.']
    imported: A[str | None, "What the cell said when it was last imported."]
    edited: A[str | None, "What it was edited to here."]
    in_file: A[str | None, "What the new version says."]


def _signs(cells: Mapping[str, str]) -> tuple[Hashable, ...]:
    """Return what two versions of a row can share, from the surest sign to the weakest."""
    path = [name_key(name) for name in cells.get("item", "").split(PATH_SEPARATOR)]
    mode, *cause = (text_key(cells.get(field, "")) for field in ("mode", "cause", "cause_item"))
    effects = tuple(text_key(cells.get(field, "")) for field in EFFECT_LEVELS)
    rest = tuple(map(cells.get, ("function", "phase", *RATINGS, *CONTROL_KINDS)))
    item, function = tuple(path), text_key(cells.get("function", ""))
    return (
        (item, mode, *cause, effects, rest),
        (item, mode, *cause, effects, function),
        (item, mode, *cause, effects),
        (item, mode, *cause),
        (path[-1], mode, *cause),
        (item, mode, effects),
        (item, *cause, effects),
    )


# The first signs are equal texts. The others also need the row to stand where the old one did.
_SAME_TEXTS, _SURE_SIGNS = 3, 5


class Pairing:
    """Pairs the rows of a new version with those of the old, by key and else by text.

    Rows are given as their cells. `pairs` has the old index of each new row that has one, and
    `by_key` the new rows that their keys paired. A key whose texts now stand under another key was
    renumbered, and pairs nothing.
    """

    def __init__(self, old: Sequence[Mapping[str, str]], new: Sequence[Mapping[str, str]]) -> None:
        self.pairs: dict[int, int] = {}
        self._left, self._count = dict.fromkeys(range(len(old))), len(new)
        was, now = ([_signs(cells) for cells in rows] for rows in (old, new if old else []))
        old_keys, new_keys = (
            [name_key(cells.get("key", "")) for cells in rows] for rows in (old, new)
        )

        def by_sign(sign: int, with_key: bool) -> None:
            self._match(
                lambda index: (was[index][sign], with_key and old_keys[index]),
                lambda index: (now[index][sign], with_key and new_keys[index]),
            )

        for sign in range(_SAME_TEXTS + 1) if any(new_keys) else ():
            by_sign(sign, with_key=True)
        for sign in range(_SAME_TEXTS):
            by_sign(sign, with_key=False)
        is_renumbered = any(
            old_keys[at] and new_keys[index] not in ("", old_keys[at])
            for index, at in self.pairs.items()
        )
        counts = Counter(old_keys[index] for index in self._left)
        counts.update(key for index, key in enumerate(new_keys) if index not in self.pairs)

        def telling(key: str) -> str | None:
            is_running = is_renumbered and key.replace(".", "").isdecimal()
            return key if key and counts[key] == 2 and not is_running else None

        self._match(lambda index: telling(old_keys[index]), lambda index: telling(new_keys[index]))
        for sign in range(_SAME_TEXTS, _SURE_SIGNS):
            by_sign(sign, with_key=False)
        for index, signs in enumerate(now):
            place = self.pairs.get(index - 1, -2) + 1 if index else 0
            is_free = index not in self.pairs and place in self._left
            has_other_key = is_free and new_keys[index] and old_keys[place] and not is_renumbered
            if (
                is_free
                and not has_other_key
                and set(signs[_SURE_SIGNS:]) & set(was[place][_SURE_SIGNS:])
            ):
                self.pairs[index] = place
                del self._left[place]
        self.by_key = {
            index for index, at in self.pairs.items() if new_keys[index] == old_keys[at] != ""
        }

    def _match(self, of_old: Callable[[int], Hashable], of_new: Callable[[int], Hashable]) -> None:
        """Pair the remaining rows of equal values, in their order. None equals nothing."""
        waiting: dict[Hashable, deque[int]] = {}
        for index in self._left:
            if (value := of_old(index)) is not None:
                waiting.setdefault(value, deque()).append(index)
        for index in range(self._count) if waiting else ():
            if index not in self.pairs and (candidates := waiting.get(of_new(index))):
                self.pairs[index] = candidates.popleft()
                del self._left[self.pairs[index]]


def shown_field(address: str, statement: Statement) -> str:
    """Return a cell's address as people read it: a label, a field, or "status (2)"."""
    owner, _, field = address.partition(":")
    if not field or address.startswith(KEPT_COLUMN):
        return field or address
    numbers = (number for number, action in enumerate(statement.actions, 1) if action.id == owner)
    return field if (number := next(numbers, 1)) == 1 else f"{field} ({number})"


def _shown_cells(statement: Statement | None) -> dict[str, str]:
    if statement is None:
        return {}
    actions = (replace(action, id=str(number)) for number, action in enumerate(statement.actions))
    numbered = replace(statement, actions=tuple(actions))
    cells = {shown_field(address, numbered): text for address, text in cells_of(numbered).items()}
    kept = {cell.text for cell in statement.row.other_columns}
    # A key that a column holds shows under that column's label already.
    cells = {
        address: text
        for address, text in cells.items()
        if address not in ("key", "item_key") or text not in kept
    }
    return cells | ({"rpn": str(statement.row.stated_rpn)} if statement.row.stated_rpn else {})


def cell_changes(old: Statement | None, new: Statement | None) -> tuple[CellChange, ...]:
    """Return the cells in which two versions of a row differ."""
    was, now = _shown_cells(old), _shown_cells(new)
    return tuple(
        CellChange(field, was.get(field), now.get(field))
        for field in {**was, **now}
        if was.get(field) != now.get(field)
    )


def row_change(
    kind: ChangeKind, source: Source, statement: Statement, cells: tuple[CellChange, ...] = ()
) -> RowChange:
    return RowChange(kind, source, statement.path[-1], statement.mode, statement.cause, cells)
