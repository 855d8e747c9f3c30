"""The criticality matrix, with a grid for each level."""

from ..analysis.criticality import Criticality, CriticalityMatrix, MatrixCell
from ..analysis.figures import frequency_range
from ..model.errors import NotFoundError
from ..model.graph import Graph
from ..model.scheme import Scheme
from ..model.text import listing
from .render import Diagram, check_size
from .style import DARK, MUTED, PALE, acceptance_fill, cell, heading, markup, new_digraph, wrap

_LABEL, _CELL, _MOST_MODES = 130, 200, 8


def matrix_diagram(graph: Graph, result: Criticality, level: int | None) -> Diagram:
    matrices = [it for it in result.matrices if level in (None, it.level)]
    if not matrices:
        levels = ", ".join(str(it.level) for it in result.matrices)
        cure = f"Choose from {levels}." if levels else "Import a worksheet."
        raise NotFoundError(
            f"There is no failure mode{f' on level {level}' * bool(levels)}. {cure}"
        )
    check_size(sum(len(it.cells) for it in matrices), "Draw one level.")
    label = heading(
        "Criticality matrix" + (f": {graph.phase}" if graph.phase else ""),
        f"Classes and acceptance: {graph.scheme.title}. Severity is rolled up through every gate. "
        "~ marks a probability that is estimated from occurrence ranks.",
    )
    dot = new_digraph("matrix", label=label, labelloc="t", labeljust="l", ranksep="0.3")
    estimated = {it.mode.id for it in result.modes if it.estimated}
    for index, matrix in enumerate(matrices):
        dot.node(f"level{index}", _grid(graph.scheme, matrix, estimated), tooltip=" ")
        if index:
            dot.edge(f"level{index - 1}", f"level{index}", style="invis")
    return Diagram(dot.source)


def _grid(scheme: Scheme, matrix: CriticalityMatrix, estimated: set[str]) -> str:
    count = len(scheme.severity_classes)
    width = _LABEL + count * _CELL
    rows = [cell(f"Level {matrix.level}", width, 12, "white", True, fill=DARK, span=count + 1)]
    for number, frequency in enumerate(reversed(scheme.frequency_classes)):
        name = markup(
            wrap(f"{frequency.name} {frequency.meaning}", _LABEL - 10, 11), bold=True, left=True
        )
        limits = markup([frequency_range(scheme, frequency)], 9, MUTED, left=True)
        cells = matrix.cells[number * count : (number + 1) * count]
        rows.append(
            f'<TD WIDTH="{_LABEL}" BGCOLOR="{PALE}" ALIGN="LEFT">{name}{limits}</TD>'
            + "".join(_cell(scheme, it, estimated) for it in cells)
        )
    names = (f"{it.name} {it.meaning}" for it in scheme.severity_classes)
    rows.append(
        cell("Severity →", _LABEL, 9, MUTED, fill=PALE)
        + "".join(cell(it, _CELL, bold=True, left=False, fill=PALE) for it in names)
    )
    if matrix.unplaced:
        text = f"Not placed, for want of a class: {listing(it.label for it in matrix.unplaced)}"
        rows.append(cell(text, width, 9, MUTED, span=count + 1))
    body = "".join(f"<TR>{row}</TR>" for row in rows)
    return f'<<TABLE BORDER="0" CELLSPACING="2" CELLPADDING="5">{body}</TABLE>>'


def _cell(scheme: Scheme, place: MatrixCell, estimated: set[str]) -> str:
    text = markup(wrap(place.acceptance, _CELL - 12, 8), 8, MUTED, left=True)
    for mode in place.modes[:_MOST_MODES]:
        line = f"• {mode.label}{' ~' * (mode.id in estimated)}"
        text += markup(wrap(line, _CELL - 12, 10), 10, left=True)
    if len(place.modes) > _MOST_MODES:
        text += markup([f"and {len(place.modes) - _MOST_MODES:,} more"], 10, bold=True, left=True)
    fill = acceptance_fill(scheme, place.acceptance)
    return f'<TD WIDTH="{_CELL}" HEIGHT="44" BGCOLOR="{fill}" ALIGN="LEFT" VALIGN="TOP">{text}</TD>'
