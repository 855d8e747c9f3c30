"""The terms under which a text is indexed, and the postings that say where they stand."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from ..matching import lexicon as lists
from ..matching.likeness import weight
from ..matching.words import has_digit, is_unspaced, stem, words
from .cards import HitKind

# Words are indexed as they are spelt. These mark the terms that no typo or stem leads to.
EXACT, CONCEPT = "#", "="
# Each card is under one of these, by its severity out of ten.
BADNESS = [f"{EXACT}!{it}" for it in range(11)]

# A posting is one number. From its lowest bits up, it has these fields, and then the card's number.
LENGTH_BITS, KIND_BITS, ENTRY_BITS = 5, 3, 26
ENTRY_SHIFT = LENGTH_BITS + KIND_BITS
CARD_SHIFT = ENTRY_SHIFT + ENTRY_BITS
KINDS = (None, *HitKind)

_LONGEST_WORD = 40
_JOINING = ("at", "into", "when", "so", "because")


def version() -> str:
    """An index of another version is built again."""
    return f"3-{lists.version()}"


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


def _word_terms(word: str, concepts: tuple[str, ...] | None) -> tuple[str, ...]:
    tag = None if word.isalpha() else re.fullmatch(r"([a-z]+)(\d.*)", word)
    spelt = map(spelling, (word, *(tag.groups() if tag else ())))
    return (*spelt, *(CONCEPT + it for it in concepts or ()))


@lru_cache(maxsize=1 << 16)
def _alone(word: str) -> tuple[str, tuple[str, ...], bool]:
    """Return the stem of a word that is in no phrase, its terms, and whether it is no filler."""
    _, concepts = _annotated(*next(lists.phrases((word,), lists.lexicon("english"))))[0]
    return stem(word), _word_terms(word, concepts), concepts is not None


def terms(text: str) -> tuple[set[str], int]:
    """Return a text's terms, and how many of its words are no filler."""
    stems, own, telling = zip(*map(_alone, words(text)), ("", (), False), strict=True)
    if not lists.lexicon("english").openings.isdisjoint(pairwise(stems)):
        found = list(annotated(text))
        own, telling = (
            tuple(_word_terms(*it) for it in found),
            tuple(it is not None for _, it in found),
        )
    return set(pairs(text)).union(*own), min(sum(telling), 2**LENGTH_BITS - 1)
