"""Writes a control plan as a workbook that is fit to print."""

from collections.abc import Iterator, Sequence
from typing import Any

from ....analysis.process import ControlPlanRow
from ....model.entities import Cell
from .forms import Slot
from .pages import Page
from .records import Value
from .workbook import Tab, xlsx_bytes

_HEADER = ("Control plan number", "Part number", "Prepared by", "Approved by", "Date")
_COLUMNS = (
    Slot("id", "Step no.", "Process"),
    Slot("item", "Process step", "Process"),
    Slot("requirement", "Product", "Characteristics"),
    Slot("cause", "Process", "Characteristics"),
    Slot("classification", "Special class", "Characteristics"),
    Slot("specification", "Specification, tolerance", "Methods"),
    Slot("detection_control", "Evaluation method", "Methods"),
    Slot("sample_size", "Sample size", "Methods"),
    Slot("sample_frequency", "Sample frequency", "Methods"),
    Slot("prevention_control", "Control method", "Methods"),
    Slot("reaction_plan", "Reaction plan", "Methods"),
    Slot("mode", "Guards against", "From the FMEA"),
    Slot("source", "Row", "From the FMEA"),
)


def control_plan_bytes(rows: Sequence[ControlPlanRow], project: str) -> bytes:
    cells: list[list[Value]] = [
        [
            text or ""
            for text in (
                *(it.number, it.step, it.product_characteristic, it.process_characteristic),
                *(it.classification, it.specification, "\n".join(it.detection), it.sample_size),
                *(it.sample_frequency, "\n".join(it.prevention + it.other_controls)),
                *(it.reaction_plan, it.mode.name, str(it.source)),
            )
        ]
        for it in rows
    ]
    header = tuple(Cell(label, "") for label in _HEADER)
    page = Page("Control plan", ("Control plan",), header, list(_COLUMNS), {}, [], cells)
    return xlsx_bytes([page], project, _PlanTab)


class _PlanTab(Tab):
    key = ""

    def width(self, index: int, slot: Slot) -> float:
        """The team fills in the empty columns, so these need room."""
        is_empty = not any(row[index] for row in self.page.cells)
        return 14 if is_empty or slot.field == "classification" else super().width(index, slot)

    def runs(self, column: int, slot: Slot) -> Iterator[tuple[int, int]]:
        return ((index, 1) for index in range(len(self.page.cells)))

    def style(self, slot: Slot, index: int | None, value: Value) -> Any:
        return super().style(Slot("item" if slot.field == "item" else None, ""), None, value)
