"""The terms under which a text is indexed, and the postings that say where they stand."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ..matching import lexicon as lists
from ..matching.likeness import weight
from ..matching.words import has_digit, is_unspaced, stem, words
from .cards import HitKind

# Words are indexed as they are spelt. These mark the terms that no typo or stem leads to.
EXACT, CONCEPT = "#", "="
# Each card is under one of these, by its severity out of ten.
BADNESS = [f"{EXACT}!{it}" for it in range(11)]

# A posting is one number. From its lowest bits up, it has these fields, and then the card's number.
LENGTH_BITS, KIND_BITS, ENTRY_BITS = 5, 4, 25
ENTRY_SHIFT = LENGTH_BITS + KIND_BITS
CARD_SHIFT = ENTRY_SHIFT + ENTRY_BITS
KINDS = (None, *HitKind)

_LONGEST_WORD = 40
_JOINING = ("at", "into", "when", "so", "because")


def version() -> str:
    """An index of another version is built again."""
    return f"4-{lists.version()}"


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


class Piece(NamedTuple):
    """Some text's terms, and how many of its words are no filler.

    Pieces add up to the text that they make, unless a phrase opens where one `ends` and the next
    `begins`. These are stems, and None for a piece that must not be read apart from the rest.
    """

    terms: set[str]
    length: int
    begins: str | None
    ends: str | None


def piece(text: str) -> Piece:
    found, length, stems = set(pairs(text)), 0, []
    for word, concepts in annotated(text):
        found.update(_word_terms(word, concepts))
        length += concepts is not None
        stems.append(stem(word))
    if stems and text.isascii() and openings().isdisjoint(pairwise(stems)):
        return Piece(found, length, stems[0], stems[-1])
    return Piece(found, length, None, None)


def openings() -> frozenset[tuple[str, ...]]:
    return lists.lexicon("english").openings
