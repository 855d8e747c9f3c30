"""Suggests a parent for the items that stand at the top."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from ..editing.items import lower_and_upper
from ..matching.likeness import tags, total
from ..model.entities import Cause, Item, Link, LinkStatus, RejectedParent
from ..model.graph import Graph
from .candidates import row_ids
from .suggestions import LIKELY, LOWEST, Match, Matcher

_OUTLINE = re.compile(r"\d+(?:\.\d+)*(?=\.?(?:\s|$))")
_NAMESAKES = 20


@dataclass(frozen=True, slots=True)
class Placement:
    item: str
    parent: str
    score: float
    reason: str


def placements(matcher: Matcher, matches: list[Match]) -> list[Placement]:
    """Each sign counts on its own, and all but an item's best parent are in doubt."""
    graph, tree = matcher.graph, matcher.graph.hierarchy
    rejected = {(it.item, it.rejected) for it in graph.all(RejectedParent)}
    signs: dict[tuple[str, str], dict[str, list[float]]] = {}
    for item, parent, kind, strength in (
        *_by_links(graph, matches),
        *_by_names(matcher),
        *_by_numbers(graph),
    ):
        if not tree.contains(item, parent) and (item, parent) not in rejected:
            signs.setdefault((item, parent), {}).setdefault(kind, []).append(strength)
    found = []
    for (item, parent), own in signs.items():
        doubt = math.prod(1 - it for kind in sorted(own) for it in sorted(own[kind]))
        reason = " ".join(kind.format(len(own[kind])) for kind in sorted(own))
        found.append(Placement(item, parent, min(round(1 - doubt, 2), 0.99), reason))
    scores = {(it.item, it.parent): it.score for it in found}
    rivals: dict[str, list[Placement]] = {}
    for it in found:
        rivals.setdefault(it.item, []).append(it)
    settled = []
    for it in found:
        others = [other.score for other in rivals[it.item] if other is not it]
        if max([*others, scores.get((it.parent, it.item), 0)]) > it.score - 0.04:
            reason = f"{it.reason} Another place fits at least as well."
            it = Placement(it.item, it.parent, round(it.score * (LIKELY - 0.02), 2), reason)
        settled.append(it)
    order = tree.first
    return sorted(
        (it for it in settled if it.score >= LOWEST),
        key=lambda it: (-it.score, order[it.item], order[it.parent]),
    )


_Sign = tuple[str, str, str, float]


def _by_links(graph: Graph, matches: list[Match]) -> Iterator[_Sign]:
    pairs = [
        (it.source.id, it.mode.id, it.score) for it in matches if it.is_best and it.score >= LIKELY
    ]
    pairs += (
        (it.source, it.target, 1.0) for it in graph.all(Link) if it.status is LinkStatus.ACTIVE
    )
    tops = cache(lambda it: len({graph.hierarchy.top(row.item) for row in graph.rows_of(it)}))
    for source, mode, score in pairs:
        lower, upper = lower_and_upper(graph, source, mode)
        # What an item takes from another, such as its power, is a cause too.
        strength = 0.55 if isinstance(graph.entities[source], Cause) else 0.75
        # A worksheet of several top items is more often one of peers.
        rows = graph.rows_of(source if isinstance(graph.entities[source], Cause) else mode)
        strength /= 1 + any(tops(row.worksheet) > 1 for row in rows[:1])
        kind = "Links that are made or likely lead from it to the parent ({})."
        yield graph.hierarchy.top(lower), upper, kind, strength * score


def _by_names(matcher: Matcher) -> Iterator[_Sign]:
    graph, tops = matcher.graph, dict[str, list[Item]]()
    for top in graph.hierarchy.children(None):
        if total(names := matcher.candidates.of_item(top.id)) >= 1:
            tops.setdefault(max(tags(names) or names, key=lambda it: (len(it), it)), []).append(top)
    for cause in graph.all(Cause) if len(graph.hierarchy.children(None)) > 1 else ():
        said = matcher.reader.concepts(cause.cause_item_name or cause.name)
        sheets = {row.worksheet for row in graph.rows_of(cause.id)}
        for top in (it for concept in said for it in tops.get(concept, [])[:_NAMESAKES]):
            rows = graph.rows_of(top.id)
            is_apart = not rows or rows[0].worksheet not in sheets
            if is_apart and matcher.candidates.of_item(top.id) <= said:
                strength = 0.65 if cause.cause_item_name else 0.35
                yield (
                    top.id,
                    graph.item_of(cause) or "",
                    "The parent's causes name it ({}).",
                    strength,
                )


def _by_numbers(graph: Graph) -> Iterator[_Sign]:
    numbered: dict[str, set[str]] = {}
    for item in graph.hierarchy.items.values():
        ids = {it for row in graph.rows_of(item.id) for it in row_ids(graph, row)}
        texts = (item.name, *(ids if len(ids) == 1 else ()))
        if number := next(filter(None, map(_OUTLINE.match, texts)), None):
            numbered.setdefault(number[0], set()).add(item.id)
    for text, items in numbered.items():
        parents = numbered.get(text.rpartition(".")[0], set())
        for item_id in items if len(parents) == 1 else ():
            if graph.hierarchy.items[item_id].parent is None:
                yield item_id, min(parents), f"Its number, {text}, goes on from the parent's.", 0.9
