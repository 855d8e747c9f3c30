"""Changes to the texts of one row, as typing in a spreadsheet's cells makes them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypedDict, cast

from ..model.build.identities import identity
from ..model.build.statements import CONTROL_KINDS, EFFECT_LEVELS, REFERENCE_LABELS
from ..model.customers import split_customer
from ..model.entities import (
    Cause,
    Cell,
    Control,
    DeclaredGroup,
    Effect,
    FailureMode,
    Function,
    RejectedGroup,
    Row,
    Worksheet,
)
from ..model.errors import FmeaError
from ..model.frozen import changed
from ..model.graph import Graph
from ..model.ids import link_id
from ..model.scales import RATINGS, TEN, declared_scales
from ..model.text import checked_text, choices, name_key
from .deletion import keep_gate
from .draft import Draft, N
from .ratings import classed
from .remarks import with_remarks


class RowTexts(TypedDict, total=False):
    """A row's texts. Effects and controls have one to a line, and references cite keys."""

    function: str | None
    mode: str | None
    local_effect: str | None
    next_effect: str | None
    effect: str | None
    cause: str | None
    cause_item: str | None
    prevention_control: str | None
    detection_control: str | None
    compensation_control: str | None
    control: str | None
    remarks: str | None
    references: str | None
    cause_references: str | None


class Texts(RowTexts, total=False):
    """What `Editor.set_texts` and `create_row` take."""

    key: str | None
    severity_class: str | None
    occurrence_class: str | None
    detection_class: str | None


def fields_in_use(graph: Graph) -> list[str]:
    """Return those of the fields from `function` to `control` that any row fills."""
    used = {it.level for it in graph.all(Effect)} | {it.kind for it in graph.all(Control)}
    filled = {
        "function": bool(graph.all(Function)),
        "mode": bool(graph.all(FailureMode)),
        "cause": bool(graph.all(Cause)),
        "cause_item": any(it.cause_item_name for it in graph.all(Cause)),
        **{field: it in used for field, it in (*EFFECT_LEVELS.items(), *CONTROL_KINDS.items())},
    }
    return [field for field in Texts.__annotations__ if filled.get(field)]


def like_row(draft: Draft, row: Row, other: Row) -> Row:
    """Return a row with all that another says above its cause."""
    if other.item != row.item:
        raise FmeaError(f'"{other.id}" is of another item. Give one of this item\'s rows.')
    graph, shared = (
        draft.graph,
        ("function", "mode", "effects", "phase", "requirement", "customer", "references"),
    )
    own = declared_scales(cast(Worksheet, draft.entities[row.worksheet])).get("severity", TEN)
    is_on_scale = graph.scales[other.worksheet].severity == own
    return replace(
        row,
        severity=other.severity if is_on_scale else None,
        spellings=tuple(it for it in other.spellings if it.label in other.effects),
        **{name: getattr(other, name) for name in shared},
    )


def set_texts(draft: Draft, old: Row, texts: Mapping[str, object]) -> None:
    """A text that the row did not have is another thing: it gets none of the old one's links."""
    given: dict[str, str] = {}
    for field, text in texts.items():
        if field not in Texts.__annotations__:
            raise FmeaError(f'A row has no text "{field}". {choices(field, Texts.__annotations__)}')
        if not isinstance(text, str | None):
            raise FmeaError(f"{field} is no text. Give one, or None to clear it.")
        given[field] = text.strip() if text else ""
    typist, row = _Typist(draft, old), old
    if "function" in given:
        name = given["function"]
        row = replace(row, function=typist.typed(Function("", name, row.item)) if name else None)
    if given.get("mode"):
        row = replace(row, mode=typist.typed(FailureMode("", given["mode"], row.item)))
    elif "mode" in given and old.mode:
        raise FmeaError("A row's failure mode cannot be cleared. Delete the row instead.")
    if not row.mode and any(
        text for field, text in given.items() if field not in ("function", "remarks", "key")
    ):
        raise FmeaError("The row has no failure mode. Give it one first.")
    if old.mode and row.mode != old.mode:
        keep_gate(draft, old)
        row = replace(row, gate=None)
    cause = typist.cause(row, given)
    row = replace(row, cause=cause, effects=typist.effects(given), controls=typist.controls(given))
    if not cause or "cause_item" in given:
        row = replace(row, names_child=None)
    row = with_keys(draft, row, given)
    if "remarks" in given:
        row = with_remarks(draft, row, given["remarks"] and checked_text(given["remarks"]))
    for name in RATINGS:
        if f"{name}_class" in given:
            row = classed(draft.graph, row, name, given[f"{name}_class"])
    used = {row.function, row.mode, row.cause, *row.effects, *row.controls}
    kept = (it for it in typist.spellings.items() if it[0] in used or it[0] in typist.items)
    draft.put(replace(row, spellings=tuple(Cell(*it) for it in kept)))


def with_keys(draft: Draft, row: Row, given: Mapping[str, str]) -> Row:
    """Return a row with the key and the references among these texts."""
    columns = draft.get(Worksheet, row.worksheet).columns
    for field in REFERENCE_LABELS.keys() & given:
        labels = (column.label for column in columns if column.text == field)
        cells = getattr(row, field)
        if given[field] != "; ".join(cell.text for cell in cells):
            label = next(labels, REFERENCE_LABELS[field])
            cells = (Cell(label, checked_text(given[field])),) if given[field] else ()
        row = changed(row, **{field: cells})
    if "key" not in given or given["key"] == (row.key or ""):
        return row
    key = given["key"] and checked_text(given["key"])
    for other in draft.graph.keyed_rows(key) if key else ():
        if name_key(other.key or "") == name_key(key) and other.id != row.id:
            raise FmeaError(f'"{key}" is the key of {draft.graph.source(other)}. Choose another.')
    # The key's column is among those that are kept, too.
    labels_of_keys = {column.label for column in columns if column.text in ("id", "key")}
    kept = (
        replace(cell, text=key) if cell.label in labels_of_keys and cell.text == row.key else cell
        for cell in row.other_columns
    )
    return replace(row, key=key or None, other_columns=tuple(cell for cell in kept if cell.text))


class _Typist:
    def __init__(self, draft: Draft, row: Row) -> None:
        self.draft, self.graph, self.row = draft, draft.graph, row
        self.items = self.graph.hierarchy.items
        self.spellings = {cell.label: cell.text for cell in row.spellings}

    def typed(self, wanted: N, text: str | None = None) -> str:
        """Return the id of what has this identity. `text` is the cell, if that says more."""
        found = self._own_mode(wanted) or self.draft.add(
            replace(wanted, name=checked_text(wanted.name))
        )
        is_alone = all(it.id == self.row.id for it in self.graph.rows_of(found.id))
        if is_alone and not getattr(found, "aliases", None):
            self.draft.put(found := replace(found, name=wanted.name))
        if (text or wanted.name) != found.name:
            self.spellings[found.id] = text or wanted.name
        else:
            self.spellings.pop(found.id, None)
        return found.id

    def _own_mode(self, wanted: N) -> N | None:
        """Of the modes that rule 1 has split from one text, the row stays with its own."""
        if not isinstance(wanted, FailureMode):
            return None
        namesakes = self.graph.modes_named(wanted.item, wanted.name)
        return cast("N | None", next((it for it in namesakes if it.id == self.row.mode), None))

    def cause(self, row: Row, given: dict[str, str]) -> str | None:
        graph = self.graph
        old = graph.get(Cause, row.cause) if row.cause else None
        name = given.get("cause", self.spellings.get(old.id, old.name) if old else "")
        if not (name and row.mode):
            if given.get("cause_item"):
                raise FmeaError("The row has no cause. Give it one before that cause's item.")
            return None
        named, item = (old.cause_item_name, old.cause_item) if old else (None, None)
        if "cause_item" in given:
            named, item = given["cause_item"] or None, None
            found = graph.hierarchy.nearest_named(checked_text(named), row.item) if named else []
            if named and len(found) != 1:
                offer = choices(named, map(graph.hierarchy.label, self.items))
                raise FmeaError(f'"{named}" is not exactly one item. {offer}')
            item = found[0].id if found else None
        new = Cause("", name, row.mode, named, item)
        key = self.typed(new)
        if old and not graph.find(key) and identity(replace(old, mode=new.mode)) == identity(new):
            self._hand_on(old.id, key)
        return key

    def _hand_on(self, old: str, new: str) -> None:
        """A cause that goes with its row to another mode keeps its links and its groups."""
        for link in self.graph.links.get(old, ()):
            self.draft.put(
                replace(link, id=link_id(self.graph.project.name, new, link.target), source=new)
            )
        groups: list[DeclaredGroup | RejectedGroup] = [
            *self.graph.all(DeclaredGroup),
            *self.graph.all(RejectedGroup),
        ]
        for group in groups:
            if old in group.members and len(self.graph.rows_of(old)) == 1:
                members = sorted({*group.members, new} - {old})
                self.draft.put(replace(group, members=tuple(members)))

    def effects(self, given: dict[str, str]) -> tuple[str, ...]:
        found: list[str] = []
        for field, level in EFFECT_LEVELS.items():
            own = [it for it in self.row.effects if self.graph.get(Effect, it).level is level]
            found += () if field in given else own
            found += (
                self.typed(Effect("", split_customer(it)[1], self.row.item, level), it)
                for it in entries_in(given.get(field, ""))
            )
        return tuple(dict.fromkeys(found))

    def controls(self, given: dict[str, str]) -> tuple[str, ...]:
        found: list[str] = []
        for field, kind in CONTROL_KINDS.items():
            own = [it for it in self.row.controls if self.graph.get(Control, it).kind is kind]
            found += () if field in given else own
            found += (self.typed(Control("", it, kind)) for it in entries_in(given.get(field, "")))
        return tuple(dict.fromkeys(found))


def entries_in(text: str) -> Sequence[str]:
    """Return the effects or controls of a cell, which has one to a line."""
    return [line.strip() for line in text.splitlines() if line.strip()]
