"""Links that no rule makes, for a person to accept or reject (rule 5)."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

from ..matching.likeness import Setting, contradicts, likeness, tags, total
from ..model.build.citations import source_and_target
from ..model.entities import Cause, CitationDecision, Effect, FailureMode, Link
from ..model.graph import Graph
from ..model.text import text_key
from .candidates import Candidates

LIKELY = 0.7
LOWEST = 0.2

_RIVAL, _MOST_RIVALS = 0.04, 5


@dataclass(frozen=True, slots=True)
class Match:
    """`is_best` marks the one mode, if any, that fits a source better than all others."""

    source: Cause | Effect
    mode: FailureMode
    score: float
    reason: str
    is_best: bool = False

    @property
    def is_equal(self) -> bool:
        return text_key(self.source.name) == text_key(self.mode.name)


class Matcher:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.candidates = graph, Candidates(graph)
        self.reader = self.candidates.reader
        self._decided = {(link.source, link.target) for link in graph.all(Link)}
        self._decided.update(
            source_and_target(graph, decision.lower, decision.upper)
            for decision in graph.all(CitationDecision)
        )
        self._sheets = cache(lambda key: {row.worksheet for row in graph.rows_of(key)})
        self._likeness = cache(
            lambda text, mode, setting: likeness(
                self.reader.meanings(text), self.reader.meanings(mode), setting
            )
        )

    def matches(self) -> list[Match]:
        """Return them by source, each source's best first."""
        graph = self.graph
        sources: list[Cause | Effect] = [*graph.all(Cause), *graph.all(Effect)]
        unlinked = graph.in_order(it for it in sources if not graph.is_linked(it.id))
        found = [match for source in unlinked for match in self._of(source)]
        # Two causes of one mode are two events, as the channels of a redundancy are.
        best = [it for it in found if it.is_best and it.score >= LIKELY]
        claims = Counter(
            (it.source.mode, it.mode.id) for it in best if isinstance(it.source, Cause)
        )
        claims.update(
            (it.mode, graph.linked[it.id]) for it in graph.all(Cause) if it.id in graph.linked
        )
        found = [
            _doubted(it, "Another cause of its mode may be this too.")
            if it.is_best
            and isinstance(it.source, Cause)
            and claims[it.source.mode, it.mode.id] > 1
            else it
            for it in found
        ]
        return [it for it in found if it.score >= LOWEST or it.is_equal]

    def _of(self, source: Cause | Effect) -> list[Match]:
        own = {row.mode for row in self.graph.rows_of(source.id)}
        found = {it.id: self._by_text(source, it) for it in self.candidates.of(source)}
        found |= {it.mode.id: it for it in self._by_reference(source)}
        ranked = sorted(
            (
                it
                for key, it in found.items()
                if key not in own and (source.id, key) not in self._decided
                if it.score >= LOWEST or it.is_equal
            ),
            key=lambda it: (-it.score, self.graph.order(it.mode)),
        )[:_MOST_RIVALS]
        if len(ranked) > 1 and ranked[0].score - ranked[1].score < _RIVAL:
            return [_doubted(it, "Another mode fits as well.") for it in ranked]
        rest = [_doubted(it, "Another mode fits better.") for it in ranked[1:]]
        return [replace(it, is_best=True) for it in ranked[:1]] + rest

    def _by_text(self, source: Cause | Effect, mode: FailureMode) -> Match:
        of_item, text = self.candidates.of_item, source.name
        is_equal = text_key(text) == text_key(mode.name)
        if isinstance(source, Cause) and source.cause_item_name and not source.cause_item:
            text = f"{source.cause_item_name} {text}"
        is_loose = isinstance(source, Cause) and not source.cause_item
        item, tree = self.graph.item_of(source) or "", self.graph.hierarchy
        is_apart = not (tree.contains(item, mode.item) or tree.contains(mode.item, item))
        setting = Setting(of_item(item), of_item(mode.item), is_loose, is_apart)
        score = (
            1.0
            if text_key(text) == text_key(mode.name)
            else self._likeness(text, mode.name, setting)
        )
        if not score:
            return Match(source, mode, 0.0, "The texts are equal, but name different items.")
        weight, place = self._standing(source, mode)
        words = (
            "The texts are equal"
            if is_equal
            else "The texts say the same"
            if score >= 0.95
            else "The texts say much the same"
            if score >= LIKELY
            else "The texts share some words"
        )
        return Match(source, mode, round(score * weight, 2), f"{words}, {place}.")

    def _by_reference(self, source: Cause | Effect) -> list[Match]:
        found = []
        for cited, is_marked, modes in self.candidates.cited(source.name):
            for key in sorted(modes)[:50]:
                mode = self.graph.get(FailureMode, key)
                ours, theirs = self.reader.concepts(source.name), self.reader.concepts(mode.name)
                ours, theirs = ours - tags(ours), theirs - tags(theirs)
                agreement = total(ours & theirs) / (total(theirs) or 1)
                is_opposed = contradicts(ours, theirs) or (
                    agreement > 0.3 and ("not" in ours) != ("not" in theirs)
                )
                # An id may also be the tag of an item, with several modes.
                base = 0.9 if is_marked and len(modes) == 1 else 0.4
                score = 0.4 if is_opposed else base + (0.99 - base) * agreement
                reason = f'The text cites "{cited}", the id of the mode\'s row.'
                reason += " But the texts disagree." * is_opposed
                found.append(Match(source, mode, round(score, 2), reason))
        return found

    def _standing(self, source: Cause | Effect, mode: FailureMode) -> tuple[float, str]:
        """Return how well the places of the two suit a link, and that in words."""
        tree, item = self.graph.hierarchy, self.graph.item_of(source) or ""
        if isinstance(source, Cause) and source.cause_item:
            if tree.contains(source.cause_item, mode.item):
                return 1.0, "and the row names the mode's item"
            return 0.2, "but the row names another item"
        if item == mode.item:
            return 0.5, "but both are of one item"
        upper, lower = (item, mode.item) if isinstance(source, Cause) else (mode.item, item)
        if tree.contains(upper, lower):
            steps = tree.depth[lower] - tree.depth[upper]
            way = "below" if isinstance(source, Cause) else "above"
            place = f"and the mode is {steps} level{'s' * (steps > 1)} {way}"
            return 1.0 if steps == 1 else 0.95, place
        if tree.contains(lower, upper):
            return 0.4, "but the mode lies the other way in the hierarchy"
        names = (tree.items[it].name for it in (item, mode.item))
        is_named = tags(self.reader.concepts(source.name)) & self.candidates.of_item(mode.item)
        if self.reader.head(next(names)) == self.reader.head(next(names)) and not is_named:
            return 0.5, "but the items are two of a kind"
        if tree.top(item) != tree.top(mode.item) and not self._sheets(source.id) & self._sheets(
            mode.id
        ):
            return 0.95, "in worksheets that are not placed under each other"
        own = self.candidates.of_item(mode.item)
        if isinstance(source, Cause) and own and own <= self.reader.concepts(source.name):
            return 0.9, "and the cause names the mode's item"
        return 0.55, "but the items are on different branches"


def _doubted(match: Match, why: str) -> Match:
    score = round(match.score * (LIKELY - 0.02), 2)
    return replace(match, score=score, reason=f"{match.reason} {why}", is_best=False)
