"""The whole library as RDF: out, in, and for SPARQL."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Self

from .importing import ImportReport, rdf_report
from .model.errors import FmeaError
from .model.files import StrPath, Upload, given_files
from .model.graph import Graph, empty_project
from .model.text import checked_text
from .project import snapshot_of
from .rdf.formats import format_of
from .rdf.terms import project_base
from .shelf import Shelf
from .sparql.protocol import RESULTS, SECONDS, SparqlResult
from .store import records


class OpenData(Shelf):
    def to_trig(self) -> str:
        """Return the latest state of every project as TriG, each in a named graph."""
        from .rdf.writing import trig

        with self._database.reading() as connection:
            if connection is None:
                return trig([])
            heads = self._heads(connection).values()
            return trig(snapshot_of(self._open(connection, head)).graph for head in heads)

    def import_projects(
        self, *files: StrPath | Upload, dry_run: bool = False
    ) -> list[ImportReport]:
        """Store every project of RDF files under its own name, in place of one of that name.

        Raises `FmeaError`, and then stores none of them.
        """
        from .rdfimport import RdfGraph, rdf_graphs

        given: dict[str, RdfGraph] = {}
        for file in given_files(files):
            graphs = rdf_graphs(file, "project") if format_of(file.name, file.content) else []
            if not graphs or not all(it.project for it in graphs):
                raise FmeaError(f"{file.name} names no project. Name one with --project NAME.")
            for graph in graphs:
                if given.setdefault(name := checked_text(graph.project or ""), graph) is not graph:
                    raise FmeaError(f'Two files hold the project "{name}". Import one of them.')

        def attempt(library: Self) -> list[ImportReport] | None:
            latest = {name: library._latest(name) for name in sorted(given)}
            reports = [
                rdf_report(was.graph if was else Graph(empty_project(name)), given[name], name)
                for name, (_, was) in latest.items()
            ]
            if dry_run:
                return reports
            with library._writing() as connection:
                if any(records.find_head(connection, it) != latest[it][0] for it in latest):
                    return None
                heads = [
                    library._save(
                        connection, *old, snapshot_of(report.project), f"Import {given[name].file}"
                    )
                    for (name, old), report in zip(latest.items(), reports, strict=True)
                ]
            return [
                replace(report, project=library._remember(head, snapshot_of(report.project), old))
                for head, report, (old, _) in zip(heads, reports, latest.values(), strict=True)
            ]

        return self._attempted("", attempt)

    def sparql(
        self,
        query: str,
        *,
        format: str | Iterable[str] | None = None,
        default_graphs: Iterable[str] = (),
        named_graphs: Iterable[str] = (),
        max_seconds: float = SECONDS,
        max_results: int = RESULTS,
    ) -> SparqlResult:
        """Answer a SPARQL 1.1 query over all projects, or over the graphs of these IRIs.

        Of several formats, the first that can hold the answer is taken; by default json or turtle.
        Raises `TooLargeError` at a limit, and `FmeaError` for an update or for SERVICE.
        """
        from .sparql.engine import Engine, request

        asked = request(query, format, max_seconds, max_results, default_graphs, named_graphs)
        with self._database.reading() as connection:
            heads = self._heads(connection)
        names = {project_base(name): name for name in heads}
        versions = {iri: heads[name] for iri, name in names.items()}
        engine: Engine = self._kept.setdefault("sparql", Engine())
        return engine.ask(asked, versions, lambda iri: snapshot_of(self.project(names[iri])).graph)
