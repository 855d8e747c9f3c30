"""The geometry of a Pareto chart."""

import math
from dataclasses import dataclass

WIDTH, HEIGHT, LEFT, TOP = 800, 200, 70, 15
_MOST_BARS = 12


@dataclass(frozen=True, slots=True)
class Bar:
    """`share` is that of this bar and all before it."""

    label: str
    note: str
    value: float
    share: float
    x: float
    y: float
    line_y: float


@dataclass(frozen=True, slots=True)
class Chart:
    """`rest` has the values that are too small for a bar of their own."""

    bars: list[Bar]
    rest: list[float]
    bar_width: float
    ticks: list[tuple[float, float, int]]


def chart(entries: list[tuple[str, str, float]]) -> Chart | None:
    """`entries` are labels, notes and values."""
    ranked = sorted((it for it in entries if it[2] > 1e-300), key=lambda it: -it[2])
    if not ranked:
        return None
    total, top, shown = sum(it[2] for it in ranked), _round_up(ranked[0][2]), ranked[:_MOST_BARS]
    step, so_far, bars = WIDTH / max(len(shown), 6), 0.0, []
    for index, (label, note, value) in enumerate(shown):
        so_far += value
        x, y = LEFT + step * (index + 0.5), TOP + HEIGHT * (1 - value / top)
        bars.append(
            Bar(label, note, value, so_far / total, x, y, TOP + HEIGHT * (1 - so_far / total))
        )
    ticks = [(TOP + HEIGHT * (1 - part / 4), top * part / 4, 25 * part) for part in range(5)]
    return Chart(bars, [it[2] for it in ranked[_MOST_BARS:]], 0.7 * step, ticks)


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(it * power for it in (1, 2, 4, 6, 8, 10, 20) if it * power >= value)
