"""Findings on gates that do not count as they were written."""

from collections.abc import Iterator
from operator import attrgetter

from ...model.entities import FailureMode
from ...model.gates import parse_gate
from ...model.net import Net, gate_source, stated_gates
from ..probability.trees import incomplete_gate_message
from ..results import Finding


def gate_findings(net: Net) -> Iterator[Finding]:
    yield from _gates(net)
    yield from _channels(net)


def _gates(net: Net) -> Iterator[Finding]:
    graph = net.graph
    gated = {row.mode for row in filter(attrgetter("gate"), graph.rows)}
    for mode in (mode for mode in graph.modes if mode.gate_override or mode.id in gated):
        stated = [text for text, _ in stated_gates(graph, mode.id)]
        gate = mode.gate_override or min(stated, default=None)
        if gate is None:
            continue
        logic, label = net.logic.get(mode.id), graph.label(mode.id)
        source, count = gate_source(graph, mode), len(logic.inputs) if logic else 0
        if logic and logic.incomplete:
            message = incomplete_gate_message(graph, mode.id, logic)
            yield Finding("gate-incomplete", message, source, mode.id)
        elif parse_gate(gate).failed != 1 and (logic is None or logic.threshold == 1):
            message = (
                f'The gate "{gate}" of "{label}" has fewer than two inputs, so it gives no '
                "redundancy. List each channel as a cause, or import their worksheets."
            )
            yield Finding("gate-unused", message, source, mode.id)
        threshold = parse_gate(gate).threshold(count)
        others = [text for text in stated if parse_gate(text).threshold(count) != threshold]
        if mode.gate_override and others:
            message = (
                f'The gate of "{label}" was set to "{gate}", and that counts, but the sheet says '
                f'"{others[0]}". Correct the sheet, or clear the gate that was set.'
            )
            yield Finding("gate-overridden", message, source, mode.id)
        for lower in logic.beside if logic else ():
            message = (
                f'"{graph.label(lower)}" leads to "{label}" but is not among its causes, so it is '
                f'OR-ed beside the gate "{gate}" and trips it alone. If it is one of the '
                "channels, link it to that cause."
            )
            yield Finding("beside-gate", message, graph.source_of(lower), lower)


def _channels(net: Net) -> Iterator[Finding]:
    """Rule 8 can take a channel out of a gate that stands over lower modes."""
    graph = net.graph
    modes = sorted(net.confirming, key=net.rank.__getitem__)
    for lower, upper in ((mode, end) for mode in modes for end in net.confirming[mode]):
        logic, mode = net.logic[upper], graph.entities[upper]
        if not isinstance(mode, FailureMode) or parse_gate(logic.gate or "OR").failed == 1:
            continue
        item = graph.hierarchy.items[graph.get(FailureMode, lower).item]
        if item.parent == mode.item and not any(row.cause for row in graph.rows_of(upper)):
            message = (
                f'"{graph.label(lower)}" is no input of the gate "{logic.gate}" of '
                f'"{graph.label(upper)}", as it already leads there through another input. If it '
                "is a channel of its own, list the channels as that mode's causes."
            )
            yield Finding("channel-dropped", message, graph.source_of(lower), lower)
