"""The scales of a copied worksheet: the origin's for what is copied, and ours for severity."""

from collections import Counter

from ..model.entities import Cell, Worksheet
from ..model.graph import Graph
from ..model.scales import Scale
from ..model.scheme import scale_of


def severity_scale(graph: Graph) -> Scale | None:
    """Return the scale that most of a project's severities are on."""
    rated = (row for row in graph.rows if graph.ranks.stated(row).severity)
    counts = Counter(graph.scales[row.worksheet].severity for row in rated)
    return next((it for it, _ in counts.most_common(1)), None)


def carries(origin: Graph, target: Graph, name: str) -> bool:
    """Tell whether a rating keeps its sense. One whose worst rank is 1 needs its own scheme."""
    theirs, ours = (scale_of(it.scheme, name) for it in (origin, target))
    return theirs == ours or not any(it and it.falling for it in (theirs, ours))


def copied_scales(origin: Graph, worksheet: Worksheet, target: Graph) -> tuple[Cell, ...]:
    theirs, declared = origin.scales[worksheet.id], {it.label: it for it in worksheet.scales}
    own = scale_of(target.scheme, "severity") if target.scheme != origin.scheme else None
    scales = {"severity": severity_scale(target) or own or theirs.severity}
    for name in ("occurrence", "detection"):
        if carries(origin, target, name):
            scales[name] = getattr(theirs, name)
    cells = (
        Cell(name, str(it))
        if not it.falling
        else None
        if name == "severity"
        else declared.get(name)
        for name, it in scales.items()
    )
    return tuple(filter(None, cells))
