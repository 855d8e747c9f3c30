"""A row's details, actions and costs by field, and what of them outlasts a new import."""

from dataclasses import replace

from ...model.actions import action_name
from ...model.build.statements import Statement
from ...model.entities import Action, Scenario, Worksheet
from ...model.text import text_key
from .layout.fields import ACTIONS, COSTS, DETAILS

OF_A_ROW = (*DETAILS, "mode_ratio", "effect_probability", "operating_time")


def action_cells(action: Action) -> dict[str, str | float]:
    cells = {field: getattr(action, field) for field in ACTIONS}
    cells |= {"status": action.status and action.status.replace("-", " ")}
    cells |= {cell.label: cell.text for cell in action.unread}
    return {field: value for field, value in cells.items() if value is not None}


def scenario_cells(scenario: Scenario | None) -> dict[str, str | float]:
    cells: dict[str, str | float] = {}
    for field in COSTS if scenario else ():
        value = getattr(scenario, field)
        if isinstance(value, tuple) and len(value) > 1:
            cells[field] = " / ".join(repr(it).removesuffix(".0") for it in value)
        elif value:
            cells[field] = value[0] if isinstance(value, tuple) else value
    return cells


def with_edits(old: Statement, new: Statement, versions: list[Worksheet]) -> Statement:
    """Keep the actions that people added, and the values that the file has no column for."""
    columns = {column.text for worksheet in versions for column in worksheet.columns}
    carried = {it: getattr(old.row, it) for it in OF_A_ROW if it not in columns}
    if carried.get("mode_ratio") is not None and columns.isdisjoint({"failure_rate", "mtbf"}):
        carried["failure_rate"] = old.row.failure_rate
    if "mode_ratio" not in columns:
        carried["own_rate"] = old.row.own_rate
    if any(it is not None for it in carried.values()):
        new = replace(new, row=replace(new.row, **carried))

    left, actions = list(old.actions), []
    for action in new.actions:
        name = text_key(action_name(action))
        same = next((it for it in left if text_key(action_name(it)) == name), None)
        actions.append(replace(action, id=left.pop(left.index(same)).id) if same else action)
    actions += (it for it in left if it.by_person)

    scenario = new.scenario
    if old.scenario and (scenario or columns.isdisjoint(COSTS)):
        own = {
            it: getattr(scenario, it)
            for it in COSTS
            if scenario and (it in columns or getattr(scenario, it))
        }
        scenario = replace(old.scenario, **own)
    return replace(new, actions=tuple(actions), scenario=scenario) if actions or scenario else new
