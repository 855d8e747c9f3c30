"""Stored projects."""

from dataclasses import replace
from importlib import resources
from typing import Self

from .administration import Administration
from .analysis.snapshot import Snapshot
from .editing.editor import Editor, edited
from .formats.worksheets.options import ReadOptions
from .formats.worksheets.reading import OnProgress, Progress
from .formats.worksheets.versions.past import EarlierStates
from .history import History
from .importing import ImportReport, with_files
from .model.entities import Row
from .model.errors import FmeaError, NotFoundError
from .model.files import StrPath, Upload, given_files
from .model.graph import Graph, empty_project
from .model.text import checked_text, listing
from .opendata import OpenData
from .past import Past
from .project import Project, snapshot_of
from .reusing import Reusing
from .reviewing import Reviewing
from .store import index, records

_EXAMPLES = ("underpass", "cooling", "door", "booster")


class Library(History, Administration, Past, Reusing, Reviewing, OpenData):
    """The projects in a SQLite file, or at a postgresql:// URL. Threads and processes can share it.

    Without `database`, that is $FMEAGRAPH_DB, or else fmeagraph.db in the current folder. The first
    write sets it up. Each write is all or nothing, and is logged under `author`. Projects stay in
    memory up to `cache_rows` rows in all.
    """

    def create_project(
        self,
        name: str,
        *,
        mission_time: float | None = None,
        scheme: StrPath | Upload | None = None,
    ) -> Project:
        """Store an empty project. `mission_time` is in hours."""
        name = checked_text(name)
        editor = Editor(Graph(empty_project(name)))
        editor.set_mission_time(mission_time)
        editor.set_scheme(scheme)
        with self._writing(name) as connection:
            if records.find_head(connection, name):
                raise FmeaError(f'There is a project "{name}" already. Choose another name.')
            snapshot = Snapshot(edited(editor))
            head = self._save(connection, None, None, snapshot, "Create")
        return self._remember(head, snapshot)

    def delete_project(self, name: str) -> None:
        """Delete a project and its log, for good."""
        with self._writing_stored(name) as (connection, head):
            index.drop(connection, head.project)
            records.drop(connection, head)

    def import_files(
        self,
        *files: StrPath | Upload,
        project: str,
        mission_time: float | None = None,
        scheme: StrPath | Upload | None = None,
        options: ReadOptions | None = None,
        replaces: str | None = None,
        fresh: bool = False,
        dry_run: bool = False,
        progress: OnProgress | None = None,
        keep_edits: bool = False,
    ) -> ImportReport:
        """Put worksheets, Open-PSA or RDF into a project, which is created if need be.

        A file that was imported before takes the place of its earlier rows; `replaces` names the
        stored file where the name has changed. It is read with the options it had then, and with
        `options` on top, unless `fresh`. Where a cell was edited here, the file wins, unless
        `keep_edits`. A `dry_run` gives the same report and stores nothing.
        Raises `FmeaError`, and then stores nothing.
        """
        name, given = checked_text(project), given_files(files)
        if not dry_run:
            self._allow(name)

        def attempt(library: Self) -> ImportReport | None:
            old, stored = library._latest(name)
            before = stored or Snapshot(Graph(empty_project(name)))
            report = with_files(
                before,
                given,
                mission_time,
                scheme,
                options,
                progress,
                replaces,
                fresh,
                keep_edits=keep_edits,
                past=library._past(name) if old else None,
            )
            if old and stored and not report.changed:
                return replace(report, project=Project(stored, old.revision))
            if dry_run:
                return report
            snapshot = snapshot_of(report.project)
            if progress:
                progress(Progress("Storing", 0, snapshot.graph.count(Row)))
            names = [sheet.file for sheet in report.sheets] or [it.name for it in given]
            summary = f"Import {', '.join(dict.fromkeys(names))}"
            with library._writing(name) as connection:
                if records.find_head(connection, name) != old:
                    return None
                head = library._save(connection, old, stored, snapshot, summary)
            return replace(report, project=library._remember(head, snapshot, old))

        return self._attempted(name, attempt)

    def _past(self, name: str) -> EarlierStates:
        def state(revision: int) -> Graph | None:
            try:
                return snapshot_of(self.project(name, revision)).graph
            except NotFoundError:
                return None

        def last_import(file: str) -> Graph | None:
            imports = (
                it for it in reversed(self.revisions(name)) if it.summary.startswith("Import ")
            )
            number = next(
                (it.number for it in imports if f", {file}," in f", {it.summary[7:]},"), None
            )
            return state(number) if number else None

        return EarlierStates(state, last_import)

    def import_example(self, name: str = "underpass") -> ImportReport:
        """Store underpass, cooling, door or booster as a new project of that name."""
        self._allow(name)
        if name not in _EXAMPLES:
            raise NotFoundError(f'There is no example "{name}". Choose from {listing(_EXAMPLES)}.')
        if name in self.project_names():
            raise FmeaError(f'There is a project "{name}" already. Open it, or delete it first.')
        found = sorted(resources.files("fmeagraph.examples").joinpath(name).iterdir(), key=str)
        files = [Upload(it.name, it.read_bytes()) for it in found if it.name[0].isdecimal()]
        return self.expecting(0).import_files(*files, project=name)
