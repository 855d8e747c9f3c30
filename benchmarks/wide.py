"""Times the fault tree of generated worksheets with 10,000 and 100,000 events, mostly under ORs.

    python benchmarks/wide.py

Each subsystem has two redundant trains, and every tenth shares a supply with its neighbour.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import fmeagraph

HEADER = [
    "Parent item",
    "Item",
    "Failure mode",
    "Gate",
    "Effect",
    "Cause",
    "Cause item",
    "Probability",
]


def write_worksheet(path: Path, events: int) -> None:
    rows: list[list[object]] = [["", "Plant", "Plant stops", "", "No output", "", "", ""]]
    for unit in range(events // 1000):
        name = f"Unit {unit}"
        rows.append(["Plant", name, f"{name} is down", "AND", "Plant stops", "", "", ""])
        rows.append(["Plant", f"Supply {unit}", "Dead", "", "", "Fuse blows", "", 1e-6])
        for train in (f"Train {unit}A", f"Train {unit}B"):
            supply = f"Supply {unit - (unit % 10 == 1)}"
            rows.append([name, train, "Train stops", "", f"{name} is down", "Dead", supply, ""])
            rows += (
                [
                    train,
                    f"Part {cause // 10}",
                    "Fails",
                    "",
                    "Train stops",
                    f"Cause {cause}",
                    "",
                    1e-6,
                ]
                for cause in range(500)
            )
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([HEADER, *rows])


def main() -> None:
    totals = []
    for events in (10_000, 100_000):
        with tempfile.TemporaryDirectory() as folder:
            write_worksheet(Path(folder, "plant.csv"), events)
            started = time.perf_counter()
            command = ["-m", "fmeagraph", "fault-tree", str(Path(folder, "plant.csv"))]
            subprocess.run(
                [sys.executable, *command, "--top", "No output"], check=True, capture_output=True
            )
            totals.append(time.perf_counter() - started)
            project = fmeagraph.load(Path(folder, "plant.csv"))
        started = time.perf_counter()
        tree = project.fault_tree("No output")
        print(
            f"{len(tree.events):,} events, {tree.cut_set_count:,} cut sets: the tree takes "
            f"{time.perf_counter() - started:.1f} s, and the whole command {totals[-1]:.1f} s"
        )
    print(f"Ten times the events take {totals[1] / totals[0]:.1f} times as long.")


if __name__ == "__main__":
    main()
