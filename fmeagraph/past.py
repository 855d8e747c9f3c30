"""Search over all projects, and what they suggest for a new one."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import accumulate

from sqlalchemy import Connection

from .matching.words import words
from .model.errors import FmeaError
from .model.text import listing
from .project import Project, snapshot_of
from .search import precedents
from .search.cards import HitKind, cards
from .search.expansion import Vocabulary
from .search.hits import Found, SearchResult
from .search.precedents import Gap, Precedent
from .search.ranking import rank
from .search.terms import BADNESS
from .shelf import Shelf
from .store import index, records
from .store.records import Head

# Suggestions count this many of the best hits.
_MOST_CARDS = 5000


class _Searcher:
    """Searches one state of some projects."""

    def __init__(
        self, connection: Connection | None, states: dict[str, index.State], words: Vocabulary
    ) -> None:
        self._connection, self._states, self._words = connection, list(states.items()), words
        self._starts = [0, *accumulate(it.cards for it in states.values())]

    def find(
        self,
        text: str,
        kinds: Collection[HitKind] = (),
        item: str = "",
        min_severity: int = 0,
        window: slice = slice(_MOST_CARDS),
    ) -> tuple[list[Found], int]:
        if self._connection is None or not self._states:
            return [], 0
        query, within = self._words.wanted(text), self._words.wanted(item)
        offsets = {it.project: at for (_, it), at in zip(self._states, self._starts, strict=False)}
        terms = {term for it in query + within for term in it.terms} | set(BADNESS)
        postings = index.postings(self._connection, terms, offsets)
        ranked = rank(query, postings, self._starts[-1], kinds, within, min_severity)

        places, numbers = [], dict[int, list[int]]()
        for card in ranked.cards[window].tolist():
            at = bisect_right(self._starts, card) - 1
            places.append((at, card - self._starts[at]))
            numbers.setdefault(at, []).append(places[-1][1])
        read = {
            at: index.cards(self._connection, self._states[at][1].project, own)
            for at, own in numbers.items()
        }
        rest = zip(ranked.entries[window].tolist(), ranked.scores[window].tolist(), strict=True)
        return [
            Found(self._states[at][0], read[at][number], *more)
            for (at, number), more in zip(places, rest, strict=True)
        ], len(ranked.cards)

    def like_items(self, kind: str) -> list[Found]:
        return self.find(kind, [HitKind.ITEM])[0]


class Past(Shelf):
    @contextmanager
    def _searching(self, only: Collection[str] = (), but: str | None = None) -> Iterator[_Searcher]:
        while True:
            with self._database.reading() as connection:
                for name in (*only, *filter(None, [but])):
                    self._find(connection, name)
                heads = self._heads(connection)
                states = index.states(connection) if connection else {}
                current = {(it.project, it.revision) for it in states.values()}
                behind = [
                    it for it, at in heads.items() if (at.project, at.revision) not in current
                ]
                if not behind:
                    names = (it for it in heads if (not only or it in only) and it != but)
                    chosen = {it: states[heads[it].project] for it in names}
                    yield _Searcher(connection, chosen, self._vocabulary(connection, heads))
                    return
            for name in behind:
                with self._database.writing(name) as connection:
                    if head := records.find_head(connection, name):
                        snapshot = snapshot_of(self._open(connection, head))
                        index.replace(connection, head, index.whole(cards(snapshot)))

    def _vocabulary(self, connection: Connection | None, heads: dict[str, Head]) -> Vocabulary:
        """A token's search knows no word of the projects that it cannot see."""
        scope = self._token and self._token.projects
        known: tuple[dict[str, Head], Vocabulary] | None = self._kept.get(f"words {scope}")
        if known is None or known[0] != heads:
            projects = [it.project for it in heads.values()] if scope else None
            spelt = index.words(connection, projects) if connection and heads else ()
            known = self._kept[f"words {scope}"] = heads, Vocabulary(spelt)
        return known[1]

    def search(
        self,
        text: str,
        *,
        projects: Iterable[str] = (),
        kinds: Iterable[HitKind | str] = (),
        item: str | None = None,
        min_severity: int | None = None,
        limit: int = 20,
        offset: int = 0,
    ) -> SearchResult:
        """Find failure modes by any of their texts, in spite of typos, word order and inflection.

        `item` has words of the item's name or of one above it. `min_severity` is out of ten.
        """
        names, chosen = ([it] if isinstance(it, str) else list(it) for it in (projects, kinds))
        for kind in set(chosen) - set(HitKind):
            raise FmeaError(f'There is no kind "{kind}". Choose from {listing(HitKind, 9)}.')
        if min(limit, offset) < 0 or not 0 <= (min_severity or 0) <= 10:
            raise FmeaError("Give a limit and an offset of 0 or more, and a severity up to 10.")
        with self._searching([it.strip() for it in names]) as searcher:
            found, total = searcher.find(
                _checked(text),
                set(map(HitKind, chosen)),
                _checked(item) if item else "",
                min_severity or 0,
                slice(offset, offset + limit),
            )
        return SearchResult(tuple(it.hit() for it in found), total)

    def suggest_modes(
        self, item: str | None = None, *, function: str | None = None, exclude: str | None = None
    ) -> list[Precedent]:
        """Return the modes of items of this kind or function, the most often seen first.

        If there are none, return the generic modes. `exclude` names a project not to count.
        """
        if not (item or function):
            raise FmeaError("Give an item, a function, or both.")
        with self._searching(but=exclude) as searcher:
            found = searcher.like_items(precedents.kind_of(_checked(item))) if item else []
            found += searcher.find(_checked(function), [HitKind.FUNCTION])[0] if function else []
        modes = precedents.past_modes(found, item, [function] if function else [])
        return modes or precedents.generic_modes()

    def suggest_causes(
        self, mode: str, *, item: str | None = None, exclude: str | None = None
    ) -> list[Precedent]:
        """Return the causes, then the controls, then the actions that worked, of like modes."""
        with self._searching(but=exclude) as searcher:
            found, _ = searcher.find(_checked(mode), [HitKind.MODE])
        return precedents.past_causes(found, mode, item)

    def gaps(self, project: str | Project, *, min_share: float = 0.25) -> list[Gap]:
        """Return the modes that a project's items lack, and that like items of other projects had.

        `min_share` is the share of the like items that must have had a mode.
        """
        if not 0 <= min_share <= 1:
            raise FmeaError(f"The share {min_share:g} is impossible. Give a number from 0 to 1.")
        opened = self.project(project) if isinstance(project, str) else project
        with self._searching(but=opened.name if opened.revision else None) as searcher:
            found = cache(searcher.like_items)
            kinds = {it.name: precedents.kind_of(it.name) for it in opened.items()}
            like = {name: found(kind) for name, kind in kinds.items()}
        modes = cache(lambda name: precedents.past_modes(like[name], name, []))
        return precedents.gaps(snapshot_of(opened).graph, modes, min_share)


def _checked(text: str) -> str:
    if not words(text):
        raise FmeaError(f'"{text}" has no word to look for. Give one.')
    return text[:1000].encode(errors="replace").decode()
