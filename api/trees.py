"""Fault trees, whether of a project or of Open-PSA files, and what-ifs on them."""

import base64
from collections.abc import Sequence
from typing import Annotated, Any

import strawberry

import fmeagraph
from fmeagraph import Budget, ProbabilityBasis
from fmeagraph.model.caching import cached_property
from fmeagraph.trees import checked_times, study_of

from .analyses import Diagram
from .base import InProject
from .connections import After, Connection, First, LongConnection, long_page, page
from .failures import Failure
from .fields import BigInt, argument, attribute, described, resolver, view
from .limits import check_budget

_Depth = Annotated[int | None, argument("The most levels of gates to draw.")]
_Highlight = Annotated[int, argument("How many of the leading cut sets to mark.")]


@strawberry.input(description="What an analysis may spend before it refuses.")
class BudgetInput:
    nodes: int = strawberry.field(default=Budget().nodes, description="In one decision diagram.")
    seconds: float = strawberry.field(default=Budget().seconds, description="For one step.")


@strawberry.input(description="A failure, with the probability that it is to have.")
class ChangeInput:
    failure: str = described('Its id, its text or "Item: text"; in Open-PSA, its name or label.')
    probability: float = described("1 for failed, 0 for perfect, or anything between.")


Spending = Annotated[BudgetInput | None, argument("What the analysis may spend.")]
Changes = Annotated[list[ChangeInput], argument("The failures to change.")]


def budget_of(given: BudgetInput | None) -> Budget:
    return check_budget(Budget(given.nodes, given.seconds)) if given else Budget()


def what_if(
    trees: fmeagraph.FaultTrees, changes: list[ChangeInput], budget: BudgetInput | None
) -> Sequence[fmeagraph.EffectShift]:
    wanted = {it.failure: it.probability for it in changes}
    if len(wanted) < len(changes):
        raise fmeagraph.FmeaError("A failure is named twice. Give each one probability.")
    return trees.what_if(wanted, budget=budget_of(budget))


class InTrees:
    """A value that belongs to a project, or to an Open-PSA model that has none."""

    def __init__(self, trees: fmeagraph.FaultTrees, value: Any = None) -> None:
        self.trees, self.value = trees, value

    def each(
        self, kind: Any, values: Sequence[object], first: int | None, after: str | None
    ) -> Any:
        return page(values, lambda value: kind(self.trees, value), first, after)

    def failure_with(self, node: str | None) -> Any:
        if not isinstance(self.trees, fmeagraph.Project):
            return None
        within = InProject(self.trees)
        return within.one(node) if node in within.graph.entities else None


@view
class TreeNode(InTrees):
    """A gate or an event by name."""

    id: strawberry.ID = attribute("value.id", "The id of its failure, or its Open-PSA name.")
    name: str = attribute("value.name", "The text of its failure, or its Open-PSA name.")
    label: str = attribute(
        "value.label", 'Its item and text as "Item: text", or its Open-PSA label.'
    )

    @resolver
    def failure(self) -> Failure | None:
        """The failure; null outside a project, and for a common event or a β."""
        return self.failure_with(self.value.id)


@view
class BasicEvent(TreeNode):
    """A leaf of a fault tree."""

    probability: float | None = attribute("value.probability", "Null where there is no data.")
    basis: ProbabilityBasis = attribute("value.basis", "Where the probability comes from.")
    repeated: bool = attribute("value.repeated", "Whether it is an input more than once.")


@view
class Importance(BasicEvent):
    """An event's importance. P₁ and P₀ are the top's probability P with and without the event."""

    birnbaum: float | None = attribute("value.birnbaum", "P₁ − P₀; null if an event lacks data.")
    criticality: float | None = attribute("value.criticality", "p(P₁ − P₀)/P, or Fussell-Vesely.")
    diagnostic: float | None = attribute("value.diagnostic", "pP₁/P.")
    raw: float | None = attribute("value.raw", "The risk achievement worth, P₁/P.")
    rrw: float | None = attribute("value.rrw", "The risk reduction worth, P/P₀; null if infinite.")
    essential: bool = attribute("value.essential", "Whether P₀ is 0, so that `rrw` is infinite.")


@view
class ImpliedRow(BasicEvent):
    """The FMEA row that a basic event implies."""

    end_effect: str = attribute("value.end_effect", "The top event.")
    single_point: bool = attribute("value.single_point", "Whether it causes the top event alone.")

    @resolver
    def next_effects(self, first: First = None, after: After = None) -> Connection[str]:
        """The gates that it is an input of."""
        return page(self.value.next_effects, str, first, after)


@view
class TreeGate(InTrees):
    """A gate of a fault tree."""

    id: strawberry.ID = attribute("value.id", "The id by which other gates name it.")
    gate: str = attribute(
        "value.gate", 'OR, AND or "k of n"; from Open-PSA also NOT, NOR, NAND, XOR, TRUE or FALSE.'
    )
    threshold: int = attribute("value.threshold", "How many inputs must occur.")
    repeated: bool = attribute("value.repeated", "Whether it is an input more than once.")

    @resolver
    def failure(self) -> Failure | None:
        """What the gate gives; null outside a project, and if it only serves the logic."""
        return self.failure_with(self.value.id)

    @resolver
    def inputs(self, first: First = None, after: After = None) -> Connection[strawberry.ID]:
        """The ids of the gates and events under it."""
        return page(self.value.inputs, strawberry.ID, first, after)


@view
class CutSet(InTrees):
    """Events that cause the top event together, with none to spare."""

    probability: float | None = attribute("value.probability", "Null if an event has no data.")
    share: float | None = attribute("value.share", "Its probability over the top event's.")

    @resolver
    def events(self, first: First = None, after: After = None) -> Connection[BasicEvent]:
        """The events."""
        return self.each(BasicEvent, self.value.events, first, after)


@view
class OrderCount(InTrees):
    """How many minimal cut sets have one number of events."""

    order: int = attribute("value.order", "The number of events.")
    count: BigInt = attribute("value.count", "The exact number of cut sets.")


@view
class TimePoint(InTrees):
    """The top event's probability at one time."""

    hours: float = attribute("value.hours", "The time.")
    probability: float | None = attribute("value.probability", "Null if an event has no data.")


@view
class Likelihood(InTrees):
    """An exact probability, or bounds where events lack data."""

    @property
    def likelihood(self) -> fmeagraph.Likelihood:
        return self.value

    probability: float | None = attribute("likelihood.probability", "Null if an event has no data.")
    lower_bound: float = attribute("likelihood.lower_bound", "With those events never occurring.")
    upper_bound: float = attribute("likelihood.upper_bound", "With those events always occurring.")
    estimated: bool = attribute("likelihood.estimated", "Whether it rests on an occurrence rank.")
    problem: str | None = attribute("likelihood.problem", "Why no probability could be computed.")

    @resolver
    def missing_data(self, first: First = None, after: After = None) -> Connection[TreeNode]:
        """The events that have no probability."""
        return self.each(TreeNode, self.likelihood.missing_data, first, after)


@view
class EffectShift(InTrees):
    """A top event as it is, and as it would be."""

    id: strawberry.ID = attribute("value.id", "Its id.")
    name: str = attribute("value.name", "Its text.")
    moved: bool = attribute("value.moved", "Whether its probability or its bounds differ.")

    @resolver
    def before(self) -> Likelihood:
        """As it is."""
        return Likelihood(self.trees, self.value.before)

    @resolver
    def after(self) -> Likelihood:
        """With the changes."""
        return Likelihood(self.trees, self.value.after)


@view
class FaultTree(Likelihood):
    """The fault tree under an end effect, a failure mode or a gate."""

    @property
    def likelihood(self) -> fmeagraph.Likelihood:
        return self.value.likelihood

    @cached_property
    def count(self) -> int:
        return self.value.cut_sets.count()

    cut_set_count: BigInt = attribute("count", "The exact number of minimal cut sets.")

    @resolver
    def top(self) -> TreeNode:
        """The top event."""
        return TreeNode(self.trees, self.value.source.ref(self.value.top))

    @resolver
    def coherent(self) -> bool:
        """False if the tree has negation. A cut set then holds while no other event occurs."""
        return self.value.tree.is_coherent()

    @resolver
    def cut_sets(self, first: First = None, after: After = None) -> LongConnection[CutSet]:
        """The minimal cut sets, the most probable first. An event without data ranks as certain."""
        return long_page(
            self.count, self.value.leading_cut_sets, lambda it: CutSet(self.trees, it), first, after
        )

    @resolver
    def cut_sets_by_order(self, first: First = None, after: After = None) -> Connection[OrderCount]:
        """The number of minimal cut sets of each order."""
        return self.each(OrderCount, self.value.orders, first, after)

    @resolver
    def events(self, first: First = None, after: After = None) -> Connection[BasicEvent]:
        """The basic events."""
        return self.each(BasicEvent, list(self.value.events.values()), first, after)

    @resolver
    def gates(self, first: First = None, after: After = None) -> Connection[TreeGate]:
        """The gates."""
        return self.each(TreeGate, self.value.gates, first, after)

    @resolver
    def importance(self, first: First = None, after: After = None) -> Connection[Importance]:
        """Every event's importance measures, the most critical first."""
        return self.each(Importance, self.value.importance, first, after)

    @resolver
    def over_time(
        self,
        hours: Annotated[list[float], argument("The times.")],
        first: First = None,
        after: After = None,
    ) -> Connection[TimePoint]:
        """The probability at other times. Stated probabilities and ranks do not change with it."""
        return self.each(TimePoint, self.value.over_time(checked_times(hours)), first, after)

    @resolver
    def implied_rows(self, first: First = None, after: After = None) -> Connection[ImpliedRow]:
        """The FMEA rows that the tree implies, the single points first."""
        return self.each(ImpliedRow, self.value.implied_rows(), first, after)

    @resolver
    def mef(self) -> str:
        """The tree as Open-PSA MEF."""
        return self.trees.to_mef(self.value.top)

    @resolver
    def diagram(self, depth: _Depth = None, highlight: _Highlight = 0) -> Diagram:
        """The tree in one drawing, with gate symbols."""
        top, budget = self.value.top, self.value.budget
        return Diagram(
            self.trees.fault_tree_diagram(top, depth=depth, highlight=highlight, budget=budget)
        )

    def _pages(self, depth: int | None, highlight: int) -> Sequence[fmeagraph.Diagram]:
        top, budget = self.value.top, self.value.budget
        return self.trees.fault_tree_pages(top, depth=depth, highlight=highlight, budget=budget)

    @resolver
    def pages(
        self,
        depth: _Depth = None,
        highlight: _Highlight = 0,
        first: First = None,
        after: After = None,
    ) -> Connection[Diagram]:
        """The whole tree as pages that transfer symbols join."""
        return page(self._pages(depth, highlight), Diagram, first, after)

    @resolver
    def pdf(self, depth: _Depth = None, highlight: _Highlight = 0) -> str:
        """Those pages as one PDF, in Base64."""
        return base64.b64encode(fmeagraph.to_pdf(self._pages(depth, highlight))).decode()


def fault_tree(
    trees: fmeagraph.FaultTrees, top: str | None, budget: BudgetInput | None = None
) -> FaultTree:
    return FaultTree(trees, study_of(trees, top, budget_of(budget)))


@view
class MefModel(InTrees):
    """Open-PSA files, analysed as they are. Nothing is stored."""

    mission_time: float | None = attribute(
        "trees.mission_time", "The system mission time, in hours."
    )

    @resolver
    def tops(self, first: First = None, after: After = None) -> Connection[str]:
        """The names of the gates that are no other gate's input."""
        return page(self.value.tops(), str, first, after)

    @resolver
    def fault_tree(
        self,
        top: Annotated[str | None, argument("A gate's name or label.")] = None,
        budget: Spending = None,
    ) -> FaultTree:
        """A fault tree. `top` may be left out where there is only one."""
        return fault_tree(self.trees, top, budget)

    @resolver
    def what_if(
        self, changes: Changes, budget: Spending = None, first: First = None, after: After = None
    ) -> Connection[EffectShift]:
        """Each top's probability before and after, those that move first."""
        return self.each(EffectShift, what_if(self.trees, changes, budget), first, after)


@view
class EventMatch(InProject):
    """An event of an imported tree, and the FMEA's failure that it is."""

    linked: bool = attribute("value.linked", "False if only their texts match.")

    @resolver
    def event(self) -> Failure:
        """The tree's event."""
        return self.one(self.value.event.id)

    @resolver
    def failure(self) -> Failure:
        """The FMEA's failure."""
        return self.one(self.value.failure.id)


@view
class TreeCheck(InProject):
    """An imported tree beside the FMEA."""

    top: str = attribute("value.top", "The tree's top event.")

    @resolver
    def against(self, first: First = None, after: After = None) -> Connection[Failure]:
        """The FMEA's end effects or modes that it was compared with."""
        return self.many((it.id for it in self.value.against), first, after)

    @resolver
    def matches(self, first: First = None, after: After = None) -> Connection[EventMatch]:
        """The events that the FMEA has."""
        return self.each(EventMatch, self.value.matches, first, after)

    @resolver
    def events_without_mode(self, first: First = None, after: After = None) -> Connection[Failure]:
        """The events that the FMEA lacks."""
        return self.many((it.id for it in self.value.events_without_mode), first, after)

    @resolver
    def missing(self, first: First = None, after: After = None) -> Connection[Failure]:
        """The modes and root causes that reach the top in the FMEA, but are not in the tree."""
        return self.many((it.id for it in self.value.missing), first, after)
