"""The changes to what rows record: schemes, FMECA figures, actions and costs."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, Any, TypeVar, get_type_hints

import strawberry
from strawberry import ID, UNSET, Info

from fmeagraph import ActionStatus, WorksheetKind
from fmeagraph.editing import details as recording
from fmeagraph.model import entities

from .base import Resource
from .edits import InProjectNamed, edit, fields_set
from .fields import argument, mutation, view
from .imports import SchemeName, SchemeText, given_scheme
from .projects import Project
from .results import Action
from .structure import Worksheet

T = TypeVar("T")

_Failure = Annotated[ID, argument("The id of a cause, a failure mode or a row.")]


def _input(values: type, entity: type) -> Callable[[type[T]], type[T]]:
    """Make a class an input with the keys of `values`, described as the stored fields are."""

    def decorate(cls: type[T]) -> type[T]:
        meanings, kinds = get_type_hints(entity, include_extras=True), dict[str, Any]()
        for field, hint in get_type_hints(values).items():
            is_date = field.endswith("_date")
            special = list[float] if field in recording.ESTIMATES else date if is_date else None
            kinds[field] = (ActionStatus if field == "status" else special or hint) | None
            meaning = meanings[field].__metadata__[0].meaning.replace(", as typed", "")
            setattr(cls, field, strawberry.field(default=UNSET, description=meaning))
        cls.__annotations__ = kinds
        return strawberry.input(cls, description=f"{cls.__doc__} Null clears a field.")

    return decorate


@_input(recording.Details, entities.Row)
class DetailsInput:
    """FMECA figures and process texts."""


@_input(recording.ActionValues, entities.Action)
class ActionInput:
    """An action's values."""


@_input(recording.Costs, entities.Scenario)
class CostsInput:
    """Life-cost figures, each one number or [lowest, likeliest, highest]."""


_ActionValues = Annotated[ActionInput | None, argument("The values to set.")]


@view
class Records:
    """The changes to what rows record."""

    @mutation
    def set_scheme(
        self,
        info: Info,
        project: InProjectNamed,
        scheme: SchemeName = None,
        scheme_text: SchemeText = None,
    ) -> Project:
        """Choose the rating scheme, or with neither argument take the choice back."""
        return edit(info, project, lambda it: it.set_scheme(given_scheme(scheme, scheme_text)))

    @mutation
    def set_kind(
        self,
        info: Info,
        project: InProjectNamed,
        worksheet: Annotated[ID, argument("The worksheet's id.")],
        kind: Annotated[WorksheetKind, argument("What it analyses.")],
    ) -> Worksheet:
        """Say whether a worksheet is a design FMEA, a process FMEA or an FMECA."""
        return edit(info, project, lambda it: it.set_kind(worksheet, kind), worksheet)

    @mutation
    def set_details(
        self,
        info: Info,
        project: InProjectNamed,
        id: _Failure,
        values: Annotated[DetailsInput, argument("The values to set.")],
    ) -> Resource:
        """Change λ, α, β and t, the phase, or the texts of a process FMEA."""
        return edit(info, project, lambda it: it.set_details(id, **fields_set(values)), id)

    @mutation
    def set_costs(
        self,
        info: Info,
        project: InProjectNamed,
        id: _Failure,
        values: Annotated[CostsInput, argument("The values to set.")],
    ) -> Resource:
        """Change the life-cost figures of a row, a cause, or a mode without causes."""
        return edit(info, project, lambda it: it.set_costs(id, **fields_set(values)), id)

    @mutation
    def create_action(
        self,
        info: Info,
        project: InProjectNamed,
        failure: _Failure,
        name: Annotated[str, argument("What is to be done.")],
        values: _ActionValues = None,
    ) -> Action:
        """Plan an action on a row, a cause, or a mode without causes."""
        return edit(info, project, lambda it: it.create_action(failure, name, **fields_set(values)))

    @mutation
    def update_action(
        self,
        info: Info,
        project: InProjectNamed,
        id: Annotated[ID, argument("The action's id.")],
        name: Annotated[str | None, argument("Its new text.")] = None,
        values: _ActionValues = None,
    ) -> Action:
        """Change an action. Its revised ratings count once it is completed."""
        return edit(
            info, project, lambda it: it.update_action(id, name=name, **fields_set(values)), id
        )

    @mutation
    def remove_control(
        self,
        info: Info,
        project: InProjectNamed,
        failure: Annotated[ID, argument("The id of a cause or a failure mode.")],
        control: Annotated[ID, argument("The control's id.")],
    ) -> Resource:
        """Take a control off one cause or failure mode. Others that share it keep it."""
        return edit(info, project, lambda it: it.remove_control(failure, control), failure)
