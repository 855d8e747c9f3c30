"""The failure modes that were copied from another FMEA, and whether anyone has confirmed them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated as A

from ..model.entities import Copy, Reuse
from ..model.graph import Graph
from .results import FailureRef, Finding

if TYPE_CHECKING:
    from .snapshot import Snapshot


@dataclass(frozen=True, slots=True)
class CopiedMode:
    """A failure mode that was taken over."""

    mode: A[FailureRef, "The copy."]
    to_review: A[bool, "Whether nobody has yet confirmed that use, loads and environment hold."]
    confirmed_by: A[str | None, "Who confirmed it, if known."]
    confirmed_at: A[str | None, "When, in ISO 8601."]
    severity: A[
        int | None, "Its rolled-up severity here; null if nothing that it reaches is rated."
    ]
    origin_severity: A[str | None, "The origin's when last looked at, if on the same scale."]
    origin_project: A[str, "The project that it is from."]
    origin_id: A[str | None, "The id of the mode there."]
    origin_revision: A[int, "The revision that was first copied."]
    copied_at: A[str, "When, in ISO 8601."]


def copies_by_mode(graph: Graph) -> dict[str, list[Copy]]:
    by_row = {copy.row: copy for copy in graph.all(Copy)}
    found: dict[str, list[Copy]] = {}
    for row in graph.rows if by_row else ():
        if row.mode and row.id in by_row:
            found.setdefault(row.mode, []).append(by_row[row.id])
    return found


def copied_modes(snapshot: "Snapshot") -> list[CopiedMode]:
    graph, found = snapshot.graph, []
    for mode, copies in copies_by_mode(graph).items():
        last = max(copies, key=lambda it: (not it.confirmed_at, it.confirmed_at))
        reuse = graph.get(Reuse, last.reuse)
        stated = dict.fromkeys(it.origin_severity for it in copies if it.origin_severity)
        found.append(
            CopiedMode(
                mode=snapshot.ref(mode),
                to_review=not last.confirmed_at,
                confirmed_by=last.confirmed_by,
                confirmed_at=last.confirmed_at,
                severity=snapshot.reach[mode].severity,
                origin_severity=", ".join(stated) or None,
                origin_project=reuse.origin_project,
                origin_id=last.origin_mode,
                origin_revision=reuse.origin_revision,
                copied_at=reuse.time,
            )
        )
    return sorted(found, key=lambda it: (not it.to_review, snapshot.net.rank[it.mode.id]))


def copy_findings(graph: Graph) -> Iterator[Finding]:
    waiting: dict[str, list[str]] = {}
    for mode, copies in copies_by_mode(graph).items():
        for key in {it.reuse for it in copies if not it.confirmed_at}:
            waiting.setdefault(key, []).append(mode)
    for key, modes in sorted(waiting.items()):
        reuse = graph.get(Reuse, key)
        what = f"{len(modes)} failure modes" if modes[1:] else f'"{graph.label(modes[0])}"'
        message = (
            f'{what}, copied from "{reuse.origin_project}", {"are" if modes[1:] else "is"} to '
            "review. Check that use, loads and environment are the same, and confirm."
        )
        yield Finding("copy-unreviewed", message, graph.source_of(modes[0]), modes[0])
