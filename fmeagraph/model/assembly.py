"""Turns worksheets into resources: what is one thing and what is two (rules 1 and 2)."""

from collections.abc import Callable, Hashable
from dataclasses import replace

from .actions import action_name
from .customers import split_customer
from .entities import (
    PROJECT_ID,
    Action,
    Cause,
    Cell,
    Control,
    Copy,
    DeclaredGroup,
    Effect,
    EndEffect,
    Entities,
    Entity,
    FailureMode,
    ForeignTriples,
    Function,
    Link,
    RejectedGroup,
    RejectedParent,
    Reuse,
    Row,
    Scenario,
    Worksheet,
)
from .frozen import changed
from .graph import Graph
from .hierarchy import FROM_TOP, PATH_SEPARATOR, Hierarchy
from .ids import new_id
from .linking import link_id, relink
from .placement import place_items
from .statements import Sheet, Statement, statement_of
from .text import text_key

Named = Function | FailureMode | Cause | Effect | Control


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
    item_names = {text_key(s.path[-1]) for sheet in kept + added for s in sheet.statements}
    sheets = _under(kept + [_with_parent_paths(sheet, item_names) for sheet in added])
    items, paths = place_items(sheets, before)
    builder = _Builder(before, Hierarchy(items))
    for sheet, own_paths in zip(sheets, paths, strict=True):
        worksheet = builder.add_worksheet(sheet.worksheet)
        for statement, path in zip(sheet.statements, own_paths, strict=True):
            builder.add_row(worksheet, statement, path)
    return relink(builder.finish())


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


def identity(entity: Named) -> tuple[Hashable, ...]:
    """Return what makes two resources one."""
    key = text_key(entity.name)
    if isinstance(entity, Cause):
        named = entity.cause_item or text_key(entity.cause_item_name or "")
        return "cause", key, entity.mode, named
    if isinstance(entity, Effect):
        return "effect", key, entity.item, entity.level.value
    if isinstance(entity, Control):
        return "control", key, entity.kind.value
    return type(entity).__name__, key, entity.item


class _Builder:
    def __init__(self, before: Graph, hierarchy: Hierarchy) -> None:
        self.before = before
        self.hierarchy = hierarchy
        self.entities: Entities = {PROJECT_ID: before.project, **hierarchy.items}
        self.named: dict[Hashable, Named] = {}
        self.old_ids: dict[Hashable, str] = {
            identity(entity): entity.id
            for entity in before.entities.values()
            if isinstance(entity, Named)
        }
        # A cause keeps its id when the item that it names turns up or goes away.
        self.old_causes = {_as_typed(cause): cause.id for cause in before.all(Cause)}
        self.seen_rows: dict[Hashable, int] = {}
        self.rows: list[tuple[Row, list[tuple[str, str]]]] = []
        self.repeats: dict[Hashable, str] = {}
        self.successor: dict[str, str] = {}

    def _new_id(self, entity: Entity, key: Hashable) -> str:
        taken = self.before.entities, self.entities
        return new_id(type(entity), key, self.before.project.name, *taken)

    def _intern(self, entity: Named, typed: list[tuple[str, str]]) -> str:
        key = identity(entity)
        known = self.named.get(key)
        if known is None:
            old = self.old_ids.get(key)
            if old is None and self.old_causes and isinstance(entity, Cause):
                old = self.old_causes.get(_as_typed(entity))
            usable = old if old not in self.entities else None
            known = changed(entity, id=usable or self._new_id(entity, key))
        elif _spelling(entity) < _spelling(known):
            known = replace(entity, id=known.id)
        self.named[key] = self.entities[known.id] = known
        typed.append((known.id, entity.name))
        return known.id

    def _named(
        self, typed: list[tuple[str, str]], kind: Callable[..., Named], name: str, *place: str
    ) -> str:
        """Most rows repeat, letter for letter, what a row before them has said."""
        if (known := self.repeats.get((kind, name, place))) is None:
            known = self.repeats[kind, name, place] = self._intern(kind("", name, *place), [])
        typed.append((known, name))
        return known

    def add_worksheet(self, worksheet: Worksheet) -> str:
        if not worksheet.id:
            key = (worksheet.file, worksheet.sheet, worksheet.table)
            worksheet = replace(worksheet, id=self._new_id(worksheet, key))
        self.entities[worksheet.id] = worksheet
        return worksheet.id

    def add_row(self, worksheet: str, statement: Statement, path: list[str]) -> None:
        item = path[-1]
        typed = list(zip(path, statement.path, strict=True))
        function = mode = cause = None
        if statement.function:
            function = self._named(typed, Function, statement.function, item)
        if statement.mode:
            mode = self._named(typed, FailureMode, statement.mode, item)
        if mode and statement.cause:
            name = statement.cause_item
            found = self.hierarchy.nearest_named(name, item) if name else []
            named = found[0].id if len(found) == 1 else None
            cause = self._intern(Cause("", statement.cause, mode, name, named), typed)
        effects = []
        for level, text in statement.effects:
            effects.append(self._named([], Effect, split_customer(text)[1], item, level))
            typed.append((effects[-1], text))
        controls = [self._named(typed, Control, t, kind) for kind, t in statement.controls]

        old = statement.row
        distinct = tuple(dict.fromkeys(effects))
        row_id = old.id
        if not (old.worksheet or row_id):
            key = (worksheet, item, mode, cause, distinct)
            times = self.seen_rows[key] = self.seen_rows.get(key, 0) + 1
            row_id = self._new_id(old, (key, times))
        row = changed(
            old,
            id=row_id,
            worksheet=worksheet,
            item=item,
            function=function,
            mode=mode,
            cause=cause,
            effects=distinct,
            controls=tuple(dict.fromkeys(controls)),
        )
        if old.worksheet:
            pairs = zip((old.mode, old.cause, *old.effects), (mode, cause, *effects), strict=True)
            self.successor.update((was, now) for was, now in pairs if was and now)
        if statement.actions or statement.scenario or row.actions or row.scenario:
            actions = tuple(self._own(it, (row.id, action_name(it))) for it in statement.actions)
            scenario = self._own(statement.scenario, row.id) if statement.scenario else None
            row = replace(row, actions=actions, scenario=scenario)
        self.entities[row.id] = row
        self.rows.append((row, typed))

    def _own(self, entity: Action | Scenario, key: Hashable) -> str:
        """Store what belongs to one row alone."""
        entity = replace(entity, id=entity.id or self._new_id(entity, key))
        self.entities[entity.id] = entity
        return entity.id

    def finish(self) -> Entities:
        """Record spellings, and carry over what people decided."""
        entities = self.entities
        names = {entity.id: entity.name for entity in self.named.values()}
        names.update((item.id, item.name) for item in self.hierarchy.items.values())
        for row, typed in self.rows:
            spellings = tuple([Cell(used, text) for used, text in typed if text != names[used]])
            if spellings != row.spellings:
                entities[row.id] = replace(row, spellings=spellings)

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
