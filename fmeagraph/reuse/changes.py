"""What has changed in the origins of copies."""

from dataclasses import dataclass, replace
from typing import Annotated as A

from ..analysis.snapshot import Snapshot
from ..editing.draft import Draft
from ..model.build.decisions import decision_texts
from ..model.build.statements import statement_of
from ..model.entities import Copy, FailureMode, Reuse, Row
from ..model.graph import Graph
from ..model.ids import digest
from .content import content, effects_text
from .copier import rows_in_scope


@dataclass(frozen=True, slots=True)
class OriginDifference:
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
    differences: A[tuple[OriginDifference, ...], "The fields that differ."]


@dataclass(frozen=True, slots=True)
class Step:
    """A row that was added (no `copy`), removed (no `row`), or changed in these fields."""

    copy: Copy | None
    row: Row | None
    fields: tuple[str, ...]


Change = tuple[OriginChange, list[Step]]


def copies_of(graph: Graph, reuse: Reuse) -> list[Copy]:
    return sorted((it for it in graph.all(Copy) if it.reuse == reuse.id), key=lambda it: it.id)


def _is_one_project(origin: Graph, graph: Graph) -> bool:
    return origin.project.name == graph.project.name


def _in_scope(origin: Graph, reuse: Reuse, copies: list[Copy]) -> list[Row]:
    """A mode that was reworded has a new id, and is known by its rows."""
    rows = {it.id: it for it in rows_in_scope(origin, reuse.origin_resource)}
    for copy in copies:
        if isinstance(row := origin.entities.get(copy.origin_row), Row):
            rows[row.id] = row
            if row.mode != copy.origin_mode or reuse.origin_resource.startswith("failuremode-"):
                rows.update((it.id, it) for it in origin.rows_of(row.mode or ""))
    return [it for it in rows.values() if it.mode not in origin.tree_modes]


def realigned(graph: Graph, origin: Graph, reuse: Reuse) -> Graph:
    """Find again the rows that an import of the origin has given new ids.

    Such a row has its cause and effects still, and either its item or its mode's text.
    """
    copies = copies_of(graph, reuse)
    lost = [it for it in copies if it.taken and it.origin_row not in origin.entities]
    if not lost:
        return graph
    known = {it.origin_row for it in copies} | {
        it.row for it in copies if _is_one_project(origin, graph)
    }
    free: dict[tuple[str | None, ...], list[Row]] = {}
    for row in (it for it in origin.rows if it.id not in known):
        texts = statement_of(origin, row)
        for sign in ((row.item, None), (None, texts.mode)):
            free.setdefault((*sign, texts.cause, effects_text(origin, row)), []).append(row)
    draft, taken, moved = Draft(graph), set[str](), dict[str | None, str | None]()
    for copy in lost:
        was = {it.label: it.text for it in copy.taken}
        is_renamed = copy.origin_item not in origin.entities
        sign = (None, was.get("mode")) if is_renamed else (copy.origin_item, None)
        rows = free.get((*sign, was.get("cause"), was.get("effects", "")), [])
        rows = [it for it in rows if it.id not in taken]
        if (is_renamed or "cause" in was) and len({(it.item, it.mode) for it in rows}) == 1:
            taken.add((row := rows[0]).id)
            moved |= {copy.origin_item: row.item, copy.origin_mode: row.mode}
            mode = row.mode if is_renamed else copy.origin_mode
            draft.put(replace(copy, origin_row=row.id, origin_item=row.item, origin_mode=mode))
    if reuse.origin_resource not in origin.entities and (now := moved.get(reuse.origin_resource)):
        draft.put(replace(reuse, origin_resource=now))
    return draft.state()


def changes(snapshot: Snapshot, source: Snapshot, reuse: Reuse) -> list[Change]:
    origin = source.graph
    graph = realigned(snapshot.graph, origin, reuse)
    reuse, copies = graph.get(Reuse, reuse.id), copies_of(graph, reuse)
    by_origin, own_rows = {it.origin_row: it for it in copies}, {it.row for it in copies}
    theirs, ours = decision_texts(origin), decision_texts(graph)
    pairs: list[tuple[Copy | None, Row | None]] = [
        (by_origin.pop(row.id, None), row)
        for row in _in_scope(origin, reuse, copies)
        if not _is_one_project(origin, graph) or row.id not in own_rows
    ]
    pairs += ((it, None) for it in by_origin.values())
    groups: dict[str, list[tuple[Step, list[OriginDifference]]]] = {}
    for copy, row in pairs:
        if copy and not copy.row:
            continue
        was = {it.label: it.text for it in copy.taken} if copy else {}
        now = content(source, row, theirs) if row else {}
        if fields := tuple(it for it in {**was, **now} if was.get(it) != now.get(it)):
            here = content(snapshot, graph.get(Row, copy.row), ours) if copy and copy.row else {}
            cause = now.get("cause") or was.get("cause")
            own = [
                OriginDifference(cause, it, was.get(it), now.get(it), here.get(it)) for it in fields
            ]
            key = row.mode or row.item if row else copy and (copy.origin_mode or copy.origin_item)
            groups.setdefault(key or "", []).append((Step(copy, row, fields), own))
    return [_change(graph, origin, reuse, key, own) for key, own in groups.items()]


def _change(
    graph: Graph,
    origin: Graph,
    reuse: Reuse,
    key: str,
    own: list[tuple[Step, list[OriginDifference]]],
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
