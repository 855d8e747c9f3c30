"""The difference between two states of a project, in the terms of an FMEA."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import Annotated as A

from .analysis.actions import worst_risk
from .analysis.copies import copies_by_mode
from .analysis.snapshot import Snapshot
from .formats.worksheets.versions.changes import (
    CellChange,
    ChangeKind,
    RowChange,
    cell_changes,
    row_change,
)
from .model.build.statements import Statement, statement_of
from .model.entities import (
    Citation,
    CitationStatus,
    DeclaredGroup,
    EndEffect,
    ForeignTriples,
    Function,
    Link,
    LinkStatus,
    Merge,
    RejectedGroup,
    RejectedParent,
    Row,
)
from .model.graph import Graph, highest
from .model.ids import digest
from .model.integrity_levels import Integrity
from .model.lookup import resource_label
from .model.ratings import ActionPriority, most_urgent
from .model.text import text_key


@dataclass(frozen=True, slots=True)
class Change:
    """A difference in something other than a row."""

    kind: A[ChangeKind, "Whether it is new, different or gone."]
    subject: A[str, "What it is: item, link, gate, group, worksheet, setting and so on."]
    name: A[str, "Which one."]
    before: A[str | None, "What it was."]
    after: A[str | None, "What it is."]

    def __str__(self) -> str:
        values = " → ".join(filter(None, (self.before, self.after)))
        return f"{self.subject} {self.kind}: {self.name}: {values}"


@dataclass(frozen=True, slots=True)
class ModeRisk:
    """A failure mode's risk after completed actions, at its rolled-up severity."""

    severity: A[int | None, "The worse of its own and the rolled-up severity."]
    rpn: A[int | None, "The highest RPN of its rows."]
    action_priority: A[ActionPriority | None, "The highest Action Priority of its rows."]
    single_point_for: A[tuple[str, ...], "The end effects that it causes alone."]


@dataclass(frozen=True, slots=True)
class RiskChange:
    """A failure mode whose risk differs, though its own rows may not."""

    id: A[str, "The mode's id."]
    label: A[str, "Its item and its text."]
    before: A[ModeRisk | None, "Null if it is new."]
    after: A[ModeRisk | None, "Null if it is gone."]


@dataclass(frozen=True, slots=True)
class EffectRisk:
    """An end effect's figures."""

    severity: A[int | None, "Its severity."]
    probability: A[float | None, "Its probability; null if that is unknown."]
    estimated: A[bool, "Whether that rests on occurrence ranks."]


@dataclass(frozen=True, slots=True)
class EffectChange:
    """An end effect whose severity or probability differs."""

    name: A[str, "Its text."]
    before: A[EffectRisk | None, "Null if it is new."]
    after: A[EffectRisk | None, "Null if it is gone."]


@dataclass(frozen=True, slots=True)
class Comparison:
    """What differs between two revisions."""

    start: A[int, "The revision that it is from."]
    end: A[int, "The revision that it is to."]
    effects: A[tuple[EffectChange, ...], "The end effects."]
    risks: A[tuple[RiskChange, ...], "The failure modes' risks."]
    rows: A[tuple[RowChange, ...], "The rows."]
    others: A[tuple[Change, ...], "The hierarchy, links, gates, groups and settings."]


def compared(before: Snapshot, after: Snapshot, start: int, end: int) -> Comparison:
    was, now = _risks(before), _risks(after)
    risks = (
        RiskChange(
            key, (after if key in now else before).graph.label(key), was.get(key), now.get(key)
        )
        for key in now | was
        if was.get(key) != now.get(key)
    )
    old, new = _effects(before), _effects(after)
    effects = (
        EffectChange(name, *(it[key][1] if key in it else None for it in (old, new)))
        for key, (name, _) in (new | old | new).items()
        if key not in old or key not in new or old[key][1] != new[key][1]
    )
    graphs = before.graph, after.graph
    return Comparison(
        start,
        end,
        tuple(effects),
        tuple(risks),
        tuple(row_changes(*graphs, partial(_row_risks, before, after))),
        tuple(other_changes(*graphs)),
    )


def _risks(snapshot: Snapshot) -> dict[str, ModeRisk]:
    graph, found = snapshot.graph, {}
    for mode in snapshot.by_severity(it.id for it in graph.modes):
        own = [worst_risk(snapshot, row) for row in graph.rows_of(mode)]
        found[mode] = ModeRisk(
            graph.ranks.worst(
                "severity", [it.severity for it in own] or [snapshot.current_reach[mode].severity]
            ),
            highest(it.rpn for it in own),
            most_urgent({it.action_priority for it in own}),
            tuple(sorted(graph.get(EndEffect, it).name for it in snapshot.alone[mode])),
        )
    return found


def _effects(snapshot: Snapshot) -> dict[str, tuple[str, EffectRisk]]:
    found = {}
    for key in snapshot.end_effects:
        name, odds = snapshot.graph.label(key), snapshot.likelihood(key)
        chance = odds.probability and float(f"{odds.probability:.12g}")
        found[key if key in snapshot.graph.hazards else text_key(name)] = (
            name,
            EffectRisk(snapshot.reach[key].severity, chance, odds.estimated),
        )
    return found


def row_changes(
    before: Graph, after: Graph, risks: Callable[[str], tuple[CellChange, ...]] | None = None
) -> Iterator[RowChange]:
    """With `risks`, each row also has those cells, and one that came or went has all its own."""

    def whole(was: Statement | None, now: Statement | None, key: str) -> tuple[CellChange, ...]:
        named = ("item", "mode", "cause")
        cells = (*cell_changes(was, now), *risks(key)) if risks else ()
        return tuple(it for it in cells if it.field not in named)

    old = {row.id: statement_of(before, row) for row in before.rows}
    for row in after.rows:
        now, source = statement_of(after, row), after.source(row)
        if (was := old.pop(row.id, None)) is None:
            yield row_change(ChangeKind.ADDED, source, now, whole(None, now, row.id))
        elif was != now and (cells := cell_changes(was, now)):
            cells += risks(row.id) if risks else ()
            yield row_change(ChangeKind.CHANGED, source, now, cells)
    for key, was in old.items():
        yield row_change(ChangeKind.REMOVED, before.source(was.row), was, whole(was, None, key))


def _row_risks(before: Snapshot, after: Snapshot, key: str) -> tuple[CellChange, ...]:
    def text(snapshot: Snapshot, name: str) -> str | None:
        row = snapshot.graph.find(key)
        value = getattr(worst_risk(snapshot, row), name) if isinstance(row, Row) else None
        return None if value is None else str(value)

    cells = (
        CellChange(f"resulting_{it}", text(before, it), text(after, it))
        for it in ("rpn", "action_priority")
    )
    return tuple(it for it in cells if it.before != it.after)


def other_changes(before: Graph, after: Graph) -> Iterator[Change]:
    was, now = ({(it[0], it[1]): it[2:] for it in _facts(graph)} for graph in (before, after))
    for key in now | was:
        old, new = (it[key][1] if key in it else None for it in (was, now))
        if old != new:
            kind = (
                ChangeKind.CHANGED
                if old and new
                else ChangeKind.ADDED
                if new
                else ChangeKind.REMOVED
            )
            yield Change(kind, key[0], (now.get(key) or was[key])[0], old, new)


def _facts(graph: Graph) -> Iterator[tuple[str, str, str, str]]:
    """Yield a subject, what tells it from the others, its name and its value."""
    tree = graph.hierarchy
    if graph.mission_time:
        yield "setting", "hours", "mission time", f"{graph.mission_time:.12g} h"
    if chosen := graph.chosen_scheme:
        own = "" if chosen == graph.scheme.name else f" ({digest(chosen)})"
        yield "setting", "scheme", "rating scheme", graph.scheme.name + own
    for sheet in graph.worksheets:
        name = ", ".join(filter(None, (sheet.file, sheet.sheet))) or "added rows"
        scales = "/".join(map(str, graph.scales[sheet.id][:3]))
        fields = (f"{it.label}: {it.text}" for it in sheet.header_fields)
        form = f"a {sheet.kind or 'design'} sheet on the scales {scales}"
        yield "worksheet", sheet.id, name, "; ".join([form, *sheet.title, *fields])
    for item in tree.items.values():
        place = f"under {tree.items[item.parent].name}" if item.parent else "at the top"
        key = f", with the key {item.key}" if item.key else ""
        yield "item", item.id, tree.label(item.id), f'"{item.name}" {place}{key}'
    yield from _hazards_and_merges(graph)
    for mode in (it for it in graph.modes if it.gate_override):
        yield "gate", mode.id, graph.label(mode.id), mode.gate_override or ""
    for link in sorted(graph.all(Link), key=lambda it: it.id):
        value = "linked" if link.status is LinkStatus.ACTIVE else link.status
        yield (
            "link",
            link.id,
            f'"{graph.label(link.source)}" to "{graph.label(link.target)}"',
            value,
        )
    for group in sorted(graph.all(DeclaredGroup), key=lambda it: it.name):
        members = "; ".join(sorted(map(graph.label, group.members)))
        figures = " ".join(
            [group.model, *map(repr, group.factors), *filter(None, [group.category])]
        )
        yield "group", group.id, group.name, f"{figures} of {members}"
    for rejection in sorted(graph.all(RejectedGroup), key=lambda it: it.id):
        members = "; ".join(sorted(map(graph.label, rejection.members)))
        yield "group", rejection.id, members, "rejected"
    for key, copies in copies_by_mode(graph).items():
        yield (
            "copy",
            key,
            graph.label(key),
            "confirmed" if all(it.confirmed_at for it in copies) else "to review",
        )
    for it in sorted(graph.all(RejectedParent), key=lambda it: it.id):
        yield (
            "parent",
            it.id,
            f'"{tree.label(it.item)}" under "{tree.label(it.rejected)}"',
            "rejected",
        )
    for about in sorted(graph.all(ForeignTriples), key=lambda it: it.subject):
        name = getattr(graph.entities.get(about.subject[3:-1]), "name", about.subject)
        yield (
            "foreign triples",
            about.id,
            name,
            "; ".join(f"{it.label} {it.text}" for it in about.statements),
        )


def _hazards_and_merges(graph: Graph) -> Iterator[tuple[str, str, str, str]]:
    for hazard in graph.hazards.values():
        severity = hazard.severity or hazard.severity_class
        ratings = severity and f"severity {severity}", str(Integrity.of(hazard))
        value = ", ".join(filter(None, (f'"{hazard.name}"', *ratings)))
        yield hazard.kind, hazard.id, hazard.key or hazard.name, value
    for item in graph.hierarchy.items:
        for part in graph.standalone.get(item, ()):
            subject = "function" if isinstance(part, Function) else "mode"
            yield subject, part.id, f"{graph.hierarchy.label(item)}: {part.name}", f'"{part.name}"'
    for citation in sorted(graph.all(Citation), key=attrgetter("id")):
        if citation.status is not CitationStatus.SUGGESTED:
            ends = f'"{graph.label(citation.lower)}" to "{graph.label(citation.upper)}"'
            value = "linked" if citation.status is CitationStatus.ACTIVE else citation.status
            yield "link", f"{citation.lower} {citation.upper}", ends, value
    for merge in sorted(graph.all(Merge), key=attrgetter("id")):
        yield "merge", merge.id, merge.name, f'into "{resource_label(graph, merge.into)}"'
