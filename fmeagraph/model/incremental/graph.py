"""A state that differs from an earlier one in a few resources, and shares all else with it.

Each of `Graph`'s indexes that an edit reads is patched here, in time that follows the change.
"""

from collections.abc import Iterator, Mapping
from typing import TypeVar, cast

from ..chains import Chains, chains_of
from ..collector import building
from ..entities import (
    PROJECT_ID,
    Cause,
    Citation,
    E,
    Effect,
    EndEffect,
    Entity,
    FailureMode,
    Function,
    Hazard,
    Item,
    Link,
    LinkStatus,
    ProjectRecord,
    Row,
    Worksheet,
)
from ..graph import (
    TEXT_KINDS,
    Graph,
    by_citation_ends,
    by_ends,
    by_event,
    by_item_name,
    by_key,
    by_mode_text,
    by_text,
    standalone_by_item,
    texts_of,
    uses,
    worksheet_order,
)
from ..hierarchy import Hierarchy
from ..scales import retallied
from .indexes import grouped, regrouped
from .overlay import replaced

V = TypeVar("V")

# Past this many, it is quicker to index the project afresh.
_MOST_CHANGES = 5000
_LONGEST_TRAIL = 1000


@building()
def with_changes(graph: Graph, changes: Mapping[str, Entity | None]) -> Graph:
    """Return the next state. No rule of linking is applied."""
    changes = {key: entity for key, entity in changes.items() if entity != graph.find(key)}
    if not changes:
        return graph
    if len(changes) <= _MOST_CHANGES and not any(
        _upsets(graph, *change) for change in changes.items()
    ):
        items = {
            key: entity
            for key, entity in changes.items()
            if isinstance(entity, Item | None) and isinstance(entity or graph.find(key), Item)
        }
        hierarchy, shifted = graph.hierarchy.revised(items)
        if sum(1 + len(graph.rows_of(item)) for item in shifted) <= _MOST_CHANGES:
            return _Revised(graph, changes, hierarchy, shifted)
    return Graph(replaced(graph.entities, changes))


def _upsets(graph: Graph, entity_id: str, new: Entity | None) -> bool:
    """Tell whether a change bears on a whole worksheet, on a hazard or on the order of modes."""
    old = graph.find(entity_id)
    if isinstance(new, Worksheet) and isinstance(old, Worksheet):
        is_moved = worksheet_order(old) != worksheet_order(new)
        return is_moved or old.header_fields != new.header_fields
    if isinstance(new, Function) and isinstance(old, Function) and old.name != new.name:
        modes = graph.parts_of(old.item, FailureMode)
        return any(mode.split_by == entity_id for mode in modes)
    return isinstance(new or old, Hazard)


class _Revised(Graph):
    def __init__(
        self,
        earlier: Graph,
        changes: Mapping[str, Entity | None],
        hierarchy: Hierarchy,
        shifted: set[str],
    ) -> None:
        self.entities = replaced(earlier.entities, changes)
        self._whole, self.phase, self._lists = None, None, {}
        self.project = cast(ProjectRecord, self.entities[PROJECT_ID])
        self.family, self.mark = earlier.family, object()
        self.trail = (*earlier.trail[-_LONGEST_TRAIL:], (earlier.mark, (*changes, *shifted)))
        self._old = grouped(
            (type(entity), entity) for entity in map(earlier.find, changes) if entity
        )
        self._new = grouped((type(entity), entity) for entity in changes.values() if entity)
        kinds = dict(earlier.kinds)
        for kind in self._old.keys() | self._new:
            gone = dict.fromkeys(entity.id for entity in self._was(kind))
            own = {**gone, **{entity.id: entity for entity in self._now(kind)}}
            kinds[kind] = replaced(kinds.get(kind, {}), own)
        self.kinds, self.hierarchy = kinds, hierarchy
        self.hazards, self.hazards_by_identity = earlier.hazards, earlier.hazards_by_identity
        self._follow_texts(earlier, changes, shifted)
        self._follow_links(earlier)
        self._follow_rows(earlier, changes, self._follow_chains(earlier))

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

    def _follow_texts(
        self, earlier: Graph, changes: Mapping[str, Entity | None], shifted: set[str]
    ) -> None:
        self.texts = regrouped(
            earlier.texts,
            (pair for kind in TEXT_KINDS for pair in by_text(kind, self._was(kind))),
            (pair for kind in TEXT_KINDS for pair in by_text(kind, self._now(kind))),
        )
        old_causes, new_causes = self._was(Cause), self._now(Cause)
        self.causes_naming = regrouped(
            earlier.causes_naming, by_item_name(old_causes), by_item_name(new_causes)
        )
        self.shared_events = regrouped(
            earlier.shared_events, by_event(old_causes), by_event(new_causes)
        )
        self.standalone = regrouped(
            earlier.standalone,
            standalone_by_item([*self._was(Function), *self._was(FailureMode)]),
            standalone_by_item([*self._now(Function), *self._now(FailureMode)]),
        )
        is_split = any(mode.split_by for mode in self._now(FailureMode))
        self.has_split_modes = earlier.has_split_modes or is_split
        # The modes of an item that has shifted take new places in their lists.
        carried = [
            mode
            for item in shifted
            for mode in earlier.parts_of(item, FailureMode)
            if mode.id not in changes
        ]
        self.modes_by_text = regrouped(
            earlier.modes_by_text,
            by_mode_text(carried + self._was(FailureMode)),
            by_mode_text(carried + self._now(FailureMode)),
            (earlier.mode_order, self.mode_order),
        )
        if self.hazards and (self._was(EndEffect) or self._now(EndEffect)):
            return  # A hazard can claim an end effect's text, so that index is built again.
        ends: dict[str, EndEffect | None] = {
            text: None for end in self._was(EndEffect) for text in texts_of(end)
        }
        ends |= {text: end for end in self._now(EndEffect) for text in texts_of(end)}
        self.end_effect_by_text = replaced(earlier.end_effect_by_text, ends)

    def _follow_links(self, earlier: Graph) -> None:
        was, now = self._was(Link), self._now(Link)
        self.links = regrouped(earlier.links, by_ends(was), by_ends(now))
        linked: dict[str, str | None] = {link.source: None for link in (*was, *now)}
        for link in [link for source in linked for link in self.links.get(source, ())]:
            if link.status is LinkStatus.ACTIVE:
                linked[link.source] = link.target
        self.linked = replaced(earlier.linked, linked)
        self.citations = regrouped(
            earlier.citations,
            by_citation_ends(self._was(Citation)),
            by_citation_ends(self._now(Citation)),
        )

    def _follow_chains(self, earlier: Graph) -> set[str]:
        """Patch `chains`, and return the effects that it worked out again."""
        was, now = self._was(Row), self._now(Row)
        old_chains, new_chains = (
            {(row.id, row.mode, row.effects) for row in rows} for rows in (was, now)
        )
        effects = {effect for _, _, listed in old_chains ^ new_chains for effect in listed}
        if not effects:
            self.chains = earlier.chains
            return effects
        changed = {row.id for row in was}
        rows = {row.id: row for row in now}
        pending = list(effects)
        while pending:  # Rows that share an effect decide together, and so on from theirs.
            for row in earlier.rows_of(pending.pop()):
                if row.id not in changed:
                    rows[row.id] = row
                    pending += set(row.effects) - effects
                    effects.update(row.effects)
                elif row.id in rows:
                    pending += set(rows[row.id].effects) - effects
                    effects.update(rows[row.id].effects)
        concerned = (row for row in rows.values() if not effects.isdisjoint(row.effects))
        old, new = earlier.chains, chains_of(concerned, self.level_of)
        self.chains = Chains(
            _patched(old.onward, new.onward, effects),
            _patched(old.ends, new.ends, effects),
            _patched(old.going_on, new.going_on, effects),
            _patched(old.disputed, new.disputed, effects),
        )
        return effects

    def _follow_rows(
        self, earlier: Graph, changes: Mapping[str, Entity | None], rechained: set[str]
    ) -> None:
        """A row stands under its end effect too, which can change while the row does not."""
        effects = rechained | {effect.id for effect in self._now(Effect)}
        effects.update(link.source for link in self._was(Link) + self._now(Link))
        effects.update(cited.lower for cited in self._was(Citation) + self._now(Citation))
        for end in self._was(EndEffect) + self._now(EndEffect):
            effects.update(earlier.unlinked_effects(end))
        carried = {
            row.id: row
            for effect in effects
            if isinstance(earlier.find(effect), Effect) and self.find(effect)
            if _end(earlier, effect) != _end(self, effect)
            for row in earlier.rows_of(effect)
            if row.id not in changes
        }
        sheets = earlier.all(Worksheet) + self._now(Worksheet)
        places = {sheet.id: worksheet_order(sheet) for sheet in sheets}

        def order(row: Row) -> tuple[object, ...]:
            return places[row.worksheet], row.position, row.part or 0, row.id

        def pairs(graph: Graph, rows: list[Row]) -> Iterator[tuple[str, Row]]:
            for row in rows:
                yield from ((used, row) for used in uses(row))
            for row in (*rows, *carried.values()):
                ends = (_end(graph, effect) for effect in graph.last_effects(row))
                yield from ((end, row) for end in ends if end)

        was, now = self._was(Row), self._now(Row)
        self.rows_by_use = regrouped(
            earlier.rows_by_use, pairs(earlier, was), pairs(self, now), (order, order)
        )
        self.rows_by_key = regrouped(earlier.rows_by_key, by_key(was), by_key(now))
        self.tallies = retallied(earlier.tallies, filter(self.find, places), was, now)


def _patched(old: Mapping[str, V], new: Mapping[str, V], keys: set[str]) -> Mapping[str, V]:
    return replaced(old, {key: new.get(key) for key in keys if new.get(key) != old.get(key)})


def _end(graph: Graph, effect: str) -> str | None:
    return end.id if (end := graph.end_effect_of(effect)) else None
