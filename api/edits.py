"""What every mutation within a project does."""

from collections.abc import Callable
from typing import Annotated, Any

from strawberry import Info

from fmeagraph import Editor

from .base import InProject
from .fields import argument, library
from .projects import Project

InProjectNamed = Annotated[str, argument("The project's name.")]


def edit(
    info: Info, project: str, change: Callable[[Editor], str | None], shown: str | None = None
) -> Any:
    """Apply a change, and return the resource that it made or that `shown` names."""
    with library(info).edit(project, info.field_name) as editor:
        entity_id = change(editor) or shown
    after = library(info).project(project, info.context["written"].get(project.strip()))
    return InProject(after).one(entity_id) if entity_id else Project(after)
