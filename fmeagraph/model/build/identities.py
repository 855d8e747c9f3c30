"""Turns rows' texts into resources: what is one thing and what is two (rules 1 and 2).

`Identifier` is given all the rows of some items. Whatever has the identity of a stored resource
keeps that resource, with its id and all that people set on it. `succession` then handles those
that rows have left for others.
"""

from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, cast

from ..actions import action_name
from ..customers import split_customer
from ..entities import (
    Action,
    Cause,
    Cell,
    Control,
    ControlKind,
    Effect,
    Entities,
    FailureMode,
    Function,
    Item,
    Named,
    Row,
    Scenario,
)
from ..frozen import changed, copier
from ..graph import Graph
from ..hierarchy import Hierarchy
from ..ids import id_from, new_id
from ..text import name_key, text_key
from .statements import Statement

# A statement with its worksheet's id, and the ids of the items along its path.
Placed = tuple[Statement, str, list[str]]
# The ids that a row's texts mean, each with the text as the row spells it.
_Spelt = list[tuple[str, str]]
# A row's function, mode and effects, and how it spells its path and those.
_Head = tuple[str | None, str | None, tuple[str, ...], _Spelt, _Spelt]

_TAGS = {
    Function: "Function",
    FailureMode: "FailureMode",
    Cause: "cause",
    Effect: "effect",
    Control: "control",
}
_placed = copier(
    Row, "id", "worksheet", "item", "function", "mode", "cause", "effects", "controls", "spellings"
)


def identity(entity: Named) -> str:
    """Return what makes two resources one."""
    return _identity(type(entity), text_key(entity.name), *_place(entity))


def _place(entity: Named) -> tuple[str, str | None]:
    if isinstance(entity, Cause):
        return entity.mode, entity.cause_item or name_key(entity.cause_item_name or "")
    if isinstance(entity, Control):
        return entity.kind, None
    if isinstance(entity, Function):
        return entity.item, None
    return entity.item, entity.level if isinstance(entity, Effect) else entity.split_by


def _identity(kind: type[Named], text: str, place: str, more: str | None = None) -> str:
    """Keep this form: ids are made from it, and a text that is typed back must get its own."""
    rest = "" if more is None else f", {str(more)!r}"
    return f"('{_TAGS[kind]}', {text!r}, '{place!s}'{rest})"


class Identifier:
    """Collects in `entities` the rows that it is given, and all that they name.

    They take the place of the `replaced` rows. `stored` are the resources that they may mean, of
    which controls can be left out.
    """

    def __init__(
        self, before: Graph, hierarchy: Hierarchy, replaced: Container[str], stored: Iterable[Named]
    ) -> None:
        self._before, self._hierarchy, self._replaced = before, hierarchy, replaced
        self.entities: Entities = {}
        # The rows as they are stored, each with what it was made from.
        self.rows: list[tuple[Row, Statement, _Head]] = []
        self._stored = {identity(entity): entity for entity in stored}
        # A cause keeps its id when the item that it names turns up or goes away.
        causes = (entity for entity in self._stored.values() if isinstance(entity, Cause))
        self._causes_as_typed = {_as_typed(cause): cause for cause in causes}
        # For each text that was merged into another at some place, that other text.
        self._merged: dict[tuple[type, str, object, str], str] = {
            (
                type(entity),
                entity.item,
                getattr(entity, "level", None),
                text_key(alias),
            ): entity.name
            for entity in self._stored.values()
            if isinstance(entity, FailureMode | Effect)
            for alias in entity.aliases
        }
        self._named: dict[str, Named] = {}
        # Most rows repeat, letter for letter, what a row before them has said.
        self._heads: dict[Hashable, _Head] = {}
        self._controls: dict[tuple[ControlKind, str], str] = {}
        self._repeats: dict[str, int] = {}
        self._is_respelt = False
        self._id_scope = before.project.name, before.entities, self.entities

    def add(self, placed: Sequence[Placed]) -> None:
        """Identify all the rows of some items."""
        splits = self._split_modes(placed)
        for index, (statement, worksheet, path) in enumerate(placed):
            self._add_row(statement, worksheet, path, splits.get(index))
        self._record_spellings()

    def _meant(self, kind: type[Named], item: str, level: object, text: str) -> str:
        """Return the text that one stands for, which differs where a person has merged them."""
        return self._merged.get((kind, item, level, text_key(text)), text) if self._merged else text

    def _split_modes(self, placed: Sequence[Placed]) -> dict[int, str]:
        """Return for each row of a mode that rule 1 splits the function that tells its part."""
        heads = {
            (path[-1], statement.mode, statement.function)
            for statement, _, path in placed
            if statement.function
        }
        functions: dict[tuple[str, str], set[str]] = {}
        for item, mode, function in heads:
            if mode:
                key = item, text_key(self._meant(FailureMode, item, None, mode))
                functions.setdefault(key, set()).add(text_key(function))
        doubtful = {key for key, names in functions.items() if len(names) > 1}
        # A merge says that they are one mode, whatever their functions.
        doubtful -= {
            (key[1], text_key(name)) for key, name in self._merged.items() if key[0] is FailureMode
        }
        items = {item for item, _ in doubtful}
        rows: dict[tuple[str, str], dict[int, Statement]] = {}
        for index, (statement, _, path) in enumerate(placed if doubtful else ()):
            if (
                path[-1] in items
                and (key := (path[-1], text_key(statement.mode or ""))) in doubtful
            ):
                rows.setdefault(key, {})[index] = statement
        return {
            index: function
            for (item, _), statements in rows.items()
            for index, function in self._by_function(item, statements).items()
        }

    def _by_function(self, item: str, statements: Mapping[int, Statement]) -> dict[int, str]:
        """Functions whose rows list the same causes share a mode, which the first of them tells.

        A row without a function goes with the one mode that lists its cause, if there is one.
        """

        def cause(statement: Statement) -> Hashable:
            named = self._cause_item(statement, item) or name_key(statement.cause_item or "")
            return statement.cause and (text_key(statement.cause), named)

        causes: dict[str, set[Hashable]] = {}
        names: dict[str, str] = {}
        for statement in statements.values():
            if statement.function:
                names[key := text_key(statement.function)] = statement.function
                causes.setdefault(key, set()).update(filter(None, [cause(statement)]))
        telling: dict[frozenset[Hashable], str] = {}
        for key in sorted(causes):
            telling.setdefault(frozenset(causes[key]), names[key])
        if len(telling) == 1:
            return {}
        splits = {}
        for index, statement in statements.items():
            if statement.function:
                splits[index] = telling[frozenset(causes[text_key(statement.function)])]
            elif len(listing := [row for row in telling if cause(statement) in row]) == 1:
                splits[index] = telling[listing[0]]
        return splits

    def _cause_item(self, statement: Statement, item: str) -> str | None:
        items = self._hierarchy.nearest_named(name, item) if (name := statement.cause_item) else ()
        return items[0].id if len(items) == 1 else None

    def _intern(self, key: str, kind: type[Named], name: str, *rest: Any) -> str:
        """Return the id of what has the identity `key`, and else make it from these fields."""
        if known := self._named.get(key):
            if name != known.name or (
                isinstance(known, Cause) and rest[1] != known.cause_item_name
            ):
                self._is_respelt = True
                other = _respelt(known, name, rest)
                if not getattr(known, "aliases", None) and _spelling(other) < _spelling(known):
                    self._named[key] = self.entities[known.id] = other
            return known.id
        stored = self._stored.get(key)
        if stored is None and self._causes_as_typed and kind is Cause:
            stored = self._causes_as_typed.get(_as_typed(Cause("", name, *rest)))
        if stored and stored.id not in self.entities:
            entity = stored if getattr(stored, "aliases", None) else _respelt(stored, name, rest)
        else:
            entity = kind(id_from(kind, key, *self._id_scope), name, *rest)
        self._named[key] = self.entities[entity.id] = entity
        return entity.id

    def _function(self, name: str, item: str) -> str:
        return self._intern(_identity(Function, text_key(name), item), Function, name, item)

    def _head(self, statement: Statement, path: list[str], split_by: str | None) -> _Head:
        item, spelt = path[-1], list(zip(path, statement.path, strict=True))
        function = mode = None
        if statement.function:
            function = self._function(statement.function, item)
            spelt.append((function, statement.function))
        if statement.mode:
            name = self._meant(FailureMode, item, None, statement.mode)
            telling = split_by and self._function(split_by, item)
            key = _identity(FailureMode, text_key(name), item, telling)
            mode = self._intern(key, FailureMode, name, item, None, telling)
            spelt.append((mode, statement.mode))
        effects = []
        for level, text in statement.effects:
            name = self._meant(Effect, item, level, split_customer(text)[1])
            key = _identity(Effect, text_key(name), item, level)
            effects.append((self._intern(key, Effect, name, item, level), text))
        return function, mode, tuple(dict(effects)), spelt, effects

    def _control(self, kind: ControlKind, text: str) -> str:
        key = _identity(Control, text_key(text), kind)
        if key not in self._stored and self._before.count(Control):
            for stored in self._before.of_text(Control, text):
                if stored.kind is kind:
                    self._stored.setdefault(key := identity(stored), stored)
                    text = stored.name if stored.aliases else text
        return self._intern(key, Control, text, kind)

    def _add_row(
        self, statement: Statement, worksheet: str, path: list[str], split_by: str | None
    ) -> None:
        item, stated = path[-1], statement.row
        said = item, statement.path, statement.function, statement.mode, statement.effects, split_by
        if (head := self._heads.get(said)) is None:
            head = self._heads[said] = self._head(statement, path, split_by)
        function, mode, effects, _, _ = head
        cause = None
        if mode and statement.cause:
            name = statement.cause_item
            named = self._cause_item(statement, item) if name else None
            place = named or (name_key(name) if name else "")
            key = _identity(Cause, text_key(statement.cause), mode, place)
            cause = self._intern(key, Cause, statement.cause, mode, name, named)
        controls: dict[str, None] = {}
        for control in statement.controls:
            if control not in self._controls:
                self._controls[control] = self._control(*control)
            controls[self._controls[control]] = None

        row_id = stated.id
        if not row_id:
            key = f"{worksheet} {cause or mode or item} {' '.join(effects)}"
            times = self._repeats[key] = self._repeats.get(key, 0) + 1
            row_id = id_from(Row, f"{key} {times}", *self._id_scope)
        row: Row = _placed(
            stated, row_id, worksheet, item, function, mode, cause, effects, tuple(controls), ()
        )
        if statement.actions or statement.scenario or row.actions or row.scenario:
            actions = (
                self._of_row(action, (row.id, action_name(action))) for action in statement.actions
            )
            scenario = self._of_row(statement.scenario, row.id) if statement.scenario else None
            row = replace(row, actions=tuple(actions), scenario=scenario)
        self.entities[row.id] = row
        self.rows.append((row, statement, head))

    def _of_row(self, entity: Action | Scenario, key: Hashable) -> str:
        """Store what belongs to one row alone."""
        entity = replace(entity, id=entity.id or new_id(type(entity), key, *self._id_scope))
        self.entities[entity.id] = entity
        return entity.id

    def _name(self, entity_id: str) -> str:
        entity = self.entities.get(entity_id) or self._hierarchy.items[entity_id]
        return cast(Named | Item, entity).name

    def _record_spellings(self) -> None:
        """Keep on each row the texts that it spells otherwise than their resources do."""
        self._respell_controls()
        name = self._name
        pairs = (pair for *_, spelt, effects in self._heads.values() for pair in spelt + effects)
        controls = ((control, text) for (_, text), control in self._controls.items())
        if not self._is_respelt and all(
            name(kind) == text for kind, text in chain(pairs, controls)
        ):
            return
        for row, statement, (*_, head, effects) in self.rows:
            spelt = [
                *head,
                *effects,
                *((self._controls[control], control[1]) for control in statement.controls),
            ]
            if row.cause and statement.cause:
                spelt.insert(len(head), (row.cause, statement.cause))
            if cells := [Cell(used, text) for used, text in spelt if text != name(used)]:
                self.entities[row.id] = changed(row, spellings=tuple(cells))

    def _respell_controls(self) -> None:
        """Rows of other items share the controls, and their spellings count too."""
        for control in set(self._controls.values()):
            old, new = self._before.find(control), cast(Control, self.entities[control])
            if not isinstance(old, Control) or old.name == new.name:
                continue
            others = [row for row in self._before.rows_of(control) if row.id not in self._replaced]
            texts = [spelling_in(row, old) for row in others]
            self.entities[control] = new = replace(new, name=min([new.name, *texts]))
            for row, text in zip(others, texts, strict=True):
                latest = cast(Row, self.entities.get(row.id, row))
                cells = [cell for cell in latest.spellings if cell.label != control]
                cells += [Cell(control, text)] * (text != new.name)
                self.entities[row.id] = replace(latest, spellings=tuple(cells))


def spelling_in(row: Row, entity: Named | Item) -> str:
    """Return a resource's text as one row spells it."""
    return next((cell.text for cell in row.spellings if cell.label == entity.id), entity.name)


def _respelt(entity: Named, name: str, rest: tuple[Any, ...]) -> Named:
    if isinstance(entity, Cause):
        is_same = (entity.name, entity.cause_item_name, entity.cause_item) == (name, *rest[1:])
        values = {"name": name, "cause_item_name": rest[1], "cause_item": rest[2]}
        return entity if is_same else changed(entity, **values)
    return entity if entity.name == name else changed(entity, name=name)


def _spelling(entity: Named) -> tuple[str, str]:
    return entity.name, (entity.cause_item_name or "") if isinstance(entity, Cause) else ""


def _as_typed(cause: Cause) -> tuple[str, str, str]:
    return cause.mode, text_key(cause.name), name_key(cause.cause_item_name or "")
