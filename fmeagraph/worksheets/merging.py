"""Puts files into a project, each in place of its earlier version."""

from dataclasses import dataclass, replace

from ..model.assembly import assemble
from ..model.entities import FailureMode, Link, LinkOrigin, Worksheet
from ..model.graph import Graph
from ..model.statements import Sheet, Statement, statement_of
from ..model.text import text_key
from .reading import File


@dataclass(frozen=True, slots=True)
class Merged:
    """`notes` tell what the files displaced."""

    graph: Graph
    notes: list[str]


def merge_files(before: Graph, files: list[File]) -> Merged:
    stored: dict[str, list[Worksheet]] = {}
    for worksheet in before.worksheets:
        if worksheet.file:
            stored.setdefault(worksheet.file, []).append(worksheet)
    earlier = _earlier_names(before, stored, files)
    added, removed, notes = [], set[str](), []
    taken = set(stored)
    for file in files:
        name = earlier.get(file.name)
        old = {worksheet.sheet: worksheet.id for worksheet in stored.get(name or "", ())}
        if name:
            notes.append(f"{name} replaces its earlier version.")
        else:
            name = _free_name(file, taken)
            if name != file.name:
                notes.append(f"The project has another {file.name}, so this one is {name}.")
        taken.add(name)
        removed.update(old.values())
        for sheet in file.sheets:
            known = old.get(sheet.worksheet.sheet, "")
            added.append(Sheet(replace(sheet.worksheet, id=known, file=name), sheet.statements))
    after = assemble(before, added, removed)
    return Merged(after, notes + _lost_decisions(before, after))


def _earlier_names(
    before: Graph, stored: dict[str, list[Worksheet]], files: list[File]
) -> dict[str, str]:
    """Match files to stored ones: by path, or else by name and by most of their failure modes."""

    def modes(statements: list[Statement]) -> set[tuple[str, ...]]:
        return {tuple(map(text_key, (*s.path, s.mode))) for s in statements if s.mode}

    by_path = {worksheets[0].path_digest: name for name, worksheets in stored.items()}
    earlier = {
        file.name: by_path[path]
        for file in files
        if (path := file.sheets[0].worksheet.path_digest) in by_path
    }
    for file in files:
        for name, worksheets in stored.items():
            is_open = file.name not in earlier and name not in earlier.values()
            if is_open and name.rpartition("/")[2] == file.name.rpartition("/")[2]:
                rows = [row for worksheet in worksheets for row in before.rows_of(worksheet.id)]
                old = modes([statement_of(before, row) for row in rows])
                new = modes([s for sheet in file.sheets for s in sheet.statements])
                if 2 * len(old & new) > len(old):
                    earlier[file.name] = name
    return earlier


def _free_name(file: File, taken: set[str]) -> str:
    name, copy = file.name, 1
    while name in taken:
        copy += 1
        folder = file.path.parent.name if copy == 2 else f"{file.path.parent.name} ({copy})"
        name = f"{folder}/{file.path.name}"
    return name


def _lost_decisions(before: Graph, after: Graph) -> list[str]:
    links = [
        f'The link from "{before.label(link.source)}" to "{before.label(link.target)}" is gone, '
        "with one of its ends."
        for link in before.all(Link)
        if link.origin is LinkOrigin.PERSON and link.id not in after.entities
    ]
    gates = [
        f'The gate "{mode.gate_override}" of "{before.label(mode.id)}" is gone, with that mode.'
        for mode in before.all(FailureMode)
        if mode.gate_override and mode.id not in after.entities
    ]
    return sorted(links) + sorted(gates)
