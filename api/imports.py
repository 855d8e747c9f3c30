"""Worksheets sent over GraphQL, and how they were read."""

import base64
from typing import Annotated, Any

import strawberry

from fmeagraph import (
    FmeaError,
    NotFoundError,
    ReadOptions,
    Upload,
    WorksheetKind,
    scheme_names,
)
from fmeagraph.formats.worksheets.options import from_json, overlay

from .base import InProject
from .changes import RowChange
from .connections import After, Connection, First, page
from .fields import argument, attribute, described, resolver, view
from .projects import Project
from .results import Conflict
from .structure import Cell


@strawberry.input(description="A worksheet file. Give either `text` or `base64`.")
class FileInput:
    name: str = described("The file's name. Sending a name again replaces that file's rows.")
    text: str | None = strawberry.field(
        default=None, description="A CSV, Markdown, Open-PSA or RDF file."
    )
    base64: str | None = strawberry.field(default=None, description="Any file's bytes, in Base64.")


@strawberry.input(description="Says which field a column holds.")
class ColumnInput:
    column: str = described("The column's label, or its letter.")
    field: str = described('The field, such as "mode", or "keep" to leave it unanalysed.')


def _optional(description: str) -> Any:
    return strawberry.field(default=None, description=description)


@strawberry.input(description="Overrides for how worksheets are read.")
class ReadOptionsInput:
    columns: list[ColumnInput] | None = _optional("Fields for columns. Each must be in some file.")
    sheets: list[str] | None = _optional("The only sheets to read.")
    header_row: int | None = _optional("The row of the labels, from 1.")
    under: str | None = _optional("The item that the worksheets' top items belong to.")
    scale: str | None = _optional('The rating scale: a range such as "1-5", or "classes".')
    encoding: str | None = _optional("The encoding of a text file that is sent as Base64.")
    kind: WorksheetKind | None = _optional("What the worksheets analyse, if that is misjudged.")
    rate_unit: str | None = _optional('The unit of failure rates that name none, such as "FIT".')
    tabs: str | None = _optional('Whether a workbook\'s tabs are "parents" or only "pages".')
    mapping: str | None = _optional("The text of a mapping file. The other fields win over it.")


Files = Annotated[list[FileInput], argument("The worksheets.")]
Options = Annotated[ReadOptionsInput | None, argument("Overrides for how they are read.")]
Replaces = Annotated[str | None, argument("The stored file that the one file is a version of.")]
Fresh = Annotated[bool, argument("Drop the options that the files were last read with.")]
KeepEdits = Annotated[bool, argument("Keep the cells that were edited here.")]
Hours = Annotated[float | None, argument("The hours over which failure rates act.")]
SchemeName = Annotated[str | None, argument("The name of a built-in rating scheme.")]
SchemeText = Annotated[str | None, argument("The text of a scheme's file, in place of a name.")]


def given_scheme(name: str | None, text: str | None) -> str | Upload | None:
    """A name is never taken for a file on the server."""
    if name is not None and text is not None:
        raise FmeaError("Give either a scheme's name or its text.")
    if name is not None and name.lower() not in scheme_names():
        raise NotFoundError(
            f'There is no rating scheme "{name}". Choose from {", ".join(scheme_names())}.'
        )
    return name if text is None else Upload("The scheme", text.encode(errors="replace"))


def read_options(options: ReadOptionsInput | None) -> ReadOptions | None:
    if options is None:
        return None
    given = ReadOptions(
        columns={it.column: it.field for it in options.columns or ()},
        sheets=options.sheets or (),
        header_row=options.header_row,
        under=options.under,
        scale=options.scale,
        encoding=options.encoding,
        kind=options.kind,
        rate_unit=options.rate_unit,
        tabs=options.tabs,
    )
    return overlay(from_json(options.mapping), given) if options.mapping else given


def upload(file: FileInput) -> Upload:
    if (file.text is None) == (file.base64 is None):
        raise FmeaError(f"{file.name}: give either text or base64.")
    if file.text is not None:
        return Upload(file.name, file.text.encode("utf-8-sig", errors="replace"))
    try:
        return Upload(file.name, base64.b64decode("".join(str(file.base64).split()), validate=True))
    except ValueError:
        raise FmeaError(f"{file.name}: the content is not Base64. Encode it again.") from None


@view
class Column(InProject):
    """A column of a sheet."""

    letter: str = attribute("value.letter", "Its letter, as a spreadsheet shows it.")
    label: str = attribute("value.label", "The label in the header.")
    field: str | None = attribute("value.field", "What it holds; null if that is unknown.")
    sample: str = attribute("value.sample", "The start of the first text in it.")
    analysed: bool = attribute("value.analysed", "False if it is only kept as text.")


@view
class SheetReport(InProject):
    """How one table was read, or why it was skipped."""

    file: str = attribute("value.file", "The file's name.")
    sheet: str | None = attribute("value.sheet", "The sheet, in a workbook.")
    header_row: int | None = attribute("value.header_row", "The row of its labels, if it has any.")
    rows: int = attribute("value.rows", "The number of an FMEA's rows that were read.")
    hazards: int = attribute("value.hazards", "The number of lines of hazards or goals.")

    @resolver
    def columns(self, first: First = None, after: After = None) -> Connection[Column]:
        """The columns, from the left."""
        return self.each(Column, self.value.columns, first, after)

    @resolver
    def header_fields(self, first: First = None, after: After = None) -> Connection[Cell]:
        """The labelled texts of the title block."""
        return self.each(Cell, self.value.header_fields, first, after)

    @resolver
    def notes(self, first: First = None, after: After = None) -> Connection[str]:
        """What was skipped, and choices that may need a look."""
        return page(self.value.notes, str, first, after)


@view
class ImportReport(InProject):
    """What an import did, or would do."""

    changed: bool = attribute("value.changed", "False if the project held all of it already.")

    imported: Project = strawberry.field(
        resolver=lambda root: Project(root.project),
        name="project",
        description="The project after the import.",
    )

    @resolver
    def sheets(self, first: First = None, after: After = None) -> Connection[SheetReport]:
        """How each table was read."""
        return self.each(SheetReport, self.value.sheets, first, after)

    @resolver
    def changes(self, first: First = None, after: After = None) -> Connection[RowChange]:
        """The rows that differ from their file's earlier version."""
        return self.each(RowChange, self.value.changes, first, after)

    @resolver
    def conflicts(self, first: First = None, after: After = None) -> Connection[Conflict]:
        """With `keepEdits`, the cells that both an edit and the file changed. The edit stays."""
        return self.each(Conflict, self.value.conflicts, first, after)

    @resolver
    def overwritten(self, first: First = None, after: After = None) -> Connection[Conflict]:
        """Without `keepEdits`, the edits that the files overwrote."""
        return self.each(Conflict, self.value.overwritten, first, after)

    @resolver
    def mapping(self) -> str:
        """The text of a mapping file that reads the same columns again."""
        return self.value.mapping.to_json()

    @resolver
    def notes(self, first: First = None, after: After = None) -> Connection[str]:
        """What the files displaced."""
        return page(self.value.notes, str, first, after)
