"""Works out each line's item, with as much of its path as the table gives."""

import re

from ...model.errors import FmeaError
from ...model.text import name_key
from .entries import unguarded
from .layout.fields import LEVELS
from .layout.tables import Table
from .lines import Line
from .values import is_blank, says_none, western_digits

Path = tuple[str, ...]

_DOTTED = re.compile(r"(\d+(?:\.\d+)*?)(?:\.0+)*\.?(?:\s+(?=\S)|$)")
_OF_A_STEP = re.compile(r"\b(?:step|op|operation|process)\b|工序|schritt", re.IGNORECASE)


def item_paths(table: Table, lines: list[Line], file: str, default: str) -> list[Path]:
    """Return a path for each line. Choices that a user may doubt go into the table's notes."""
    levels, parents = table.at(*LEVELS), table.at("parent")
    if parents:
        return _from_parents(table, lines, file, default)
    paths = _from_levels(table, lines)
    sections = [line.section for line in lines]
    if not all(paths):
        unnamed = dict.fromkeys(
            it or default for it, path in zip(sections, paths, strict=True) if not path
        )
        owner = f'"{default}"' if list(unnamed) == [default] else "their section's heading"
        rows = "Rows that name no item" if any(paths) else "No column names the item, so the rows"
        table.notes.append(f"{rows} belong to {owner}.")
        return [
            path or (section or default,) for path, section in zip(paths, sections, strict=True)
        ]
    if len(levels) == 1 and (numbered := _from_numbers(table, lines, paths)) != paths:
        table.notes.append("The hierarchy is taken from the items' dotted numbers.")
        return numbered
    return _within_sections(table, lines, _with_step_numbers(table, lines, paths))


def _with_step_numbers(table: Table, lines: list[Line], paths: list[Path]) -> list[Path]:
    """Keep apart two steps of one name, such as "Inspect" at 20 and at 40."""
    columns = [it for it in table.at("id") if _OF_A_STEP.search(table.columns[it].label)]
    numbers, found = list[str](), dict[Path, set[str]]()
    for line, path, above in zip(lines if columns else (), paths, [None, *paths], strict=False):
        match = re.match(r"\D{0,3}(\d+)", western_digits(line.cells[columns[0]]))
        numbers.append(match[1] if match else numbers[-1] if path == above else "")
        found.setdefault(path, set()).update(filter(None, numbers[-1:]))
    if all(len(it) < 2 for it in found.values()):
        return paths
    table.notes.append("Steps of one name have several numbers, so they are named by both.")
    return [
        (*path[:-1], f"{number} {path[-1]}") if number and len(found[path]) > 1 else path
        for number, path in zip(numbers, paths, strict=True)
    ]


def _has_mode(table: Table, lines: list[Line]) -> list[bool]:
    column = table.at("mode")[0]
    return [not is_blank(line.cells[column]) for line in lines]


def _from_levels(table: Table, lines: list[Line]) -> list[Path]:
    """Blanks before the first name mean "as above"; so do all blanks in a line that goes on."""
    levels = table.at(*LEVELS)
    known, paths = [""] * len(levels), list[Path]()
    path: Path = ()
    last: list[str] | None = None
    for line, has_mode in zip(lines, _has_mode(table, lines), strict=True):
        names = ["" if is_blank(line.cells[i]) else unguarded(line.cells[i]) for i in levels]
        if names != last or has_mode:
            is_new = has_mode
            for index, name in enumerate(names):
                if name and name_key(name) != name_key(known[index]):
                    known[index:] = [name] + [""] * (len(names) - index - 1)
                    is_new = True
                elif name:
                    known[index] = name
            lowest = max((index for index, name in enumerate(names) if name), default=None)
            if lowest is not None and is_new:
                known[lowest + 1 :] = [""] * (len(names) - lowest - 1)
            path = _without_repeats(known)
        last = names
        paths.append(path)
    return paths


def _without_repeats(names: list[str]) -> Path:
    path: list[str] = []
    for name in filter(None, names):
        if not path or name_key(name) != name_key(path[-1]):
            path.append(name)
    return tuple(path)


def _from_parents(table: Table, lines: list[Line], file: str, default: str) -> list[Path]:
    items, parents = table.at(*LEVELS), table.at("parent")[0]
    # In AIAG-VDA's form every item has a higher level, which is written once for its group.
    is_grouped = bool(table.at("lower_element")) and not table.at("cause_item", "gate")
    path: Path = ()
    paths = []
    for line, has_mode in zip(lines, _has_mode(table, lines), strict=True):
        cell = line.cells[parents]
        parent = "" if says_none(cell) else unguarded(cell)
        name = line.cells[items[0]] if items else default
        if not is_blank(name):
            name = unguarded(name)
            if is_grouped and not cell and len(path) > 1 and name_key(name) != name_key(path[0]):
                parent = path[0]
            if parent or has_mode or path[-1:] != (name,):
                path = (parent, name) if parent else (name,)
        elif parent and path[:-1] != (parent,):
            path = ()
        if not path:
            raise FmeaError(
                f"{table.source(file, line.index)}: the row names no item. Fill in the item."
            )
        paths.append(path)
    return paths


def _from_numbers(table: Table, lines: list[Line], paths: list[Path]) -> list[Path]:
    """Put item 20.1.1 under 20.1, whether the number has a column or stands before the name."""
    ids = table.at("id")
    numbers: list[str | None] = []
    for line, path, above in zip(lines, paths, [None, *paths], strict=False):
        match = _DOTTED.match(western_digits(path[0]))
        match = match or (_DOTTED.fullmatch(western_digits(line.cells[ids[0]])) if ids else None)
        numbers.append(match[1] if match else numbers[-1] if path == above else None)
    names: dict[str, str] = {}
    for number, path in zip(numbers, paths, strict=True):
        if number:
            names.setdefault(number, path[0])

    def lineage(number: str | None, name: str) -> Path:
        parts = (number or "").split(".")
        above = (names.get(".".join(parts[:end]), "") for end in range(1, len(parts)))
        return _without_repeats([*above, name])

    found = []
    for number, path in zip(numbers, paths, strict=True):
        if number:
            names[number] = path[0]  # A spreadsheet makes 20.10 into a second 20.1.
        found.append(lineage(number, path[0]))
    return found


def _within_sections(table: Table, lines: list[Line], paths: list[Path]) -> list[Path]:
    """Keep apart two items of one name that stand under different headings."""
    headings, sections = list[str | None](), dict[str, set[str | None]]()
    first = table.at(*LEVELS)[0]
    heading: str | None = None
    for line, path, below in zip(lines, paths, [*paths[1:], ()], strict=True):
        is_lone = line.cells[first] and sum(map(bool, line.cells)) == 1 and below[:1] != path
        heading = path[0] if is_lone else heading
        headings.append(None if is_lone else line.section or heading)
        if not is_lone:
            sections.setdefault(name_key(path[0]), set()).add(headings[-1])
    if all(len(found) == 1 for found in sections.values()):
        return paths
    table.notes.append(
        "Items of one name stand under several headings, so these are their parents."
    )
    return [_without_repeats([it or "", *path]) for it, path in zip(headings, paths, strict=True)]
