"""Findings on how worksheets are filled in: their ratings, scales and gaps."""

from collections.abc import Iterator

from ...model.build.decisions import pending_decisions
from ...model.entities import Cell, Row, Worksheet
from ...model.graph import Graph, stated_scheme
from ...model.ratings import rpn
from ...model.scales import CLASSES, RATINGS, TEN, Scale, stated_ratings
from ...model.scheme import scale_of
from ...model.schemefiles import DEFAULT
from ...model.text import listing, text_key
from ..results import Finding

_NEED_A_MODE = ("cause", "effect", "local_effect", "next_effect", *RATINGS)


def row_findings(graph: Graph) -> Iterator[Finding]:
    for worksheet in graph.worksheets:
        yield from _scales(graph, worksheet)
        labels = {column.label for column in worksheet.columns if column.text in _NEED_A_MODE}
        for row in graph.rows_of(worksheet.id):
            if row.stated_rpn or row.unranked or not row.mode:
                yield from _row(graph, row, labels)
        for row, cell in pending_decisions(graph, worksheet):
            message = (
                f"The decision [{' '.join(cell.text.split())}] is not applied: the project has no "
                "such failure, or has that group with other factors. "
                "Correct it, or import that failure mode's worksheet."
            )
            yield Finding("decision-unapplied", message, graph.source(row), row.id)
    yield from _mixed_scales(graph)
    for worksheet in graph.worksheets:
        if stated_scheme(worksheet) not in (
            None,
            graph.chosen_scheme and text_key(graph.scheme.name),
        ):
            used = f'"{graph.scheme.name}" counts' if graph.chosen_scheme else "none is chosen"
            message = (
                f'The title block\'s rating scheme, "{stated_scheme(worksheet)}", is not used: '
                f"{used}. Choose it with --scheme."
            )
            yield Finding("scheme-unused", message, graph.source_of(worksheet.id), worksheet.id)
    stating = [it for it in graph.worksheets if it.mission_time not in (None, graph.mission_time)]
    for worksheet in stating:
        used = f"{graph.mission_time:g} h counts" if graph.mission_time else "others differ"
        message = (
            f"The title block's mission time, {worksheet.mission_time:g} h, is not used: {used}. "
            "Make them agree, or choose one with --mission-time."
        )
        yield Finding("mission-time-unused", message, graph.source_of(worksheet.id), worksheet.id)


def _row(graph: Graph, row: Row, need_a_mode: set[str]) -> Iterator[Finding]:
    product = rpn(row.severity, row.occurrence, row.detection)
    if product and row.stated_rpn and product != row.stated_rpn:
        message = (
            f"The sheet gives the RPN {row.stated_rpn}, but {row.severity} × {row.occurrence} "
            f"× {row.detection} is {product}."
        )
        yield Finding("rpn-mismatch", message, graph.source(row), row.id)
    # Without detection the number is S × O. A multiple of that may hold a factor of the sheet's.
    is_undetected = stated_ratings(row)[2] is None and row.stated_rpn
    if (
        is_undetected
        and (pair := rpn(row.severity, row.occurrence, 1))
        and (row.stated_rpn or 0) % pair
    ):
        message = (
            f"The sheet gives the RPN {row.stated_rpn}, but {row.severity} × {row.occurrence} "
            f"is {pair}."
        )
        yield Finding("rpn-mismatch", message, graph.source(row), row.id)
    for cell in row.unranked:
        is_read = getattr(graph.ranks.stated(row), cell.label)
        if getattr(graph.scales[row.worksheet], cell.label) != CLASSES and not is_read:
            what = "a date, an error or a formula without its result"
            if Cell(cell.label, str(CLASSES)) in graph.get(Worksheet, row.worksheet).scales:
                what = f'no class of the scheme "{graph.scheme.name}"'
            message = (
                f'The {cell.label} is "{cell.text}": {what}. It counts as missing. '
                "Type the rating in again."
            )
            yield Finding("rating-unread", message, graph.source(row), row.id)
    if not row.mode and (left := [it.label for it in row.other_columns if it.label in need_a_mode]):
        message = (
            f"The row has no failure mode, so its {listing(left)} count for nothing. "
            "Fill in the failure mode."
        )
        yield Finding("row-without-mode", message, graph.source(row), row.id)


def _scales(graph: Graph, worksheet: Worksheet) -> Iterator[Finding]:
    scales, rows = graph.scales[worksheet.id], graph.rows_of(worksheet.id)
    if scales.guessed and any(row.severity or row.occurrence or row.detection for row in rows):
        message = (
            "No rating is above 5, so the scales are taken to run to 5. These give no Action "
            "Priority and no estimated probability. If they run to 10, add --scale 1-10."
        )
        if TEN in scales:
            message = (
                "No rating is above 5, but the scales are taken to run to 10, as another "
                "worksheet's do. If they do not, its Action Priorities and estimates are too low. "
                "Say which with --scale 1-5 or --scale 1-10."
            )
        yield Finding("short-scale", message, graph.source(rows[0]), worksheet.id)
    own = scale_of(graph.scheme, "occurrence")
    is_other = own and scales.occurrence not in (own, CLASSES) and any(it.occurrence for it in rows)
    if is_other and graph.scheme.name != DEFAULT:
        message = (
            f"Occurrence is rated {scales.occurrence} here, and {own} in the scheme "
            f'"{graph.scheme.name}". So it gives no estimated probability. Use one scale.'
        )
        yield Finding("scheme-unused", message, graph.source(rows[0]), worksheet.id)
    used = {cell.label for row in rows for cell in row.unranked}
    if all(graph.ranks.frequency_class(it) is not None for it in rows if stated_ratings(it)[1]):
        used.discard("occurrence")
    if names := [name for name in RATINGS if name in used and getattr(scales, name) == CLASSES]:
        cure = "" if graph.chosen_scheme else " To give classes an order, choose a --scheme."
        message = (
            f"The ratings of {' and '.join(names)} are not ranks that rise from 1 to the worst. "
            f"They are kept as stated, and give no RPN, roll-up or probability.{cure}"
        )
        yield Finding("class-scale", message, graph.source(rows[0]), worksheet.id)


def _mixed_scales(graph: Graph) -> Iterator[Finding]:
    first: dict[Scale, Row] = {}
    for worksheet in graph.worksheets:
        if row := next(filter(graph.ranks.severity, graph.rows_of(worksheet.id)), None):
            first.setdefault(graph.scales[worksheet.id].severity, row)
    if len(first) > 1:
        (scale, row), *others = sorted(first.items(), key=lambda entry: entry[0].top or 0)
        message = (
            f"Severity is on the scale {scale} here, and on {others[-1][0]} in "
            f"{graph.source(others[-1][1])}. Rolled-up severities compare the bare numbers, so "
            "they may be too low. Rate all worksheets on one scale."
        )
        yield Finding("mixed-scales", message, graph.source(row), row.worksheet)
