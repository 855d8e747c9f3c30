"""What goes, and what must stay, when a resource is deleted."""

from collections.abc import Callable, Hashable
from dataclasses import replace

from ..model.build.assembly import assemble
from ..model.entities import (
    Action,
    Cause,
    Control,
    DeclaredGroup,
    Effect,
    EndEffect,
    Entity,
    FailureMode,
    Function,
    Item,
    RejectedGroup,
    Row,
    Scenario,
    Worksheet,
)
from ..model.errors import FmeaError
from ..model.text import text_key
from .draft import Draft


def delete(draft: Draft, entity: Entity, cascade: bool) -> None:
    graph = draft.graph
    rows = graph.rows_of(entity.id)
    match entity:
        case Worksheet():
            after = assemble(graph, [], {entity.id})
            draft.entities.changes.update({it: after.find(it) for it in after.changed_from(graph)})
        case Item():
            _delete_item(draft, entity, cascade)
        case Row():
            keep_gate(draft, entity)
            draft.remove_rows([entity])
        case DeclaredGroup() | RejectedGroup():
            del draft.entities[entity.id]
        case Function():
            draft.put(*(replace(row, function=None) for row in rows))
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
            _thin_out(
                draft, [_without_mode(row) for row in rows], lambda row: (row.item, row.function)
            )
        case Cause():
            _thin_out(draft, [_without_cause(row) for row in rows], _apart_from_cause)
        case Effect() | EndEffect():
            for row in rows:
                last = graph.last_effects(row)
                gone = {entity.id, *(it for it in last if graph.end_effect_of(it) == entity)}
                effects = tuple(effect for effect in row.effects if effect not in gone)
                if gone.issuperset(last):  # The severity was that of the deleted effect.
                    unranked = tuple(it for it in row.unranked if it.label != "severity")
                    row = replace(row, severity=None, unranked=unranked, stated_rpn=None)
                draft.put(replace(row, effects=effects))
        case _:
            raise FmeaError(f'"{entity.id}" cannot be deleted. To undo a link, unlink its source.')


def _delete_item(draft: Draft, item: Item, cascade: bool) -> None:
    hierarchy = draft.graph.hierarchy
    gone = [other.id for other in hierarchy.subtree(item.id)]
    rows = [row for other in gone for row in draft.graph.rows_of(other)]
    if not cascade and (len(gone) > 1 or any(row.mode for row in rows)):
        raise FmeaError(
            f'"{item.name}" has items or failure modes under it. '
            "Delete them first, or ask for a cascade."
        )
    for other in gone:
        del draft.entities[other]
        naming = draft.graph.causes_naming.get(text_key(hierarchy.items[other].name), ())
        for cause in (it for it in naming if it.cause_item == other):
            own = draft.graph.rows_of(cause.id)
            draft.put(*(replace(row, names_child=None) for row in own if row.names_child))
    draft.remove_rows(rows)


def keep_gate(draft: Draft, deleted: Row) -> None:
    """Hand a gate that only the deleted row states to the mode's next row."""
    others = [row for row in draft.graph.rows_of(deleted.mode or "") if row.id != deleted.id]
    if deleted.gate and others and not any(row.gate for row in others):
        draft.put(replace(others[0], gate=deleted.gate))


def _without_mode(row: Row) -> Row:
    bare = Row(row.id, row.worksheet, row.position, row.item, row.levels, row.function)
    return replace(bare, part=row.part, from_top=row.from_top)


def _without_cause(row: Row) -> Row:
    unranked = tuple(it for it in row.unranked if it.label == "severity")
    bare = replace(_without_mode(row), mode=row.mode, unranked=unranked)
    bare = replace(bare, controls=row.controls, other_columns=row.other_columns)
    bare = replace(bare, phase=row.phase, requirement=row.requirement, customer=row.customer)
    bare = replace(bare, classification=row.classification, design_cause=row.design_cause)
    if row.mode_ratio is not None:  # The rate is then the mode's, and not the cause's.
        bare = replace(bare, failure_rate=row.failure_rate, mode_ratio=row.mode_ratio)
        bare = replace(bare, effect_probability=row.effect_probability)
        bare = replace(bare, operating_time=row.operating_time)
    return replace(
        bare, spellings=row.spellings, effects=row.effects, severity=row.severity, gate=row.gate
    )


def _apart_from_cause(row: Row) -> Hashable:
    return row.mode, row.function, row.effects, row.severity, row.gate, row.phase, row.mode_ratio


def _thin_out(draft: Draft, stripped: list[Row], remainder: Callable[[Row], Hashable]) -> None:
    """Store stripped rows, but remove those whose remainder another row also states."""
    ids = {row.id for row in stripped}
    beside = draft.graph.rows_of(stripped[0].mode or stripped[0].item)
    stated = {remainder(row) for row in beside if row.id not in ids}
    needless = []
    for row in stripped:
        if remainder(row) in stated:
            needless.append(row)
        stated.add(remainder(row))
        draft.put(row)
    draft.remove_rows(needless)
