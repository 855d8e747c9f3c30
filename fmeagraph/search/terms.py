"""The terms under which a text is indexed, and the postings that say where they stand."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from ..matching import lexicon as lists
from ..matching.likeness import weight
from ..matching.words import has_digit, is_unspaced, words
from .cards import Card, HitKind

# Words are indexed as they are spelt. These mark the terms that no typo or stem leads to.
EXACT, CONCEPT = "#", "="

# A posting is one number. From its lowest bits up, it has these fields, and then the card's number.
LENGTH_BITS, KIND_BITS, BADNESS_BITS, ENTRY_BITS = 5, 3, 4, 22
ENTRY_SHIFT = LENGTH_BITS + KIND_BITS + BADNESS_BITS
CARD_SHIFT = ENTRY_SHIFT + ENTRY_BITS
KINDS = (None, *HitKind)

_LONGEST_WORD = 40
_JOINING = ("at", "into", "when", "so", "because")


def version() -> str:
    """An index of another version is built again."""
    return f"1-{lists.version()}"


def annotated(text: str) -> Iterator[tuple[str, tuple[str, ...] | None]]:
    """Yield each word with its concepts: None for a filler."""
    german = lists.lexicon("german")
    for phrase, concepts in lists.phrases(words(text), lists.lexicon("english")):
        if concepts is None:
            concepts = next(lists.phrases(phrase, german))[1]
        is_filler = concepts is not None and all(it in _JOINING for it in concepts)
        telling = tuple(it for it in concepts or () if weight(it) == 1)
        yield from ((word, None if is_filler else telling) for word in phrase)


def spelling(word: str) -> str:
    return (EXACT if has_digit(word) or is_unspaced(word) else "") + word[:_LONGEST_WORD]


def pairs(text: str) -> list[str]:
    """Two characters make most words of a script without spaces."""
    found = () if text.isascii() else pairwise(words(text))
    return [EXACT + a + b for a, b in found if is_unspaced(a) and is_unspaced(b)]


@lru_cache(maxsize=1 << 15)
def terms(text: str) -> tuple[frozenset[str], int]:
    """Return a text's terms, and how many of its words are no filler."""
    found, length = set(pairs(text)), 0
    for word, concepts in annotated(text):
        found.add(spelling(word))
        found.update(CONCEPT + it for it in concepts or ())
        if tag := not word.isalpha() and re.fullmatch(r"([a-z]+)(\d.*)", word):
            found.update(map(spelling, tag.groups()))
        length += concepts is not None
    return frozenset(found), min(length, 2**LENGTH_BITS - 1)


def add_postings(postings: dict[str, list[int]], number: int, card: Card) -> None:
    start = number << CARD_SHIFT | card.badness << LENGTH_BITS + KIND_BITS
    for place, (kind, text) in enumerate(card.entries()[: 2**ENTRY_BITS]):
        own, length = terms(text)
        posting = start | place << ENTRY_SHIFT | KINDS.index(kind) << LENGTH_BITS | length
        for term in own:
            postings.setdefault(term, []).append(posting)
