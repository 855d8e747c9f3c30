"""Links, citations and people's decisions on citations, all shown as links."""

from ..model.build.citations import decision_id, source_and_target
from ..model.entities import (
    Citation,
    CitationDecision,
    CitationStatus,
    Failure,
    HazardEntry,
    Link,
    LinkOrigin,
    LinkStatus,
    Row,
)
from .results import FailureLink
from .snapshot import Snapshot


def all_links(snapshot: Snapshot) -> list[FailureLink]:
    """Return the links and the decided citations, in the order of their ends."""
    graph = snapshot.graph
    citations = [
        citation
        for citation in graph.all(Citation)
        if citation.status is not CitationStatus.SUGGESTED
    ]
    # A person's decision to accept what a cell cites is shown once, with that cell.
    in_cells = {(citation.lower, citation.upper) for citation in citations if citation.column}
    shown = (
        citation
        for citation in citations
        if citation.column or (citation.lower, citation.upper) not in in_cells
    )

    def order(link: FailureLink) -> list[object]:
        ends = (graph.get(Failure, end.id) for end in (link.source, link.mode))
        return [*map(graph.order, ends), link.id]

    joining: list[Link | Citation] = [*graph.all(Link), *shown]
    return sorted((as_link(snapshot, entity) for entity in joining), key=order)


def as_link(snapshot: Snapshot, entity: Link | Citation | CitationDecision) -> FailureLink:
    """Return a link or a citation. Its source is the failure that a cell speaks of."""
    graph = snapshot.graph
    if isinstance(entity, Link):
        source, mode = snapshot.refs((entity.source, entity.target))
        return FailureLink(entity.id, source, mode, entity.origin, entity.status, entity.author)
    source, target = snapshot.refs(source_and_target(graph, entity.lower, entity.upper))
    if isinstance(entity, CitationDecision):
        status = LinkStatus.ACTIVE if entity.holds else LinkStatus.REJECTED
        return FailureLink(entity.id, source, target, LinkOrigin.PERSON, status, entity.author)
    stating = graph.find(entity.stated_in)
    place = graph.source(stating) if isinstance(stating, Row | HazardEntry) else None
    decision = graph.find(decision_id(graph.project.name, entity.lower, entity.upper))
    return FailureLink(
        id=entity.id,
        source=source,
        mode=target,
        origin=LinkOrigin.KEY if place else LinkOrigin.PERSON,
        status=LinkStatus.ACTIVE if entity.status is CitationStatus.ACTIVE else LinkStatus.REJECTED,
        author=decision.author if isinstance(decision, CitationDecision) else None,
        key=entity.key,
        cited_in=place,
        column=entity.column,
    )
