"""Times search and link suggestions at 10,000 and 100,000 rows.

    python benchmarks/searching.py

The rows recombine the texts of the labelled systems, so that most are distinct and words repeat as
they do in worksheets. The baseline loads the stored project and looks for the query in each row.
"""

import csv
import io
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from labelled import HALVES, table

import fmeagraph


def worksheet(count: int, seed: int = 0) -> fmeagraph.Upload:
    """Return units of ten parts, each with five modes of two causes."""
    rng = random.Random(seed)
    texts = [row for half in HALVES for row in table(f"worksheets-{half}")]

    def text(column: str) -> str:
        return f"{rng.choice(texts)[column]} {rng.choice(rng.choice(texts)['Item'].split())}"

    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(["Parent item", "Item", "Failure mode", "Effect", "Severity", "Cause"])
    for part in range(count // 10):
        unit, name = f"Unit {part // 10}", f"{rng.choice(texts)['Item']} {part}"
        place = ("Plant", unit) if part % 10 == 0 else (unit, name)
        for _ in range(5):
            start = [*place, text("Failure mode"), text("Effect"), rng.randint(1, 10)]
            writer.writerows([*start, text("Cause")] for _ in range(2))
    return fmeagraph.Upload(f"{seed}.csv", stream.getvalue().encode())


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def scan(database: Path, query: str) -> int:
    library = fmeagraph.Library(database)
    rows = (row for name in library.project_names() for row in library.project(name).rows())
    return sum(query in f"{it.item} {it.mode} {it.effects} {it.cause}".lower() for it in rows)


def measure(folder: Path, projects: int, rows: int) -> None:
    database, queries = folder / f"{projects}-{rows}.db", table("queries-tuning")
    writer = fmeagraph.Library(database)
    for seed in range(projects):
        project = writer.import_files(worksheet(rows, seed), project=f"plant {seed}").project
    library = fmeagraph.Library(database)
    first = seconds(partial(library.search, "pump leaks"))
    times = sorted(seconds(partial(library.search, it["Query"])) for it in queries)
    median, baseline = statistics.median(times), seconds(partial(scan, database, "pump leaks"))
    print(
        f"{projects} × {rows:,} rows: search {1000 * median:.0f} ms at the median, "
        f"{1000 * times[-1]:.0f} ms at most, {1000 * first:.0f} ms the first time; "
        f"loading and scanning takes {baseline / median:,.0f} times the median"
    )
    if projects == 1:
        print(f"  link suggestions: {seconds(project.link_suggestions):.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for size in ((1, 10_000), (1, 100_000), (200, 500)):
            measure(Path(temporary), *size)
