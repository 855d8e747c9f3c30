"""Worksheets sent over GraphQL, and how they were read."""

import base64

import strawberry

from fmeagraph import FmeaError, Upload

from .base import InProject
from .connections import After, Connection, First, page
from .fields import attribute, described, resolver, view
from .projects import Project


@strawberry.input(description="A worksheet file. Give either `text` or `base64`.")
class FileInput:
    name: str = described("The file's name. Sending a name again replaces that file's rows.")
    text: str | None = strawberry.field(default=None, description="The content of a CSV file.")
    base64: str | None = strawberry.field(default=None, description="Any file's bytes, in Base64.")


def upload(file: FileInput) -> Upload:
    if (file.text is None) == (file.base64 is None):
        raise FmeaError(f"{file.name}: give either text or base64.")
    if file.text is not None:
        return Upload(file.name, file.text.encode(errors="replace"))
    try:
        return Upload(file.name, base64.b64decode("".join(str(file.base64).split()), validate=True))
    except ValueError:
        raise FmeaError(f"{file.name}: the content is not Base64. Encode it again.") from None


@view
class Column(InProject):
    """A column of a sheet."""

    label: str = attribute("value.label", "The label in the header.")
    field: str | None = attribute("value.field", "What it was read as; null if it is only kept.")


@view
class SheetReport(InProject):
    """How one sheet was read."""

    file: str = attribute("value.file", "The file's name.")
    sheet: str | None = attribute("value.sheet", "The sheet, in a workbook.")
    header_row: int | None = attribute("value.header_row", "Null for a sheet that was skipped.")
    rows: int = attribute("value.rows", "The number of rows that were read.")

    @resolver
    def columns(self, first: First = None, after: After = None) -> Connection[Column]:
        """The columns, from the left."""
        return self.each(Column, self.value.columns, first, after)

    @resolver
    def notes(self, first: First = None, after: After = None) -> Connection[str]:
        """What was skipped, and choices that may need a look."""
        return page(self.value.notes, str, first, after)


@view
class ImportReport(InProject):
    """What an import did."""

    changed: bool = attribute("value.changed", "False if the project held all of it already.")

    imported: Project = strawberry.field(
        resolver=lambda root: Project(root.project),
        name="project",
        description="The project after the import.",
    )

    @resolver
    def sheets(self, first: First = None, after: After = None) -> Connection[SheetReport]:
        """How each sheet was read."""
        return self.each(SheetReport, self.value.sheets, first, after)

    @resolver
    def notes(self, first: First = None, after: After = None) -> Connection[str]:
        """What the files displaced."""
        return page(self.value.notes, str, first, after)
