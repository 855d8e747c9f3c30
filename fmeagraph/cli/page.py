"""Headings, paragraphs and tables for the terminal."""

import shutil
import sys
from collections.abc import Iterable, Sequence

from .output import printable


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


class Page:
    """Collects plain text. Nothing in a cell is taken for markup, and nothing is cut off."""

    def __init__(self) -> None:
        self._width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 120
        self._lines: list[str] = []

    def heading(self, text: str) -> None:
        self._lines += [""] * bool(self._lines) + [printable(text), ""]

    def line(self, text: str = "", indent: int = 0) -> None:
        if text.isascii() and text.isprintable() and indent + len(text) <= self._width:
            self._lines.append(" " * indent + text)  # This spares short answers the import of rich.
            return
        from rich.console import Console
        from rich.text import Text

        console = Console(width=max(self._width - indent, 20))
        for line in Text(printable(text)).wrap(console, console.width):
            self._lines.append(" " * indent + line.plain)

    def table(self, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Add a table. A column whose title ends in ">" holds figures, and is aligned right."""
        from rich import box
        from rich.console import Console
        from rich.table import Table
        from rich.text import Text

        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for title in columns:
            is_figures = title.endswith(">")
            table.add_column(
                title.rstrip(">"), justify="right" if is_figures else "left", overflow="fold"
            )
        for row in rows:
            table.add_row(*(Text("" if cell is None else printable(str(cell))) for cell in row))
        console = Console(width=max(self._width - 2, 10 * len(columns)), color_system=None)
        with console.capture() as captured:
            console.print(table)
        self._lines += (f"  {line}" for line in captured.get().splitlines())

    def __str__(self) -> str:
        return "".join(f"{line.rstrip()}\n" for line in self._lines)
