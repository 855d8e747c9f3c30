"""The questions that can be asked of fault trees, wherever they come from."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from .analysis import results
from .analysis.probability.study import Study, TreeSource
from .faulttree.budget import Budget
from .model.errors import FmeaError, GateError, TooLargeError

if TYPE_CHECKING:
    from .diagrams.render import Diagram


class FaultTrees(ABC):
    """What a `Project` and a `MefModel` have in common.

    `top` names an end effect, a mode or a gate, and may be left out where there is only one top.
    Methods raise `TooLargeError` past their `budget`, and `GateError` for a tree in which a voting
    gate lacks inputs or a declared group cannot be applied.
    """

    _source: TreeSource

    @property
    def mission_time(self) -> float | None:
        """The hours over which failure rates act."""
        return self._source.mission_time

    @abstractmethod
    def _top(self, top: str | None) -> str: ...

    @abstractmethod
    def _tops(self) -> list[str]: ...

    @abstractmethod
    def _node(self, name: str) -> str: ...

    @abstractmethod
    def _study(self, node: str, budget: Budget) -> Study: ...

    def fault_tree(
        self,
        top: str | None = None,
        *,
        cut_sets: int = 10,
        importance: bool = False,
        times: Sequence[float] = (),
        budget: Budget | None = None,
    ) -> results.FaultTree:
        """Return a tree with its exact probability and its `cut_sets` most probable cut sets.

        `importance` adds every event's measures, and `times` the probability after those hours.
        """
        if cut_sets < 0:
            raise FmeaError(f"{cut_sets} is no number of cut sets. Ask for 0 or more.")
        study = self._study(self._top(top), budget or Budget())
        return study.result(cut_sets, importance, checked_times(times))

    def implied_rows(
        self, top: str | None = None, *, budget: Budget | None = None
    ) -> list[results.ImpliedRow]:
        """Return the FMEA rows that a tree implies: one for each basic event."""
        return list(self._study(self._top(top), budget or Budget()).implied_rows())

    def what_if(
        self, changes: Mapping[str, float], *, budget: Budget | None = None
    ) -> list[results.EffectShift]:
        """Return each top's probability before and after, those that move first. Nothing is stored.

        `changes` gives failures a probability: 1 for failed, 0 for perfect. One that has causes is
        cut off from them, and one in a declared group leaves it.
        """
        nodes: dict[str, float] = {}
        for name, probability in changes.items():
            if not 0 <= probability <= 1:
                raise FmeaError(
                    f'"{name}" cannot have the probability {probability:g}. Give 0 to 1.'
                )
            if nodes.setdefault(self._node(name), float(probability)) != probability:
                raise FmeaError(f'"{name}" is given two probabilities. Give it one.')
        shifts = [self._shift(top, nodes, budget or Budget()) for top in self._tops()]
        return sorted(shifts, key=lambda shift: not shift.moved)

    def _shift(self, top: str, changes: dict[str, float], budget: Budget) -> results.EffectShift:
        try:
            study = self._study(top, budget)
            before = study.likelihood
            changed = Study(self._source, top, budget, changes)
            if changed.tree.gates == study.tree.gates:
                changed.solution = study.solution
            after = changed.likelihood
        except (GateError, TooLargeError) as error:
            before = after = results.Likelihood(None, 0.0, 1.0, False, (), str(error))
        moved = not (
            math.isclose(before.lower_bound, after.lower_bound, rel_tol=1e-12)
            and math.isclose(before.upper_bound, after.upper_bound, rel_tol=1e-12)
        )
        return results.EffectShift(top, self._source.ref(top).label, before, after, moved)

    def to_mef(self, top: str | None = None) -> str:
        """Return a tree as Open-PSA MEF, with its declared groups."""
        from .mef.writing import to_mef

        return to_mef(self._study(self._top(top), Budget()))

    def fault_tree_diagram(
        self,
        top: str | None = None,
        *,
        depth: int | None = None,
        highlight: int = 0,
        budget: Budget | None = None,
    ) -> "Diagram":
        """Draw a tree to `depth` levels of gates, with its `highlight` leading cut sets marked."""
        from .diagrams.faulttree import TreeDrawing

        return TreeDrawing(
            self._study(self._top(top), budget or Budget()), depth, highlight
        ).whole()

    def fault_tree_pages(
        self,
        top: str | None = None,
        *,
        depth: int | None = None,
        highlight: int = 0,
        budget: Budget | None = None,
    ) -> "Sequence[Diagram]":
        """Draw a whole tree as pages that transfer symbols join, each at most `depth` levels deep.

        A page is drawn when it is asked for. `to_pdf` binds them.
        """
        from .diagrams.faulttree import TreeDrawing

        return TreeDrawing(
            self._study(self._top(top), budget or Budget()), depth, highlight
        ).pages()


def checked_times(times: Sequence[float]) -> Sequence[float]:
    if len(times) > 10_000 or not all(0 <= hours < math.inf for hours in times):
        raise FmeaError("The times are impossible. Give at most 10,000, each of 0 hours or more.")
    return times


def study_of(trees: FaultTrees, top: str | None, budget: Budget) -> Study:
    """Return what lies behind a tree, for this package's own front ends."""
    return trees._study(trees._top(top), budget)
