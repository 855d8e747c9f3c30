"""Reads the tables of a Markdown document."""

import html
import re

from .grids import Grid, check_cells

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
            while index < len(lines) and "|" in lines[index]:
                rows.append(_cells(lines[index]))
                index += 1
            grids.append(Grid(None, rows, offset=offset, rule=rule, heading=heading, separator="|"))
            fields = []
        elif titled := _HEADING.match(line) or _BOLD_LINE.fullmatch(line):
            heading, fields = _plain(re.sub(r"(?<!\\)(`|\*\*)", "", titled[1].rstrip("# "))), []
        elif field := _FIELD.fullmatch(line.strip()):
            fields.append([f"{_plain(field[1])}:", _plain(field[2])])
    return grids


def _cells(line: str) -> list[str]:
    cells = [""]
    for piece in re.findall(r"\\.?|\||[^\\|]+", line.strip().lstrip("> ").removeprefix("|")):
        if piece == "|":
            cells.append("")
        else:
            cells[-1] += piece
    return [_plain(cell) for cell in (cells if cells[-1] else cells[:-1])]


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
