"""A worksheet as the report prints it: the columns that it uses."""

from collections.abc import Callable

from ..analysis.actions import worst_risk
from ..analysis.figures import figure_text
from ..analysis.results import WorksheetRow
from ..analysis.snapshot import Snapshot
from ..model.entities import ControlKind, Row, Worksheet
from ..model.ranks import Ranks


def sheet_table(snapshot: Snapshot, worksheet: Worksheet) -> tuple[list[str], list[list[object]]]:
    """Return the titles, which end in ">" over figures, and the rows."""
    graph = snapshot.graph
    rows = [snapshot.row(row) for row in graph.rows_of(worksheet.id)]

    def stated(row: WorksheetRow) -> Ranks:
        return graph.ranks.stated(graph.get(Row, row.id))

    def severity(row: WorksheetRow) -> int | None:
        return worst_risk(snapshot, graph.get(Row, row.id)).severity if row.mode else None

    def changed(text: object, old: object, new: object) -> object:
        return text if new in (old, None) else f"{text or '–'}→{new}"

    def controls(kind: ControlKind) -> Callable[[WorksheetRow], object]:
        return lambda row: "\n".join(it.name for it in row.controls if it.kind is kind)

    columns: dict[str, Callable[[WorksheetRow], object]] = {
        "Row>": lambda it: it.source.row,
        "Item": lambda it: it.item,
        "Function": lambda it: it.function,
        "Requirement": lambda it: it.requirement,
        "Failure mode": lambda it: it.mode,
        "Phase": lambda it: it.phase,
        "Effects": lambda it: "\n".join(it.effects),
        "S>": lambda it: changed(it.severity, stated(it).severity, severity(it)),
        "Class": lambda it: it.classification,
        "Gate": lambda it: it.gate,
        "Cause": lambda it: f"{it.cause} ({it.cause_item})" if it.cause_item else it.cause,
        "Prevention": controls(ControlKind.PREVENTION),
        "O>": lambda it: changed(it.occurrence, stated(it).occurrence, it.current.occurrence),
        "Detection": controls(ControlKind.DETECTION),
        "D>": lambda it: changed(it.detection, stated(it).detection, it.current.detection),
        "Compensation": controls(ControlKind.COMPENSATION),
        "Controls": controls(ControlKind.UNSPECIFIED),
        "RPN>": lambda it: changed(it.rpn, it.rpn, it.current.rpn),
        "AP>": lambda it: changed(
            it.action_priority, it.action_priority, it.current.action_priority
        ),
        "P>": lambda it: None if it.probability is None else figure_text(it.probability),
        "Actions": lambda it: "\n".join(it.actions),
    }
    remarks = {column.label for column in worksheet.columns if column.text == "remarks"}
    columns["Remarks"] = lambda row: "\n".join(
        it.text for it in row.other_columns if it.label in remarks
    )
    cells = {title: list(map(read, rows)) for title, read in columns.items()}
    used = {title: own for title, own in cells.items() if any(own)}
    return list(used), [list(it) for it in zip(*used.values(), strict=True)]
