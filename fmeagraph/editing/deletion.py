"""What goes, and what must stay, when a resource is deleted."""

from collections.abc import Hashable
from dataclasses import replace

from ..model.build.assembly import assembled
from ..model.declarations import Lifetime, kinds_with
from ..model.entities import (
    PROJECT_ID,
    Action,
    Cause,
    Control,
    Effect,
    EndEffect,
    Entity,
    FailureMode,
    Function,
    Hazard,
    HazardTable,
    Item,
    Merge,
    Row,
    Scenario,
    Worksheet,
)
from ..model.errors import FmeaError
from ..model.text import name_key
from .draft import Draft
from .hazards import delete_hazards


def delete(draft: Draft, entity: Entity, cascade: bool) -> None:
    graph = draft.graph
    rows = graph.rows_of(entity.id)
    match entity:
        case HazardTable() | Hazard():
            delete_hazards(draft, entity)
        case Worksheet():
            draft.entities.changes.update(assembled(graph, [], [row.id for row in rows])[0])
        case Item():
            _delete_item(draft, entity, cascade)
        case Row():
            keep_gate(draft, entity)
            draft.remove_rows([entity])
        case Merge():
            raise FmeaError(f'"{entity.id}" is a merge. To undo it, unmerge it.')
        case Function():
            _delete_function(draft, entity)
        case Control():
            for row in rows:
                controls = tuple(control for control in row.controls if control != entity.id)
                draft.put(replace(row, controls=controls))
        case Action():
            kept = tuple(it for it in rows[0].actions if it != entity.id)
            draft.put(replace(rows[0], actions=kept))
        case Scenario():
            draft.put(replace(rows[0], scenario=None))
        case FailureMode():
            _delete_mode(draft, entity)
        case Cause():
            _thin_out(draft, [_without_cause(row) for row in rows])
        case Effect() | EndEffect():
            for row in rows:
                last = graph.last_effects(row)
                gone = {entity.id, *(it for it in last if graph.end_effect_of(it) == entity)}
                effects = tuple(effect for effect in row.effects if effect not in gone)
                if gone.issuperset(last):  # The severity was that of the deleted effect.
                    unranked = tuple(it for it in row.unranked if it.label != "severity")
                    row = replace(row, severity=None, unranked=unranked, stated_rpn=None)
                draft.put(replace(row, effects=effects))
        case _ if entity.id != PROJECT_ID and isinstance(entity, kinds_with(Lifetime.DECISION)):
            del draft.entities[entity.id]
        case _:
            raise FmeaError(f'"{entity.id}" cannot be deleted. To undo a link, unlink its source.')


def _delete_function(draft: Draft, function: Function) -> None:
    graph = draft.graph
    del draft.entities[function.id]
    rows = [replace(row, function=None) for row in graph.rows_of(function.id)]
    draft.put(*rows)
    draft.remove_rows(row for row in rows if not row.mode and not graph.source(row).file)
    modes = graph.parts_of(function.item, FailureMode)
    for mode in (it for it in modes if function.id in (it.split_by, it.function)):
        if mode.split_by and len(graph.functions_of(mode)) == 1:
            raise FmeaError(
                f'Only its function tells "{graph.label(mode.id)}" from another mode. Reword or '
                "merge that mode first."
            )
        other = next((it for it in graph.functions_of(mode) if it != function.id), None)
        draft.put(replace(mode, function=None, split_by=mode.split_by and other))


def _delete_mode(draft: Draft, mode: FailureMode) -> None:
    """Its rows go with it. Their functions and their item stay."""
    graph = draft.graph
    del draft.entities[mode.id]
    for function in graph.functions_of(mode):
        if all(row.mode == mode.id for row in graph.rows_of(function)):
            draft.keep(graph.get(Function, function))
    draft.remove_rows(graph.rows_of(mode.id))


def _delete_item(draft: Draft, item: Item, cascade: bool) -> None:
    hierarchy = draft.graph.hierarchy
    gone = [other.id for other in hierarchy.subtree(item.id)]
    rows = [row for other in gone for row in draft.graph.rows_of(other)]
    if not cascade and (len(gone) > 1 or draft.graph.parts_of(item.id, FailureMode)):
        raise FmeaError(
            f'"{item.name}" has items or failure modes under it. '
            "Delete them first, or ask for a cascade."
        )
    for other in gone:
        del draft.entities[other]
        for part in draft.graph.standalone.get(other, ()):
            del draft.entities[part.id]
        naming = draft.graph.causes_naming.get(name_key(hierarchy.items[other].name), ())
        for cause in (it for it in naming if it.cause_item == other):
            own = draft.graph.rows_of(cause.id)
            draft.put(*(replace(row, names_child=None) for row in own if row.names_child))
    draft.remove_rows(rows)


def keep_gate(draft: Draft, deleted: Row) -> None:
    """Hand a gate that only the deleted row states to the mode's next row."""
    others = [row for row in draft.graph.rows_of(deleted.mode or "") if row.id != deleted.id]
    if deleted.gate and others and not any(row.gate for row in others):
        draft.put(replace(others[0], gate=deleted.gate))


def _without_cause(row: Row) -> Row:
    """Return a row without its cause, and without all that is said of that cause."""
    of_cause = ["cause", "names_child", "occurrence", "detection", "stated_rpn", "probability"]
    of_cause += ["actions", "scenario", "own_rate", "cause_references"]
    if row.mode_ratio is None:  # Beside an α the rate is the mode's, and not the cause's.
        of_cause += ["failure_rate", "effect_probability", "operating_time"]
    blank = Row(row.id, row.worksheet, row.position, row.item)
    values = {field: getattr(blank, field) for field in of_cause}
    return replace(
        row, unranked=tuple(it for it in row.unranked if it.label == "severity"), **values
    )


def _apart_from_cause(row: Row) -> Hashable:
    stated = row.mode, row.function, row.effects, row.references, row.severity, row.gate
    return stated, row.phase, row.mode_ratio


def _thin_out(draft: Draft, stripped: list[Row]) -> None:
    """Store stripped rows, but remove those whose remainder another row also states."""
    ids = {row.id for row in stripped}
    beside = draft.graph.rows_of(stripped[0].mode or "")
    stated = {_apart_from_cause(row) for row in beside if row.id not in ids}
    needless = []
    for row in stripped:
        if _apart_from_cause(row) in stated:
            needless.append(row)
        stated.add(_apart_from_cause(row))
        draft.put(row)
    draft.remove_rows(needless)
