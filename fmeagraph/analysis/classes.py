"""The severity class of a failure or a row, and a place in the acceptance matrix."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..model.entities import Row
from ..model.scales import CLASSES, Scale, stated_ratings
from ..model.scheme import Scheme, frequency_index
from .snapshot import Snapshot


@dataclass(frozen=True, slots=True)
class Grade:
    """A severity class. One that is not the scheme's has no `index`, and says what is `missing`."""

    name: str | None
    index: int | None = None
    badness: float = 0.0
    missing: str | None = None


UNRATED = Grade(None, missing="severity")


def _of_rank(snapshot: Snapshot, rank: int | None, scale: Scale) -> Grade:
    graph = snapshot.graph
    index = graph.ranks.severity_class(rank, scale)
    if index is not None:
        return Grade(graph.scheme.severity_classes[index].name, index, scale.out_of_ten(rank))
    missing = f"a rating scheme with classes for the scale {scale}"
    return Grade(str(rank), None, scale.out_of_ten(rank), missing) if rank else UNRATED


def grade_of(snapshot: Snapshot, rows: Iterable[Row], failures: Iterable[str]) -> Grade:
    """Return the worst of these rows' current severities and these failures' rolled-up ones."""
    graph, grades, unordered = snapshot.graph, [UNRATED], set()
    for row in rows:
        scale = graph.scales[row.worksheet].severity
        grades.append(_of_rank(snapshot, graph.ranks.current(row).severity, scale))
        if scale == CLASSES and (stated := stated_ratings(row)[0]) is not None:
            unordered.add(str(stated))
    for reach in (snapshot.current_reach[it] for it in failures):
        if reach.decided_by:
            grades.append(_of_rank(snapshot, reach.severity, snapshot.scale(reach.decided_by)))
    if unordered:
        missing = "a rating scheme that gives the severity classes an order"
        return Grade(" / ".join(sorted(unordered)), missing=missing)
    return max(grades, key=lambda it: it.badness)


def placed(
    scheme: Scheme, grade: Grade, probability: float | None, stated: int | None = None
) -> tuple[str | None, str | None]:
    """Return the frequency class and the acceptance. A `stated` class can stand for P."""
    index = stated if probability is None else frequency_index(scheme, probability)
    if index is None:
        return None, None
    frequency = scheme.frequency_classes[index]
    return frequency.name, None if grade.index is None else frequency.acceptance[grade.index]
