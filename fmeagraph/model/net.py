"""The failure net: what leads to what, once linked failures are one node."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import filterfalse
from typing import TypeVar

import networkx as nx

from .caching import cached_property
from .edges import Edges, edges_from
from .entities import Cause, FailureMode, Row
from .errors import GateError
from .frozen import frozen
from .gates import parse_gate
from .graph import Graph, Rank, Source
from .incremental.indexes import grouped
from .incremental.overlay import replaced
from .loops import all_above, loops_in
from .text import name_key, text_key

V = TypeVar("V")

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
    """The basic causes, failure modes and end effects of a project, and what leads to what.

    `above` runs from a failure to what it leads to, and `under` back. Nodes and edges stand in the
    order of their texts, which is that of `rank`. `confirming` has for a node the targets that
    were left out as second paths. `loops` has for each node in a loop all the members of that loop.
    Raises `GateError` where a gate does not fit its inputs.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, linked = graph, graph.linked
        listed = grouped((cause.mode, cause) for cause in graph.all(Cause))
        rank = {end.id: graph.order(end) for end in graph.end_effects}
        self.rank: Mapping[str, Rank] = rank
        above: dict[str, Edges] = dict.fromkeys(rank, _NO_EDGES)
        basic: dict[str, Edges] = {}
        # Nearly all causes only lead to their mode, and are handled in bulk. These do more.
        other_causes: list[str] = []
        for mode in graph.modes:
            place, text, _, _ = rank[mode.id] = graph.mode_order(mode)
            causes = [
                ((place, text, text_key(it.name), name_key(it.cause_item_name or "")), it.id, it)
                for it in listed.get(mode.id, ())
                if it.id not in linked and it.same_event in (None, it.id)
            ]
            if causes:
                causes.sort()
                inputs: dict[str, None] = {}
                to_mode = {mode.id: None}
                for key, cause_id, cause in causes:
                    rank[cause_id] = key
                    if cause.same_event or cause_id in graph.citations:
                        other_causes.append(cause_id)
                    else:
                        above[cause_id], inputs[cause_id] = to_mode, None
                basic[mode.id] = inputs
        nodes = (*graph.hazards, *(mode.id for mode in graph.modes), *other_causes)
        stated = {node: in_rank_order(edges_from(graph, node), rank) for node in nodes}
        above |= stated
        self.loops: Mapping[str, tuple[str, ...]] = {
            node: members
            for loop in loops_in(stated)
            for members in [tuple(sorted(loop, key=rank.__getitem__))]
            for node in members
        }
        self.confirming: Mapping[str, list[str]] = second_paths(above, self.loops, stated)
        stated |= {node: without(stated[node], ends) for node, ends in self.confirming.items()}
        above |= {node: stated[node] for node in self.confirming}
        self.above: Mapping[str, Edges] = above

        lower = grouped(
            (end, (node, via)) for node, edges in stated.items() for end, via in edges.items()
        )
        under = dict.fromkeys(rank, _NO_EDGES)
        under |= basic
        for node, pairs in lower.items():
            pairs += under[node].items()
            under[node] = dict(sorted(pairs, key=lambda pair: rank[pair[0]]))
        self.under: Mapping[str, Edges] = under
        self.logic: Mapping[str, Logic] = {
            node: logic_of(self, node, [cause.id for cause in listed.get(node, ())])
            for node, edges in under.items()
            if edges
        }

    @cached_property
    def upward(self) -> Mapping[str, Edges]:
        """`above` without loops: each member of a loop leads straight to all that its loop does."""
        return without_loops(self.above, self.loops)

    @cached_property
    def digraph(self) -> "nx.DiGraph[str]":
        """The same net for networkx's algorithms."""
        digraph: nx.DiGraph[str] = nx.DiGraph()
        digraph.add_nodes_from(self.rank)
        digraph.add_edges_from((node, end) for node in self.rank for end in self.above[node])
        return digraph

    @cached_property
    def gates(self) -> list[str]:
        """The nodes that something leads to, each after all outside its loop that it leads to."""
        upper = {end: None for node in self.logic for end in self.upward[node]}
        return list(dict.fromkeys(top_down(self.upward, upper)) | dict.fromkeys(self.logic))

    @cached_property
    def top_down(self) -> list[str]:
        """All nodes, each after all outside its loop that it leads to."""
        return [*self.gates, *filterfalse(self.logic.__contains__, self.rank)]

    def depths(self) -> Mapping[str, int]:
        """Return the steps of each node's longest way up."""
        return FromAbove(self.upward, lambda _, upper: 1 + max(upper, default=-1))

    def tops(self) -> list[str]:
        """Return the end effects with the goals, then the modes that lead nowhere."""
        hazards, find = self.graph.hazards, self.graph.find
        tops = (node for node in self.rank if not self.upward[node] or node in hazards)
        return [node for node in tops if not isinstance(find(node), Cause)]

    def basic_events(self) -> Iterator[str]:
        """Yield the causes and modes that nothing leads to."""
        leaves = filterfalse(self.logic.__contains__, self.rank)
        return filterfalse(self.graph.hazards.__contains__, leaves)

    def is_assessed(self, node: str) -> bool:
        """Tell whether a failure is anything but a hazard or a goal that no row reaches."""
        hazards = self.graph.hazards
        return node not in hazards or any(
            lower not in hazards
            for upper in self._hazards_below(node)
            for lower in self.under[upper]
        )

    def _hazards_below(self, hazard: str) -> Iterable[str]:
        hazards = self.graph.hazards
        return all_above([hazard], lambda upper: filter(hazards.__contains__, self.under[upper]))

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


def in_rank_order(edges: Edges, rank: Mapping[str, Rank]) -> Edges:
    if len(edges) < 2:
        return edges
    return {end: edges[end] for end in sorted(edges, key=rank.__getitem__)}


def without_loops(
    above: Mapping[str, Edges], loops: Mapping[str, tuple[str, ...]]
) -> Mapping[str, Edges]:
    """Return the edges with those of each loop's members replaced by all that leave the loop."""
    exits: dict[str, Edges | None] = {}
    for members in {members[0]: members for members in loops.values()}.values():
        inside = set(members)
        leaving = {end: via for node in members for end, via in above[node].items()}
        exits |= dict.fromkeys(members, without(leaving, inside))
    return replaced(above, exits)


def second_paths(
    above: Mapping[str, Edges], loops: Mapping[str, tuple[str, ...]], nodes: Iterable[str]
) -> dict[str, list[str]]:
    """Return the targets of these nodes' effects that the node reaches anyway (rule 8)."""
    doubtful = {
        node: ends
        for node in nodes
        if len(above[node]) > 1
        if (ends := [end for end, via in above[node].items() if via is not None])
    }
    upward = without_loops(above, loops)
    targets = {end for ends in doubtful.values() for end in ends}
    order = top_down(upward, (end for node in doubtful for end in above[node]))
    bit = {node: index for index, node in enumerate(filter(targets.__contains__, order))}
    beyond: dict[str, int] = {}
    for node in order:
        beyond[node] = 0
        for end in upward[node]:
            beyond[node] |= beyond[end] | (1 << bit[end] if end in bit else 0)
    second = {}
    for node, ends in doubtful.items():
        reach = 0
        for end in above[node]:
            reach |= beyond[end]
        anyway = [
            end
            for end in ends
            if (
                _is_second_path_at_loop(above, loops, node, end)
                if node in loops or end in loops
                else reach >> bit[end] & 1
            )
        ]
        if anyway:
            second[node] = anyway
    return second


def _is_second_path_at_loop(
    above: Mapping[str, Edges], loops: Mapping[str, tuple[str, ...]], node: str, target: str
) -> bool:
    """Two effects between the same loops must not each be dropped for the sake of the other."""
    starts, ends = set(loops.get(node, [node])), set(loops.get(target, [target]))

    def has_other_way(start: str, end: str) -> bool:
        def ways(lower: str) -> Iterator[str]:
            return (upper for upper in above[lower] if (lower, upper) != (start, end))

        return end in all_above([start], ways)

    def lasting_ways(lower: str) -> Iterator[str]:
        for upper, via in above[lower].items():
            is_rival = via is not None and lower in starts and upper in ends
            if not (is_rival and has_other_way(lower, upper)):
                yield upper

    return has_other_way(node, target) and target in all_above([node], lasting_ways)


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
    mode = graph.entities[node]
    if not isinstance(mode, FailureMode):
        return Logic(1, tuple(edges))
    causes = tuple([start for start, via in edges.items() if via is None])
    lower = (
        () if len(causes) == len(edges) else tuple([it for it in edges if edges[it] is not None])
    )
    if len(causes) != len(listed):
        causes = tuple(sorted(map(graph.node, listed), key=net.rank.__getitem__))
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
