"""The root of all queries."""

import time
from typing import Annotated

import strawberry

import fmeagraph
from fmeagraph import OntologyFile, WorksheetFormat
from fmeagraph.formats.worksheets.layout.fields import ANALYSED, KEEP, KEPT
from fmeagraph.model import deadline
from fmeagraph.sparql.protocol import SECONDS

from .connections import After, Connection, First, page
from .exports import FileFormat, InForm, WorksheetFile
from .fields import argument, attribute, library, resolver, view
from .imports import (
    FileInput,
    Files,
    Fresh,
    Hours,
    ImportReport,
    KeepEdits,
    Options,
    Replaces,
    SchemeName,
    SchemeText,
    given_scheme,
    read_options,
    upload,
)
from .knowledge import Knowledge
from .projects import Project, as_of
from .results import CheckCode, Scheme
from .subscriptions import Notice
from .trees import MefModel


@view
class Token:
    """Who is asking, and what they may do."""

    def __init__(self, value: fmeagraph.Token) -> None:
        self.value = value

    name: str = attribute("value.name", "The name under which its writes are logged.")
    can_write: bool = attribute("value.can_write", "Whether it may write.")


@view
class Query(Knowledge):
    """The questions that can be asked."""

    @resolver
    def project(
        self,
        info: strawberry.Info,
        name: Annotated[str, argument("The project's name.")],
        revision: Annotated[int | None, argument("As it was at this revision.")] = None,
        baseline: Annotated[str | None, argument("As it was at this baseline.")] = None,
    ) -> Project | None:
        """One project. An unknown name gives null, and an error with the code NOT_FOUND."""
        return Project(library(info).project(name, as_of(revision, baseline)))

    @resolver
    def projects(
        self, info: strawberry.Info, first: First = None, after: After = None
    ) -> Connection[Project]:
        """The projects, by name."""
        stored = library(info)
        return page(
            stored.project_names(), lambda name: Project(stored.project(name)), first, after
        )

    @resolver
    def latest_revisions(
        self, info: strawberry.Info, first: First = None, after: After = None
    ) -> Connection[Notice]:
        """Each project's last write, by name. Unlike `projects`, this loads none of them."""
        found = list(library(info).latest_revisions().items())
        return page(found, lambda it: Notice(fmeagraph.Notice(*it)), first, after)

    @resolver
    def token(self, info: strawberry.Info) -> Token | None:
        """The token that this request carries; null where the server needs none."""
        found = library(info).token
        return Token(found) if found else None

    @resolver
    def column_fields(self, first: First = None, after: After = None) -> Connection[str]:
        """The fields that a worksheet's column can be read as."""
        return page([*ANALYSED, *KEPT, KEEP], str, first, after)

    @resolver
    def preview_import(
        self,
        info: strawberry.Info,
        files: Files,
        project: Annotated[str | None, argument("The project that they would go into.")] = None,
        options: Options = None,
        replaces: Replaces = None,
        fresh: Fresh = False,
        mission_time: Hours = None,
        scheme: SchemeName = None,
        scheme_text: SchemeText = None,
        keep_edits: KeepEdits = False,
    ) -> ImportReport:
        """What `importFiles` would do with the same arguments. Nothing is stored."""
        uploads, given = map(upload, files), read_options(options)
        chosen = given_scheme(scheme, scheme_text)
        if project is None:
            report = fmeagraph.read(
                *uploads, mission_time=mission_time, scheme=chosen, options=given
            )
        else:
            report = library(info).import_files(
                *uploads,
                project=project,
                mission_time=mission_time,
                scheme=chosen,
                options=given,
                replaces=replaces,
                fresh=fresh,
                keep_edits=keep_edits,
                dry_run=True,
            )
        return ImportReport(report.project, report)

    @resolver
    def mef_model(
        self,
        files: Annotated[list[FileInput], argument("The files of one Open-PSA model.")],
        mission_time: Annotated[float | None, argument("In hours; 8760 by default.")] = None,
    ) -> MefModel:
        """Open-PSA files, analysed as they are. To store a coherent tree, use `importFiles`."""
        model = fmeagraph.load_mef(*map(upload, files), mission_time=mission_time)
        return MefModel(model, model)

    @resolver
    def schemes(self, first: First = None, after: After = None) -> Connection[Scheme]:
        """The built-in rating schemes."""
        names = fmeagraph.scheme_names()
        return page(names, lambda name: Scheme(None, fmeagraph.load_scheme(name)), first, after)

    @resolver
    def check_codes(self, first: First = None, after: After = None) -> Connection[CheckCode]:
        """The codes that findings can have."""
        codes = list(fmeagraph.check_codes().values())
        return page(codes, lambda code: CheckCode(None, code), first, after)

    @resolver
    def template(
        self, format: FileFormat = WorksheetFormat.XLSX, form: InForm = None
    ) -> WorksheetFile:
        """An empty worksheet to fill in."""
        return WorksheetFile(format, fmeagraph.template(format, form=form))

    @resolver
    def trig(self, info: strawberry.Info) -> str:
        """Every project as TriG. `importProjects` takes it back."""
        return library(info).to_trig()

    @resolver
    def ontology(
        self, file: Annotated[OntologyFile, argument("Which file.")] = OntologyFile.OWL
    ) -> str:
        """The OWL ontology, the SHACL shapes or the JSON-LD context."""
        return fmeagraph.ontology_text(file)

    @resolver
    def sparql(
        self,
        info: strawberry.Info,
        query: Annotated[str, argument("A SPARQL 1.1 query over all projects.")],
        format: Annotated[str | None, argument("By default json, or turtle for a graph.")] = None,
    ) -> str:
        """The answer that /sparql would give."""
        seconds = max(min(SECONDS, deadline.end() - time.monotonic()), 0.001)
        return library(info).sparql(query, format=format, max_seconds=round(seconds, 3)).text
