"""Puts rows into a project, and takes rows out.

Only the tree of items is built again from all rows, so that the order in which files arrive cannot
matter (rule 10). That needs just the distinct ways in which rows name their items. Everything
else is identified again only for the items whose rows have come, gone or moved.
"""

from collections.abc import Collection, Container, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from ..declarations import Lifetime, kinds_with
from ..entities import (
    Cause,
    Changes,
    Entity,
    FailureMode,
    Item,
    Named,
    Row,
    Worksheet,
)
from ..graph import Graph, uses
from ..hierarchy import FROM_TOP, PATH_SEPARATOR, Hierarchy, names_of
from ..ids import new_id
from ..incremental.graph import with_changes
from ..incremental.links import with_links
from ..references import redirected
from ..text import name_key
from .identities import Identifier, Placed, spelling_in
from .linking import relink
from .placement import LowerElement, Naming, Placement
from .statements import Sheet, Statement, statement_of
from .succession import Succession

# Stands for a worksheet in the namings of the items that need no row.
_NO_WORKSHEET = Worksheet("")
_how_named = attrgetter("path", "row.levels", "row.from_top")
_how_stored = attrgetter("worksheet", "item", "levels", "from_top", "spellings")


def assemble(
    before: Graph,
    sheets: Sequence[Sheet],
    dropped: Collection[str] = (),
    also: Mapping[str, Entity | None] | None = None,
) -> Graph:
    """Return the project with the rows of `sheets` and without the `dropped` rows, linked.

    A row with the id of a stored one takes its place. `also` are further changes to make.
    """
    changes, tree = assembled(before, sheets, dropped)
    changes |= also or {}
    if len(changes) > len(before.entities):
        entities = {**before.entities, **changes}
        return relink({key: entity for key, entity in entities.items() if entity}, tree)
    return with_links(before, with_changes(before, changes))


def assembled(
    before: Graph,
    sheets: Sequence[Sheet],
    dropped: Collection[str],
    restored: Sequence[Entity] = (),
) -> tuple[Changes, Hierarchy]:
    """Return the changes that `assemble` makes before it links, and the tree of items after them.

    `restored` are resources that a merge took away, for the rows to mean again.
    """
    assembly = _Assembly(before, sheets, dropped)
    tree = assembly.place()
    changes = assembly.identify(tree, restored)
    items = [changes.get(key, item) for key, item in tree.items.items()]
    if items != list(tree.items.values()):  # Their rows have given them keys.
        tree = Hierarchy(item for item in items if isinstance(item, Item))
    return changes, tree


def reidentified(graph: Graph, items: Collection[str], restored: Sequence[Entity] = ()) -> Changes:
    """Return the changes that identifying these items' rows afresh makes."""
    rows = graph.rows_in_order(row for item in items for row in graph.rows_of(item))
    placed = [_as_placed(graph, row) for row in rows]
    return _identified(graph, graph.hierarchy, items, placed, rows, restored, {})


def with_successors(graph: Graph, tree: Hierarchy, successors: Mapping[str, str]) -> Changes:
    """Return the changes that bring all that is on some items to their successors in a new tree."""
    items = {*successors, *successors.values()}
    rows = graph.rows_in_order(row for item in items for row in graph.rows_of(item))
    placed: list[Placed] = []
    for row in rows:
        lineage = tree.lineage(successors.get(row.item, row.item), row.levels)
        statement = replace(statement_of(graph, row), path=tuple(item.name for item in lineage))
        placed.append((statement, row.worksheet, [item.id for item in lineage]))
    return _identified(graph, tree, items, placed, rows, (), successors)


def _as_placed(graph: Graph, row: Row, path: list[str] | None = None) -> Placed:
    ids = path or [item.id for item in graph.hierarchy.lineage(row.item, row.levels)]
    return statement_of(graph, row), row.worksheet, ids


class _Assembly:
    def __init__(self, before: Graph, sheets: Sequence[Sheet], dropped: Collection[str]) -> None:
        self.before = before
        self.worksheets = {sheet.id: sheet for sheet in (*before.all(Worksheet), _NO_WORKSHEET)}
        names = {statement.path[-1] for sheet in sheets for statement in sheet.statements}
        item_names = {*map(name_key, names), *before.hierarchy.by_name}
        # The rows that are given, in runs that name their item alike.
        self.runs: list[tuple[Naming, list[Statement]]] = []
        for sheet in sheets:
            worksheet = sheet.worksheet
            if not worksheet.id:
                key = worksheet.file, worksheet.sheet, worksheet.table
                taken = before.entities, self.worksheets
                worksheet = replace(
                    worksheet, id=new_id(Worksheet, key, before.project.name, *taken)
                )
            self.worksheets[worksheet.id] = worksheet
            statements = (with_parent_path(statement, item_names) for statement in sheet.statements)
            for (path, levels, from_top), run in groupby(statements, _how_named):
                naming = Naming(worksheet.id, path, levels is None, bool(from_top))
                self.runs.append((naming, list(run)))
        given = (
            {statement.row.id for _, run in self.runs for statement in run}
            if before.count(Row)
            else set()
        )
        self.replaced = {row for row in (*dropped, *given) if row in before.entities}
        # For each way in which stored rows name their item, one of those rows.
        kept = (row for row in before.all(Row) if row.id not in self.replaced)
        self.kept = {_how_stored(row): row for row in kept}
        self.namings = {key: self._naming(row) for key, row in self.kept.items()}
        self.standing = dict(self._standing_items())

    def _naming(self, row: Row) -> Naming:
        lineage = self.before.hierarchy.lineage(row.item, row.levels)
        path = (spelling_in(row, item) if row.spellings else item.name for item in lineage)
        return Naming(row.worksheet, tuple(path), row.levels is None, bool(row.from_top))

    def _standing_items(self) -> Iterator[tuple[str, Naming]]:
        """Yield the items that stay without rows, each with a path that names it.

        The path starts at the nearest item that files place and still name, so as to follow it.
        """
        before, tree = self.before, self.before.hierarchy
        items = {item.id for item in before.all(Item) if item.standalone} | before.standalone.keys()
        namings = (*self.namings.values(), *(naming for naming, _ in self.runs)) if items else ()
        in_files = {
            name_key(name)
            for naming in namings
            if self.worksheets[naming.worksheet].file
            for name in naming.path
        }
        for item in sorted(items):
            lineage = tree.lineage(item)
            anchors = (
                index
                for index, upper in enumerate(lineage)
                if name_key(upper.name) in in_files and is_placed_by_file(before, upper)
            )
            start = max(anchors, default=None)
            path = tuple(upper.name for upper in lineage[start:])
            yield item, Naming(_NO_WORKSHEET.id, path, start is None, False)

    def place(self) -> Hierarchy:
        """Return the tree of items."""
        before = self.before
        positions = dict.fromkeys(self.standing.values(), 0)
        positions |= {self.namings[key]: row.position for key, row in reversed(self.kept.items())}
        positions |= {naming: run[0].row.position for naming, run in reversed(self.runs)}
        self.placement = Placement(before, self.worksheets, dict(reversed(positions.items())))
        self.placement.add_lower_elements(self._lower_elements(), self._modes)
        continued = {
            naming: old.item
            for naming, run in (self.runs if self.replaced else ())
            for statement in run
            if statement.continues and isinstance(old := before.find(statement.row.id), Row)
        }
        return Hierarchy(self.placement.items(continued))

    def _kept_rows(self) -> Iterator[Row]:
        return (row for row in self.before.all(Row) if row.id not in self.replaced)

    def _lower_elements(self) -> Iterator[LowerElement]:
        for naming, run in self.runs:
            for statement in run:
                if statement.row.names_child and statement.cause_item:
                    yield LowerElement(naming, statement.cause_item, statement.cause or "")
        for row in filter(attrgetter("names_child"), self.before.all(Row)):
            cause = self.before.get(Cause, row.cause) if row.cause else None
            if cause and cause.cause_item_name and row.id not in self.replaced:
                yield LowerElement(
                    self.namings[_how_stored(row)], cause.cause_item_name, cause.name
                )

    def _modes(self) -> Iterator[tuple[str, str]]:
        before, items = self.before, self.before.hierarchy.items
        yield from (
            (statement.path[-1], statement.mode)
            for _, run in self.runs
            for statement in run
            if statement.mode
        )
        stored = {row.mode for row in self._kept_rows()}
        modes = (mode for mode in before.all(FailureMode) if mode.id in stored or mode.standalone)
        yield from ((items[mode.item].name, mode.name) for mode in modes)

    def identify(self, tree: Hierarchy, restored: Sequence[Entity]) -> Changes:
        """Return the changes to the items, and to all on those whose rows differ."""
        before, old_items, ids = self.before, self.before.hierarchy.items, self.placement.ids
        changes: Changes = {key: None for key in old_items if key not in tree.items}
        changes |= {key: item for key, item in tree.items.items() if item is not old_items.get(key)}
        successors = {
            old: new for old, naming in self.standing.items() if (new := ids(naming)[-1]) != old
        }
        dirty = {ids(naming)[-1] for naming, _ in self.runs}
        dirty.update(before.get(Row, row).item for row in self.replaced)
        for key, row in self.kept.items():
            path = ids(self.namings[key])
            if path[-1] != row.item or any(item in changes for item in path):
                dirty.update((row.item, path[-1]))
                if row.item not in tree.items:
                    successors[row.item] = path[-1]
        dirty.update(successors, successors.values())
        # Two causes can become one when the names that they give an item come to mean the same.
        for item in (old_items.get(key) or tree.items[key] for key in changes if old_items):
            causes = (
                cause for name in names_of(item) for cause in before.causes_naming.get(name, ())
            )
            dirty.update(before.item_of(cause) or "" for cause in causes)

        staying = [row for item in dirty for row in before.rows_of(item)] if old_items else []
        staying = before.rows_in_order(row for row in staying if row.id not in self.replaced)
        placed = [_as_placed(before, row, ids(self.namings[_how_stored(row)])) for row in staying]
        for naming, run in self.runs:
            path = ids(naming)
            placed += ((statement, naming.worksheet, path) for statement in run)
        old_rows = [*staying, *(before.get(Row, row) for row in self.replaced)]
        changes |= _identified(before, tree, dirty, placed, old_rows, restored, successors)
        used = {naming.worksheet for naming, _ in self.runs}
        changes |= {worksheet: self.worksheets[worksheet] for worksheet in used}
        return changes | _item_details(before, tree, dirty, placed, successors)


def _identified(
    before: Graph,
    tree: Hierarchy,
    items: Collection[str],
    placed: Sequence[Placed],
    old_rows: Sequence[Row],
    restored: Sequence[Entity],
    item_successors: Mapping[str, str],
) -> Changes:
    """Return the changes that put the `placed` rows in the place of some items' old ones."""
    project, replaced = before.project.name, {row.id for row in old_rows}
    old_ids = {used: None for row in old_rows for used in uses(row)}
    standalone = [part for item in sorted(items) for part in before.standalone.get(item, ())]
    old_ids |= dict.fromkeys(part.id for part in standalone)
    stored = [entity for entity in map(before.find, old_ids) if isinstance(entity, Named)]
    # What was merged on an item stays merged on that item's successor.
    moved = [
        redirected(entity, item_successors, project)
        for entity in stored
        if getattr(entity, "aliases", ())
    ]
    back = [entity for entity in restored if isinstance(entity, Named)]
    identifier = Identifier(before, tree, replaced, [*moved, *stored, *back])
    identifier.add(placed)
    entities = identifier.entities
    if not old_ids:
        return {**entities}

    worksheets = {worksheet for _, worksheet, _ in placed}

    def is_vacated(key: str) -> bool:
        is_used = key in entities or key in worksheets
        return not is_used and all(row.id in replaced for row in before.rows_of(key))

    succession = Succession(before, entities, {entity.id for entity in restored})
    for row, statement, _ in identifier.rows:
        if row.id in replaced:
            succession.add(before.get(Row, row.id), row, statement)
    for part in standalone:
        succession.keep(redirected(part, item_successors, project))
    changes = succession.settle(is_vacated, item_successors)
    made_for_rows = kinds_with(Lifetime.USE)
    for key in old_ids:
        entity = before.entities[key]
        if isinstance(entity, made_for_rows) and not isinstance(entity, Item) and is_vacated(key):
            changes[key] = None
    changes |= dict.fromkeys(replaced) | entities
    for part in (
        entity
        for entity in entities.values()
        if isinstance(entity, FailureMode) and entity.function
    ):
        if not changes.get(part.function or "", before.find(part.function or "")):
            changes[part.id] = replace(part, function=None)
    return changes


def _item_details(
    before: Graph,
    tree: Hierarchy,
    dirty: set[str],
    placed: Sequence[Placed],
    successors: Mapping[str, str],
) -> Changes:
    """Return the items whose key their rows change, and those that succeed a standalone one."""
    keys: dict[str, str] = {}
    for statement, _, path in placed:
        if stated := statement.row.item_key:
            keys[path[-1]] = min(stated, keys.get(path[-1], stated))
    standing = {new for old, new in successors.items() if before.get(Item, old).standalone}
    changes: Changes = {}
    for item in filter(None, map(tree.items.get, dirty if before.count(Item) else keys)):
        was_stated = any(row.item_key for row in before.rows_of(item.id))
        key = keys.get(item.id, None if was_stated else item.key)
        standalone = item.standalone or item.id in standing or None
        if (key, standalone) != (item.key, item.standalone):
            changes[item.id] = replace(item, key=key, standalone=standalone)
    return changes


def is_placed_by_file(graph: Graph, item: Item) -> bool:
    """Tell whether its bare name finds an item, so that a path can follow if a file moves it."""
    return len(graph.hierarchy.named(item.name)) == 1 and any(
        graph.source(row).file and (item.parent is None or (row.levels or 0) > 1)
        for row in graph.rows_of(item.id)
    )


def with_parent_path(statement: Statement, item_names: Container[str]) -> Statement:
    """Split a parent written as "Pump A > Motor" or "> Plant", unless an item has that name."""
    head = statement.path[0]
    if ">" not in head or len(statement.path) == 1 or name_key(head) in item_names:
        return statement
    from_top = f"{head} ".startswith(FROM_TOP)
    names = f"{head} ".removeprefix(FROM_TOP).split(PATH_SEPARATOR)
    path = (*filter(None, map(str.strip, names)), *statement.path[1:])
    row = replace(statement.row, levels=len(path), from_top=from_top or None)
    return replace(statement, path=path, row=row)
