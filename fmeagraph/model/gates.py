"""Gates as worksheets write them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from .errors import GateError
from .text import folded

_FORMS = (
    'Write OR, AND, "2 of 3" or "at least 2" (inputs that must fail), '
    'or "2oo3" (channels that must work).'
)


@dataclass(frozen=True, slots=True)
class GateRule:
    """How many inputs must fail: `failed` of them, or all where it is None."""

    failed: int | None
    inputs: int | None = None

    def threshold(self, count: int) -> int:
        """Return the number of failed inputs that trips this gate when it has `count`."""
        return count if self.failed is None else self.failed

    def lacks_inputs(self, count: int) -> bool:
        return count < (self.inputs or self.failed or 0)

    def has_spare_inputs(self, count: int) -> bool:
        return self.inputs is not None and count > self.inputs


@lru_cache(maxsize=256)
def parse_gate(text: str) -> GateRule:
    """Read a gate, or raise `GateError`.

    >>> parse_gate("1oo2"), parse_gate("2oo4")
    (GateRule(failed=2, inputs=2), GateRule(failed=3, inputs=4))
    """
    key = folded(text).removesuffix(" gate")
    if key == "or":
        return GateRule(1)
    if key == "and":
        return GateRule(None)
    if match := re.fullmatch(r"at least ([1-9]\d{0,5})", key):
        return GateRule(int(match[1]))
    # "2 out of 3" and "2/3" are left out: they count working channels as often as failed ones.
    match = re.fullmatch(r"(\d{1,6})[ -]?(of|oo)[ -]?(\d{1,6})(?: failed)?", key)
    if match is None or (match[2] == "oo" and key.endswith("failed")):
        raise GateError(f'"{text}" is not a gate. {_FORMS}')
    first, inputs = int(match[1]), int(match[3])
    if not 1 <= first <= inputs:
        raise GateError(
            f'The gate "{text}" is impossible. Make its first number at least 1 '
            "and no larger than its second."
        )
    return GateRule(first if match[2] == "of" else inputs - first + 1, inputs)


def gate_name(threshold: int, count: int) -> str:
    """Return OR, AND or "k of n" for a gate that trips when `threshold` of `count` fail."""
    if threshold == 1:
        return "OR"
    return "AND" if threshold == count else f"{threshold} of {count}"
