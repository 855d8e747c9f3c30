"""What like items and like failure modes had in past FMEAs."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated as A

from ..matching.likeness import Concepts, Setting, likeness, tags, total, weight
from ..matching.reading import Reader
from ..matching.words import words
from ..model.entities import Cause, ControlKind
from ..model.graph import Graph, Source
from .cards import HitKind
from .hits import Found

# IEC 60812:2006 lists these as the ways in which any item can fail.
_GENERIC = (
    "Fails in operation",
    "Fails to start on time",
    "Fails to stop on time",
    "Operates too early",
)
_ALIKE, _COVERED = 0.65, 0.6


@dataclass(frozen=True, slots=True)
class Sighting:
    """One place where something was seen."""

    project: A[str, "The project."]
    item: A[str, "The item."]
    mode: A[str, "The failure mode."]
    id: A[str, "The mode's id, to reuse it by."]
    source: A[Source, "Its first row."]


@dataclass(frozen=True, slots=True)
class Precedent:
    """A failure mode that like items had, or a cause, control or action that like modes had."""

    kind: A[HitKind, "What it is."]
    name: A[str, "Its most common wording."]
    control_kind: A[ControlKind | None, "What it does, if it is a control."]
    seen: A[int, "How many of the like items or modes had it. A generic mode has 0."]
    out_of: A[int, "How many like items or modes there are."]
    score: A[float, "From 0 to 1: how alike the closest of them is."]
    sources: A[tuple[Sighting, ...], "Where it was seen."]


@dataclass(frozen=True, slots=True)
class Gap:
    """A failure mode that like items had, and that an item lacks."""

    item_id: A[str, "The item's id."]
    item: A[str, "Its name."]
    mode: A[Precedent, "What it lacks."]
    message: A[str, "The same in a sentence."]


_Seen = tuple[Found, float]


def _reader(found: Iterable[Found], *texts: str | None) -> Reader:
    named = (text for it in found for _, text in it.card.entries())
    return Reader([*named, *filter(None, texts)])


def _plain(reader: Reader, text: str) -> Concepts:
    concepts = reader.concepts(text)
    return concepts - tags(concepts)


def _overlap(one: Concepts, other: Concepts) -> float:
    return 2 * total(one & other) / ((total(one) + total(other)) or 1)


def kind_of(item: str) -> str:
    """Return the words of an item's name that say what it is, to search for its like."""
    reader = Reader([item])
    head = set(reader.head(item))
    return " ".join(it for it in words(item) if head & reader.concepts(it)) or item


def _kinship(reader: Reader, item: str | None, other: str) -> float:
    """Items are alike if they are one kind of thing, and the more so the more words they share."""
    if not item or not reader.head(item) or reader.head(item) != reader.head(other):
        return 0.0
    return 0.6 + 0.4 * _overlap(_plain(reader, item), _plain(reader, other))


def _gathered(
    reader: Reader,
    kind: HitKind,
    seen: Sequence[_Seen],
    texts: Callable[[Found], Iterable[tuple[str | None, str]]],
    owner: Callable[[Found], object],
    out_of: int,
) -> list[Precedent]:
    """Join the wordings that say the same once the item's name is left out."""
    groups: dict[tuple[str | None, Concepts], list[tuple[Found, float, str]]] = {}
    for found, score in seen:
        for mark, text in texts(found):
            said = reader.concepts(text)
            core = frozenset(
                it for it in said - reader.concepts(found.card.item) if weight(it) > 0.5
            )
            groups.setdefault((mark, core or said or frozenset([text])), []).append(
                (found, score, text)
            )
    precedents = []
    for (mark, _), own in groups.items():
        wordings = Counter(text for _, _, text in own)
        sources = (
            Sighting(
                it.project, it.card.item, it.card.mode or "", it.card.id, Source(*it.card.source)
            )
            for it, _, _ in sorted(own, key=lambda it: (-it[1], it[0].project, it[0].card.item))
        )
        precedents.append(
            Precedent(
                kind=kind,
                name=min(wordings, key=lambda it: (-wordings[it], len(it), it)),
                control_kind=ControlKind(mark) if mark else None,
                seen=len({owner(it) for it, _, _ in own}),
                out_of=out_of,
                score=round(max(score for _, score, _ in own), 2),
                sources=tuple(dict.fromkeys(sources)),
            )
        )
    return sorted(precedents, key=lambda it: (-it.seen * it.score, it.name))


def _confirmed(found: Iterable[Found]) -> list[Found]:
    """A copy that nobody has looked at is no further experience."""
    return [it for it in found if it.card.mode and not it.card.to_review]


def past_modes(
    found: Iterable[Found], item: str | None, functions: Sequence[str]
) -> list[Precedent]:
    cards = _confirmed(found)
    reader, seen = _reader(cards, item, *functions), list[_Seen]()
    for it in cards:
        pairs = (
            (_plain(reader, a), _plain(reader, b)) for a in functions for b in it.card.functions
        )
        purpose = max((_overlap(*pair) for pair in pairs), default=0.0)
        kinship = _kinship(reader, item, it.card.item)
        if kinship or purpose >= _ALIKE:
            seen.append((it, (kinship + purpose) / 2 if item and functions else kinship or purpose))

    def owner(it: Found) -> object:
        return it.project, it.card.item_id

    count = len({owner(it) for it, _ in seen})
    return _gathered(
        reader, HitKind.MODE, seen, lambda it: [(None, it.card.mode or "")], owner, count
    )


def generic_modes() -> list[Precedent]:
    return [Precedent(HitKind.MODE, it, None, 0, 0, 0.0, ()) for it in _GENERIC]


def past_causes(found: Iterable[Found], mode: str, item: str | None) -> list[Precedent]:
    """With an item, only the modes of like items count, if there are any."""
    cards = _confirmed(found)
    reader, seen = _reader(cards, mode, item), list[_Seen]()
    for it in cards:
        setting = Setting(_plain(reader, item or ""), _plain(reader, it.card.item))
        score = likeness(reader.meanings(mode), reader.meanings(it.card.mode or ""), setting)
        seen += [(it, score)] * (score >= _ALIKE)
    if item:
        alike = [(it, score * _kinship(reader, item, it.card.item)) for it, score in seen]
        seen = [it for it in alike if it[1]] or [(it, score / 2) for it, score in seen]
    texts: dict[HitKind, Callable[[Found], Iterable[tuple[str | None, str]]]] = {
        HitKind.CAUSE: lambda it: ((None, text) for text in it.card.causes),
        HitKind.CONTROL: lambda it: it.card.controls,
        HitKind.ACTION: lambda it: ((None, text) for text, gain in it.card.actions if gain),
    }
    return [
        precedent
        for kind, own in texts.items()
        for precedent in _gathered(
            reader, kind, seen, own, lambda it: (it.project, it.card.id), len(seen)
        )
    ]


def gaps(graph: Graph, modes_of: Callable[[str], list[Precedent]], min_share: float) -> list[Gap]:
    """A mode is there if the item, or a child of it, has a mode or a cause that says as much."""
    tree, found = graph.hierarchy, list[Gap]()
    texts: dict[str, set[str]] = {item: set() for item in tree.items}
    for failure in (*graph.modes, *graph.all(Cause)):
        for owner in tree.lineage(graph.item_of(failure) or "", 2):
            texts[owner.id].add(failure.name)
    for item in tree.items.values():
        past = [it for it in modes_of(item.name) if it.seen >= min_share * it.out_of]
        if not past:
            continue
        reader = Reader([*texts[item.id], *(it.name for it in past)])
        for it in past:
            setting = Setting(_plain(reader, item.name), _plain(reader, it.sources[0].item))
            wordings = {source.mode for source in it.sources}
            scores = (
                likeness(reader.meanings(own), reader.meanings(wording), setting)
                for own in texts[item.id]
                for wording in wordings
            )
            if wordings.isdisjoint(texts[item.id]) and not any(
                score >= _COVERED for score in scores
            ):
                label, first = tree.label(item.id), it.sources[0]
                message = (
                    f'{it.seen} of {it.out_of} like items had "{it.name}", as "{first.item}" in '
                    f'{first.project} did. "{label}" has no such mode.'
                )
                found.append(Gap(item.id, label, it, message))
    return sorted(found, key=lambda it: -it.mode.seen * it.mode.score / it.mode.out_of)
