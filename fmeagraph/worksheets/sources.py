"""The files of one import: their names, the stored files that they replace, and their place."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path, PurePath, PurePosixPath

from ..model.entities import Worksheet
from ..model.errors import FmeaError, NotFoundError
from ..model.graph import Graph
from ..model.hierarchy import PATH_SEPARATOR
from ..model.ids import digest
from ..model.statements import Sheet, Statement, statement_of
from ..model.text import checked_text, choices, listing, text_key
from .files.opening import file_content
from .options import ReadOptions, from_json
from .reading import File, OnProgress, read_file

StrPath = str | PathLike[str]


@dataclass(frozen=True, slots=True)
class Upload:
    """A worksheet file that is held in memory."""

    name: str
    content: bytes


@dataclass(frozen=True, slots=True)
class _Given:
    name: str
    path: PurePath
    content: bytes


def read_sources(
    sources: Iterable[StrPath | Upload],
    before: Graph,
    options: ReadOptions,
    progress: OnProgress,
    replaces: str | None = None,
    fresh: bool = False,
) -> tuple[list[File], list[str]]:
    """Read files for a project, each under the name that it has or gets there, with notes.

    A file that was imported before is read with the options it had then, unless `fresh`.
    """
    given, stored = _given(sources), _Stored(before)
    earlier = stored.by_path(given, replaces)
    files, notes = list[File](), list[str]()
    for one in given:

        def read(name: str, one: _Given = one) -> File:
            known = {} if fresh else stored.options(name)
            return read_file(one.content, name, options, known, progress)

        name = earlier.get(one.name) or stored.free_name(one, {file.name for file in files})
        file = read(name)
        if one.name not in earlier:
            if match := stored.by_content(one, file, set(earlier.values())):
                earlier[one.name] = match
                file = read(match)
            elif name != one.name:
                notes.append(
                    f"The project has another {one.name}, so this one is {name}. If it is a new "
                    f'version, import it with --replaces "{one.name}" instead.'
                )
        if one.name in earlier:
            notes.append(f"{one.name} replaces the earlier {file.name}.")
        path = digest(str(one.path))
        file.sheets = [
            replace(it, worksheet=replace(it.worksheet, path_digest=path)) for it in file.sheets
        ]
        files.append(file)
    _check_found(files, options)
    return _placed(files), notes


def _given(sources: Iterable[StrPath | Upload]) -> list[_Given]:
    """Take each file once, in order of name, with as much of its path as tells it apart."""
    by_path: dict[PurePath, StrPath | Upload] = {}
    for source in sources:
        if not isinstance(source, Upload):
            by_path[Path(source).resolve()] = source
        elif by_path.setdefault(PurePosixPath(checked_text(source.name)), source) != source:
            raise FmeaError(f'Two files are named "{source.name}". Give each its own name.')
    if not by_path:
        raise FmeaError("No worksheet was given. Name one or more files.")
    given = []
    for path, source in by_path.items():
        others = [other for other in by_path if other != path and other.name == path.name]
        parts = 1
        while any(other.parts[-parts:] == path.parts[-parts:] for other in others):
            parts += 1
        name = "/".join(path.parts[-parts:]).encode(errors="replace").decode()
        content = source.content if isinstance(source, Upload) else file_content(source)
        given.append(_Given(name, path, content))
    return sorted(given, key=lambda one: one.name)


class _Stored:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.files: dict[str, list[Worksheet]] = {}
        for worksheet in graph.worksheets:
            if worksheet.file:
                self.files.setdefault(worksheet.file, []).append(worksheet)

    def by_path(self, given: list[_Given], replaces: str | None) -> dict[str, str]:
        if replaces is None:
            names = {it.path_digest: name for name, own in self.files.items() for it in own}
            return {it.name: names[key] for it in given if (key := digest(str(it.path))) in names}
        if len(given) > 1:
            raise FmeaError(f'Only one file can replace "{replaces}". Import the others apart.')
        if replaces not in self.files:
            offer = choices(replaces, self.files)
            raise NotFoundError(f'The project has no file "{replaces}" to replace. {offer}')
        return {given[0].name: replaces}

    def by_content(self, one: _Given, file: File, taken: set[str]) -> str | None:
        """Find a file of this name with most of these failure modes, or any with just these."""

        def modes(statements: Iterable[Statement], levels: int) -> set[tuple[str, ...]]:
            return {
                tuple(map(text_key, (*it.path[-levels:], it.mode))) for it in statements if it.mode
            }

        new = [it for sheet in file.sheets for it in sheet.statements]
        for name, worksheets in self.files.items():
            rows = [row for worksheet in worksheets for row in self.graph.rows_of(worksheet.id)]
            is_namesake = PurePosixPath(name).name == one.path.name
            if name in taken or not (is_namesake or len(rows) == len(new)):
                continue
            old = [statement_of(self.graph, row) for row in rows]
            levels = 1 if any(it.read_options for it in worksheets) and is_namesake else 0
            was, now = modes(old, levels), modes(new, levels)
            if is_namesake and not any(it.path[-1] != one.path.stem for it in new):
                was, now = {it[-1:] for it in was}, {it[-1:] for it in now}
            if is_namesake and 2 * len(was & now) > len(was):
                return name
            if was == now and [it.cause for it in old] == [it.cause for it in new] and was:
                return name
        return None

    def options(self, name: str) -> dict[str | None, ReadOptions]:
        worksheets = self.files.get(name, ())
        return {it.sheet: from_json(it.read_options or "{}") for it in worksheets}

    def free_name(self, one: _Given, taken: set[str]) -> str:
        name, copy = one.name, 1
        while name in taken or name in self.files:
            copy += 1
            folder = one.path.parent.name if copy == 2 else f"{one.path.parent.name} ({copy})"
            name = f"{folder}/{one.path.name}"
        return name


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


def _placed(files: list[File]) -> list[File]:
    """Put under the item that the options name each item that these files give no parent."""
    sheets = [sheet for file in files for sheet in file.sheets]
    if not any(sheet.worksheet.read_options for sheet in sheets):
        return files
    has_parent = [
        {text_key(name) for it in sheet.statements for name in it.path[1:]} for sheet in sheets
    ]

    def placed(sheet: Sheet) -> Sheet:
        under = from_json(sheet.worksheet.read_options or "{}").under
        if under is None:
            return sheet
        others = (
            names
            for other, names in zip(sheets, has_parent, strict=True)
            if other is not sheet or sheet.worksheet.names_parents
        )
        stay = {text_key(under.rpartition(PATH_SEPARATOR)[2])}.union(*others)
        return replace(
            sheet,
            statements=tuple(
                it
                if text_key(it.path[0].partition(PATH_SEPARATOR)[0]) in stay
                else replace(
                    it, path=(under, *it.path), row=replace(it.row, levels=len(it.path) + 1)
                )
                for it in sheet.statements
            ),
        )

    return [replace(file, sheets=[placed(sheet) for sheet in file.sheets]) for file in files]
