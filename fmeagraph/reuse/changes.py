"""What has changed in the origins of copies, and taking such a change over or declining it."""

from dataclasses import dataclass, replace
from typing import Annotated as A

from ..model.decisions import decision_texts
from ..model.entities import Cause, Copy, FailureMode, Link, LinkOrigin, Reuse, Row
from ..model.graph import Graph
from ..model.ids import digest
from .content import ATTRIBUTES, content
from .copier import Copier, rows_in_scope
from .logic import with_logic


@dataclass(frozen=True, slots=True)
class Difference:
    """One field of one row."""

    cause: A[str | None, "The row's cause."]
    field: A[str, "The field."]
    before: A[str | None, "What the origin said when it was last looked at."]
    after: A[str | None, "What it says now."]
    here: A[
        str | None, "What the copy says. If that is not `before`, accepting overwrites an edit."
    ]


@dataclass(frozen=True, slots=True)
class OriginChange:
    """All that has changed in one failure mode of an origin."""

    id: A[str, "The id to accept or decline it by. It lasts until the origin changes again."]
    origin_project: A[str, "The origin's project."]
    item: A[str, "The item."]
    mode: A[str | None, "The failure mode; null for rows without one."]
    summary: A[str, "How many of its rows were added, changed and removed."]
    differences: A[tuple[Difference, ...], "The fields that differ."]


@dataclass(frozen=True, slots=True)
class Step:
    """A row that was added (no `copy`), removed (no `row`), or changed in these fields."""

    copy: Copy | None
    row: Row | None
    fields: tuple[str, ...]


Change = tuple[OriginChange, list[Step]]


def _copies(graph: Graph, reuse: Reuse) -> list[Copy]:
    return sorted((it for it in graph.all(Copy) if it.reuse == reuse.id), key=lambda it: it.id)


def _in_scope(origin: Graph, reuse: Reuse, copies: list[Copy]) -> list[Row]:
    """A mode that was reworded has a new id, and is known by its rows."""
    rows = {it.id: it for it in rows_in_scope(origin, reuse.origin_resource)}
    for copy in copies:
        if isinstance(row := origin.entities.get(copy.origin_row), Row):
            rows[row.id] = row
            if row.mode != copy.origin_mode or reuse.origin_resource.startswith("failuremode-"):
                rows.update((it.id, it) for it in origin.rows_of(row.mode or ""))
    return [it for it in rows.values() if it.mode not in origin.tree_modes]


def _sign(item: str, said: dict[str, str]) -> tuple[str, str | None, str | None]:
    return item, said.get("cause"), said.get("effects")


def changes(graph: Graph, origin: Graph, reuse: Reuse) -> list[Change]:
    copies = _copies(graph, reuse)
    by_origin, own_rows = {it.origin_row: it for it in copies}, {it.row for it in copies}
    theirs, ours = decision_texts(origin), decision_texts(graph)
    pairs: list[tuple[Copy | None, Row | None]] = [
        (by_origin.pop(row.id, None), row)
        for row in _in_scope(origin, reuse, copies)
        if origin is not graph or row.id not in own_rows
    ]
    # A row that went and one that came, with one cause and the same effects, are a rewording.
    gone = {
        _sign(it.origin_item, {c.label: c.text for c in it.taken}): it
        for it in by_origin.values()
        if it.taken
    }
    for place, (copy, row) in enumerate(pairs if gone else ()):
        sign = _sign(row.item, content(origin, row, theirs)) if row and not copy else None
        if sign and sign[1] and sign in gone:
            pairs[place] = by_origin.pop(gone.pop(sign).origin_row), row
    pairs += ((it, None) for it in by_origin.values())
    groups: dict[str, list[tuple[Step, list[Difference]]]] = {}
    for copy, row in pairs:
        if copy and not copy.row:
            continue
        was = {it.label: it.text for it in copy.taken} if copy else {}
        now = content(origin, row, theirs) if row else {}
        if fields := tuple(it for it in {**was, **now} if was.get(it) != now.get(it)):
            here = content(graph, graph.get(Row, copy.row), ours) if copy and copy.row else {}
            cause = now.get("cause") or was.get("cause")
            own = [Difference(cause, it, was.get(it), now.get(it), here.get(it)) for it in fields]
            key = row.mode or row.item if row else copy and (copy.origin_mode or copy.origin_item)
            groups.setdefault(key or "", []).append((Step(copy, row, fields), own))
    return [_change(graph, origin, reuse, key, own) for key, own in groups.items()]


def _change(
    graph: Graph, origin: Graph, reuse: Reuse, key: str, own: list[tuple[Step, list[Difference]]]
) -> Change:
    steps, differences = [it for it, _ in own], tuple(it for _, listed in own for it in listed)
    copied = next((graph.get(Row, it.copy.row) for it in steps if it.copy and it.copy.row), None)
    place, row = (graph, copied) if copied else (origin, steps[0].row)
    assert row
    kinds = ["added" if not it.copy else "changed" if it.row else "removed" for it in steps]
    counts = ((kinds.count(it), it) for it in dict.fromkeys(kinds))
    said = [(it.field, it.before, it.after) for it in differences]
    return OriginChange(
        id=f"change-{digest(reuse.id, key, said)}",
        origin_project=reuse.origin_project,
        item=place.hierarchy.label(row.item),
        mode=place.get(FailureMode, row.mode).name if row.mode else None,
        summary=", ".join(f"{count} row{'s' * (count > 1)} {kind}" for count, kind in counts),
        differences=differences,
    ), steps


def declined(graph: Graph, origin: Graph, reuse: Reuse, steps: list[Step]) -> Graph:
    """The copy stays as it is. Of a row that is gone, nothing is left to compare."""
    copier = Copier(graph, origin, reuse)
    for step in steps:
        if step.row:
            copier.record(step.row, step.copy.row if step.copy else None, step.copy)
        elif step.copy:
            copier.draft.put(replace(step.copy, taken=()))
    return copier.draft.finish()


def accepted(
    graph: Graph, origin: Graph, reuse: Reuse, steps: list[Step], author: str | None
) -> tuple[Graph, list[str]]:
    """Only the fields that changed are taken over. What changed is to review again."""
    copier, copies = Copier(graph, origin, reuse), _copies(graph, reuse)
    copier.remember(copies)
    draft, modes = copier.draft, dict[str | None, str | None]()
    for copy in copies:
        row = origin.entities.get(copy.origin_row)
        if copy.row and isinstance(row, Row) and row.mode == copy.origin_mode:
            modes[row.mode] = graph.get(Row, copy.row).mode
    moving = {it.copy.row for it in steps if it.copy}
    for step in sorted(steps, key=lambda it: not it.copy):
        if step.copy and step.copy.row and step.row:
            ours = _updated(copier, graph.get(Row, step.copy.row), step.row, step.fields, moving)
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
    return after, notes


def _updated(
    copier: Copier, ours: Row, theirs: Row, fields: tuple[str, ...], moving: set[str | None]
) -> Row:
    graph, origin, draft = copier.graph, copier.origin, copier.draft
    values = copier.values(theirs, ours.item)
    taken = {name: values[name] for field in fields for name in ATTRIBUTES.get(field, ())}
    unranked = [it for it in ours.unranked if it.label not in fields]
    unranked += (it for it in values["unranked"] if it.label in fields)
    row = replace(ours, **taken, unranked=tuple(unranked))
    if "effects" in fields:  # A severity was given to the old effects.
        row = replace(row, severity=None, spellings=())
        row = replace(row, unranked=tuple(it for it in row.unranked if it.label != "severity"))
    if "gate" in fields and ours.mode:
        draft.put(replace(draft.get(FailureMode, ours.mode), gate_override=None))
    if "links" in fields:
        for link in graph.all(Link):
            if link.origin is LinkOrigin.PERSON and link.source in (ours.cause, *ours.effects):
                draft.entities.pop(link.id, None)
    if "mode" in fields:
        # A mode whose rows all follow is reworded in place, and so keeps what people linked to it.
        name = theirs.mode and origin.get(FailureMode, theirs.mode).name
        reworded = name and ours.mode and replace(draft.get(FailureMode, ours.mode), name=name)
        together = {it.id for it in graph.rows_of(ours.mode or "")} <= moving
        is_first = ours.mode and draft.get(FailureMode, ours.mode).name in (
            graph.get(FailureMode, ours.mode).name,
            name,
        )
        if reworded and together and is_first and not draft.twin(reworded):
            draft.put(reworded)
        else:
            row = replace(row, mode=copier.mode(theirs, ours.item))
    if {"cause", "cause_item"}.intersection(fields):
        return replace(row, cause=copier.cause(theirs, row.mode))
    if row.cause and row.mode != ours.mode:
        return replace(row, cause=copier.moved(graph.get(Cause, row.cause), row.mode))
    return row
