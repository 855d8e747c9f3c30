"""Hazards and merges, as they are listed."""

from dataclasses import dataclass
from typing import Annotated as A

from ..model.entities import Cell, Control, FailureMode, Hazard, HazardKind, Item, Merge
from ..model.graph import Graph, Source, hazard_identity
from ..model.integrity_levels import Integrity
from ..model.lookup import resource_label
from ..model.text import text_key
from .results import FailureRef
from .snapshot import Snapshot


@dataclass(frozen=True, slots=True)
class HazardSummary:
    """A hazard or a safety goal, with its ratings as stated and what leads to it."""

    id: A[str, "Its id, which is that of an end effect."]
    key: A[str | None, "The author's own id for it."]
    name: A[str, "Its text."]
    kind: A[HazardKind, "Whether it is a hazard or a goal."]
    severity: A[int | None, "The worst severity that its entries state."]
    severity_class: A[str | None, "A severity that is no rank, such as a HARA's S3."]
    asil: A[str | None, "The highest ASIL that its entries state: QM, A, B, C or D."]
    sil: A[int | None, "The highest SIL that its entries state."]
    performance_level: A[str | None, "The highest performance level that they require."]
    leads_to: A[tuple[FailureRef, ...], "The hazards that violating this goal leads to."]
    modes: A[tuple[FailureRef, ...], "The modes that reach it. With none, it is not assessed."]
    sources: A[tuple[Source, ...], "The lines that describe it."]
    other_columns: A[tuple[Cell, ...], "The cells of those lines that no analysis reads."]


@dataclass(frozen=True, slots=True)
class MergeSummary:
    """Says that a person made two items, modes, effects or controls one."""

    id: A[str, "The id to unmerge it by."]
    kind: A[str, "What they are: item, mode, effect or control."]
    name: A[str, "The text of the one that was merged."]
    into: A[str, "The one that stayed."]
    into_id: A[str, "Its id."]
    author: A[str | None, "Who merged them, where that is known."]


_KINDS = {Item: "item", FailureMode: "mode", Control: "control"}


def hazard_summary(snapshot: Snapshot, hazard: Hazard) -> HazardSummary:
    graph, net = snapshot.graph, snapshot.net
    entries = graph.hazard_entries[hazard_identity(hazard)]
    modes = (node for node in net.below(hazard.id) if isinstance(graph.find(node), FailureMode))
    return HazardSummary(
        id=hazard.id,
        key=hazard.key,
        name=hazard.name,
        kind=hazard.kind,
        severity=hazard.severity,
        severity_class=hazard.severity_class,
        **Integrity.of(hazard)._asdict(),
        leads_to=snapshot.refs(net.above[hazard.id]),
        modes=snapshot.refs(modes),
        sources=tuple(map(graph.source, entries)),
        other_columns=tuple(
            dict.fromkeys(cell for entry in entries for cell in entry.other_columns)
        ),
    )


def merge_summaries(graph: Graph) -> list[MergeSummary]:
    merges = sorted(graph.all(Merge), key=lambda merge: (text_key(merge.name), merge.id))
    return [merge_summary(graph, merge) for merge in merges]


def merge_summary(graph: Graph, merge: Merge) -> MergeSummary:
    kind = _KINDS.get(type(graph.entities[merge.into]), "effect")
    into = resource_label(graph, merge.into)
    return MergeSummary(merge.id, kind, merge.name, into, merge.into, merge.author)
