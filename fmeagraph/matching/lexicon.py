"""The word lists in `lists/`: which words and phrases stand for which concepts."""

import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import groupby
from typing import Any

from ..model.ids import digest
from .words import stem, words

Phrase = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Lexicon:
    """`exact` has the phrases as written, and `stemmed` by their stems. A filler has no concept.

    `openings` has the first two stems of each phrase of several words.
    """

    language: str
    exact: dict[Phrase, tuple[str, ...]]
    stemmed: dict[Phrase, tuple[str, ...]]
    longest: dict[str, int]
    openings: frozenset[Phrase]
    known: frozenset[str]
    by_start: dict[str, list[str]]


@cache
def _files() -> dict[str, dict[str, Any]]:
    folder = files(__package__).joinpath("lists")
    return {
        it.name.removesuffix(".toml"): tomllib.loads(it.read_text("utf-8"))
        for it in sorted(folder.iterdir(), key=lambda it: it.name)
    }


def concept_data() -> dict[str, Any]:
    return _files()["concepts"]


@cache
def _entries(language: str) -> list[tuple[Phrase, tuple[str, ...]]]:
    """Return the phrases of English, of one more Latin language, and of all other scripts."""
    latin = {name: own for data in _files().values() for name, own in data.get("latin", {}).items()}
    tables = [own for data in _files().values() for own in data.get("other", {}).values()]
    return [
        (words(phrase), tuple(concepts.replace("filler", "").split()))
        for table in (*tables, latin["english"], latin.get(language, {}))
        for concepts, listed in table.items()
        for phrase in listed.split(",")
    ]


@cache
def lexicon(language: str) -> Lexicon:
    exact, stemmed, longest = {}, dict[Phrase, tuple[str, ...]](), dict[str, int]()
    english = {phrase for phrase, _ in _entries("english")} if language != "english" else set()
    openings = set[Phrase]()
    for phrase, concepts in _entries(language):
        stems = tuple(stem(it, language) for it in phrase)
        exact[phrase] = concepts
        openings.update([stems[:2]] if stems[1:] else ())
        # The stem of a filler, or of a word of another language, may be some other word's.
        if (concepts or len(phrase) > 1) and not (phrase in english and phrase[0].isascii()):
            stemmed.setdefault(stems, concepts)
        longest[stems[0]] = max(len(phrase), longest.get(stems[0], 0))
    known = frozenset(word for phrase in exact for word in phrase)
    by_start = {start: list(own) for start, own in groupby(sorted(known), lambda it: it[:2])}
    return Lexicon(language, exact, stemmed, longest, frozenset(openings), known, by_start)


def phrases(spelt: Phrase, known: Lexicon) -> Iterator[tuple[Phrase, tuple[str, ...] | None]]:
    """Cut words into the longest phrases that are known. An unknown word has None for concepts."""
    stems, at = tuple([stem(it, known.language) for it in spelt]), 0
    while at < len(spelt):
        concepts, size = None, 1
        for size in range(min(known.longest.get(stems[at], 0), len(spelt) - at), 0, -1):
            concepts = known.exact.get(spelt[at : at + size])
            if concepts is None:
                concepts = known.stemmed.get(stems[at : at + size])
            if concepts is not None:
                break
        yield spelt[at : at + size], concepts
        at += size


@cache
def version() -> str:
    """Return a mark that changes with the word lists."""
    return digest(_files())


def language_of(counts: Counter[str]) -> str:
    """Return the language in the Latin script whose common words these texts use most."""

    def uses(telling: Iterable[str]) -> int:
        return sum(counts[it] for it in telling)

    telling: dict[str, str] = concept_data()["languages"]
    return max(telling, key=lambda name: uses(words(telling[name])))
