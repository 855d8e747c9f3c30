"""Times import, opening, an edit and a page of GraphQL on a generated FMEA, beside baselines.

    python benchmarks/scale.py [postgresql://…]

Each step runs in a process of its own. A PostgreSQL database must have no project "plant".
"""

import random
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from plant import write_workbook

import fmeagraph

PAGE = """query($after: String) { project(name: "plant") { rows(first: 100, after: $after) { nodes {
    rpn rolledUpSeverity item { path } cause { name } controls { nodes { name } }
    mode { name rolledUpSeverity endEffects { nodes { name severity } } } } } } }"""
EDIT = """mutation($id: ID!, $rank: Int!) {
    setRatings(project: "plant", id: $id, severity: $rank, occurrence: $rank) { ... on Row {
        mode { rolledUpSeverity rolledUpRpn endEffects { nodes { name severity } } } } } }"""


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def importing(workbook: Path, database: str) -> dict[str, float]:
    library = fmeagraph.Library(database)
    took = seconds(lambda: library.import_files(workbook, project="plant").project.rollup())
    return {"import": took, "memory": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024}


def with_openpyxl(workbook: Path) -> dict[str, float]:
    import openpyxl

    return {"openpyxl": seconds(partial(openpyxl.load_workbook, workbook))}


def with_rdflib(turtle: Path) -> dict[str, float]:
    import rdflib

    return {"rdflib": seconds(partial(rdflib.Graph().parse, turtle))}


def opening(database: str) -> dict[str, float]:
    return {"open": seconds(partial(fmeagraph.Library(database).project, "plant"))}


def serving(database: str, turtle: Path) -> dict[str, float]:
    api = import_module("fmeagraph.api")
    library, rng = fmeagraph.Library(database), random.Random(0)
    turtle.write_text(library.project("plant").to_turtle(), "utf-8")
    rows = [row.id for row in library.project("plant").rows()]

    def asking(query: str, **variables: object) -> float:
        started = time.perf_counter()
        if errors := api.execute(library, query, variables, limits=api.Limits()).get("errors"):
            raise RuntimeError(errors)
        return time.perf_counter() - started

    pages = [asking(PAGE, after=str(rng.randrange(len(rows) - 100))) for _ in range(41)]
    edits = [asking(EDIT, id=rng.choice(rows), rank=rng.randint(1, 10)) for _ in range(101)]
    with library.edit("plant") as edit:
        mode = library.project("plant").failures(fmeagraph.Role.MODE)[-1].id
        started = time.perf_counter()
        edit.create_cause(mode, "A new cause")
    adding = time.perf_counter() - started
    library.delete_project("plant")
    return {
        "page": statistics.median(pages),
        "edit": statistics.median(edits),
        "add": adding,
    }


def apart(work: Callable[..., dict[str, float]], *arguments: Any) -> dict[str, float]:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def measure(folder: Path, rows: int) -> dict[str, float]:
    workbook, turtle = folder / f"{rows}.xlsx", folder / f"{rows}.ttl"
    database = sys.argv[1] if sys.argv[1:] else str(folder / f"{rows}.db")
    apart(writing, workbook, rows)
    found = apart(importing, workbook, database) | apart(with_openpyxl, workbook)
    found["open"] = statistics.median(apart(opening, database)["open"] for _ in range(3))
    found |= apart(serving, database, turtle) | apart(with_rdflib, turtle)
    print(
        f"{rows:,} rows:", ", ".join(f"{name} {it:.3g}" for name, it in found.items()), flush=True
    )
    return found


def writing(workbook: Path, rows: int) -> dict[str, float]:
    write_workbook(workbook, rows)
    return {}


def main() -> None:
    print("Times are in seconds, and peak memory in MiB.")
    with tempfile.TemporaryDirectory() as folder:
        small, middle, large = (measure(Path(folder), it) for it in (1000, 10_000, 100_000))
    print(f"import ÷ openpyxl: {large['import'] / large['openpyxl']:.2f}")
    print(f"open ÷ rdflib: {large['open'] / large['rdflib']:.3f}")
    print(f"page at 100,000 ÷ at 1,000: {large['page'] / small['page']:.2f}")
    for name in ("import", "open", "edit"):
        print(f"{name} at 100,000 ÷ at 10,000: {large[name] / middle[name]:.1f}")


if __name__ == "__main__":
    main()
