"""Worksheet files that are given back."""

import base64
from typing import Annotated

from fmeagraph import Form, WorksheetFormat

from .fields import argument, resolver, view

FileFormat = Annotated[WorksheetFormat, argument("The kind of file.")]
InForm = Annotated[
    Form | None, argument("Without it, XLSX takes AIAG, and the other formats are a plain table.")
]

_MEDIA_TYPES = {
    WorksheetFormat.XLSX: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    WorksheetFormat.CSV: "text/csv",
    WorksheetFormat.MARKDOWN: "text/markdown",
}


@view
class WorksheetFile:
    """A file of worksheets."""

    def __init__(self, format: WorksheetFormat, content: bytes) -> None:
        self.format, self.content = format, content

    @resolver
    def media_type(self) -> str:
        """Its media type."""
        return _MEDIA_TYPES[self.format]

    @resolver
    def base64(self) -> str:
        """Its bytes, in Base64."""
        return base64.b64encode(self.content).decode()

    @resolver
    def text(self) -> str | None:
        """Its text; null for XLSX."""
        return None if self.format is WorksheetFormat.XLSX else self.content.decode("utf-8-sig")
