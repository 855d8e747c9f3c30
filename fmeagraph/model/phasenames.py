"""The operating modes or mission phases that a cell names."""

import re
from collections.abc import Iterable
from functools import lru_cache

from .text import folded

_SEPARATOR = re.compile(r"[,;/\n،、，；+&]|\s(?:and|or|und|et|и|و)\s", re.IGNORECASE)
_ALL = (
    r"(?:all|any|every)(?: (?:mission|flight|operating|operational|operation))?"
    r"(?: (?:phases?|modes?|times?|conditions?|states?))?"
)
_ALWAYS = re.compile(rf"{_ALL}|always|alle|tous|toutes|todas|все|همه|全部|\*")
_EXCEPT = re.compile(rf"(?:{_ALL}|always),? \(?(?:except|but)(?: for)? (.+?)\)?", re.IGNORECASE)


@lru_cache(maxsize=1024)
def named_phases(cell: str | None) -> tuple[tuple[str, ...], bool]:
    """Return the names in a cell, and whether it means all phases but these.

    >>> named_phases("Take-off and landing"), named_phases("All except taxi"), named_phases("All")
    ((('Take-off', 'landing'), False), (('taxi',), True), ((), True))
    """
    others = _EXCEPT.fullmatch((cell or "").strip())
    parts = _SEPARATOR.split(others[1] if others else cell or "")
    names = tuple(filter(None, map(str.strip, parts)))
    if not names or any(_ALWAYS.fullmatch(folded(name)) for name in names):
        return (), True
    return names, bool(others)


def holds_in(cell: str | None, phase: str) -> bool:
    names, is_rest = named_phases(cell)
    return (folded(phase) in map(folded, names)) != is_rest


def by_phase(figures: Iterable[tuple[str | None, float]]) -> dict[str, float]:
    """Add up, for each phase, the figures whose cells hold in it. "" is any unnamed phase."""
    cells: dict[str | None, float] = {}
    for cell, figure in figures:
        cells[cell] = cells.get(cell, 0.0) + figure
    phases = sorted({"", *(folded(name) for cell in cells for name in named_phases(cell)[0])})
    return {it: sum(cells[cell] for cell in cells if holds_in(cell, it)) for it in phases}


def peak(figures: Iterable[tuple[str | None, float]]) -> float:
    """Return the sum in the phase where it is highest."""
    return float(max(by_phase(figures).values()))
