"""Turns cards into the postings of their terms."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count

import numpy as np
from numpy.typing import NDArray

from .cards import ENTRY_KINDS, Card
from .terms import BADNESS, CARD_SHIFT, ENTRY_SHIFT, KINDS, LENGTH_BITS, terms

Postings = NDArray[np.int64]


def postings_of(cards: Iterable[tuple[int, Card]]) -> dict[str, Postings]:
    """`cards` come with their numbers. A text that repeats is cut into terms once."""
    numbers, badness, sizes, texts = list[int](), list[int](), list[int](), list[str]()
    for number, card in cards:
        numbers.append(number)
        badness.append(card.badness)
        for own in card.texts():
            sizes.append(len(own))
            texts += own
    if not numbers:
        return {}
    starts, by_kind = np.array(numbers) << CARD_SHIFT, np.reshape(sizes, (len(numbers), -1))
    kinds = np.repeat(np.tile([KINDS.index(it) for it in ENTRY_KINDS], len(numbers)), sizes)
    on_card = by_kind.sum(axis=1)
    entries = np.repeat(starts, on_card) | _places(on_card) << ENTRY_SHIFT | kinds << LENGTH_BITS

    text_numbers = defaultdict[str, int](count().__next__)
    which = np.fromiter(map(text_numbers.__getitem__, texts), np.int64, len(texts))
    every, counts, lengths = list[str](), list[int](), list[int]()
    for found, length in map(terms, text_numbers):
        every += found
        counts.append(len(found))
        lengths.append(length)
    term_numbers = defaultdict[str, int](count(len(BADNESS)).__next__, zip(BADNESS, count()))
    listed = np.fromiter(map(term_numbers.__getitem__, every), np.int32, len(every))

    per_entry, first = np.array(counts)[which], (np.cumsum(counts) - counts)[which]
    term = np.concatenate([badness, listed[np.repeat(first, per_entry) + _places(per_entry)]])
    postings = np.concatenate([starts, np.repeat(entries | np.array(lengths)[which], per_entry)])
    postings, ends = (
        postings[np.argsort(term, kind="stable")],
        np.cumsum(np.bincount(term)).tolist(),
    )
    spans = zip(term_numbers, [0, *ends], ends, strict=False)
    return {name: postings[start:end] for name, start, end in spans if start < end}


def _places(sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    """Count from 0 up to each size in turn."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
