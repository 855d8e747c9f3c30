"""Writes the FMEA rows that a fault tree implies as a worksheet to go on with."""

import csv
import io
from collections.abc import Sequence

from .analysis.results import ImpliedRow
from .exporting import WorksheetFormat
from .formats.worksheets.entries import guarded, joined_entries
from .formats.worksheets.options import ReadOptions
from .formats.worksheets.writing.forms import Form
from .importing import load
from .model.files import Upload

_LABELS = [
    "Item",
    "Failure mode",
    "Next effect",
    "End effect",
    "Probability",
    "Single point (kept)",
]


def implied_worksheet(
    rows: Sequence[ImpliedRow],
    format: WorksheetFormat | str = "xlsx",
    *,
    form: Form | str | None = None,
) -> bytes:
    """Return the rows of `implied_rows` as a worksheet file. It has none of the tree's gates."""
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [_LABELS]
        + [
            [
                guarded(row.item or row.end_effect),
                guarded(row.name if row.item else row.label),
                joined_entries([it for it in row.next_effects if it != row.end_effect]),
                joined_entries([row.end_effect]),
                "" if row.probability is None else repr(row.probability),
                "yes" if row.single_point else "no",
            ]
            for row in rows
        ]
    )
    options = ReadOptions(columns={"Probability": "probability"})
    file = Upload("Implied FMEA.csv", stream.getvalue().encode())
    return load(file, options=options).to_worksheets(format, form=form)
