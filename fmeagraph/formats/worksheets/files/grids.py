"""A sheet as texts, and the limits on its size."""

from dataclasses import dataclass, field

from ....model.errors import TooLargeError

MAX_CELLS = 20_000_000

SAVE_AGAIN = "Save it from your spreadsheet as xlsx or as CSV UTF-8."

Position = tuple[int, int]


@dataclass(slots=True)
class Grid:
    """A sheet's cells, or those of one Markdown table. Positions are (row, column), from 0.

    A merged cell's text stands in each of its rows, in its first column, and `spans` has its width
    there. `formulas` holds those that were saved without a result. `offset` counts the lines of
    the file that come before `rows`. `rule` is the line of dashes in a Markdown table. `numbers`
    has each row's number where the grid was put together from several places.
    """

    sheet: str | None
    rows: list[list[str]]
    spans: dict[Position, int] = field(default_factory=dict)
    formulas: dict[Position, str] = field(default_factory=dict)
    hidden: bool = False
    offset: int = 0
    rule: int | None = None
    numbers: list[int] | None = None
    heading: str | None = None
    separator: str | None = None
    notes: list[str] = field(default_factory=list)

    def number(self, index: int) -> int:
        """Return a row's number as an editor or a spreadsheet shows it."""
        return self.numbers[index] if self.numbers else self.offset + index + 1


def column_letter(index: int) -> str:
    above, letter = divmod(index, 26)
    return (column_letter(above - 1) if above else "") + chr(ord("A") + letter)


def column_index(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def check_cells(cells: int, place: str) -> None:
    if cells > MAX_CELLS:
        raise TooLargeError(
            f"{place} spans more than {MAX_CELLS:,} cells, which is the limit. Split it, or "
            "delete any stray cell far below or to the right of the table."
        )
