"""Rows as texts: what a worksheet says before anything is identified or linked."""

from dataclasses import dataclass

from ..entities import (
    Action,
    Cause,
    Control,
    ControlKind,
    Effect,
    EffectLevel,
    FailureMode,
    Function,
    Item,
    Row,
    Scenario,
    Worksheet,
)
from ..frozen import frozen
from ..graph import Graph


@frozen
class Statement:
    """One row's texts. `row` holds its position and ratings, and others' ids only if it is stored.

    `path` is the end of the item's path, as much of it as the row names.
    """

    row: Row
    path: tuple[str, ...]
    function: str | None = None
    mode: str | None = None
    cause: str | None = None
    cause_item: str | None = None
    effects: tuple[tuple[EffectLevel, str], ...] = ()
    controls: tuple[tuple[ControlKind, str], ...] = ()
    actions: tuple[Action, ...] = ()
    scenario: Scenario | None = None


@dataclass(frozen=True, slots=True)
class Sheet:
    worksheet: Worksheet
    statements: tuple[Statement, ...]


def statement_of(graph: Graph, row: Row) -> Statement:
    """Return a stored row's texts, as that row spells them."""
    own = {cell.label: cell.text for cell in row.spellings}

    def text(entity: Item | Function | FailureMode | Cause | Effect | Control) -> str:
        return own.get(entity.id, entity.name)

    cause = graph.get(Cause, row.cause) if row.cause else None
    effects = [graph.get(Effect, effect) for effect in row.effects]
    controls = [graph.get(Control, control) for control in row.controls]
    return Statement(
        row,
        tuple(map(text, graph.hierarchy.lineage(row.item, row.levels))),
        text(graph.get(Function, row.function)) if row.function else None,
        text(graph.get(FailureMode, row.mode)) if row.mode else None,
        text(cause) if cause else None,
        cause.cause_item_name if cause else None,
        tuple((effect.level, text(effect)) for effect in effects),
        tuple((control.kind, text(control)) for control in controls),
        tuple(graph.get(Action, action) for action in row.actions),
        graph.get(Scenario, row.scenario) if row.scenario else None,
    )
