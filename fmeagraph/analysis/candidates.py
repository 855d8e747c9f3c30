"""Finds the few failure modes that a cause or an effect is worth comparing with."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from functools import cache

from ..matching.likeness import Concepts, is_manner, weight
from ..matching.reading import Reader
from ..model.entities import Cause, Effect, Failure, FailureMode, Item, Row, Worksheet
from ..model.graph import Graph
from ..model.text import text_key

# A concept that more modes than this have, in the part of the project at hand, finds none.
_COMMON = 200
_KEPT, _LEVELS = 12, 8
_REFERENCE = re.compile(
    r"(?P<cue>\b(?:see|ref|cf|siehe)\b(?: (?:row|id|no))?\W{0,2}|见)?(\w+(?:[-./]\w+)*)"
)


class Candidates:
    """An index from concepts to modes, each list in the order of the hierarchy."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        named = (it for it in graph.entities.values() if isinstance(it, Failure | Item))
        self.reader = Reader(it.name for it in named)
        self.of_item = cache(lambda item: self.reader.concepts(graph.get(Item, item).name))
        self._places = [graph.hierarchy.first[mode.item] for mode in graph.modes]
        self._modes: dict[str, list[int]] = {}
        self._alike: dict[Concepts, list[int]] = {}
        for index, mode in enumerate(graph.modes):
            own = self.reader.concepts(mode.name)
            self._alike.setdefault(own, []).append(index)
            for concept in own | self.of_item(mode.item):
                self._modes.setdefault(_key(concept), []).append(index)
        self._ids: dict[str, set[str]] = {}
        for row in graph.rows:
            for text in row_ids(graph, row) if row.mode else ():
                self._ids.setdefault(text_key(text), set()).add(row.mode or "")
        self._keys = cache(lambda own: frozenset(_key(it) for it in own if weight(it) > 0.5))
        self._anywhere = cache(lambda it: self._best(it, 0, len(self._places)))

    def of(self, source: Cause | Effect) -> list[FailureMode]:
        """Look where the hierarchy expects the mode, and then anywhere."""
        graph, tree = self.graph, self.graph.hierarchy
        concepts, item = self.reader.concepts(source.name), graph.item_of(source) or ""
        if isinstance(source, Effect):
            spans = [(tree.first[it.id],) * 2 for it in tree.lineage(item, _LEVELS)[:-1]]
        else:
            spans = [(tree.first[source.cause_item or item], tree.last[source.cause_item or item])]
        found = []
        for first, last in spans:
            start, end = bisect_left(self._places, first), bisect_right(self._places, last)
            found += self._best(concepts, start, end)
        found += self._anywhere(concepts)
        modes = [graph.modes[it] for it in found if self._shares_half(concepts, graph.modes[it])]
        modes += graph.modes_by_text.get(text_key(source.name), [])[:_KEPT]
        return list({mode.id: mode for mode in modes}.values())

    def _shares_half(self, concepts: Concepts, mode: FailureMode) -> bool:
        ours, theirs = self._keys(concepts), self._keys(self.reader.concepts(mode.name))
        shared = len(ours & (theirs | self._keys(self.of_item(mode.item))))
        return 2 * shared >= min(len(ours), len(theirs)) + (len(theirs) > 2 < len(ours))

    def _best(self, concepts: Concepts, start: int, end: int) -> list[int]:
        def within(indexes: list[int]) -> tuple[int, int]:
            return bisect_left(indexes, start), bisect_left(indexes, end)

        votes: Counter[int] = Counter()
        for concept in sorted(concepts) if start < end else ():
            first, last = within(own := self._modes.get(_key(concept), []))
            if last - first <= _COMMON:
                worth = round(10 * weight(concept)) // (1 + is_manner(concept))
                votes.update(dict.fromkeys(own[first:last], worth))
        first, last = within(alike := self._alike.get(concepts, []))
        return [*alike[first : min(last, first + _KEPT)], *dict(votes.most_common(_KEPT))]

    def cited(self, text: str) -> Iterator[tuple[str, bool, set[str]]]:
        """Yield each row id in a text, whether it is marked as a reference, and its modes."""
        for match in _REFERENCE.finditer(key := text_key(text)) if self._ids else ():
            is_marked = bool(match["cue"]) or (match[2] == key and not key.isdecimal())
            is_code = re.search(r"[^\W\d]\W?\d|\d\.\d+\.\d", match[2])
            if match[2] in self._ids and (is_marked or is_code):
                yield match[2], is_marked, self._ids[match[2]]


def _key(concept: str) -> str:
    """Words that begin alike share a list, so that a slip or another ending still finds them."""
    return concept[:4] if concept.isalpha() else concept


def row_ids(graph: Graph, row: Row) -> list[str]:
    labels = [it.label for it in graph.get(Worksheet, row.worksheet).columns if it.text == "id"]
    cells = (cell.text for cell in row.other_columns if cell.label in labels)
    return list(dict.fromkeys([*cells, *filter(None, [row.key])]))
