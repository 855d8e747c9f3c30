"""Common causes, findings and diagrams."""

import base64

import strawberry

import fmeagraph
from fmeagraph import CauseCategory, CommonCauseModel, GroupKind

from .base import InProject, Resource
from .connections import After, Connection, First, page
from .failures import Failure, FailureMode
from .fields import attribute, resolver, view
from .structure import Source


@view
class Diagram:
    """A drawing, rendered only in the formats that are asked for."""

    def __init__(self, value: fmeagraph.Diagram) -> None:
        self.value = value

    dot: str = attribute("value.dot", "The Graphviz source.")

    @resolver
    def svg(self) -> str:
        """The drawing as SVG."""
        return str(self.value.svg())

    @resolver
    def png(self) -> str:
        """The drawing as PNG, in Base64."""
        return base64.b64encode(self.value.png()).decode()

    @resolver
    def pdf(self) -> str:
        """The drawing as PDF, in Base64."""
        return base64.b64encode(self.value.pdf()).decode()


@view
class CommonCauseGroup(InProject):
    """Failures that can strike several failure modes at once."""

    id: strawberry.ID = attribute("value.id", "What the mutations for groups and `delete` take.")
    category: CauseCategory | None = attribute(
        "value.category", "As declared, or else as its words suggest."
    )
    model: CommonCauseModel | None = attribute("value.model", "The model of a declared group.")
    probability_increase: float | None = attribute(
        "value.probability_increase",
        "For a similar group, the most that an end effect's probability would rise if it were one "
        "event. Null where data are lacking.",
    )
    kind: GroupKind = attribute("value.kind", "How the group was found.")
    name: str = attribute("value.name", "The text of its failures.")
    defeats_redundancy: bool = attribute(
        "value.defeats_redundancy", "Whether its failures alone trip an AND or voting gate."
    )

    rejected: bool = attribute(
        "value.rejected", "Whether a person found its similar failures to have no common cause."
    )

    @resolver
    def factors(self, first: First = None, after: After = None) -> Connection[float]:
        """The factors of a declared group's model."""
        return page(self.value.factors, float, first, after)

    @resolver
    def failures(self, first: First = None, after: After = None) -> Connection[Failure]:
        """The one shared failure, or the members."""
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
class DeclaredGroup(Resource):
    """Basic events that a person says can fail together."""

    @resolver
    def group(self) -> CommonCauseGroup:
        """Its members, model and bearing."""
        return CommonCauseGroup(self.project, self.project.common_cause(self.value.id))


@view
class Finding(InProject):
    """Something that an engineer should look at."""

    code: str = attribute("value.code", "A stable code, such as severity-understated.")
    level: fmeagraph.Level = attribute("value.level", "How much it weighs.")
    message: str = attribute("value.message", "What is wrong, in words.")
    subject: strawberry.ID = attribute("value.subject", "The id of what it concerns.")

    @resolver
    def source(self) -> Source:
        """The row to look at."""
        return Source(self.project, self.value.source)
