"""One state of a project: its resources, indexed."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise, product
from typing import TypeVar, cast

from .caching import cached_property
from .entities import (
    PROJECT_ID,
    Cause,
    Cell,
    Control,
    E,
    Effect,
    EndEffect,
    Entities,
    Entity,
    Failure,
    FailureMode,
    Function,
    Item,
    Link,
    LinkStatus,
    ProjectRecord,
    Row,
    Worksheet,
)
from .errors import NotFoundError
from .frozen import frozen
from .hierarchy import Hierarchy, Position, name_keys
from .incremental.indexes import grouped
from .incremental.overlay import Overlay
from .ranks import Ranker
from .rates import Rates
from .scales import Scales, Tally, tally
from .scheme import Scheme
from .schemefiles import BUILT_IN, DEFAULT, parse_scheme
from .text import text_key

F = TypeVar("F", bound=Failure)

Rank = tuple[Position, str, str, str]

AUTHORED = "rows written through the API"
# The header field of a worksheet that holds an imported fault tree.
FAULT_TREE = Cell("Kind", "Fault tree")
RATING_SCHEME = "Rating scheme"


@frozen
class Source:
    """Where a row stands. `file` is None for a row written through the API."""

    file: str | None
    sheet: str | None
    row: int

    def __str__(self) -> str:
        if self.sheet and not self.file:
            return f"{self.sheet}, row {self.row}"
        sheet = f', sheet "{self.sheet}"' if self.sheet else ""
        return f"{self.file or AUTHORED}{sheet}, row {self.row}"


def empty_project(name: str) -> Entities:
    return {PROJECT_ID: ProjectRecord(PROJECT_ID, name)}


class Graph:
    """A read-only view of a project's resources. Every order in it follows from their texts.

    The view of one `phase` has fewer rows. It takes what depends on all of them from `whole`.
    """

    def __init__(
        self, entities: Mapping[str, Entity], whole: "Graph | None" = None, phase: str | None = None
    ) -> None:
        self.entities = entities.flat() if isinstance(entities, Overlay) else entities
        self._whole, self.phase = whole, phase
        self.project = cast(ProjectRecord, entities[PROJECT_ID])
        # States that are revised from one another share `family`, and most of their memory.
        self.family = self.mark = object()
        # The marks of the states that led here, each with the ids that the step from it stirred.
        self.trail: tuple[tuple[object, tuple[str, ...]], ...] = ()
        self._lists: dict[type[Entity], list[Entity]] = defaultdict(list)
        for entity in entities.values():
            self._lists[type(entity)].append(entity)

    @property
    def whole(self) -> "Graph":
        return self._whole or self

    def stirred(self, before: "Graph") -> set[str] | None:
        """Return the ids that were written, and the items that shifted, since an earlier state.

        It is None unless this state was revised from that one.
        """
        found = set[str]()
        if self is before:
            return found
        for mark, keys in reversed(self.trail):
            found.update(keys)
            if mark is before.mark:
                return found
        return None

    def changed_from(self, before: "Graph") -> list[str]:
        """Return the ids of the resources that differ."""
        if (keys := self.stirred(before)) is not None:
            return [key for key in keys if before.find(key) != self.find(key)]
        was, now = before.entities, self.entities
        changed = [key for key, it in now.items() if (old := was.get(key)) is not it and old != it]
        return changed + [key for key in was if key not in now]

    def find(self, entity_id: str) -> Entity | None:
        return self.entities.get(entity_id)

    def all(self, kind: type[E]) -> list[E]:
        """Return the resources of one class, in no fixed order."""
        return cast("list[E]", self._lists.get(kind, []))

    def count(self, kind: type[Entity]) -> int:
        return len(self.all(kind))

    @cached_property
    def kinds(self) -> Mapping[type[Entity], Mapping[str, Entity]]:
        return {kind: {it.id: it for it in own} for kind, own in self._lists.items()}

    def get(self, kind: type[E], entity_id: str) -> E:
        entity = self.entities.get(entity_id)
        if not isinstance(entity, kind):
            wanted = "resource" if kind is Entity else kind.__name__
            raise NotFoundError(
                f'The project "{self.project.name}" has no {wanted} with the id "{entity_id}". '
                "List the project's resources to find the id."
            )
        return entity

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(self.all(Item))

    @cached_property
    def worksheets(self) -> list[Worksheet]:
        return sorted(self.all(Worksheet), key=worksheet_order)

    @cached_property
    def rows(self) -> list[Row]:
        return self.rows_in_order(self.all(Row))

    def rows_in_order(self, rows: Iterable[Row]) -> list[Row]:
        place = {worksheet.id: index for index, worksheet in enumerate(self.worksheets)}
        return sorted(rows, key=lambda r: (place[r.worksheet], r.position, r.part or 0))

    @cached_property
    def tallies(self) -> dict[str, Tally]:
        return {it.id: tally(self.rows_of(it.id)) for it in self.worksheets}

    @cached_property
    def scales(self) -> dict[str, Scales]:
        """The scales that each worksheet's ratings are on."""
        return self.ranks.scales

    @cached_property
    def chosen_scheme(self) -> str | None:
        """The project's own, or else the built-in one that the title blocks agree on."""
        stated = set(filter(None, map(stated_scheme, self.whole.worksheets)))
        agreed = stated.pop() if len(stated) == 1 else None
        return self.project.scheme or (agreed if agreed in BUILT_IN else None)

    @cached_property
    def scheme(self) -> Scheme:
        return parse_scheme(self.chosen_scheme or DEFAULT)

    @cached_property
    def ranks(self) -> Ranker:
        return Ranker(self)

    @cached_property
    def rates(self) -> Rates:
        return Rates(self)

    @cached_property
    def mission_time(self) -> float | None:
        """The project's own, or else the one that the title blocks agree on."""
        stated = {it.mission_time for it in self.whole.worksheets if it.mission_time}
        return self.project.mission_time or (stated.pop() if len(stated) == 1 else None)

    @cached_property
    def tree_modes(self) -> set[str]:
        """The failure modes that are gates or events of an imported fault tree."""
        trees = (it for it in self.worksheets if FAULT_TREE in it.header_fields)
        return {row.mode for tree in trees for row in self.rows_of(tree.id) if row.mode}

    @cached_property
    def modes(self) -> list[FailureMode]:
        first = self.hierarchy.first
        return sorted(self.all(FailureMode), key=lambda it: (first[it.item], text_key(it.name)))

    @cached_property
    def causes(self) -> list[Cause]:
        return self.in_order(self.all(Cause))

    @cached_property
    def effects(self) -> list[Effect]:
        return self.in_order(self.all(Effect))

    @cached_property
    def modes_by_text(self) -> Mapping[str, Sequence[FailureMode]]:
        return grouped((text_key(mode.name), mode) for mode in self.modes)

    def mode_of(self, item: str, text: str) -> FailureMode | None:
        modes, first = self.modes_by_text.get(text_key(text), ()), self.hierarchy.first
        at = bisect_left(modes, first[item], key=lambda mode: first[mode.item])
        return modes[at] if at < len(modes) and modes[at].item == item else None

    @cached_property
    def texts(self) -> Mapping[tuple[type, str], Sequence[Entity]]:
        return grouped(by_text(self.entities.values()))

    def of_text(self, kind: type[E], text: str) -> Sequence[E]:
        """Return the functions, modes, causes, effects or controls that have a text."""
        if kind is FailureMode:
            return cast(Sequence[E], self.modes_by_text.get(text_key(text), ()))
        return cast(Sequence[E], self.texts.get((kind, text_key(text)), ()))

    def unlinked_effects(self, text: str) -> list[str]:
        linked = self.linked
        return [it.id for it in self.of_text(Effect, text) if it.id not in linked]

    @cached_property
    def causes_naming(self) -> Mapping[str, Sequence[Cause]]:
        """The causes that name an item, under each name that this item can have."""
        return grouped(by_item_name(self.all(Cause)))

    @cached_property
    def linked(self) -> Mapping[str, str]:
        """The failure mode that each linked cause or effect is."""
        active = (link for link in self.all(Link) if link.status is LinkStatus.ACTIVE)
        return {link.source: link.target for link in active}

    @cached_property
    def links(self) -> Mapping[str, Sequence[Link]]:
        """The links of any status, under both of their ends."""
        return grouped(by_ends(self.all(Link)))

    @cached_property
    def refused(self) -> list[Link]:
        """The links that would close a loop."""
        return [link for link in self.all(Link) if link.status is LinkStatus.LOOP]

    @cached_property
    def end_effect_by_text(self) -> Mapping[str, EndEffect]:
        return {text_key(effect.name): effect for effect in self.all(EndEffect)}

    @cached_property
    def rows_by_use(self) -> Mapping[str, Sequence[Row]]:
        found: defaultdict[str, list[Row]] = defaultdict(list)
        ends = {it.id: end.id for it in self.all(Effect) if (end := self.end_effect_of(it.id))}
        for row in self.rows:
            for used in uses(row):
                found[used].append(row)
            for effect in row.effects if len(row.effects) < 2 else self.last_effects(row):
                if effect in ends:
                    found[ends[effect]].append(row)
        found.default_factory = None
        return found

    def rows_of(self, entity_id: str) -> Sequence[Row]:
        """Return the rows that use a resource."""
        return self.rows_by_use.get(entity_id, [])

    def source(self, row: Row) -> Source:
        worksheet = self.get(Worksheet, row.worksheet)
        return Source(worksheet.file, worksheet.sheet, row.position)

    def source_of(self, entity_id: str) -> Source:
        return self.source(self.rows_of(entity_id)[0])

    def item_of(self, failure: Failure) -> str | None:
        """Return the item that a failure stands under; for a cause, that of its mode."""
        if isinstance(failure, Cause):
            return self.get(FailureMode, failure.mode).item
        return failure.item if isinstance(failure, (FailureMode, Effect)) else None

    def label(self, failure_id: str) -> str:
        """Return "Item: text", with the item that a cause names, or an end effect's bare text."""
        failure = self.get(Failure, failure_id)
        return self.label_under(self.item_of(failure), failure)

    def label_under(self, item: str | None, failure: Failure) -> str:
        named = failure.cause_item_name if isinstance(failure, Cause) else None
        text = f"{failure.name} ({named})" if named else failure.name
        return f"{self.hierarchy.label(item)}: {text}" if item else text

    def order(self, failure: Failure) -> Rank:
        """Return a sort key: end effects first, then by item and text."""
        key = text_key(failure.name)
        if isinstance(failure, Cause):
            mode, named = self.get(FailureMode, failure.mode), failure.cause_item_name
            return self.hierarchy.first[mode.item], text_key(mode.name), key, text_key(named or "")
        item = self.item_of(failure)
        level = failure.level if isinstance(failure, Effect) else ""
        return self.hierarchy.first[item] if item else -1, key, "", level

    def in_order(self, failures: Iterable[F]) -> list[F]:
        return sorted(failures, key=self.order)

    def chain(self, row: Row) -> list[list[str]]:
        """Return a row's effects in steps: each effect of a step leads to all of the next."""
        if len(row.effects) == 1:
            return [list(row.effects)]
        steps = groupby(row.effects, key=lambda effect: self.get(Effect, effect).level)
        return [list(effects) for _, effects in steps]

    def last_effects(self, row: Row) -> list[str]:
        return self.chain(row)[-1] if len(row.effects) > 1 else list(row.effects)

    def end_effect_of(self, effect_id: str) -> EndEffect | None:
        """Return the end effect that an effect is where it stands last in a chain."""
        if effect_id in self.linked:
            return None
        return self.end_effect_by_text.get(text_key(self.get(Effect, effect_id).name))

    @cached_property
    def effect_steps(self) -> Mapping[str, list[str]]:
        """For each mode and effect, the effects that rows state next."""
        steps: dict[str, dict[str, None]] = {}
        for row in self.rows:
            if row.mode and len(row.effects) == 1:
                steps.setdefault(row.mode, {})[row.effects[0]] = None
            elif row.mode and row.effects:
                for lower, upper in pairwise([[row.mode], *self.chain(row)]):
                    for start, end in product(lower, upper):
                        steps.setdefault(start, {})[end] = None
        return {start: list(ends) for start, ends in steps.items()}

    @cached_property
    def chain_ends(self) -> Mapping[str, bool]:
        """The effects that stand last in some row."""
        rows = {row.effects: row for row in self.rows}.values()
        return {effect: True for row in rows for effect in self.last_effects(row)}


def uses(row: Row) -> Iterator[str]:
    """Yield the ids of the resources that a row points at."""
    own = row.worksheet, row.item, row.function, row.mode, row.cause, row.scenario
    return filter(None, own + row.effects + row.controls + row.actions)


def worksheet_order(worksheet: Worksheet) -> tuple[bool, str, str, int]:
    return not worksheet.file, worksheet.file or "", worksheet.sheet or "", worksheet.table


def by_text(entities: Iterable[Entity]) -> Iterator[tuple[tuple[type, str], Entity]]:
    kinds = Function, Cause, Effect, Control
    return (((type(it), text_key(it.name)), it) for it in entities if isinstance(it, kinds))


def by_item_name(causes: Iterable[Cause]) -> Iterator[tuple[str, Cause]]:
    return (
        (key, it) for it in causes if it.cause_item_name for key in name_keys(it.cause_item_name)
    )


def by_ends(links: Iterable[Link]) -> Iterator[tuple[str, Link]]:
    return ((end, link) for link in links for end in (link.source, link.target))


def stated_scheme(worksheet: Worksheet) -> str | None:
    label = text_key(RATING_SCHEME)
    return next(
        (text_key(it.text) for it in worksheet.header_fields if text_key(it.label) == label), None
    )


def highest(values: Iterable[int | None]) -> int | None:
    return max([value for value in values if value is not None], default=None)
