"""Times import, opening, edits and a page of GraphQL on a generated FMEA, beside baselines.

    python benchmarks/scale.py [postgresql://…]

A machine's speed drifts, so the sizes take turns. Imports and openings run in processes of their
own, and their figures are means: the best of several runs would favour the short ones, which can
fall within a fast spell. "import" is "store", which reads and saves the file, and the roll-up of
the whole project. A PostgreSQL database must have no projects of these names.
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
from itertools import product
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
ROLL_UP = "rolledUpSeverity endEffects { nodes { name severity } }"
OF_ROW = f"... on Row {{ mode {{ rolledUpRpn {ROLL_UP} }} }}"
# For each edit, the kind of thing that it takes, its mutation, and what it then reads.
EDITS = {
    "rate a row": ("row", "setRatings(id: $id, severity: $rank, occurrence: $rank", OF_ROW),
    "retype a cause": ("row", "setTexts(id: $id, values: {cause: $text}", OF_ROW),
    "add an action": ("row", "createAction(failure: $id, name: $text", "id"),
    "add a cause": ("mode", "createCause(mode: $id, name: $text, occurrence: $rank", ROLL_UP),
    "add an effect": (
        "mode",
        "createEffect(mode: $id, name: $text, severity: $rank",
        f"modes {{ nodes {{ {ROLL_UP} }} }}",
    ),
    "rename a mode": ("mode", "rename(id: $id, name: $text", f"... on FailureMode {{ {ROLL_UP} }}"),
    "add a mode": ("item", "createFailureMode(item: $id, name: $text", ROLL_UP),
    "add an item": ("item", "createItem(parent: $id, name: $text", "path"),
    "rename an item": ("item", "rename(id: $id, name: $text", "... on Item { path }"),
    "unlink an effect": ("link", "unlink(source: $id", f"mode {{ {ROLL_UP} }}"),
    "delete a row": ("spare row", "delete(id: $id", "revision"),
}
TYPES = {"id": "ID!", "rank": "Int!", "text": "String!"}
ROUNDS, TIMES = 6, 41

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
    storing = seconds(partial(library.import_files, workbook, project=name))
    took = storing + seconds(lambda: library.project(name).rollup())
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {("import", rows): took, ("store", rows): storing, ("memory", rows): memory}


def opening(database: str, rows: int) -> Figures:
    return {("open", rows): seconds(partial(fmeagraph.Library(database).project, f"plant {rows}"))}


def adding(folder: Path, database: str, rows: int) -> Figures:
    """Time imports of 200 rows into an open project. The first also makes its lookup tables."""
    library, name, times = fmeagraph.Library(database), f"plant {rows}", []
    library.project(name)
    for turn in range(ROUNDS):
        added = folder / f"added {turn}.xlsx"
        write_workbook(added, 200, first_unit=rows // 100 + 2 * turn)
        times.append(seconds(partial(library.import_files, added, project=name)))
    later = statistics.mean(times[1:])
    return {("add 200 rows first", rows): times[0], ("add 200 rows", rows): later}


def with_openpyxl(workbook: Path, rows: int) -> Figures:
    import openpyxl

    return {("openpyxl", rows): seconds(partial(openpyxl.load_workbook, workbook))}


def with_rdflib(database: str, rows: int) -> Figures:
    import rdflib

    turtle = fmeagraph.Library(database).project(f"plant {rows}").to_turtle()
    gc.collect()
    return {("rdflib", rows): seconds(partial(rdflib.Graph().parse, data=turtle, format="turtle"))}


def subjects(project: fmeagraph.Project, rng: random.Random) -> dict[str, list[str]]:
    """Return ids to edit, drawn from all levels. A spare row is one that no gate counts on."""
    rows = project.rows()
    found = {
        "row": [it.id for it in rows],
        "spare row": [it.id for it in rows if not it.gate],
        "mode": [it.id for it in project.failures(fmeagraph.Role.MODE)],
        "item": [it.id for it in project.items()],
        "link": [it.source.id for it in project.links() if it.source.role == "effect"],
    }
    return {kind: rng.sample(ids, TIMES) for kind, ids in found.items()}


def serving(databases: dict[int, str]) -> Figures:
    api, rng = import_module("fmeagraph.api"), random.Random(0)
    libraries = {rows: fmeagraph.Library(it) for rows, it in databases.items()}
    ids = {rows: subjects(libraries[rows].project(f"plant {rows}"), rng) for rows in SIZES}
    times: dict[tuple[str, int], list[float]] = {}

    def asking(what: str, rows: int, query: str, **variables: object) -> None:
        variables["name"], started = f"plant {rows}", time.perf_counter()
        answer = api.execute(libraries[rows], query, variables, limits=api.Limits())
        times.setdefault((what, rows), []).append(time.perf_counter() - started)
        if errors := answer.get("errors"):
            raise RuntimeError(errors)

    for rows in SIZES * TIMES:
        asking("page", rows, PAGE, after=str(rng.randrange(rows - 100)))
    for what, (kind, call, answer) in EDITS.items():
        used = "".join(f", ${name}: {it}" for name, it in TYPES.items() if f"${name}" in call)
        query = f"mutation($name: String!{used}) {{ {call}, project: $name) {{ {answer} }} }}"
        for turn, rows in product(range(TIMES), SIZES):
            text, rank = f"Crack at point {rng.getrandbits(32)}", rng.randint(1, 10)
            asking(what, rows, query, id=ids[rows][kind][turn], text=text, rank=rank)
    for rows, library in libraries.items():
        library.delete_project(f"plant {rows}")
    edits = {("edit", n): [it for what in EDITS for it in times[what, n]] for n in SIZES}
    return {key: statistics.median(own) for key, own in (times | edits).items()}


def apart(work: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def measure(folder: Path) -> Figures:
    workbooks = {rows: folder / f"{rows}.xlsx" for rows in SIZES}
    databases = {rows: sys.argv[1] if sys.argv[1:] else f"{folder}/{rows}.db" for rows in SIZES}
    for rows, workbook in workbooks.items():
        apart(write_workbook, workbook, rows)
    runs: dict[tuple[str, int], list[float]] = {}
    for rows in (SMALL, *(MIDDLE, LARGE, MIDDLE) * ROUNDS):
        found = apart(importing, workbooks[rows], databases[rows], rows)
        found |= apart(with_openpyxl, workbooks[rows], rows) | apart(opening, databases[rows], rows)
        for key, figure in found.items():
            runs.setdefault(key, []).append(figure)
    means = {key: statistics.mean(own) for key, own in runs.items()}
    means |= apart(with_rdflib, databases[LARGE], LARGE)
    return means | apart(adding, folder, databases[LARGE], LARGE) | apart(serving, databases)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        found = measure(Path(folder))
    print("Times are in seconds, and peak memory in MiB.")
    for rows in SIZES:
        own = (f"{name} {it:.3g}" for (name, size), it in found.items() if size == rows)
        print(f"{rows:,} rows: {', '.join(own)}")
    additions = ("add 200 rows first", "store"), ("add 200 rows", "store")
    for ours, theirs in (("import", "openpyxl"), ("open", "rdflib"), *additions):
        print(f"{ours} ÷ {theirs}: {found[ours, LARGE] / found[theirs, LARGE]:.3g}")
    for name, rows in (("page", SMALL), ("import", MIDDLE), ("open", MIDDLE), ("edit", MIDDLE)):
        print(f"{name} at {LARGE:,} ÷ at {rows:,}: {found[name, LARGE] / found[name, rows]:.3g}")


if __name__ == "__main__":
    main()
