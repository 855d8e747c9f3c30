"""Lays records out in a form: the title block, the columns, and their labels."""

from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from ....analysis.snapshot import Snapshot
from ....model.build.cells import COSTS
from ....model.build.rowless import with_rows_for_all
from ....model.entities import Cell, Worksheet, WorksheetKind
from ....model.errors import FmeaError
from ....model.graph import RATING_SCHEME, Graph
from ....model.scales import CLASSES, RATINGS, TEN, Scale, declared_scales
from ....model.text import folded
from ..kinds import PROCESS
from ..layout.columns import decide_columns
from ..layout.contents import is_class, rank_value
from ..layout.fields import COMPUTED
from ..layout.header import Heading
from ..layout.labels import KEPT_MARK
from ..layout.mapping import ColumnMap
from ..layout.titles import MISSION_TIME, is_mission_time
from ..tags import FIELD as TAG, LABEL as TAG_LABEL
from .forms import Form, Slot, form_layout, standard_labels
from .records import Record, Records, Value

_ALWAYS = ("parent", "item", "function", "mode", "effect", "cause")
_FOR_LINKING = ("gate", "cause_item", "probability")
_IN_A_TEMPLATE = (*RATINGS, "prevention_control", "detection_control")
# These follow from the ratings, so they need no column where the form has none.
_DERIVED = ("rpn", "action_priority", "revised_action_priority")
_FURTHER = "Other columns"


@dataclass(frozen=True, slots=True)
class Page:
    """One table to write. `cells` has a row for each record, and a value for each slot."""

    name: str
    title: tuple[str, ...]
    header: tuple[Cell, ...]
    slots: list[Slot]
    scales: dict[str, Scale]
    records: list[Record]
    cells: list[list[Value]]


def template_page(form: Form | None) -> Page:
    layout = form_layout(form) if form else None
    scales = dict.fromkeys(RATINGS, TEN)
    slots = _slots(form, {*_FOR_LINKING, *(() if form else _IN_A_TEMPLATE)}, [], scales)
    header = tuple(Cell(label, "") for label in layout.header) if layout else ()
    return Page("FMEA", (layout.title,) if layout else (), header, slots, scales, [], [])


def project_pages(
    snapshot: Snapshot, form: Form | None, as_one: bool, revision: int | None = None
) -> list[Page]:
    """Return a page for each worksheet, or with `as_one` a single page for them all."""
    if (graph := with_rows_for_all(snapshot.graph)) is not snapshot.graph:
        snapshot = Snapshot(graph, snapshot)
    if not graph.worksheets:
        return [template_page(form)]
    records = Records(snapshot, form is Form.AIAG_VDA, revision)
    groups = [graph.worksheets] if as_one else [[worksheet] for worksheet in graph.worksheets]
    return [_page(snapshot, group, records, form) for group in groups]


def _page(
    snapshot: Snapshot, worksheets: list[Worksheet], source: Records, form: Form | None
) -> Page:
    records = [record for worksheet in worksheets for record in source.of(worksheet)]
    scales = _scales(snapshot, records)
    fields = {field for record in records for field in record.fields}
    if form is not None:
        fields -= {it for it in _DERIVED if not any(_is_stated(record, it) for record in records)}
    if not any(
        it.fields.get(COMPUTED) != snapshot.graph.ranks.stated(it.row).severity
        for it in records
        if "mode" in it.fields
    ):
        fields.discard(COMPUTED)
    if fields.intersection(COSTS):
        fields |= {"frequency", "repair_time", "wage"}  # By these an import knows a table of costs.
    order = [column.label for worksheet in worksheets for column in worksheet.columns]
    used = dict.fromkeys(label for record in records for label in record.kept)
    kept = [label for label in dict.fromkeys([*order, *used]) if label in used]
    slots = _slots(form, fields, kept, scales)
    tags = [Slot(TAG, TAG_LABEL)] * (TAG in fields)

    # Beside a next lower element, a blank parent would mean "as above".
    no_parent = "–" if any(slot.field == "lower_element" for slot in slots) else ""
    cells = [
        [
            record.fields.get(slot.field, no_parent if slot.field == "parent" else "")
            if slot.field
            else record.kept.get(slot.label, "")
            for slot in slots
        ]
        for record in records
    ]
    own = worksheets[0] if len(worksheets) == 1 else Worksheet("")
    name = own.sheet or PurePosixPath(own.file or snapshot.graph.project.name).stem
    if own.file and own.sheet and len({it.file for it in snapshot.graph.worksheets}) > 1:
        is_alone = sum(it.file == own.file for it in snapshot.graph.worksheets) == 1
        name = PurePosixPath(own.file).stem if is_alone else name
    if not own.sheet and own.title and own.file and own.file.lower().endswith(".md"):
        name = own.title[0]
    of_forms = [form_layout(it).title for it in Form]
    title = tuple(line for line in own.title if line not in of_forms)
    title = (form_layout(form).title, *title) if form else title
    header = _header(own, form, snapshot.graph)
    slots = _unmistakable(slots, cells) + tags
    for line, record in zip(cells, records if tags else (), strict=False):
        line.append(record.fields.get(TAG, ""))
    return Page(name, title, header, slots, scales, records, cells)


def _is_stated(record: Record, field: str) -> bool:
    if field == "revised_action_priority":
        return field in record.fields and not record.row.actions
    if field == "rpn":
        return record.row.stated_rpn is not None
    return field in record.fields and record.priority is None


def _scales(snapshot: Snapshot, records: list[Record]) -> dict[str, Scale]:
    """Return the scales that labels must state. Letters and words speak for themselves."""
    scales = {}
    for name in RATINGS:
        rated = {record.row.worksheet for record in records if name in record.fields}
        found = {_written_scale(snapshot.graph, it, name) for it in rated}
        if len(found) > 1:
            raise FmeaError(
                f"The worksheets rate {name} on different scales, which one table cannot hold. "
                "Export them as xlsx or Markdown."
            )
        stated = {str(record.fields[name]) for record in records if name in record.fields}
        if found and (
            found != {CLASSES} or any(rank_value(it) or not is_class(it) for it in stated)
        ):
            scales[name] = found.pop()
    return scales


def _written_scale(graph: Graph, worksheet: str, name: str) -> Scale:
    """Ranks whose order only the scheme knows are classes to an import without it."""
    scale: Scale = getattr(graph.scales[worksheet], name)
    declared = declared_scales(graph.get(Worksheet, worksheet)).get(name)
    return CLASSES if scale.falling or declared == CLASSES else scale


def _slots(
    form: Form | None, fields: set[str], kept: list[str], scales: dict[str, Scale]
) -> list[Slot]:
    slots = form_layout(form).slots if form else []
    placed = {slot.field or slot.label for slot in slots}
    group = _FURTHER if form else ""
    slots += (
        Slot(field, label, group)
        for field, label in standard_labels().items()
        if (field in fields or field in _ALWAYS) and field not in placed
    )
    slots += (Slot(None, label, group) for label in kept if Slot(None, label) not in _bare(slots))
    return [
        replace(slot, label=f"{slot.label} ({str(scales[slot.field]).replace('-', '–')})")
        if slot.field in scales
        else slot
        for slot in slots
    ]


def _bare(slots: list[Slot]) -> list[Slot]:
    return [replace(slot, group="") for slot in slots]


def _header(worksheet: Worksheet, form: Form | None, graph: Graph) -> tuple[Cell, ...]:
    hours = graph.mission_time
    own = [
        it
        for it in worksheet.header_fields
        if folded(it.label) != folded(RATING_SCHEME) and it != PROCESS
        if not (is_mission_time(it.label) and (hours or worksheet.mission_time))
    ]
    fields = []
    for label in form_layout(form).header if form else ():
        filled = next((it for it in own if folded(it.label) == folded(label)), None)
        fields.append(own.pop(own.index(filled)) if filled else Cell(label, ""))
    mission = [Cell(MISSION_TIME, repr(hours).removesuffix(".0"))] if hours else []
    scheme = [Cell(RATING_SCHEME, graph.scheme.name)] if graph.chosen_scheme else []
    kind = [PROCESS] if worksheet.kind is WorksheetKind.PROCESS else []
    return (*fields, *own, *kind, *mission, *scheme)


def _unmistakable(slots: list[Slot], cells: list[list[Value]]) -> list[Slot]:
    """Mark each column that is only kept, but that an import would take for a field."""
    body = [[str(value) for value in row] for row in cells[:500]]
    while True:
        headings = [Heading(slot.label, "") for slot in slots]
        columns, _ = decide_columns(headings, body, ColumnMap({}, {}))
        doubtful = [
            index
            for index, (slot, column) in enumerate(zip(slots, columns, strict=True))
            if not slot.label.endswith(KEPT_MARK) and any(row[index] != "" for row in cells)
            if slot.field is None and (column.field or column.label != slot.label)
        ]
        if not doubtful:
            return slots
        slots = [
            replace(slot, label=slot.label + KEPT_MARK) if index in doubtful else slot
            for index, slot in enumerate(slots)
        ]
