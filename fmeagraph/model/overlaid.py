"""A state that differs from an earlier one only in ratings, and shares all else with it."""

from collections.abc import Collection
from dataclasses import fields
from operator import attrgetter
from typing import cast

from .caching import cached_property
from .entities import Action, E, Entities, Entity, Row
from .graph import Graph, uses
from .overlay import MOST_REPLACED
from .scales import Tally, retallied

_RATINGS = ("severity", "occurrence", "detection", "unranked", "stated_rpn")
_shape = attrgetter(
    *(it.name for it in fields(Row) if it.name not in (*_RATINGS, "probability", "failure_rate"))
)
# What a graph works out without looking at any rating.
_SHARED = (
    *("hierarchy", "worksheets", "chosen_scheme", "scheme", "mission_time", "tree_modes", "modes"),
    *(
        "modes_by_text",
        "linked",
        "end_effect_by_text",
        "effect_steps",
        "chain_ends",
        "causes",
        "effects",
    ),
)


def with_changes(graph: Graph, changed: Entities, gone: Collection[str] = ()) -> Graph:
    """Return the next state. Where only ratings and actions' values change, nothing is copied."""
    is_light = not gone and graph.whole is graph
    for key, new in changed.items():
        old = graph.find(key)
        is_same_row = isinstance(old, Row) and isinstance(new, Row) and _shape(old) == _shape(new)
        is_light &= is_same_row or (isinstance(old, Action) and isinstance(new, Action))
    if is_light and len(changed) + len(graph.patch) <= MOST_REPLACED:
        return Rerated(graph, changed)
    entities = graph.entities | changed
    for key in gone:
        entities.pop(key, None)
    return Graph(entities)


class Rerated(Graph):
    def __init__(self, earlier: Graph, changed: Entities) -> None:
        self._base, self.patch = earlier.base, earlier.patch | changed
        self._whole, self.phase, self.project = None, None, earlier.project
        self._plain = self._base.entities
        self._touched: set[str] = set(earlier._touched if isinstance(earlier, Rerated) else ())
        rows = [it for it in changed.values() if isinstance(it, Row)]
        for row in rows:
            ends = (self._base.end_effect_of(it) for it in self._base.last_effects(row))
            self._touched.update(uses(row), (it.id for it in ends if it))
        self._rows_of: dict[str, list[Row]] = {}
        self._tallies = retallied(earlier.tallies, [(earlier.get(Row, it.id), it) for it in rows])

    @property
    def base(self) -> Graph:
        return self._base

    @cached_property
    def entities(self) -> Entities:
        return self._plain | self.patch

    @cached_property
    def tallies(self) -> dict[str, Tally]:
        return self._tallies

    def _patched(self, entities: list[E]) -> list[E]:
        return [cast(E, self.patch.get(it.id, it)) for it in entities]

    def all(self, kind: type[E]) -> list[E]:
        found = self._base.all(kind)
        return self._patched(found) if kind in (Row, Action) else found

    def find(self, entity_id: str) -> Entity | None:
        return self.patch.get(entity_id) or self._plain.get(entity_id)

    @cached_property
    def rows(self) -> list[Row]:
        return self._patched(self._base.rows)

    def rows_of(self, entity_id: str) -> list[Row]:
        found = self._base.rows_of(entity_id)
        if entity_id not in self._touched:
            return found
        if entity_id not in self._rows_of:
            self._rows_of[entity_id] = self._patched(found)
        return self._rows_of[entity_id]

    def get(self, kind: type[E], entity_id: str) -> E:
        own = self.patch.get(entity_id)
        return own if isinstance(own, kind) else self._base.get(kind, entity_id)


for _name in _SHARED:
    setattr(Rerated, _name, property(attrgetter(f"_base.{_name}")))
