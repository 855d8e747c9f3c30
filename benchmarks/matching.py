"""Measures search and link suggestions on the model-labelled data, beside plain baselines.

    python benchmarks/matching.py [tuning] [held-out]

The word lists and the weights were fitted to the tuning half alone.
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from labelled import HALVES, Rows, systems, table, worksheets

import fmeagraph

Pair = tuple[str, str, str, str]


def _label(row: dict[str, str]) -> str:
    return f"{row['Item']}: {row['Failure mode']}"


def _true_links(rows: Rows) -> set[Pair]:
    return {
        (role.lower(), row["Item"], row[role], row[f"{role} is"])
        for row in rows
        for role in ("Effect", "Cause")
        if row[f"{role} is"]
    }


def _suggested(rows: Rows, placed: bool) -> set[Pair]:
    found = fmeagraph.load(*worksheets(rows, placed)).link_suggestions()
    return {(it.source.role, it.source.item or "", it.source.name, it.mode.label) for it in found}


def _plainly(rows: Rows, agree: Callable[[str, str], bool]) -> set[Pair]:
    return {
        (role.lower(), row["Item"], row[role], _label(other))
        for row in rows
        for role in ("Effect", "Cause")
        for other in rows
        if other["Item"] != row["Item"]
        and agree(row[role].casefold(), other["Failure mode"].casefold())
    }


def links(half: str) -> None:
    methods: dict[str, Callable[[Rows], set[Pair]]] = {
        "fmeagraph, with the hierarchy": lambda rows: _suggested(rows, True),
        "fmeagraph, worksheets unplaced": lambda rows: _suggested(rows, False),
        "one text holds the other": lambda rows: _plainly(rows, lambda a, b: a in b or b in a),
        "equal texts": lambda rows: _plainly(rows, str.__eq__),
    }
    for name, method in methods.items():
        pairs = [(method(rows), _true_links(rows)) for rows in systems(half).values()]
        right = sum(len(found & true) for found, true in pairs)
        made, wanted = (sum(len(it[side]) for it in pairs) for side in (0, 1))
        precision = f"{right / made:.3f}" if made else "none"
        print(f"  links, {name}: precision {precision} ({right}/{made}), ", end="")
        print(f"recall {right / wanted:.3f} ({right}/{wanted})")
    right = made = wanted = 0
    for rows in systems(half).values():
        parents = {row["Item"]: row["Parent item"] for row in rows if row["Parent item"]}
        found = fmeagraph.load(*worksheets(rows, False)).parent_suggestions()
        right += sum(parents.get(it.item) == it.parent for it in found)
        made, wanted = made + len(found), wanted + len(parents)
    print(f"  parents: precision {right / made:.3f} ({right}/{made}), ", end="")
    print(f"recall {right / wanted:.3f} ({right}/{wanted})")


def search(half: str, library: fmeagraph.Library, every: dict[str, Rows]) -> None:
    def ours(query: str) -> list[tuple[str, str]]:
        return [(it.project, f"{it.item}: {it.mode}") for it in library.search(query, limit=5).hits]

    def holding(parts: list[str]) -> list[tuple[str, str]]:
        found = (
            (name, _label(row))
            for name, rows in every.items()
            for row in rows
            for text in [" ".join(row[it] for it in ("Item", "Failure mode", "Effect", "Cause"))]
            if all(part.casefold() in text.casefold() for part in parts)
        )
        return list(dict.fromkeys(found))[:5]

    methods: dict[str, Callable[[str], list[tuple[str, str]]]] = {
        "fmeagraph": ours,
        "a row holds every word": lambda query: holding(query.split()),
        "a row holds the query": lambda query: holding([query]),
    }
    queries = table(f"queries-{half}")
    asked = Counter(it["Kind"] for it in queries)
    for name, method in methods.items():
        hits = Counter(
            it["Kind"] for it in queries if (it["System"], it["Wanted"]) in method(it["Query"])
        )
        kinds = ", ".join(f"{kind} {hits[kind]}/{count}" for kind, count in asked.items())
        print(f"  search, {name}: recall at 5 {hits.total() / len(queries):.3f} ({kinds})")


def main() -> None:
    every = {name: rows for half in HALVES for name, rows in systems(half).items()}
    with tempfile.TemporaryDirectory() as folder:
        library = fmeagraph.Library(Path(folder) / "library.db")
        for name, rows in every.items():
            library.import_files(*worksheets(rows), project=name)
        for half in sys.argv[1:] or HALVES:
            print(half)
            links(half)
            search(half, library, every)


if __name__ == "__main__":
    main()
