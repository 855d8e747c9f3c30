"""Reads a text as the concepts that it states."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import takewhile

from rapidfuzz.distance import OSA

from ..model.text import is_right_to_left
from .lexicon import concept_data, language_of, lexicon, phrases
from .words import has_digit, is_unspaced, stem, words

_CLAUSE = re.compile(r"(?<!\d),|,(?!\d)|[;:،؛，；：。()（）\n→]|\s[-–—]\s|->|\.\s")
# A lone letter is a tag, as in "Pump A", unless it is the article that begins a text.
_LETTER = re.compile(r"(?<![A-Za-z/'’-])(?<!^)A(?![A-Za-z/])|^A(?![a-zA-Z /])|(?<=\w )a$")
_MARK, _MINUS = "zqtag", "zqneg"
_TURNS = ("because", "when", "so", "at", "into")
_SIGNS = {">": " above ", "≥": " above ", "<": " below ", "≤": " below "}
_SIGN = re.compile(r"(?<![-=])[<>≤≥]|(?<![\w±/+-])[-−](?=\d)")
_DEGREE = re.compile(r"\b(over|under)-(?=\w)", re.IGNORECASE)
_DEGREES = {"over": "excessive", "under": "insufficient"}
_GRADED = frozenset({"low", "slow", "fast", "late", "early", "long", "brief", "loose", "tight"})
_MEASURES = frozenset({"amount", "level", "pressure", "temperature", "speed", "voltage", "flow"})
_MOTIONS = frozenset({"open", "close", "extend", "retract", "release", "engage"})
_PLACES = {"at", "into"}
_LONGEST_TEXT = 400

TAG = "#"


@dataclass(frozen=True, slots=True)
class Meaning:
    """One statement. `context` is what else the text says, and `share` how central this part is."""

    concepts: frozenset[str]
    context: frozenset[str] = frozenset()
    share: float = 1.0
    order: tuple[str, ...] = ()


class Reader:
    """The texts that are to be read tell their language, and the parts of their compounds."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._counts = Counter(word for text in set(texts) for word in words(text))
        self._lexicon = lexicon(language_of(self._counts))
        self._stems = set(map(self._stem, self._counts))
        self._starts: dict[str, list[str]] = {}
        for word in self._counts:
            self._starts.setdefault(word[:2], []).append(word)
        self._parts = cache(self._parts_of)
        self.meanings = cache(self._meanings)
        self.concepts = cache(self._all_concepts)
        self.head = cache(self._head)

    def _stem(self, word: str) -> str:
        return stem(word, self._lexicon.language)

    def _parts_of(self, word: str) -> tuple[str, ...]:
        """Return a word as the lexicon spells it, or else the words that it is made of."""
        known = self._lexicon
        if len(word) < 6 or word in known.known or self._stem(word) in known.longest:
            return (word,)
        for start, degree in _DEGREES.items():
            if word.startswith(start) and len(rest := word.removeprefix(start)) > 3:
                return (start if (start, self._stem(rest)) in known.stemmed else degree), rest
        if word[0] == "ن" and any(
            it.startswith(word[1:4]) for it in self._starts.get(word[1:3], ())
        ):
            return "نه", word[1:]  # Persian negates a verb with this letter.
        if self._counts[word] < 3:
            for other in known.by_start.get(word[:2], ()):
                if is_slip(word, other):
                    return (other,)
        least = 4 if known.language == "english" else 2
        for cut in range(least, len(word) - 3):
            first, rest = word[:cut], word[cut:]
            heads = (first, first[:-1]) if first[-1] in "sn" and least == 2 else (first,)
            head = next((it for it in heads if self._is_part(it)), None)
            if head and (self._is_part(rest) or len(self._parts(rest)) > 1):
                return head, *self._parts(rest)
        return (word,)

    def _is_part(self, word: str) -> bool:
        concepts = self._lexicon.exact.get((word,))
        return bool(concepts) or (
            len(word) > 3 and concepts is None and self._stem(word) in self._stems
        )

    def _sequence(self, clause: str) -> Iterator[str]:
        """Yield the concepts in order, taking the longest phrase that the lexicon has."""
        clause = _SIGN.sub(lambda it: _SIGNS.get(it[0], f" {_MINUS} "), clause)
        found = words(_LETTER.sub(f" {_MARK} ", _DEGREE.sub(r"\1", clause.strip())))
        spelt = tuple(part for word in found for part in self._parts(word))
        sign = ""
        for (word, *_), concepts in phrases(spelt, self._lexicon):
            if word == _MINUS:
                sign = "-"
                continue
            if concepts is not None:
                yield from concepts
            elif word == _MARK:
                yield f"{TAG}a"
            else:
                is_tag = has_digit(word) or (len(word) == 1 and word.isascii())
                yield TAG + sign + word if is_tag else self._stem(word)
            sign = ""

    def _head(self, name: str) -> tuple[str, ...]:
        """Return what kind of thing an item's name says that it is: a motor, in "Pump motor 2"."""
        first = next(filter(str.strip, re.split(r"\s(?:of|for)\s", _CLAUSE.split(name)[0])), name)
        said = [
            it
            for it in takewhile(lambda it: it not in _PLACES, self._sequence(first))
            if it[0] != TAG
        ]
        vague = f"{concept_data()['weak']} {concept_data()['places']}".split()
        said = [it for it in said if it not in vague] or said
        if is_right_to_left(name) or self._lexicon.language in concept_data()["head_first"]:
            return tuple(said[:1])
        return tuple(said[-2:] if said and is_unspaced(said[-1]) else said[-1:])

    def _all_concepts(self, text: str) -> frozenset[str]:
        return _settled([*self._sequence(text[:_LONGEST_TEXT])]).difference(_TURNS)

    def _meanings(self, text: str) -> tuple[Meaning, ...]:
        """Return what a text says first, and then what each further statement in it says."""
        statements, context = [list[str]()], set[str]()
        for clause in _CLAUSE.split(text[:_LONGEST_TEXT]):
            turn = "so"
            statements.append([])
            for concept in self._sequence(clause):
                if concept in _TURNS[:3]:
                    turn = concept if any(statements) else "so"
                    statements.append([])
                elif turn == "so":
                    statements[-1].append(concept)
                else:
                    context |= {concept} - _PLACES
        statements = [it for it in statements if set(it) - _PLACES]
        parts = list(map(_settled, statements))
        whole = frozenset().union(*parts)
        tags = frozenset(it for it in whole if it.startswith(TAG))
        order = tuple(concept for it in statements for concept in it)
        found = [Meaning(whole, frozenset(context), 1.0, order)] if whole else []
        for place, part in enumerate(parts if len(parts) > 1 else ()):
            own = part if any(it.startswith(TAG) for it in part) else part | tags
            found.append(Meaning(own, (whole | context) - own, 0.85 if place else 0.97))
        first = statements[0] if statements else []
        if cut := next((at for at, it in enumerate(first) if at > 1 and it in _PLACES), 0):
            head = _settled(first[:cut])
            if "not" not in parts[0] - head:
                found.append(Meaning(head, (whole | context) - head, 0.9))
        return tuple(it for it in found if it.concepts)


def _settled(sequence: list[str]) -> frozenset[str]:
    """Work out what a negation does to the concepts beside it."""
    concepts = set(sequence) - _PLACES
    if "over" in concepts:
        concepts = concepts - {"over"} | (set() if concepts & _GRADED else {"high"})
    if not concepts.isdisjoint(concept_data()["harms"].split()) and not concepts & _MEASURES - {
        "amount"
    }:
        concepts.discard("high")
    if "halt" in concepts and sequence.count("not") > sequence.count("halt"):
        concepts = concepts - {"not", "halt"} | {"keepon"}
    elif sequence.count("not") > 1:
        concepts.add("twice")
    if {"not", "enough"} <= concepts or ({"not", "reach"} <= concepts and concepts & _MEASURES):
        concepts = concepts - {"not", "enough", "reach"} | {"low"}
    elif "not" in concepts and "total" in sequence[sequence.index("not") :] and concepts & _MOTIONS:
        concepts = concepts - {"not", "total"} | {"partial"}
    return frozenset(concepts)


def is_slip(word: str, other: str) -> bool:
    """Tell whether one word is the other with a key missed, doubled or swapped.

    A wrong key counts only in a long word: "motor" and "rotor" are two things.
    """
    if min(len(word), len(other)) < 5 or word[0] != other[0]:
        return False
    if OSA.distance(word, other, score_cutoff=1) != 1 or is_unspaced(word):
        return False
    return len(word) != len(other) or len(word) > 8 or sorted(word) == sorted(other)
