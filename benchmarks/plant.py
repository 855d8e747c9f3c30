"""A generated FMEA of four levels, as a workbook."""

import random
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

HEADER = [
    *("Parent item", "Item", "Function", "Failure mode", "Gate", "Effect", "Severity", "Cause"),
    *(
        "Cause item",
        "Occurrence",
        "Prevention control",
        "Detection control",
        "Detection",
        "Remarks",
    ),
]
_PARTS = ("Seal", "Bearing", "Shaft", "Relay", "Sensor", "Valve", "Filter", "Cable", "Fuse", "Hose")
_MODES = ("leaks", "seizes", "breaks", "drifts", "sticks", "overheats")
_CAUSES = ("Wear", "Corrosion", "Fatigue", "Dirt", "Overload", "Poor fit", "Ageing", "Moisture")


def rows(count: int, first_unit: int = 0) -> Iterator[list[object]]:
    """Yield 100 rows for each unit: two redundant trains, and their parts. Ten make a system."""
    rng = random.Random(0)

    def row(
        parent: str, item: str, mode: str, effect: str, *cause: str, gate: str = ""
    ) -> list[object]:
        name, owner = cause if cause[1:] else (cause[0], "")
        ratings = [rng.randint(1, 10) for _ in range(3)]
        controls = [f"Design rule {rng.randrange(200)}", f"Test {rng.randrange(200)}"]
        return [
            *(parent, item, f"Keep {parent or item} running", mode, gate, effect, ratings[0], name),
            *(owner, ratings[1], *controls, ratings[2], f"Drawing {rng.randrange(count)}"),
        ]

    for number in range(first_unit, first_unit + count // 100):
        system, unit = f"System {number // 10}", f"Unit {number}"
        yield row(
            "",
            system,
            f"{system} stops",
            f"Output {number // 10 % 20} is lost",
            "Unit is down",
            unit,
        )
        yield row(system, unit, "Unit runs rough", f"{system} is noisy", "Loose mount")
        for train in (f"Train {number}A", f"Train {number}B"):
            yield row(
                system, unit, "Unit is down", f"{system} stops", "Train stops", train, gate="AND"
            )
            yield row(unit, train, "Train stops", "Unit is down", "Supply is lost")
            for at in range(47):
                part = _PARTS[at // 6]
                mode = f"{part} {_MODES[(at // 3 + number) % 6]}"
                cause = f"{_CAUSES[(at + number) % 8]} at point {rng.randrange(count // 10)}"
                yield row(train, f"{part} of {train}", mode, "Train stops", cause)


def write_workbook(path: Path, count: int, first_unit: int = 0) -> None:
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("FMEA")
        for index, cells in enumerate([HEADER, *rows(count, first_unit)]):
            sheet.write_row(index, 0, cells)
