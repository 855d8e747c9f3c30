"""Frozen dataclasses that are quick to make and to copy: a project has millions of them."""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from functools import cache
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True)
def frozen(kind: type[T]) -> type[T]:
    """Do as `dataclass(frozen=True, slots=True)` does, for fields with plain defaults.

    Its `__init__` gets past its own guard by a call for each field. This one puts the object in a
    subclass without the guard while it fills it, which takes a quarter of the time for a row.
    """
    made: Any = dataclass(frozen=True, slots=True)(kind)
    names = [it.name for it in fields(made)]
    scope = {"Open": _opened(made)}
    lines = (
        f"def __init__(self, {', '.join(names)}):",
        "own = type(self); object.__setattr__(self, '__class__', Open)",
        *(f"self.{name} = {name}" for name in names),
        "self.__class__ = own",
    )
    exec("\n ".join(lines), scope)
    init: Any = scope["__init__"]
    init.__defaults__ = tuple(it.default for it in fields(made) if it.default is not MISSING)
    init.__annotations__ = made.__init__.__annotations__
    made.__init__ = init
    return made  # type: ignore[no-any-return]


def changed(entity: T, **values: object) -> T:
    """Do as `dataclasses.replace` does, in a fraction of the time."""
    kind: type = type(entity)
    copy: T = copier(kind, *values)(entity, *values.values())
    return copy


@cache
def copier(kind: type, *names: str) -> Callable[..., Any]:
    """Return a function that copies an object, with these fields from its further arguments."""
    own = [it.name for it in fields(kind)]
    if unknown := set(names) - set(own):
        raise KeyError(min(unknown))
    lines = (
        f"def copy(_old, {', '.join(names)}):",
        "_new = _Open()",
        *(f"_new.{it} = {it if it in names else f'_old.{it}'}" for it in own),
        "_new.__class__ = _kind",
        "return _new",
    )
    scope: dict[str, Callable[..., Any]] = {"_kind": kind, "_Open": _opened(kind)}
    exec("\n ".join(lines), scope)
    return scope["copy"]


@cache
def _opened(kind: type) -> type:
    """Return a subclass that starts empty, and lets its fields be set."""
    plain = {it: getattr(object, it) for it in ("__init__", "__setattr__", "__delattr__")}
    return type(kind.__name__, (kind,), {"__slots__": (), **plain})
