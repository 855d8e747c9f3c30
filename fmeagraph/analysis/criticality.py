"""Criticality summed over items, set in the matrix, and summarised by end effect."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated as A

from ..model.entities import FailureMode
from ..model.phasenames import peak
from .classes import Grade, grade_of, placed
from .fmeca import Entry, ModeCriticality, Sums, entries
from .results import FailureRef
from .snapshot import Snapshot


@dataclass(frozen=True, slots=True)
class CriticalitySum:
    """Rates and criticalities added up, for one severity class or for all."""

    severity_class: A[str | None, "The class; null for all together, or for unrated modes."]
    rate: A[float | None, "Σ λαβ per hour, in the phase where it is highest."]
    criticality: A[float | None, "Σ λαβt."]
    known_rate: A[float, "The sum of the rates that are known."]
    known_criticality: A[float, "The sum of the criticalities that are known."]
    incomplete: A[int, "How many of the modes lack a figure."]


@dataclass(frozen=True, slots=True)
class ItemCriticality:
    """An item's own modes, and all under it. A roll-up counts each basic event once."""

    id: A[str, "The item's id."]
    name: A[str, "Its name."]
    level: A[int, "Its level, from 1 at the top."]
    own: A[CriticalitySum | None, "The sum over its own modes; null if it has none."]
    own_by_class: A[tuple[CriticalitySum, ...], "That sum for each class, the worst first."]
    rolled_up: A[CriticalitySum | None, "The sum over the basic events in and under it."]
    rolled_up_by_class: A[tuple[CriticalitySum, ...], "That sum for each class, the worst first."]


@dataclass(frozen=True, slots=True)
class MatrixCell:
    """One pair of classes."""

    frequency_class: A[str, "Its row."]
    severity_class: A[str, "Its column."]
    acceptance: A[str, "What the scheme says of it."]
    modes: A[tuple[FailureRef, ...], "The modes that fall into it."]


@dataclass(frozen=True, slots=True)
class CriticalityMatrix:
    """The modes of one level. A mode and those that it causes are not comparable."""

    level: A[int, "The level, from 1 at the top."]
    cells: A[tuple[MatrixCell, ...], "By rows from the most frequent, each from the mildest."]
    unplaced: A[tuple[FailureRef, ...], "The modes that lack one of the two classes."]


@dataclass(frozen=True, slots=True)
class EffectSummary:
    """An end effect, with the modes that lead to it."""

    effect: A[FailureRef, "The end effect."]
    severity_class: A[str | None, "Its class."]
    probability: A[float | None, "Its fault tree's probability."]
    estimated: A[bool, "Whether that rests on occurrence ranks."]
    frequency_class: A[str | None, "The class of the probability."]
    acceptance: A[str | None, "What the scheme's matrix says of the two classes."]
    modes: A[tuple[FailureRef, ...], "Every failure mode that reaches it."]
    missing: A[tuple[str, ...], "The inputs for want of which a figure is null."]


@dataclass(frozen=True, slots=True)
class Criticality:
    """A project's FMECA."""

    modes: A[tuple[ModeCriticality, ...], "By severity class, then the most probable first."]
    items: A[tuple[ItemCriticality, ...], "Each before those under it."]
    matrices: A[tuple[CriticalityMatrix, ...], "One for each level that has modes."]
    effects: A[tuple[EffectSummary, ...], "The effect summary, the most severe first."]


@dataclass(slots=True)
class _Sum:
    rates: dict[str, float] = field(default_factory=dict)
    criticality: float = 0.0
    lacks: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(cls, sums: Sums) -> "_Sum":
        rates, criticality = sums
        lacks = Counter(rate=int(rates is None), criticality=int(criticality is None))
        total = cls({}, criticality or 0.0, lacks)
        total._add_rates(rates or ())
        return total

    def _add_rates(self, rates: Iterable[tuple[str, float]]) -> None:
        for phases, rate in rates:
            self.rates[phases] = self.rates.get(phases, 0.0) + rate

    def add(self, other: "_Sum") -> None:
        self._add_rates(other.rates.items())
        self.criticality += other.criticality
        self.lacks += other.lacks

    def result(self, name: str | None) -> CriticalitySum:
        known = peak(self.rates.items())
        rate = None if self.lacks["rate"] else known
        criticality = None if self.lacks["criticality"] else self.criticality
        return CriticalitySum(
            name, rate, criticality, known, self.criticality, self.lacks["criticality"]
        )


def criticality(snapshot: Snapshot) -> Criticality:
    found = [it for mode in snapshot.graph.modes for it in entries(snapshot, mode.id)]
    items = _items(snapshot, found)
    found.sort(
        key=lambda it: (-_order(it.grade), -(it.result.probability or 0), -(it.result.rate or 0))
    )
    modes = tuple(it.result for it in found)
    return Criticality(modes, items, _matrices(snapshot, modes), _effects(snapshot))


def _order(grade: Grade) -> float:
    return grade.badness - 11 if grade.index is None else grade.index


def _items(snapshot: Snapshot, found: list[Entry]) -> tuple[ItemCriticality, ...]:
    graph, hierarchy = snapshot.graph, snapshot.graph.hierarchy
    own: dict[str, dict[str | None, _Sum]] = {item: {} for item in hierarchy.items}
    under: dict[str, dict[str | None, _Sum]] = {item: {} for item in hierarchy.items}
    order = {it.grade.name: _order(it.grade) for it in found}
    for it in found:
        item, name = graph.get(FailureMode, it.result.mode.id).item, it.grade.name
        own[item].setdefault(name, _Sum()).add(_Sum.of(it.own))
        if it.below:
            under[item].setdefault(name, _Sum()).add(_Sum.of(it.below))
    for child in reversed(list(hierarchy.items.values())):
        for name, total in under[child.id].items() if child.parent else ():
            under[child.parent or ""].setdefault(name, _Sum()).add(total)
    for (item, _), (name, sums) in _shared_events(snapshot, found).items():
        under[item].setdefault(name, _Sum()).add(_Sum.of(sums))

    def results(
        sums: dict[str | None, _Sum],
    ) -> tuple[CriticalitySum | None, tuple[CriticalitySum, ...]]:
        whole = _Sum()
        for total in sums.values():
            whole.add(total)
        names = sorted(sums, key=lambda name: (-order[name], name or ""))
        return whole.result(None) if sums else None, tuple(sums[it].result(it) for it in names)

    return tuple(
        ItemCriticality(
            key, it.name, hierarchy.depth[key] + 1, *results(own[key]), *results(under[key])
        )
        for key, it in hierarchy.items.items()
    )


def _shared_events(
    snapshot: Snapshot, entries: list[Entry]
) -> dict[tuple[str, str], tuple[str | None, Sums]]:
    """Return for each item and each shared event under it the worst of that event's listings."""
    graph = snapshot.graph
    listings = [(entry, event) for entry in entries for event in entry.shared]
    listings.sort(key=lambda pair: (_order(pair[0].grade), pair[0].shared[pair[1]][1] or 0))
    return {
        (item.id, event): (entry.grade.name, entry.shared[event])
        for entry, event in listings
        for item in graph.hierarchy.lineage(graph.get(FailureMode, entry.result.mode.id).item)
    }


def _matrices(
    snapshot: Snapshot, modes: tuple[ModeCriticality, ...]
) -> tuple[CriticalityMatrix, ...]:
    scheme = snapshot.graph.scheme
    levels: dict[int, dict[object, list[FailureRef]]] = {}
    for it in modes:
        place = (it.frequency_class, it.severity_class) if it.acceptance else None
        levels.setdefault(it.level, {}).setdefault(place, []).append(it.mode)
    return tuple(
        CriticalityMatrix(
            level,
            tuple(
                MatrixCell(
                    row.name, column.name, verdict, tuple(at.get((row.name, column.name), ()))
                )
                for row in reversed(scheme.frequency_classes)
                for column, verdict in zip(scheme.severity_classes, row.acceptance, strict=True)
            ),
            tuple(dict.fromkeys(at.get(None, ()))),
        )
        for level, at in sorted(levels.items())
    )


def _effects(snapshot: Snapshot) -> tuple[EffectSummary, ...]:
    graph = snapshot.graph
    modes: dict[str, list[FailureRef]] = {effect: [] for effect in snapshot.end_effects}
    for mode in graph.modes:
        ref = snapshot.ref(mode.id)
        for effect in snapshot.reach[mode.id].end_effects:
            modes[effect].append(ref)
    summaries = []
    for effect, own in modes.items():
        grade, odds = grade_of(snapshot, graph.rows_of(effect), []), snapshot.likelihood(effect)
        if effect in graph.hazards:
            grade = grade_of(snapshot, [], [effect])
        lacking = (f'probability of "{it.label}"' for it in odds.missing_data)
        summaries.append(
            EffectSummary(
                snapshot.ref(effect),
                grade.name,
                odds.probability,
                odds.estimated,
                *placed(graph.scheme, grade, odds.probability),
                tuple(own),
                tuple(filter(None, (grade.missing, odds.problem, *lacking))),
            )
        )
    return tuple(summaries)
