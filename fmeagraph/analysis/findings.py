"""What an engineer should look at: disagreements, and input that did not count as written."""

from collections.abc import Iterator, Mapping
from functools import cache, partial
from operator import attrgetter

from ..model.build.linking import design_causes, modes_for_cause, refused_loops
from ..model.entities import (
    Cause,
    Effect,
    EndEffect,
    Failure,
    FailureMode,
    Link,
    LinkOrigin,
    LinkStatus,
)
from ..model.gates import parse_gate
from ..model.graph import Graph
from ..model.net import Net, gate_source, stated_gates
from ..model.scales import stated_ratings
from ..model.text import listing, text_key
from .copies import copy_findings
from .groups import group_findings
from .ratechecks import probability_findings
from .results import Finding
from .rowchecks import row_findings
from .scenarios import cost_findings
from .severity import Reach, severest_row
from .trees import incomplete_gate_message


def findings(net: Net, reach: Mapping[str, Reach]) -> list[Finding]:
    return [
        *_severities(net, reach),
        *_gates(net),
        *_channels(net),
        *_chains(net.graph),
        *_links(net.graph),
        *_design_causes(net.graph),
        *_items(net.graph),
        *group_findings(net),
        *probability_findings(net),
        *cost_findings(net.graph),
        *row_findings(net.graph),
        *copy_findings(net.graph),
    ]


def _severities(net: Net, reach: Mapping[str, Reach]) -> Iterator[Finding]:
    graph = net.graph
    severest, label = cache(partial(severest_row, graph)), cache(graph.label)
    for mode in graph.modes:
        row, rolled = severest_row(graph, mode.id), reach[mode.id]
        stated = graph.ranks.severity(row)
        if not (stated and rolled.severity and rolled.decided_by) or stated == rolled.severity:
            continue
        other = severest(rolled.decided_by)
        if row.worksheet != other.worksheet and (
            graph.scales[row.worksheet].severity != graph.scales[other.worksheet].severity
        ):
            continue
        is_lower = graph.ranks.worst("severity", (stated, rolled.severity)) != stated
        verb = "leads to" if is_lower else "its worst rated end effect is"
        yield Finding(
            "severity-understated" if is_lower else "severity-overstated",
            f'"{graph.label_under(mode.item, mode)}" is rated {stated_ratings(row)[0]}, but {verb} '
            f'"{label(rolled.decided_by)}", which is rated '
            f"{stated_ratings(other)[0]}.",
            graph.source(row),
            mode.id,
        )
    if any(graph.ranks.stated(row).severity for row in graph.rows):
        for effect in graph.in_order(graph.all(EndEffect)):
            if all(stated_ratings(row)[0] is None for row in graph.rows_of(effect.id)):
                message = f'No row rates the end effect "{effect.name}". Give it a severity.'
                yield Finding("end-effect-unrated", message, graph.source_of(effect.id), effect.id)


def _gates(net: Net) -> Iterator[Finding]:
    graph = net.graph
    gated = {row.mode for row in filter(attrgetter("gate"), graph.rows)}
    for mode in (it for it in graph.modes if it.gate_override or it.id in gated):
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


def _chains(graph: Graph) -> Iterator[Finding]:
    """Equal local effects of one item are one node, which leads to all that any row says."""
    for effect in graph.in_order(it for it in graph.all(Effect) if it.id in graph.effect_steps):
        following = set(graph.effect_steps.get(effect.id, ()))
        if len(following) < 2 or effect.id in graph.linked:
            continue
        stated: dict[str, set[str]] = {}
        for row in graph.rows_of(effect.id):
            stated.setdefault(row.mode or "", set()).update(row.effects)
        if mode := next((it for it, own in stated.items() if following - own), None):
            others = listing(sorted(graph.get(Effect, it).name for it in following - stated[mode]))
            message = (
                f'Through the effect "{effect.name}", "{graph.label(mode)}" also leads to '
                f"{others}, which only other rows state. If it does not, reword one of the two."
            )
            yield Finding("path-inferred", message, graph.source_of(mode), mode)


def _links(graph: Graph) -> Iterator[Finding]:
    # A phase keeps the links as they are, and may lack some steps of the loop.
    for link, loop in refused_loops(graph.whole):
        if link.id not in graph.entities:
            continue
        role = "cause" if isinstance(graph.entities[link.source], Cause) else "effect"
        message = (
            f'The {role} "{graph.get(Failure, link.source).name}" is left unlinked, as it would '
            f"close a loop: {loop}. Reword or remove one of these steps."
        )
        yield Finding("loop", message, graph.source_of(link.source), link.source)

    decided = {link.source for link in graph.all(Link) if link.status is not LinkStatus.REJECTED}
    doubtful = (
        it
        for it in graph.all(Cause)
        if it.cause_item_name or text_key(it.name) in graph.modes_by_text
    )
    for cause in graph.in_order(it for it in doubtful if it.id not in decided):
        name, modes = cause.cause_item_name, modes_for_cause(graph, cause)[0]
        if len(modes) > 1:
            code = "ambiguous-cause"
            problem = f"could be {listing(graph.label(mode.id) for mode in modes)}"
            cure = 'Name its item in a "Cause item" column, or link it'
        elif name and not cause.cause_item:
            items = graph.hierarchy.named(name)
            code = "unknown-cause-item"
            problem = f'names the item "{name}", which is not in the project'
            cure = "Correct the name, or import that item's worksheet"
            if items:
                paths = listing(graph.hierarchy.label(item.id) for item in items)
                problem, cure = f"names an item that could be {paths}", "Write one of these"
        elif cause.cause_item and not modes and (rows := graph.rows_of(cause.cause_item)):
            if cause.cause_item == graph.item_of(cause) or not any(row.mode for row in rows):
                continue
            code = "unmatched-cause"
            problem = f'is none of the failure modes of "{name}"'
            cure = "If it is one of them, word it alike or link it"
        else:
            continue
        message = f'The cause "{cause.name}" {problem}, so it counts as a separate event. {cure}.'
        yield Finding(code, message, graph.source_of(cause.id), cause.id)


def _design_causes(graph: Graph) -> Iterator[Finding]:
    decided = {it.source for it in graph.all(Link) if it.origin is LinkOrigin.PERSON}
    for row, causes in sorted(design_causes(graph), key=lambda it: str(graph.source(it[0]))):
        left = [
            it.id for it in causes if graph.linked.get(it.id) != row.mode and it.id not in decided
        ]
        if causes and not left:
            continue
        if not causes:
            problem = "is no cause of another item. Correct it, or import that worksheet"
        elif len(set(map(graph.item_of, causes))) > 1:
            problem = f"could be {listing(map(graph.label, left))}. Write one of these"
        else:
            problem = (
                "is named by another process mode too, or would close a loop. A cause can be one "
                "mode only: give the design a cause for each"
            )
        message = f'The design cause "{row.design_cause}" is not linked, as it {problem}.'
        yield Finding("design-cause-unlinked", message, graph.source(row), row.id)


def _items(graph: Graph) -> Iterator[Finding]:
    hierarchy = graph.hierarchy
    for item in hierarchy.children(None):
        namesakes = [other for other in hierarchy.named(item.name) if other.parent]
        if len(namesakes) < 2:
            continue
        rows = (row for row in graph.rows if row.levels and hierarchy.contains(item.id, row.item))
        if row := next(rows, None):
            message = (
                f'"{item.name}" could be {listing(hierarchy.label(it.id) for it in namesakes)}, '
                "so it stands apart at the top, and its failures reach neither. Write one of "
                'these paths in a "Parent item" column.'
            )
            yield Finding("ambiguous-item", message, graph.source(row), item.id)
