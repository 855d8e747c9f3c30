"""What the index keeps of each failure mode, so that a search loads no project."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import StrEnum
from itertools import chain
from typing import cast

from ..analysis.rollup.staleness import is_rated_alike
from ..analysis.snapshot import Snapshot
from ..model.actions import action_name
from ..model.entities import (
    Action,
    Control,
    Copy,
    FailureMode,
    Function,
    Item,
    Row,
    Worksheet,
)
from ..model.frozen import frozen
from ..model.graph import Graph
from ..model.keys import mentions
from ..model.scales import RATINGS

_ANCESTORS = 3


class HitKind(StrEnum):
    """What a text is to its failure mode."""

    MODE = "mode"
    CAUSE = "cause"
    EFFECT = "effect"
    ITEM = "item"
    FUNCTION = "function"
    CONTROL = "control"
    ACTION = "action"
    KEY = "key"


# The names of the items above have no kind, as they are only context.
ENTRY_KINDS = (
    *(HitKind.MODE, HitKind.ITEM, None, HitKind.CAUSE),
    *(HitKind.EFFECT, HitKind.FUNCTION, HitKind.CONTROL, HitKind.ACTION, HitKind.KEY),
)


@frozen
class Card:
    """A failure mode, or an item's rows without one. `badness` is its severity out of ten.

    `keys` are those of its rows, its item and its requirements, and those that it cites.
    """

    id: str
    item_id: str
    item: str
    above: list[str]
    mode: str | None
    severity: int | None
    badness: int
    functions: list[str]
    effects: list[str]
    causes: list[str]
    controls: list[tuple[str, str]]
    actions: list[tuple[str, str | None]]
    source: tuple[str | None, str | None, int]
    to_review: bool
    keys: list[str]

    def texts(self) -> tuple[list[str], ...]:
        """Return its texts of each of `ENTRY_KINDS`."""
        mode = [self.mode] if self.mode else []
        controls, actions = [it for _, it in self.controls], [it for it, _ in self.actions]
        return (
            mode,
            [self.item],
            self.above,
            self.causes,
            self.effects,
            self.functions,
            controls,
            actions,
            self.keys,
        )

    def entries(self) -> list[tuple[HitKind | None, str]]:
        return [
            (kind, it) for kind, own in zip(ENTRY_KINDS, self.texts(), strict=True) for it in own
        ]


def _key(row: Row) -> str:
    return row.mode or row.item


def _all_keys(graph: Graph) -> Iterable[str]:
    rowless = (part for part in chain(*graph.standalone.values()) if isinstance(part, FailureMode))
    return dict.fromkeys(chain(map(_key, graph.rows), sorted(mode.id for mode in rowless)))


def cards(snapshot: Snapshot, keys: Iterable[str] | None = None) -> Iterator[Card]:
    """Yield the cards of these modes and items, as far as they have one, or else all."""
    graph = snapshot.graph
    to_review = {copy.row for copy in graph.all(Copy) if not copy.confirmed_at}
    for key in _all_keys(graph) if keys is None else sorted(keys):
        rows = graph.rows_of(key)
        if rows and rows[0].mode != key:
            rows = [row for row in rows if not row.mode]
        if rows:
            is_open = bool(to_review) and not to_review.isdisjoint([row.id for row in rows])
            yield _card(snapshot, rows, is_open)
        elif isinstance(mode := graph.find(key), FailureMode):
            yield _card(snapshot, [Row("", "", 0, mode.item, None, mode.function, key)], False)


def _card(snapshot: Snapshot, rows: Sequence[Row], to_review: bool) -> Card:
    graph, first = snapshot.graph, rows[0]
    named = cast("Mapping[str, Control]", graph.entities)  # Only a control is asked for its kind.
    functions: dict[str, None] = {}
    effects: dict[str, None] = {}
    causes: dict[str, None] = {}
    controls: dict[tuple[str, str], None] = {}
    actions: dict[tuple[str, str | None], None] = {}
    keys: list[str | None] = []
    for row in rows:
        if row.key or row.requirement or row.references or row.cause_references:
            citing = (
                row.requirement or "",
                *(it.text for it in row.references + row.cause_references),
            )
            keys += row.key, *(mention.key for text in citing for mention in mentions(text))
        if row.function:
            functions[named[row.function].name] = None
        if row.cause:
            causes[named[row.cause].name] = None
        for it in row.effects:
            effects[named[it].name] = None
        for it in row.controls:
            controls[(control := named[it]).kind, control.name] = None
        for it in row.actions:
            action = graph.get(Action, it)
            actions[action_name(action), _gain(graph, row, action)] = None

    *above, item = graph.hierarchy.lineage(first.item, _ANCESTORS + 1)
    severity, badness = _severity(snapshot, first.mode or "")
    source = graph.get(Worksheet, first.worksheet) if first.worksheet else Worksheet("")
    return Card(
        id=_key(first),
        item_id=item.id,
        item=item.name,
        above=[it.name for it in above],
        mode=named[first.mode].name if first.mode else None,
        severity=severity,
        badness=badness,
        functions=list(functions),
        effects=list(effects),
        causes=list(causes),
        controls=list(controls),
        actions=list(actions),
        source=(source.file, source.sheet, first.position),
        to_review=to_review,
        keys=list(dict.fromkeys(filter(None, [*keys, item.key]))),
    )


def _severity(snapshot: Snapshot, mode: str) -> tuple[int | None, int]:
    """Return a mode's rolled-up severity, and the same out of ten."""
    reach = snapshot.reach.get(mode)
    if not (reach and reach.decided_by):
        return None, 0
    return reach.severity, int(snapshot.scale(reach.decided_by).out_of_ten(reach.severity))


def _gain(graph: Graph, row: Row, action: Action) -> str | None:
    """Return what a completed action made better."""
    ranker = graph.ranks
    if action not in ranker.completed(row):
        return None
    steps = ranker.until(row, action)
    pairs = zip(RATINGS, ranker.after(row, steps[:-1]), ranker.after(row, steps), strict=True)
    better = [
        f"{name} {was} → {now}"
        for name, was, now in pairs
        if ranker.badness(name, now) < ranker.badness(name, was)
    ]
    return ", ".join(better) or None


def touched(before: Snapshot, after: Snapshot, changed: Iterable[str]) -> set[str] | None:
    """Return the cards that a change of these resources can affect, or None for all."""
    keys = set[str]()
    for key in changed:
        old, new = before.graph.find(key), after.graph.find(key)
        if isinstance(old, Worksheet):
            if isinstance(new, Worksheet) and (old.file, old.sheet) == (new.file, new.sheet):
                continue
            if new or after.rerolled is None:
                return None
        if isinstance(old, Item) and new:
            for item in before.graph.hierarchy.subtree(key):
                keys.update(map(_key, before.graph.rows_of(item.id)))
                keys.update(mode.id for mode in before.graph.parts_of(item.id, FailureMode))
        if isinstance(part := new or old, FailureMode | Function) and part.standalone:
            parts = after.graph.standalone.get(part.item, ())
            keys.update(mode.id for mode in (part, *parts) if isinstance(mode, FailureMode))
        for graph in (before.graph, after.graph):
            entity = graph.find(key)
            entity = graph.find(entity.row or "") if isinstance(entity, Copy) else entity
            keys.update(map(_key, [entity] if isinstance(entity, Row) else graph.rows_of(key)))
    if not is_rated_alike(before.graph, after.graph):
        return None
    for node in after.net.rank if after.rerolled is None else after.rerolled:
        is_old_mode = isinstance(after.graph.find(node), FailureMode) and node in before.reach
        if is_old_mode and _severity(before, node) != _severity(after, node):
            keys.add(node)
    return keys
