"""A row's remark, which is kept under the label that its worksheet has for it."""

from dataclasses import replace
from typing import cast

from ..model.entities import Cell, Row, Worksheet
from ..model.graph import Graph
from .draft import Draft

_FIELD, _LABEL = "remarks", "Remarks"


def _labels(worksheet: Worksheet) -> list[str]:
    return [column.label for column in worksheet.columns if column.text == _FIELD]


def remark_cells(graph: Graph, row: Row) -> list[Cell]:
    labels = _labels(graph.get(Worksheet, row.worksheet))
    return [cell for cell in row.other_columns if cell.label in labels]


def with_remarks(draft: Draft, row: Row, text: str) -> Row:
    """Return the row with this in place of its remarks. Its worksheet gets a column if need be."""
    worksheet = cast(Worksheet, draft.entities[row.worksheet])
    if not (labels := _labels(worksheet)) and text:
        is_taken = any(column.label == _LABEL for column in worksheet.columns)
        labels = [f"Further {_FIELD}" if is_taken else _LABEL]
        draft.put(replace(worksheet, columns=(*worksheet.columns, Cell(labels[0], _FIELD))))
    others = tuple(cell for cell in row.other_columns if cell.label not in labels)
    return replace(row, other_columns=(*others, Cell(labels[0], text)) if text else others)
