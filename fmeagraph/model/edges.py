"""The edges that lead up from one failure, as rows, links and citations state them."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise, product

from .chains import Chain, completed
from .entities import Cause, CitationStatus, FailureMode, LinkStatus, Row
from .gates import parse_gate
from .graph import Graph

# A node's neighbours. An edge that comes from an effect or a cited key has the unlinked effects
# on its way, and one that comes from a listed cause has None.
Edges = Mapping[str, tuple[str, ...] | None]
_Edge = tuple[str, tuple[str, ...] | None]


def edges_from(graph: Graph, node: str) -> Edges:
    """Return what a cause, a mode or a safety goal leads to, before rule 8 drops second paths."""
    edges: dict[str, tuple[str, ...] | None] = {}
    for end, via in _stated_edges(graph, node):
        if via is None:
            edges[end] = None
        elif end != node:  # A row may name one mode in two of its columns.
            known = edges.setdefault(end, via)
            if known is not None and known != via:
                edges[end] = min(
                    known, via, key=lambda way: (-len(way), list(map(graph.label, way)))
                )
    return edges


def _stated_edges(graph: Graph, node: str) -> Iterator[_Edge]:
    failure = graph.entities[node]
    if isinstance(failure, Cause):
        yield from ((cause.mode, None) for cause in graph.shared_events.get(node, [failure]))
        return
    if node in graph.citations:
        for upper in graph.cited_above(node):
            yield upper, None if isinstance(graph.entities[upper], Cause) else ()
    if not isinstance(failure, FailureMode):
        return
    for row in {row.effects: row for row in graph.rows_of(node)}.values():
        for chain in whole_chains(graph, row):
            yield from _along(graph, chain)
    for link in graph.links.get(node, ()):
        if link.status is not LinkStatus.ACTIVE:
            continue
        if isinstance(source := graph.entities[link.source], Cause):
            yield source.mode, None
        elif link.source in graph.chains.going_on and hands_on(graph, link.source):
            yield from _beyond(graph, link.source)


def whole_chains(graph: Graph, row: Row) -> Iterator[Chain]:
    """Yield a row's chain of effects, with the steps that it goes on with (rule 6)."""
    if row.effects:
        yield from completed(graph.chain(row), graph.chains.onward)


def _along(graph: Graph, chain: Chain) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield what a chain comes to, as far as it is not handed on to a higher mode."""
    via: tuple[str, ...] = ()
    for step in chain:
        is_last, passing = step is chain[-1], []
        for effect in step:
            if mode := graph.linked.get(effect):
                yield mode, via
            if effect in graph.citations:
                yield from ((upper, via) for upper in graph.cited_above(effect))
            if is_last and not mode and (end_effect := graph.end_effect_of(effect)):
                yield end_effect.id, via
            elif not is_last and not (mode and hands_on(graph, effect)):
                passing.append(effect)
        if not passing:
            return
        via += (min(passing, key=graph.label) if len(passing) > 1 else passing[0],)


def hands_on(graph: Graph, effect: str) -> bool:
    """Tell whether the mode that an effect is takes over the further effects of its rows.

    It does not where modes that share the effect go on differently, as each chain is its own.
    A redundancy takes them over even then, or each channel would seem to get past it alone.
    """
    if effect not in graph.chains.disputed:
        return True
    mode = graph.get(FailureMode, graph.linked[effect])
    gates = [mode.gate_override] if mode.gate_override else [r.gate for r in graph.rows_of(mode.id)]
    return any(parse_gate(gate).failed != 1 for gate in gates if gate)


def _beyond(graph: Graph, effect: str) -> Iterator[_Edge]:
    """Yield what the chains that pass an effect come to after it."""
    for row in {row.effects: row for row in graph.rows_of(effect)}.values():
        for chain in whole_chains(graph, row):
            for index, step in enumerate(chain):
                if effect in step:
                    yield from _along(graph, chain[index + 1 :])


def row_targets(graph: Graph, row: Row) -> list[str]:
    """Return the higher modes and end effects that a row's own effects and keys come to first."""
    targets = [end for chain in whole_chains(graph, row) for end, _ in _along(graph, chain)]
    targets += (
        citation.upper
        for citation in graph.citations.get(row.id, ())
        if citation.lower == row.mode and citation.status is CitationStatus.ACTIVE
    )
    return list(dict.fromkeys(targets))


def chain_steps(graph: Graph, rows: Iterable[Row]) -> Iterator[tuple[str, str]]:
    """Yield each step that these rows state: from a mode or an effect to an effect."""
    for row in rows:
        if row.mode and row.effects:
            for lower, upper in pairwise([(row.mode,), *graph.chain(row)]):
                yield from product(lower, upper)
