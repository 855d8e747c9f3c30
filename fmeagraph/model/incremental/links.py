"""Finds what an edit can have changed, and applies the rules of linking to just that."""

from collections.abc import Iterable, Iterator

from ..build.citations import has_keys
from ..build.linking import (
    Linker,
    cause_item_changes,
    design_names,
    event_of,
    relink,
    stating_resources,
)
from ..declarations import DECLARATIONS, Lifetime
from ..entities import (
    Action,
    Cause,
    Citation,
    CitationDecision,
    Control,
    Effect,
    EndEffect,
    Entity,
    FailureMode,
    Function,
    Hazard,
    HazardEntry,
    Item,
    Link,
    Merge,
    Row,
    Scenario,
    Worksheet,
)
from ..graph import Graph, texts_of
from ..hierarchy import name_keys, names_of
from ..references import drop_loose_ends
from ..text import text_key
from .graph import with_changes
from .net import failures_concerned
from .overlay import Changing

# The classes whose bearing on links is worked out here. Other decisions than these and merges
# bear on no link. After a change to any other class, the whole project is linked again.
_FOLLOWED = {Worksheet, Item, Function, FailureMode, Cause, Effect, EndEffect, Control, Action}
_FOLLOWED |= {Scenario, Row, Link, Citation, CitationDecision}


def with_links(before: Graph, graph: Graph) -> Graph:
    """Return a state that was revised from `before`, which is linked already, with its links."""
    return relinked(before, graph) or relink(graph.entities)


def relinked(before: Graph, graph: Graph) -> Graph | None:
    """Return what `relink` would, or None where the change needs that."""
    changed = graph.stirred(before)
    if changed is None or not all(
        _is_followed(graph.find(key) or before.find(key)) for key in changed
    ):
        return None
    renamed = causes_renamed(before, graph, changed)
    graph = with_changes(graph, cause_item_changes(graph, renamed))
    stating, old_citations = _citing(before, graph, changed)
    linker = Linker(graph)
    linker.cite(stating, old_citations)

    sources = {cause.id for cause in renamed} | _sources(before, graph, changed)
    for key, citation in linker.changes.items():
        if citation != (old := graph.find(key)) and isinstance(cited := citation or old, Citation):
            sources.update((cited.lower, cited.upper))
    sources |= _same_events(before, graph, sources)
    if _meets_design_cause(before, graph, changed, sources):
        return None
    failures = [
        failure for failure in map(graph.find, sources) if isinstance(failure, Cause | Effect)
    ]
    links = [
        link for source in sources for link in graph.links.get(source, ()) if link.source == source
    ]
    linker.link(failures, links, {})
    linker.share_events(cause for cause in failures if isinstance(cause, Cause))
    graph = with_changes(graph, linker.changes)
    if (changed := graph.stirred(before)) is None:
        return None

    linker = Linker(graph)
    linker.end_chains(*_chain_ends(before, graph, failures_concerned(before, graph, changed)))
    entities = Changing(graph.entities)
    entities.changes.update(linker.changes)
    if any(not entities.get(key) for key in (*changed, *linker.changes)):
        drop_loose_ends(graph, entities)
    return with_changes(graph, entities.changes)


def _is_followed(entity: Entity | None) -> bool:
    kind = type(entity)
    if not entity or kind in _FOLLOWED:
        return True
    return kind is not Merge and DECLARATIONS[kind].lifetime is Lifetime.DECISION


def causes_renamed(before: Graph, graph: Graph, changed: Iterable[str]) -> list[Cause]:
    """Return the causes whose name for an item may now mean another."""
    ids: set[str | None] = set()
    for key in changed:
        ids.add(key)
        for item in (
            version for version in (before.find(key), graph.find(key)) if isinstance(version, Item)
        ):
            ids.update(
                cause.id for name in names_of(item) for cause in graph.causes_naming.get(name, ())
            )
            ids.update(row.cause for row in graph.rows_of(key))
    causes = (graph.find(key) for key in ids if key)
    return [cause for cause in causes if isinstance(cause, Cause) and cause.cause_item_name]


def _citing(
    before: Graph, after: Graph, changed: set[str]
) -> tuple[list[Row | HazardEntry | CitationDecision], list[Citation]]:
    """Return what may now cite otherwise, and its citations so far."""
    if not (has_keys(after) or after.count(Citation) or after.count(CitationDecision)):
        return [], []

    def citable(entity: Entity | None) -> object:
        if isinstance(entity, Row):
            return entity.key and (entity.key, entity.mode, entity.item, entity.worksheet)
        return entity if isinstance(entity, CitationDecision) else None

    rows: set[str] = set()
    for key in changed:
        old, new = before.find(key), after.find(key)
        is_moved = isinstance(old, Item) and isinstance(new, Item) and old.parent != new.parent
        is_cited = not new and not isinstance(old, Row) and key in after.citations
        if is_moved or is_cited or citable(old) != citable(new):
            return stating_resources(after), after.all(Citation)
        entity = new or old
        if isinstance(entity, Row):
            rows.add(key)
        elif isinstance(entity, Cause | Effect | Worksheet) and old != new:
            is_relabelled = getattr(old, "columns", None) != getattr(new, "columns", None)
            if is_relabelled or not isinstance(entity, Worksheet):
                rows.update(row.id for row in after.rows_of(key))
        elif isinstance(entity, Link) and isinstance(after.find(entity.source), Cause):
            if entity.source in after.citations or after.count(CitationDecision):
                return stating_resources(after), after.all(Citation)
            rows.update(row.id for row in after.rows_of(entity.source))
    stating = [row for row in map(after.find, rows) if isinstance(row, Row)]
    return [*stating], [citation for row in rows for citation in after.citations.get(row, ())]


def _sources(before: Graph, after: Graph, changed: set[str]) -> set[str]:
    """Return the causes and effects whose links can differ, those that are gone included."""

    def naming(mode: Entity | None) -> object:
        return isinstance(mode, FailureMode) and (mode.name, mode.aliases, mode.item, mode.split_by)

    sources = set[str | None]()
    for graph, other in ((before, after), (after, before)):
        modes: dict[str, FailureMode] = {}
        for key in changed:
            match graph.find(key):
                case Cause() | Effect():
                    sources.add(key)
                case Link() as link:
                    sources.add(link.source)
                case FailureMode() as mode if naming(other.find(key)) != naming(mode):
                    modes[key] = mode
                    sources.update(link.source for link in graph.links.get(key, ()))
                    if getattr(other.find(key), "item", mode.item) != mode.item:
                        sources.update(row.cause for row in graph.rows_of(key))
                    # Its causes' order and its namesakes decide on the events that they share.
                    for namesake in graph.modes_named(mode.item, mode.name):
                        sources.update(_shareable(graph, namesake))
                case Item():
                    for row in graph.rows_of(key):
                        sources.update((row.cause, *row.effects))
                    modes |= {mode.id: mode for mode in graph.parts_of(key, FailureMode)}
        tree = graph.hierarchy
        for mode, text in ((named, text) for named in modes.values() for text in texts_of(named)):
            first, last = tree.first[mode.item], tree.last[mode.item]
            effects = () if mode.item in changed else graph.of_text(Effect, text)
            sources.update(
                effect.id for effect in effects if first < tree.first[effect.item] < last
            )
            if causes := graph.of_text(Cause, text):
                around = {item.id for item in tree.lineage(mode.item)}
                sources.update(
                    cause.id
                    for cause in causes
                    if (cause.cause_item or graph.item_of(cause)) in around
                )
    return {source for source in sources if source}


def _shareable(graph: Graph, mode: FailureMode) -> Iterator[str]:
    causes = (graph.get(Cause, row.cause) for row in graph.rows_of(mode.id) if row.cause)
    return (cause.id for cause in causes if event_of(graph, cause))


def _same_events(before: Graph, after: Graph, sources: set[str]) -> set[str]:
    """Return the causes that are or were one event with these, and so on from those."""
    reached, pending = set(sources), list(sources)
    seen_events = set()
    while pending:
        key = pending.pop()
        for graph in (before, after):
            cause = graph.find(key)
            event = event_of(graph, cause) if isinstance(cause, Cause) else None
            if isinstance(cause, Cause) and event and (graph is after, event) not in seen_events:
                seen_events.add((graph is after, event))
                members = {
                    other.id for other in _near(graph, cause) if event_of(graph, other) == event
                }
                pending += members - reached
                reached |= members
    return reached


def _near(graph: Graph, cause: Cause) -> Iterator[Cause]:
    """Yield a few causes, among which are all that can be one event with this one."""
    if cause.cause_item_name:
        item = graph.hierarchy.items.get(cause.cause_item or "")
        for name in names_of(item) if item else name_keys(cause.cause_item_name):
            yield from graph.causes_naming.get(name, ())
        return
    mode = graph.get(FailureMode, cause.mode)
    for namesake in graph.modes_named(mode.item, mode.name):
        yield from (graph.get(Cause, row.cause) for row in graph.rows_of(namesake.id) if row.cause)


def _meets_design_cause(before: Graph, after: Graph, changed: set[str], sources: set[str]) -> bool:
    def claim(entity: Entity | None) -> tuple[object, ...] | None:
        if isinstance(entity, Row) and entity.design_cause:
            return entity.design_cause, entity.mode, entity.item
        return None

    for graph in (before, after):
        texts = (text for tally in graph.tallies.values() for text in tally["design_cause"])
        if not (named := {text_key(line) for text in texts for line in str(text).split("\n")}):
            continue
        if any(claim(before.find(key)) != claim(after.find(key)) for key in changed):
            return True
        for entity in map(graph.find, changed | sources):
            if isinstance(entity, Cause) and not named.isdisjoint(design_names(graph, entity)):
                return True
            if isinstance(entity, Item):  # A namesake's label changes with it.
                namesakes = (
                    graph.hierarchy.by_name.get(name, ()) for name in name_keys(entity.name)
                )
                if entity.aliases or sum(map(len, namesakes)) > 1:
                    return True
    return False


def _chain_ends(
    before: Graph, graph: Graph, failures: set[str]
) -> tuple[set[str], list[EndEffect]]:
    """Return the effects and the end effects of each text that ends other chains than before."""

    def ending(state: Graph, key: str) -> tuple[str, ...]:
        failure = state.find(key)
        is_last = key in state.chains.ends and not state.is_linked(key)
        if isinstance(failure, EndEffect):
            return failure.name, *failure.aliases
        return (failure.name,) if is_last and isinstance(failure, Effect) else ()

    effects: set[str] = set()
    texts: set[str] = set()
    for key in failures:
        if (was := ending(before, key)) != (now := ending(graph, key)):
            effects.add(key)
            texts.update(map(text_key, was + now))
    ends = {end for end in map(graph.end_effect_by_text.get, texts) if end}
    ends = {end for end in ends if not isinstance(end, Hazard)}
    # An end effect's rows give its effects, unless rows can go on beyond what they state.
    is_plain = not graph.chains.onward and not any(key in failures for key in (e.id for e in ends))
    for end in ends if is_plain else ():
        last = {effect for row in graph.rows_of(end.id) for effect in row.effects}
        effects.update(effect for effect in last if graph.end_effect_of(effect) == end)
    texts |= {text for end in ends for text in texts_of(end)}
    for text in () if is_plain and len(ends) == len(texts) else texts:
        effects.update(effect.id for effect in graph.of_text(Effect, text))
    named = (effect for effect in map(graph.find, effects) if isinstance(effect, Effect))
    return {effect.id for effect in named if text_key(effect.name) in texts}, list(ends)
