"""Resources in the middle of an edit, and the bookkeeping of rows that every edit shares."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from operator import attrgetter
from typing import TypeVar, cast

from ..model.build.aliases import path_aliases, with_aliases
from ..model.build.assembly import Named, identity
from ..model.build.linking import refused_loops, relink
from ..model.entities import Action, Cause, Cell, Control, E, Entity, Item, Row, Scenario, Worksheet
from ..model.errors import FmeaError, LoopError
from ..model.graph import Graph, uses
from ..model.ids import id_from, new_id
from ..model.incremental.graph import with_changes
from ..model.incremental.indexes import grouped
from ..model.incremental.links import relinked
from ..model.incremental.overlay import Changing
from ..model.scales import CLASSES, RATINGS, TEN, check_ranks
from ..model.text import text_key

N = TypeVar("N", bound=Named)

_PLACES: dict[type, str] = {Cause: "mode", Control: "kind"}
_LIVE_BY_ROWS = Named | Worksheet | Action | Scenario


class Draft:
    """A changing copy of `graph`'s resources. Nothing shows in `graph` itself."""

    def __init__(self, graph: Graph) -> None:
        self.graph = self.start = graph
        self.entities = Changing(graph.entities)

    def written(self, kind: type[E]) -> list[E]:
        """Return the resources of one class that this edit has put."""
        return [it for it in self.entities.changes.values() if isinstance(it, kind)]

    def state(self) -> Graph:
        """Return the project as it now stands. That ends an edit which bears on no link."""
        return with_changes(self.start, self.entities.changes)

    def put(self, *entities: Entity) -> None:
        self.entities.update((entity.id, entity) for entity in entities)

    def get(self, kind: type[N], key: str) -> N:
        return cast(N, self.entities[key])

    def new_id(self, kind: type[Entity], key: object) -> str:
        return new_id(kind, key, self.graph.project.name, self.entities)

    def with_id(self, entity: N) -> N:
        """Return a new resource with the id that an import would give it."""
        key = id_from(type(entity), identity(entity), self.graph.project.name, self.entities)
        return replace(entity, id=key)

    def twin(self, entity: N) -> N | None:
        """Return the other resource that has this one's identity."""
        key, place = identity(entity), attrgetter(_PLACES.get(type(entity), "item"))
        own, namesakes = place(entity), self.graph.of_text(type(entity), entity.name)
        others = (it for it in namesakes if place(it) == own)
        return next((it for it in others if it.id != entity.id and identity(it) == key), None)

    def refuse_twin(self, entity: Named | Item) -> None:
        twin: Named | Item | None
        if isinstance(entity, Item):
            namesakes = self.graph.hierarchy.by_name.get(text_key(entity.name), ())
            siblings = (it for it in namesakes if it.parent == entity.parent)
            twin = next((it for it in siblings if it.id != entity.id), None)
        else:
            twin = self.twin(entity)
        if twin:
            raise FmeaError(
                f'"{twin.name}" is there already, with the id "{twin.id}". '
                "Use that one, or choose another text."
            )

    def add(self, entity: N) -> N:
        """Return the resource of this identity, created if there is none."""
        entity = self.twin(entity) or self.with_id(entity)
        self.put(entity)
        return entity

    def own_rows(self, entity_id: str) -> list[Row]:
        """Return a resource's rows that neither an import nor a copy's origin will replace."""
        sources = ((row, self.graph.source(row)) for row in self.graph.rows_of(entity_id))
        return [row for row, source in sources if not (source.file or source.sheet)]

    def new_row(self, item: str, *, places_item: bool = False) -> Row:
        """Add a row for `item` to a worksheet without a file, on the scales of those around it."""
        scales = self._scales_around(item)
        sheets = map(
            self.entities.get, [it.id for it in self.start.worksheets + self.written(Worksheet)]
        )
        own = [it for it in sheets if isinstance(it, Worksheet) and not it.file]
        worksheet = next((it for it in own if it.scales == scales and not it.sheet), None)
        table = 1 + max((it.table for it in own), default=0)
        worksheet = worksheet or Worksheet(self.new_id(Worksheet, None), table=table, scales=scales)
        stored = (it for it in reversed(self.start.rows_of(worksheet.id)) if it.id in self.entities)
        rows = (*islice(stored, 1), *self.written(Row))
        position = 1 + max((it.position for it in rows if it.worksheet == worksheet.id), default=0)
        levels = None if places_item or not self._placed_by_file(item) else 1
        row = Row(self.new_id(Row, position), worksheet.id, position, item, levels)
        self.put(worksheet, row)
        return row

    def _scales_around(self, item_id: str) -> tuple[Cell, ...]:
        """Return the short scales of the item's rated rows, or else those of the whole project."""
        for rated in self._rated_worksheets(item_id):
            if rated:
                found = {self.graph.scales[worksheet][:3] for worksheet in rated}
                pairs = zip(RATINGS, found.pop(), strict=True) if len(found) == 1 else ()
                return tuple(
                    Cell(name, str(it))
                    for name, it in pairs
                    if it not in (TEN, CLASSES) and not it.falling
                )
        return ()

    def _rated_worksheets(self, item_id: str) -> Iterator[set[str]]:
        graph, stated = self.graph, self.graph.ranks.stated
        found = set[str]()
        for row in graph.rows_of(item_id):
            if row.worksheet not in found and any(stated(row)):
                found.add(row.worksheet)
        yield found
        filled = (key for key, it in graph.tallies.items() if any(it[name] for name in RATINGS))
        yield {it for it in filled if any(any(stated(row)) for row in graph.rows_of(it))}

    def _placed_by_file(self, item_id: str) -> bool:
        """Tell whether the bare name finds the item, so a row follows if a file moves it."""
        item = self.graph.get(Item, item_id)
        return len(self.graph.hierarchy.named(item.name)) == 1 and any(
            self.graph.source(row).file and (item.parent is None or (row.levels or 0) > 1)
            for row in self.graph.rows_of(item_id)
        )

    def fix_paths(self, items: Iterable[Item]) -> None:
        """Make the rows on and under these items name whole paths, which no import can misread."""
        graph, aliases = self.graph, dict[str, dict[str, str]]()
        tops = (it.id for it in items if it.id in graph.hierarchy.items)
        under = {it.id for top in tops for it in graph.hierarchy.subtree(top)}
        for row in graph.rows_in_order(row for it in under for row in graph.rows_of(it)):
            if row.levels:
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
            if not self.graph.rows_of(item.id) and not hierarchy.children(item.id):
                self.new_row(item.id, places_item=True)

    def remove_rows(self, rows: Iterable[Row]) -> None:
        """Remove rows. An item that they alone placed gets a row of its own, unless it is gone."""
        needs: dict[str, int] = {}
        for row in rows:
            del self.entities[row.id]
            path = self.graph.hierarchy.lineage(row.item, row.levels)
            if left := [item.id for item in path if item.id in self.entities]:
                needs[left[-1]] = max(len(left), needs.get(left[-1], 0))
        written = grouped((row.item, row) for row in self.written(Row))
        for item_id, levels in needs.items():
            if not self._is_placed(item_id, levels, written):
                self.new_row(item_id, places_item=True)

    def _is_placed(self, item_id: str, levels: int, written: dict[str, list[Row]]) -> bool:
        """Tell whether a row's path names an item with at least this many levels down to it."""
        tree = self.graph.hierarchy
        for item in tree.subtree(item_id):
            least = levels + tree.depth[item.id] - tree.depth[item_id]
            rows = chain(self._kept_rows(item.id), written.get(item.id, ()))
            if any((row.levels or least) >= least for row in rows):
                return True
        return False

    def finish(self) -> Graph:
        """Drop what no row uses, and link. Raises `LoopError` if the edit closes a loop."""
        for row in self.written(Row):
            if row is not self.start.find(row.id):
                check_ranks(cast(Worksheet, self.entities[row.worksheet]), row)
            if row.spellings:
                self.put(self._without_idle_spellings(row))
        self._drop_unused()
        graph = self.state()
        if linked := relinked(self.start, graph):
            return linked
        graph, known = relink(graph.entities), {link.id for link in self.start.refused}
        if any(link.id not in known for link in graph.refused):
            loop = next(loop for link, loop in refused_loops(graph) if link.id not in known)
            raise LoopError(f"This would close a loop: {loop}. Unlink one of its steps first.")
        return graph

    def _without_idle_spellings(self, row: Row) -> Row:
        used, find = set(uses(row)), self.entities.get
        kept = (it for it in row.spellings if it.label in used or isinstance(find(it.label), Item))
        return replace(row, spellings=tuple(kept))

    def _drop_unused(self) -> None:
        """An item also stays while it holds another, or a cause names it."""
        start, changes = self.start, self.entities.changes
        used = {key for row in self.written(Row) for key in uses(row)}
        doubtful = set(changes)
        for old in map(start.find, changes):
            doubtful.update(uses(old) if isinstance(old, Row) else ())
        items = set[str | None]()
        for key in doubtful - used:
            entity = self.entities.get(key)
            if isinstance(entity, Item):
                items.add(key)
            elif isinstance(entity, _LIVE_BY_ROWS) and not any(self._kept_rows(key)):
                del self.entities[key]
        for old in map(start.find, changes):
            items.add(getattr(old, "cause_item", None) or getattr(old, "parent", None))
        used |= {it.cause_item for it in self.written(Cause) if it.cause_item}
        used |= {it.parent for it in self.written(Item) if it.parent}
        for key in sorted(it for it in items if it and it not in used and it in self.entities):
            old = start.find(key)
            naming = (
                start.causes_naming.get(text_key(old.name), []) if isinstance(old, Item) else []
            )
            holding = (
                *start.hierarchy.children(key),
                *(it for it in naming if it.cause_item == key),
            )
            if not any(self._kept_rows(key)) and all(it.id in changes for it in holding):
                del self.entities[key]

    def _kept_rows(self, key: str) -> Iterator[Row]:
        return (row for row in self.start.rows_of(key) if row.id not in self.entities.changes)
