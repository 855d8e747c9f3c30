"""Writes pages as CSV and as Markdown."""

import csv
import io
import re

from ..values import FORMULA_STARTS
from .pages import Page
from .records import Value

_MARKUP = re.compile(r"[\\`*\[\]<|~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|^#")


def csv_bytes(pages: list[Page]) -> bytes:
    """Return the tables under each other, as UTF-8 with the byte-order mark that Excel needs."""
    rows: list[list[Value]] = []
    for page in pages:
        rows += [[]] * bool(rows)
        rows += ([line] for line in page.title)
        rows += ([f"{field.label}:", field.text] for field in page.header)
        rows += [[]] * bool(page.title or page.header)
        rows += [[slot.label for slot in page.slots], *page.cells]
    stream = io.StringIO()
    csv.writer(stream).writerows(map(no_formula, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def no_formula(value: Value) -> Value:
    is_risky = isinstance(value, str) and value.startswith(FORMULA_STARTS)
    return f"'{value}" if is_risky else value


def markdown_bytes(pages: list[Page]) -> bytes:
    lines = []
    for page in pages:
        lines += [f"## {_escaped(page.title[0] if page.title else page.name)}", ""]
        lines += (f"{_escaped(line)}\n" for line in page.title[1:])
        lines += (f"- **{_escaped(it.label)}:** {_escaped(it.text)}".rstrip() for it in page.header)
        lines += [""] * bool(page.header)
        for row in ([slot.label for slot in page.slots], None, *page.cells):
            cells = ["---"] * len(page.slots) if row is None else [_escaped(str(it)) for it in row]
            lines.append(f"| {' | '.join(cells)} |")
        lines.append("")
    return "\n".join(lines).encode()


def _escaped(text: str) -> str:
    return re.sub(r"\r\n?|\n", "<br>", _MARKUP.sub(lambda match: f"\\{match[0]}", text))
