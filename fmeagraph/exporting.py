"""From a project to worksheet files."""

from enum import StrEnum

from .analysis.snapshot import Snapshot
from .formats.worksheets.writing.forms import Form
from .formats.worksheets.writing.hazards import hazard_pages
from .formats.worksheets.writing.pages import Page, project_pages, template_page
from .formats.worksheets.writing.texts import csv_bytes, markdown_bytes
from .model.errors import FmeaError


class WorksheetFormat(StrEnum):
    """A kind of file that worksheets are written as."""

    XLSX = "xlsx"
    CSV = "csv"
    MARKDOWN = "markdown"


def template(format: WorksheetFormat | str = "xlsx", *, form: Form | str | None = None) -> bytes:
    """Return an empty worksheet file, with the columns that linking needs.

    Without a `form`, xlsx takes AIAG's, and the other formats are a plain table.

    >>> template("csv").decode("utf-8-sig")[:39]
    'Parent item,Item,Function,Failure mode,'
    """
    format, form = _checked(format, form)
    return _file([template_page(form)], format, "")


def worksheet_file(
    snapshot: Snapshot, format: WorksheetFormat | str, form: Form | str | None, revision: int | None
) -> bytes:
    format, form = _checked(format, form)
    graph = snapshot.graph
    footer = f"{graph.project.name}, revision {revision}" if revision else ""
    # The view of a phase changes its rows, so it must not come back as edits to them.
    tagged = None if graph.phase else revision
    pages = project_pages(snapshot, form, format is WorksheetFormat.CSV, tagged)
    return _file(pages + hazard_pages(graph), format, footer)


def _checked(
    format: WorksheetFormat | str, form: Form | str | None
) -> tuple[WorksheetFormat, Form | None]:
    if format not in list(WorksheetFormat):
        raise FmeaError(f'There is no format "{format}". Choose from {", ".join(WorksheetFormat)}.')
    if form is not None and form not in list(Form):
        raise FmeaError(f'There is no form "{form}". Choose from {", ".join(Form)}.')
    default = Form.AIAG if format == WorksheetFormat.XLSX else None
    return WorksheetFormat(format), Form(form) if form else default


def _file(pages: list[Page], format: WorksheetFormat, footer: str) -> bytes:
    if format is WorksheetFormat.CSV:
        return csv_bytes(pages)
    if format is WorksheetFormat.MARKDOWN:
        return markdown_bytes(pages)
    from .formats.worksheets.writing.workbook import xlsx_bytes

    return xlsx_bytes(pages, footer)
