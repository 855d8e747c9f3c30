"""What rows say about how often a mode fails, with each figure counted once.

Forms repeat λ, α and t on every line of a mode, or give them on its first line alone.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from .caching import cached_property
from .entities import FailureMode, Row
from .gates import parse_gate
from .phasenames import named_phases, peak
from .text import folded

if TYPE_CHECKING:
    from .graph import Graph


@dataclass(frozen=True, slots=True)
class Rate:
    """The rate of a mode, or of one of its causes, in one phase. None marks a missing figure.

    `events` are the causes that it stands for, or else the mode. Each has `share` of it.
    """

    rows: tuple[Row, ...]
    events: tuple[str, ...]
    failure_rate: float | None
    mode_ratio: float | None
    operating_time: float | None
    share: float
    conflicting: bool

    @property
    def phase(self) -> str:
        return folded(self.rows[0].phase or "")

    @property
    def row(self) -> Row:
        """The row that states it, or that should."""
        return next(filter(has_rate, self.rows), self.rows[0])

    @property
    def value(self) -> float | None:
        """λα, per hour."""
        if self.failure_rate is None or self.mode_ratio is None:
            return None
        return self.failure_rate * self.mode_ratio


def has_rate(row: Row) -> bool:
    return row.failure_rate is not None or row.mode_ratio is not None


class Rates:
    def __init__(self, graph: "Graph") -> None:
        self.graph = graph
        # A factor that no row of a worksheet states is 1. One that others state is missing.
        self.with_ratios = self._stating("mode_ratio")
        self.with_betas = self._stating("effect_probability")

    def _stating(self, field: str) -> set[str]:
        return {worksheet for worksheet, it in self.graph.whole.tallies.items() if it[field]}

    @cached_property
    def of_modes(self) -> dict[str, list[Rate]]:
        rows = self.graph.rows if self.with_ratios or self._stating("failure_rate") else ()
        modes = dict.fromkeys(row.mode for row in rows if row.mode and has_rate(row))
        return {mode: list(self._rates(mode)) for mode in modes}

    @cached_property
    def of_events(self) -> dict[str, list[Rate]]:
        found: dict[str, list[Rate]] = {}
        for rate in (it for own in self.of_modes.values() for it in own):
            for event in rate.events:
                found.setdefault(event, []).append(rate)
        return found

    @cached_property
    def span(self) -> float | None:
        """The hours of the whole mission, within which the rows' operating times lie."""
        times = (it for own in self.graph.whole.tallies.values() for it in own["operating_time"])
        return self.graph.mission_time or _highest(cast(Iterable[float], times))

    def is_unscaled(self, row: Row) -> bool:
        return bool(row.own_rate) or row.worksheet not in self.with_ratios

    def item_rates(self, item: str, phase: str) -> list[float]:
        """Return the rates that an item's rows give for it as a whole."""
        rows = [
            row
            for row in self.graph.whole.rows_of(item)
            if row.failure_rate is not None and (row.mode_ratio is not None or not row.mode)
        ]
        rows = [row for row in rows if folded(row.phase or "") == phase] or rows
        return sorted({float(f"{row.failure_rate:.9g}") for row in rows})

    def _rates(self, mode: str) -> Iterator[Rate]:
        phases: dict[str, list[Row]] = {}
        for row in self.graph.rows_of(mode):
            phases.setdefault(folded(row.phase or ""), []).append(row)
        rated = [row for row in self.graph.rows_of(mode) if has_rate(row)]
        always = {row.cause for row in rated if named_phases(row.phase) == ((), True)}
        for phase, rows in sorted(phases.items()):
            # A phase that states no figures still counts, and its rate is then missing.
            left = [row for row in rows if row.probability is None and row.cause not in always]
            if phase and left and None not in always and not any(map(has_rate, rows)):
                yield self._rate(mode, left)
                continue
            ratios = {row.mode_ratio for row in rows} - {None}
            stated = {row.failure_rate for row in rows if not row.own_rate} - {None}
            if len(ratios) == 1 and len(stated) < 2:
                sheets = {row.worksheet for row in rows if row.mode_ratio is not None}
                shared = [row for row in rows if row.worksheet in sheets and not row.own_rate]
                yield self._rate(mode, shared)
                rows = [row for row in rows if row.worksheet not in sheets or row.own_rate]
            events: dict[str | None, list[Row]] = {}
            for row in rows:
                events.setdefault(row.cause, []).append(row)
            yield from (self._rate(mode, it) for it in events.values() if any(map(has_rate, it)))

    def _rate(self, mode: str, rows: list[Row]) -> Rate:
        stated = {row.failure_rate for row in rows if row.failure_rate is not None}
        rate, ratio = _highest(stated), _highest(row.mode_ratio for row in rows)
        if rate is None:
            shared = self.item_rates(rows[0].item, folded(rows[0].phase or ""))
            rate = shared[0] if len(shared) == 1 else None
        if ratio is None and all(map(self.is_unscaled, [*filter(has_rate, rows)] or rows)):
            ratio = 1.0
        events = tuple(dict.fromkeys(row.cause for row in rows if row.cause)) or (mode,)
        # Under an OR gate, even shares give the mode its stated rate, whatever the true ones are.
        gate = self.graph.get(FailureMode, mode).gate_override
        gates = [gate] if gate else [row.gate for row in self.graph.rows_of(mode) if row.gate]
        sharing = [
            event
            for event in events
            if event not in self.graph.linked
            and all(row.probability is None for row in self.graph.rows_of(event))
        ]
        is_split = sharing and all(parse_gate(it).failed == 1 for it in gates)
        hours = _highest(row.operating_time for row in rows)
        share = 1 / len(sharing) if is_split else 1.0
        return Rate(tuple(rows), events, rate, ratio, hours, share, len(stated) > 1)

    def exposure(self, parts: Iterable[tuple[Rate, float]], hours: float | None) -> float | None:
        """Return Σ rate × time after `hours` of the mission, or None if a time is missing.

        Phases with a time of their own add up. Those without all claim the whole mission, so only
        the highest of them counts.
        """
        total, untimed = 0.0, list[tuple[str, float]]()
        for rate, per_hour in parts:
            if rate.operating_time is None:
                untimed.append((rate.phase, per_hour))
            else:
                done = hours / self.span if hours is not None and self.span else 1.0
                total += per_hour * rate.operating_time * done
        if untimed and hours is None:
            return None
        return total + peak(untimed) * (hours or 0.0)


def _highest(values: Iterable[float | None]) -> float | None:
    return max((it for it in values if it is not None), default=None)
