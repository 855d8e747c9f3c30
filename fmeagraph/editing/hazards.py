"""Changes to hazards and safety goals."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Required, TypedDict

from ..model.build.statements import REFERENCE_LABELS
from ..model.entities import Cell, Hazard, HazardEntry, HazardKind, HazardTable
from ..model.errors import FmeaError
from ..model.graph import hazard_identity
from ..model.ids import new_id
from ..model.integrity_levels import Integrity
from ..model.ratings import checked_rating
from ..model.text import checked_text
from .draft import Draft
from .records import checked_fields, naming_record


class HazardRecord(TypedDict, total=False):
    """What `Editor.put_hazards` takes. `references` cites the hazards of a goal."""

    key: Required[str]
    name: str | None
    kind: HazardKind | str
    severity: int | None
    asil: str | None
    sil: int | None
    performance_level: str | None
    references: str | None


def put_hazards(draft: Draft, records: Iterable[Mapping[str, Any]]) -> list[str]:
    """Write each record into the hazard table that has no file, and return their keys."""
    graph, keys = draft.graph, list[str]()
    for number, record in enumerate(records, 1):
        with naming_record(number, record):
            key = checked_fields(record, HazardRecord)
            known = graph.hazards_by_identity.get(hazard_identity(Hazard("", "", key=key)))
            if not (known or record.get("name")):
                raise FmeaError("It is new, and has no name. Give its text.")
            put_entry(draft, known or Hazard("", "", key=key), _values(record))
            keys.append(key)
    return keys


def put_entry(draft: Draft, hazard: Hazard, values: Mapping[str, Any]) -> None:
    """Set values of a hazard in a person's own entry for it, which wins over those of files."""
    graph = draft.graph
    new_table = HazardTable(new_id(HazardTable, None, graph.project.name))
    table = next((table for table in graph.all(HazardTable) if not table.file), new_table)
    entries = graph.hazard_entries.get(hazard_identity(hazard), ())
    key = next(
        (entry.id for entry in entries if entry.hazard_table == table.id),
        new_id(HazardEntry, (table.id, hazard_identity(hazard)), graph.project.name),
    )
    position = 1 + graph.count(HazardEntry) + len(draft.entities.changes)
    blank = HazardEntry(key, table.id, position, hazard.kind, hazard.key)
    entry = replace(draft.get(HazardEntry, key) if key in draft.entities else blank, **values)
    if not hazard.key and entry.name not in (None, hazard.name):
        raise FmeaError(f'The hazard "{hazard.name}" has no key. Reword it in its file.')
    entry = entry if hazard.key else replace(entry, name=hazard.name)
    Integrity.of(entry).check()
    draft.put(table, entry)


def _values(record: Mapping[str, Any]) -> dict[str, Any]:
    values = {field: value for field, value in record.items() if field != "key"}
    if "kind" in values:
        if values["kind"] not in list(HazardKind):
            raise FmeaError(f'There is no kind "{values["kind"]}". Choose from hazard, goal.')
        values["kind"] = HazardKind(values["kind"])
    if values.get("name") is not None:
        values["name"] = checked_text(values["name"])
    if values.get("severity") is not None:
        values["severity"] = checked_rating("severity", values["severity"])
    if "references" in values:
        text = (values["references"] or "").strip()
        values["references"] = (
            (Cell(REFERENCE_LABELS["references"], checked_text(text)),) if text else ()
        )
    return values


def delete_hazards(draft: Draft, entity: Hazard | HazardTable) -> None:
    """Delete the entries of a hazard or of a table, and each table that is left empty."""
    graph = draft.graph
    entries = graph.all(HazardEntry)
    for entry in entries:
        is_own = isinstance(entity, Hazard) and hazard_identity(entry) == hazard_identity(entity)
        if is_own or entry.hazard_table == entity.id:
            del draft.entities[entry.id]
    used = {entry.hazard_table for entry in entries if entry.id in draft.entities}
    for table in graph.all(HazardTable):
        if table.id not in used:
            del draft.entities[table.id]
