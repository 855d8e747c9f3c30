"""The failure net: what leads to what, once linked failures are one node."""

import copy
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import networkx as nx

from .entities import Cause, EndEffect, Failure, FailureMode, Row
from .errors import GateError
from .gates import parse_gate
from .graph import Graph, Source

Edges = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True, slots=True)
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

    `digraph` runs from a failure to what it leads to. An edge that comes from an effect has in
    `via` the unlinked effects on its way. Nodes and edges stand in the order of their texts.
    `confirming` holds the effects' edges that were left out as second paths.
    Raises `GateError` where a gate does not fit its inputs.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        listed: dict[str, list[str]] = {}
        basic_causes = []
        for cause in graph.all(Cause):
            listed.setdefault(cause.mode, []).append(graph.linked.get(cause.id, cause.id))
            if cause.id not in graph.linked:
                basic_causes.append(cause)
        failures: list[Failure] = [*graph.all(EndEffect), *graph.modes, *basic_causes]
        self.rank = {failure.id: index for index, failure in enumerate(graph.in_order(failures))}

        edges: dict[tuple[str, str], tuple[str, ...] | None] = {}
        edges.update(_effect_edges(graph))
        edges.update(((cause, mode), None) for mode, causes in listed.items() for cause in causes)
        self.digraph: nx.DiGraph[str] = nx.DiGraph()
        self.digraph.add_nodes_from(self.rank)
        rank, count = self.rank, len(self.rank)
        self.digraph.add_edges_from(
            edge if (via := edges[edge]) is None else (*edge, {"via": via})
            for edge in sorted(edges, key=lambda it: rank[it[0]] * count + rank[it[1]])
        )
        # The digraph's own dictionaries, as its views take five times as long to read.
        self.above: Mapping[str, Edges] = dict(self.digraph.adjacency())
        self.under: Mapping[str, Edges] = dict(self.digraph.reverse(copy=False).adjacency())
        self.top_down = list(nx.topological_sort(self.digraph))[::-1]
        self.place = {node: index for index, node in enumerate(self.top_down)}
        self.confirming: list[tuple[str, str]] = []
        self._drop_second_paths()

        self.logic: dict[str, Logic] = {}
        for node in filter(self.under.__getitem__, rank):
            causes = sorted(listed.get(node, ()), key=rank.__getitem__)
            lower = [start for start, edge in self.under[node].items() if "via" in edge]
            if causes or lower:
                self.logic[node] = _logic(graph, node, tuple(causes), tuple(lower))

    def of(self, graph: Graph) -> "Net":
        """Return this net as that of a state with other ratings."""
        net = copy.copy(self)
        net.graph = graph
        return net

    def _drop_second_paths(self) -> None:
        """Remove each effect's edge to a target that its mode reaches anyway (rule 8)."""
        successors = self.above
        doubtful = {
            end
            for ends in successors.values()
            if len(ends) > 1
            for end, edge in ends.items()
            if "via" in edge
        }
        bit = {node: index for index, node in enumerate(n for n in self.top_down if n in doubtful)}
        reach: dict[str, int] = {}
        for node in self.top_down if doubtful else ():
            if len(successors[node]) < 2 and not self.under[node]:
                continue
            beyond = direct = 0
            for end in successors[node]:
                beyond |= reach[end]
            for end, edge in list(successors[node].items()):
                if end in bit:
                    direct |= 1 << bit[end]
                    if "via" in edge and beyond >> bit[end] & 1:
                        self.digraph.remove_edge(node, end)
                        self.confirming.append((node, end))
            if self.under[node]:
                reach[node] = beyond | direct

    def tops(self) -> list[str]:
        """Return the end effects, then the modes that lead nowhere."""
        return [node for node, ends in self.digraph.succ.items() if not ends]

    def below(self, top: str) -> list[str]:
        """Return a failure and all that can lead to it."""
        return sorted(reached(self.under, {top}), key=self.rank.__getitem__)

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


def _effect_edges(graph: Graph) -> Iterator[tuple[tuple[str, str], tuple[str, ...]]]:
    """Yield an edge from each mode to the modes and end effects that its effects come to."""
    steps, linked = graph.effect_steps, graph.linked
    ways: dict[tuple[str, str], list[tuple[str, ...]]] = {}
    for start, effects in steps.items():
        mode = linked.get(start, start)
        if not isinstance(graph.entities[mode], FailureMode):
            continue
        pending: list[tuple[str, tuple[str, ...]]] = [(effect, ()) for effect in effects]
        while pending:
            effect, via = pending.pop()
            if effect in linked:
                if linked[effect] != mode:
                    ways.setdefault((mode, linked[effect]), []).append(via)
                continue
            if effect in graph.chain_ends and (end_effect := graph.end_effect_of(effect)):
                ways.setdefault((mode, end_effect.id), []).append(via)
            pending += ((following, (*via, effect)) for following in steps.get(effect, ()))
    for edge, found in ways.items():
        if len(found) > 1:
            found.sort(key=lambda via: (-len(via), [graph.label(step) for step in via]))
        yield edge, found[0]


def stated_gates(graph: Graph, mode_id: str) -> list[tuple[str, Row]]:
    """Return the gates that a mode's rows state, each with its row."""
    return [(row.gate, row) for row in graph.rows_of(mode_id) if row.gate]


def gate_source(graph: Graph, mode: FailureMode) -> Source:
    stated = stated_gates(graph, mode.id)
    return graph.source(stated[0][1]) if stated else graph.source_of(mode.id)


def _logic(graph: Graph, node: str, causes: tuple[str, ...], lower: tuple[str, ...]) -> Logic:
    """Apply a mode's gate to its listed causes, or else to the lower modes (rule 7)."""
    mode = graph.entities[node]
    if not isinstance(mode, FailureMode):
        return Logic(1, lower)
    inputs, beside = (causes, lower) if causes else (lower, ())
    gates = [(text, graph.source(row)) for text, row in stated_gates(graph, node)]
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
