"""A project as it is in one operating mode or mission phase."""

from dataclasses import replace

from .build.linking import Linker
from .declarations import Lifetime, kinds_with
from .entities import (
    Cause,
    Citation,
    DeclaredGroup,
    EndEffect,
    Entities,
    FailureMode,
    Link,
    Row,
)
from .errors import NotFoundError
from .graph import Graph, uses
from .net import Net
from .phasenames import holds_in, named_phases
from .references import drop_loose_ends, references
from .text import choices, folded


def phase_names(graph: Graph) -> list[str]:
    names = sorted(
        {it for row in graph.whole.rows if row.phase for it in named_phases(row.phase)[0]}
    )
    return sorted({folded(name): name for name in reversed(names)}.values(), key=folded)


def in_phase(net: Net, name: str) -> Graph:
    """Leave out the rows of other phases, and the modes that only they bring about.

    Links stay as they are, and each gate still needs as many failures as before.
    """
    graph, known = net.graph, phase_names(net.graph)
    spelt = {folded(it): it for it in known}
    parts, is_rest = named_phases(name)
    if is_rest or any(folded(it) not in spelt for it in parts):
        cure = choices(name, known) if known else 'Add a "Mission phase" column.'
        raise NotFoundError(f'No row has the phase "{name}". {cure}')
    phase = ", ".join(spelt[folded(it)] for it in parts)
    rows = {row.id: row for row in graph.rows if any(holds_in(row.phase, it) for it in parts)}
    live = _live(net, rows)
    entities: Entities = {
        key: it for key, it in graph.entities.items() if not isinstance(it, Row) or key in rows
    }
    for row in rows.values():
        if row.mode in live:
            entities[row.id] = _within(net, row, live)
        elif row.mode:
            del entities[row.id]
    for mode in graph.modes:
        entities[mode.id] = replace(mode, gate_override=None)
    return Graph(_pruned(entities), graph, phase)


def _live(net: Net, rows: dict[str, Row]) -> set[str]:
    """Return the failures that can occur: they have a row, and have not lost all lower modes."""
    graph = net.graph

    def stating(node: str) -> list[Row]:
        return [row for failure in graph.causes_of_event(node) for row in graph.rows_of(failure)]

    def is_present(node: str) -> bool:
        return not stating(node) or any(row.id in rows for row in stating(node))

    def feeds(lower: str, upper: str) -> bool:
        if net.under[upper][lower] is not None or not isinstance(graph.find(upper), FailureMode):
            return True
        causes = (row.cause for row in graph.rows_of(upper) if row.id in rows)
        return any(cause and graph.node(cause) == lower for cause in causes)

    pending = [
        node
        for node, below in net.under.items()
        if not any(isinstance(graph.entities[lower], FailureMode) for lower in below)
        if is_present(node)
    ]
    live = set(pending)
    for lower in pending:
        for upper in net.above[lower]:
            if upper not in live and is_present(upper) and feeds(lower, upper):
                live.add(upper)
                pending.append(upper)
    return live


def _within(net: Net, row: Row, live: set[str]) -> Row:
    graph, mode = net.graph, row.mode or ""
    logic = net.logic.get(mode)
    is_redundant = logic and logic.threshold > 1 and not live.isdisjoint(logic.inputs)
    row = replace(row, gate=f"at least {logic.threshold}" if logic and is_redundant else None)
    if row.cause and graph.node(row.cause) not in live:
        row = replace(row, cause=None, occurrence=None, detection=None, stated_rpn=None)
        row = replace(row, probability=None, failure_rate=None, mode_ratio=None, scenario=None)
        row = replace(row, controls=(), actions=())
    # An effect that a row states for this very phase stays, though the mode above is not in it.
    steps = []
    for step in [] if not named_phases(row.phase)[1] or not row.effects else graph.chain(row):
        steps.append([it for it in step if it not in graph.linked or graph.linked[it] in live])
        if not steps[-1]:
            unranked = tuple(it for it in row.unranked if it.label != "severity")
            return replace(row, effects=(), severity=None, unranked=unranked, stated_rpn=None)
    return replace(row, effects=tuple(it for step in steps for it in step)) if steps else row


def _pruned(entities: Entities) -> Entities:
    """Return the entities without those that only the rows of other phases used."""
    graph = Graph(entities)
    used = {key for row in graph.all(Row) for key in uses(row)} | graph.hierarchy.items.keys()
    used.update(part.id for parts in graph.standalone.values() for part in parts)
    used.update(
        mode.split_by for mode in graph.all(FailureMode) if mode.id in used and mode.split_by
    )
    of_rows = kinds_with(Lifetime.USE)
    kept = {key: it for key, it in entities.items() if key in used or type(it) not in of_rows}
    for joining in (*graph.all(Link), *graph.all(Citation)):
        if not all(end in kept for end in references(joining)):
            del kept[joining.id]
    for group in graph.all(DeclaredGroup):
        if sum(member in kept for member in group.members) < 2:
            del kept[group.id]
    drop_loose_ends(graph, kept)
    linker = Linker(graph := Graph(kept))
    linker.share_events(graph.all(Cause))
    linker.end_chains(graph.chains.ends, graph.all(EndEffect))
    return {key: entity for key, entity in (kept | linker.changes).items() if entity}
