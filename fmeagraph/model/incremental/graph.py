"""A state that differs from an earlier one in a few resources, and shares all else with it.

Each of `Graph`'s indexes that an edit reads is patched here, in time that follows the change.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import cast

from ..collector import building
from ..entities import (
    PROJECT_ID,
    Cause,
    E,
    Effect,
    EndEffect,
    Entity,
    FailureMode,
    Item,
    Link,
    LinkStatus,
    ProjectRecord,
    Row,
    Worksheet,
)
from ..graph import Graph, by_ends, by_item_name, by_text, uses, worksheet_order
from ..hierarchy import Hierarchy
from ..scales import retallied
from ..text import text_key
from .indexes import grouped, regrouped
from .overlay import replaced

# New resources and new versions by their ids, and None for those that are gone.
Changes = Mapping[str, Entity | None]

# Past this many, it is quicker to index the project afresh.
_MOST_CHANGES = 5000
_LONGEST_TRAIL = 1000


@building()
def with_changes(graph: Graph, changes: Changes) -> Graph:
    """Return the next state. No rule of linking is applied."""
    changes = {key: it for key, it in changes.items() if it != graph.find(key)}
    if not changes:
        return graph
    if len(changes) <= _MOST_CHANGES and not any(_upsets(graph, it) for it in changes.values()):
        items = {
            key: it
            for key, it in changes.items()
            if isinstance(it, Item | None) and isinstance(it or graph.find(key), Item)
        }
        hierarchy, shifted = graph.hierarchy.revised(items)
        if sum(1 + len(graph.rows_of(it)) for it in shifted) <= _MOST_CHANGES:
            return _Revised(graph, changes, hierarchy, shifted)
    return Graph(replaced(graph.entities, changes))


def _upsets(graph: Graph, new: Entity | None) -> bool:
    """Tell whether a resource moves or marks a whole worksheet."""
    if isinstance(new, Worksheet) and isinstance(old := graph.find(new.id), Worksheet):
        is_moved = worksheet_order(old) != worksheet_order(new)
        return is_moved or old.header_fields != new.header_fields
    return False


class _Revised(Graph):
    def __init__(
        self, earlier: Graph, changes: Changes, hierarchy: Hierarchy, shifted: set[str]
    ) -> None:
        self.entities = replaced(earlier.entities, changes)
        self._whole, self.phase, self._lists = None, None, {}
        self.project = cast(ProjectRecord, self.entities[PROJECT_ID])
        self.family, self.mark = earlier.family, object()
        self.trail = (*earlier.trail[-_LONGEST_TRAIL:], (earlier.mark, (*changes, *shifted)))
        self._old = grouped((type(it), it) for it in map(earlier.find, changes) if it)
        self._new = grouped((type(it), it) for it in changes.values() if it)
        kinds = dict(earlier.kinds)
        for kind in self._old.keys() | self._new:
            gone = dict.fromkeys(it.id for it in self._was(kind))
            own = {**gone, **{it.id: it for it in self._now(kind)}}
            kinds[kind] = replaced(kinds.get(kind, {}), own)
        vars(self).update(kinds=kinds, hierarchy=hierarchy)
        self._follow_texts(earlier, changes, shifted)
        self._follow_links(earlier)
        self._follow_rows(earlier, changes)
        self._follow_chains(earlier)

    def all(self, kind: type[E]) -> list[E]:
        if kind not in self._lists:
            self._lists[kind] = list(self.kinds.get(kind, {}).values())
        return cast(list[E], self._lists[kind])

    def count(self, kind: type[Entity]) -> int:
        return len(self.kinds.get(kind, ()))

    def _was(self, kind: type[E]) -> list[E]:
        return cast(list[E], self._old.get(kind, []))

    def _now(self, kind: type[E]) -> list[E]:
        return cast(list[E], self._new.get(kind, []))

    def _follow_texts(self, earlier: Graph, changes: Changes, shifted: set[str]) -> None:
        was, now = ([it for own in by.values() for it in own] for by in (self._old, self._new))
        carried = {row.mode for item in shifted for row in earlier.rows_of(item)}.difference(
            changes
        )
        modes = [earlier.get(FailureMode, it) for it in carried if it]
        ends: dict[str, EndEffect | None] = {text_key(it.name): None for it in self._was(EndEffect)}
        ends |= {text_key(it.name): it for it in self._now(EndEffect)}
        vars(self).update(
            texts=regrouped(earlier.texts, by_text(was), by_text(now)),
            causes_naming=regrouped(
                earlier.causes_naming,
                by_item_name(self._was(Cause)),
                by_item_name(self._now(Cause)),
            ),
            modes_by_text=regrouped(
                earlier.modes_by_text,
                ((text_key(it.name), it) for it in modes + self._was(FailureMode)),
                ((text_key(it.name), it) for it in modes + self._now(FailureMode)),
                (earlier.order, self.order),
            ),
            end_effect_by_text=replaced(earlier.end_effect_by_text, ends),
        )

    def _follow_links(self, earlier: Graph) -> None:
        was, now = self._was(Link), self._now(Link)
        linked: dict[str, str | None] = {
            it.source: None for it in was if it.status is LinkStatus.ACTIVE
        }
        linked |= {it.source: it.target for it in now if it.status is LinkStatus.ACTIVE}
        kept = [it for it in earlier.refused if self.find(it.id) is it]
        vars(self).update(
            linked=replaced(earlier.linked, linked),
            links=regrouped(earlier.links, by_ends(was), by_ends(now)),
            refused=kept + [it for it in now if it.status is LinkStatus.LOOP],
        )

    def _follow_rows(self, earlier: Graph, changes: Changes) -> None:
        """A row stands under its end effect too, which can change while the row does not."""
        effects = {it.id for it in self._now(Effect)}
        effects.update(it.source for it in self._was(Link) + self._now(Link))
        for end in self._was(EndEffect) + self._now(EndEffect):
            effects.update(earlier.unlinked_effects(end.name))
        carried = {
            row.id: row
            for it in effects
            if isinstance(earlier.find(it), Effect) and self.find(it)
            if _end(earlier, it) != _end(self, it)
            for row in earlier.rows_of(it)
            if row.id not in changes
        }
        sheets = earlier.all(Worksheet) + self._now(Worksheet)
        places = {it.id: worksheet_order(it) for it in sheets}

        def order(row: Row) -> tuple[object, ...]:
            return places[row.worksheet], row.position, row.part or 0

        def pairs(graph: Graph, rows: list[Row]) -> Iterator[tuple[str, Row]]:
            for row in rows:
                yield from ((it, row) for it in uses(row))
            for row in (*rows, *carried.values()):
                yield from (
                    (end, row) for it in graph.last_effects(row) if (end := _end(graph, it))
                )

        was, now = self._was(Row), self._now(Row)
        vars(self).update(
            rows_by_use=regrouped(
                earlier.rows_by_use, pairs(earlier, was), pairs(self, now), (order, order)
            ),
            tallies=retallied(earlier.tallies, filter(self.find, places), was, now),
        )

    def _follow_chains(self, earlier: Graph) -> None:
        def chains(rows: list[Row]) -> set[tuple[object, ...]]:
            return {(it.id, it.worksheet, it.position, it.part, it.mode, it.effects) for it in rows}

        was, now = self._was(Row), self._now(Row)
        differing = {it[0] for it in chains(was) ^ chains(now)}
        rows = [row for row in was + now if row.id in differing and row.effects]
        steps: dict[str, list[str] | None] = {}
        ends: dict[str, bool | None] = {}
        for start in {it for row in rows for it in (row.mode, *row.effects) if it}:
            following: dict[str, None] = {}
            ends[start] = None
            for row in {(it.mode, it.effects): it for it in self.rows_of(start)}.values():
                chain = self.chain(row)
                for lower, upper in pairwise([[row.mode], *chain]) if row.mode else ():
                    following |= dict.fromkeys(upper if start in lower else ())
                if chain and start in chain[-1]:
                    ends[start] = True
            steps[start] = list(following) or None
        vars(self).update(
            effect_steps=replaced(earlier.effect_steps, steps),
            chain_ends=replaced(earlier.chain_ends, ends),
        )


def _end(graph: Graph, effect: str) -> str | None:
    return end.id if (end := graph.end_effect_of(effect)) else None
