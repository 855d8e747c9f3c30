"""The integrity levels that a hazard or a goal can demand: ASIL, SIL and performance level."""

from collections.abc import Iterable
from typing import NamedTuple

from .entities import Hazard, HazardEntry
from .errors import FmeaError

# Each from the least demanding up: ISO 26262, IEC 61508 and ISO 13849.
ASILS = ("QM", "A", "B", "C", "D")
SILS = (1, 2, 3, 4)
PERFORMANCE_LEVELS = ("a", "b", "c", "d", "e")


class Integrity(NamedTuple):
    """One level of each standard. They are never converted into each other."""

    asil: str | None = None
    sil: int | None = None
    performance_level: str | None = None

    @classmethod
    def of(cls, rated: Hazard | HazardEntry) -> "Integrity":
        return cls(rated.asil, rated.sil, rated.performance_level)

    def check(self) -> None:
        """Raise `FmeaError` for a level that its standard does not have."""
        names = "ASIL", "SIL", "performance level"
        for name, level, known in zip(names, self, (ASILS, SILS, PERFORMANCE_LEVELS), strict=True):
            if level is not None and level not in known:
                offer = ", ".join(map(str, known))
                raise FmeaError(f'There is no {name} "{level}". Choose from {offer}.')

    def __str__(self) -> str:
        asil = self.asil and ("QM" if self.asil == "QM" else f"ASIL {self.asil}")
        sil = f"SIL {self.sil}" if self.sil else None
        level = self.performance_level and f"PL {self.performance_level}"
        return ", ".join(filter(None, (asil, sil, level)))


def highest_integrity(rated: Iterable[Hazard | HazardEntry]) -> Integrity:
    """Return the most demanding level of each standard among these."""
    stated = [Integrity.of(hazard) for hazard in rated]
    return Integrity(
        max((levels.asil for levels in stated if levels.asil), key=ASILS.index, default=None),
        max((levels.sil for levels in stated if levels.sil), default=None),
        max(
            (levels.performance_level for levels in stated if levels.performance_level),
            default=None,
        ),
    )
