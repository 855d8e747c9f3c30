"""Fault trees, common causes, findings, suggestions and diagrams."""

import base64
from functools import cached_property

import strawberry

import fmeagraph
from fmeagraph import GroupKind, ProbabilityBasis

from .base import InProject
from .connections import After, Connection, First, LongConnection, long_page, page
from .failures import Failure, FailureMode, Quantity
from .fields import BigInt, attribute, resolver, view
from .structure import Source


@view
class Diagram(InProject):
    """A drawing, rendered only in the formats that are asked for."""

    dot: str = attribute("value.dot", "The Graphviz source.")

    @resolver
    def svg(self) -> str:
        """The drawing as SVG."""
        return str(self.value.svg())

    @resolver
    def png(self) -> str:
        """The drawing as PNG, in Base64."""
        return base64.b64encode(self.value.png()).decode()


@view
class BasicEvent(InProject):
    """A leaf of a fault tree: a cause that is no mode, or a mode without causes."""

    id: strawberry.ID = attribute("value.id", "The id of its failure.")
    name: str = attribute("value.name", "The text of its failure.")
    label: str = attribute("value.label", 'The item and the text, as "Item: text".')
    probability: float | None = attribute("value.probability", "Null where there is no data.")
    basis: ProbabilityBasis = attribute("value.basis", "Where the probability comes from.")
    repeated: bool = attribute("value.repeated", "Whether it is an input more than once.")

    @resolver
    def failure(self) -> Failure:
        """The cause or the failure mode."""
        return self.one(self.value.id)


@view
class TreeGate(InProject):
    """A gate of a fault tree."""

    id: strawberry.ID = attribute("value.id", "The id by which other gates name it.")
    gate: str = attribute("value.gate", 'OR, AND or "k of n".')
    threshold: int = attribute("value.threshold", "How many inputs must occur.")
    repeated: bool = attribute("value.repeated", "Whether it is an input more than once.")

    @resolver
    def failure(self) -> Failure | None:
        """What the gate gives; null for a mode's own gate where others are OR-ed beside it."""
        return self.one(self.value.failure and self.value.failure.id)

    @resolver
    def inputs(self, first: First = None, after: After = None) -> Connection[strawberry.ID]:
        """The ids of the gates and events under it."""
        return page(self.value.inputs, strawberry.ID, first, after)


@view
class CutSet(InProject):
    """Events that cause the top event together, with none to spare."""

    probability: float | None = attribute("value.probability", "Null if an event has no data.")

    @resolver
    def events(self, first: First = None, after: After = None) -> Connection[BasicEvent]:
        """The events."""
        return self.each(BasicEvent, self.value.events, first, after)


@view
class FaultTree(Quantity):
    """The fault tree under an end effect or a failure mode."""

    @cached_property
    def outline(self) -> fmeagraph.FaultTree:
        return self.project.fault_tree(self.node, cut_sets=0)

    @property
    def count(self) -> int:
        return self.snapshot.quantified(self.node).cut_sets.count()

    cut_set_count: BigInt = attribute("count", "The exact number of minimal cut sets.")

    @resolver
    def top(self) -> Failure:
        """The top event."""
        return self.one(self.node)

    @resolver
    def cut_sets(self, first: First = None, after: After = None) -> LongConnection[CutSet]:
        """The minimal cut sets, the most probable first. An event without data ranks as certain."""
        return long_page(
            self.count,
            lambda most: self.project.fault_tree(self.node, cut_sets=most).cut_sets,
            lambda cut_set: CutSet(self.project, cut_set),
            first,
            after,
        )

    @resolver
    def events(self, first: First = None, after: After = None) -> Connection[BasicEvent]:
        """The basic events."""
        return self.each(BasicEvent, self.outline.events, first, after)

    @resolver
    def gates(self, first: First = None, after: After = None) -> Connection[TreeGate]:
        """The gates."""
        return self.each(TreeGate, self.outline.gates, first, after)

    @resolver
    def diagram(self) -> Diagram:
        """The tree, drawn with gate symbols."""
        return Diagram(self.project, self.project.fault_tree_diagram(self.node))


@view
class CommonCauseGroup(InProject):
    """Failures that can strike several failure modes at once."""

    kind: GroupKind = attribute("value.kind", "How the group was found.")
    name: str = attribute("value.name", "The text of its failures.")
    defeats_redundancy: bool = attribute(
        "value.defeats_redundancy", "Whether its failures alone trip an AND or voting gate."
    )

    @resolver
    def failures(self, first: First = None, after: After = None) -> Connection[Failure]:
        """The one shared failure, or the similar ones."""
        return self.many((failure.id for failure in self.value.failures), first, after)

    @resolver
    def modes(self, first: First = None, after: After = None) -> Connection[FailureMode]:
        """The failure modes that they feed."""
        return self.many((mode.id for mode in self.value.modes), first, after)

    @resolver
    def defeated_modes(self, first: First = None, after: After = None) -> Connection[FailureMode]:
        """The failure modes whose AND or voting gate they trip."""
        return self.many((mode.id for mode in self.value.defeated_modes), first, after)


@view
class Finding(InProject):
    """Something that an engineer should look at."""

    code: str = attribute("value.code", "A stable code, such as severity-understated.")
    message: str = attribute("value.message", "What is wrong, in words.")
    subject: strawberry.ID = attribute("value.subject", "The id of what it concerns.")

    @resolver
    def source(self) -> Source:
        """The row to look at."""
        return Source(self.project, self.value.source)


@view
class LinkSuggestion(InProject):
    """Equal texts that no rule links. `link` accepts it and `unlink` rejects it."""

    @resolver
    def source(self) -> Failure:
        """The cause or the effect."""
        return self.one(self.value.source.id)

    @resolver
    def mode(self) -> FailureMode:
        """The failure mode that it may be."""
        return self.one(self.value.mode.id)
