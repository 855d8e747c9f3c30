"""The rules that link failures: 2 to 6.

Each rule is a function of one cause, effect or row. `Linker` applies them to the whole project
here, and to what an edit can have changed in `incremental.links`.
"""

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ..entities import (
    Cause,
    Changes,
    Citation,
    CitationDecision,
    CitationStatus,
    Effect,
    EndEffect,
    Entity,
    FailureMode,
    Hazard,
    HazardEntry,
    Item,
    Link,
    LinkOrigin,
    LinkStatus,
    Row,
)
from ..graph import Graph, texts_of
from ..hierarchy import Hierarchy
from ..ids import link_id, new_id
from ..incremental.indexes import grouped
from ..incremental.overlay import Changing, replaced
from ..references import drop_loose_ends
from ..text import name_key, text_key
from .citations import citations_of, has_keys
from .hazards import hazard_changes


def relink(stated: Mapping[str, Entity], tree: Hierarchy | None = None) -> Graph:
    """Return the project with all that the rules derive worked out afresh.

    What people decided is kept as long as its ends exist. `tree` is that of the project's items,
    where it is at hand.
    """
    graph = Graph(stated)
    if tree:
        graph.hierarchy = tree
    graph = _applied(graph, hazard_changes(graph) | cause_item_changes(graph, graph.all(Cause)))
    linker = Linker(graph)
    linker.cite(stating_resources(graph), graph.all(Citation))
    linker.link([*graph.all(Cause), *graph.all(Effect)], graph.all(Link), _design_links(graph))
    linker.share_events(graph.all(Cause))
    linker.end_chains(graph.chains.ends, graph.all(EndEffect))
    entities = Changing(graph.entities)
    entities.changes.update(linker.changes)
    drop_loose_ends(graph, entities)
    return _applied(graph, entities.changes)


def _applied(graph: Graph, changes: Changes) -> Graph:
    changes = {key: new for key, new in changes.items() if new != graph.find(key)}
    return graph.with_same_rows(replaced(graph.entities, changes)) if changes else graph


def stating_resources(graph: Graph) -> list[Row | HazardEntry | CitationDecision]:
    """Return all that can make a citation."""
    rows = graph.all(Row) if has_keys(graph) else []
    return [*rows, *graph.all(HazardEntry), *graph.all(CitationDecision)]


class Linker:
    """Collects in `changes` what the rules derive. Its steps are called in the order given here.

    Each step takes what to work on, and what was derived from that before, which it replaces.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.changes: Changes = {}
        self._newly_linked: set[str] = set()
        self._newly_cited: set[str] = set()

    def _replace(self, old: Iterable[Entity], new: Iterable[Entity]) -> None:
        self.changes.update((entity.id, None) for entity in old)
        self.changes.update((entity.id, entity) for entity in new)

    def _is_cited(self, failure: str) -> bool:
        kept = (old for old in self.graph.citations.get(failure, ()) if old.id not in self.changes)
        return failure in self._newly_cited or any(
            citation.status is CitationStatus.ACTIVE for citation in kept
        )

    def _is_linked(self, source: str) -> bool:
        if source in self._newly_linked:
            return True
        if source in self.graph.linked and any(
            link.status is LinkStatus.ACTIVE and link.id not in self.changes
            for link in self.graph.links[source]
        ):
            return True
        return (source in self._newly_cited or source in self.graph.citations) and (
            self._is_cited(source)
        )

    def cite(
        self, stating: Iterable[Row | HazardEntry | CitationDecision], old: Iterable[Citation]
    ) -> None:
        """Rule 5: a cited key is a link."""
        new = [citation for source in stating for citation in citations_of(self.graph, source)]
        self._replace(old, new)
        for citation in new:
            if citation.status is CitationStatus.ACTIVE:
                self._newly_cited.update((citation.lower, citation.upper))

    def link(
        self, sources: Sequence[Cause | Effect], old: Sequence[Link], by_design: Mapping[str, str]
    ) -> None:
        """Rules 3 and 4: a cause or an effect is a mode, unless a person has decided otherwise.

        `by_design` has the mode of a process that each design cause is.
        """
        graph, project = self.graph, self.graph.project.name
        links = [
            link
            for link in old
            if link.origin is LinkOrigin.PERSON or link.status is LinkStatus.REJECTED
            if graph.find(link.source) and graph.find(link.target)
        ]
        rejected = {
            (link.source, link.target) for link in links if link.status is LinkStatus.REJECTED
        }
        chosen = {link.source: link.target for link in links if link.status is LinkStatus.ACTIVE}
        # What a person says of an event holds wherever that event is named.
        of_events = grouped(
            (event, target)
            for source, target in chosen.items()
            if isinstance(cause := graph.find(source), Cause) and (event := event_of(graph, cause))
        )
        for source in sources:
            if source.id in chosen:
                continue
            modes: Sequence[str]
            if isinstance(source, Effect):
                origin = LinkOrigin.ANCESTOR
                modes = [mode.id for mode in modes_for_effect(graph, source)]
            elif source.id in by_design:
                modes, origin = [by_design[source.id]], LinkOrigin.DESIGN_CAUSE
            elif (
                of_events
                and len(named := set(of_events.get(event_of(graph, source) or (), ()))) == 1
            ):
                modes, origin = list(named), LinkOrigin.CAUSE_ITEM
            elif text_key(source.name) in graph.modes_by_text:
                matching, origin = modes_for_cause(graph, source)
                modes = [mode.id for mode in matching[:2]]
            else:
                continue
            if len(modes) != 1 or (source.id, modes[0]) in rejected:
                continue
            if isinstance(source, Effect) or not self._is_cited(source.id):
                ends = source.id, modes[0]
                links.append(Link(link_id(project, *ends), *ends, origin, LinkStatus.ACTIVE))
        self._replace(old, links)
        self._newly_linked.update(link.source for link in links if link.status is LinkStatus.ACTIVE)

    def share_events(self, causes: Iterable[Cause]) -> None:
        """Rules 1 and 2: causes of different modes can be one event. Give all of an event."""
        graph = self.graph
        events: dict[Hashable, list[Cause]] = {}
        for cause in causes:
            if (event := event_of(graph, cause)) and not self._is_linked(cause.id):
                events.setdefault(event, []).append(cause)
            elif cause.same_event:
                self.changes[cause.id] = replace(cause, same_event=None)
        for members in events.values():
            first = min(members, key=graph.order).id if len(members) > 1 else None
            for cause in members:
                if cause.same_event != first:
                    self.changes[cause.id] = replace(cause, same_event=first)

    def end_chains(self, effects: Iterable[str], old: Sequence[EndEffect]) -> None:
        """Rule 6: there is one end effect for each text that ends a chain and links to nothing.

        `effects` must hold all that come to the `old` end effects.
        """
        graph = self.graph
        known = {text: end for end in old for text in texts_of(end)}
        ending = (
            effect
            for effect in effects
            if effect in graph.chains.ends and not self._is_linked(effect)
        )
        ends: dict[str, EndEffect] = {}
        for name in sorted({graph.get(Effect, effect).name for effect in ending}):
            text = text_key(name)
            if isinstance(graph.end_effect_by_text.get(text), Hazard):
                continue
            end = known.get(text) or EndEffect(
                new_id(EndEffect, text, graph.project.name, graph.entities), name
            )
            ends.setdefault(end.id, end if end.aliases else replace(end, name=name))
        self._replace(old, ends.values())


def cause_item_changes(graph: Graph, causes: Iterable[Cause]) -> Changes:
    """Return those causes whose name for an item now means another."""
    return {
        cause.id: replace(cause, cause_item=item)
        for cause in causes
        if cause.cause_item_name and (item := cause_item(graph, cause)) != cause.cause_item
    }


def cause_item(graph: Graph, cause: Cause) -> str | None:
    """Return the item that a cause names, if the name leaves no doubt."""
    if not cause.cause_item_name:
        return None
    start = graph.get(FailureMode, cause.mode).item
    items = graph.hierarchy.nearest_named(cause.cause_item_name, start)
    return items[0].id if len(items) == 1 else None


def event_of(graph: Graph, cause: Cause) -> tuple[str, ...] | None:
    """Return what a cause shares with the causes that are the same event, if there can be any.

    A cause that names its item is a failure of that item (rule 2). Modes that rule 1 splits by
    function share the causes that both list. Any other cause belongs to its mode alone.
    """
    if named := cause.cause_item_name:
        is_ambiguous = not cause.cause_item and graph.hierarchy.named(named)
        return None if is_ambiguous else (cause.cause_item or name_key(named), text_key(cause.name))
    if not graph.has_split_modes:
        return None
    mode = graph.get(FailureMode, cause.mode)
    if len(graph.modes_named(mode.item, mode.name)) > 1:
        return mode.item, text_key(mode.name), text_key(cause.name)
    return None


def modes_for_cause(graph: Graph, cause: Cause) -> tuple[Sequence[FailureMode], LinkOrigin]:
    """Return the modes that rule 3 finds for a cause. It links only where there is one.

    A cause that names an item is looked for on and under that item alone: pump B's failure must
    not turn into pump A's because pump B has no worksheet yet.
    """
    modes = graph.modes_by_text.get(text_key(cause.name))
    scope = modes and (cause.cause_item if cause.cause_item_name else graph.item_of(cause))
    if not modes or not scope:
        return [], LinkOrigin.DESCENDANT
    if cause.cause_item and (on_item := graph.modes_named(cause.cause_item, cause.name)):
        return on_item, LinkOrigin.CAUSE_ITEM
    tree = graph.hierarchy
    start, end = (
        bisect_right(modes, position, key=lambda mode: tree.first[mode.item])
        for position in (tree.first[scope], tree.last[scope])
    )
    return modes[start:end], LinkOrigin.DESCENDANT


def modes_for_effect(graph: Graph, effect: Effect) -> Sequence[FailureMode]:
    """Return the nearest ancestor's modes of an effect's text (rule 4). One of them is a link."""
    tree = graph.hierarchy
    for name in (effect.name, *effect.aliases):
        namesakes = graph.modes_by_text.get(text_key(name), ())
        ancestors: Iterable[str]
        # Whichever is shorter is searched, so that a very deep hierarchy stays quick.
        if len(namesakes) < tree.depth[effect.item]:
            items = (mode.item for mode in reversed(namesakes) if mode.item != effect.item)
            ancestors = (item for item in items if tree.contains(item, effect.item))
        else:
            ancestors = tree.ancestors(effect.item)
        for item in ancestors:
            if modes := graph.modes_named(item, name):
                return modes
    return ()


def design_names(graph: Graph, cause: Cause) -> set[str]:
    """Return the texts by which a process row can name a cause."""
    item = graph.get(Item, graph.item_of(cause) or "")
    label = graph.label_under(item.id, replace(cause, same_event=None))
    return set(map(text_key, (cause.name, f"{item.name}: {cause.name}", label)))


def design_causes(graph: Graph) -> Iterator[tuple[Row, list[Cause]]]:
    """Yield each row that names a design cause, with the causes of other items that it can mean."""
    rows = graph.rows_in_order(row for row in graph.all(Row) if row.design_cause and row.mode)
    named: dict[str, list[Cause]] = {}
    for cause in graph.in_order(graph.all(Cause)) if rows else ():
        for key in design_names(graph, cause):
            named.setdefault(key, []).append(cause)
    for row in rows:
        for text in filter(str.strip, (row.design_cause or "").split("\n")):
            causes = named.get(text_key(text), [])
            yield row, [cause for cause in causes if graph.item_of(cause) != row.item]


def _design_links(graph: Graph) -> dict[str, str]:
    """Return the process mode that each design cause is, where exactly one claims it."""
    claims: dict[str, set[str]] = {}
    for row, causes in design_causes(graph):
        for cause in causes if len(set(map(graph.item_of, causes))) == 1 else ():
            claims.setdefault(cause.id, set()).add(row.mode or "")
    return {cause: min(modes) for cause, modes in claims.items() if len(modes) == 1}
