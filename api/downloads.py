"""Every export and diagram, by URL."""

from collections.abc import Callable
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from starlette.datastructures import QueryParams

import fmeagraph
from fmeagraph import Diagram, FmeaError, Library, NotFoundError, Project
from fmeagraph.rdf.formats import MEDIA_TYPES, SUFFIXES

from .limits import Limits, enforced

_PICTURES = {
    "svg": "image/svg+xml",
    "png": "image/png",
    "pdf": "application/pdf",
    "dot": "text/vnd.graphviz",
}
_SHEETS = {"xlsx": "xlsx", "csv": "csv", "md": "markdown"}
_TYPES = {
    **_PICTURES,
    **{suffix: MEDIA_TYPES[syntax] for suffix, syntax in SUFFIXES.items()},
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "md": "text/markdown",
    "html": "text/html",
    "xml": "application/xml",
}
# Users' texts are escaped in these files. Should that fail, they can still run nothing here.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox"


class _Given:
    """The parameters of a URL. One that the file does not take is refused, not ignored."""

    def __init__(self, parameters: QueryParams) -> None:
        self._left = dict(parameters)
        if len(parameters.multi_items()) > len(self._left):
            raise FmeaError("A parameter stands twice in the URL. Give it once.")

    def text(self, name: str) -> str | None:
        return self._left.pop(name, None)

    def number(self, name: str) -> int | None:
        text = self.text(name)
        if text is not None and not (text.isdecimal() and len(text) < 10):
            raise FmeaError(f'{name} is "{text}". Give a whole number.')
        return None if text is None else int(text)

    def finish(self) -> None:
        for name in self._left:
            raise FmeaError(f'This file takes no "{name}". Leave it out.')


_DIAGRAMS: dict[str, Callable[[Project, _Given], Diagram]] = {
    "hierarchy": lambda it, given: it.hierarchy_diagram(given.text("item")),
    "net": lambda it, given: it.net_diagram(
        given.text("top"), around=given.text("around"), depth=given.number("depth")
    ),
    "matrix": lambda it, given: it.matrix_diagram(given.number("level")),
    "fault-tree": lambda it, given: it.fault_tree_diagram(
        given.text("top"), depth=given.number("depth"), highlight=given.number("highlight") or 0
    ),
}


def _content(project: Project, file: str, given: _Given) -> str | bytes:
    stem, _, suffix = file.rpartition(".")
    if stem in _DIAGRAMS and suffix in _PICTURES:
        diagram = _DIAGRAMS[stem](project, given)
        drawn: str | bytes = diagram.dot if suffix == "dot" else getattr(diagram, suffix)()
        return drawn
    if stem == "export" and suffix in _SHEETS:
        return project.to_worksheets(_SHEETS[suffix], form=given.text("form"))
    if stem == "export" and suffix in SUFFIXES:
        return project.to_rdf_text(SUFFIXES[suffix])
    match file:
        case "fault-tree.xml":
            return project.to_mef(given.text("top"))
        case "fault-tree-pages.pdf":
            return fmeagraph.to_pdf(
                project.fault_tree_pages(given.text("top"), depth=given.number("depth"))
            )
        case "report.html":
            return project.to_report()
        case "control-plan.xlsx":
            return project.to_control_plan()
    raise NotFoundError(
        f'There is no file "{file}". Ask for export.xlsx, report.html, control-plan.xlsx, or '
        f"{', '.join(_DIAGRAMS)} with .svg, .png or .pdf."
    )


def _file(content: str | bytes, name: str, given: _Given) -> Response:
    given.finish()
    suffix = name.rpartition(".")[2]
    way = "inline" if suffix in ("svg", "png", "html") else "attachment"
    headers = {
        "Content-Disposition": f"{way}; filename*=UTF-8''{quote(name.replace('/', '-'), safe='')}",
        "Content-Security-Policy": _POLICY,
    }
    return Response(content, headers=headers, media_type=_TYPES[suffix])


def router(limits: Limits) -> APIRouter:
    routes = APIRouter()

    @routes.get("/projects/{name:path}/{file}")
    def of_project(request: Request, name: str, file: str) -> Response:
        library: Library = request.state.library
        given = _Given(request.query_params)
        with enforced(limits):
            project = library.project(name, given.text("revision"))
            if (phase := given.text("phase")) is not None:
                project = project.in_phase(phase)
            return _file(_content(project, file, given), f"{name}-{file}", given)

    @routes.get("/library.trig")
    def of_library(request: Request) -> Response:
        return _file(request.state.library.to_trig(), "library.trig", _Given(request.query_params))

    @routes.get("/template.{suffix}")
    def template(request: Request, suffix: str) -> Response:
        given = _Given(request.query_params)
        if suffix not in _SHEETS:
            raise NotFoundError("There is no such template. Ask for .xlsx, .csv or .md.")
        content = fmeagraph.template(_SHEETS[suffix], form=given.text("form"))
        return _file(content, f"template.{suffix}", given)

    return routes
