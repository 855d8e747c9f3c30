"""One line's cells by field, with errors that name the cell."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from operator import itemgetter
from typing import TypeVar

from ...model.errors import FmeaError
from .entries import unguarded
from .layout.tables import Table
from .values import is_blank, says_none

T = TypeVar("T")


class Cursor:
    """`cells` are those of the grid's row `index`. `at` has the columns of each field.

    Where the line `is_plain`, no cell is a mark, such as a word for none.
    """

    def __init__(self, table: Table, file: str) -> None:
        self.table, self.file = table, file
        self.at: dict[str | None, list[int]] = {}
        for index, column in enumerate(table.columns):
            self.at.setdefault(column.field, []).append(index)
        self.index = 0
        self.cells: list[str] = []
        self.is_plain = False

    def place(self, index: int) -> str:
        column = self.table.columns[index]
        source = self.table.source(self.file, self.index)
        return f'{source}, column {column.letter} ("{column.label}")'

    @contextmanager
    def naming(self, index: int) -> Iterator[None]:
        try:
            yield
        except FmeaError as error:
            raise type(error)(f"{self.place(index)}: {error}") from None

    def label(self, field: str) -> str:
        return self.table.columns[self.at[field][0]].label

    def column(self, *fields: str) -> Iterator[str]:
        """Yield all the table's cells in these fields."""
        columns, rows = self.table.at(*fields), self.table.grid.rows
        return (
            cell for index in self.table.body for at in columns for cell in rows[index][at : at + 1]
        )

    def texts(self, field: str) -> list[str]:
        return [self.cells[index] for index in self.at[field] if not says_none(self.cells[index])]

    def text(self, field: str) -> str | None:
        columns = self.at.get(field)
        if not columns or not (text := self.cells[columns[0]]):
            return None
        if self.is_plain:
            return text
        absent = is_blank if field in ("mode", "function") else says_none
        return None if absent(text) else unguarded(text)

    def value(self, field: str, read: Callable[[str], T]) -> T | None:
        if field not in self.at or (text := self.text(field)) is None:
            return None
        try:
            return read(text)
        except FmeaError as error:
            raise type(error)(f"{self.place(self.at[field][0])}: {error}") from None


def picker(columns: list[int]) -> Callable[[list[str]], tuple[str, ...]]:
    if len(columns) > 1:
        return itemgetter(*columns)
    return (lambda cells: (cells[columns[0]],)) if columns else lambda _: ()
