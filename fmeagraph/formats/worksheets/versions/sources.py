"""The files of one import: their names, and the stored files that they replace."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePosixPath

from ....model.build.cells import cells_of
from ....model.build.statements import Statement, statement_of
from ....model.entities import HazardEntry, Worksheet
from ....model.errors import FmeaError, NotFoundError
from ....model.files import Given
from ....model.graph import Graph, hazard_identity
from ....model.ids import digest
from ....model.text import choices, listing, name_key
from ..options import ReadOptions, from_json
from ..reading import File
from .changes import Pairing, cell_changes
from .exports import is_own_export


def read_sources(
    given: list[Given],
    before: Graph,
    options: ReadOptions,
    read_one: Callable[[Given, str, dict[str | None, ReadOptions]], File],
    replaces: str | None = None,
    fresh: bool = False,
) -> tuple[list[File], list[str]]:
    """Read files for a project, each under the name that it has or gets there, with notes.

    A file that was imported before is read with the options it had then, unless `fresh`.
    """
    stored = _Stored(before)
    earlier = stored.by_path(given, replaces)
    files, notes = list[File](), list[str]()
    for one in given:

        def read(name: str, one: Given = one) -> File:
            known = {} if fresh else stored.options(name)
            return read_one(one, name, known)

        name = earlier.get(one.name) or stored.free_name(one, {file.name for file in files})
        file = read(name)
        if is_own_export(before, file):
            files.append(replace(file, name=one.name))
            continue
        if one.name not in earlier:
            match, similar = stored.by_content(one, file, set(earlier.values()), options.under)
            if match:
                earlier[one.name] = match
                file = read(match)
            elif name != one.name:
                notes.append(
                    f"The project has another {one.name}, so this one is {name}. If it is a new "
                    f'version, import it with --replaces "{one.name}" instead.'
                )
            elif similar:
                notes.append(
                    f"{name} repeats most rows of {similar}, and is added beside it. If it is a "
                    f'new version, import it with --replaces "{similar}" instead.'
                )
        if one.name in earlier:
            notes.append(f"{one.name} replaces the earlier {file.name}.")
        path = digest(str(one.path))
        file.sheets = [
            replace(it, worksheet=replace(it.worksheet, path_digest=path)) for it in file.sheets
        ]
        file.hazard_lists = [
            replace(it, table=replace(it.table, path_digest=path)) for it in file.hazard_lists
        ]
        files.append(file)
    _check_found(files, options)
    return files, notes


class _Stored:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.files: dict[str, list[Worksheet]] = {}
        for worksheet in graph.tables:
            if worksheet.file:
                self.files.setdefault(worksheet.file, []).append(worksheet)

    def by_path(self, given: list[Given], replaces: str | None) -> dict[str, str]:
        if replaces is None:
            names = {it.path_digest: name for name, own in self.files.items() for it in own}
            found = {it.name: it.name for it in given if it.is_upload and it.name in self.files}
            return found | {
                it.name: names[key] for it in given if (key := digest(str(it.path))) in names
            }
        if len(given) > 1:
            raise FmeaError(f'Only one file can replace "{replaces}". Import the others apart.')
        if replaces not in self.files:
            offer = choices(replaces, self.files)
            raise NotFoundError(f'The project has no file "{replaces}" to replace. {offer}')
        return {given[0].name: replaces}

    def by_content(
        self, one: Given, file: File, taken: set[str], under: str | None
    ) -> tuple[str | None, str | None]:
        """Find a file of this name that has most of these rows, or any that has just these.

        Failing that, return second a file of another name that has most of them.
        """
        similar = None
        items = {name_key(it.path[-1]) for sheet in file.sheets for it in sheet.statements}
        new = [it for sheet in file.sheets for it in sheet.statements]
        for name, worksheets in self.files.items():
            rows = [row for worksheet in worksheets for row in self.graph.rows_of(worksheet.id)]
            is_namesake = PurePosixPath(name).name == one.path.name
            stands_apart = under and any(it.under not in (None, under) for it in worksheets)
            if is_namesake and name not in taken and not new and self._has_most_hazards(name, file):
                return name, None
            if name in taken or stands_apart or not len(new) / 2 < len(rows) < 2 * len(new):
                continue
            if not any(
                name_key(self.graph.hierarchy.items[row.item].name) in items for row in rows
            ):
                continue
            old = [statement_of(self.graph, row) for row in rows]
            pairs = Pairing([*map(cells_of, old)], [*map(cells_of, new)]).pairs
            same = sum(not cell_changes(old[was], new[now]) for now, was in pairs.items())
            if same == len(old) == len(new):
                return name, None
            alike = sum(
                old[was].cause == new[now].cause or _has_same_key(old[was], new[now])
                for now, was in pairs.items()
            )
            if 2 * alike > max(len(old), len(new)):
                if is_namesake:
                    return name, None
                similar = name
        return None, similar

    def _has_most_hazards(self, name: str, file: File) -> bool:
        tables = {table.id for table in self.files[name]}
        entries = (entry for entry in self.graph.all(HazardEntry) if entry.hazard_table in tables)
        old = {(hazard_identity(entry), entry.name) for entry in entries}
        new = {
            (hazard_identity(it), it.name)
            for hazards in file.hazard_lists
            for it in hazards.entries
        }
        return 2 * len(old & new) >= max(len(old), len(new))

    def options(self, name: str) -> dict[str | None, ReadOptions]:
        worksheets = self.files.get(name, ())
        return {it.sheet: from_json(it.read_options or "{}") for it in worksheets}

    def free_name(self, one: Given, taken: set[str]) -> str:
        name, copy = one.name, 1
        while name in taken or name in self.files:
            copy += 1
            folder = one.path.parent.name if copy == 2 else f"{one.path.parent.name} ({copy})"
            name = f"{folder}/{one.path.name}"
        return name


def _has_same_key(old: Statement, new: Statement) -> bool:
    """A running number says nothing of whether two files are versions of one."""
    key = old.row.key
    return bool(key and not key.isdecimal() and key == new.row.key and old.path == new.path)


def _check_found(files: list[File], options: ReadOptions) -> None:
    found = set().union(*(file.found for file in files))
    names = listing(file.name for file in files)
    for sheet in options.sheets:
        if sheet not in found:
            offer = choices(sheet, (it for file in files for it in file.sheet_names if it))
            offer = offer.replace("There are none yet.", "Only workbooks have sheets.")
            raise NotFoundError(f'There is no sheet "{sheet}" in {names}. {offer}')
    for label in options.columns:
        if label not in found:
            labels = (
                it.label for file in files for report in file.reports for it in report.columns
            )
            raise NotFoundError(
                f'There is no column "{label}" in {names}. {choices(label, labels)}'
            )
