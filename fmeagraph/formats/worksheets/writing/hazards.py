"""A project's hazards and safety goals as tables, written so that reading them gives the same."""

from collections.abc import Iterator

from ....model.entities import Cell, HazardEntry, HazardKind
from ....model.graph import Graph
from ....model.keys import key_order
from ..entries import guarded
from .forms import Slot
from .pages import Page
from .records import Value

_TITLES = {
    HazardKind.HAZARD: ("Hazards", "Hazard"),
    HazardKind.GOAL: ("Safety goals", "Safety goal"),
}
_STATED = ("kind", "key", "name", "severity", "severity_class", "asil", "sil", "performance_level")
_LEADS_TO, _CAUSED_BY = "Leads to", "Caused by rows"


def exported_hazards(graph: Graph) -> Iterator[HazardEntry]:
    """Yield one entry for each hazard and goal, with the keys that the hazard tables join to it."""
    for hazard in graph.hazards.values():
        above = (graph.hazards.get(upper) for upper in graph.cited_above(hazard.id))
        upper_keys = [upper.key or upper.name for upper in above if upper]
        row_keys = [
            citation.key or ""
            for citation in graph.citations.get(hazard.id, ())
            if citation.lower not in graph.hazards
            and isinstance(graph.find(citation.stated_in), HazardEntry)
        ]
        values = {name: getattr(hazard, name) for name in _STATED}
        yield HazardEntry(
            "",
            "",
            0,
            references=_cell(_LEADS_TO, upper_keys),
            cause_references=_cell(_CAUSED_BY, row_keys),
            **values,
        )


def _cell(label: str, keys: list[str]) -> tuple[Cell, ...]:
    return (Cell(label, ", ".join(sorted(set(keys), key=key_order))),) if keys else ()


def hazard_pages(graph: Graph) -> list[Page]:
    """Return a page of the hazards and one of the goals, as far as there are any."""
    pages = []
    for kind, (title, label) in _TITLES.items():
        entries = [entry for entry in exported_hazards(graph) if entry.kind is kind]
        lines: list[dict[str, Value | None]] = [
            {
                f"{label} ID": entry.key,
                label: guarded(entry.name or ""),
                "Severity": entry.severity or entry.severity_class,
                "ASIL": entry.asil,
                "SIL": entry.sil,
                "PL": entry.performance_level,
                **{cell.label: cell.text for cell in entry.references + entry.cause_references},
            }
            for entry in entries
        ]
        labels = list(
            dict.fromkeys(
                name for line in lines for name in line if any(line.get(name) for line in lines)
            )
        )
        cells: list[list[Value]] = [[line.get(name) or "" for name in labels] for line in lines]
        slots = [Slot("mode" if name == label else None, name) for name in labels]
        pages += [Page(title, (title,), (), slots, {}, [], cells)] * bool(entries)
    return pages
