"""Writes an origin's rows into a project."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import starmap
from pathlib import PurePosixPath
from typing import Any, cast

from ..analysis.snapshot import Snapshot
from ..editing.draft import Draft, N
from ..editing.items import finish_placing, make_room
from ..model.build.decisions import decision_texts
from ..model.build.identities import identity
from ..model.caching import cached_property
from ..model.entities import (
    PROJECT_ID,
    Cause,
    Cell,
    Control,
    Copy,
    Effect,
    FailureMode,
    Function,
    Item,
    Named,
    Reuse,
    Row,
    Worksheet,
)
from ..model.frozen import changed
from ..model.graph import Graph
from ..model.references import as_copied
from ..model.text import name_key
from .content import ATTRIBUTES, content, gate_of, rate_of
from .scales import carries, copied_scales, severity_scale


def rows_in_scope(origin: Graph, resource: str) -> list[Row]:
    """Return the rows of a project, of an item's subtree, or of a failure mode."""
    if resource in origin.hierarchy.items:
        return [row for row in origin.rows if origin.hierarchy.contains(resource, row.item)]
    return origin.rows if resource == PROJECT_ID else list(origin.rows_of(resource))


class Copier:
    """`items` says which item here stands for each of the origin's, and None for the top."""

    def __init__(self, graph: Graph, source: Snapshot, reuse: Reuse) -> None:
        self.graph, self.reuse, self.draft = graph, reuse, Draft(graph, allows_loops=True)
        self.source, self.origin = source, source.graph
        self.items: dict[str | None, str | None] = {}
        self._named: dict[Hashable, Named] = {
            identity(it): it for it in graph.entities.values() if isinstance(it, Named)
        }
        self._children = {(it.parent, name_key(it.name)): it.id for it in graph.all(Item)}
        self._new_items: list[Item] = []
        self._sheets: dict[str, Worksheet] = {}
        self._positions = {row.worksheet: row.position for row in graph.rows}
        self._is_of_mode = reuse.origin_resource.startswith("failuremode-")

    @cached_property
    def decisions(self) -> dict[str, str]:
        return decision_texts(self.origin)

    def remember(self, copies: Iterable[Copy]) -> None:
        """Take up where earlier copies of this reuse went."""
        theirs, ours, top = (
            self.origin.hierarchy.items,
            self.graph.hierarchy.items,
            self.reuse.origin_resource,
        )
        for copy in copies:
            if copy.row:
                row = self.graph.get(Row, copy.row)
                there, here = theirs.get(copy.origin_item), ours.get(row.item)
                while there and here and there.id not in self.items:
                    self.items[there.id] = here.id
                    is_top = self._is_of_mode or there.id == top
                    there, here = (
                        None if is_top else theirs.get(there.parent or ""),
                        ours.get(here.parent or ""),
                    )
                if isinstance(old := self.origin.entities.get(copy.origin_row), Row):
                    self._sheets.setdefault(old.worksheet, self.graph.get(Worksheet, row.worksheet))
        self.items.setdefault(top if top in theirs else None, self.reuse.anchor)

    def child(self, parent: str | None, theirs: Item) -> str:
        """Return the item under `parent` that has the name of an origin's, copied if need be."""
        key = parent, name_key(theirs.name)
        if key not in self._children:
            item = replace(as_copied(theirs), id=self.draft.new_id(Item, key), parent=parent)
            if item.key and self.graph.hierarchy.keyed(item.key):
                item = replace(item, key=None)
            self.draft.put(item)
            self._new_items.append(item)
            self._children[key] = item.id
        return self._children[key]

    def item(self, theirs: str) -> str:
        if self._is_of_mode:
            return self.items.get(theirs) or self.reuse.anchor or ""
        missing, at = list[Item](), self.origin.hierarchy.items.get(theirs)
        while at and at.id not in self.items:
            missing.append(at)
            at = self.origin.hierarchy.items.get(at.parent or "")
        for it in reversed(missing):
            self.items[it.id] = self.child(self.items.get(it.parent), it)
        return self.items[theirs] or ""

    def _is_copied(self, item: str) -> bool:
        top, tree = self.reuse.origin_resource, self.origin.hierarchy
        return top == PROJECT_ID or (top in tree.items and tree.contains(top, item))

    def _intern(self, entity: N) -> N:
        key = identity(entity)
        if key not in self._named:
            # Without its merged texts, rule 1 could split a mode that a person has made one.
            merged = {"aliases": entity.aliases} if isinstance(entity, FailureMode) else {}
            self._named[key] = self.draft.twin(entity) or self.draft.with_id(
                changed(as_copied(entity), **merged)
            )
            self.draft.put(self._named[key])
        return cast(N, self._named[key])

    def reword(self, ours: N, name: str, rows: set[str | None]) -> bool:
        """Reword in place what only these rows use, so that it keeps what people linked to it."""
        now, new = self.draft.get(type(ours), ours.id), replace(ours, name=name)
        using = {row.id for row in self.graph.rows_of(ours.id)}
        if isinstance(ours, FailureMode):  # The rows that were added to a copy go with its mode.
            using &= {copy.row for copy in self.graph.all(Copy)}
        is_theirs = using <= rows
        if is_theirs and now == ours and self._named.get(identity(new), ours) == ours:
            self._named.pop(identity(ours), None)
            self._named[identity(new)] = new
            self.draft.put(new)
        return self.draft.get(type(ours), ours.id).name == name

    def has_mode(self, mode: str | None) -> bool:
        """Tell whether the item that would take a mode of the origin had it before."""
        if not mode:
            return False
        theirs = self.origin.get(FailureMode, mode)
        item = self.item(theirs.item)
        return item in self.graph.hierarchy.items and bool(
            self.graph.modes_named(item, theirs.name)
        )

    def mode(self, mode: str | None, item: str) -> str | None:
        """Return the copy of a mode. Its rows bring its gate, and split it if rule 1 says so."""
        if not mode:
            return None
        theirs = self.origin.get(FailureMode, mode)
        copied = replace(theirs, item=item, gate_override=None, split_by=None, function=None)
        return self._intern(replace(copied, standalone=None)).id

    def _function(self, function: str | None, item: str) -> str | None:
        theirs = self.origin.get(Function, function) if function else None
        return self._intern(replace(theirs, item=item)).id if theirs else None

    def add_rowless(self) -> dict[str, str]:
        """Copy the items and functions that need no row. Return the copies by their origins."""
        origin = self.origin
        items = [item for item in origin.hierarchy.items.values() if self._is_copied(item.id)]
        copies = {item.id: self.item(item.id) for item in items if item.standalone}
        for part in (part for item in items for part in origin.standalone.get(item.id, ())):
            if isinstance(part, Function):
                copies[part.id] = self._function(part.id, self.item(part.item)) or ""
        return copies

    def cause(self, row: Row, mode: str | None) -> str | None:
        if not (row.cause and mode):
            return None
        theirs = self.origin.get(Cause, row.cause)
        named = theirs.cause_item
        is_same_project = self.origin.project.name == self.graph.project.name
        item = (
            self.item(named)
            if named and self._is_copied(named)
            else named
            if is_same_project
            else None
        )
        return self._intern(replace(theirs, mode=mode, cause_item=item)).id

    def moved(self, cause: Cause, mode: str | None) -> str | None:
        return self._intern(replace(cause, mode=mode)).id if mode else None

    def values(self, row: Row, item: str) -> dict[str, Any]:
        """Return a row's attributes as they are to be here, but for its mode and its cause."""
        get = self.origin.get
        values = {name: getattr(row, name) for own in ATTRIBUTES.values() for name in own}
        values |= {
            "function": self._function(row.function, item),
            "effects": tuple(
                self._intern(replace(get(Effect, it), item=item)).id for it in row.effects
            ),
            "controls": tuple(self._intern(get(Control, it)).id for it in row.controls),
            "gate": gate_of(self.origin, row),
        }
        kept = [it for it in ("occurrence", "detection") if carries(self.origin, self.graph, it)]
        values |= {it: None for it in ("occurrence", "detection") if it not in kept}
        values["unranked"] = tuple(it for it in row.unranked if it.label in kept)
        if self._is_of_mode:
            values["failure_rate"] = rate_of(self.origin, row)
        return values

    def _sheet(self, row: Row) -> Worksheet:
        """Each worksheet gets a copy of its own, as the sense of a blank α or β depends on it."""
        if row.worksheet not in self._sheets:
            theirs = self.origin.get(Worksheet, row.worksheet)
            name = (
                theirs.sheet
                if theirs.file and theirs.sheet
                else PurePosixPath(theirs.file or "").stem
            )
            own = (
                it for it in self.draft.entities.values() if type(it) is Worksheet and not it.file
            )
            self._sheets[row.worksheet] = Worksheet(
                self.draft.new_id(Worksheet, (self.reuse.id, theirs.id)),
                sheet=f"Copy of {self.origin.project.name} {name}".strip(),
                table=1 + max((it.table for it in own), default=0),
                scales=copied_scales(self.origin, theirs, self.graph),
                kind=theirs.kind,
            )
            self.draft.put(self._sheets[row.worksheet])
        return self._sheets[row.worksheet]

    def add(self, row: Row, mode: str | None = None) -> Copy:
        """Copy a row, under the mode here that is known to stand for its own, if one is."""
        item = self.item(row.item) if mode is None else self.draft.get(FailureMode, mode).item
        sheet, mode = self._sheet(row), mode or self.mode(row.mode, item)
        position = self._positions[sheet.id] = self._positions.get(sheet.id, 0) + 1
        key = self.draft.new_id(Row, (self.reuse.id, row.id))
        ours = Row(key, sheet.id, position, item, mode=mode, cause=self.cause(row, mode))
        self.draft.put(replace(ours, **self.values(row, item)))
        return self.record(row, key)

    @cached_property
    def _severity_scale(self) -> object:
        return severity_scale(self.graph)

    def record(self, row: Row, ours: str | None, old: Copy | None = None) -> Copy:
        """Note that a row of the origin, as it is now, has been looked at."""
        said = content(self.source, row, self.decisions)
        scale = self.origin.scales[row.worksheet].severity
        is_like = self._severity_scale == scale or (
            self._severity_scale is None and self.graph.scheme == self.origin.scheme
        )
        copy = replace(
            old
            or Copy(self.draft.new_id(Copy, (self.reuse.id, row.id)), self.reuse.id, row.id, ""),
            origin_row=row.id,
            origin_item=row.item,
            origin_mode=row.mode,
            origin_severity=said.get("severity") if is_like else None,
            taken=tuple(starmap(Cell, said.items())),
            row=ours,
        )
        self.draft.put(copy)
        return copy

    def finish(self, reuse: Reuse) -> Graph:
        self.draft.put(reuse)
        make_room(self.draft, {it.name for it in self._new_items})
        used = {it.item for it in self.draft.entities.values() if isinstance(it, Row)}
        used |= {it.parent for it in self._new_items if it.parent}
        for item in self._new_items:
            if item.id not in used:
                self.draft.keep(item)
        return finish_placing(self.draft)
