"""Reads the tables of a Markdown document."""

import html
import re
from dataclasses import replace

from ....model.text import listing
from .bars import rejoined
from .grids import Grid, check_cells

_SAMPLE_ROWS = 50
_RULE = re.compile(r"[ \t>]*\|?(?: *:?-+:? *\|)+(?: *:?-+:?)?\s*")
_FENCE = re.compile(r" {0,3}(`{3,}|~{3,})")
_HEADING = re.compile(r" {0,3}#{1,6}[ \t]+(.*)")
_BOLD_LINE = re.compile(r"\*\*([^*]+)\*\*:?\s*")
_FIELD = re.compile(r"(?:[-*] )?\*\*([^*]{1,60}?):?\*\*:? +(\S.*)")
_WRAPPED = re.compile(r"(\*{1,3}|_{1,3}|`)((?:(?!\1)[^\n])+)(?<!\\)\1")
_LINK = re.compile(r"\[([^\]]+)\]\([^)\s]*\)")
_ESCAPE = re.compile(r"\\([!-/:-@\[-`{-~])|(<br\s*/?>)|</?(?:b|i|em|strong|center)>|(&#?\w+;)")


def has_tables(text: str) -> bool:
    return any(_RULE.fullmatch(line) for line in text[:100_000].splitlines())


def markdown_grids(text: str, name: str) -> list[Grid]:
    """Return a grid for each table, with the "**Label:** text" lines before it as its title."""
    check_cells(text.count("|") + text.count("\n"), name)
    lines = re.split(r"\r\n?|\n", text)
    grids: list[Grid] = []
    heading, fence, index = None, None, 0
    fields: list[list[str]] = []
    while index < len(lines):
        line = lines[index]
        index += 1
        if opened := _FENCE.match(line):
            fence = opened[1] if fence is None else None if opened[1].startswith(fence) else fence
        elif fence:
            continue
        elif "|" in line and index < len(lines) and _RULE.fullmatch(lines[index]):
            rows = [*fields, *[[]] * bool(fields), _cells(line), []]
            offset, rule = index + 1 - len(rows), len(rows) - 1
            index += 1
            start = index
            while index < len(lines) and "|" in lines[index]:
                index += 1
            body, notes = _body(line, lines[start:index], start + 1)
            grid = Grid(None, rows + body, offset=offset, rule=rule, heading=heading, notes=notes)
            grids.append(replace(grid, separator="|"))
            fields = []
        elif titled := _HEADING.match(line) or _BOLD_LINE.fullmatch(line):
            heading, fields = _plain(re.sub(r"(?<!\\)(`|\*\*)", "", titled[1].rstrip("# "))), []
        elif field := _FIELD.fullmatch(line.strip()):
            fields.append([f"{_plain(field[1])}:", _plain(field[2])])
    return grids


def _body(header: str, lines: list[str], first_number: int) -> tuple[list[list[str]], list[str]]:
    """Return the cells of a table's lines, with a note for each line that has a stray bar."""
    labels, rows = _raw_cells(header), [_raw_cells(line) for line in lines]
    regular = [row for row in rows if len(row) == len(labels)][:_SAMPLE_ROWS]
    notes = []
    for index, row in enumerate(rows):
        if any(map(str.strip, row[len(labels) :])):
            rows[index] = rejoined(row, labels, regular)
            texts = listing(_plain(cell)[:60] for cell in rows[index] if cell not in row)
            notes.append(
                f"Row {first_number + index} has more cells than the header, so a | is taken as "
                f"part of {texts}. Check that, and write it as \\|."
            )
    return [list(map(_plain, row)) for row in rows], notes


def _cells(line: str) -> list[str]:
    return list(map(_plain, _raw_cells(line)))


def _raw_cells(line: str) -> list[str]:
    cells = [""]
    for piece in re.findall(r"\\.?|\||[^\\|]+", line.strip().lstrip("> ").removeprefix("|")):
        if piece == "|":
            cells.append("")
        else:
            cells[-1] += piece
    return cells if cells[-1] else cells[:-1]


def _plain(cell: str) -> str:
    """Drop markup that wraps the whole cell. Markup on a part of it stays, as the author's text."""
    cell = cell.strip()
    if wrapped := _WRAPPED.fullmatch(cell):
        if wrapped[1] == "`":
            return wrapped[2].strip().replace("\\|", "|")
        return _plain(wrapped[2])
    if link := _LINK.fullmatch(cell):
        return _plain(link[1])
    return _ESCAPE.sub(
        lambda m: m[1] or ("\n" if m[2] else html.unescape(m[3] or "")), cell
    ).strip()
