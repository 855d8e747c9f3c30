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
    HazardEntry,
    HazardTable,
    Item,
    Row,
    Scenario,
    Worksheet,
)
from ..frozen import frozen
from ..graph import Graph

EFFECT_LEVELS = dict(zip(("local_effect", "next_effect", "effect"), EffectLevel, strict=True))
_CONTROL_FIELDS = "prevention_control", "detection_control", "compensation_control", "control"
CONTROL_KINDS = dict(zip(_CONTROL_FIELDS, ControlKind, strict=True))
# The label of a reference that no column of its table holds.
REFERENCE_LABELS = {"references": "Leads to", "cause_references": "Caused by"}


@frozen
class Statement:
    """One row's texts. `row` holds its position and ratings, and others' ids only if it is stored.

    `path` is the end of the item's path, as much of it as the row names. A row with the id of a
    stored one replaces it. If it `continues` that row, its texts are those of the same failures
    however they are worded, and these keep their ids and what people decided on them.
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
    continues: bool = False


@dataclass(frozen=True, slots=True)
class Sheet:
    """A worksheet with rows for it."""

    worksheet: Worksheet
    statements: tuple[Statement, ...]


@dataclass(frozen=True, slots=True)
class HazardList:
    """A hazard table with all its entries. Neither has an id yet."""

    table: HazardTable
    entries: tuple[HazardEntry, ...]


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
