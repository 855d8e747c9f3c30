"""One state of a project: its resources, indexed."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import TypeVar, cast

from .caching import cached_property
from .chains import Chain, Chains, chains_of, in_steps
from .declarations import reference_properties
from .entities import (
    FORMAT_VERSION,
    PROJECT_ID,
    Cause,
    Cell,
    Citation,
    CitationStatus,
    Control,
    E,
    Effect,
    EffectLevel,
    EndEffect,
    Entities,
    Entity,
    Failure,
    FailureMode,
    Function,
    Hazard,
    HazardEntry,
    HazardKind,
    HazardTable,
    Item,
    Link,
    LinkStatus,
    Named,
    ProjectRecord,
    Row,
    Worksheet,
)
from .errors import NotFoundError
from .frozen import frozen
from .hierarchy import Hierarchy, Position, name_keys
from .incremental.indexes import grouped
from .incremental.overlay import Overlay
from .keys import key_order, loose_key
from .ranks import Ranker
from .rates import Rates
from .scales import Scales, Tally, tally
from .scheme import Scheme
from .schemefiles import BUILT_IN, DEFAULT, parse_scheme
from .text import name_key, text_key

F = TypeVar("F", bound=Failure)

Rank = tuple[Position, str, str, str]

AUTHORED = "rows written through the API"
# The header field of a worksheet that holds an imported fault tree.
FAULT_TREE = Cell("Kind", "Fault tree")
RATING_SCHEME = "Rating scheme"

_INDEXES_OF_ROWS = {"hierarchy", "rows", "modes", "modes_by_text", "chains", "rows_by_key"}
_row_references = reference_properties(Row)
_single_references = attrgetter(*(used.field for used in _row_references if not used.is_list))
_listed_references = attrgetter(*(used.field for used in _row_references if used.is_list))


@frozen
class Source:
    """Where a row stands. `file` is None for a row written through the API.

    `row` is 0 for what stands in no row at all.
    """

    file: str | None
    sheet: str | None
    row: int

    def __str__(self) -> str:
        if not (self.row or self.file):
            return "added without a row"
        if self.sheet and not self.file:
            return f"{self.sheet}, row {self.row}"
        sheet = f', sheet "{self.sheet}"' if self.sheet else ""
        return f"{self.file or AUTHORED}{sheet}, row {self.row}"


def empty_project(name: str) -> Entities:
    return {PROJECT_ID: ProjectRecord(PROJECT_ID, name, format_version=FORMAT_VERSION)}


class Graph:
    """One state of a project: its resources, with indexes that are built when first needed.

    It is never changed, and every order in it follows from the resources' texts. The view of one
    `phase` has fewer rows. It takes what depends on all of them from `whole`.
    """

    # The state as it is stored, where that is in an earlier format.
    migrated_from: "Graph | None" = None

    def __init__(
        self, entities: Mapping[str, Entity], whole: "Graph | None" = None, phase: str | None = None
    ) -> None:
        self.entities = entities.flat() if isinstance(entities, Overlay) else entities
        self._whole, self.phase = whole, phase
        self.project = cast(ProjectRecord, entities[PROJECT_ID])
        # States that are revised from one another share `family`, and most of their memory.
        self.family = self.mark = object()
        # For each earlier state, its mark and the ids that the step from it changed.
        self.trail: tuple[tuple[object, tuple[str, ...]], ...] = ()
        self._lists: dict[type[Entity], list[Entity]] = defaultdict(list)
        for entity in entities.values():
            self._lists[type(entity)].append(entity)

    def with_same_rows(self, entities: Mapping[str, Entity]) -> "Graph":
        """Return a state that differs only in what the rules derive, and shares the rest."""
        following = Graph(entities, self._whole, self.phase)
        for name in _INDEXES_OF_ROWS & vars(self).keys():
            setattr(following, name, getattr(self, name))
        return following

    @property
    def whole(self) -> "Graph":
        return self._whole or self

    @property
    def as_stored(self) -> "Graph":
        """The resources that the database holds for this state."""
        return self.migrated_from or self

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
    def tables(self) -> list[Worksheet]:
        """The worksheets and the hazard tables."""
        return sorted([*self.all(Worksheet), *self.all(HazardTable)], key=worksheet_order)

    @cached_property
    def hazards(self) -> Mapping[str, Hazard]:
        """The hazards and then the goals, by id, each in the order of their keys."""
        ordered = sorted(
            self.all(Hazard),
            key=lambda hazard: (
                hazard.kind is HazardKind.GOAL,
                key_order(hazard.key or ""),
                hazard.name,
            ),
        )
        return {hazard.id: hazard for hazard in ordered}

    @cached_property
    def hazard_entries(self) -> Mapping[str, Sequence[HazardEntry]]:
        """The entries by table and position, under the `hazard_identity` of what they describe."""
        entries = sorted(
            self.all(HazardEntry),
            key=lambda entry: (
                worksheet_order(self.get(Worksheet, entry.hazard_table)),
                entry.position,
                entry.id,
            ),
        )
        return grouped((hazard_identity(entry), entry) for entry in entries)

    @cached_property
    def hazards_by_identity(self) -> Mapping[str, Hazard]:
        """The hazards and goals under their loose keys, or else their texts."""
        return {hazard_identity(hazard): hazard for hazard in self.all(Hazard)}

    @cached_property
    def rows_by_key(self) -> Mapping[str, Sequence[Row]]:
        """The rows that have a key, under its loose form."""
        return grouped(by_key(self.all(Row)))

    def keyed_rows(self, key: str) -> list[Row]:
        """Return the rows of this key, or else those whose key is only written differently."""
        rows = self.rows_by_key.get(loose_key(key), ())
        exact = [row for row in rows if name_key(row.key or "") == name_key(key)]
        return self.rows_in_order(exact or rows) if rows else []

    @cached_property
    def end_effects(self) -> list[EndEffect]:
        """The end effects, with the hazards and goals."""
        return self.in_order([*self.all(EndEffect), *self.all(Hazard)])

    @cached_property
    def rows(self) -> list[Row]:
        return self.rows_in_order(self.all(Row))

    def rows_in_order(self, rows: Iterable[Row]) -> list[Row]:
        place = {worksheet.id: index for index, worksheet in enumerate(self.worksheets)}
        return sorted(rows, key=lambda r: (place[r.worksheet], r.position, r.part or 0, r.id))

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
        return sorted(self.all(FailureMode), key=self.mode_order)

    @cached_property
    def causes(self) -> list[Cause]:
        return self.in_order(self.all(Cause))

    @cached_property
    def effects(self) -> list[Effect]:
        return self.in_order(self.all(Effect))

    @cached_property
    def modes_by_text(self) -> Mapping[str, Sequence[FailureMode]]:
        """The modes under their texts, and under those merged into them, each list in order."""
        return grouped(by_mode_text(self.modes))

    def modes_named(self, item: str, text: str) -> Sequence[FailureMode]:
        """Return an item's modes of one text. There are several where rule 1 splits them."""
        modes, first = self.modes_by_text.get(text_key(text), ()), self.hierarchy.first
        start = end = bisect_left(modes, first[item], key=lambda mode: first[mode.item])
        while end < len(modes) and modes[end].item == item:
            end += 1
        return modes[start:end]

    @cached_property
    def has_split_modes(self) -> bool:
        """Whether rule 1 may have split a mode. It can stay true after the last has gone."""
        return any(mode.split_by for mode in self.all(FailureMode))

    @cached_property
    def standalone(self) -> Mapping[str, Sequence[Function | FailureMode]]:
        """The functions and modes that need no row, under their items."""
        return grouped(standalone_by_item([*self.all(Function), *self.all(FailureMode)]))

    def parts_of(self, item: str, kind: type[E]) -> list[E]:
        """Return the functions or the modes of an item: those of its rows, and then the others."""
        field = "function" if kind is Function else "mode"
        ids = [getattr(row, field) for row in self.rows_of(item)]
        others = (part for part in self.standalone.get(item, ()) if isinstance(part, kind))
        ids += (part.id for part in sorted(others, key=lambda part: text_key(part.name)))
        return [self.get(kind, part) for part in dict.fromkeys(ids) if part]

    def functions_of(self, mode: FailureMode) -> list[str]:
        """Return the ids of the functions that a mode defeats."""
        stated = [row.function for row in self.rows_of(mode.id)] or [mode.function]
        return list(dict.fromkeys(filter(None, stated)))

    @cached_property
    def texts(self) -> Mapping[tuple[type, str], Sequence[Entity]]:
        return grouped(pair for kind in TEXT_KINDS for pair in by_text(kind, self.all(kind)))

    def of_text(self, kind: type[E], text: str) -> Sequence[E]:
        """Return the functions, modes, causes, effects or controls that have a text."""
        if kind is FailureMode:
            return cast(Sequence[E], self.modes_by_text.get(text_key(text), ()))
        return cast(Sequence[E], self.texts.get((kind, text_key(text)), ()))

    def unlinked_effects(self, end_effect: EndEffect) -> list[str]:
        """Return the effects that have an end effect's text, and link to no mode."""
        linked = self.linked
        namesakes = (
            effect for text in texts_of(end_effect) for effect in self.of_text(Effect, text)
        )
        return [effect.id for effect in namesakes if effect.id not in linked]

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
    def citations(self) -> Mapping[str, Sequence[Citation]]:
        """The citations of any status, under both of their ends and under what states them."""
        return grouped(by_citation_ends(self.all(Citation)))

    def cited_above(self, failure: str) -> list[str]:
        """Return the failures that one leads to by active citations."""
        citations = self.citations.get(failure, ())
        return [
            citation.upper
            for citation in citations
            if citation.lower == failure and citation.status is CitationStatus.ACTIVE
        ]

    def is_linked(self, source: str) -> bool:
        """Tell whether a cause or an effect is a mode, or has an active citation."""
        return source in self.linked or (
            source in self.citations
            and any(cited.status is CitationStatus.ACTIVE for cited in self.citations[source])
        )

    @cached_property
    def shared_events(self) -> Mapping[str, Sequence[Cause]]:
        """The causes that are one event, under the id of the one that stands for them."""
        return grouped(by_event(self.all(Cause)))

    def node(self, failure: str) -> str:
        """Return what stands for a failure in the net: its linked mode, its event, or itself."""
        return (
            self.linked.get(failure)
            or getattr(self.entities.get(failure), "same_event", None)
            or failure
        )

    def causes_of_event(self, event: str) -> list[str]:
        """Return the ids of the causes that are one event, or else the event's own."""
        return [cause.id for cause in self.in_order(self.shared_events.get(event, ()))] or [event]

    @cached_property
    def end_effect_by_text(self) -> Mapping[str, EndEffect]:
        """The end effects under their texts. A text that two hazards have means neither."""
        hazards = grouped(
            (text, hazard) for hazard in self.all(Hazard) for text in texts_of(hazard)
        )
        named: dict[str, EndEffect] = {
            text: namesakes[0] for text, namesakes in hazards.items() if len(namesakes) == 1
        }
        return {text: end for end in self.all(EndEffect) for text in texts_of(end)} | named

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

    def source(self, row: Row | HazardEntry) -> Source:
        table = self.get(Worksheet, row.worksheet if isinstance(row, Row) else row.hazard_table)
        return Source(table.file, table.sheet, row.position)

    def source_of(self, entity_id: str) -> Source:
        """Return the first place that states a resource."""
        if hazard := self.hazards.get(entity_id):
            entries = self.hazard_entries[hazard_identity(hazard)]
            return self.source(next((entry for entry in entries if entry.name), entries[0]))
        rows = self.rows_of(entity_id)
        if not rows and isinstance(end := self.find(entity_id), EndEffect):
            rows = [row for effect in self.unlinked_effects(end) for row in self.rows_of(effect)]
        return self.source(rows[0]) if rows else Source(None, None, 0)

    def item_of(self, failure: Failure) -> str | None:
        """Return the item that a failure stands under; for a cause, that of its mode."""
        if isinstance(failure, Cause):
            return self.get(FailureMode, failure.mode).item
        return failure.item if isinstance(failure, (FailureMode, Effect)) else None

    def label(self, failure_id: str) -> str:
        """Return "Item: text", an end effect's bare text, or a hazard's key and text."""
        failure = self.get(Failure, failure_id)
        return self.label_under(self.item_of(failure), failure)

    def label_under(self, item: str | None, failure: Failure) -> str:
        """Return the label of a failure whose item is at hand.

        A cause adds the item that it names, and a mode that rule 1 splits adds its function.
        """
        text = failure.name
        if isinstance(failure, Cause) and (named := failure.cause_item_name):
            if failure.same_event:  # It is a failure of that item, whichever mode lists it.
                owner = self.hierarchy.label(failure.cause_item) if failure.cause_item else named
                return f"{owner}: {text}"
            text = f"{text} ({named})"
        elif isinstance(failure, FailureMode) and failure.split_by:
            text = self.text_of(failure)
        elif isinstance(failure, Hazard) and failure.key not in (None, text):
            return f"{failure.key}: {text}"
        return f"{self.hierarchy.label(item)}: {text}" if item else text

    def text_of(self, mode: FailureMode) -> str:
        """Return a mode's text, with the function that tells it from its item's other such mode."""
        if mode.split_by:
            return f"{mode.name} ({self.get(Function, mode.split_by).name})"
        return mode.name

    def order(self, failure: Failure) -> Rank:
        """Return a sort key: end effects first, then by item and text."""
        if isinstance(failure, FailureMode):
            return self.mode_order(failure)
        key = text_key(failure.name)
        if isinstance(failure, Cause):
            place, mode_text, _, _ = self.mode_order(self.get(FailureMode, failure.mode))
            return place, mode_text, key, name_key(failure.cause_item_name or "")
        if isinstance(failure, Effect):
            return self.hierarchy.first[failure.item], key, "", failure.level
        if isinstance(failure, Hazard) and failure.key:
            return -1, "", failure.kind, loose_key(failure.key).rjust(40)
        return -1, key, "", ""

    def mode_order(self, mode: FailureMode) -> Rank:
        text = text_key(mode.name)
        if mode.split_by:
            text = f"{text}\0{text_key(self.get(Function, mode.split_by).name)}"
        return self.hierarchy.first[mode.item], text, "", ""

    def in_order(self, failures: Iterable[F]) -> list[F]:
        return sorted(failures, key=self.order)

    def level_of(self, effect: str) -> EffectLevel:
        return self.get(Effect, effect).level

    def chain(self, row: Row) -> Chain:
        """Return a row's effects in steps, as it states them."""
        return in_steps(row.effects, self.level_of)

    def last_effects(self, row: Row) -> tuple[str, ...]:
        return self.chain(row)[-1] if len(row.effects) > 1 else row.effects

    @cached_property
    def chains(self) -> Chains:
        return chains_of(self.all(Row), self.level_of)

    def end_effect_of(self, effect_id: str) -> EndEffect | None:
        """Return the end effect that an effect is, if it ends some chain and links to nothing."""
        if self.is_linked(effect_id) or effect_id not in self.chains.ends:
            return None
        return self.end_effect_by_text.get(text_key(self.get(Effect, effect_id).name))


def uses(row: Row) -> Iterator[str]:
    """Yield the ids of the resources that a row points at."""
    return filter(None, sum(_listed_references(row), _single_references(row)))


def texts_of(entity: Named | Failure) -> set[str]:
    """Return the texts that mean a resource, as they are compared: its own, and those merged in."""
    return {text_key(entity.name), *map(text_key, getattr(entity, "aliases", ()))}


def hazard_identity(hazard: Hazard | HazardEntry) -> str:
    """Return what makes two entries describe one hazard: their key, or else their text."""
    return loose_key(hazard.key) if hazard.key else f" {text_key(hazard.name or '')}"


def worksheet_order(worksheet: Worksheet) -> tuple[bool, str, str, int]:
    return not worksheet.file, worksheet.file or "", worksheet.sheet or "", worksheet.table


# The classes in the index `texts`.
TEXT_KINDS: tuple[type[Named], ...] = (Function, Cause, Effect, Control)


def by_text(kind: type, entities: Iterable[Named]) -> Iterator[tuple[tuple[type, str], Entity]]:
    for entity in entities:
        if getattr(entity, "aliases", None):
            yield from (((kind, text), entity) for text in texts_of(entity))
        else:
            yield (kind, text_key(entity.name)), entity


def by_mode_text(modes: Iterable[FailureMode]) -> Iterator[tuple[str, FailureMode]]:
    for mode in modes:
        if mode.aliases:
            yield from ((text, mode) for text in texts_of(mode))
        else:
            yield text_key(mode.name), mode


def by_key(rows: Iterable[Row]) -> Iterator[tuple[str, Row]]:
    return ((loose_key(row.key), row) for row in rows if row.key)


def by_event(causes: Iterable[Cause]) -> Iterator[tuple[str, Cause]]:
    return ((cause.same_event, cause) for cause in causes if cause.same_event)


def standalone_by_item(
    parts: Iterable[Function | FailureMode],
) -> Iterator[tuple[str, Function | FailureMode]]:
    return ((part.item, part) for part in parts if part.standalone)


def by_citation_ends(citations: Iterable[Citation]) -> Iterator[tuple[str, Citation]]:
    for citation in citations:
        yield from ((end, citation) for end in (citation.stated_in, citation.lower, citation.upper))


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
