"""Makes one hazard or goal of all the entries that describe its key."""

from collections.abc import Sequence
from dataclasses import replace

from ..entities import Changes, Hazard, HazardEntry, HazardKind, Worksheet
from ..graph import Graph, hazard_identity
from ..ids import new_id
from ..incremental.indexes import grouped
from ..integrity_levels import Integrity, highest_integrity


def hazard_changes(graph: Graph) -> Changes:
    """Return the changes that leave one hazard for each key that some entry defines.

    An entry with neither a text nor a rating, as in a table of traceability, defines nothing.
    """
    known = {hazard_identity(hazard): hazard for hazard in graph.all(Hazard)}
    changes: Changes = {hazard.id: None for hazard in known.values()}
    for identity, entries in graph.hazard_entries.items():
        if any(map(_defines, entries)):
            old = known.get(identity) or Hazard(new_id(Hazard, identity, graph.project.name), "")
            changes[old.id] = _described(graph, old, entries)
    return {key: hazard for key, hazard in changes.items() if hazard != graph.find(key)}


def _defines(entry: HazardEntry) -> bool:
    return any((entry.name, entry.severity, entry.severity_class, *Integrity.of(entry)))


def _described(graph: Graph, hazard: Hazard, entries: Sequence[HazardEntry]) -> Hazard:
    """A HARA rates a hazard in each situation, and the worst counts. What a person put wins."""
    put = [entry for entry in entries if not graph.get(Worksheet, entry.hazard_table).file]
    defining = [*put, *filter(_defines, entries)]

    def stated(field: str) -> list[HazardEntry]:
        """Return the entries that count for a field."""
        return [entry for entry in put if getattr(entry, field)] or [
            entry for entry in entries if getattr(entry, field)
        ]

    severities = (entry.severity for entry in stated("severity"))
    classes = sorted({entry.severity_class or "" for entry in stated("severity_class")})
    is_hara = all(len(name) == 2 and name.startswith("S") for name in classes)
    key = defining[0].key
    return replace(
        hazard,
        key=key,
        name=_name(defining) or key or "",
        kind=HazardKind(defining[0].kind),
        severity=graph.ranks.worst("severity", severities),
        severity_class=" / ".join(classes[-1:] if is_hara else classes) or None,
        asil=highest_integrity(stated("asil")).asil,
        sil=highest_integrity(stated("sil")).sil,
        performance_level=highest_integrity(stated("performance_level")).performance_level,
    )


def _name(entries: Sequence[HazardEntry]) -> str | None:
    """A table that gives one key several texts lists its details, so another table's text wins."""
    texts = grouped((entry.hazard_table, entry.name) for entry in entries if entry.name)
    return min(texts.values(), key=lambda names: len(set(names)) > 1)[0] if texts else None
