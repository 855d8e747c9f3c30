"""What a project says of risk, criticality, costs, actions and checks."""

from datetime import date
from typing import Annotated

from fmeagraph import ActionStatus, RankBy, WorksheetFormat

from .analyses import Diagram, Finding
from .base import InProject
from .connections import After, Connection, First
from .exports import WorksheetFile
from .fields import argument, resolver, view
from .results import (
    Action,
    ControlPlanRow,
    ControlUse,
    Criticality,
    LifeCost,
    Pareto,
    ProcessStep,
    RankedRow,
    Scheme,
)

_Today = Annotated[date | None, argument("The day to judge dates by; the server's by default.")]
_Ignore = Annotated[list[str] | None, argument("The codes of the findings to leave out.")]


@view
class Method(InProject):
    """The part of a project that runs the FMEA."""

    @resolver
    def scheme(self) -> Scheme:
        """The rating scheme. If none is chosen it is IEC 60812's, and classes have no order."""
        return Scheme(self.project, self.project.scheme)

    @resolver
    def ranking(
        self,
        by: Annotated[RankBy | None, argument("What to put before the scheme's order.")] = None,
        first: First = None,
        after: After = None,
    ) -> Connection[RankedRow]:
        """The rows by current risk, severity first."""
        return self.each(RankedRow, self.project.ranking(by), first, after)

    @resolver
    def criticality(self) -> Criticality:
        """The criticality of modes and items, the matrices and the effect summary."""
        return Criticality(self.project, self.project.criticality())

    @resolver
    def pareto(self) -> Pareto:
        """The failure modes by their share of the risk."""
        return Pareto(self.project, self.project.pareto())

    @resolver
    def matrix_diagram(
        self, level: Annotated[int | None, argument("Only this level; the top is 1.")] = None
    ) -> Diagram:
        """The criticality matrix of each level."""
        return Diagram(self.project.matrix_diagram(level))

    @resolver
    def control_uses(
        self,
        name: Annotated[str | None, argument("Only the controls of this id or text.")] = None,
        first: First = None,
        after: After = None,
    ) -> Connection[ControlUse]:
        """What depends on each control, the worst first."""
        return self.each(ControlUse, self.project.control_uses(name), first, after)

    @resolver
    def actions(
        self,
        open: Annotated[bool | None, argument("Only the open ones, or only the others.")] = None,
        overdue: Annotated[bool | None, argument("Only the overdue ones, or the others.")] = None,
        status: Annotated[ActionStatus | None, argument("Only those of this status.")] = None,
        today: _Today = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Action]:
        """The overdue actions, then the other open ones by date, then the rest."""
        found = [
            it
            for it in self.project.actions(today=today)
            if open in (None, it.is_open) and overdue in (None, bool(it.overdue))
            if status in (None, it.status)
        ]
        return self.each(Action, found, first, after)

    @resolver
    def process_steps(self, first: First = None, after: After = None) -> Connection[ProcessStep]:
        """The steps of the process FMEAs, in order."""
        return self.each(ProcessStep, self.project.process_steps(), first, after)

    @resolver
    def control_plan(self, first: First = None, after: After = None) -> Connection[ControlPlanRow]:
        """The control plan that the process FMEAs imply."""
        return self.each(ControlPlanRow, self.project.control_plan(), first, after)

    @resolver
    def control_plan_file(self) -> WorksheetFile:
        """The control plan as xlsx."""
        return WorksheetFile(WorksheetFormat.XLSX, self.project.to_control_plan())

    @resolver
    def life_cost(
        self,
        trials: Annotated[int, argument("The Monte Carlo trials over three-point estimates.")] = 0,
        seed: Annotated[int, argument("Their seed.")] = 0,
    ) -> LifeCost:
        """The yearly costs of failure, availability, and what actions save."""
        return LifeCost(self.project, self.project.life_cost(trials=trials, seed=seed))

    @resolver
    def check(
        self,
        only: Annotated[list[str] | None, argument("The only codes to check.")] = None,
        ignore: _Ignore = None,
        today: _Today = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Finding]:
        """Every finding, by file and row: those on the method, and those of `findings`."""
        found = self.project.check(only=only or (), ignore=ignore or (), today=today)
        return self.each(Finding, found, first, after)

    @resolver
    def report(self, ignore: _Ignore = None, today: _Today = None) -> str:
        """The FMEA report, as one HTML file."""
        return self.project.to_report(ignore=ignore or (), today=today)
