"""Changes to what rows record beside their failures: details, actions and costs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from datetime import date
from typing import Any, TypedDict

from ..model import ratings
from ..model.actions import TEXTS, status_of
from ..model.dates import readings
from ..model.entities import (
    Action,
    ActionStatus,
    Cause,
    Entity,
    FailureMode,
    Row,
    Scenario,
    Worksheet,
)
from ..model.errors import FmeaError
from ..model.graph import Graph
from ..model.rates import has_rate
from ..model.scales import RATINGS
from ..model.text import checked_text, choices
from .draft import Draft

_Figure = float | Sequence[float] | None


class Details(TypedDict, total=False):
    """What `Editor.set_details` takes. The rate is per hour, and the time in hours."""

    failure_rate: float | None
    mode_ratio: float | None
    effect_probability: float | None
    operating_time: float | None
    phase: str | None
    requirement: str | None
    classification: str | None
    customer: str | None
    design_cause: str | None


class ActionValues(TypedDict, total=False):
    """What `Editor.create_action` and `update_action` take."""

    owner: str | None
    target_date: date | str | None
    status: ActionStatus | str | None
    action_taken: str | None
    completion_date: date | str | None
    revised_severity: int | None
    revised_occurrence: int | None
    revised_detection: int | None
    revised_frequency: float | None
    action_cost: float | None


class Costs(TypedDict, total=False):
    """What `Editor.set_costs` takes. A figure is a number, or (lowest, likeliest, highest)."""

    origin_stage: str | None
    detection_stage: str | None
    frequency: _Figure
    detection_time: _Figure
    repair_time: _Figure
    delay_time: _Figure
    people: _Figure
    detection_people: _Figure
    delay_people: _Figure
    labour_time: _Figure
    wage: _Figure
    part_cost: _Figure
    quantity: _Figure
    outage_time: _Figure
    outage_cost: _Figure
    units: _Figure
    annual_hours: _Figure
    currency: str | None


ESTIMATES = tuple(it.name for it in fields(Scenario) if it.default == ())
_SHARES = ("mode_ratio", "effect_probability")
_AMOUNTS = ("failure_rate", "operating_time", "revised_frequency", "action_cost")
_RANKS = tuple(f"revised_{name}" for name in RATINGS)
NUMBERS = (*ESTIMATES, *_SHARES, *_AMOUNTS, *_RANKS)


def checked_values(values: Mapping[str, Any], known: Iterable[str]) -> dict[str, Any]:
    for field in values.keys() - known:
        raise FmeaError(f'There is no field "{field}". {choices(field, known)}')
    return {field: _value(field, value) for field, value in values.items()}


def _value(field: str, value: Any) -> object:
    name = field.replace("_", " ")
    if value is None:
        return () if field in ESTIMATES else None
    if field in NUMBERS and isinstance(value, str):
        raise FmeaError(f'The {name} "{value}" is not a number. Give a number.')
    if field in ESTIMATES:
        return ratings.checked_estimate(value if isinstance(value, Sequence) else [value], field)
    if field in _SHARES:
        return ratings.checked_probability(value, name)
    if field in _AMOUNTS:
        return ratings.checked_amount(value, name)
    if field in _RANKS:
        return ratings.checked_rating(name, value)
    if field.endswith("_date"):
        if len(days := readings(str(value))) != 1:
            raise FmeaError(f'The {name} "{value}" is not one day. Write it as 2027-03-31.')
        return days[0].isoformat()
    if field == "status":
        if value not in list(ActionStatus):
            raise FmeaError(f'There is no status "{value}". Choose from {", ".join(ActionStatus)}.')
        return ActionStatus(value)
    return checked_text(value)


def _rows(graph: Graph, resource: str, what: str) -> Sequence[Row]:
    entity = graph.get(Entity, resource)
    if isinstance(entity, Row) and entity.mode:
        return [entity]
    if not isinstance(entity, Cause | FailureMode):
        raise FmeaError(f'"{resource}" takes no {what}. Give a cause, a failure mode or its row.')
    return graph.rows_of(resource)


def _one_row(graph: Graph, resource: str, what: str) -> Row:
    """Return the most severe of the rows that state one cause."""
    rows = _rows(graph, resource, what)
    if len({(row.cause, row.phase) for row in rows}) > 1:
        raise FmeaError(
            f'"{graph.label(resource)}" has several causes or phases. Give the {what} to one '
            "cause, or to one row."
        )
    return max(rows, key=lambda row: graph.ranks.badness("severity", graph.ranks.stated(row)[0]))


def _without_cells(graph: Graph, row: Row, changed: Iterable[str]) -> Row:
    """Drop the texts, such as "tbd", that stood in the place of these fields."""
    labels = {it.label for it in graph.get(Worksheet, row.worksheet).columns if it.text in changed}
    return replace(
        row, other_columns=tuple(it for it in row.other_columns if it.label not in labels)
    )


def set_details(draft: Draft, resource: str, values: Details) -> None:
    graph, checked = draft.graph, checked_values(values, Details.__annotations__)
    rows = [
        replace(_without_cells(graph, row, checked), **checked)
        for row in _rows(graph, resource, "details")
    ]
    if "mode_ratio" in checked:
        rows = [replace(row, own_rate=None) for row in rows]
    is_shared = len({row.cause for row in rows}) > 1 and checked.get("failure_rate") is not None
    if is_shared and all(row.mode_ratio is None for row in rows):
        raise FmeaError(
            f'"{graph.label(resource)}" has several causes. Give its mode ratio with the rate, or '
            "rate each cause."
        )
    draft.put(*rows)
    # A factor that some rows state is missing in the others, where until now it was 1.
    for worksheet in {row.worksheet for row in rows}:
        first_ratio, first_beta = (
            checked.get(it) is not None and not graph.tallies[worksheet][it] for it in _SHARES
        )
        for old in filter(has_rate, graph.rows_of(worksheet)) if first_ratio or first_beta else ():
            row = next((it for it in rows if it.id == old.id), old)
            if first_ratio and row.mode_ratio is None:
                row = replace(row, own_rate=True)
            if first_beta and old.mode != rows[0].mode:
                row = replace(row, effect_probability=1.0)
            draft.put(row)


def create_action(draft: Draft, failure: str, name: str, values: ActionValues) -> str:
    row = _one_row(draft.graph, failure, "action")
    action = Action(draft.new_id(Action, (row.id, name)), checked_text(name), by_person=True)
    draft.put(replace(row, actions=(*row.actions, action.id)))
    draft.put(
        _with_values(
            draft.graph, row, action, values | {"status": values.get("status") or ActionStatus.OPEN}
        )
    )
    return action.id


def updated_action(graph: Graph, action_id: str, name: str | None, values: ActionValues) -> Action:
    action = graph.get(Action, action_id)
    if name is not None:
        texts: dict[str, Any] = dict.fromkeys(TEXTS) | {"recommended_action": checked_text(name)}
        action = replace(action, **texts)
    if values.keys() & {"action_taken", "completion_date", "target_date"}:
        action = replace(action, status=status_of(action))  # Only a new status completes it.
    return _with_values(graph, graph.rows_of(action_id)[0], action, values)


def _with_values(graph: Graph, row: Row, action: Action, values: ActionValues) -> Action:
    checked = checked_values(values, ActionValues.__annotations__)
    for field, scale in zip(_RANKS, graph.scales[row.worksheet][:3], strict=True):
        if (rank := checked.get(field)) and rank > (scale.top or 0):
            raise FmeaError(
                f"The {field.replace('_', ' ')} {rank} is off its row's scale, {scale}. "
                + (f"Give 1 to {scale.top}." if scale.top else "Choose a rating scheme first.")
            )
    if not checked.keys().isdisjoint(_RANKS):
        action = replace(action, revised_rpn=None)
    unread = tuple(cell for cell in action.unread if cell.label not in checked)
    return replace(action, unread=unread, **checked)


def set_costs(draft: Draft, resource: str, values: Costs) -> None:
    graph, checked = draft.graph, checked_values(values, Costs.__annotations__)
    first = _one_row(graph, resource, "costs")
    costed = [row for row in _rows(graph, resource, "costs") if row.scenario]
    for row in costed or [first]:
        new = Scenario(draft.new_id(Scenario, row.id))
        scenario = replace(graph.get(Scenario, row.scenario) if row.scenario else new, **checked)
        is_empty = scenario == Scenario(scenario.id)
        row = replace(
            _without_cells(graph, row, checked), scenario=None if is_empty else scenario.id
        )
        draft.put(scenario, row)
