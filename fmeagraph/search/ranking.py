"""Scores the cards that a query's terms lead to."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .cards import HitKind
from .expansion import FORM, Wanted
from .postings import Postings
from .terms import (
    BADNESS,
    CARD_SHIFT,
    ENTRY_BITS,
    ENTRY_SHIFT,
    KIND_BITS,
    KINDS,
    LENGTH_BITS,
)

Figures = NDArray[np.float64]

# By kind: how much a word counts for the card's other texts, and how much a hit of that kind does.
_AS_CONTEXT = np.array([0.6, 0.85, 0.65, 0.55, 0.95, 0.6, 0.5, 0.5, 0.6])
_AS_HIT = np.array([0.0, 1.0, 0.97, 0.88, 0.94, 0.9, 0.92, 0.92, 1.0])
# A hit needs this score, and this share of the best one's.
_LEAST, _LEAST_SHARE = 0.2, 0.45


@dataclass(frozen=True, slots=True)
class Ranking:
    """Each card's best entry, from the best card down."""

    cards: Postings
    entries: Postings
    scores: Figures


def _kinds(postings: Postings) -> Postings:
    return postings >> LENGTH_BITS & (1 << KIND_BITS) - 1


def _found(
    wanted: Wanted, index: Mapping[str, Postings], least: float = 0
) -> tuple[Postings, Figures]:
    own = [(index[it], fit) for it, fit in wanted.terms.items() if it in index and fit >= least]
    postings = np.concatenate([np.empty(0, np.int64), *(it for it, _ in own)])
    return postings, np.repeat([fit for _, fit in own], [len(it) for it, _ in own])


def rank(
    query: Sequence[Wanted],
    index: Mapping[str, Postings],
    count: int,
    kinds: Collection[HitKind] = (),
    item: Sequence[Wanted] = (),
    min_severity: int = 0,
) -> Ranking:
    """`count` is the number of cards. Each word counts by its rarity, in the entry or around it."""
    badness = np.zeros(count, int)
    for level, term in enumerate(BADNESS):
        badness[index.get(term, np.empty(0, np.int64)) >> CARD_SHIFT] = level
    allowed = badness >= min_severity
    for wanted in item:
        postings, _ = _found(wanted, index, FORM)
        named = np.zeros(count, bool)
        named[postings[np.isin(_kinds(postings), (0, KINDS.index(HitKind.ITEM)))] >> CARD_SHIFT] = (
            True
        )
        allowed &= named

    parts, bound = [], np.zeros(count)
    for wanted in query:
        postings, fits = _found(wanted, index)
        best, around = np.zeros(count), np.zeros(count)
        np.maximum.at(best, postings >> CARD_SHIFT, fits)
        np.maximum.at(around, postings >> CARD_SHIFT, fits * _AS_CONTEXT[_kinds(postings)])
        having = np.count_nonzero(best >= best.max(initial=0) * FORM) if len(fits) else count / 20
        rarity = wanted.share * math.log(2 + count / max(having, 1))
        parts.append((postings, fits, around, rarity, wanted.share))
        bound += rarity * best
    whole = sum(part[3] for part in parts)
    allowed &= bound >= _LEAST * whole

    as_hit = _AS_HIT * [not kinds or kind in kinds for kind in KINDS]
    kept = [allowed[it >> CARD_SHIFT] & (as_hit[_kinds(it)] > 0) for it, *_ in parts]
    every = np.concatenate(
        [np.empty(0, np.int64), *(it[0][own] for it, own in zip(parts, kept, strict=True))]
    )
    entries, places = np.unique(every, return_inverse=True)
    cards, start = entries >> CARD_SHIFT, 0
    covered, matched = np.zeros(len(entries)), np.zeros(len(entries))
    for (_, fits, around, rarity, share), own in zip(parts, kept, strict=True):
        inside, end = np.zeros(len(entries)), start + int(own.sum())
        np.maximum.at(inside, places[start:end], fits[own])
        covered += rarity * np.maximum(inside, around[cards])
        matched += share * inside
        start = end
    filled = np.minimum(1, matched / np.maximum(entries & 2**LENGTH_BITS - 1, 1))
    scores = covered / (whole or 1) * (0.8 + 0.2 * filled) * as_hit[_kinds(entries)]

    top = np.zeros(count)
    np.maximum.at(top, cards, scores)
    least = max(_LEAST, _LEAST_SHARE * scores.max(initial=0))
    chosen = np.flatnonzero((scores == top[cards]) & (scores >= least))
    chosen = chosen[np.diff(cards[chosen], prepend=-1) > 0]
    chosen = chosen[np.lexsort((-badness[cards[chosen]], -scores[chosen].round(3)))]
    return Ranking(
        cards[chosen], entries[chosen] >> ENTRY_SHIFT & 2**ENTRY_BITS - 1, scores[chosen]
    )
