"""A row as cells: a text for each of its fields.

Versions of a row are compared and merged cell by cell. A cell's address is its field, or
"column:LABEL" for a column that is only kept, or "ID:field" for a field of one of its actions.
"""

from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from enum import StrEnum
from operator import attrgetter
from typing import Any, TypeVar

from ..declarations import properties
from ..entities import Action, Cell, Row, Scenario
from ..hierarchy import FROM_TOP, PATH_SEPARATOR
from ..scales import RATINGS, stated_ratings
from .decisions import is_decision
from .statements import CONTROL_KINDS, EFFECT_LEVELS, Statement

K = TypeVar("K", bound=StrEnum)

KEPT_COLUMN = "column:"
ACTIONS = tuple(
    field.name for field in fields(Action) if field.name not in ("id", "unread", "by_person")
)
COSTS = tuple(field.name for field in fields(Scenario) if field.name != "id")
# The fields of a row that are one cell each, as they stand.
PLAIN_FIELDS = tuple(
    declared.field
    for declared in properties(Row)
    if declared.term.cell and not declared.term.refers
    if declared.field not in (*RATINGS, "stated_rpn")
)
# The bookkeeping that goes with a cell.
_COMPANIONS = {
    "item": ("levels", "from_top", "merged_from"),
    "cause_item": ("names_child",),
    "mode_ratio": ("own_rate",),
}


def action_cells(action: Action) -> dict[str, str | float]:
    """Return an action's values by field."""
    cells = {field: getattr(action, field) for field in ACTIONS}
    cells |= {"status": action.status and action.status.replace("-", " ")}
    cells |= {cell.label: cell.text for cell in action.unread}
    return {field: value for field, value in cells.items() if value is not None}


def scenario_cells(scenario: Scenario | None) -> dict[str, str | float]:
    """Return the figures of a row's costs by field."""
    cells: dict[str, str | float] = {}
    for field in COSTS if scenario else ():
        value = getattr(scenario, field)
        if isinstance(value, tuple) and len(value) > 1:
            cells[field] = " / ".join(repr(figure).removesuffix(".0") for figure in value)
        elif value:
            cells[field] = value[0] if isinstance(value, tuple) else value
    return cells


def _listed(texts: Iterable[tuple[StrEnum, str]], wanted: StrEnum) -> str:
    listed = [text for kind, text in texts if kind == wanted]
    return "; ".join(dict.fromkeys(listed)) if listed else ""


def _plain(value: object) -> object:
    if isinstance(value, tuple):
        return "; ".join(part.text if isinstance(part, Cell) else str(part) for part in value)
    return value


def text_cells(statement: Statement) -> dict[str, str]:
    """Return the cells that name a row's item, function, failures and controls, if not blank."""
    texts = {
        "item": PATH_SEPARATOR.join(statement.path).removeprefix(FROM_TOP),
        "function": statement.function,
        "mode": statement.mode,
        **{field: _listed(statement.effects, level) for field, level in EFFECT_LEVELS.items()},
        "cause": statement.cause,
        "cause_item": statement.cause_item,
        **{field: _listed(statement.controls, kind) for field, kind in CONTROL_KINDS.items()},
    }
    return {address: text for address, text in texts.items() if text}


def cells_of(statement: Statement) -> dict[str, str]:
    """Return the cells that are not blank, by address. A stated RPN follows from others."""
    row = statement.row
    kept = (cell for cell in row.other_columns if not is_decision(cell.text))
    stated = zip(PLAIN_FIELDS, attrgetter(*PLAIN_FIELDS)(row), strict=True)
    values: dict[str, object] = {
        **{KEPT_COLUMN + cell.label: cell.text for cell in kept},
        **text_cells(statement),
        **dict(zip(RATINGS, stated_ratings(row), strict=True)),
        **{field: _plain(value) for field, value in stated if value is not None},
        **{
            f"{action.id}:{field}": value
            for action in statement.actions
            for field, value in action_cells(action).items()
        },
        **scenario_cells(statement.scenario),
    }
    return {address: str(value) for address, value in values.items() if value not in (None, "")}


def as_imported(statement: Statement) -> dict[str, str]:
    """Return a stored row's cells as its file last gave them."""
    from_file = tuple(action for action in statement.actions if not action.by_person)
    cells = cells_of(replace(statement, actions=from_file))
    cells |= {cell.label: cell.text for cell in statement.row.imported}
    return {address: text for address, text in cells.items() if text}


def as_cells(texts: Mapping[str, str]) -> tuple[Cell, ...]:
    """Return texts under their labels, in the order of the labels."""
    return tuple(Cell(*pair) for pair in sorted(texts.items()))


def taking(target: Statement, source: Statement, addresses: Iterable[str]) -> Statement:
    """Return one version of a row with some cells of another. Their actions must share ids."""
    for address in addresses:
        target = _with_cell(target, source, address)
    return target


def _with_cell(target: Statement, source: Statement, address: str) -> Statement:
    owner, _, field = address.partition(":")
    of_row: dict[str, Any] = {
        companion: getattr(source.row, companion) for companion in _COMPANIONS.get(address, ())
    }
    texts: dict[str, Any] = {}
    if address.startswith(KEPT_COLUMN):
        of_row["other_columns"] = _swapped(
            target.row.other_columns, source.row.other_columns, field
        )
    elif field:
        theirs = next(action for action in source.actions if action.id == owner)
        texts["actions"] = tuple(
            _with_action_cell(action, theirs, field) if action.id == owner else action
            for action in target.actions
        )
    elif address == "item":
        texts["path"] = source.path
    elif level := EFFECT_LEVELS.get(address):
        texts["effects"] = _with_entries(target.effects, source.effects, level)
    elif kind := CONTROL_KINDS.get(address):
        texts["controls"] = _with_entries(target.controls, source.controls, kind)
    elif address in COSTS:
        value = getattr(source.scenario or Scenario(""), address)
        scenario = replace(target.scenario or Scenario(""), **{address: value})
        texts["scenario"] = None if scenario == Scenario(scenario.id) else scenario
    elif address in (*RATINGS, *PLAIN_FIELDS):
        of_row[address] = getattr(source.row, address)
        of_row["unranked"] = _swapped(target.row.unranked, source.row.unranked, address)
    else:
        texts[address] = getattr(source, address)
    return replace(target, row=replace(target.row, **of_row), **texts)


def _with_action_cell(target: Action, source: Action, field: str) -> Action:
    unread = _swapped(target.unread, source.unread, field)
    return replace(target, unread=unread, **{field: getattr(source, field)})


def _swapped(target: tuple[Cell, ...], source: tuple[Cell, ...], label: str) -> tuple[Cell, ...]:
    """Return cells with the one under this label taken from others, in its old place if any."""
    place = next((at for at, cell in enumerate(target) if cell.label == label), len(target))
    taken = (cell for cell in source if cell.label == label)
    return *target[:place], *taken, *(cell for cell in target[place:] if cell.label != label)


def _with_entries(
    target: Iterable[tuple[K, str]], source: Iterable[tuple[K, str]], kind: K
) -> tuple[tuple[K, str], ...]:
    entries = [entry for entry in target if entry[0] != kind]
    entries += (entry for entry in source if entry[0] == kind)
    return tuple(sorted(entries, key=lambda entry: list(type(kind)).index(entry[0])))
