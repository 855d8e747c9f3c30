"""The failure net: what leads to what, once linked failures are one node."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import filterfalse
from typing import TypeVar

import networkx as nx

from .caching import cached_property
from .entities import Cause, EndEffect, FailureMode, LinkStatus, Row
from .errors import GateError
from .frozen import frozen
from .gates import parse_gate
from .graph import Graph, Rank, Source
from .incremental.indexes import grouped
from .text import text_key

V = TypeVar("V")

# A node's neighbours. An edge that comes from an effect has the unlinked effects on its way, and
# one that comes from a listed cause has None.
Edges = Mapping[str, tuple[str, ...] | None]

_NO_EDGES: Edges = {}


@frozen
class Logic:
    """A failure occurs when `threshold` of its `inputs` do, or any of those `beside` them.

    An input stands twice where two listed causes are one mode. `gate` is the gate as stated.
    `incomplete` marks a voting gate for which too few lower modes are known.
    """

    threshold: int
    inputs: tuple[str, ...]
    beside: tuple[str, ...] = ()
    gate: str | None = None
    incomplete: bool = False


class Net:
    """Basic causes, failure modes and end effects, joined without loops.

    `above` runs from a failure to what it leads to, and `under` back. Nodes and edges stand in the
    order of their texts, which is that of `rank`. `confirming` has for a mode the targets of its
    effects that were left out as second paths.
    Raises `GateError` where a gate does not fit its inputs.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, linked = graph, graph.linked
        listed = grouped((cause.mode, cause) for cause in graph.all(Cause))
        rank = {it.id: graph.order(it) for it in graph.in_order(graph.all(EndEffect))}
        self.rank: Mapping[str, Rank] = rank
        above: dict[str, Edges] = dict.fromkeys(rank, _NO_EDGES)
        basic: dict[str, Edges] = {}
        for mode in graph.modes:
            place, text, _, _ = rank[mode.id] = graph.order(mode)
            causes = [
                ((place, text, text_key(it.name), text_key(it.cause_item_name or "")), it.id)
                for it in listed.get(mode.id, ())
                if it.id not in linked
            ]
            if causes:
                causes.sort()
                own: dict[str, None] = {}
                to_mode = {mode.id: None}
                for key, cause in causes:
                    rank[cause], above[cause], own[cause] = key, to_mode, None
                basic[mode.id] = own
        stated = {mode.id: edges_from(graph, mode.id, rank) for mode in graph.modes}
        above |= stated
        self.confirming: Mapping[str, list[str]] = second_paths(above, stated)
        stated |= {mode: without(stated[mode], ends) for mode, ends in self.confirming.items()}
        above |= {mode: stated[mode] for mode in self.confirming}
        self.above: Mapping[str, Edges] = above

        lower = grouped(
            (end, (mode, via)) for mode, own in stated.items() for end, via in own.items()
        )
        under = dict.fromkeys(rank, _NO_EDGES)
        under |= basic
        for node, edges in lower.items():
            edges += under[node].items()
            under[node] = dict(sorted(edges, key=lambda it: rank[it[0]]))
        self.under: Mapping[str, Edges] = under
        self.logic: Mapping[str, Logic] = {
            node: logic_of(self, node, [it.id for it in listed.get(node, ())])
            for node, edges in under.items()
            if edges
        }

    @cached_property
    def digraph(self) -> "nx.DiGraph[str]":
        """The same net for networkx's algorithms."""
        digraph: nx.DiGraph[str] = nx.DiGraph()
        digraph.add_nodes_from(self.rank)
        digraph.add_edges_from((node, end) for node in self.rank for end in self.above[node])
        return digraph

    @cached_property
    def gates(self) -> list[str]:
        """The nodes that something leads to, each after all that it leads to itself."""
        upper = {end: None for node in self.logic for end in self.above[node]}
        return list(dict.fromkeys(top_down(self.above, upper)) | dict.fromkeys(self.logic))

    @cached_property
    def top_down(self) -> list[str]:
        """All nodes, each after all that it leads to."""
        return [*self.gates, *filterfalse(self.logic.__contains__, self.rank)]

    def depths(self) -> Mapping[str, int]:
        """Return the steps of each node's longest way up."""
        return FromAbove(self.above, lambda _, upper: 1 + max(upper, default=-1))

    def tops(self) -> list[str]:
        """Return the end effects, then the modes that lead nowhere."""
        return [node for node in self.rank if not self.above[node]]

    def below(self, top: str) -> list[str]:
        """Return a failure and all that can lead to it."""
        found, pending = {top: self.rank[top]}, [top]
        while pending:
            for node in self.under[pending.pop()]:
                if node not in found:
                    found[node] = self.rank[node]
                    if node in self.logic:
                        pending.append(node)
        return sorted(found, key=found.__getitem__)

    def consequences(self, failed: set[str]) -> tuple[set[str], set[str]]:
        """Return what follows when only these failures occur, and the redundancies they trip."""
        occurred, tripped = set(failed), set()
        votes: Counter[str] = Counter()
        pending = list(failed)
        while pending:
            node = pending.pop()
            for end in self.above[node]:
                logic = self.logic[end]
                if logic.threshold > 1 and node not in logic.beside:
                    votes[end] += logic.inputs.count(node)
                    if votes[end] < logic.threshold:
                        continue
                    tripped.add(end)
                if end not in occurred:
                    occurred.add(end)
                    pending.append(end)
        return occurred, tripped


def reached(
    edges: Mapping[str, Iterable[str]], starts: set[str], most: int | None = None
) -> set[str]:
    """Return the starts, and all that lies within `most` steps of them, or any number."""
    found, layer, steps = set(starts), starts, 0
    while steps != most and (layer := {it for node in layer for it in edges.get(node, ())} - found):
        found |= layer
        steps += 1
    return found


def top_down(above: Mapping[str, Iterable[str]], starts: Iterable[str]) -> list[str]:
    """Return the starts and all above them, each after all that it leads to."""
    order = FromAbove(above, lambda *_: None)
    for start in starts:
        order[start]
    return list(order)


class FromAbove(dict[str, V]):
    """A value for each node, worked out from those of the nodes above it when it is asked for."""

    def __init__(
        self, above: Mapping[str, Iterable[str]], value: Callable[[str, list[V]], V]
    ) -> None:
        self._above, self._value = above, value

    def __missing__(self, wanted: str) -> V:
        pending = [wanted]
        while pending:
            upper = self._above[node := pending[-1]]
            if lacking := [it for it in upper if it not in self]:
                pending += lacking
            elif pending.pop() not in self:
                self[node] = self._value(node, [self[it] for it in upper])
        return self[wanted]


def edges_from(graph: Graph, mode: str, rank: Mapping[str, Rank]) -> Edges:
    """Return the modes that list a mode as a cause, and what its effects come to."""
    steps, linked = graph.effect_steps, graph.linked
    pending: list[tuple[str, tuple[str, ...]]] = [(it, ()) for it in steps.get(mode, ())]
    edges: dict[str, tuple[str, ...] | None] = {}
    for link in graph.links.get(mode, ()):
        if link.status is LinkStatus.ACTIVE:
            if isinstance(source := graph.find(link.source), Cause):
                edges[source.mode] = None
            pending += [(it, ()) for it in steps.get(link.source, ())]

    while pending:
        effect, via = pending.pop()
        if (end := linked.get(effect)) is None:
            pending += [(following, (*via, effect)) for following in steps.get(effect, ())]
            last = graph.end_effect_of(effect) if effect in graph.chain_ends else None
            end = last.id if last else None
        if end and end != mode:
            known = edges.setdefault(end, via)
            if known is not None and known != via:
                edges[end] = min(known, via, key=lambda it: (-len(it), list(map(graph.label, it))))
    return (
        {end: edges[end] for end in sorted(edges, key=rank.__getitem__)}
        if len(edges) > 1
        else edges
    )


def second_paths(above: Mapping[str, Edges], modes: Iterable[str]) -> dict[str, list[str]]:
    """Return the targets of these modes' effects that the mode reaches anyway (rule 8)."""
    doubtful = {
        mode: ends
        for mode in modes
        if len(above[mode]) > 1
        if (ends := [end for end, via in above[mode].items() if via is not None])
    }
    targets = {end for ends in doubtful.values() for end in ends}
    order = top_down(above, (end for mode in doubtful for end in above[mode]))
    bit = {node: index for index, node in enumerate(filter(targets.__contains__, order))}
    beyond: dict[str, int] = {}
    for node in order:
        beyond[node] = 0
        for end in above[node]:
            beyond[node] |= beyond[end] | (1 << bit[end] if end in bit else 0)
    found = {}
    for mode, ends in doubtful.items():
        reach = 0
        for end in above[mode]:
            reach |= beyond[end]
        if anyway := [end for end in ends if reach >> bit[end] & 1]:
            found[mode] = anyway
    return found


def without(edges: Edges, ends: Iterable[str]) -> Edges:
    dropped = set(ends)
    return {end: via for end, via in edges.items() if end not in dropped}


def stated_gates(graph: Graph, mode_id: str) -> list[tuple[str, Row]]:
    """Return the gates that a mode's rows state, each with its row."""
    return [(row.gate, row) for row in graph.rows_of(mode_id) if row.gate]


def gate_source(graph: Graph, mode: FailureMode) -> Source:
    stated = stated_gates(graph, mode.id)
    return graph.source(stated[0][1]) if stated else graph.source_of(mode.id)


def logic_of(net: Net, node: str, listed: list[str]) -> Logic:
    """Apply a mode's gate to its listed causes, or else to the lower modes (rule 7)."""
    graph, edges = net.graph, net.under[node]
    causes = tuple([start for start, via in edges.items() if via is None])
    lower = (
        () if len(causes) == len(edges) else tuple([it for it in edges if edges[it] is not None])
    )
    if len(causes) != len(listed):
        causes = tuple(
            sorted((graph.linked.get(it, it) for it in listed), key=net.rank.__getitem__)
        )
    mode = graph.entities[node]
    if not isinstance(mode, FailureMode):
        return Logic(1, lower)
    inputs, beside = (causes, lower) if causes else (lower, ())
    gates = [(row.gate, graph.source(row)) for row in graph.rows_of(node) if row.gate]
    if mode.gate_override:
        gates = [(mode.gate_override, gate_source(graph, mode))]
    if not gates:
        return Logic(1, inputs + beside)

    count = len(inputs)
    first, first_source = gates[0]
    threshold = parse_gate(first).threshold(count)
    incomplete = False
    for text, source in gates:
        rule = parse_gate(text)
        # Lower modes may arrive with a later worksheet; a mode's own causes will not.
        is_short = causes and rule.lacks_inputs(count) and not graph.phase
        if rule.has_spare_inputs(count) or is_short:
            kind = "cause" if causes else "lower mode"
            cure = "Set another gate first." if mode.gate_override else "Correct one or the other."
            raise GateError(
                f'{source}: the gate "{text}" of "{graph.label(node)}" is impossible with '
                f"{count} {kind}{'s' * (count > 1)} under it. {cure}"
            )
        incomplete |= rule.lacks_inputs(count)
        agrees = rule.threshold(count) == threshold
        if not agrees and not any(parse_gate(other).lacks_inputs(count) for other, _ in gates):
            raise GateError(
                f'{source}: "{graph.label(node)}" has the gate "{text}" here, and "{first}" in '
                f"{first_source}. Give all rows of a mode one gate, or state it once."
            )
        threshold = max(threshold, rule.threshold(count))
    text = min(text for text, _ in gates)
    if threshold == 1:
        return Logic(1, inputs + beside, (), text, incomplete)
    return Logic(threshold, inputs, beside, text, incomplete)
