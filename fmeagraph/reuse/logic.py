"""Gives copies the links and common-cause groups that hold among their origins."""

from collections.abc import Collection
from dataclasses import replace

from ..editing import links as deciding
from ..editing.groups import group_id
from ..model.entities import (
    Cause,
    Copy,
    DeclaredGroup,
    Effect,
    Link,
    LinkOrigin,
    LinkStatus,
    Reuse,
    Row,
)
from ..model.graph import Graph
from ..model.text import listing, text_key


def _counterparts(graph: Graph, origin: Graph, reuse: Reuse) -> dict[str, str]:
    """Return the failure here that stands for each of the origin's."""
    found: dict[str, str] = {}
    for copy in graph.all(Copy):
        theirs = origin.entities.get(copy.origin_row)
        if copy.reuse == reuse.id and copy.row and isinstance(theirs, Row):
            ours = graph.get(Row, copy.row)
            effects = {text_key(graph.get(Effect, it).name): it for it in ours.effects}
            pairs = [(theirs.mode, ours.mode), (theirs.cause, ours.cause)]
            pairs += (
                (it, effects.get(text_key(origin.get(Effect, it).name))) for it in theirs.effects
            )
            found.update((there, here) for there, here in pairs if there and here)
    return found


def with_logic(
    graph: Graph, origin: Graph, reuse: Reuse, rows: Collection[Row], author: str | None
) -> tuple[Graph, list[str]]:
    """Return the project with the logic of these rows of the origin, and notes on what is lost."""
    here = _counterparts(graph, origin, reuse)
    own = {it for row in rows for it in (row.mode, row.cause, *row.effects) if it in here}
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
        graph = deciding.rejected(graph, refused, [], author).finish()
    draft = deciding.linked(graph, wanted, author)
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
        while not known and group_id(graph, name) in draft.entities:
            name = f"{group.name} ({(count := count + 1)})"
        draft.put(
            replace(group, id=group_id(graph, name), name=name, members=members, from_file=None)
        )
    return draft.finish(), notes
