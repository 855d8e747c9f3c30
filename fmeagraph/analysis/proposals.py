"""Suggested links and parents, as they are shown."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Annotated as A

from ..editing.items import lower_and_upper
from ..model.build.citations import source_and_target
from ..model.caching import cached_property
from ..model.entities import Citation, CitationStatus, Link
from ..model.errors import FmeaError
from ..model.ids import digest
from .parents import Placement, placements
from .results import FailureRef
from .snapshot import Snapshot
from .suggestions import LIKELY, Match, Matcher

# The score of a key that is only mentioned. It is below `LIKELY`, so that a person must look.
_MENTIONED = 0.5


@dataclass(frozen=True, slots=True)
class LinkSuggestion:
    """A cause or an effect that may be a failure mode to which no rule links it."""

    id: A[str, "The id to accept or reject it by."]
    source: A[FailureRef, "The cause or the effect."]
    mode: A[FailureRef, "The failure mode that it may be, or the hazard that it may lead to."]
    score: A[float, "From 0 to 1. It ranks suggestions, and is no probability."]
    reason: A[str, "Why, in words."]
    is_best: A[bool, "Whether no other mode fits the source as well."]
    can_place: A[bool, "Whether the two stand in separate trees, which accepting it can join."]


@dataclass(frozen=True, slots=True)
class ParentSuggestion:
    """An item at the top that may belong under another."""

    id: A[str, "The id to accept or reject it by."]
    item_id: A[str, "The item's id."]
    item: A[str, "Its name."]
    parent_id: A[str, "The id of the item that may be its parent."]
    parent: A[str, "That item's name."]
    score: A[float, "From 0 to 1. It ranks suggestions, and is no probability."]
    reason: A[str, "Why, in words."]


def checked_score(score: float) -> float:
    if not 0 <= score <= 1:
        raise FmeaError(f"The score {score:g} is impossible. Give a number from 0 to 1.")
    return score


class Proposals:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self._matcher = snapshot, Matcher(snapshot.graph)

    @cached_property
    def _matches(self) -> list[Match]:
        return sorted(self._matcher.matches(), key=lambda it: -it.score)

    @cached_property
    def _placements(self) -> list[Placement]:
        return placements(self._matcher, self._matches)

    def links(self, min_score: float | None) -> list[LinkSuggestion]:
        graph, least = (
            self.snapshot.graph,
            LIKELY if min_score is None else checked_score(min_score),
        )
        found = []
        mentioned = {(it.source.id, it.mode.id): it for it in self._mentioned}
        for it in self._matches:
            is_mentioned = (it.source.id, it.mode.id) in mentioned
            if it.score >= least or (min_score is None and (it.is_equal or is_mentioned)):
                mentioned.pop((it.source.id, it.mode.id), None)
                ends = it.source.id, it.mode.id
                tops = set(map(graph.hierarchy.top, lower_and_upper(graph, *ends)))
                source, mode = self.snapshot.refs(ends)
                found.append(
                    LinkSuggestion(
                        _id(*ends), source, mode, it.score, it.reason, it.is_best, len(tops) > 1
                    )
                )
        found += (it for it in mentioned.values() if min_score is None or it.score >= least)
        return sorted(found, key=lambda suggestion: -suggestion.score)

    @cached_property
    def _mentioned(self) -> list[LinkSuggestion]:
        """The keys that cells mention without saying that the one leads to the other."""
        graph, suggestions = self.snapshot.graph, {}
        rejected = {(link.source, link.target) for link in graph.all(Link)}
        for citation in sorted(graph.all(Citation), key=attrgetter("id")):
            ends = source_and_target(graph, citation.lower, citation.upper)
            is_open = ends not in rejected and citation.upper not in graph.cited_above(
                citation.lower
            )
            if citation.status is CitationStatus.SUGGESTED and is_open:
                reason = (
                    f'The cell under "{citation.column}" mentions "{citation.key}", but does not '
                    "clearly say that the one leads to the other."
                )
                source, target = self.snapshot.refs(ends)
                suggestions[ends] = LinkSuggestion(
                    _id(*ends), source, target, _MENTIONED, reason, False, False
                )
        return list(suggestions.values())

    def parents(self, min_score: float | None) -> list[ParentSuggestion]:
        label = self.snapshot.graph.hierarchy.label
        least = LIKELY if min_score is None else checked_score(min_score)
        return [
            ParentSuggestion(
                _id(it.item, it.parent),
                it.item,
                label(it.item),
                it.parent,
                label(it.parent),
                it.score,
                it.reason,
            )
            for it in self._placements
            if it.score >= least
        ]


def _id(one: str, other: str) -> str:
    return f"suggestion-{digest(one, other)}"
