"""Turns cards into the postings of their terms."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, count

import numpy as np
from numpy.typing import NDArray

from ..model.caching import memo
from .cards import ENTRY_KINDS, Card
from .terms import BADNESS, CARD_SHIFT, ENTRY_SHIFT, KINDS, LENGTH_BITS, Piece, openings, piece

Postings = NDArray[np.int64]
Numbers = NDArray[np.int64]

_KINDS = [KINDS.index(it) for it in ENTRY_KINDS]
_piece = memo(piece, 1 << 12)


def postings_of(cards: Iterable[tuple[int, Card]]) -> dict[str, Postings]:
    """`cards` come with their numbers."""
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
    kinds = np.repeat(np.tile(_KINDS, len(numbers)), sizes)
    on_card = by_kind.sum(axis=1)
    entries = np.repeat(starts, on_card) | _places(on_card) << ENTRY_SHIFT | kinds << LENGTH_BITS

    distinct, of_entry = _numbered(texts)
    pieces, listed, sizes_of_texts = _pieces(distinct)
    text_of = np.repeat(np.arange(len(distinct)), sizes_of_texts)
    lengths = np.bincount(text_of, np.array([it.length for it in pieces])[listed], len(distinct))
    entries |= np.minimum(lengths.astype(np.int64), 2**LENGTH_BITS - 1)[of_entry]

    names, of_pieces = _numbered([*BADNESS, *(term for it in pieces for term in it.terms)])
    counts = np.array([len(it.terms) for it in pieces])
    small = np.min_scalar_type(len(names))  # Small numbers sort several times faster.
    of_texts = _gathered(of_pieces[len(BADNESS) :].astype(small), counts, listed)
    counts = np.bincount(text_of, counts[listed], len(distinct)).astype(np.int64)
    term = np.concatenate([np.array(badness, small), _gathered(of_texts, counts, of_entry)])
    postings = np.concatenate([starts, np.repeat(entries, counts[of_entry])])

    order = np.argsort(term, kind="stable")
    term, postings = term[order], postings[order]
    is_new = np.concatenate([[True], (postings[1:] != postings[:-1]) | (term[1:] != term[:-1])])
    postings, ends = postings[is_new], np.cumsum(np.bincount(term[is_new])).tolist()
    spans = zip(names, [0, *ends], ends, strict=False)
    return {name: postings[start:end] for name, start, end in spans if start < end}


def differing(
    old: Iterable[tuple[int, Card]], new: Iterable[tuple[int, Card]]
) -> dict[str, Postings]:
    """Return the postings that only one side has. A text that stays in its place is not read."""
    before, after = list(old), list(new)
    found = defaultdict[str, set[int]](set)
    for number, card in before + after:
        found[BADNESS[card.badness]] ^= {number << CARD_SHIFT}
    for entry, text in _entries(before) ^ _entries(after):
        own = _piece(text)
        posting = {entry | min(own.length, 2**LENGTH_BITS - 1)}
        for term in own.terms:
            found[term] ^= posting
    return {term: np.array(sorted(own), np.int64) for term, own in found.items() if own}


def _entries(cards: list[tuple[int, Card]]) -> set[tuple[int, str]]:
    """Return each text with its posting, which lacks the text's length."""
    return {
        (number << CARD_SHIFT | place << ENTRY_SHIFT | kind << LENGTH_BITS, text)
        for number, card in cards
        for place, (kind, text) in enumerate(
            (kind, it) for kind, own in zip(_KINDS, card.texts(), strict=True) for it in own
        )
    }


def _pieces(texts: list[str]) -> tuple[list[Piece], Numbers, Numbers]:
    """Return the pieces, the numbers of each text's in turn, and how many each text has.

    Most texts are cut at their spaces, as words repeat far more than texts do.
    """
    cut = [text.split() or [text] for text in texts]
    spelt, listed = _numbered(list(chain.from_iterable(cut)))
    pieces, sizes = list(map(_piece, spelt)), np.fromiter(map(len, cut), np.int64, len(cut))
    text_of = np.repeat(np.arange(len(texts)), sizes)
    is_joined = np.array([it.begins is None for it in pieces])[listed]
    pairs, of_pair = np.unique(listed[:-1] * len(pieces) + listed[1:], return_inverse=True)
    meeting = zip(*(it.tolist() for it in np.divmod(pairs, len(pieces))), strict=True)
    known = openings()
    opens = np.array([(pieces[a].ends, pieces[b].begins) in known for a, b in meeting], bool)
    is_joined[:-1] |= opens[of_pair] & (text_of[:-1] == text_of[1:])

    is_whole = np.bincount(text_of, is_joined) > 0
    wholes = [texts[it] for it in np.flatnonzero(is_whole).tolist()]
    listed[(np.cumsum(sizes) - sizes)[is_whole]] = len(pieces) + np.arange(len(wholes))
    is_kept = ~is_whole[text_of] | (_places(sizes) == 0)
    return pieces + list(map(piece, wholes)), listed[is_kept], np.where(is_whole, 1, sizes)


def _numbered(texts: list[str]) -> tuple[list[str], Numbers]:
    """Return the distinct texts, and for each of the given ones its place among those."""
    numbers = defaultdict[str, int](count().__next__)
    places = np.fromiter(map(numbers.__getitem__, texts), np.int64, len(texts))
    return list(numbers), places


def _gathered(values: Numbers, sizes: Numbers, runs: Numbers) -> Numbers:
    """Return some runs of `values`, one after another. `sizes` are the lengths of all its runs."""
    own = sizes[runs]
    places = np.repeat(np.cumsum(sizes)[runs] - np.cumsum(own), own)
    places += np.arange(len(places))
    return values[places]


def _places(sizes: Numbers) -> Numbers:
    """Count from 0 up to each size in turn."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
