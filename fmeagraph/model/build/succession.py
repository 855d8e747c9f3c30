"""What becomes of a resource that its rows have left for another.

Each row that replaces a stored one says which resource succeeds which. A resource that no row uses
any more hands its id to its first successor that is new, and so keeps all that refers to it. If its
successors were there already, what referred to it is turned to the first of them. A successor
that does not get the id gets a copy of the links that people made from its predecessor.
"""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import replace
from operator import attrgetter
from typing import cast

from ..declarations import properties
from ..entities import (
    Changes,
    CitationDecision,
    Effect,
    Entities,
    Entity,
    FailureMode,
    Function,
    Link,
    LinkOrigin,
    LinkStatus,
    Named,
    Row,
)
from ..graph import Graph, texts_of
from ..references import decisions_of, redirected
from ..text import text_key
from .statements import Statement

# What the rows determine. A resource keeps its other fields when it goes on under a new identity.
_FROM_ROWS = {"name", "item", "mode", "level", "kind", "split_by", "cause_item_name", "cause_item"}


class Succession:
    """`entities` are the rebuilt rows and all that they name. It is changed in place.

    `restored` are resources that are brought back, with the decisions that they had.
    """

    def __init__(self, before: Graph, entities: Entities, restored: Container[str]) -> None:
        self._before, self._entities, self._restored = before, entities, restored
        self._heirs: dict[str, dict[str, None]] = {}
        self._standalone: list[Function | FailureMode] = []
        # For each resource that is gone, the one that takes its place.
        self.successors: dict[str, str] = {}

    def add(self, old: Row, new: Row, statement: Statement) -> None:
        """Note what succeeds what, where one row replaces another."""
        for was, now in self._pairs(old, new):
            if was != now and (statement.continues or self._has_same_text(was, now)):
                self._heirs.setdefault(was, {})[now] = None

    def keep(self, part: Function | FailureMode) -> None:
        """Keep a function or a mode that needs no row, unless another takes its place."""
        self._standalone.append(part)

    def _pairs(self, old: Row, new: Row) -> Iterator[tuple[str, str]]:
        for was, now in (
            (old.function, new.function),
            (old.mode, new.mode),
            (old.cause, new.cause),
        ):
            if was and now:
                yield was, now
        for left, arrived in ((old.effects, new.effects), (old.controls, new.controls)):
            if left == arrived:
                continue
            gone = [was for was in left if was not in arrived]
            come = [now for now in arrived if now not in left]
            for was in list(gone):
                if same := [now for now in come if self._has_same_text(was, now)]:
                    yield gone.pop(gone.index(was)), come.pop(come.index(same[0]))
            if len(gone) == len(come) and left is old.effects:
                for was, now in zip(gone, come, strict=True):
                    if self._before.level_of(was) is cast(Effect, self._entities[now]).level:
                        yield was, now

    def _has_same_text(self, was: str, now: str) -> bool:
        old, new = cast(Named, self._before.entities[was]), cast(Named, self._entities[now])
        return not texts_of(old).isdisjoint(texts_of(new))

    def settle(
        self, is_vacated: Callable[[str], bool], item_successors: Mapping[str, str]
    ) -> Changes:
        """Hand on the ids that no row uses any more, and return the changes to decisions."""
        before, project = self._before, self._before.project.name
        inherited: dict[str, str] = {}
        for was, heirs in self._heirs.items():
            if is_vacated(was):
                new = (
                    heir for heir in heirs if not before.find(heir) and heir not in self._restored
                )
                if heir := next((value for value in new if value not in inherited), None):
                    inherited[heir] = was
                else:
                    self.successors[was] = next(iter(heirs))
        self.successors = {was: inherited.get(heir, heir) for was, heir in self.successors.items()}
        if inherited:
            renamed = [self._renamed(entity, inherited) for entity in self._entities.values()]
            self._entities.clear()
            self._entities.update((entity.id, entity) for entity in renamed)

        self._keep_standalone()

        changes: Changes = {}
        for was, now in self.successors.items():
            if successor := self._entities.get(now):
                self._entities[now] = _with_settings_of(successor, before.entities[was])
        for was, heirs in self._heirs.items():
            others = {inherited.get(heir, heir) for heir in heirs if heir not in self._restored} - {
                was
            }
            for decision in _made_from(before, was):
                for heir_id in sorted(others):
                    copy = redirected(decision, {was: heir_id}, project)
                    copy = redirected(copy, self.successors, project)
                    if not contradicts(before, copy, changes):
                        changes[copy.id] = copy
        return changes | turned_decisions(before, {**item_successors, **self.successors}, changes)

    def _keep_standalone(self) -> None:
        if not self._standalone:
            return
        parts = (
            entity
            for entity in self._entities.values()
            if isinstance(entity, Function | FailureMode)
        )
        present = {
            (type(part), part.item, text): part.id for part in parts for text in texts_of(part)
        }
        for part in self._standalone:
            for alias in getattr(part, "aliases", ()):
                present.setdefault((type(part), part.item, text_key(alias)), part.id)
        for part in sorted(self._standalone, key=lambda part: isinstance(part, FailureMode)):
            if part.id in self._entities or part.id in self.successors:
                continue
            twin = present.setdefault((type(part), part.item, text_key(part.name)), part.id)
            if twin != part.id:
                self.successors[part.id] = twin
            elif isinstance(part, FailureMode):
                function = self.successors.get(part.function or "", part.function)
                self._entities[part.id] = replace(part, split_by=None, function=function)
            else:
                self._entities[part.id] = part

    def _renamed(self, entity: Entity, inherited: dict[str, str]) -> Entity:
        entity = redirected(entity, inherited, self._before.project.name)
        if isinstance(entity, Row) and entity.spellings:
            cells = (
                replace(spelling, label=inherited.get(spelling.label, spelling.label))
                for spelling in entity.spellings
            )
            return replace(entity, spellings=tuple(cells))
        if entity.id not in inherited:
            return entity
        fields = (
            declared.field for declared in properties(type(entity)) if declared.field in _FROM_ROWS
        )
        old = self._before.entities[inherited[entity.id]]
        return replace(old, **{field: getattr(entity, field) for field in fields})


def _with_settings_of(heir: Entity, old: Entity) -> Entity:
    """Return a resource with what people set on its predecessor, where it has nothing itself."""
    unset = (
        declared.field
        for declared in properties(type(old))
        if getattr(heir, declared.field) is None
    )
    settings = (field for field in unset if field not in (*_FROM_ROWS, "function", "same_event"))
    return replace(heir, **{field: getattr(old, field) for field in settings})


def is_decided(link: Link) -> bool:
    return link.origin is LinkOrigin.PERSON or link.status is LinkStatus.REJECTED


def _made_from(graph: Graph, failure: str) -> Iterator[Entity]:
    """Yield what people decided that a cause or an effect is, or that a failure leads to."""
    yield from (
        link for link in graph.links.get(failure, ()) if link.source == failure and is_decided(link)
    )
    yield from (decision for decision in graph.all(CitationDecision) if decision.lower == failure)


def contradicts(graph: Graph, decision: Entity, changes: Changes) -> bool:
    """Tell whether a person has already decided what a decision that moves here would."""
    if not isinstance(decision, Link):
        return bool(graph.find(decision.id))
    rivals = [changes.get(link.id, link) for link in graph.links.get(decision.source, ())]
    rivals += changes.values()
    return any(
        isinstance(rival, Link)
        and is_decided(rival)
        and rival.source == decision.source
        and (rival.id == decision.id or rival.status is decision.status is LinkStatus.ACTIVE)
        for rival in rivals
    )


def turned_decisions(before: Graph, successors: Mapping[str, str], made: Changes) -> Changes:
    """Return the changes that turn people's decisions from what is gone to its successors."""
    if not successors:
        return {}
    links = {link for gone in successors for link in before.links.get(gone, ()) if is_decided(link)}
    changes: Changes = {}
    for old in (*sorted(links, key=attrgetter("id")), *decisions_of(before)):
        new = redirected(old, successors, before.project.name)
        if new is old:
            continue
        changes[old.id] = None
        if new.id == old.id or not contradicts(before, new, made | changes):
            changes[new.id] = new
    return changes
