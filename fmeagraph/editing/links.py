"""People's decisions on links, one or many at a time."""

from collections.abc import Iterable, Mapping

from ..model.build.citations import decision_id, source_and_target
from ..model.entities import (
    Cause,
    CitationDecision,
    CitationStatus,
    Effect,
    Entity,
    Failure,
    FailureMode,
    Hazard,
    Item,
    Link,
    LinkOrigin,
    LinkStatus,
    RejectedParent,
)
from ..model.errors import FmeaError
from ..model.graph import Graph
from ..model.ids import link_id
from ..model.loops import spelled
from ..model.references import identified
from .draft import Draft, closed_loop


def _decision(graph: Graph, source: str, mode: str, status: LinkStatus, author: str | None) -> Link:
    if not isinstance(graph.get(Entity, source), Cause | Effect):
        raise FmeaError(f'"{source}" cannot be linked. Give a cause or an effect.')
    key = link_id(graph.project.name, source, graph.get(FailureMode, mode).id)
    return Link(key, source, mode, LinkOrigin.PERSON, status, author)


def _citation_ends(graph: Graph, source: str, target: str) -> tuple[str, str]:
    """Return the lower and the upper of two failures. What a cause is linked to leads to it."""
    return (target, source) if isinstance(graph.find(source), Cause) else (source, target)


def _is_cited(graph: Graph, source: str, target: str, *statuses: CitationStatus) -> bool:
    """Tell whether a decision on two failures is one on a citation, and not on what a text is."""
    ends = _citation_ends(graph, source, target)
    citations = graph.citations.get(source, ())
    is_stated = any(
        (citation.lower, citation.upper) == ends and citation.status in statuses
        for citation in citations
    )
    kinds = graph.get(Entity, source), graph.get(Entity, target)
    return is_stated or isinstance(kinds[0], FailureMode | Hazard) or isinstance(kinds[1], Hazard)


def decide_citation(draft: Draft, lower: str, upper: str, holds: bool, author: str | None) -> str:
    """Say whether one failure leads to another, and return the id of that decision."""
    graph = draft.graph
    start, end = graph.get(Failure, lower), graph.get(Failure, upper)
    if isinstance(start, FailureMode):
        fits = isinstance(end, FailureMode | Hazard | Cause)
    elif isinstance(start, Effect):
        fits = isinstance(end, FailureMode | Hazard)
    else:
        fits = isinstance(start, Hazard) and isinstance(end, Hazard)
    if not fits or lower == upper:
        raise FmeaError(
            f'"{graph.label(lower)}" cannot be said to lead to "{graph.label(upper)}". '
            "Give a mode, "
            "an effect or a goal, and then a higher mode, a goal or a hazard."
        )
    key = decision_id(graph.project.name, lower, upper)
    draft.put(CitationDecision(key, lower, upper, holds, author))
    return key


def put_links(draft: Draft, targets: Mapping[str, str], author: str | None) -> list[str]:
    """Link each source to its target, and return the ids of the decisions.

    A cause or an effect that is linked to a mode loses any other such link.
    """
    graph, ids = draft.graph, []
    for source, target in targets.items():
        if _is_cited(graph, source, target, CitationStatus.REJECTED):
            ids.append(decide_citation(draft, *_citation_ends(graph, source, target), True, author))
            continue
        for old in graph.links.get(source, ()):
            if old.source == source and old.status is not LinkStatus.REJECTED:
                del draft.entities[old.id]
        draft.put(link := _decision(graph, source, target, LinkStatus.ACTIVE, author))
        ids.append(link.id)
    return ids


def closing_loops(graph: Graph, targets: Mapping[str, str]) -> dict[str, str]:
    """Return the sources that must stay unlinked, each with the loop that it would close."""
    left, loops = dict(targets), dict[str, str]()
    while True:
        put_links(draft := Draft(graph, allows_loops=True), left, None)
        if (cycle := closed_loop(graph, after := draft.finish())) is None:
            return loops
        # Of the links in the loop, the one that came last is to blame.
        blamed = [source for source, target in left.items() if target in cycle][-1:] or list(left)
        loops |= dict.fromkeys(blamed, spelled(after, cycle))
        left = {source: target for source, target in left.items() if source not in loops}


def reject_links(draft: Draft, pairs: Iterable[tuple[str, str]], author: str | None) -> list[str]:
    """Say of each source and target that they are not linked, and return the decisions' ids."""
    graph, ids = draft.graph, []
    for source, target in pairs:
        if _is_cited(graph, source, target, CitationStatus.ACTIVE, CitationStatus.REJECTED):
            ids.append(
                decide_citation(draft, *_citation_ends(graph, source, target), False, author)
            )
            if graph.linked.get(source) != target:
                continue
        draft.put(link := _decision(graph, source, target, LinkStatus.REJECTED, author))
        ids.append(link.id)
    return ids


def links_of(graph: Graph, source: str, target: str | None) -> list[tuple[str, str]]:
    """Return the ends of what unlinking a failure undoes, or of the suggestion that it rejects."""
    if source in graph.linked and target in (None, graph.linked[source]):
        return [(source, graph.linked[source])]
    rows = graph.rows_of(source) if isinstance(graph.find(source), FailureMode) else ()
    citations = [
        citation
        for key in (source, *(row.id for row in rows))
        for citation in graph.citations.get(key, ())
    ]
    of_rows = {part for row in rows for part in (row.cause, *row.effects)}
    cited = {
        source_and_target(graph, citation.lower, citation.upper)
        for citation in citations
        if citation.status is CitationStatus.ACTIVE
    }
    pairs = [
        ends
        for ends in sorted(cited)
        if ends[0] in (source, *of_rows) and target in (None, ends[1])
    ]
    return pairs or ([(source, target)] if target else [])


def reject_parents(draft: Draft, pairs: Iterable[tuple[str, str]], author: str | None) -> None:
    """Say of each item and parent that the one is not under the other."""
    for pair in pairs:
        item, parent = (draft.graph.get(Item, key).id for key in pair)
        draft.put(identified(RejectedParent("", item, parent, author), draft.graph.project.name))
