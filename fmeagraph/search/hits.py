"""What a search gives back."""

from dataclasses import dataclass
from typing import Annotated as A

from ..model.entities import ControlKind
from ..model.graph import Source
from ..model.hierarchy import PATH_SEPARATOR
from .cards import Card, HitKind


@dataclass(frozen=True, slots=True)
class PastControl:
    """A control on a failure mode or its causes."""

    kind: A[ControlKind, "What it does."]
    name: A[str, "Its text."]


@dataclass(frozen=True, slots=True)
class PastAction:
    """An action that was completed, and that improved a rating."""

    name: A[str, "What was done."]
    gain: A[str, 'What it improved, as in "occurrence 8 → 2".']


@dataclass(frozen=True, slots=True)
class SearchHit:
    """The text of a failure mode that fits a query best, with the mode's context."""

    kind: A[HitKind, "What the text is."]
    name: A[str, "The text."]
    mode: A[str | None, "The failure mode that it is or belongs to; null if its row has none."]
    item: A[str, "The mode's item."]
    project: A[str, "Its project."]
    score: A[float, "From 0 to 1: how much of the query it has, and how little else."]
    id: A[str, "The mode's id, or else the item's."]
    path: A[str, "The item, after up to three above it."]
    severity: A[int | None, "The mode's rolled-up severity."]
    functions: A[tuple[str, ...], "The functions that it defeats."]
    effects: A[tuple[str, ...], "Its effects."]
    causes: A[tuple[str, ...], "Its causes."]
    controls: A[tuple[PastControl, ...], "Its controls."]
    actions: A[tuple[PastAction, ...], "The actions that worked."]
    to_review: A[bool, "Whether it is a copy that nobody has confirmed."]
    source: A[Source, "Its first row."]


@dataclass(frozen=True, slots=True)
class SearchResult:
    """The `hits` that were asked for, best first, out of `total`."""

    hits: tuple[SearchHit, ...]
    total: int


@dataclass(frozen=True, slots=True)
class Found:
    project: str
    card: Card
    entry: int
    score: float

    def hit(self) -> SearchHit:
        card = self.card
        kind, name = card.entries()[self.entry]
        return SearchHit(
            kind=kind or HitKind.ITEM,
            name=name,
            mode=card.mode,
            item=card.item,
            project=self.project,
            score=round(self.score, 3),
            id=card.id,
            path=PATH_SEPARATOR.join([*card.above, card.item]),
            severity=card.severity,
            functions=tuple(card.functions),
            effects=tuple(card.effects),
            causes=tuple(card.causes),
            controls=tuple(PastControl(ControlKind(it), text) for it, text in card.controls),
            actions=tuple(PastAction(text, gain) for text, gain in card.actions if gain),
            to_review=card.to_review,
            source=Source(*card.source),
        )
