"""The parts of the FMEA method that go beyond linking: risk, criticality, costs and checks."""

from collections.abc import Iterable
from datetime import date

from .analysis import controls, costs, process
from .analysis.actions import RankedRow, TrackedAction, ranking, tracked_actions
from .analysis.checks.linter import check
from .analysis.criticality import Criticality, criticality
from .analysis.pareto import Pareto, pareto
from .analysis.results import Finding
from .analysis.snapshot import Snapshot
from .diagrams.matrix import matrix_diagram
from .diagrams.render import Diagram
from .model.caching import cached_property
from .model.entities import Control
from .model.errors import FmeaError, NotFoundError
from .model.phases import phase_names
from .model.scheme import RankBy, Scheme
from .model.text import choices, listing, text_key


class Method:
    """The part of a `Project` that runs the FMEA. `today` defaults to the machine's date."""

    _snapshot: Snapshot

    @property
    def scheme(self) -> Scheme:
        """The rating scheme. If none is chosen it is IEC 60812's, and classes have no order."""
        return self._snapshot.graph.scheme

    def phases(self) -> list[str]:
        """Return the operating modes or mission phases that rows name."""
        return phase_names(self._snapshot.graph)

    def ranking(self, by: RankBy | str | None = None) -> list[RankedRow]:
        """Return the rows by current risk, in the scheme's order or with `by` first."""
        if by is not None and by not in list(RankBy):
            raise FmeaError(f'Rows cannot be ranked by "{by}". Choose from {", ".join(RankBy)}.')
        return ranking(self._snapshot, RankBy(by) if by else None)

    @cached_property
    def _criticality(self) -> Criticality:
        return criticality(self._snapshot)

    def criticality(self) -> Criticality:
        """Return the criticality of modes and items, the matrices and the effect summary."""
        return self._criticality

    def pareto(self) -> Pareto:
        """Return the failure modes by their share of the risk."""
        return pareto(self._criticality, self.ranking())

    def matrix_diagram(self, level: int | None = None) -> Diagram:
        """Draw the criticality matrix of each level, or of one. The top level is 1."""
        return matrix_diagram(self._snapshot.graph, self._criticality, level)

    def control_uses(self, name: str | None = None) -> list[controls.ControlUse]:
        """Return what depends on each control, or on those of one id or text, the worst first."""
        graph = self._snapshot.graph
        every = sorted(graph.all(Control), key=lambda it: (text_key(it.name), it.kind))
        found = [
            it for it in every if name in (None, it.id) or text_key(name or "") == text_key(it.name)
        ]
        if name is not None and not found:
            raise NotFoundError(
                f'There is no control "{name}". {choices(name, (it.name for it in every))}'
            )
        uses = (controls.control_use(self._snapshot, it) for it in found)
        badness = graph.ranks.badness
        return sorted(
            uses, key=lambda it: (-badness("severity", it.rolled_up_severity), -len(it.failures))
        )

    def actions(self, *, today: date | None = None) -> list[TrackedAction]:
        """Return the overdue actions, then the other open ones by date, then the rest."""
        return tracked_actions(self._snapshot, today or date.today())

    def action(self, name: str) -> TrackedAction:
        """Return the action with this id or text."""
        every = self.actions()
        found = [it for it in every if name == it.id or text_key(name) == text_key(it.name)]
        if len(found) > 1:
            options = listing(f"{it.id}, in {it.source}" for it in found)
            raise NotFoundError(f'"{name}" could be {options}. Give its id.')
        if not found:
            raise NotFoundError(
                f'There is no action "{name}". {choices(name, (it.name for it in every))}'
            )
        return found[0]

    def process_steps(self) -> list[process.ProcessStep]:
        """Return the steps of the process FMEAs, in order."""
        return process.process_steps(self._snapshot)

    def control_plan(self) -> list[process.ControlPlanRow]:
        """Return the control plan that the process FMEAs imply."""
        return process.control_plan(self._snapshot)

    def to_control_plan(self) -> bytes:
        """Return the control plan as xlsx. Raises `NotFoundError` without a process FMEA."""
        from .formats.worksheets.writing.controlplan import control_plan_bytes

        process.require_process(rows := self.control_plan())
        return control_plan_bytes(rows, self._snapshot.graph.project.name)

    def life_cost(self, *, trials: int = 0, seed: int = 0) -> costs.LifeCost:
        """Return the yearly costs of failure, availability, and what actions save.

        `trials` adds a Monte Carlo run over the three-point estimates. One `seed` gives one result.
        """
        return costs.life_cost(self._snapshot, trials, seed)

    def check(
        self, *, only: Iterable[str] = (), ignore: Iterable[str] = (), today: date | None = None
    ) -> list[Finding]:
        """Return every finding, by file and row. `only` and `ignore` take codes."""
        return check(self._snapshot, today or date.today(), only, ignore)
