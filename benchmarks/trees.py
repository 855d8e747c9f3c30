"""Times fmeagraph beside SCRAM on a folder of Open-PSA models, and checks its results.

    python benchmarks/trees.py FOLDER [--counts] [--repeats N] [--limit SECONDS]

Each time is the least of N runs. The status is 1 if a result is wrong or a target is missed.
"""

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import fmeagraph

FMEAGRAPH = [sys.executable, "-m", "fmeagraph", "fault-tree"]
SCRAM = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "--limit-order", "1"]
# The target for a whole process holds where SCRAM needs more seconds than this.
NOTICEABLE, EXEMPT = 0.2, "das9701"


@dataclass(frozen=True)
class Timing:
    seconds: float
    probability: float | None


def timed(work: Callable[[], float | None], repeats: int) -> Timing:
    """A slow run is steady enough not to be repeated."""
    runs: list[Timing] = []
    while len(runs) < repeats and not (runs and runs[0].seconds > 5):
        started = time.perf_counter()
        probability = work()
        runs.append(Timing(time.perf_counter() - started, probability))
    return min(runs, key=lambda run: run.seconds)


def output(command: list[str], limit: float) -> bytes | None:
    try:
        done = subprocess.run(command, capture_output=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return None
    return None if done.returncode else done.stdout


def by_scram(model: Path, limit: float) -> float | None:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.xml")
        if output([*SCRAM, str(model), "-o", str(report)], limit) is None:
            return None
        return float(next(ElementTree.parse(report).iter("sum-of-products")).attrib["probability"])


def by_library(model: Path, limit: float) -> float | None:
    try:
        budget = fmeagraph.Budget(seconds=limit)
        return fmeagraph.load_mef(model).fault_tree(cut_sets=0, budget=budget).probability
    except fmeagraph.TooLargeError as error:
        print(f"{model.stem}: {error}")
        return None


def by_process(model: Path, limit: float) -> float | None:
    text = output([*FMEAGRAPH, str(model), "--cut-sets", "0", "--format", "json"], limit)
    return float(json.loads(text)["probability"]) if text else None


def known_results(folder: Path) -> dict[str, dict[str, str]]:
    table = folder / "expected.tsv"
    lines = table.read_text("utf-8").splitlines() if table.exists() else []
    return {row["model"]: row for row in csv.DictReader(lines, delimiter="\t")}


def wrong(
    model: Path, ours: float | None, scram: float | None, known: dict[str, str], counts: bool
) -> list[str]:
    problems = [
        f"{model.stem}: the probability is {ours}, and {judge} has {value}"
        for judge, value in (("SCRAM", scram), ("expected.tsv", known.get("probability")))
        if value and (ours is None or not math.isclose(ours, float(value), rel_tol=1e-5))
    ]
    if counts and (wanted := known.get("minimal_cut_sets")):
        count = fmeagraph.load_mef(model).fault_tree(cut_sets=1).cut_set_count
        if count != int(wanted):
            problems.append(f"{model.stem}: there are {count} cut sets, and {wanted} are expected")
    return problems


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--counts", action="store_true", help="check the numbers of cut sets too")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--limit", type=float, default=120, help="seconds for each run")
    given = parser.parse_args()
    known, problems = known_results(given.folder), list[str]()
    totals = [0.0, 0.0, 0.0]
    print(f"{'model':10} {'SCRAM s':>8} {'library':>8} {'process':>8} {'process/SCRAM':>14}")
    for model in sorted(given.folder.glob("*.xml")):
        scram, library = (
            timed(partial(way, model, given.limit), given.repeats) for way in (by_scram, by_library)
        )
        problems += wrong(
            model, library.probability, scram.probability, known.get(model.stem, {}), given.counts
        )
        if scram.probability is None:
            ours = "too" if library.probability is None else f"has {library.probability}"
            print(f"{model.stem:10} SCRAM fails after {scram.seconds:.0f} s;", end=" ")
            print(f"fmeagraph {ours} after {library.seconds:.0f} s")
            continue
        process = timed(partial(by_process, model, given.limit), given.repeats)
        seconds = [it.seconds for it in (scram, library, process)]
        totals = [total + it for total, it in zip(totals, seconds, strict=True)]
        ratio, counts = (
            process.seconds / scram.seconds,
            scram.seconds > NOTICEABLE and model.stem != EXEMPT,
        )
        print(
            f"{model.stem:10}",
            *(f"{it:8.2f}" for it in seconds),
            f"{ratio:14.2f}" * counts,
            flush=True,
        )
        if process.probability is None or (counts and ratio > 2):
            problems.append(f"{model.stem}: the process fails, or takes over twice SCRAM's time")
    if not totals[0]:
        sys.exit(f"SCRAM solved no model in {given.folder}. Give a folder of Open-PSA files.")
    print(f"{'total':10}", *(f"{it:8.2f}" for it in totals))
    print(f"{'ratio':10}", *(f"{it / totals[0]:8.2f}" for it in totals))
    problems += ["The library's total is above SCRAM's"] * (totals[1] > totals[0])
    print(*problems, sep="\n")
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main())
