"""The indexed terms that each word of a query may mean."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from rapidfuzz import process
from rapidfuzz.distance import OSA

from ..matching.words import is_unspaced, stem
from .terms import CONCEPT, EXACT, annotated, pairs, spelling

FORM = 0.95
_BEGINNING, _SLIP, _TWO_SLIPS, _PART, _SYNONYM = 0.85, 0.85, 0.7, 0.65, 0.75
_MOST_FORMS, _MOST_WORDS = 20, 40
_LANGUAGES = ("english", "german", "french", "spanish")


@dataclass(frozen=True, slots=True)
class Wanted:
    """A part of a query, with how well each term fits it. `share` is how much of a word it is."""

    terms: dict[str, float]
    share: float = 1.0


class Vocabulary:
    """The words of all projects."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = sorted(words)

    def wanted(self, query: str) -> list[Wanted]:
        every = list(dict.fromkeys(annotated(query)))[:_MOST_WORDS]
        found = [Wanted({it: 1.0}, 0.5) for it in pairs(query)[:_MOST_WORDS]]
        # A lone letter is a tag more often than an article.
        telling = [it for it in every if it[1] is not None or len(it[0]) == 1] or every
        for word, concepts in telling:
            term = spelling(word)
            forms = {term: 1.0} if term.startswith(EXACT) else self._forms(term)
            share = 0.5 if is_unspaced(word) or concepts is None else 1.0
            if not concepts and not self._beginning(term) and forms.keys() - {term}:
                concepts = next(
                    annotated(max(forms.keys() - {term}, key=lambda it: (forms[it], it)))
                )[1]
            for concept in concepts or ():
                found.append(
                    Wanted({CONCEPT + concept: _SYNONYM} | forms, share / len(concepts or ()))
                )
            found += [Wanted(forms, share)] * (not concepts)
        return found

    def _beginning(self, start: str) -> list[str]:
        first = bisect_left(self._words, start)
        return self._words[first : bisect_left(self._words, start + "\U0010ffff", first)]

    def _inflections(self, word: str) -> Iterator[str]:
        stems = [stem(word, language) for language in _LANGUAGES]
        for other in self._beginning(word[: max(3, min(map(len, stems)) - 1)]):
            if any(stem(other, it) == own for it, own in zip(_LANGUAGES, stems, strict=True)):
                yield other

    def _forms(self, word: str) -> dict[str, float]:
        found = [(word, 1.0)]
        if len(word) > 2:
            inflections = list(self._inflections(word))
            found += ((it, FORM) for it in inflections)
            # A word that the library has is seldom a typo or a stump.
            doubt = 0.7 if inflections else 1.0
            longer = sorted(self._beginning(word), key=len)[:_MOST_FORMS]
            found += ((it, _BEGINNING * doubt) for it in longer)
            if len(word) > 5 or not inflections:
                found += ((it, weight * doubt) for it, weight in self._corrections(word))
        if len(word) > 3:
            holding = (it for it in self._words if word in it)
            found += ((it, _PART) for it in islice(holding, _MOST_FORMS))
            cuts = range(4, len(word) - 3)
            parts = (part for cut in cuts for part in (word[:cut], word[cut:]))
            found += ((it, _PART * 0.8) for it in parts if self._beginning(it)[:1] == [it])
        return dict(sorted(found, key=lambda it: it[1]))

    def _corrections(self, word: str) -> Iterator[tuple[str, float]]:
        most = 2 if len(word) > 6 else 1
        near = process.extract(word, self._words, scorer=OSA.distance, score_cutoff=most, limit=8)
        for other, slips, _ in near:
            weight = (_SLIP if slips == 1 else _TWO_SLIPS) * (1 if len(word) > 3 else 0.8)
            yield other, weight
            yield from ((it, weight * FORM) for it in self._inflections(other))
