"""The pieces from which the GraphQL types are made."""

from collections.abc import Callable
from inspect import cleandoc
from operator import attrgetter
from typing import Any, NewType, TypeVar, cast

import strawberry

import fmeagraph
from fmeagraph.model.entities import EffectLevel

T = TypeVar("T")

BigInt = NewType("BigInt", int)


def resolver(function: Callable[..., Any]) -> Any:
    """Make a method a field, described by its docstring."""
    return strawberry.field(function, description=_description(function))


def attribute(path: str, description: str) -> Any:
    """Return a field that reads an attribute, such as "value.name", when it is asked for."""
    read = attrgetter(path)
    return strawberry.field(resolver=lambda root: read(root), description=description)


def described(description: str) -> Any:
    return strawberry.field(description=description)


def argument(description: str) -> Any:
    return strawberry.argument(description=description)


def _description(subject: object) -> str:
    return " ".join(cleandoc(subject.__doc__ or "").split())


def library(info: strawberry.Info) -> fmeagraph.Library:
    return cast(fmeagraph.Library, info.context["library"])


def view(cls: type[T]) -> type[T]:
    """Make a class an object type, described by its docstring, and keep its own constructor."""
    return _keeping_constructor(cls, strawberry.type)


def interface(cls: type[T]) -> type[T]:
    return _keeping_constructor(cls, strawberry.interface)


def _keeping_constructor(cls: type[T], decorate: Callable[..., Any]) -> type[T]:
    constructor = cls.__init__
    decorated = decorate(cls, description=_description(cls))
    decorated.__init__ = constructor
    return cast(type[T], decorated)


for _enum in (
    fmeagraph.ActionPriority,
    fmeagraph.ControlKind,
    EffectLevel,
    fmeagraph.GroupKind,
    fmeagraph.LinkOrigin,
    fmeagraph.LinkStatus,
    fmeagraph.ProbabilityBasis,
):
    strawberry.enum(_enum, description=_description(_enum))
