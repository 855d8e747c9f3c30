"""Projects."""

from functools import partial
from typing import Annotated

import strawberry

from fmeagraph import FmeaError, LinkStatus, NotFoundError, RdfFormat, Role, WorksheetFormat
from fmeagraph.editing.texts import fields_in_use
from fmeagraph.model import entities
from fmeagraph.model.entities import PROJECT_ID, CitationStatus, Scenario

from .analyses import CommonCauseGroup, Diagram, Finding
from .base import Resource
from .changes import Revision
from .connections import After, Connection, First, page
from .exports import FileFormat, InForm, WorksheetFile
from .failures import Cause, Citation, Effect, EndEffect, FailureMode, Link
from .fields import argument, attribute, library, resolver, view
from .filters import Filter, OrderBy, chosen_ids, chosen_rows
from .method import Method
from .results import (
    Comparison,
    CopiedMode,
    Gap,
    HazardSummary,
    LinkSuggestion,
    MergeSummary,
    OriginChange,
    ParentSuggestion,
    between_modes,
)
from .structure import Control, Function, Item, Row, Worksheet
from .trees import Changes, EffectShift, FaultTree, Spending, TreeCheck, fault_tree, what_if

_Top = Annotated[
    str | None, argument('An end effect or a mode: its id, key, text or "Item: text".')
]
_MinScore = Annotated[float | None, argument("The least score; 0.7 by default.")]


def as_of(revision: int | None, baseline: str | None) -> int | str | None:
    if revision is not None and baseline is not None:
        raise FmeaError("Give either a revision or a baseline.")
    return baseline if revision is None else revision


@view
class Project(Method):
    """One product or process, with all its worksheets linked into one graph."""

    name: str = attribute("project.name", "The name, which is unique.")
    revision: int | None = attribute(
        "project.revision", "The number of the revision that is shown; null in a preview."
    )
    mission_time: float | None = attribute(
        "project.mission_time", "The hours over which failure rates act."
    )

    iri: str = attribute("project.iri", "The name of its graph in RDF.")
    phase: str | None = attribute("project.phase", "The phase that this is the view of, if any.")

    @resolver
    def phases(self, first: First = None, after: After = None) -> Connection[str]:
        """The operating modes or mission phases that rows name."""
        return page(self.project.phases(), str, first, after)

    @resolver
    def in_phase(self, name: Annotated[str, argument("The phase.")]) -> "Project":
        """The project as it is in one operating mode or mission phase, for any analysis."""
        return Project(self.project.in_phase(name))

    @resolver
    def revisions(
        self,
        info: strawberry.Info,
        of: Annotated[strawberry.ID | None, argument("Only those that changed this.")] = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Revision]:
        """The log of writes up to the one that is shown, oldest first."""
        shown = self.project.revision
        log = library(info).revisions(self.project.name, of=of) if shown else []
        return self.each(Revision, [it for it in log if it.number <= (shown or 0)], first, after)

    @resolver
    def comparison(
        self,
        info: strawberry.Info,
        revision: Annotated[int | None, argument("The revision to start from.")] = None,
        baseline: Annotated[str | None, argument("The baseline to start from.")] = None,
    ) -> Comparison:
        """What differs from another revision; by default from the one before."""
        if self.project.revision is None or self.project.phase:
            raise FmeaError("Only a whole stored project has revisions. Ask `project` itself.")
        start = as_of(revision, baseline)
        return Comparison(
            self.project, library(info).compare(self.project.name, start, self.project.revision)
        )

    @resolver
    def resource(self, id: Annotated[strawberry.ID, argument("Its id.")]) -> Resource:
        """Anything in the project, by id. The id of a cost scenario gives its row."""
        if isinstance(entity := self.graph.find(id), Scenario):
            return self.one(self.graph.rows_of(id)[0].id)
        if id == PROJECT_ID:
            raise NotFoundError("That id is the project's own. Ask for the project's fields.")
        if entity and not self.has_type(entity):
            raise NotFoundError("That id is of a record that only the RDF export shows.")
        return self.one(id)

    @resolver
    def worksheets(self, first: First = None, after: After = None) -> Connection[Worksheet]:
        """The worksheets, by file."""
        return self.each(Worksheet, self.graph.worksheets, first, after)

    @resolver
    def rows(
        self,
        where: Filter = None,
        order_by: OrderBy = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Row]:
        """The rows of all worksheets."""
        return self.each(Row, chosen_rows(self.snapshot, where, order_by), first, after)

    @resolver
    def row(self, name: Annotated[str, argument("Its id or key.")]) -> Row:
        """One row."""
        return self.one(self.project.row(name).id)

    @resolver
    def items(
        self,
        where: Filter = None,
        order_by: OrderBy = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Item]:
        """The items, each before those under it."""
        return page(chosen_ids(self.project, "items", where, order_by), self.one, first, after)

    @resolver
    def item(self, name: Annotated[str, argument('Its id, key, name or "Parent > name".')]) -> Item:
        """One item."""
        return Item(self.project, self.project.item(name))

    @resolver
    def functions(
        self,
        where: Filter = None,
        order_by: OrderBy = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Function]:
        """The functions, by item."""
        return page(chosen_ids(self.project, "functions", where, order_by), self.one, first, after)

    @resolver
    def controls(
        self,
        where: Filter = None,
        order_by: OrderBy = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Control]:
        """The controls, by text."""
        return page(chosen_ids(self.project, "controls", where, order_by), self.one, first, after)

    @resolver
    def failure_modes(
        self,
        where: Filter = None,
        order_by: OrderBy = None,
        first: First = None,
        after: After = None,
    ) -> Connection[FailureMode]:
        """The failure modes, by item."""
        return page(
            chosen_ids(self.project, "failure_modes", where, order_by), self.one, first, after
        )

    @resolver
    def failure_mode(
        self, name: Annotated[str, argument('Its id, key, text or "Item: text".')]
    ) -> FailureMode:
        """One failure mode."""
        return self.one(self.project.failure(name, Role.MODE).id)

    @resolver
    def causes(
        self,
        where: Filter = None,
        order_by: OrderBy = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Cause]:
        """The causes, by item and mode."""
        return page(chosen_ids(self.project, "causes", where, order_by), self.one, first, after)

    @resolver
    def effects(
        self,
        where: Filter = None,
        order_by: OrderBy = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Effect]:
        """The effects as the rows state them, by item."""
        return page(chosen_ids(self.project, "effects", where, order_by), self.one, first, after)

    @resolver
    def end_effects(
        self,
        where: Filter = None,
        order_by: OrderBy = None,
        first: First = None,
        after: After = None,
    ) -> Connection[EndEffect]:
        """The end effects, the most severe first."""
        return page(
            chosen_ids(self.project, "end_effects", where, order_by), self.one, first, after
        )

    @resolver
    def end_effect(self, name: Annotated[str, argument("Its id, key or text.")]) -> EndEffect:
        """One end effect."""
        return self.one(self.project.failure(name, Role.END_EFFECT).id)

    @resolver
    def links(
        self,
        status: Annotated[LinkStatus | None, argument("Only those of this status.")] = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Link]:
        """The links to failure modes, rejected ones included. See also `citations`."""
        links = (link for link in self.project.links() if link.mode.role is Role.MODE)
        chosen = [self.graph.entities[link.id] for link in links if status in (None, link.status)]
        return self.each(Link, chosen, first, after)

    @resolver
    def citations(
        self,
        status: Annotated[CitationStatus | None, argument("Only those of this status.")] = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Citation]:
        """The links that cited keys make, with those that were rejected or are only suggested."""
        graph = self.graph
        chosen = [cited for cited in graph.all(entities.Citation) if status in (None, cited.status)]
        chosen.sort(
            key=lambda cited: (graph.label(cited.lower), graph.label(cited.upper), cited.id)
        )
        return self.each(Citation, chosen, first, after)

    @resolver
    def hazards(self, first: First = None, after: After = None) -> Connection[HazardSummary]:
        """The hazards and then the safety goals. Each is also among `endEffects`."""
        return self.each(HazardSummary, self.project.hazards(), first, after)

    @resolver
    def merges(self, first: First = None, after: After = None) -> Connection[MergeSummary]:
        """What people have merged."""
        return self.each(MergeSummary, self.project.merges(), first, after)

    @resolver
    def link_suggestions(
        self, min_score: _MinScore = None, first: First = None, after: After = None
    ) -> Connection[LinkSuggestion]:
        """The links that no rule makes, the best first. By default also all with equal texts."""
        return self.each(
            LinkSuggestion, between_modes(self.project.link_suggestions(min_score)), first, after
        )

    @resolver
    def parent_suggestions(
        self, min_score: _MinScore = None, first: First = None, after: After = None
    ) -> Connection[ParentSuggestion]:
        """The parents that items at the top may have, the best first."""
        return self.each(ParentSuggestion, self.project.parent_suggestions(min_score), first, after)

    @resolver
    def gaps(
        self,
        info: strawberry.Info,
        min_share: Annotated[float, argument("The share of like items that had it.")] = 0.25,
        first: First = None,
        after: After = None,
    ) -> Connection[Gap]:
        """The modes that like items of other projects had, and that this one's lack."""
        return self.each(Gap, library(info).gaps(self.project, min_share=min_share), first, after)

    @resolver
    def copies(self, first: First = None, after: After = None) -> Connection[CopiedMode]:
        """The failure modes that were reused from an FMEA, those to review first."""
        return self.each(CopiedMode, self.project.copies(), first, after)

    @resolver
    def origin_changes(
        self, info: strawberry.Info, first: First = None, after: After = None
    ) -> Connection[OriginChange]:
        """What has changed in the origins of the copies, mode by mode."""
        name, shown = self.project.name, self.project.revision
        found = library(info).origin_changes(name, shown) if shown else []
        return self.each(OriginChange, found, first, after)

    @resolver
    def findings(self, first: First = None, after: After = None) -> Connection[Finding]:
        """What needs a look: understated severities, loops, doubtful links and more."""
        return self.each(Finding, self.project.findings(), first, after)

    @resolver
    def common_causes(
        self, first: First = None, after: After = None
    ) -> Connection[CommonCauseGroup]:
        """The common-cause groups, those that defeat redundancy first."""
        return self.each(CommonCauseGroup, self.project.common_causes(), first, after)

    @resolver
    def fault_tree(self, top: _Top = None, budget: Spending = None) -> FaultTree:
        """A fault tree. `top` may be left out where there is only one."""
        return fault_tree(self.project, top, budget)

    @resolver
    def what_if(
        self, changes: Changes, budget: Spending = None, first: First = None, after: After = None
    ) -> Connection[EffectShift]:
        """Each end effect before and after, those that move first. Nothing is stored."""
        return page(
            what_if(self.project, changes, budget), partial(EffectShift, self.project), first, after
        )

    @resolver
    def check_tree(
        self,
        top: Annotated[
            str | None, argument("The imported tree's top, if there are several.")
        ] = None,
        against: _Top = None,
    ) -> TreeCheck:
        """An imported Open-PSA tree, compared with the FMEA."""
        return TreeCheck(self.project, self.project.check_tree(top, against=against))

    @resolver
    def hierarchy_diagram(
        self, item: Annotated[str | None, argument("Only this item's subtree.")] = None
    ) -> Diagram:
        """The items with their failure modes and risk."""
        return Diagram(self.project.hierarchy_diagram(item))

    @resolver
    def net_diagram(
        self,
        top: _Top = None,
        around: Annotated[str | None, argument("Any failure, in place of `top`.")] = None,
        depth: Annotated[int | None, argument("The levels to draw under it.")] = None,
    ) -> Diagram:
        """The failure net: all of it, what leads to `top`, or what is above and under `around`."""
        return Diagram(self.project.net_diagram(top, around=around, depth=depth))

    @resolver
    def fields_in_use(self, first: First = None, after: After = None) -> Connection[str]:
        """Those of the texts from `function` to `control` that any row fills, as columns."""
        return page(fields_in_use(self.graph), str, first, after)

    @resolver
    def worksheet_file(
        self, format: FileFormat = WorksheetFormat.XLSX, form: InForm = None
    ) -> WorksheetFile:
        """The worksheets as one file, which imports as the same graph."""
        return WorksheetFile(format, self.project.to_worksheets(format, form=form))

    @resolver
    def turtle(self) -> str:
        """The project as RDF, in Turtle."""
        return self.project.to_turtle()

    @resolver
    def rdf(self, format: Annotated[RdfFormat, argument("The syntax.")] = RdfFormat.TURTLE) -> str:
        """The project as RDF. `importFiles` takes it back."""
        return self.project.to_rdf_text(format)
