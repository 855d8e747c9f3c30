"""Reads the title block above a header, and knows a footer when it sees one."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass

from ....model.entities import Cell
from ....model.errors import FmeaError
from ..amounts import Amounts
from ..entries import unguarded
from ..units import hours_in, label_parts, unit_in
from ..values import is_blank
from .vocabulary import meaning

MISSION_TIME = "Mission time (h)"

_LABELLED = re.compile(r"([^:：\n]{1,50}?)\s*[:：](?!//|\d\d)\s*(.*)", re.DOTALL)
_ITEMS = ("component", "item", "step", "assembly", "process", "subsystem", "system")
_KEYS = frozenset({*_ITEMS, "meta", "date", "responsible", "id", "status", "end", "analysis"})
_CLOSING = frozenset({"meta", "total", "legend", "remarks", "date"})
_BESIDE_CLOSING = frozenset(
    {"rpn", "risk", "severity", "occurrence", "detection", "id", "analysis"}
)


@dataclass(frozen=True, slots=True)
class TitleBlock:
    lines: tuple[str, ...]
    fields: tuple[Cell, ...]

    @property
    def item(self) -> str | None:
        """The item that a field such as "Item" or "Process" names; the lowest, if several do."""
        named: dict[str, str] = {}
        for field in self.fields:
            said = meaning(field.label)
            if len(said.concepts) == 1 and not said.unknown and not is_blank(field.text):
                named.setdefault(said.concepts[0], field.text)
        return next((named[level] for level in _ITEMS if level in named), None)


def is_mission_time(label: str) -> bool:
    return label_parts(label)[0].strip() in ("mission time", "mission duration")


def mission_time(fields: tuple[Cell, ...], notes: list[str]) -> float | None:
    for it in (cell for cell in fields if is_mission_time(cell.label) and not is_blank(cell.text)):
        with suppress(FmeaError):
            value, unit = Amounts([], ",").read(it.text)
            if 0 < (hours := value * hours_in(unit or unit_in(it.label))) < math.inf:
                return hours
        notes.append(f'The mission time "{it.text}" is not read. Write it as "8760 h".')
    return None


def labelled(text: str) -> tuple[str, str]:
    """Split "Label: text". Any other text comes back with nothing after it."""
    match = _LABELLED.fullmatch(text) if ":" in text or "：" in text else None
    return (match[1], match[2]) if match else (text, "")


def read_title(rows: list[list[str]]) -> TitleBlock:
    lines, fields = list[str](), list[Cell]()
    for row in rows:
        cells, loose = [cell for cell in row if cell], []
        while cells:
            cell = cells.pop(0)
            match = _LABELLED.fullmatch(cell)
            has_value = bool(cells) and not cells[0].endswith((":", "："))
            if match and meaning(match[1]).concepts == ("analysis",):  # "Design FMEA: Pump"
                loose.append(cell)
            elif match and match[2].strip("_. "):
                fields.append(Cell(match[1], match[2]))
            elif has_value and (match or (_is_key(cell) and not _is_key(cells[0]))):
                fields.append(Cell(unguarded(match[1] if match else cell), unguarded(cells.pop(0))))
            elif not match:
                loose.append(unguarded(cell))
        if loose:
            lines.append("\t".join(loose))
    return TitleBlock(tuple(dict.fromkeys(lines)), tuple(dict.fromkeys(fields)))


def _is_key(cell: str) -> bool:
    said = meaning(cell)
    is_title = "analysis" in said.concepts and not {"id", "date"} & set(said.concepts)
    return bool(_KEYS & set(said.concepts)) and said.known > said.unknown and not is_title


def is_closing(cell: str) -> bool:
    """Tell whether a cell opens a footer, as "Total", "Approved by: …" or "Page 2 of 3" do."""
    match = _LABELLED.fullmatch(cell)
    if len(match[1] if match else cell) > 40:
        return False
    said = meaning(match[1] if match else cell)
    concepts = set(said.concepts)
    return bool(concepts & _CLOSING) and concepts <= _CLOSING | _BESIDE_CLOSING and not said.unknown
