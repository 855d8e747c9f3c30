"""The concepts that a label's words express, in any of the languages in `vocabularies/`."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from ....model.text import folded

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"[{_UNSPACED}](?:\s*[{_UNSPACED}])*|[^\W\d_{_UNSPACED}]+")
_IS_UNSPACED = re.compile(f"[{_UNSPACED}]")
_SAME_LETTER = str.maketrans("łđıيىكةۀ\u200c・", "ldiییکهه  ", "ـ")
_CAMEL_CASE = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])(?<!\b[a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_LONGEST_PHRASE = 4
_SHORTEST_TYPO = 5

Concepts = frozenset[str]


@dataclass(frozen=True, slots=True)
class Meaning:
    """A text's concepts in order, with how many of its words are known, unknown and mistyped."""

    concepts: tuple[str, ...]
    known: int
    unknown: int
    mistyped: int


class Vocabulary:
    def __init__(self) -> None:
        self.letters: list[str] = []
        self.ditto: set[str] = set()
        self.none: set[str] = set()
        self.no_effect: set[str] = set()
        self.exact: dict[str, set[str]] = {}
        self.patterns: dict[tuple[bool, bool], dict[str, set[str]]] = {}
        folder = files(__package__).joinpath("vocabularies")
        for file in sorted(folder.iterdir(), key=lambda it: (it.name != "english.toml", it.name)):
            if file.name.endswith(".toml"):
                data = tomllib.loads(file.read_text("utf-8"))
                self.letters += (folded(triple) for triple in data.get("letters", ()))
                self.ditto.update(map(folded, data["ditto"].split(",")))
                self.none.update(map(folded, data["none"].split(",")))
                self.no_effect.update(
                    filter(None, map(folded, data.get("no_effect", "").split(",")))
                )
                for concept, terms in data["concepts"].items():
                    for term in terms.split(","):
                        self._add(term.strip(), concept)

    def _add(self, term: str, concept: str) -> None:
        is_open = term.startswith("*"), term.endswith("*")
        table = self.patterns.setdefault(is_open, {}) if any(is_open) else self.exact
        table.setdefault(" ".join(words(term)), set()).add(concept)

    def lookup(self, term: str) -> Concepts:
        found = set(self.exact.get(term, ()))
        if found and " " not in term and not found & {"action", "failure"} and len(term) > 5:
            return frozenset(found)
        for (open_start, open_end), table in self.patterns.items():
            if " " in term and open_start:
                continue
            for start in range(len(term)) if open_start else [0]:
                first_end = max(start + 2, term.rfind(" ") + 2)
                for end in range(first_end, len(term) + 1) if open_end else [len(term)]:
                    found.update(table.get(term[start:end], ()))
        return frozenset(found)


@cache
def vocabulary() -> Vocabulary:
    return Vocabulary()


def words(text: str) -> list[str]:
    """Split a text into words without case or accents. Chinese, Japanese and Korean stay whole."""
    text = folded(text)
    if not text.isascii():
        # Voicing marks tell Japanese syllables apart, so they stay.
        marked = unicodedata.normalize("NFD", text.translate(_SAME_LETTER))
        bare = (c for c in marked if not unicodedata.combining(c) or c in "\u3099\u309a")
        text = unicodedata.normalize("NFC", "".join(bare))
    return [word.replace(" ", "") for word in _WORD.findall(text)]


@lru_cache(maxsize=1 << 15)
def _lookup(term: str) -> Concepts:
    return vocabulary().lookup(term) if len(term) < 60 else frozenset()


@lru_cache(maxsize=4096)
def _nearest(word: str) -> Concepts:
    """Return the concepts of a term that is one slip of the keys away."""
    from rapidfuzz.distance import OSA

    known = vocabulary()
    near = [
        concepts
        for term, concepts in known.exact.items()
        if term[0] == word[0] and len(term) >= _SHORTEST_TYPO and OSA.distance(term, word) == 1
    ] or [
        concepts
        for stem, concepts in known.patterns[False, True].items()
        if stem[0] == word[0] and len(stem) >= _SHORTEST_TYPO and len(word) > len(stem)
        if any(OSA.distance(stem, word[: len(stem) + more]) == 1 for more in (-1, 0, 1))
    ]
    return frozenset().union(*near)


def _unspaced(run: str) -> list[Concepts]:
    """Cut a run of Chinese, Japanese or Korean into its longest known terms."""
    exact, found, start = vocabulary().exact, list[Concepts](), 0
    while start < len(run):
        ends = range(min(len(run), start + 8), start, -1)
        end = next((end for end in ends if run[start:end] in exact), None)
        if end is not None:
            found.append(frozenset(exact[run[start:end]]))
        elif not found or found[-1] or start % 2:
            found.append(frozenset())
        start = end or start + 1
    return found


def _joined_letters(found: list[str]) -> list[str]:
    """Join letters that were spaced out or stacked, as in "S E V", if they spell a known word."""
    joined: list[str] = []
    start = 0
    while start < len(found):
        end = start
        while end < len(found) and len(found[end]) == 1:
            end += 1
        word = "".join(found[start:end])
        if len(word) > 1 and (_lookup(word) or (len(word) > _SHORTEST_TYPO and _nearest(word))):
            joined.append(word)
        else:
            end = max(end, start + 1)
            joined += found[start:end]
        start = end
    return joined


@lru_cache(maxsize=1 << 14)
def meaning(text: str, forgive_typos: bool = False) -> Meaning:
    text = re.sub(r"(?<=\w)-\n(?=\w)|\((?:s|es|n|en|e)\)(?<=[^\W\d_]{3}\(\w\))", "", text)
    found = _joined_letters(words(_CAMEL_CASE.sub(" ", text)))
    terms: list[Concepts] = []
    start = mistyped = 0
    while start < len(found):
        word = found[start]
        if _IS_UNSPACED.match(word):
            terms += _unspaced(word)
            start += 1
            continue
        ends = range(min(len(found), start + _LONGEST_PHRASE), start + 1, -1)
        end = next((end for end in ends if _lookup(" ".join(found[start:end]))), start + 1)
        concepts = _lookup(" ".join(found[start:end]))
        if not concepts and forgive_typos and len(word) >= _SHORTEST_TYPO:
            concepts = _nearest(word)
            mistyped += bool(concepts)
        if concepts or len(word) > 1:
            terms.append(concepts)
        start = end
    known = sum(map(bool, terms))
    in_order = (concept for term in terms for concept in sorted(term) if concept != "filler")
    return Meaning(tuple(dict.fromkeys(in_order)), known, len(terms) - known, mistyped)


def familiarity(text: str) -> int:
    """Return the number of concepts that a text expresses."""
    return len(meaning(text).concepts)
