"""Reuse of a failure mode, an item's subtree or a whole project."""

from dataclasses import replace

from ..analysis.snapshot import Snapshot
from ..model.entities import PROJECT_ID, Copy, FailureMode, Item, Reuse, Row
from ..model.errors import FmeaError
from ..model.graph import Graph
from ..model.rates import has_rate
from ..model.text import checked_text, listing
from .copier import Copier, rows_in_scope
from .logic import with_logic
from .scales import carries


def reused(
    graph: Graph, source: Snapshot, reuse: Reuse, name: str | None
) -> tuple[Graph, list[str]]:
    """Return the project with the copy under the item `reuse.anchor`, and notes."""
    origin = source.graph
    scope = origin.entities[reuse.origin_resource]
    if name is not None and not isinstance(scope, Item):
        raise FmeaError("Only a copy of an item takes a new name. Leave it out.")
    if isinstance(scope, FailureMode) and reuse.anchor is None:
        raise FmeaError("A failure mode needs an item to go to. Name it with --under.")
    copier = Copier(graph, source, reuse)
    if isinstance(scope, Item):
        top = copier.child(
            reuse.anchor, scope if name is None else replace(scope, name=checked_text(name))
        )
        copier.items[scope.id], reuse = top, replace(reuse, anchor=top)
    elif scope.id == PROJECT_ID:
        copier.items[None] = reuse.anchor

    rows, known = [], dict[str, None]()
    for row in rows_in_scope(origin, scope.id):
        if row.mode in origin.tree_modes:
            continue
        if copier.has_mode(row.mode):
            copier.record(row, None)
            known[origin.label(row.mode or "")] = None
        else:
            copier.add(row)
            rows.append(row)
    rowless = copier.add_rowless()
    if not rows or (known and not any(row.mode for row in rows)):
        why = (
            f"The project has {listing(known)} already" if known else "The origin has no FMEA rows"
        )
        raise FmeaError(
            f"{why}, so there is nothing to copy. Choose another origin, place or name."
        )
    after, notes = with_logic(copier.finish(reuse), origin, reuse, rows, reuse.author, rowless)
    if known:
        notes.append(f"The project has {listing(known)} already. These are left as they are.")
    return after, notes + _assumptions(after, origin, reuse) + _differences(graph, origin)


def _assumptions(graph: Graph, origin: Graph, reuse: Reuse) -> list[str]:
    """A blank α or β is missing beside stated ones, and 1 in a worksheet that states none."""
    found: dict[str, dict[str, None]] = {}
    for copy in (it for it in graph.all(Copy) if it.reuse == reuse.id and it.row):
        ours, theirs = graph.get(Row, copy.row or ""), origin.get(Row, copy.origin_row)
        for name, sheets in (("α", "with_ratios"), ("β", "with_betas")):
            was_missing = theirs.worksheet in getattr(origin.rates, sheets) and has_rate(theirs)
            if was_missing and ours.mode and ours.worksheet not in getattr(graph.rates, sheets):
                found.setdefault(name, {})[graph.label(ours.mode)] = None
    return [
        f"The origin has no {name} for {listing(modes)}. Here it counts as 1. Give one."
        for name, modes in found.items()
    ]


def _differences(graph: Graph, origin: Graph) -> list[str]:
    notes = []
    for name in ("occurrence", "detection"):
        if not carries(origin, graph, name):
            notes.append(f"The schemes rank {name} in different directions, so it is not copied.")
    if graph.scheme != origin.scheme:
        notes.append(
            f'The origin was rated by the scheme "{origin.scheme.name}", and this project is by '
            f'"{graph.scheme.name}". No rating is converted.'
        )
    if origin.mission_time and graph.mission_time != origin.mission_time:
        notes.append(
            f"The origin's mission time is {origin.mission_time:g} h, and this project's is not. "
            "Stated probabilities are copied as they are."
        )
    return notes
