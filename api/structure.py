"""Items, functions, controls, worksheets and rows."""

from typing import TYPE_CHECKING, Annotated

import strawberry

import fmeagraph
from fmeagraph import ActionPriority, ControlKind, FmeaError
from fmeagraph.analysis.actions import worst_risk
from fmeagraph.editing.remarks import remark_cells
from fmeagraph.model import entities
from fmeagraph.model.caching import cached_property
from fmeagraph.model.scales import RATINGS

from .base import InProject, Resource
from .connections import After, Connection, First, page
from .fields import Rating, argument, attribute, resolver, view

if TYPE_CHECKING:
    from .failures import Cause, Effect, FailureMode
    from .results import Action, Risk

_FAILURES = strawberry.lazy("fmeagraph.api.failures")
_Mode = Annotated["FailureMode", _FAILURES]
_Cause = Annotated["Cause", _FAILURES]
_Effect = Annotated["Effect", _FAILURES]
_RESULTS = strawberry.lazy("fmeagraph.api.results")
ActionType = Annotated["Action", _RESULTS]
_Risk = Annotated["Risk", _RESULTS]


@view
class Item(Resource):
    """A system, subsystem, part or process step."""

    name: str = attribute("value.name", "The name, as typed.")
    key: str | None = attribute("value.key", "The author's own id for it, such as a part number.")

    @resolver
    def path(self) -> str:
        """The names from the top down to this item, joined by " > "."""
        return self.graph.hierarchy.path(self.value.id)

    @resolver
    def parent(self) -> "Item | None":
        """The item that contains this one."""
        return self.one(self.value.parent)

    @resolver
    def children(self, first: First = None, after: After = None) -> Connection["Item"]:
        """The items directly under this one."""
        return self.each(Item, self.graph.hierarchy.children(self.value.id), first, after)

    @resolver
    def functions(self, first: First = None, after: After = None) -> Connection["Function"]:
        """What the item must do."""
        return self.each(
            Function, self.graph.parts_of(self.value.id, entities.Function), first, after
        )

    @resolver
    def failure_modes(self, first: First = None, after: After = None) -> Connection[_Mode]:
        """The ways in which the item fails."""
        modes = self.graph.parts_of(self.value.id, entities.FailureMode)
        return self.many((mode.id for mode in modes), first, after)


@view
class Function(Resource):
    """What an item must do."""

    name: str = attribute("value.name", "The text, as typed.")

    @resolver
    def item(self) -> Item:
        """The item that has this function."""
        return self.one(self.value.item)

    @resolver
    def requirements(self, first: First = None, after: After = None) -> Connection[str]:
        """What it must achieve, as its rows state."""
        stated = dict.fromkeys(row.requirement for row in self.used_by if row.requirement)
        return page(list(stated), str, first, after)

    @resolver
    def failure_modes(self, first: First = None, after: After = None) -> Connection[_Mode]:
        """The failure modes that defeat this function."""
        modes = self.graph.parts_of(self.value.item, entities.FailureMode)
        defeating = (mode.id for mode in modes if self.value.id in self.graph.functions_of(mode))
        return self.many(defeating, first, after)


@view
class Control(Resource):
    """A measure in place. Rows that give one kind and text share one control."""

    name: str = attribute("value.name", "The text, as typed.")
    kind: ControlKind = attribute("value.kind", "What the control does.")

    @resolver
    def causes(self, first: First = None, after: After = None) -> Connection[_Cause]:
        """The causes that depend on this control."""
        return self.many((row.cause for row in self.used_by), first, after)

    @resolver
    def failure_modes(self, first: First = None, after: After = None) -> Connection[_Mode]:
        """The failure modes that depend on this control."""
        return self.many((row.mode for row in self.used_by), first, after)


@view
class Source:
    """Where a row stands."""

    def __init__(self, _: object, value: fmeagraph.Source) -> None:
        self.value = value

    file: str | None = attribute("value.file", "The file; null for a row made by a mutation.")
    sheet: str | None = attribute("value.sheet", "The sheet, in a workbook.")
    row: int = attribute("value.row", "The row's number, as a spreadsheet shows it.")


@view
class Cell(InProject):
    """A text under a label: a cell that is only kept, or a field of a title block."""

    label: str = attribute("value.label", "What it stands under.")
    text: str = attribute("value.text", "The content, as typed.")


@view
class Row(Resource):
    """One line of a worksheet, with its ratings as stated."""

    @cached_property
    def result(self) -> fmeagraph.WorksheetRow:
        return self.snapshot.row(self.value)

    key: str | None = attribute("value.key", "The author's own id for it.")
    gate: str | None = attribute("value.gate", "The gate, as typed.")
    severity: Rating | None = attribute("result.severity", "The stated severity.")
    occurrence: Rating | None = attribute("result.occurrence", "The stated occurrence.")
    detection: Rating | None = attribute("result.detection", "The stated detection.")
    probability: float | None = attribute("value.probability", "The stated probability.")
    failure_rate: float | None = attribute("value.failure_rate", "The failure rate, per hour.")
    rpn: int | None = attribute("result.rpn", "S × O × D, with the rolled-up S if S is blank.")
    action_priority: ActionPriority | None = attribute(
        "result.action_priority", "The Action Priority, with the rolled-up S if S is blank."
    )
    rolled_up_severity: int | None = attribute(
        "result.rolled_up_severity", "The rolled-up severity of the row's mode."
    )
    rolled_up_rpn: int | None = attribute("result.rolled_up_rpn", "The RPN at the rolled-up S.")
    rolled_up_action_priority: ActionPriority | None = attribute(
        "result.rolled_up_action_priority", "The Action Priority at the rolled-up S."
    )

    mode_ratio: float | None = attribute("value.mode_ratio", "α.")
    effect_probability: float | None = attribute("value.effect_probability", "β.")
    operating_time: float | None = attribute("value.operating_time", "t, in hours.")
    phase: str | None = attribute("value.phase", "The operating modes or mission phases, as typed.")
    requirement: str | None = attribute("value.requirement", "What the function must achieve.")
    classification: str | None = attribute(
        "value.classification", "A special characteristic's mark."
    )
    customer: str | None = attribute("value.customer", "Whom the row's effects hit.")
    design_cause: str | None = attribute("value.design_cause", "The design's cause that it names.")

    @resolver
    def current(self) -> _Risk:
        """The risk after completed actions."""
        from .results import Risk

        return Risk(self.project, self.result.current)

    @resolver
    def resulting(self) -> _Risk:
        """That at the worse of the own and the rolled-up severity. Filters and orders go by it."""
        from .results import Risk

        return Risk(self.project, worst_risk(self.snapshot, self.value))

    @resolver
    def actions(self, first: First = None, after: After = None) -> Connection[ActionType]:
        """The row's actions."""
        return self.many(self.value.actions, first, after)

    @resolver
    def source(self) -> Source:
        """Where the row stands."""
        return Source(self.project, self.graph.source(self.value))

    @resolver
    def item(self) -> Item:
        """The row's item."""
        return self.one(self.value.item)

    @resolver
    def function(self) -> Function | None:
        """The row's function."""
        return self.one(self.value.function)

    @resolver
    def mode(self) -> _Mode | None:
        """The row's failure mode; null where it names only an item or a function."""
        return self.one(self.value.mode)

    @resolver
    def cause(self) -> _Cause | None:
        """The row's cause."""
        return self.one(self.value.cause)

    @resolver
    def effects(self, first: First = None, after: After = None) -> Connection[_Effect]:
        """The row's effects, the nearest first."""
        return self.many(self.value.effects, first, after)

    @resolver
    def controls(self, first: First = None, after: After = None) -> Connection[Control]:
        """The row's controls."""
        return self.many(self.value.controls, first, after)

    @resolver
    def effect_texts(self, first: First = None, after: After = None) -> Connection[str]:
        """Each of `effects` as this row words it, with any customer before it."""
        return page(self.result.effects, str, first, after)

    @resolver
    def remarks(self) -> str | None:
        """The remarks, which are also among `otherColumns`."""
        return "\n".join(it.text for it in remark_cells(self.graph, self.value)) or None

    @resolver
    def references(self, first: First = None, after: After = None) -> Connection[Cell]:
        """The cells that cite what it leads to."""
        return self.each(Cell, self.value.references, first, after)

    @resolver
    def cause_references(self, first: First = None, after: After = None) -> Connection[Cell]:
        """The cells that cite what leads to it."""
        return self.each(Cell, self.value.cause_references, first, after)

    @resolver
    def other_columns(self, first: First = None, after: After = None) -> Connection[Cell]:
        """The cells that no analysis reads."""
        return self.each(Cell, self.value.other_columns, first, after)


@view
class Worksheet(Resource):
    """One imported table, or the rows that mutations made."""

    file: str | None = attribute("value.file", "The file; null for rows made by mutations.")
    sheet: str | None = attribute("value.sheet", "The sheet, in a workbook.")

    @resolver
    def kind(self) -> fmeagraph.WorksheetKind:
        """What it analyses."""
        return self.value.kind or fmeagraph.WorksheetKind.DESIGN

    @resolver
    def title(self) -> str:
        """The lines above the header that are no field."""
        return "\n".join(self.value.title)

    @resolver
    def header_fields(self, first: First = None, after: After = None) -> Connection[Cell]:
        """The labelled texts of the title block."""
        return self.each(Cell, self.value.header_fields, first, after)

    @resolver
    def scale(self, rating: Annotated[str, argument("severity, occurrence or detection.")]) -> str:
        """The scale that a rating is on: a range such as "1-10", or "classes"."""
        if rating not in RATINGS:
            raise FmeaError(f'There is no rating "{rating}". Choose from {", ".join(RATINGS)}.')
        return str(getattr(self.graph.scales[self.value.id], rating))

    @resolver
    def rows(self, first: First = None, after: After = None) -> Connection[Row]:
        """The rows, in the sheet's order."""
        return self.each(Row, self.used_by, first, after)
