"""Findings on cited keys and on hazards (rule 5)."""

from collections.abc import Iterator

from ...model.build.citations import Problem, Reading, readings
from ...model.entities import Cause, Effect, Failure, HazardEntry, Row
from ...model.graph import Graph
from ...model.incremental.indexes import grouped
from ...model.keys import family_of, is_key, key_order, loose_key, mentions
from ...model.net import Net
from ...model.text import listing
from ..probability.trees import unassessed_message
from ..results import Finding

# A message spells out this many keys, since the cure is usually one file that defines them all.
_MOST_KEYS = 12

_Cited = tuple[Reading, Row | HazardEntry]


def key_findings(net: Net) -> Iterator[Finding]:
    graph = net.graph
    unknown: list[_Cited] = []
    for stating in _stating(graph):
        for reading in readings(graph, stating):
            if reading.problem is Problem.UNKNOWN:
                unknown.append((reading, stating))
            elif reading.problem is Problem.AMBIGUOUS:
                yield _ambiguous(graph, reading, stating)
    by_series = grouped((_series(cited[0].key), cited) for cited in _meant_as_keys(graph, unknown))
    yield from (_unknown(graph, cited) for cited in by_series.values())
    yield from _unreached(net)


def _stating(graph: Graph) -> list[Row | HazardEntry]:
    """Return the rows and hazard entries in which some cell may cite a key."""
    failures: list[Failure] = [*graph.all(Effect), *graph.all(Cause)]
    texts = {text for text in {failure.name for failure in failures} if mentions(text)}
    citing = (failure.id for failure in failures if failure.name in texts) if texts else ()
    rows = {row.id: row for failure in citing for row in graph.rows_of(failure)}
    rows |= {row.id: row for row in graph.rows if row.references or row.cause_references}
    entries = (entry for entries in graph.hazard_entries.values() for entry in entries)
    return [*graph.rows_in_order(rows.values()), *entries]


def _ambiguous(graph: Graph, reading: Reading, stating: Row | HazardEntry) -> Finding:
    hazard = graph.hazards_by_identity.get(loose_key(reading.key))
    places = [graph.source_of(hazard.id)] if hazard else []
    places += map(graph.source, graph.keyed_rows(reading.key))
    message = (
        f'"{reading.key}" under "{reading.column}" links nothing, as it is the key of several '
        f"failures: in {'; '.join(map(str, places[:4]))}. Give each its own key."
    )
    return Finding("ambiguous-key", message, graph.source(stating), stating.id)


def _meant_as_keys(graph: Graph, cited: list[_Cited]) -> list[_Cited]:
    """Within a text, most ids are parts, pins or standards. These are taken for keys.

    - One that is written like the project's own keys, as SG-7 is beside SG-1.
    - Those of a series of which some cell says that one is violated.
    """
    keys = [hazard.key for hazard in graph.hazards.values() if hazard.key]
    keys += (rows[0].key or "" for rows in graph.rows_by_key.values())
    series = {_series(key) for key in keys if is_key(key)}
    series.update(_series(reading.key) for reading, _ in cited if reading.is_marked)
    return [pair for pair in cited if not pair[0].in_text or _series(pair[0].key) in series]


def _unknown(graph: Graph, cited: list[_Cited]) -> Finding:
    names = {loose_key(reading.key): reading.key for reading, _ in reversed(cited)}
    ordered = sorted(names.values(), key=key_order)
    (first, stating), count = cited[0], len({stating.id for _, stating in cited})
    others = f" and in {count - 1} more row{'s' * (count > 2)}" if count > 1 else ""
    message = (
        f"No hazard, goal or row has the key{'s' * (len(ordered) > 1)} "
        f'{listing(ordered, _MOST_KEYS)}, cited under "{first.column}" here{others}. Such a '
        "citation links nothing. Correct it, or import the table that defines the key."
    )
    return Finding("unknown-key", message, graph.source(stating), stating.id)


def _series(key: str) -> tuple[str, bool]:
    """Return what "SG-1" and "SG-7" share, and what sets the row "R-2" apart from a resistor R2."""
    return (family_of(key), key.isalnum()) if is_key(key) else ("", False)


def _unreached(net: Net) -> Iterator[Finding]:
    graph = net.graph
    for hazard in graph.hazards if graph.modes else ():
        # Rows that cite hazards have assessed the goals against those, though they name none.
        above = net.above[hazard]
        is_covered = above and all(
            any(lower not in graph.hazards for lower in net.under[upper]) for upper in above
        )
        if not net.is_assessed(hazard) and not is_covered:
            message = unassessed_message(graph, hazard)
            yield Finding("hazard-unreached", message, graph.source_of(hazard), hazard)
