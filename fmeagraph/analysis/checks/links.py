"""Findings on linking by texts: loops, and what could not be linked or may be linked wrongly."""

from collections.abc import Iterator

from ...model.build.identities import spelling_in
from ...model.build.linking import design_causes, modes_for_cause, modes_for_effect
from ...model.edges import hands_on
from ...model.entities import Cause, Effect, FailureMode, Link, LinkOrigin, LinkStatus
from ...model.graph import Graph
from ...model.loops import cycle_in, spelled
from ...model.net import Net
from ...model.text import listing, name_key, text_key
from ..results import Finding


def link_findings(net: Net) -> Iterator[Finding]:
    graph = net.graph
    yield from _chains(graph)
    yield from _loops(net)
    yield from _causes(graph)
    yield from _effects(graph)
    yield from _numbered_texts(graph)
    yield from _design_causes(graph)
    yield from _items(graph)


def _chains(graph: Graph) -> Iterator[Finding]:
    """Report where modes that share an effect go on differently, and that decides a result."""
    for effect in graph.in_order(graph.get(Effect, key) for key in graph.chains.disputed):
        rows = graph.rows_of(effect.id)
        if effect.id in graph.linked and hands_on(graph, effect.id):
            message = (
                f'The rows that share the effect "{effect.name}" go on to different effects. The '
                f'redundancy "{graph.label(graph.linked[effect.id])}" takes over all of them. If '
                "it does not guard them all, reword the effect in the other rows."
            )
            yield Finding("path-inferred", message, graph.source(rows[0]), rows[0].mode or "")
        elif effect.id not in graph.linked:
            for row in (row for row in rows if effect.id in graph.last_effects(row)):
                message = (
                    f'"{graph.label(row.mode or "")}" stops at the effect "{effect.name}", from '
                    "which other rows go on in different ways. It goes only as far as they agree. "
                    "State its further effects."
                )
                yield Finding("path-unclear", message, graph.source(row), row.mode or "")


def _loops(net: Net) -> Iterator[Finding]:
    graph = net.graph
    loops = {members[0]: members for members in net.loops.values()}
    for first in sorted(loops, key=net.rank.__getitem__):
        members = loops[first]
        is_fed = any(lower not in members for node in members for lower in net.under[node])
        outcome = (
            "It is solved so that nothing causes itself."
            if is_fed
            else "Nothing outside it starts it, so it counts as never occurring. Give it a cause."
        )
        message = (
            f"These failures form a loop: {spelled(graph, cycle_in(graph, net.above, members))}. "
            f"{outcome} If a step is not meant, reword or unlink it."
        )
        yield Finding("loop", message, graph.source_of(first), first)


def _causes(graph: Graph) -> Iterator[Finding]:
    decided = {link.source for link in graph.all(Link) if link.status is not LinkStatus.REJECTED}
    doubtful = (
        cause
        for cause in graph.all(Cause)
        if cause.cause_item_name or text_key(cause.name) in graph.modes_by_text
    )
    for cause in graph.in_order(cause for cause in doubtful if cause.id not in decided):
        if graph.is_linked(cause.id):
            continue
        name, modes = cause.cause_item_name, modes_for_cause(graph, cause)[0]
        if len(modes) > 1:
            code = "ambiguous-cause"
            problem = f"could be {listing(graph.label(mode.id) for mode in modes)}"
            is_split = len({mode.item for mode in modes}) == 1
            cure = "Link it" if is_split else 'Name its item in a "Cause item" column, or link it'
        elif name and not cause.cause_item:
            items = graph.hierarchy.named(name)
            code = "unknown-cause-item"
            problem = f'names the item "{name}", which is not in the project'
            cure = "Correct the name, or import that item's worksheet"
            if items:
                paths = listing(graph.hierarchy.label(item.id) for item in items)
                problem, cure = f"names an item that could be {paths}", "Write one of these"
        elif cause.cause_item and not modes and graph.parts_of(cause.cause_item, FailureMode):
            if cause.cause_item == graph.item_of(cause):
                continue
            code = "unmatched-cause"
            problem = f'is none of the failure modes of "{name}"'
            cure = "If it is one of them, word it alike or link it"
        else:
            continue
        message = f'The cause "{cause.name}" {problem}, so it counts as a separate event. {cure}.'
        yield Finding(code, message, graph.source_of(cause.id), cause.id)


def _effects(graph: Graph) -> Iterator[Finding]:
    texts = {text_key(mode.name) for mode in graph.modes if mode.split_by}
    namesakes = (effect for text in texts for effect in graph.of_text(Effect, text))
    for effect in graph.in_order(effect for effect in namesakes if not graph.is_linked(effect.id)):
        if len(modes := modes_for_effect(graph, effect)) > 1:
            message = (
                f'The effect "{effect.name}" could be '
                f"{listing(graph.label(mode.id) for mode in modes)}, so it is linked to none. "
                "Link it, or word the modes differently."
            )
            yield Finding("ambiguous-effect", message, graph.source_of(effect.id), effect.id)


def _numbered_texts(graph: Graph) -> Iterator[Finding]:
    """ "1. Pump fails" and "2. Pump fails" under one mode are probably two pumps."""
    respelt = {cell.label for row in graph.rows if row.spellings for cell in row.spellings}
    causes = (cause for cause in map(graph.find, respelt) if isinstance(cause, Cause))
    for cause in graph.in_order(causes):
        texts = {name_key(text := spelling_in(row, cause)): text for row in graph.rows_of(cause.id)}
        texts.pop(text_key(cause.name), None)
        if len(texts) > 1:
            message = (
                f"The causes {listing(sorted(texts.values()))} differ only in a list's number, so "
                'they count as one event. If they are two, write the number last: "Pump 2 fails".'
            )
            yield Finding("numbered-texts-joined", message, graph.source_of(cause.id), cause.id)


def _design_causes(graph: Graph) -> Iterator[Finding]:
    decided = {link.source for link in graph.all(Link) if link.origin is LinkOrigin.PERSON}
    for row, causes in sorted(design_causes(graph), key=lambda pair: str(graph.source(pair[0]))):
        left = [
            cause.id
            for cause in causes
            if graph.linked.get(cause.id) != row.mode and cause.id not in decided
        ]
        if causes and not left:
            continue
        if not causes:
            problem = "is no cause of another item. Correct it, or import that worksheet"
        elif len(set(map(graph.item_of, causes))) > 1:
            problem = f"could be {listing(map(graph.label, left))}. Write one of these"
        else:
            problem = (
                "is named by another process mode too. A cause can be one "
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
            paths = listing(hierarchy.label(namesake.id) for namesake in namesakes)
            message = (
                f'"{item.name}" could be {paths}, '
                "so it stands apart at the top, and its failures reach neither. Write one of "
                'these paths in a "Parent item" column.'
            )
            yield Finding("ambiguous-item", message, graph.source(row), item.id)
