"""Takes a change of an origin over into its copy, or declines it."""

from collections.abc import Iterator
from dataclasses import replace

from ..analysis.snapshot import Snapshot
from ..model.entities import Cause, Effect, EffectLevel, Failure, FailureMode, Link, Reuse, Row
from ..model.graph import Graph
from ..model.scales import stated_ratings
from .changes import Step, copies_of
from .content import ATTRIBUTES, added_here, severity_of, with_severity
from .copier import Copier
from .logic import with_logic


def declined(graph: Graph, source: Snapshot, reuse: Reuse, steps: list[Step]) -> Graph:
    """The copy stays as it is. Of a row that is gone, nothing is left to compare."""
    copier = Copier(graph, source, reuse)
    for step in steps:
        if step.row:
            copier.record(step.row, step.copy.row if step.copy else None, step.copy)
        elif step.copy:
            copier.draft.put(replace(step.copy, taken=()))
    return copier.draft.finish()


def accepted(
    graph: Graph, source: Snapshot, reuse: Reuse, steps: list[Step], author: str | None
) -> tuple[Graph, list[str]]:
    """Only the fields that changed are taken over. What changed is to review again."""
    origin, copier, copies = source.graph, Copier(graph, source, reuse), copies_of(graph, reuse)
    copied = {graph.get(Row, it.row).mode for it in copies if it.row}
    copier.remember(copies)
    draft, modes = copier.draft, dict[str | None, str | None]()
    for copy in copies:
        row = origin.entities.get(copy.origin_row)
        if copy.row and isinstance(row, Row) and row.mode == copy.origin_mode:
            modes[row.mode] = graph.get(Row, copy.row).mode
    moving = {it.copy.row for it in steps if it.copy}
    for step in sorted(steps, key=lambda it: not it.copy):
        if step.copy and step.copy.row and step.row:
            ours = _updated(copier, step, moving, copied)
            modes.setdefault(step.row.mode, ours.mode)
            draft.put(ours)
            copier.record(
                step.row, ours.id, replace(step.copy, confirmed_at=None, confirmed_by=None)
            )
        elif step.row:
            copier.add(step.row, modes.get(step.row.mode))
    gone = [it.copy for it in steps if it.copy and not it.row]
    draft.remove_rows(graph.get(Row, it.row) for it in gone if it.row)
    for copy in gone:
        del draft.entities[copy.id]
    renewed = {"links", "cause", "cause_item", "effects", "mode"}
    rows = [it.row for it in steps if it.row and (not it.copy or renewed.intersection(it.fields))]
    after, notes = with_logic(copier.finish(reuse), origin, reuse, rows, author)
    if any("links" in it.fields and it.copy for it in steps):
        notes.append("Links and groups changed in the origin. Groups that it dropped stay here.")
    return after, [*notes, *_own_links(graph, after, copied)]


def _updated(copier: Copier, step: Step, moving: set[str | None], copied: set[str | None]) -> Row:
    assert step.copy and step.row
    graph, origin, draft, fields = copier.graph, copier.origin, copier.draft, step.fields
    ours, theirs = graph.get(Row, step.copy.row or ""), step.row
    mode = ours.mode
    if "mode" in fields:
        name = theirs.mode and origin.get(FailureMode, theirs.mode).name
        if not (name and mode and copier.reword(graph.get(FailureMode, mode), name, moving)):
            mode = copier.mode(theirs.mode, ours.item)
    if "cause" in fields and ours.cause and theirs.cause and mode == ours.mode:
        copier.reword(graph.get(Cause, ours.cause), origin.get(Cause, theirs.cause).name, moving)
    added = {field: added_here(graph, step.copy, field) for field in ("effects", "controls")}
    copied_effects = [effect for effect in ours.effects if effect not in added["effects"]]
    if "effects" in fields and len(copied_effects) == len(theirs.effects):
        for old, new in zip(copied_effects, theirs.effects, strict=True):
            copier.reword(graph.get(Effect, old), origin.get(Effect, new).name, moving)

    values = copier.values(theirs, ours.item)
    taken = {name: values[name] for field in fields for name in ATTRIBUTES.get(field, ())}
    for field in taken.keys() & added:
        taken[field] = tuple(dict.fromkeys((*taken[field], *added[field])))
    if "effects" in taken:
        levels = list(EffectLevel)
        taken["effects"] = tuple(
            sorted(taken["effects"], key=lambda key: levels.index(draft.get(Effect, key).level))
        )
    rated = {"occurrence", "detection"}.intersection(fields)
    unranked = [it for it in ours.unranked if it.label not in rated]
    unranked += (it for it in values["unranked"] if it.label in rated)
    row = replace(ours, **taken, mode=mode, unranked=tuple(unranked))
    stated = stated_ratings(ours)[0]
    if stated is not None and str(stated) == step.copy.origin_severity:  # It was the origin's.
        row = with_severity(graph, row, severity_of(copier.source, theirs))
    elif row.effects != ours.effects and not added["effects"]:  # It was given to other effects.
        row = with_severity(graph, row, None)
    if {"mode", "cause", "effects"}.intersection(fields):
        row = replace(row, spellings=())
    if "gate" in fields and ours.mode:
        draft.put(replace(draft.get(FailureMode, ours.mode), gate_override=None))
    for link in graph.all(Link) if "links" in fields else ():
        if link.source in (ours.cause, *ours.effects) and link.target in copied:
            draft.entities.pop(link.id, None)
    if {"cause", "cause_item"}.intersection(fields):
        return replace(row, cause=copier.cause(theirs, row.mode))
    if row.cause and row.mode != ours.mode:
        return replace(row, cause=copier.moved(graph.get(Cause, row.cause), row.mode))
    return row


def _own_links(before: Graph, after: Graph, copied: set[str | None]) -> Iterator[str]:
    """Tell what became of the links between copies and this project's own failure modes."""
    for source, mode in sorted(before.linked.items()):
        if mode in copied or mode not in after.entities:
            continue
        was, target = before.label(source), before.label(mode)
        if after.linked.get(source) != mode:
            yield f'"{was}" is no longer linked to "{target}". If it still is that, link it again.'
        elif after.get(Failure, source).name != before.get(Failure, source).name:
            yield f'"{was}" is reworded, and stays linked to "{target}". Check that this holds.'
