"""What all types inside a project share."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, TypeVar

import strawberry

import fmeagraph
from fmeagraph.model.entities import Entity, Row
from fmeagraph.project import snapshot_of

from .connections import Connection, page
from .fields import attribute, interface

V = TypeVar("V")

_SHOWN_AS = {"Hazard": "EndEffect", "CitationDecision": "Link"}


class InProject:
    """A value in one state of a project, so that a whole query sees that one state."""

    def __init__(self, project: fmeagraph.Project, value: Any = None) -> None:
        self.project = project
        self.snapshot = snapshot_of(project)
        self.graph = self.snapshot.graph
        self.value = value

    def one(self, entity_id: str | None) -> Any:
        """Return the resource with this id, as the GraphQL type that has its class's name."""
        if entity_id is None:
            return None
        entity = self.graph.get(Entity, entity_id)
        name = type(entity).__name__
        return Resource.types[_SHOWN_AS.get(name, name)](self.project, entity)

    @staticmethod
    def has_type(entity: Entity) -> bool:
        name = type(entity).__name__
        return _SHOWN_AS.get(name, name) in Resource.types

    def many(
        self, ids: Iterable[str | None], first: int | None, after: str | None
    ) -> Connection[Any]:
        return page(list(dict.fromkeys(filter(None, ids))), self.one, first, after)

    def each(
        self,
        kind: Callable[[fmeagraph.Project, Any], V],
        values: Sequence[object],
        first: int | None,
        after: str | None,
    ) -> Connection[V]:
        return page(values, lambda value: kind(self.project, value), first, after)


@interface
class Resource(InProject):
    """Something stored in a project. Its id stays the same across imports."""

    types: ClassVar[dict[str, type[InProject]]] = {}

    id: strawberry.ID = attribute("value.id", "The id that mutations take.")

    def __init_subclass__(cls) -> None:
        Resource.types[cls.__name__] = cls

    @property
    def used_by(self) -> Sequence[Row]:
        return self.graph.rows_of(self.value.id)
