"""Failure modes, causes, effects and end effects, and the ways between them."""

from typing import TYPE_CHECKING, Annotated

import strawberry

import fmeagraph
from fmeagraph import ActionPriority, LinkOrigin, LinkStatus
from fmeagraph.analysis.links import as_link
from fmeagraph.analysis.results import Likelihood
from fmeagraph.analysis.rollup.severity import stated_severity
from fmeagraph.analysis.ties import ties
from fmeagraph.model.caching import cached_property
from fmeagraph.model.entities import CitationStatus, EffectLevel, Hazard
from fmeagraph.model.integrity_levels import Integrity

from .base import InProject, Resource
from .connections import After, Connection, First, LongConnection, long_page, page
from .fields import argument, attribute, interface, resolver, view
from .structure import ActionType, Control, Function, Item, Row, Source

if TYPE_CHECKING:
    from .trees import FaultTree

_FaultTree = Annotated["FaultTree", strawberry.lazy("fmeagraph.api.trees")]


@interface
class Failure(Resource):
    """Something that goes wrong. In walks, a linked cause or effect stands for its mode."""

    name: str = attribute("value.name", "The text, as typed.")

    @resolver
    def label(self) -> str:
        """The item and the text, as "Item: text"."""
        return self.graph.label(self.value.id)

    @resolver
    def item(self) -> Item | None:
        """The item that it stands under; for a cause, its mode's; null for an end effect."""
        return self.one(self.graph.item_of(self.value))

    @resolver
    def severity(self) -> int | None:
        """The worst severity that its rows state; for a hazard, its own."""
        return stated_severity(self.graph, self.value.id)

    @resolver
    def keys(self, first: First = None, after: After = None) -> Connection[str]:
        """The author's own ids for its rows."""
        return page(self.snapshot.keys(self.value.id), str, first, after)

    @resolver
    def ties(self, first: First = None, after: After = None) -> Connection[str]:
        """In words, its links, declared group and set gate. `rename` keeps them; `setTexts` not."""
        return page(list(ties(self.graph, self.value.id)), str, first, after)

    def worst(self, rating: str) -> int | None:
        ranks = self.graph.ranks
        return ranks.worst(rating, (getattr(ranks.stated(row), rating) for row in self.used_by))

    @resolver
    def leads_to(self, first: First = None, after: After = None) -> Connection["Failure"]:
        """The failures one step up."""
        return self.many((it.id for it in self.project.leads_to(self.value.id)), first, after)

    @resolver
    def caused_by(self, first: First = None, after: After = None) -> Connection["Failure"]:
        """The failures one step down."""
        return self.many((it.id for it in self.project.caused_by(self.value.id)), first, after)

    @resolver
    def rows(self, first: First = None, after: After = None) -> Connection[Row]:
        """The rows that state it."""
        return self.each(Row, self.used_by, first, after)


@interface
class Quantity(InProject):
    """Something with an exact probability, in which a shared event counts once."""

    @property
    def likelihood(self) -> Likelihood:
        return self.snapshot.likelihood(self.node)

    @property
    def node(self) -> str:
        return self.graph.node(self.value.id)

    @property
    def integrity(self) -> Integrity:
        return self.snapshot.integrity(self.node)

    asil: str | None = attribute("integrity.asil", "The highest ASIL of the hazards at stake.")
    sil: int | None = attribute("integrity.sil", "Their highest SIL.")
    performance_level: str | None = attribute(
        "integrity.performance_level", "Their highest required performance level."
    )

    probability: float | None = attribute(
        "likelihood.probability", "Null where there is `missingData` or a `problem`."
    )
    lower_bound: float = attribute(
        "likelihood.lower_bound", "The probability if the events without data never occur."
    )
    upper_bound: float = attribute(
        "likelihood.upper_bound", "The probability if the events without data always occur."
    )
    estimated: bool = attribute("likelihood.estimated", "Whether it rests on an occurrence rank.")
    problem: str | None = attribute("likelihood.problem", "Why no probability could be computed.")

    @resolver
    def missing_data(self, first: First = None, after: After = None) -> Connection[Failure]:
        """The basic events that have no probability, usable rate or occurrence."""
        return self.many((event.id for event in self.likelihood.missing_data), first, after)


@view
class Path(InProject):
    """One way from a failure up to an end effect."""

    @resolver
    def steps(self, first: First = None, after: After = None) -> Connection[Failure]:
        """The failures along the way, the end effect last."""
        return self.many((step.id for step in self.value), first, after)


@interface
class RolledUp(Quantity):
    """A failure mode or a cause, with what it leads to in the end."""

    @resolver
    def rolled_up_severity(self) -> int | None:
        """The severity of its worst end effect or, if none is rated, the highest on the way."""
        return self.snapshot.reach[self.node].severity

    @resolver
    def end_effects(self, first: First = None, after: After = None) -> Connection["EndEffect"]:
        """The end effects that it reaches through any gate, the most severe first."""
        reached = self.snapshot.reach[self.node].end_effects
        return self.many(self.snapshot.by_severity(reached), first, after)

    @resolver
    def hazards(self, first: First = None, after: After = None) -> Connection["EndEffect"]:
        """The hazards and safety goals that it reaches, by key."""
        reached = self.snapshot.reach[self.node].end_effects
        return self.many(filter(reached.__contains__, self.graph.hazards), first, after)

    @resolver
    def single_point_for(self, first: First = None, after: After = None) -> Connection["EndEffect"]:
        """The end effects that it causes with nothing else failed."""
        return self.many(self.snapshot.by_severity(self.snapshot.alone[self.node]), first, after)

    @resolver
    def paths(
        self,
        to: Annotated[str | None, argument("Only to the end effect of this text or id.")] = None,
        first: First = None,
        after: After = None,
    ) -> LongConnection[Path]:
        """The paths up to the end effects."""
        project, node = self.project, self.node
        count, paths = project.path_count(node, to), project.paths(node, to)
        return long_page(count, lambda _: paths, lambda path: Path(project, path), first, after)

    @resolver
    def controls(self, first: First = None, after: After = None) -> Connection[Control]:
        """The controls on its rows."""
        rows = self.graph.rows_of(self.value.id)
        return self.many((control for row in rows for control in row.controls), first, after)

    @resolver
    def actions(self, first: First = None, after: After = None) -> Connection[ActionType]:
        """The actions on its rows."""
        rows = self.graph.rows_of(self.value.id)
        return self.many((action for row in rows for action in row.actions), first, after)


def _fault_tree(top: Failure) -> "FaultTree":
    from .trees import fault_tree

    return fault_tree(top.project, top.value.id)


@view
class FailureMode(Failure, RolledUp):
    """A way in which an item fails."""

    @cached_property
    def rollup(self) -> fmeagraph.ModeRollup:
        return self.snapshot.mode(self.value.id)

    gate: str | None = attribute(
        "rollup.gate", 'OR, AND or "k of n" failed; null where nothing leads to the mode.'
    )
    rpn: int | None = attribute("rollup.rpn", "The highest RPN of its rows.")
    action_priority: ActionPriority | None = attribute(
        "rollup.action_priority", "The highest Action Priority of its rows."
    )
    rolled_up_rpn: int | None = attribute(
        "rollup.rolled_up_rpn", "The highest RPN at the rolled-up severity."
    )
    rolled_up_action_priority: ActionPriority | None = attribute(
        "rollup.rolled_up_action_priority", "The highest Action Priority at the rolled-up severity."
    )

    @resolver
    def functions(self, first: First = None, after: After = None) -> Connection[Function]:
        """The functions that it defeats."""
        return self.many(self.graph.functions_of(self.value), first, after)

    @resolver
    def causes(self, first: First = None, after: After = None) -> Connection["Cause"]:
        """The causes that its rows list."""
        return self.many((row.cause for row in self.used_by), first, after)

    @resolver
    def effects(self, first: First = None, after: After = None) -> Connection["Effect"]:
        """The effects that its rows list."""
        return self.many((effect for row in self.used_by for effect in row.effects), first, after)

    @resolver
    def fault_tree(self) -> _FaultTree:
        """The fault tree under this mode."""
        return _fault_tree(self)


@view
class Cause(Failure, RolledUp):
    """A cause of one failure mode. If it is linked, its logic and probability are its mode's."""

    @resolver
    def mode(self) -> FailureMode:
        """The failure mode that lists this cause."""
        return self.one(self.value.mode)

    @resolver
    def cause_item(self) -> Item | None:
        """The item that the row names as this cause's own."""
        return self.one(self.value.cause_item)

    @resolver
    def linked_mode(self) -> FailureMode | None:
        """The failure mode that this cause is; null for a basic event."""
        return self.one(self.graph.linked.get(self.value.id))

    @resolver
    def occurrence(self) -> int | None:
        """The worst occurrence that its rows state."""
        return self.worst("occurrence")

    @resolver
    def detection(self) -> int | None:
        """The worst detection rating that its rows state."""
        return self.worst("detection")


@view
class Effect(Failure):
    """An effect as the rows of one item state it."""

    level: EffectLevel = attribute("value.level", "Its place in a row's chain of effects.")

    @resolver
    def modes(self, first: First = None, after: After = None) -> Connection[FailureMode]:
        """The failure modes whose rows state it."""
        return self.many((row.mode for row in self.used_by), first, after)

    @resolver
    def linked_mode(self) -> FailureMode | None:
        """The failure mode that this effect is."""
        return self.one(self.graph.linked.get(self.value.id))

    @resolver
    def end_effect(self) -> "EndEffect | None":
        """The end effect that this is, if it ends a chain and is not linked."""
        end = self.graph.end_effect_of(self.value.id)
        return self.one(end.id if end else None)


@view
class EndEffect(Failure, Quantity):
    """A hazard, a safety goal, or the last effect of a chain that links to nothing."""

    @resolver
    def key(self) -> str | None:
        """The author's own id for a hazard or a goal."""
        return self.value.key if isinstance(self.value, Hazard) else None

    @resolver
    def kind(self) -> fmeagraph.HazardKind | None:
        """Whether it is a hazard or a goal; null for a row's last effect."""
        return self.value.kind if isinstance(self.value, Hazard) else None

    @resolver
    def severity_class(self) -> str | None:
        """A hazard's severity that is no rank, such as a HARA's S3."""
        return self.value.severity_class if isinstance(self.value, Hazard) else None

    @resolver
    def assessed(self) -> bool:
        """Whether any row reaches it. If not, the lack of single points is no all-clear."""
        return self.snapshot.net.is_assessed(self.node)

    @resolver
    def failure_modes(self, first: First = None, after: After = None) -> Connection[FailureMode]:
        """Every failure mode that reaches it, at any depth."""
        modes = (
            m.id for m in self.graph.modes if self.node in self.snapshot.reach[m.id].end_effects
        )
        return self.many(modes, first, after)

    @resolver
    def single_point_failures(
        self, first: First = None, after: After = None
    ) -> Connection[Failure]:
        """The basic events that cause it with nothing else failed."""
        return self.many(self.snapshot.single_points[self.node], first, after)

    @resolver
    def fault_tree(self) -> _FaultTree:
        """The fault tree under this end effect."""
        return _fault_tree(self)


@view
class Link(Resource):
    """Says that a cause or an effect is a failure mode elsewhere, or leads to one."""

    @cached_property
    def result(self) -> fmeagraph.FailureLink:
        return as_link(self.snapshot, self.value)

    origin: LinkOrigin = attribute("result.origin", "The rule or the person that made it.")
    status: LinkStatus = attribute("result.status", "Only an ACTIVE link counts.")
    author: str | None = attribute("result.author", "Who made or rejected it, if known.")

    @resolver
    def source(self) -> Failure:
        """The cause or the effect, or the mode that cites the other."""
        return self.one(self.result.source.id)

    @resolver
    def mode(self) -> FailureMode:
        """The failure mode that it is, or leads to."""
        if self.result.mode.role is not fmeagraph.Role.MODE:
            raise fmeagraph.FmeaError("This link leads to a hazard. Ask for its `target`.")
        return self.one(self.result.mode.id)

    @resolver
    def target(self) -> Failure:
        """The failure mode, hazard or goal at its other end."""
        return self.one(self.result.mode.id)


@view
class Citation(Resource):
    """Says that one failure leads to another, because a cell cites a key or a person says so."""

    @cached_property
    def result(self) -> fmeagraph.FailureLink:
        return as_link(self.snapshot, self.value)

    status: CitationStatus = attribute("value.status", "Only an ACTIVE citation counts.")
    key: str | None = attribute("value.key", "The key, as it is cited.")
    column: str | None = attribute("value.column", "The label of the cell's column.")
    author: str | None = attribute("result.author", "Who accepted or rejected it, if known.")

    @resolver
    def lower(self) -> Failure:
        """The mode, effect or goal that leads to the other."""
        return self.one(self.value.lower)

    @resolver
    def upper(self) -> Failure:
        """The hazard, goal, mode or cause that the other leads to."""
        return self.one(self.value.upper)

    @resolver
    def cited_in(self) -> Source | None:
        """The row of the cell; null where only a person says so."""
        return Source(self.project, self.result.cited_in) if self.result.cited_in else None
