"""The model-labelled systems in `data/`, as worksheets."""

import csv
import io
from pathlib import Path

import fmeagraph

HALVES = ("tuning", "held-out")
_COLUMNS = ["Parent item", "Item", "Failure mode", "Effect", "Cause"]

Rows = list[dict[str, str]]


def table(name: str) -> Rows:
    with (Path(__file__).parent / "data" / f"{name}.csv").open(
        encoding="utf-8", newline=""
    ) as file:
        return list(csv.DictReader(file))


def systems(half: str) -> dict[str, Rows]:
    found: dict[str, Rows] = {}
    for row in table(f"worksheets-{half}"):
        found.setdefault(row["System"], []).append(row)
    return found


def worksheets(rows: Rows, placed: bool = True) -> list[fmeagraph.Upload]:
    """Return a file for each item, without the labels. Unless `placed`, none names a parent."""
    files = []
    for number, item in enumerate(dict.fromkeys(row["Item"] for row in rows)):
        stream = io.StringIO()
        writer = csv.DictWriter(stream, _COLUMNS[not placed :], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(row for row in rows if row["Item"] == item)
        files.append(fmeagraph.Upload(f"{number}.csv", stream.getvalue().encode()))
    return files
