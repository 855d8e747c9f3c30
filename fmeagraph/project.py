"""A project to ask questions of."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date
from typing import TYPE_CHECKING

from .analysis import results
from .analysis.copies import CopiedMode, copied_modes
from .analysis.coverage import coverage
from .analysis.links import all_links
from .analysis.probability.study import Study
from .analysis.rollup import walks
from .analysis.rollup.paths import path_count, paths
from .analysis.selection import Order, Where, selected, selected_rows
from .analysis.snapshot import Snapshot
from .analysis.summaries import (
    HazardSummary,
    MergeSummary,
    hazard_summary,
    merge_summaries,
    merge_summary,
)
from .diagrams.hierarchy import hierarchy_diagram
from .diagrams.net import net_diagram
from .diagrams.render import Diagram
from .exporting import WorksheetFormat, worksheet_file
from .faulttree.budget import Budget
from .formats.worksheets.writing.forms import Form
from .method import Method
from .model.caching import cached_property
from .model.collector import building
from .model.entities import (
    Cause,
    Control,
    Effect,
    EndEffect,
    Failure,
    FailureMode,
    Function,
    Item,
)
from .model.errors import FmeaError, NotFoundError
from .model.lookup import find_failure, find_item, find_merge, find_mergeable, find_row, of_kind
from .model.net import Net
from .model.phases import in_phase
from .model.text import choices, listing, text_key
from .rdf.formats import RdfFormat, rdf_format
from .rdf.terms import project_base
from .sparql.protocol import RESULTS, SECONDS, SparqlResult
from .trees import FaultTrees

if TYPE_CHECKING:
    import rdflib

    from .analysis.proposals import LinkSuggestion, ParentSuggestion, Proposals

_KINDS: dict[results.Role, type[Failure]] = {
    results.Role.END_EFFECT: EndEffect,
    results.Role.MODE: FailureMode,
    results.Role.CAUSE: Cause,
    results.Role.EFFECT: Effect,
}


class Project(FaultTrees, Method):
    """One unchanging state of a project. Get one from `load` or from a `Library`.

    A failure is given by its id, its text, "Item: text" or the author's key for it.
    A name that matches nothing, or several things, raises `NotFoundError`.
    """

    def __init__(self, snapshot: Snapshot, revision: int | None = None) -> None:
        self._source = self._snapshot = snapshot
        self._graph = snapshot.graph
        self._revision = revision

    @property
    def name(self) -> str:
        return self._graph.project.name

    @property
    def revision(self) -> int | None:
        """The number of the stored revision; None for files analysed in memory."""
        return self._revision

    @property
    def phase(self) -> str | None:
        """The phase that this is the view of, if it is one."""
        return self._graph.phase

    def in_phase(self, phase: str) -> "Project":
        """Return the project as it is in one operating mode or mission phase, for any analysis."""
        net = Net(self._graph.whole) if self.phase else self._snapshot.net
        with building():
            return Project(Snapshot(in_phase(net, phase)), self._revision)

    def items(self) -> list[Item]:
        """Return the items, each before those under it."""
        return list(self._graph.hierarchy.items.values())

    def item(self, name: str) -> Item:
        """Return the item with this id, name, key or path, such as "Pump A > Motor"."""
        return find_item(self._graph, name)

    def functions(self) -> list[Function]:
        """Return the functions, by item."""
        first = self._graph.hierarchy.first
        return sorted(self._graph.all(Function), key=lambda f: (first[f.item], text_key(f.name)))

    def controls(self) -> list[Control]:
        """Return the controls, by text."""
        return sorted(self._graph.all(Control), key=lambda c: (text_key(c.name), c.kind))

    def failures(
        self, role: results.Role, where: Where | None = None, order_by: Order | str | None = None
    ) -> list[results.FailureRef]:
        """Return the failures that have one role, by default by item and text."""
        found = [it.id for it in self._graph.in_order(of_kind(self._graph, _kind(role)))]
        return list(self._snapshot.refs(selected(self._snapshot, found, where, order_by)))

    def failure(self, name: str, *roles: results.Role) -> results.FailureRef:
        """Return a failure of the first of `roles` that has a match.

        Without roles, the order is end effect, mode, cause, effect.
        """
        wanted = " or ".join(role.replace("-", " ") for role in roles) or "failure"
        kinds = [_kind(role) for role in roles or _KINDS]
        return self._snapshot.ref(find_failure(self._graph, name, kinds, wanted).id)

    def leads_to(self, failure: str) -> list[results.FailureRef]:
        """Return the failures one step up."""
        above = walks.leads_to(self._snapshot.net, self.failure(failure).id)
        return list(self._snapshot.refs(above))

    def caused_by(self, failure: str) -> list[results.FailureRef]:
        """Return the failures one step down."""
        below = walks.caused_by(self._snapshot.net, self.failure(failure).id)
        return list(self._snapshot.refs(below))

    def paths(
        self, failure: str, end_effect: str | None = None
    ) -> Iterator[tuple[results.FailureRef, ...]]:
        """Yield the paths from a mode or a cause up to one end effect, or to all of them."""
        snapshot = self._snapshot
        found = paths(snapshot.net, snapshot.reach, *self._ends(failure, end_effect))
        return map(snapshot.refs, found)

    def path_count(self, failure: str, end_effect: str | None = None) -> int:
        """Return the number of paths that `paths` yields, without listing them."""
        snapshot = self._snapshot
        return path_count(snapshot.net, snapshot.reach, *self._ends(failure, end_effect))

    def _ends(self, failure: str, end_effect: str | None) -> tuple[str, str | None]:
        start = self.failure(failure, results.Role.MODE, results.Role.CAUSE).id
        end = self.failure(end_effect, results.Role.END_EFFECT).id if end_effect else None
        return self._graph.node(start), end

    def rows(
        self, where: Where | None = None, order_by: Order | str | None = None
    ) -> list[results.WorksheetRow]:
        """Return the rows, by default all, by file and position."""
        return [self._snapshot.row(row) for row in selected_rows(self._snapshot, where, order_by)]

    def row(self, name: str) -> results.WorksheetRow:
        """Return the row with this id or key."""
        return self._snapshot.row(find_row(self._graph, name))

    def hazards(self) -> list[HazardSummary]:
        """Return the hazards and then the safety goals, each with the modes that reach it."""
        return [hazard_summary(self._snapshot, hazard) for hazard in self._graph.hazards.values()]

    def mergeable(self, one: str, other: str) -> tuple[str, str]:
        """Return the ids of the two items, modes, effects or controls that two names mean."""
        return find_mergeable(self._graph, one, other)

    def find_merge(self, name: str, into: str | None = None) -> MergeSummary:
        """Return the merge with this id, or that of what had this text."""
        return merge_summary(self._graph, find_merge(self._graph, name, into))

    def merges(self) -> list[MergeSummary]:
        """Return what people have merged, by the merged one's text."""
        return merge_summaries(self._graph)

    def findings(self) -> list[results.Finding]:
        """Return what needs a look: understated severities, loops, doubtful links and more."""
        return list(self._snapshot.findings)

    @building()
    def rollup(self) -> results.Rollup:
        """Return each mode's real severity, and each end effect's probability."""
        snapshot = self._snapshot
        modes = snapshot.by_severity(mode.id for mode in self._graph.modes)
        return results.Rollup(
            tuple(map(snapshot.mode, modes)),
            tuple(map(snapshot.end_effect, snapshot.end_effects)),
            snapshot.findings,
        )

    def common_causes(self) -> list[results.CommonCauseGroup]:
        """Return the common-cause groups, those that defeat redundancy first."""
        return list(self._snapshot.common_causes)

    def common_cause(self, name: str) -> results.CommonCauseGroup:
        """Return the declared or similar group with this id, name, or text of a member."""
        groups = [it for it in self._snapshot.common_causes if it.kind != results.GroupKind.SHARED]
        for group in groups:
            if name == group.id or text_key(name) == text_key(group.name):
                return group
        for group in groups:
            if any(text_key(name) == text_key(it.name) for it in group.failures):
                return group
        offer = choices(name, (group.name for group in groups))
        raise NotFoundError(f'There is no declared or similar group "{name}". {offer}')

    def check_tree(
        self, top: str | None = None, *, against: str | None = None
    ) -> results.TreeCheck:
        """Compare an imported Open-PSA tree with the FMEA of an end effect or a mode.

        Without `against`, that is the one with the top's text, or else all that its events reach.
        """
        snapshot, modes = self._snapshot, self._graph.tree_modes
        tops = [node for node in snapshot.net.tops() if node in modes]
        named = [
            it for it in modes if top and text_key(top) in (it, text_key(snapshot.ref(it).name))
        ]
        found = tops if top is None else named if len(named) == 1 else [self._top(top)]
        if len(found) != 1 or found[0] not in modes:
            offer = listing(map(self._graph.label, tops)) or "none yet; import one"
            raise NotFoundError(f"Name the top of one imported tree. The project has {offer}.")
        result = coverage(snapshot.net, found[0], against and self._top(against))
        return results.TreeCheck(
            snapshot.ref(found[0]).name,
            snapshot.refs(result.against),
            tuple(
                results.EventMatch(snapshot.ref(a), snapshot.ref(b), on)
                for a, b, on in result.matches
            ),
            snapshot.refs(result.unmatched),
            snapshot.refs(result.missing),
        )

    def _study(self, node: str, budget: Budget) -> Study:
        return self._snapshot.study(node, budget)

    def _tops(self) -> list[str]:
        return self._snapshot.by_severity(self._snapshot.net.tops())

    def _node(self, name: str) -> str:
        found = self.failure(
            name, results.Role.MODE, results.Role.CAUSE, results.Role.END_EFFECT
        ).id
        return self._graph.node(found)

    def _top(self, top: str | None) -> str:
        if top is not None:
            return self.failure(top, results.Role.END_EFFECT, results.Role.MODE).id
        tops = self._tops()
        tops = [node for node in tops if self._snapshot.net.is_assessed(node)] or tops
        if not tops:
            raise NotFoundError("The project has no failure mode yet. Import a worksheet.")
        if len(tops) > 1:
            labels = listing(map(self._graph.label, tops))
            raise NotFoundError(f"There are {len(tops)} top events. Name one as the top: {labels}.")
        return tops[0]

    def links(self) -> list[results.FailureLink]:
        """Return the links that texts, cited keys and people make, rejected ones included."""
        return all_links(self._snapshot)

    @cached_property
    def _proposals(self) -> "Proposals":
        from .analysis.proposals import Proposals

        return Proposals(self._snapshot)

    def link_suggestions(self, min_score: float | None = None) -> "list[LinkSuggestion]":
        """Return the links that no rule makes, the best first.

        By default these are the likely ones, of 0.7 and more, and all whose texts are equal.
        """
        return self._proposals.links(min_score)

    def parent_suggestions(self, min_score: float | None = None) -> "list[ParentSuggestion]":
        """Return the parents that items at the top may have; by default from 0.7 up."""
        return self._proposals.parents(min_score)

    def copies(self) -> list[CopiedMode]:
        """Return the failure modes that were reused from an FMEA, those to review first."""
        return copied_modes(self._snapshot)

    def hierarchy_diagram(self, item: str | None = None) -> Diagram:
        """Return the items with their modes and risk: all, or one item's subtree."""
        return hierarchy_diagram(self._snapshot, None if item is None else self.item(item).id)

    def net_diagram(
        self, top: str | None = None, *, around: str | None = None, depth: int | None = None
    ) -> Diagram:
        """Return the failure net: all of it, or what leads to one end effect or mode.

        `around` is any failure, drawn with all that it leads to and all that leads to it. `depth`
        limits the levels under `top` or `around`.
        """
        if top is not None and around is not None:
            raise FmeaError("Give either a top or a failure to draw around.")
        if depth is not None and (depth < 0 or (top is None and around is None)):
            raise FmeaError("A depth is 0 or more, and counts from a failure. Name one.")
        if around is not None:
            return net_diagram(self._snapshot, self.failure(around).id, depth, upwards=True)
        return net_diagram(self._snapshot, None if top is None else self._top(top), depth)

    def to_worksheets(
        self, format: WorksheetFormat | str = "xlsx", *, form: Form | str | None = None
    ) -> bytes:
        """Return the worksheets as one file, which imports as the same graph.

        xlsx has a sheet for each worksheet, in `form` or else AIAG's. CSV is one table, and
        Markdown a table for each worksheet; without a `form` they have only the columns in use.
        """
        return worksheet_file(self._snapshot, format, form, self._revision)

    def to_report(self, *, ignore: Iterable[str] = (), today: date | None = None) -> str:
        """Return the FMEA report as one HTML file. `ignore` leaves out findings by code."""
        from .reports.document import report_html

        return report_html(self._snapshot, self._revision, ignore, today or date.today())

    @property
    def iri(self) -> str:
        """The name of the project's graph in RDF. An id after it makes a resource's IRI."""
        return project_base(self.name)

    def to_rdf(self) -> "rdflib.Graph":
        """Return the project as a new rdflib graph."""
        import rdflib

        return rdflib.Graph(bind_namespaces="core").parse(data=self.to_turtle(), format="turtle")

    def to_turtle(self) -> str:
        """Return the project as Turtle."""
        return self.to_rdf_text(RdfFormat.TURTLE)

    def to_rdf_text(self, format: RdfFormat | str) -> str:
        """Return the project in a syntax of RDF. Importing that gives the same project."""
        from .rdf.writing import rdf_text

        return rdf_text(self._graph, rdf_format(format))

    def sparql(
        self,
        query: str,
        *,
        format: str | Iterable[str] | None = None,
        max_seconds: float = SECONDS,
        max_results: int = RESULTS,
    ) -> SparqlResult:
        """Answer a SPARQL query over this project alone, as `Library.sparql` does over all."""
        from .sparql.engine import Engine, request

        asked = request(query, format, max_seconds, max_results)
        with closing(Engine()) as engine:
            return engine.ask(asked, {self.iri: None}, lambda _: self._graph)


def _kind(role: results.Role) -> type[Failure]:
    if role not in _KINDS:
        raise FmeaError(f'There is no role "{role}". Choose from {listing(_KINDS)}.')
    return _KINDS[role]


def snapshot_of(project: Project) -> Snapshot:
    """Return what lies behind a project, for this package's own front ends."""
    return project._snapshot
