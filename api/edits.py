"""What every mutation within a project does."""

import re
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from strawberry import UNSET, Info

from fmeagraph import Editor
from fmeagraph.model.entities import Failure, Row
from fmeagraph.model.graph import Graph
from fmeagraph.shelf import editing

from .base import InProject
from .fields import argument, library
from .projects import Project

InProjectNamed = Annotated[str, argument("The project's name.")]

_SUBJECTS = ("id", "failure", "source", "lower", "mode", "item", "worksheet")


def _summary(info: Info, graph: Graph) -> str:
    """Return a line for the log, such as: Create cause "Rust" of "Pump A: Stops"."""
    given = info.context["arguments"]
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


def fields_set(values: object) -> dict[str, Any]:
    """Return the fields of an input that the request gives."""
    return {field: it for field, it in vars(values).items() if it is not UNSET} if values else {}


def edit(
    info: Info, project: str, change: Callable[[Editor], str | None], shown: str | None = None
) -> Any:
    """Apply a change, and return the resource that it made or that `shown` names."""
    with editing(library(info), project, partial(_summary, info)) as under_way:
        if info.context.get("confirms_loop"):
            under_way.editor.confirm_loops()
        entity_id = change(under_way.editor) or shown
    after = under_way.project
    return InProject(after).one(entity_id) if entity_id else Project(after)
