"""What the index keeps of each failure mode, so that a search loads no project."""

from collections.abc import Iterable, Iterator
from enum import StrEnum

from ..analysis.snapshot import Snapshot
from ..model.actions import action_name
from ..model.entities import (
    Action,
    Cause,
    Control,
    Copy,
    Effect,
    FailureMode,
    Function,
    Item,
    ProjectRecord,
    Row,
    Worksheet,
)
from ..model.frozen import frozen
from ..model.graph import Graph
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


@frozen
class Card:
    """A failure mode, or an item's rows without one. `badness` is its severity out of ten."""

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

    def entries(self) -> list[tuple[HitKind | None, str]]:
        """Return its texts. The names of the items above have no kind, as they are only context."""
        return [
            *([(HitKind.MODE, self.mode)] if self.mode else ()),
            (HitKind.ITEM, self.item),
            *((None, it) for it in self.above),
            *((HitKind.CAUSE, it) for it in self.causes),
            *((HitKind.EFFECT, it) for it in self.effects),
            *((HitKind.FUNCTION, it) for it in self.functions),
            *((HitKind.CONTROL, it) for _, it in self.controls),
            *((HitKind.ACTION, it) for it, _ in self.actions),
        ]


def _key(row: Row) -> str:
    return row.mode or row.item


def cards(snapshot: Snapshot, keys: Iterable[str] | None = None) -> Iterator[Card]:
    """Yield the cards of these modes and items, as far as they have one, or else all."""
    graph = snapshot.graph
    to_review = {copy.row for copy in graph.all(Copy) if not copy.confirmed_at}
    for key in dict.fromkeys(map(_key, graph.rows)) if keys is None else sorted(keys):
        if rows := [row for row in graph.rows_of(key) if _key(row) == key]:
            yield _card(snapshot, rows, not to_review.isdisjoint([row.id for row in rows]))


def _card(snapshot: Snapshot, rows: list[Row], to_review: bool) -> Card:
    graph, first = snapshot.graph, rows[0]

    def names(kind: type[Function | Effect | Cause], ids: Iterable[str | None]) -> list[str]:
        return list({graph.get(kind, it).name: None for it in dict.fromkeys(ids) if it})

    *above, item = graph.hierarchy.lineage(first.item, _ANCESTORS + 1)
    reach, source = snapshot.reach.get(first.mode or ""), graph.source(first)
    scale = snapshot.scale(reach.decided_by) if reach and reach.decided_by else None
    controls = (graph.get(Control, it) for row in rows for it in row.controls)
    actions = ((row, graph.get(Action, it)) for row in rows for it in row.actions)
    return Card(
        id=_key(first),
        item_id=item.id,
        item=item.name,
        above=[it.name for it in above],
        mode=graph.get(FailureMode, first.mode).name if first.mode else None,
        severity=reach.severity if reach else None,
        badness=int(scale.out_of_ten(reach.severity)) if reach and scale else 0,
        functions=names(Function, (row.function for row in rows)),
        effects=names(Effect, (it for row in rows for it in row.effects)),
        causes=names(Cause, (row.cause for row in rows)),
        controls=list(dict.fromkeys((it.kind.value, it.name) for it in controls)),
        actions=list(
            dict.fromkeys((action_name(it), _gain(graph, row, it)) for row, it in actions)
        ),
        source=(source.file, source.sheet, source.row),
        to_review=to_review,
    )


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
        if isinstance(before.graph.find(key), ProjectRecord | Worksheet | Item):
            return None
        for graph in (before.graph, after.graph):
            entity = graph.find(key)
            entity = graph.find(entity.row or "") if isinstance(entity, Copy) else entity
            keys.update(map(_key, [entity] if isinstance(entity, Row) else graph.rows_of(key)))
    was, now = before.graph.scales, after.graph.scales
    if before.graph.scheme != after.graph.scheme or any(
        now.get(it, was[it]) != was[it] for it in was
    ):
        return None
    for node in after.net.rank if after.rerolled is None else after.rerolled:
        if isinstance(after.graph.find(node), FailureMode):
            old, new = before.reach.get(node), after.reach[node]
            if old and (old.severity, old.decided_by) != (new.severity, new.decided_by):
                keys.add(node)
    return keys
