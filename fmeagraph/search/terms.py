"""The terms under which a text is indexed, and the postings that say where they stand."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from ..matching import lexicon as lists
from ..matching.likeness import weight
from ..matching.words import has_digit, is_unspaced, words
from .cards import Card, HitKind

# Words are indexed as they are spelt. These mark the terms that no typo or stem leads to.
EXACT, CONCEPT = "#", "="
# Each card is under one of these, by its severity out of ten.
BADNESS = [f"{EXACT}!{it}" for it in range(11)]

# A posting is one number. From its lowest bits up, it has these fields, and then the card's number.
LENGTH_BITS, KIND_BITS, ENTRY_BITS = 5, 3, 26
ENTRY_SHIFT = LENGTH_BITS + KIND_BITS
CARD_SHIFT = ENTRY_SHIFT + ENTRY_BITS
KINDS = (None, *HitKind)
_KIND_BITS = {kind: index << LENGTH_BITS for index, kind in enumerate(KINDS)}

_LONGEST_WORD = 40
_JOINING = ("at", "into", "when", "so", "because")


def version() -> str:
    """An index of another version is built again."""
    return f"2-{lists.version()}"


def annotated(text: str) -> Iterator[tuple[str, tuple[str, ...] | None]]:
    """Yield each word with its concepts: None for a filler."""
    for phrase, concepts in lists.phrases(words(text), lists.lexicon("english")):
        yield from _annotated(phrase, concepts)


@lru_cache(maxsize=1 << 16)
def _annotated(
    phrase: tuple[str, ...], concepts: tuple[str, ...] | None
) -> list[tuple[str, tuple[str, ...] | None]]:
    if concepts is None:
        concepts = next(lists.phrases(phrase, lists.lexicon("german")))[1]
    is_filler = concepts is not None and all(it in _JOINING for it in concepts)
    telling = tuple(it for it in concepts or () if weight(it) == 1)
    return [(word, None if is_filler else telling) for word in phrase]


def spelling(word: str) -> str:
    return (EXACT if has_digit(word) or is_unspaced(word) else "") + word[:_LONGEST_WORD]


def pairs(text: str) -> list[str]:
    """Two characters make most words of a script without spaces."""
    found = () if text.isascii() else pairwise(words(text))
    return [EXACT + a + b for a, b in found if is_unspaced(a) and is_unspaced(b)]


@lru_cache(maxsize=1 << 16)
def _word_terms(word: str, concepts: tuple[str, ...] | None) -> tuple[str, ...]:
    tag = None if word.isalpha() else re.fullmatch(r"([a-z]+)(\d.*)", word)
    spelt = map(spelling, (word, *(tag.groups() if tag else ())))
    return (*spelt, *(CONCEPT + it for it in concepts or ()))


@lru_cache(maxsize=1 << 15)
def terms(text: str) -> tuple[frozenset[str], int]:
    """Return a text's terms, and how many of its words are no filler."""
    found, length = set(pairs(text)), 0
    for word, concepts in annotated(text):
        found.update(_word_terms(word, concepts))
        length += concepts is not None
    return frozenset(found), min(length, 2**LENGTH_BITS - 1)


def add_postings(postings: defaultdict[str, list[int]], number: int, card: Card) -> None:
    start = number << CARD_SHIFT
    postings[BADNESS[card.badness]].append(start)
    for place, (kind, text) in enumerate(card.entries()):
        own, length = terms(text)
        posting = start | place << ENTRY_SHIFT | _KIND_BITS[kind] | length
        for term in own:
            postings[term].append(posting)
