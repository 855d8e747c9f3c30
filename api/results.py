"""The GraphQL types of results, made from the fields that these describe."""

from collections.abc import Callable, Iterable
from dataclasses import is_dataclass
from datetime import date
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

import strawberry

import fmeagraph
from fmeagraph.analysis.actions import tracked
from fmeagraph.model import entities
from fmeagraph.project import snapshot_of

from .base import InProject, Resource
from .changes import RowChange
from .connections import After, Connection, First, page
from .failures import Failure, FailureMode
from .fields import view
from .structure import Cell, Source

T = TypeVar("T")

_TYPES: dict[type, Any] = {fmeagraph.RowChange: RowChange, fmeagraph.Cell: Cell}
_Wrap = Callable[[Any, Any], Any]


class _Result:
    """A result, with the project that it is from, if any."""

    def __init__(self, project: fmeagraph.Project | None, value: Any) -> None:
        self.project, self.value = project, value


def _shown(hint: Any) -> tuple[Any, _Wrap]:
    """Return the GraphQL type of a value, and what makes the value one."""
    if get_origin(hint) in (UnionType, Union):
        kind, wrap = _shown(next(it for it in get_args(hint) if it is not NoneType))
        return kind | None, lambda project, it: None if it is None else wrap(project, it)
    if hint is fmeagraph.FailureRef:
        return Failure, lambda project, it: InProject(project).one(it.id)
    if hint is fmeagraph.Source:
        return Source, Source
    if isinstance(hint, type) and is_dataclass(hint):
        made = _TYPES.get(hint) or _derived(hint)(type(hint.__name__, (_Result,), {}))
        return made, made
    return hint, lambda _, it: it


def _field(name: str, hint: Any, description: str) -> Any:
    is_list = get_origin(hint) is tuple
    kind, wrap = _shown(get_args(hint)[0] if is_list else hint)
    if kind is Failure and name == "mode":
        kind = FailureMode

    def listed(root: Any, first: First = None, after: After = None) -> Any:
        return page(getattr(root.value, name), lambda it: wrap(root.project, it), first, after)

    def one(root: Any) -> Any:
        return wrap(root.project, getattr(root.value, name))

    if is_list:
        connection: Any = Connection
        return strawberry.field(listed, description=description, graphql_type=connection[kind])
    if name == "id" or name.endswith("_id"):
        kind = strawberry.ID if hint is str else strawberry.ID | None
    return strawberry.field(one, description=description, graphql_type=kind)


def _derived(result: type) -> Callable[[type[T]], type[T]]:
    """Give a class the fields of a result, and make it that result's GraphQL type."""

    def decorate(cls: type[T]) -> type[T]:
        cls.__doc__ = result.__doc__
        for name, hint in get_type_hints(result, include_extras=True).items():
            setattr(cls, name, _field(name, *get_args(hint)))
        _TYPES[result] = view(cls)
        return cls

    return decorate


@_derived(fmeagraph.Risk)
class Risk(_Result): ...


@_derived(fmeagraph.TrackedAction)
class Action(Resource):
    def __init__(self, project: fmeagraph.Project, value: Any) -> None:
        if isinstance(value, entities.Action):
            value = tracked(snapshot_of(project), value, date.today())
        super().__init__(project, value)


@_derived(fmeagraph.CheckCode)
class CheckCode(_Result): ...


@_derived(fmeagraph.ControlPlanRow)
class ControlPlanRow(_Result): ...


@_derived(fmeagraph.ControlUse)
class ControlUse(_Result): ...


@_derived(fmeagraph.Criticality)
class Criticality(_Result): ...


@_derived(fmeagraph.LifeCost)
class LifeCost(_Result): ...


@_derived(fmeagraph.Pareto)
class Pareto(_Result): ...


@_derived(fmeagraph.ProcessStep)
class ProcessStep(_Result): ...


@_derived(fmeagraph.RankedRow)
class RankedRow(_Result): ...


@_derived(fmeagraph.Scheme)
class Scheme(_Result): ...


@_derived(fmeagraph.LinkSuggestion)
class LinkSuggestion(_Result): ...


@_derived(fmeagraph.ParentSuggestion)
class ParentSuggestion(_Result): ...


@_derived(fmeagraph.Decided)
class Decided(_Result): ...


@_derived(fmeagraph.SearchHit)
class SearchHit(_Result): ...


@_derived(fmeagraph.Precedent)
class Precedent(_Result): ...


@_derived(fmeagraph.Gap)
class Gap(_Result): ...


@_derived(fmeagraph.CopiedMode)
class CopiedMode(_Result): ...


@_derived(fmeagraph.OriginChange)
class OriginChange(_Result): ...


@_derived(fmeagraph.Copied)
class Copied(_Result): ...


@_derived(fmeagraph.Comparison)
class Comparison(_Result): ...


@_derived(fmeagraph.Conflict)
class Conflict(_Result): ...


@_derived(fmeagraph.HazardSummary)
class HazardSummary(_Result): ...


@_derived(fmeagraph.MergeSummary)
class MergeSummary(_Result): ...


def between_modes(
    suggestions: Iterable[fmeagraph.LinkSuggestion],
) -> list[fmeagraph.LinkSuggestion]:
    """Return those that `LinkSuggestion` can show. The others are among `citations`."""
    return [link for link in suggestions if link.mode.role is fmeagraph.Role.MODE]
