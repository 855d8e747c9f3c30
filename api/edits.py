"""What every mutation within a project does."""

import re
from collections.abc import Callable
from typing import Annotated, Any

from strawberry import Info

from fmeagraph import Editor
from fmeagraph.model.entities import Failure, Row
from fmeagraph.project import snapshot_of

from .base import InProject
from .fields import argument, library
from .projects import Project

InProjectNamed = Annotated[str, argument("The project's name.")]

_SUBJECTS = ("id", "failure", "source", "mode", "item", "worksheet")


def _summary(info: Info, project: str) -> str:
    """Return a line for the log, such as: Create cause "Rust" of "Pump A: Stops"."""
    graph, given = snapshot_of(library(info).project(project)).graph, info.context["arguments"]
    words = re.sub("([A-Z])", r" \1", info.field_name).capitalize()
    entity = graph.find(next((given[it] for it in _SUBJECTS if given.get(it)), ""))
    if isinstance(entity, Row):
        subject = str(graph.source(entity))
    else:
        text = (
            graph.label(entity.id) if isinstance(entity, Failure) else getattr(entity, "name", "")
        )
        subject = text and f'"{text}"'
    name = given.get("name") and f'"{given["name"]}"'
    if info.field_name == "rename":
        return f"{words} {subject} to {name}"
    of = "of" if subject and (name or " " in words) else ""
    return " ".join(filter(None, (words, name, of, subject)))


def edit(
    info: Info, project: str, change: Callable[[Editor], str | None], shown: str | None = None
) -> Any:
    """Apply a change, and return the resource that it made or that `shown` names."""
    with library(info).edit(project, _summary(info, project)) as editor:
        entity_id = change(editor) or shown
    after = library(info).project(project, info.context["written"].get(project.strip()))
    return InProject(after).one(entity_id) if entity_id else Project(after)
