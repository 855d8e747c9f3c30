"""Changes to whole rows: moving one to another item, and putting many by their keys."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Required

from ..model.build.assembly import assemble
from ..model.build.statements import CONTROL_KINDS, EFFECT_LEVELS, Sheet, Statement, statement_of
from ..model.entities import Item, Row, Worksheet
from ..model.errors import FmeaError, NotFoundError
from ..model.gates import parse_gate
from ..model.graph import Graph
from ..model.hierarchy import FROM_TOP, PATH_SEPARATOR
from ..model.incremental.indexes import grouped
from ..model.lookup import find_item, items_meant
from ..model.scales import RATINGS, check_ranks
from ..model.text import checked_text, listing, name_key
from .deletion import keep_gate
from .details import Details, checked_values
from .draft import Draft
from .items import make_room
from .ratings import KEEP, rated
from .records import checked_fields, naming_record
from .remarks import with_remarks
from .texts import RowTexts, entries_in, with_keys


class RowRecord(RowTexts, Details, total=False):
    """What `Editor.put_rows` takes. `item` is a name, a path or a key; a new one is created."""

    key: Required[str]
    item: str
    gate: str | None
    severity: int | None
    occurrence: int | None
    detection: int | None
    probability: float | None


def with_statements(
    draft: Draft, statements: Iterable[Statement], dropped: Iterable[str] = ()
) -> Graph:
    """End an edit by putting rows into the worksheets that they name, and dropping others."""
    by_worksheet = grouped((statement.row.worksheet, statement) for statement in statements)
    sheets = [Sheet(draft.get(Worksheet, key), tuple(rows)) for key, rows in by_worksheet.items()]
    for unused in draft.written(Worksheet):
        if not (unused.id in by_worksheet or draft.start.find(unused.id)):
            del draft.entities[unused.id]
    return draft.checked(assemble(draft.state(), sheets, list(dropped)))


def on_item(statement: Statement, path: tuple[str, ...]) -> Statement:
    """Return a row on the item of this whole path, with the same failures as before."""
    row = replace(statement.row, levels=None, from_top=None, merged_from=())
    return replace(statement, row=row, path=path, continues=True)


def move_row(draft: Draft, row: Row, item: Item) -> Graph:
    """A mode whose only row moves goes with it, and keeps its id and its links."""
    graph = draft.graph
    if row.item == item.id:
        return graph
    statement = statement_of(graph, row)
    if len(graph.rows_of(row.mode or "")) > 1:
        keep_gate(draft, row)
        statement = replace(statement, row=replace(row, gate=None))
    statement = replace(statement, row=replace(statement.row, item_key=None))
    draft.keep_items_of([row])
    draft.pin_lower_elements(*filter(None, [statement.cause_item]))
    path = tuple(upper.name for upper in graph.hierarchy.lineage(item.id))
    return with_statements(draft, [on_item(statement, path)])


def whole_path(graph: Graph, name: str) -> tuple[str, ...]:
    """Return the names from the top down to an item, of which the last few may be new."""
    names = [checked_text(part) for part in name.removeprefix(FROM_TOP).split(PATH_SEPARATOR)]
    for end in range(len(names), 0, -1):
        start = FROM_TOP * name.startswith(FROM_TOP) + PATH_SEPARATOR.join(names[:end])
        if items_meant(graph, start):
            lineage = graph.hierarchy.lineage(find_item(graph, start).id)
            return *(item.name for item in lineage), *names[end:]
    return tuple(names)


def put_rows(draft: Draft, records: Iterable[Mapping[str, Any]]) -> tuple[Graph, list[str]]:
    """Return the project with each record written to the row of its key, and the rows' ids."""
    graph, statements, ids = draft.graph, dict[str, Statement](), list[str]()
    new_rows = _NewRows(draft)
    for number, record in enumerate(records, 1):
        with naming_record(number, record):
            key = checked_fields(record, RowRecord)
            statement = statements.get(name_key(key)) or _stored(graph, key)
            path = whole_path(graph, record["item"]) if record.get("item") else None
            if statement is None:
                if path is None:
                    raise FmeaError("It is new, and has no item. Give its item.")
                statement = new_rows.statement(key, path)
            elif path and not _is_on(graph, statement, path):
                statement = on_item(statement, path)
            statements[name_key(key)] = _with_record(draft, statement, record)
            ids.append(statement.row.id)
    changed = [
        replace(statement, continues=True)
        for statement in statements.values()
        if not isinstance(old := graph.find(statement.row.id), Row)
        or statement != statement_of(graph, old)
    ]
    if not changed:
        return graph, ids
    paths = {statement.path for statement in changed if statement.row.levels is None}
    make_room(draft, {path[-1] for path in paths if not items_meant(graph, _address(path))})
    return with_statements(draft, changed), ids


def _address(path: tuple[str, ...]) -> str:
    return FROM_TOP + PATH_SEPARATOR.join(path)


def _stored(graph: Graph, key: str) -> Statement | None:
    rows = [row for row in graph.keyed_rows(key) if name_key(row.key or "") == name_key(key)]
    if len(rows) > 1:
        places = listing(map(str, map(graph.source, rows)))
        raise NotFoundError(f"Several rows have this key: {places}. Give each its own first.")
    return statement_of(graph, rows[0]) if rows else None


def _is_on(graph: Graph, statement: Statement, path: tuple[str, ...]) -> bool:
    if statement.row.levels is None:
        return statement.path == path
    return statement.row.item in (item.id for item in items_meant(graph, _address(path)))


class _NewRows:
    """Gives new rows their ids and their places in worksheets without a file."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._worksheets: dict[str | None, str] = {}
        self._positions: dict[str, int] = {}

    def statement(self, key: str, path: tuple[str, ...]) -> Statement:
        draft = self._draft
        item = next((item.id for item in items_meant(draft.graph, _address(path))), None)
        if item not in self._worksheets:
            self._worksheets[item] = draft.worksheet_for(item).id
        worksheet = self._worksheets[item]
        position = self._positions.get(worksheet) or draft.next_position(worksheet)
        self._positions[worksheet] = position + 1
        row = Row(draft.new_id(Row, ("key", name_key(key))), worksheet, position, "", key=key)
        return Statement(row, path)


def _with_record(draft: Draft, old: Statement, record: Mapping[str, Any]) -> Statement:
    given = {
        field: checked_text(text) if (text := record[field] or "").strip() else ""
        for field in (*RowTexts.__annotations__, "gate")
        if field in record
    }
    names = {
        field: given[field] or None
        for field in ("function", "mode", "cause", "cause_item")
        if field in given
    }
    effects = [
        (level, text)
        for field, level in EFFECT_LEVELS.items()
        for text in _entries(given, field, (text for at, text in old.effects if at is level))
    ]
    controls = [
        (kind, text)
        for field, kind in CONTROL_KINDS.items()
        for text in _entries(given, field, (text for at, text in old.controls if at is kind))
    ]
    details = {field: record[field] for field in Details.__annotations__ if field in record}
    row = replace(old.row, **checked_values(details, Details.__annotations__))
    row = rated(row, *(record.get(field, KEEP) for field in (*RATINGS, "probability")))
    row = with_keys(draft, row, given)
    if "gate" in given:
        row = replace(
            row, gate=given["gate"] if given["gate"] and parse_gate(given["gate"]) else None
        )
    if "remarks" in given:
        row = with_remarks(draft, row, given["remarks"])
    if names.get("cause_item", old.cause_item) != old.cause_item:
        row = replace(row, names_child=None)
    check_ranks(draft.get(Worksheet, row.worksheet), row)
    is_as_listed = set(controls) == set(old.controls)
    new = replace(old, row=row, effects=tuple(effects), **names)  # type: ignore[arg-type]
    if not new.mode and (new.cause or effects or controls or row.references or row.actions):
        raise FmeaError("The row has no failure mode. Give it one.")
    if new.cause_item and not new.cause:
        raise FmeaError("The row has no cause. Give it one before that cause's item.")
    return new if is_as_listed else replace(new, controls=tuple(controls))


def _entries(given: Mapping[str, str], field: str, old: Iterable[str]) -> Iterable[str]:
    return dict.fromkeys(entries_in(given[field])) if field in given else old
