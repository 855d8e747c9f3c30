"""Pairs a file's rows with those of its earlier version, and tells what differs."""

from collections import deque
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from enum import StrEnum

from ...editing.texts import CONTROL_KINDS, EFFECT_LEVELS
from ...model.build.decisions import is_decision
from ...model.build.statements import Statement
from ...model.graph import Source
from ...model.hierarchy import FROM_TOP, PATH_SEPARATOR
from ...model.scales import RATINGS, stated_ratings
from ...model.text import text_key
from .particulars import OF_A_ROW, action_cells, scenario_cells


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


def _path(statement: Statement) -> str:
    return PATH_SEPARATOR.join(statement.path).removeprefix(FROM_TOP)


def _signs(statement: Statement) -> tuple[Hashable, ...]:
    """Return what two versions of a row can share, from the surest sign to the weakest."""
    texts = (_path(statement), statement.mode, statement.cause, statement.cause_item)
    path, mode, *cause = (text_key(text or "") for text in texts)
    effects = tuple(text_key(text) for _, text in statement.effects)
    return (
        (path, mode, *cause, effects, stated_ratings(statement.row), statement.controls),
        (path, mode, *cause, effects),
        (path, mode, *cause),
        (text_key(statement.path[-1]), mode, *cause),
        (path, mode, effects),
        (path, *cause, effects),
    )


def pair_rows(old: list[Statement], new: list[Statement]) -> dict[int, int]:
    """Return, for each new row that has one, the index of its earlier version."""
    if not old:
        return {}
    was, now = list(map(_signs, old)), list(map(_signs, new))
    pairs: dict[int, int] = {}
    left = dict.fromkeys(range(len(old)))
    for sign in range(4):
        waiting: dict[Hashable, deque[int]] = {}
        for index in left:
            waiting.setdefault(was[index][sign], deque()).append(index)
        for index, signs in enumerate(now):
            if index not in pairs and (found := waiting.get(signs[sign])):
                pairs[index] = found.popleft()
                del left[pairs[index]]
    # A row whose mode or cause was reworded must also stand where the old one did.
    for index, signs in enumerate(now):
        place = pairs.get(index - 1, -2) + 1 if index else 0
        if index not in pairs and place in left and set(signs[4:]) & set(was[place][4:]):
            pairs[index] = place
            del left[place]
    return pairs


def _listed(texts: Iterable[tuple[StrEnum, str]], kind: StrEnum) -> str:
    return "; ".join(dict.fromkeys(text for own, text in texts if own == kind))


def _cells(statement: Statement) -> dict[str, object]:
    row = statement.row
    return {
        **{cell.label: cell.text for cell in row.other_columns if not is_decision(cell.text)},
        "item": _path(statement),
        "function": statement.function,
        "mode": statement.mode,
        "gate": row.gate,
        **{name: _listed(statement.effects, level) for name, level in EFFECT_LEVELS.items()},
        "cause": statement.cause,
        "cause_item": statement.cause_item,
        **{name: _listed(statement.controls, kind) for name, kind in CONTROL_KINDS.items()},
        **dict(zip(RATINGS, stated_ratings(row), strict=True)),
        "rpn": row.stated_rpn,
        "probability": row.probability,
        "failure_rate": row.failure_rate,
        **{field: getattr(row, field) for field in OF_A_ROW},
        **{
            f"{field} ({number})" if number > 1 else field: value
            for number, action in enumerate(statement.actions, 1)
            for field, value in action_cells(action).items()
        },
        **scenario_cells(statement.scenario),
    }


def cell_changes(old: Statement | None, new: Statement | None) -> tuple[CellChange, ...]:
    was, now = (
        {k: str(v) for k, v in _cells(it).items() if v not in (None, "")} if it else {}
        for it in (old, new)
    )
    return tuple(
        CellChange(field, was.get(field), now.get(field))
        for field in {**was, **now}
        if was.get(field) != now.get(field)
    )


def row_change(
    kind: ChangeKind, source: Source, it: Statement, cells: tuple[CellChange, ...] = ()
) -> RowChange:
    return RowChange(kind, source, it.path[-1], it.mode, it.cause, cells)
