"""People's decisions on links, one or many at a time."""

from collections.abc import Mapping, Sequence

from ..model.build.linking import link_id, refused_loops, relink
from ..model.entities import (
    Cause,
    Effect,
    Entity,
    FailureMode,
    Item,
    Link,
    LinkOrigin,
    LinkStatus,
    RejectedParent,
)
from ..model.errors import FmeaError
from ..model.graph import Graph
from ..model.ids import new_id
from ..model.incremental.links import relinked
from .draft import Draft


def _decision(graph: Graph, source: str, mode: str, status: LinkStatus, author: str | None) -> Link:
    if not isinstance(graph.get(Entity, source), Cause | Effect):
        raise FmeaError(f'"{source}" cannot be linked. Give a cause or an effect.')
    key = link_id(graph, source, graph.get(FailureMode, mode).id)
    return Link(key, source, mode, LinkOrigin.PERSON, status, author)


def linked(graph: Graph, modes: Mapping[str, str], author: str | None) -> Draft:
    """Return a draft with each source linked to its mode, in place of any link that it has."""
    draft = Draft(graph)
    for old in {it for source in modes for it in graph.links.get(source, ())}:
        if old.source in modes and old.status is not LinkStatus.REJECTED:
            del draft.entities[old.id]
    draft.put(*(_decision(graph, *pair, LinkStatus.ACTIVE, author) for pair in modes.items()))
    return draft


def closing_loops(graph: Graph, modes: Mapping[str, str]) -> dict[str, str]:
    """Return the sources that must stay unlinked, each with the loop that it would close."""
    known, left = {link.id for link in graph.refused}, dict(modes)
    found: dict[str, str] = {}
    while True:
        state = linked(graph, left, None).state()
        after = relinked(graph, state) or relink(state.entities)
        if known.issuperset(link.id for link in after.refused):
            return found
        loops = [(link, loop) for link, loop in refused_loops(after) if link.id not in known]
        for link, loop in loops:
            # A person's link can push out one that a rule made. Then the former is to blame.
            blamed = [link.source] if link.source in left else []
            blamed = blamed or [it for it, mode in left.items() if graph.label(mode) in loop]
            found |= dict.fromkeys(blamed or left, loop)
        left = {source: mode for source, mode in left.items() if source not in found}


def rejected(
    graph: Graph,
    links: Sequence[tuple[str, str]],
    parents: Sequence[tuple[str, str]],
    author: str | None,
) -> Draft:
    draft = Draft(graph)
    draft.put(*(_decision(graph, *pair, LinkStatus.REJECTED, author) for pair in links))
    for pair in parents:
        item, parent = (graph.get(Item, it).id for it in pair)
        key = new_id(RejectedParent, pair, graph.project.name)
        draft.put(RejectedParent(key, item, parent, author))
    return draft
