"""A project as it is in one operating mode or mission phase."""

from dataclasses import replace

from .build.linking import with_end_effects
from .entities import (
    Action,
    Cause,
    Control,
    DeclaredGroup,
    Effect,
    Entities,
    FailureMode,
    Function,
    Link,
    Row,
    Scenario,
    Worksheet,
)
from .errors import NotFoundError
from .graph import Graph, uses
from .looseends import drop_loose_ends
from .net import Net
from .phasenames import holds_in, named_phases
from .text import choices, text_key


def phase_names(graph: Graph) -> list[str]:
    names = sorted(
        {it for row in graph.whole.rows if row.phase for it in named_phases(row.phase)[0]}
    )
    return sorted({text_key(name): name for name in reversed(names)}.values(), key=text_key)


def in_phase(net: Net, name: str) -> Graph:
    """Leave out the rows of other phases, and the modes that only they bring about.

    Links stay as they are, and each gate still needs as many failures as before.
    """
    graph, known = net.graph, phase_names(net.graph)
    spelt = {text_key(it): it for it in known}
    parts, is_rest = named_phases(name)
    if is_rest or any(text_key(it) not in spelt for it in parts):
        cure = choices(name, known) if known else 'Add a "Mission phase" column.'
        raise NotFoundError(f'No row has the phase "{name}". {cure}')
    phase = ", ".join(spelt[text_key(it)] for it in parts)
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
    graph, live = net.graph, set[str]()
    for node in reversed(net.top_down):
        own = [row for row in graph.rows_of(node) if row.id in rows]
        listed = {graph.linked.get(row.cause, row.cause) for row in own if row.cause}
        below = net.under[node]
        is_fed = any(it in live and (it in listed or below[it] is not None) for it in below)
        if own and (is_fed or not any(isinstance(graph.entities[it], FailureMode) for it in below)):
            live.add(node)
    return live


def _within(net: Net, row: Row, live: set[str]) -> Row:
    graph, mode = net.graph, row.mode or ""
    logic = net.logic.get(mode)
    is_redundant = logic and logic.threshold > 1 and not live.isdisjoint(logic.inputs)
    row = replace(row, gate=f"at least {logic.threshold}" if logic and is_redundant else None)
    if row.cause and graph.linked.get(row.cause, row.cause) not in live:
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
    used = {key for row in entities.values() if isinstance(row, Row) for key in uses(row)}
    of_rows = Function | FailureMode | Cause | Effect | Control | Action | Scenario | Worksheet
    kept: Entities = {}
    for key, it in entities.items():
        if isinstance(it, DeclaredGroup):
            members = tuple(member for member in it.members if member in used)
            kept.update({key: replace(it, members=members)} if len(members) > 1 else {})
        elif isinstance(it, Link):
            kept.update({key: it} if it.source in used and it.target in used else {})
        elif key in used or not isinstance(it, of_rows):
            kept[key] = it
    drop_loose_ends(Graph(entities), kept)
    graph = Graph(dict(kept))
    return with_end_effects(graph, kept, graph.all(Link))
