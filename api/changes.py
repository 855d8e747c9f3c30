"""Revisions, and rows that differ."""

import fmeagraph
from fmeagraph import ChangeKind

from .base import InProject
from .connections import After, Connection, First, page
from .fields import attribute, resolver, view
from .structure import Source


@view
class Revision:
    """One write to a project."""

    def __init__(self, _: object, value: fmeagraph.Revision) -> None:
        self.value = value

    number: int = attribute("value.number", "Its place in the log, from 1.")
    time: str = attribute("value.time", "When it was made, in ISO 8601.")
    author: str | None = attribute("value.author", "Who made it: a token's name, or a user's.")
    summary: str = attribute("value.summary", "What it did.")

    @resolver
    def baselines(self, first: First = None, after: After = None) -> Connection[str]:
        """Its names."""
        return page(self.value.baselines, str, first, after)


@view
class CellChange(InProject):
    """One difference between two versions of a row."""

    field: str = attribute("value.field", "The field, or the label of a column that is only kept.")
    before: str | None = attribute("value.before", "The earlier text; null if it was blank.")
    after: str | None = attribute("value.after", "The new text; null if it is blank.")


@view
class RowChange(InProject):
    """A row that differs from its file's earlier version."""

    kind: ChangeKind = attribute("value.kind", "What happened to it.")
    item: str = attribute("value.item", "The name of its item.")
    mode: str | None = attribute("value.mode", "The text of its failure mode.")
    cause: str | None = attribute("value.cause", "The text of its cause.")

    @resolver
    def source(self) -> Source:
        """Where it stands; where it stood, if it was removed."""
        return Source(self.project, self.value.source)

    @resolver
    def cells(self, first: First = None, after: After = None) -> Connection[CellChange]:
        """What differs, in a changed row."""
        return self.each(CellChange, self.value.cells, first, after)
