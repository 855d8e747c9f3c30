"""Resources in the middle of an edit, and the bookkeeping of rows that every edit shares."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar, cast

from .aliases import path_aliases, with_aliases
from .assembly import Named, identity
from .entities import Action, Cause, Cell, Entity, Item, Row, Scenario, Worksheet
from .errors import FmeaError, LoopError
from .graph import Graph, uses
from .ids import new_id
from .linking import refused_loops, relink
from .scales import CLASSES, RATINGS, TEN, check_ranks
from .text import text_key

N = TypeVar("N", bound=Named)

_LIVE_BY_ROWS = Named | Worksheet | Item | Action | Scenario


class Draft:
    """A changing copy of `graph`'s resources. Nothing shows in `graph` itself."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.entities = dict(graph.entities)

    def put(self, *entities: Entity) -> None:
        self.entities.update((entity.id, entity) for entity in entities)

    def get(self, kind: type[N], key: str) -> N:
        return cast(N, self.entities[key])

    def new_id(self, kind: type[Entity], key: object) -> str:
        return new_id(kind, key, self.graph.project.name, self.entities)

    def twin(self, entity: N) -> N | None:
        """Return the other resource that has this one's identity."""
        key = identity(entity)
        others = self.graph.all(type(entity))
        return next((it for it in others if it.id != entity.id and identity(it) == key), None)

    def refuse_twin(self, entity: Named | Item) -> None:
        twin: Named | Item | None
        if isinstance(entity, Item):
            key = text_key(entity.name)
            siblings = self.graph.hierarchy.children[entity.parent]
            twin = next(
                (s for s in siblings if s.id != entity.id and text_key(s.name) == key), None
            )
        else:
            twin = self.twin(entity)
        if twin:
            raise FmeaError(
                f'"{twin.name}" is there already, with the id "{twin.id}". '
                "Use that one, or choose another text."
            )

    def add(self, entity: N) -> N:
        """Return the resource of this identity, created if there is none."""
        entity = self.twin(entity) or replace(
            entity, id=self.new_id(type(entity), identity(entity))
        )
        self.put(entity)
        return entity

    def own_rows(self, entity_id: str) -> list[Row]:
        """Return a resource's rows that neither an import nor a copy's origin will replace."""
        sources = ((row, self.graph.source(row)) for row in self.graph.rows_of(entity_id))
        return [row for row, source in sources if not (source.file or source.sheet)]

    def new_row(self, item: str, *, places_item: bool = False) -> Row:
        """Add a row for `item` to a worksheet without a file, on the scales of those around it."""
        scales = self._scales_around(item)
        own = [it for it in self.entities.values() if isinstance(it, Worksheet) and not it.file]
        worksheet = next((it for it in own if it.scales == scales and not it.sheet), None)
        table = 1 + max((it.table for it in own), default=0)
        worksheet = worksheet or Worksheet(self.new_id(Worksheet, None), table=table, scales=scales)
        rows = (it for it in self.entities.values() if isinstance(it, Row))
        position = 1 + max((it.position for it in rows if it.worksheet == worksheet.id), default=0)
        levels = None if places_item or not self._placed_by_file(item) else 1
        row = Row(self.new_id(Row, position), worksheet.id, position, item, levels)
        self.put(worksheet, row)
        return row

    def _scales_around(self, item_id: str) -> tuple[Cell, ...]:
        """Return the short scales of the item's rated rows, or else those of the whole project."""
        for rows in (self.graph.rows_of(item_id), self.graph.rows):
            if rated := {it.worksheet for it in rows if any(self.graph.ranks.stated(it))}:
                found = {self.graph.scales[worksheet][:3] for worksheet in rated}
                pairs = zip(RATINGS, found.pop(), strict=True) if len(found) == 1 else ()
                return tuple(
                    Cell(name, str(it))
                    for name, it in pairs
                    if it not in (TEN, CLASSES) and not it.falling
                )
        return ()

    def _placed_by_file(self, item_id: str) -> bool:
        """Tell whether the bare name finds the item, so a row follows if a file moves it."""
        item = self.graph.get(Item, item_id)
        return len(self.graph.hierarchy.named(item.name)) == 1 and any(
            self.graph.source(row).file and (item.parent is None or (row.levels or 0) > 1)
            for row in self.graph.rows_of(item_id)
        )

    def fix_paths(self, items: Iterable[Item]) -> None:
        """Make the rows on and under these items name whole paths, which no import can misread."""
        tops, aliases = [item.id for item in items], dict[str, dict[str, str]]()
        for row in self.graph.rows:
            if row.levels and any(self.graph.hierarchy.contains(top, row.item) for top in tops):
                self.put(replace(row, levels=None, from_top=None))
                aliases.setdefault(row.worksheet, {}).update(path_aliases(self.graph, row))
        for worksheet, own in aliases.items():
            self.add_aliases(worksheet, own)

    def add_aliases(self, worksheet_id: str, aliases: dict[str, str]) -> None:
        worksheet = self.entities[worksheet_id]
        if isinstance(worksheet, Worksheet) and worksheet.file:
            self.put(with_aliases(worksheet, aliases))

    def pin_lower_elements(self, *names: str) -> None:
        """Give a row to each item of these names that is only some row's next lower element."""
        hierarchy = self.graph.hierarchy
        for item in {it.id: it for name in names for it in hierarchy.named(name)}.values():
            if not self.graph.rows_of(item.id) and not hierarchy.children[item.id]:
                self.new_row(item.id, places_item=True)

    def remove_rows(self, rows: Iterable[Row]) -> None:
        """Remove rows. An item that they alone placed gets a row of its own, unless it is gone."""
        needs: dict[str, int] = {}
        depth = self.graph.hierarchy.depth
        for row in rows:
            del self.entities[row.id]
            path = self.graph.hierarchy.lineage(row.item, row.levels)
            if left := [item.id for item in path if item.id in self.entities]:
                needs[left[-1]] = max(len(left), needs.get(left[-1], 0))
        for other in list(self.entities.values()):
            if isinstance(other, Row) and other.item in depth:
                path = self.graph.hierarchy.lineage(other.item, other.levels)
                for levels, item in enumerate(path, 1):
                    if needs.get(item.id, levels + 1) <= levels:
                        del needs[item.id]
        for item_id in needs:
            self.new_row(item_id, places_item=True)

    def finish(self) -> Graph:
        """Drop what no row uses, and link. Raises `LoopError` if the edit closes a loop."""
        used = {key for row in self.entities.values() if isinstance(row, Row) for key in uses(row)}
        for entity in self.entities.values():
            if isinstance(entity, Row) and entity is not self.graph.entities.get(entity.id):
                check_ranks(cast(Worksheet, self.entities[entity.worksheet]), entity)
            elif isinstance(entity, Item) and entity.parent:
                used.add(entity.parent)
            elif isinstance(entity, Cause) and entity.id in used and entity.cause_item:
                used.add(entity.cause_item)
        graph = relink(
            {
                key: entity
                for key, entity in self.entities.items()
                if key in used or not isinstance(entity, _LIVE_BY_ROWS)
            },
            self.graph,
        )
        known = {link.id for link, _ in refused_loops(self.graph)}
        for link, loop in refused_loops(graph):
            if link.id not in known:
                raise LoopError(f"This would close a loop: {loop}. Unlink one of its steps first.")
        return graph
