"""Turns worksheets into resources: what is one thing and what is two (rules 1 and 2)."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, cast

from ..actions import action_name
from ..customers import split_customer
from ..entities import (
    PROJECT_ID,
    Action,
    Cause,
    Cell,
    Control,
    ControlKind,
    Copy,
    DeclaredGroup,
    Effect,
    EndEffect,
    Entities,
    Entity,
    FailureMode,
    ForeignTriples,
    Function,
    Item,
    Link,
    RejectedGroup,
    RejectedParent,
    Reuse,
    Row,
    Scenario,
    Worksheet,
)
from ..frozen import changed, copier
from ..graph import Graph
from ..hierarchy import FROM_TOP, PATH_SEPARATOR, Hierarchy
from ..ids import id_from, new_id
from ..text import text_key
from .linking import link_id, relink
from .placement import place_items
from .statements import Sheet, Statement, statement_of

Named = Function | FailureMode | Cause | Effect | Control

# The ids that a row's texts mean, each with the text as the row spells it.
_Typed = list[tuple[str, str]]
# A row's function, mode and effects, its typed texts up to its mode, and its typed effects.
_Head = tuple[str | None, str | None, tuple[str, ...], _Typed, _Typed]

_placed = copier(
    Row, "id", "worksheet", "item", "function", "mode", "cause", "effects", "controls", "spellings"
)


def assemble(before: Graph, added: list[Sheet], removed: set[str]) -> Graph:
    """Return the project without the `removed` worksheets and with the `added` ones.

    Everything is identified afresh from the texts of all rows, so the order in which files arrive
    cannot matter (rule 10). Whatever is unchanged keeps its id, its links and its gate.
    """
    kept = [
        Sheet(worksheet, tuple(statement_of(before, row) for row in before.rows_of(worksheet.id)))
        for worksheet in before.worksheets
        if worksheet.id not in removed
    ]
    item_names = set(map(text_key, {s.path[-1] for it in kept + added for s in it.statements}))
    sheets = _under(kept + [_with_parent_paths(sheet, item_names) for sheet in added])
    items, paths = place_items(sheets, before)
    builder = _Builder(before, Hierarchy(items))
    for sheet, own_paths in zip(sheets, paths, strict=True):
        worksheet = builder.add_worksheet(sheet.worksheet)
        for statement, path in zip(sheet.statements, own_paths, strict=True):
            builder.add_row(worksheet, statement, path)
    return relink(builder.finish(), builder.hierarchy)


def _with_parent_paths(sheet: Sheet, item_names: set[str]) -> Sheet:
    """Split a parent written as "Pump A > Motor" or "> Plant", unless an item has that name."""

    def split(statement: Statement) -> Statement:
        head, *rest = statement.path
        if not rest or ">" not in head or text_key(head) in item_names:
            return statement
        from_top = f"{head} ".startswith(FROM_TOP)
        names = f"{head} ".removeprefix(FROM_TOP).split(PATH_SEPARATOR)
        path = (*filter(None, map(str.strip, names)), *rest)
        row = replace(statement.row, levels=len(path), from_top=from_top or None)
        return replace(statement, path=path, row=row)

    return Sheet(sheet.worksheet, tuple(map(split, sheet.statements)))


def _under(sheets: list[Sheet]) -> list[Sheet]:
    """Give its worksheet's `under` to each item that no sheet with that `under` gives a parent."""
    placed_by: dict[tuple[str, str], set[int]] = {}
    for index, sheet in enumerate(sheets):
        for statement in sheet.statements if sheet.worksheet.under else ():
            for name in statement.path[1:]:
                key = text_key(sheet.worksheet.under or ""), text_key(name)
                placed_by.setdefault(key, set()).add(index)

    def placed(index: int, worksheet: Worksheet, statement: Statement) -> Statement:
        under, head, row = worksheet.under or "", text_key(statement.path[0]), statement.row
        above = tuple(filter(None, map(str.strip, under.split(PATH_SEPARATOR))))
        by = placed_by.get((text_key(under), head), set())
        has_parent = by - {index} or (by and worksheet.names_parents)
        if has_parent or row.levels is None or row.from_top or head == text_key(above[-1]):
            return statement
        return replace(statement, path=(*above, *statement.path))

    return [
        Sheet(it.worksheet, tuple(placed(index, it.worksheet, one) for one in it.statements))
        if it.worksheet.under
        else it
        for index, it in enumerate(sheets)
    ]


_TAGS = {
    Function: "Function",
    FailureMode: "FailureMode",
    Cause: "cause",
    Effect: "effect",
    Control: "control",
}


def identity(entity: Named) -> str:
    """Return what makes two resources one."""
    kind, key = type(entity), text_key(entity.name)
    if isinstance(entity, Cause):
        named = entity.cause_item or text_key(entity.cause_item_name or "")
        return _identity(kind, key, entity.mode, named)
    if isinstance(entity, Effect):
        return _identity(kind, key, entity.item, entity.level)
    return _identity(kind, key, entity.kind if isinstance(entity, Control) else entity.item)


def _identity(kind: type[Named], text: str, place: str, more: str | None = None) -> str:
    """Keep this form: ids are made from it, and a text that is typed back must get its own."""
    rest = "" if more is None else f", {str(more)!r}"
    return f"('{_TAGS[kind]}', {text!r}, '{place!s}'{rest})"


class _Builder:
    def __init__(self, before: Graph, hierarchy: Hierarchy) -> None:
        self.before = before
        self.hierarchy = hierarchy
        self.entities: Entities = {PROJECT_ID: before.project, **hierarchy.items}
        self.named: dict[str, Named] = {}
        self.old_ids: dict[str, str] = {
            identity(entity): entity.id
            for entity in before.entities.values()
            if isinstance(entity, Named)
        }
        # A cause keeps its id when the item that it names turns up or goes away.
        self.old_causes = {_as_typed(cause): cause.id for cause in before.all(Cause)}
        self.seen_rows: dict[Hashable, int] = {}
        self.rows: list[tuple[Row, Statement, _Head]] = []
        self.successor: dict[str, str] = {}
        # Most rows repeat, letter for letter, what a row before them has said.
        self.heads: dict[Hashable, _Head] = {}
        self.controls: dict[tuple[ControlKind, str], str] = {}
        self.is_respelt = False
        self.id_scope = before.project.name, before.entities, self.entities

    def _new_id(self, kind: type[Entity], key: Hashable) -> str:
        return new_id(kind, key, *self.id_scope)

    def _intern(self, kind: type[Named], key: str, name: str, *rest: Any) -> str:
        """`key` is the identity of what has this name and these further fields."""
        if known := self.named.get(key):
            if name != known.name or (
                isinstance(known, Cause) and rest[1] != known.cause_item_name
            ):
                self.is_respelt = True
                other = kind(known.id, name, *rest)
                self.named[key] = self.entities[known.id] = min(known, other, key=_spelling)
            return known.id
        old = self.old_ids.get(key)
        if old is None and self.old_causes and kind is Cause:
            old = self.old_causes.get(_as_typed(Cause("", name, *rest)))
        own = old if old and old not in self.entities else id_from(kind, key, *self.id_scope)
        self.named[key] = self.entities[own] = kind(own, name, *rest)
        return own

    def _named(self, kind: type[Named], name: str, *place: Any) -> str:
        return self._intern(kind, _identity(kind, text_key(name), *place), name, *place)

    def _head(self, statement: Statement, path: list[str]) -> _Head:
        item, typed = path[-1], list(zip(path, statement.path, strict=True))
        function = mode = None
        if statement.function:
            function = self._named(Function, statement.function, item)
            typed.append((function, statement.function))
        if statement.mode:
            mode = self._named(FailureMode, statement.mode, item)
            typed.append((mode, statement.mode))
        effects = [
            (self._named(Effect, split_customer(text)[1], item, level), text)
            for level, text in statement.effects
        ]
        return function, mode, tuple(dict(effects)), typed, effects

    def add_worksheet(self, worksheet: Worksheet) -> str:
        if not worksheet.id:
            key = (worksheet.file, worksheet.sheet, worksheet.table)
            worksheet = replace(worksheet, id=self._new_id(Worksheet, key))
        self.entities[worksheet.id] = worksheet
        return worksheet.id

    def add_row(self, worksheet: str, statement: Statement, path: list[str]) -> None:
        item, old = path[-1], statement.row
        said = (item, statement.path, statement.function, statement.mode, statement.effects)
        if (head := self.heads.get(said)) is None:
            head = self.heads[said] = self._head(statement, path)
        function, mode, effects, _, typed_effects = head
        cause = None
        if mode and statement.cause:
            name = statement.cause_item
            found = self.hierarchy.nearest_named(name, item) if name else ()
            named = found[0].id if len(found) == 1 else None
            own = _identity(Cause, text_key(statement.cause), mode, named or text_key(name or ""))
            cause = self._intern(Cause, own, statement.cause, mode, name, named)
        controls: dict[str, None] = {}
        for it in statement.controls:
            if it not in self.controls:
                self.controls[it] = self._named(Control, it[1], it[0])
            controls[self.controls[it]] = None

        row_id = old.id
        if not (old.worksheet or row_id):
            key = f"{worksheet} {cause or mode or item} {' '.join(effects)}"
            times = self.seen_rows[key] = self.seen_rows.get(key, 0) + 1
            row_id = id_from(Row, f"{key} {times}", *self.id_scope)
        row: Row = _placed(
            old, row_id, worksheet, item, function, mode, cause, effects, tuple(controls), ()
        )
        if old.worksheet:
            now = (mode, cause, *(it for it, _ in typed_effects))
            pairs = zip((old.mode, old.cause, *old.effects), now, strict=True)
            self.successor.update((was, now) for was, now in pairs if was and now)
        if statement.actions or statement.scenario or row.actions or row.scenario:
            actions = tuple(self._own(it, (row.id, action_name(it))) for it in statement.actions)
            scenario = self._own(statement.scenario, row.id) if statement.scenario else None
            row = replace(row, actions=actions, scenario=scenario)
        self.entities[row.id] = row
        self.rows.append((row, statement, head))

    def _own(self, entity: Action | Scenario, key: Hashable) -> str:
        """Store what belongs to one row alone."""
        entity = replace(entity, id=entity.id or self._new_id(type(entity), key))
        self.entities[entity.id] = entity
        return entity.id

    def _keep_spellings(self) -> None:
        named = cast(dict[str, Named | Item], self.entities)
        pairs = (it for *_, typed, effects in self.heads.values() for it in typed + effects)
        if not self.is_respelt and all(named[used].name == text for used, text in pairs):
            return
        for row, statement, (*_, head, effects) in self.rows:
            own = [(row.cause, statement.cause)] if row.cause and statement.cause else []
            controls = [(self.controls[it], it[1]) for it in statement.controls]
            typed = head + own + effects + controls
            if cells := [Cell(used, text) for used, text in typed if text != named[used].name]:
                self.entities[row.id] = changed(row, spellings=tuple(cells))

    def finish(self) -> Entities:
        """Record spellings, and carry over what people decided."""
        entities = self.entities
        self._keep_spellings()

        def now(old_id: str) -> str:
            return self.successor.get(old_id, old_id)

        for old_mode in self.before.all(FailureMode):
            mode = entities.get(now(old_mode.id))
            if old_mode.gate_override and isinstance(mode, FailureMode):
                entities[mode.id] = replace(mode, gate_override=old_mode.gate_override)
        for link in self.before.all(Link):
            source, target = now(link.source), now(link.target)
            key = link_id(self.before, source, target)
            entities[key] = replace(link, id=key, source=source, target=target)
        for group in self.before.all(DeclaredGroup):
            entities[group.id] = replace(group, members=tuple(sorted(set(map(now, group.members)))))
        for kind in (EndEffect, RejectedGroup, RejectedParent, Reuse, Copy, ForeignTriples):
            entities.update((it.id, it) for it in self.before.all(kind))
        return entities


def _spelling(entity: Named) -> tuple[str, str]:
    return entity.name, (entity.cause_item_name or "") if isinstance(entity, Cause) else ""


def _as_typed(cause: Cause) -> tuple[str, str, str]:
    return cause.mode, text_key(cause.name), text_key(cause.cause_item_name or "")
