"""People's decisions on links and groups, as a worksheet's "Link decisions" column states them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..ccf import CauseCategory, CommonCauseModel
from ..entities import (
    Cell,
    Changes,
    Citation,
    CitationDecision,
    CitationStatus,
    DeclaredGroup,
    Failure,
    FailureMode,
    Hazard,
    Link,
    LinkOrigin,
    LinkStatus,
    Row,
    Worksheet,
)
from ..errors import FmeaError
from ..graph import Graph
from ..ids import group_id, link_id
from ..incremental.graph import with_changes
from ..text import text_key
from .assembly import reidentified
from .citations import decision_id, source_and_target
from .linking import relink

FIELD = "links"

_LINE = re.compile(r'(?:cause|effect(?: (\d{1,3}))?) is( not)? ["“](.+)["”]', re.IGNORECASE)

_LEADS = re.compile(
    r"(mode|effect(?: (\d{1,3}))?|cause) "
    r'(leads to|does not lead to|follows from|does not follow from) ["“](.+)["”]'
)
_ALIAS = re.compile(r'mode also means ["“](.+)["”]')
_MEMBER = re.compile(
    rf'(cause|mode) is in ["“](.+)["”] \(({"|".join(CommonCauseModel)})'
    rf"((?: \d+(?:\.\d+)?(?:e-\d+)?)+)(?: ({'|'.join(CauseCategory)}))?\)"
)


@dataclass(frozen=True, slots=True)
class Decision:
    """Says that a row's cause, or its effect of this index, is or is not the `mode` so labelled."""

    effect: int | None
    mode: str
    holds: bool
    text: str


@dataclass(frozen=True, slots=True)
class Leading:
    """Says that a row's mode or effect leads to `other`, or that its cause follows from it."""

    role: str
    effect: int
    other: str
    holds: bool
    text: str


@dataclass(frozen=True, slots=True)
class Membership:
    """Says that a row's cause, or else its mode, is in a declared group."""

    of_cause: bool
    group: DeclaredGroup
    text: str


@dataclass(frozen=True, slots=True)
class Alias:
    """Says that a mode of this `name` was merged into a row's mode."""

    name: str
    text: str


def is_decision(text: str) -> bool:
    return any(form.match(text) for form in (_LINE, _LEADS, _ALIAS, _MEMBER))


def membership_text(group: DeclaredGroup, of_cause: bool) -> str:
    figures = " ".join([group.model, *map(repr, group.factors), *filter(None, [group.category])])
    return f'{"cause" if of_cause else "mode"} is in "{" ".join(group.name.split())}" ({figures})'


def parse_decisions(text: str) -> list[Decision | Leading | Alias | Membership]:
    decisions: list[Decision | Leading | Alias | Membership] = []
    for line in filter(None, map(str.strip, text.split("\n"))):
        if member := _MEMBER.fullmatch(line):
            factors, category = tuple(map(float, member[4].split())), member[5]
            model, kind = CommonCauseModel(member[3]), CauseCategory(category) if category else None
            group = DeclaredGroup("", member[2], (), model, factors, kind)
            decisions.append(Membership(member[1] == "cause", group, line))
            continue
        if alias := _ALIAS.fullmatch(line):
            decisions.append(Alias(alias[1], line))
            continue
        if leads := _LEADS.fullmatch(line):
            role, holds = leads[1].split()[0], "not" not in leads[3]
            decisions.append(Leading(role, int(leads[2] or 1) - 1, leads[4], holds, line))
            continue
        if (match := _LINE.fullmatch(line)) is None:
            raise FmeaError(
                f'"{line}" is no decision. Write: cause is "Item: mode", or: effect 1 is not '
                '"Item: mode", or: cause is in "Group" (beta-factor 0.1).'
            )
        effect = None if line[0] in "cC" else int(match[1] or 1) - 1
        decisions.append(Decision(effect, match[3], not match[2], line))
    return decisions


def pending_decisions(graph: Graph, worksheet: Worksheet) -> Iterator[tuple[Row, Cell]]:
    """Yield the cells that are not links yet. A decision waits there until its mode arrives."""
    labels = {column.label for column in worksheet.columns if column.text == FIELD}
    for row in graph.rows_of(worksheet.id) if labels else ():
        yield from ((row, cell) for cell in row.other_columns if cell.label in labels and row.mode)


def _address(graph: Graph, mode: FailureMode) -> str:
    text = graph.label(mode.id).removeprefix(graph.hierarchy.label(mode.item))
    return " ".join(f"{graph.hierarchy.address(mode.item)}{text}".split())


def decision_texts(graph: Graph) -> dict[str, str]:
    """Return the text of the column for each row that needs one."""
    lines: dict[str, list[str]] = {}
    for link in graph.all(Link):
        if link.origin is LinkOrigin.PERSON:
            row = graph.rows_of(link.source)[0]
            is_cause = row.cause == link.source
            source = "cause" if is_cause else f"effect {row.effects.index(link.source) + 1}"
            verb = "is not" if link.status is LinkStatus.REJECTED else "is"
            target = _address(graph, graph.get(FailureMode, link.target))
            lines.setdefault(row.id, []).append(f'{source} {verb} "{target}"')
    for group in graph.all(DeclaredGroup):
        for member in group.members:
            for row in graph.rows_of(member)[:1]:
                lines.setdefault(row.id, []).append(membership_text(group, row.cause == member))
    for mode in graph.all(FailureMode):
        for row in graph.rows_of(mode.id)[:1] if mode.aliases else ():
            aliases = (" ".join(alias.split()) for alias in mode.aliases)
            lines.setdefault(row.id, []).extend(f'mode also means "{alias}"' for alias in aliases)
    holding = dict.fromkeys(_between_worksheets(graph), True)
    holding |= {
        (decision.lower, decision.upper): decision.holds for decision in graph.all(CitationDecision)
    }
    for ends, holds in holding.items():
        source, target = source_and_target(graph, *ends)
        for row in graph.rows_of(source)[:1] if source not in graph.hazards else ():
            lines.setdefault(row.id, []).append(_leading_text(graph, row, source, target, holds))
    return {row: "\n".join(sorted(own)) for row, own in lines.items()}


def _between_worksheets(graph: Graph) -> Iterator[tuple[str, str]]:
    """Yield what a text cites with no hierarchy to back it. One table alone would not link that."""
    depth = graph.hierarchy.depth
    for citation in graph.all(Citation):
        ends = graph.get(Failure, citation.lower), graph.get(Failure, citation.upper)
        lower, upper = map(graph.item_of, ends)
        is_in_text = not all(isinstance(end, FailureMode) for end in ends)
        is_active = citation.status is CitationStatus.ACTIVE
        if is_active and is_in_text and lower and upper and depth[lower] <= depth[upper]:
            yield citation.lower, citation.upper


def _leading_text(graph: Graph, row: Row, source: str, target: str, holds: bool) -> str:
    other = graph.get(Failure, target)
    key = other.key if isinstance(other, Hazard) else None
    name = _address(graph, other) if isinstance(other, FailureMode) else key or other.name
    if source == row.cause:
        return f'cause {"follows" if holds else "does not follow"} from "{name}"'
    role = "mode" if source == row.mode else f"effect {row.effects.index(source) + 1}"
    return f'{role} {"leads" if holds else "does not lead"} to "{name}"'


def without_stated_members(graph: Graph, worksheets: set[str]) -> Graph:
    """Take out of the groups what these worksheets put in, before they state it again."""
    groups = [group for group in graph.all(DeclaredGroup) if group.from_file]
    if not groups:
        return graph
    changes: Changes = {}
    for group in groups:
        members = tuple(
            member
            for member in group.members
            if not any(r.worksheet in worksheets for r in graph.rows_of(member))
        )
        changes[group.id] = replace(group, members=members) if members else None
    return with_changes(graph, changes)


def with_decisions(graph: Graph) -> Graph:
    """Apply each pending decision whose ends exist. Merges come first, as they change the modes."""
    return _applied(_applied(graph, (Alias,)), (Decision, Leading, Membership))


def _applied(graph: Graph, kinds: tuple[type, ...]) -> Graph:
    pending = [
        pending for worksheet in graph.worksheets for pending in pending_decisions(graph, worksheet)
    ]
    if not pending:
        return graph
    applier = _Applier(graph)
    for row, cell in pending:
        decisions = parse_decisions(cell.text)
        left = [
            decision.text
            for decision in decisions
            if not (isinstance(decision, kinds) and applier.apply(row, decision))
        ]
        cells = (
            replace(kept, text="\n".join(left)) if kept is cell else kept
            for kept in row.other_columns
        )
        applier.changes[row.id] = replace(
            row, other_columns=tuple(cell for cell in cells if cell.text)
        )
    graph = with_changes(graph, applier.changes)
    merged = {mode.item for mode in applier.changes.values() if isinstance(mode, FailureMode)}
    return relink(with_changes(graph, reidentified(graph, merged)).entities)


class _Applier:
    """Collects in `changes` what decisions come to."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.project = graph, graph.project.name
        self.changes: Changes = {}
        self._modes = {text_key(graph.label(mode.id)): mode.id for mode in graph.modes}
        self._modes |= {text_key(_address(graph, mode)): mode.id for mode in graph.modes}
        self._hazards = {
            text_key(hazard.key or hazard.name): hazard.id for hazard in graph.hazards.values()
        }
        self._groups = {text_key(group.name): group for group in graph.all(DeclaredGroup)}

    def apply(self, row: Row, decision: Decision | Leading | Alias | Membership) -> bool:
        """Tell False if the decision must wait."""
        match decision:
            case Decision():
                return self._link(row, decision)
            case Leading():
                return self._lead(row, decision)
            case Membership():
                return self._join(row, decision)
        mode = self.changes.get(row.mode or "") or self.graph.find(row.mode or "")
        if isinstance(mode, FailureMode) and decision.name not in mode.aliases:
            self.changes[mode.id] = replace(mode, aliases=(*mode.aliases, decision.name))
        return True

    def _author(self, key: str) -> str | None:
        return getattr(self.graph.find(key), "author", None)

    def _link(self, row: Row, decision: Decision) -> bool:
        source = row.cause if decision.effect is None else _effect(row, decision.effect)
        if not source or not (target := self._modes.get(text_key(decision.mode))):
            return False
        for old in self.graph.links.get(source, ()) if decision.holds else ():
            if old.status is LinkStatus.ACTIVE:
                self.changes.setdefault(old.id, None)
        key = link_id(self.project, source, target)
        status = LinkStatus.ACTIVE if decision.holds else LinkStatus.REJECTED
        self.changes[key] = Link(key, source, target, LinkOrigin.PERSON, status, self._author(key))
        return True

    def _lead(self, row: Row, decision: Leading) -> bool:
        is_of_cause, name = decision.role == "cause", text_key(decision.other)
        source = {"mode": row.mode, "cause": row.cause}.get(
            decision.role, _effect(row, decision.effect)
        )
        target = self._modes.get(name) or (None if is_of_cause else self._hazards.get(name))
        if not (source and target):
            return False
        ends = (target, source) if is_of_cause else (source, target)
        key = decision_id(self.project, *ends)
        self.changes[key] = CitationDecision(key, *ends, decision.holds, self._author(key))
        return True

    def _join(self, row: Row, decision: Membership) -> bool:
        name, wanted = text_key(decision.group.name), decision.group
        member = row.cause if decision.of_cause else row.mode
        new = replace(wanted, id=group_id(self.project, name), from_file=True)
        group = self._groups.get(name, new)
        agrees = (group.model, group.factors) == (wanted.model, wanted.factors)
        if not (member and agrees and (group.from_file or member in group.members)):
            return False
        group = replace(group, members=tuple(sorted({*group.members, member})))
        self._groups[name] = self.changes[group.id] = group
        return True


def _effect(row: Row, index: int) -> str | None:
    return row.effects[index] if 0 <= index < len(row.effects) else None
