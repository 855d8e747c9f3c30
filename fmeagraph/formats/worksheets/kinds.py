"""Tells a process FMEA from a design FMEA and from an FMECA."""

import re

from ...model.entities import Cell, WorksheetKind
from ...model.text import folded
from .layout.fields import FMECA, LEVELS
from .layout.labels import read_label
from .layout.tables import Table

PROCESS = Cell("Kind", "Process FMEA")

_PROCESS = re.compile(
    r"(?<![a-z])p-?fmea|pro[cz]ess[- _]?fmea|amdec[- _]process?us|(?:amfe|fmea) d[eio] process?o"
    r"|process (?:potential )?failure mode|(?:过程|過程|工程|공정) ?fmea|fmea.?процесса"
)
_DESIGN = re.compile(r"(?<![a-z])d-?fmea|design[- _]?fmea")


def worksheet_kind(table: Table, file: str) -> WorksheetKind:
    """The nearest name decides: the title block's, the tab's or the file's. Else the columns do."""
    kinds = (it.text for it in table.title.fields if folded(it.label) == folded(PROCESS.label))
    names = (*kinds, *table.title.lines, table.grid.heading, table.grid.sheet, file)
    for name in (folded(it) for it in names if it):
        if bool(_PROCESS.search(name)) != bool(_DESIGN.search(name)):
            return WorksheetKind.PROCESS if _PROCESS.search(name) else WorksheetKind.DESIGN
    labels = (table.columns[index].label for index in table.at(*LEVELS, "function"))
    if table.at("design_cause") or any(
        read_label(it).concepts & {"step", "process"} for it in labels
    ):
        return WorksheetKind.PROCESS
    return WorksheetKind.FMECA if table.at(*FMECA, "failure_rate") else WorksheetKind.DESIGN
