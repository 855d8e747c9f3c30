"""How much an analysis may spend before it refuses."""

import time
from dataclasses import dataclass

from ..model import deadline
from ..model.errors import FmeaError, TooLargeError

_MOST_NODES = 1 << 30


@dataclass(frozen=True, slots=True)
class Budget:
    """The most nodes in one decision diagram, and the most seconds for one step of an analysis.

    Past either, the analysis raises `TooLargeError`. It never approximates.
    """

    nodes: int = 1 << 24
    seconds: float = 120.0

    def __post_init__(self) -> None:
        if not (100 <= self.nodes <= _MOST_NODES and 0 < self.seconds < 1e7):
            raise FmeaError(
                f"The budget is impossible. Give 100 to {_MOST_NODES:,} nodes, and more than 0 "
                "seconds."
            )


class Clock:
    """A budget that has begun to run."""

    def __init__(self, budget: Budget, goal: str, cure: str) -> None:
        self.nodes, self._seconds, self._goal, self._cure = budget.nodes, budget.seconds, goal, cure
        self._deadline = deadline.end()
        self._end = min(time.monotonic() + budget.seconds, self._deadline)

    @property
    def left(self) -> float:
        return self._end - time.monotonic()

    def stop(self) -> None:
        self._end = 0.0

    def check(self) -> None:
        if self.left <= 0:
            raise self.out_of_time()

    def out_of_time(self) -> TooLargeError:
        deadline.check(self._deadline)
        return self._refusal(f"{self._seconds:g} seconds", "--max-seconds")

    def out_of_nodes(self) -> TooLargeError:
        return self._refusal(f"{self.nodes:,} nodes", "--max-nodes")

    def _refusal(self, limit: str, option: str) -> TooLargeError:
        return TooLargeError(
            f"{self._goal} would take more than the budget of {limit}. Raise it with {option}, "
            f"or {self._cure}."
        )
