"""Gives copies the links and common-cause groups that hold among their origins."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from operator import attrgetter

from ..editing.draft import Draft
from ..editing.links import decide_citation, put_links, reject_links
from ..editing.merges import merge
from ..model.build.citations import source_and_target
from ..model.declarations import DECLARATIONS
from ..model.entities import (
    Cause,
    Citation,
    CitationStatus,
    Copy,
    DeclaredGroup,
    Effect,
    EndEffect,
    Link,
    LinkOrigin,
    LinkStatus,
    Reuse,
    Row,
)
from ..model.graph import Graph, uses
from ..model.ids import group_id
from ..model.references import as_copied, decisions_of, redirected, without_loose_ends
from ..model.text import listing, text_key


def _counterparts(graph: Graph, origin: Graph, reuse: Reuse) -> dict[str, str]:
    """Return the resource here that stands for each of the origin's."""
    found: dict[str, str] = {}
    for copy in graph.all(Copy):
        theirs = origin.entities.get(copy.origin_row)
        if copy.reuse == reuse.id and copy.row and isinstance(theirs, Row):
            ours = graph.get(Row, copy.row)
            effects = {_level_and_text(graph, effect): effect for effect in ours.effects}
            pairs = [(theirs.mode, ours.mode), (theirs.cause, ours.cause), (theirs.id, ours.id)]
            pairs += (theirs.function, ours.function), (theirs.item, ours.item)
            pairs += ((it, effects.get(_level_and_text(origin, it))) for it in theirs.effects)
            found.update((there, here) for there, here in pairs if there and here)
    return found


def _level_and_text(graph: Graph, effect: str) -> tuple[str, str]:
    return graph.level_of(effect), text_key(graph.get(Effect, effect).name)


def with_logic(
    graph: Graph,
    origin: Graph,
    reuse: Reuse,
    rows: Collection[Row],
    author: str | None,
    rowless: Mapping[str, str] | None = None,
) -> tuple[Graph, list[str]]:
    """Return the project with the logic of these rows of the origin, and notes on what is lost."""
    here = _counterparts(graph, origin, reuse) | {**(rowless or {})}
    own = {key for row in rows for key in (row.id, *uses(row)) if key in here}.union(rowless or ())
    is_same = origin.project.name == graph.project.name
    wanted, refused, lost = dict[str, str](), list[tuple[str, str]](), list[Link]()
    copied, feeding = set(here.values()), dict[str, None]()
    own_links = {
        it.source
        for it in graph.all(Link)
        if (it.origin, it.status) == (LinkOrigin.PERSON, LinkStatus.ACTIVE)
        and it.target not in copied
    }
    for source, mode in origin.linked.items():
        if mode in own and source not in here and isinstance(origin.entities[source], Effect):
            feeding.update({origin.label(row.mode or ""): None for row in origin.rows_of(source)})
    for link in sorted(origin.all(Link), key=lambda it: it.id):
        if link.source in own:
            source = here[link.source]
            is_shared = (
                is_same
                and isinstance(origin.entities[link.source], Cause)
                and link.origin is LinkOrigin.PERSON
            )
            target = here.get(link.target, link.target if is_shared else None)
            if source in own_links:
                continue
            if target and link.status is LinkStatus.REJECTED:
                refused.append((source, target))
            elif target and link.status is LinkStatus.ACTIVE and graph.linked.get(source) != target:
                wanted[source] = target
            elif link.status is LinkStatus.ACTIVE and source not in graph.linked:
                lost.append(link)
    if refused:
        reject_links(draft := Draft(graph, allows_loops=True), refused, author)
        graph = draft.finish()
    put_links(draft := Draft(graph, allows_loops=True), wanted, author)
    _copy_decisions(draft, origin, here, own)
    uncited = _copy_citations(draft, origin, here, own, author)
    causes = [
        origin.label(it.source) for it in lost if isinstance(origin.entities[it.source], Cause)
    ]
    notes = [
        f"In the origin {listing(causes)} stood for failure modes that are not copied. Here they "
        "are separate basic events. Link them to this project's modes."
    ] * bool(causes)

    if feeding:
        notes.append(
            f"In the origin {listing(sorted(feeding))} also lead to what is copied, and are not "
            "copied. Probabilities here lack them."
        )

    for group in sorted(origin.all(DeclaredGroup), key=lambda it: it.name):
        if own.isdisjoint(group.members):
            continue
        if not all(it in here for it in group.members):
            notes.append(
                f'The common-cause group "{group.name}" has members that are not copied, so it is '
                "left out. Declare it again here."
            )
            continue
        members = tuple(sorted({here[it] for it in group.members}))
        known = next(
            (it for it in graph.all(DeclaredGroup) if set(it.members) & set(members)), None
        )
        name, count = known.name if known else group.name, 1
        while not known and group_id(graph.project.name, name) in draft.entities:
            name = f"{group.name} ({(count := count + 1)})"
        draft.put(
            replace(
                group,
                id=group_id(graph.project.name, name),
                name=name,
                members=members,
                from_file=None,
            )
        )
    return _with_merged_ends(draft.finish(), origin, author), [*notes, *uncited]


def _with_merged_ends(graph: Graph, origin: Graph, author: str | None) -> Graph:
    """Merge the end effects that are one in the origin. Other merges are in the copied texts."""
    for end in origin.in_order(end for end in origin.all(EndEffect) if end.aliases):
        for alias in end.aliases:
            kept, absorbed = (
                graph.end_effect_by_text.get(text_key(it)) for it in (end.name, alias)
            )
            if kept and type(absorbed) is EndEffect and absorbed != kept:
                graph, _ = merge(Draft(graph, allows_loops=True), absorbed, kept, author)
    return graph


def _copy_decisions(draft: Draft, origin: Graph, here: Mapping[str, str], new: set[str]) -> None:
    """Copy each decision whose owner is `new`, where its class says that it goes with that."""
    project = draft.graph.project.name
    for decision in decisions_of(origin):
        declared = DECLARATIONS[type(decision)]
        if declared.copied and declared.owner and getattr(decision, declared.owner) in new:
            copied = redirected(as_copied(decision), here, project)
            if not declared.identified_by:
                copied = replace(copied, id=draft.new_id(type(copied), decision.id))
            if whole := without_loose_ends(copied, draft.entities):
                draft.put(whole)


def _copy_citations(
    draft: Draft, origin: Graph, here: Mapping[str, str], new: set[str], author: str | None
) -> list[str]:
    """Keys are not copied, so what they linked becomes a decision. Return notes on what cannot."""
    is_same_project, lost = origin.project.name == draft.graph.project.name, set[str]()
    for citation in sorted(origin.all(Citation), key=attrgetter("id")):
        ends = citation.lower, citation.upper
        if citation.status is not CitationStatus.ACTIVE or new.isdisjoint(ends):
            continue
        source, target = source_and_target(origin, *ends)
        if source in here and (target in here or is_same_project):
            lower, upper = (here.get(end, end) for end in ends)
            if upper not in draft.graph.cited_above(lower):
                decide_citation(draft, lower, upper, True, author)
        else:
            lost.add(" → ".join(map(origin.label, ends)))
    note = (
        f"In the origin, cited keys link {listing(sorted(lost))}. One end of each is not copied, "
        "so these links are left out. Cite this project's keys, or link them."
    )
    return [note] if lost else []
