"""Times import, opening, an edit and a page of GraphQL on a generated FMEA, beside baselines.

    python benchmarks/scale.py [postgresql://…]

A machine's speed drifts, so the sizes take turns: imports and openings are the best of three
rounds, each in a process of its own. A PostgreSQL database must have no projects of these names.
"""

import gc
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
from typing import Any, TypeVar

from plant import write_workbook

import fmeagraph

T = TypeVar("T")

SMALL, MIDDLE, LARGE = SIZES = 1000, 10_000, 100_000
PAGE = """query($name: String!, $after: String) { project(name: $name) {
    rows(first: 100, after: $after) { nodes {
    rpn rolledUpSeverity item { path } cause { name } controls { nodes { name } }
    mode { name rolledUpSeverity endEffects { nodes { name severity } } } } } } }"""
EDIT = """mutation($name: String!, $id: ID!, $rank: Int!) {
    setRatings(project: $name, id: $id, severity: $rank, occurrence: $rank) { ... on Row {
        mode { rolledUpSeverity rolledUpRpn endEffects { nodes { name severity } } } } } }"""

# Seconds, or MiB, by what was measured and at how many rows.
Figures = dict[tuple[str, int], float]


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def importing(workbook: Path, database: str, rows: int) -> Figures:
    library, name = fmeagraph.Library(database), f"plant {rows}"
    if name in library.project_names():
        library.delete_project(name)
    took = seconds(lambda: library.import_files(workbook, project=name).project.rollup())
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {("import", rows): took, ("memory", rows): memory}


def opening(database: str, rows: int) -> Figures:
    return {("open", rows): seconds(partial(fmeagraph.Library(database).project, f"plant {rows}"))}


def with_openpyxl(workbook: Path, rows: int) -> Figures:
    import openpyxl

    return {("openpyxl", rows): seconds(partial(openpyxl.load_workbook, workbook))}


def with_rdflib(database: str, rows: int) -> Figures:
    import rdflib

    turtle = fmeagraph.Library(database).project(f"plant {rows}").to_turtle()
    gc.collect()
    return {("rdflib", rows): seconds(partial(rdflib.Graph().parse, data=turtle, format="turtle"))}


def serving(databases: dict[int, str]) -> Figures:
    api, rng = import_module("fmeagraph.api"), random.Random(0)
    libraries = {rows: fmeagraph.Library(it) for rows, it in databases.items()}
    ids = {
        rows: [it.id for it in libraries[rows].project(f"plant {rows}").rows()] for rows in SIZES
    }
    times: dict[tuple[str, int], list[float]] = {}

    def asking(what: str, rows: int, query: str, **variables: object) -> None:
        variables["name"], started = f"plant {rows}", time.perf_counter()
        answer = api.execute(libraries[rows], query, variables, limits=api.Limits())
        times.setdefault((what, rows), []).append(time.perf_counter() - started)
        if errors := answer.get("errors"):
            raise RuntimeError(errors)

    for rows in SIZES * 41:
        asking("page", rows, PAGE, after=str(rng.randrange(rows - 100)))
    for rows in SIZES * 101:
        asking("edit", rows, EDIT, id=rng.choice(ids[rows]), rank=rng.randint(1, 10))
    for rows, library in libraries.items():
        with library.edit(name := f"plant {rows}") as edit:
            mode = library.project(name).failures(fmeagraph.Role.MODE)[-1].id
            started = time.perf_counter()
            edit.create_cause(mode, "A new cause")
        times["new cause", rows] = [time.perf_counter() - started]
        library.delete_project(name)
    return {key: statistics.median(own) for key, own in times.items()}


def apart(work: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def measure(folder: Path) -> Figures:
    workbooks = {rows: folder / f"{rows}.xlsx" for rows in SIZES}
    databases = {rows: sys.argv[1] if sys.argv[1:] else f"{folder}/{rows}.db" for rows in SIZES}
    for rows, workbook in workbooks.items():
        apart(write_workbook, workbook, rows)
    best: Figures = {}
    for rows in SIZES * 3:
        found = apart(importing, workbooks[rows], databases[rows], rows)
        found |= apart(with_openpyxl, workbooks[rows], rows) | apart(opening, databases[rows], rows)
        best |= {key: min(it, best.get(key, it)) for key, it in found.items()}
    return best | apart(with_rdflib, databases[LARGE], LARGE) | apart(serving, databases)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        found = measure(Path(folder))
    print("Times are in seconds, and peak memory in MiB.")
    for rows in SIZES:
        own = (f"{name} {it:.3g}" for (name, size), it in found.items() if size == rows)
        print(f"{rows:,} rows: {', '.join(own)}")
    for ours, theirs in (("import", "openpyxl"), ("open", "rdflib")):
        print(f"{ours} ÷ {theirs}: {found[ours, LARGE] / found[theirs, LARGE]:.3g}")
    for name, rows in (("page", SMALL), ("import", MIDDLE), ("open", MIDDLE), ("edit", MIDDLE)):
        print(f"{name} at {LARGE:,} ÷ at {rows:,}: {found[name, LARGE] / found[name, rows]:.3g}")


if __name__ == "__main__":
    main()
