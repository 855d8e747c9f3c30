"""Resources in the middle of an edit, and the bookkeeping of rows that every edit shares."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from operator import attrgetter
from typing import TypeVar, cast

from ..model.build.aliases import path_aliases, with_aliases
from ..model.build.assembly import is_placed_by_file, reidentified
from ..model.build.identities import identity
from ..model.declarations import DECLARATIONS, Lifetime
from ..model.entities import (
    Cause,
    Cell,
    Control,
    E,
    Effect,
    Entity,
    FailureMode,
    Function,
    Item,
    Named,
    Row,
    Worksheet,
)
from ..model.errors import FmeaError, LoopError
from ..model.graph import Graph, uses
from ..model.ids import id_from, new_id
from ..model.incremental.graph import with_changes
from ..model.incremental.indexes import grouped
from ..model.incremental.links import with_links
from ..model.incremental.net import failures_concerned, modes_concerned
from ..model.incremental.overlay import Changing
from ..model.loops import new_loop, spelled
from ..model.scales import CLASSES, RATINGS, TEN, check_ranks
from ..model.text import name_key

N = TypeVar("N", bound=Named)

S = TypeVar("S", bound=Item | Function | FailureMode)

_PLACES: dict[type, tuple[str, ...]] = {
    Cause: ("mode",),
    Control: ("kind",),
    Effect: ("item", "level"),
}


class Draft:
    """A changing copy of `graph`'s resources. Nothing shows in `graph` itself.

    An edit that closes a loop is refused, unless the draft `allows_loops`.
    """

    def __init__(self, graph: Graph, allows_loops: bool = False) -> None:
        self.graph = self.start = graph
        self.allows_loops = allows_loops
        self.entities = Changing(graph.entities)

    def written(self, kind: type[E]) -> list[E]:
        """Return the resources of one class that this edit has put."""
        return [it for it in self.entities.changes.values() if isinstance(it, kind)]

    def state(self) -> Graph:
        """Return the project as it now stands. That ends an edit which bears on no link."""
        return with_changes(self.start, self.entities.changes)

    def put(self, *entities: Entity) -> None:
        self.entities.update((entity.id, entity) for entity in entities)

    def get(self, kind: type[E], key: str) -> E:
        return cast(E, self.entities[key])

    def new_id(self, kind: type[Entity], key: object) -> str:
        return new_id(kind, key, self.graph.project.name, self.entities)

    def with_id(self, entity: N) -> N:
        """Return a new resource with the id that an import would give it."""
        key = id_from(type(entity), identity(entity), self.graph.project.name, self.entities)
        return replace(entity, id=key)

    def twin(self, entity: N) -> N | None:
        """Return the other resource that has this one's identity."""
        place = attrgetter(*_PLACES.get(type(entity), ["item"]))
        for other in self.graph.of_text(type(entity), entity.name):
            is_alike = other.id != entity.id and place(other) == place(entity)
            if is_alike and (not isinstance(entity, Cause) or identity(other) == identity(entity)):
                return other
        return None

    def keep(self, entity: S) -> S:
        """Let an item, a function or a mode stay though no row uses it."""
        self.put(kept := replace(entity, standalone=True))
        return kept

    def refuse_twin(self, entity: Named | Item) -> None:
        twin: Named | Item | None
        if isinstance(entity, Item):
            namesakes = self.graph.hierarchy.by_name.get(name_key(entity.name), ())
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

    def worksheet_for(self, item: str | None) -> Worksheet:
        """Return a worksheet without a file, on the scales of the rows around an item."""
        scales = self._scales_around(item or "")
        ids = [sheet.id for sheet in self.start.worksheets + self.written(Worksheet)]
        sheets = (sheet for sheet in map(self.entities.get, ids) if type(sheet) is Worksheet)
        authored = [sheet for sheet in sheets if not sheet.file]
        worksheet = next((it for it in authored if it.scales == scales and not it.sheet), None)
        table = 1 + max((sheet.table for sheet in authored), default=0)
        worksheet = worksheet or Worksheet(self.new_id(Worksheet, None), table=table, scales=scales)
        self.put(worksheet)
        return worksheet

    def next_position(self, worksheet: str) -> int:
        """Return the number of a row that follows all others of a worksheet."""
        stored = (row for row in reversed(self.start.rows_of(worksheet)) if row.id in self.entities)
        rows = (*islice(stored, 1), *self.written(Row))
        return 1 + max((row.position for row in rows if row.worksheet == worksheet), default=0)

    def new_row(self, item: str) -> Row:
        """Add a row for an item to a worksheet without a file."""
        worksheet = self.worksheet_for(item)
        position = self.next_position(worksheet.id)
        stored = self.graph.hierarchy.items.get(item)
        levels = 1 if stored and is_placed_by_file(self.graph, stored) else None
        self.put(row := Row(self.new_id(Row, position), worksheet.id, position, item, levels))
        return row

    def new_rows_of(self, mode: FailureMode) -> list[Row]:
        """Add a row of a mode for each of its functions, so that it stays one mode under rule 1."""
        functions: Sequence[str | None] = self.graph.functions_of(mode) or [None]
        rows = [replace(self.new_row(mode.item), function=it, mode=mode.id) for it in functions]
        self.put(*rows)
        return rows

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
        """Keep each item of these names that is only some row's next lower element."""
        hierarchy = self.graph.hierarchy
        for item in {it.id: it for name in names for it in hierarchy.named(name)}.values():
            if not self.graph.rows_of(item.id) and not hierarchy.children(item.id):
                self.keep(self.get(Item, item.id))

    def remove_rows(self, rows: Iterable[Row]) -> None:
        """Remove rows. The items that they alone placed stay, unless they are gone already."""
        removed = list(rows)
        for row in removed:
            del self.entities[row.id]
        self.keep_items_of(removed)

    def keep_items_of(self, leaving: Iterable[Row]) -> None:
        """Keep the items that only these rows place."""
        needs: dict[str, int] = {}
        ids = set[str]()
        for row in leaving:
            ids.add(row.id)
            path = self.graph.hierarchy.lineage(row.item, row.levels)
            if left := [item.id for item in path if item.id in self.entities]:
                needs[left[-1]] = max(len(left), needs.get(left[-1], 0))
        written = grouped((row.item, row) for row in self.written(Row))
        for item_id, levels in needs.items():
            if not self._is_placed(item_id, levels, written, ids):
                self.keep(self.get(Item, item_id))

    def _is_placed(
        self, item_id: str, levels: int, written: dict[str, list[Row]], leaving: set[str]
    ) -> bool:
        """Tell whether a row's path names an item with at least this many levels down to it."""
        tree = self.graph.hierarchy
        for item in tree.subtree(item_id):
            least = levels + tree.depth[item.id] - tree.depth[item_id]
            rows = chain(self._kept_rows(item.id), written.get(item.id, ()))
            if any((row.levels or least) >= least for row in rows if row.id not in leaving):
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
        if items := self._items_to_split(graph):
            graph = with_changes(graph, reidentified(graph, items))
        return self.checked(with_links(self.start, graph))

    def checked(self, graph: Graph) -> Graph:
        """Return the state that this edit has reached, or raise `LoopError` for a new loop."""
        if not self.allows_loops and (cycle := closed_loop(self.start, graph)):
            raise LoopError(
                f"This would close a loop: {spelled(graph, cycle)}. Unlink one of its steps first, "
                "or confirm the loop."
            )
        return graph

    def _items_to_split(self, graph: Graph) -> set[str]:
        """Return the items on which rule 1 may now split a mode, or join a split one."""
        modes = set[str | None]()
        for key in self.entities.changes:
            for entity in (self.start.find(key), graph.find(key)):
                if isinstance(entity, Row | Cause):
                    modes.add(entity.mode)
                elif isinstance(entity, FailureMode):
                    modes.add(key)
                elif isinstance(entity, Function) and graph.has_split_modes:
                    modes.update(row.mode for row in graph.rows_of(key))
        items = set[str]()
        for key in filter(None, modes):
            for mode in {self.start.find(key), graph.find(key)}:
                if isinstance(mode, FailureMode) and mode.item in graph.hierarchy.items:
                    namesakes = graph.modes_named(mode.item, mode.name)
                    if any(it.split_by or len(graph.functions_of(it)) > 1 for it in namesakes):
                        items.add(mode.item)
        return items

    def _without_idle_spellings(self, row: Row) -> Row:
        used, find = set(uses(row)), self.entities.get
        kept = (it for it in row.spellings if it.label in used or isinstance(find(it.label), Item))
        return replace(row, spellings=tuple(kept))

    def _drop_unused(self) -> None:
        """Drop what no row uses. An item stays while it holds anything, or a cause names it."""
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
            elif _needs_a_row(entity) and not any(self._kept_rows(key)):
                del self.entities[key]
        for old in map(start.find, changes):
            items.add(getattr(old, "cause_item", None) or getattr(old, "parent", None))
        used |= {it.cause_item for it in self.written(Cause) if it.cause_item}
        used |= {it.parent for it in self.written(Item) if it.parent}
        used |= {part.item for part in changes.values() if isinstance(part, Function | FailureMode)}
        for key in sorted(it for it in items if it and it not in used and it in self.entities):
            old = start.find(key)
            naming = (
                start.causes_naming.get(name_key(old.name), []) if isinstance(old, Item) else []
            )
            holding = (
                *start.hierarchy.children(key),
                *start.standalone.get(key, ()),
                *(it for it in naming if it.cause_item == key),
            )
            is_unused = not (self.get(Item, key).standalone or any(self._kept_rows(key)))
            if is_unused and all(it.id in changes for it in holding):
                del self.entities[key]

    def _kept_rows(self, key: str) -> Iterator[Row]:
        return (row for row in self.start.rows_of(key) if row.id not in self.entities.changes)


def _needs_a_row(entity: Entity | None) -> bool:
    is_used_by_rows = entity and DECLARATIONS[type(entity)].lifetime is Lifetime.USE
    return bool(is_used_by_rows) and not getattr(entity, "standalone", None)


def closed_loop(before: Graph, after: Graph) -> list[str] | None:
    """Return the steps of a loop that an edit has closed."""
    if (changed := after.stirred(before)) is None:
        return new_loop(before, after, [*after.hazards, *(mode.id for mode in after.modes)])
    if all(isinstance(after.find(key), FailureMode) for key in changed):
        return None  # A mode's own fields are no step from one failure to another.
    failures = failures_concerned(before, after, changed)
    return new_loop(before, after, {*failures, *modes_concerned(before, after, failures)})
