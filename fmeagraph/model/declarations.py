"""How an entity declares itself. Everything that handles entities reads these declarations.

A class under `@entity` says how long it lives and who owns it. Each of its fields has a `Term`,
which says what the field means and what it refers to. From these follow:

- import: a decision stays, and its references follow what they point at;
- delete: an entity goes with its owner or with any reference that it requires, and otherwise only
  loses the reference;
- merge: references to the one are turned to the other, and back when the merge is undone;
- copy: an entity is copied with its owner, without the fields that are not `copied`;
- storage, history, RDF, the ontology and the SHACL shapes.
"""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from enum import Enum, auto
from typing import (
    Annotated,
    Any,
    TypeVar,
    dataclass_transform,
    get_args,
    get_origin,
    get_type_hints,
)

from .caching import memo
from .frozen import frozen
from .text import camel_case

T = TypeVar("T")

# The value of `Term.refers` for a field that can hold the id of any entity.
ANY_RESOURCE = "Resource"


@dataclass(frozen=True, slots=True)
class Term:
    """The declaration of one field.

    `refers` names the class whose id the field holds, and `name` is the RDF property where that
    is not the field's name in camel case. An entity goes when a list of references has fewer than
    `least` left. A field that is not `copied` has its default in a copy. Of a row's fields, those
    that are a `cell` take part in the merge of a new version; the others are bookkeeping.
    """

    meaning: str
    refers: str | None = None
    name: str | None = None
    least: int = 0
    copied: bool = True
    cell: bool = True


class Lifetime(Enum):
    """What keeps an entity in its project."""

    # It stays while a row uses it. One that is `standalone` stays without rows.
    USE = auto()
    # It is a line of a table, or such a table. A new version of its file replaces it.
    TABLE = auto()
    # The rules of linking make it and remove it.
    RULES = auto()
    # It stays until a person deletes it, or until what it depends on is gone.
    DECISION = auto()


@dataclass(frozen=True, slots=True)
class Declaration:
    """The declaration of one class.

    `owner` is the field that refers to its owner. It is copied with that owner if it is `copied`.
    Its id follows from the fields in `identified_by`, and so changes with them.
    """

    lifetime: Lifetime
    owner: str | None = None
    copied: bool = True
    identified_by: tuple[str, ...] = ()


# Every entity's class, in the order of definition.
DECLARATIONS: dict[type, Declaration] = {}


@dataclass_transform(frozen_default=True)
def entity(
    lifetime: Lifetime,
    *,
    owner: str | None = None,
    copied: bool = True,
    identified_by: tuple[str, ...] = (),
) -> Callable[[type[T]], type[T]]:
    """Make a class a frozen dataclass, and declare it as an entity."""

    def declare(kind: type[T]) -> type[T]:
        declared = frozen(kind)
        DECLARATIONS[declared] = Declaration(lifetime, owner, copied, identified_by)
        return declared

    return declare


def class_name(kind: type) -> str:
    """Return the name of a class in RDF and in stored documents."""
    return kind.__name__.removesuffix("Record")


def kinds_with(lifetime: Lifetime) -> tuple[type, ...]:
    """Return the classes of entity that have this lifetime."""
    return tuple(kind for kind, declared in DECLARATIONS.items() if declared.lifetime is lifetime)


@dataclass(frozen=True, slots=True)
class Property:
    """A field with its term and its type. `value_type` is that of one value, even in a list."""

    field: str
    name: str
    term: Term
    value_type: Any
    is_list: bool
    default: Any

    @property
    def is_required(self) -> bool:
        return self.default is MISSING


@memo
def properties(kind: type) -> tuple[Property, ...]:
    """Return the declared fields of a class. The id is not among them."""
    hints = get_type_hints(kind, include_extras=True)
    declared = []
    for field in fields(kind):
        if get_origin(hints[field.name]) is Annotated:
            hint, term = get_args(hints[field.name])
            name = term.name or camel_case(field.name)
            value_type = (get_args(hint) or [hint])[0]
            is_list = get_origin(hint) is tuple
            declared.append(Property(field.name, name, term, value_type, is_list, field.default))
    return tuple(declared)


@memo
def reference_properties(kind: type) -> tuple[Property, ...]:
    """Return the fields of a class that hold ids."""
    return tuple(declared for declared in properties(kind) if declared.term.refers)
