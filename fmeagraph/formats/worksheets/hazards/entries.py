"""Reads the lines of a hazard table as entries."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ....model.build.statements import HazardList
from ....model.entities import Cell, HazardEntry, HazardKind, HazardTable
from ....model.errors import FmeaError
from ....model.graph import Source
from ....model.integrity_levels import ASILS
from ....model.keys import loose_key
from ....model.ratings import checked_rating
from ....model.text import text_key
from ..entries import unguarded
from ..files.grids import column_letter
from ..layout.columns import Column
from ..layout.contents import Kind, column_kind, rank_value, says_nothing
from ..layout.hazardwords import kind_of_keys
from ..layout.labels import KEPT_MARK
from ..sheets import SheetReport
from ..values import is_ditto
from .tables import INTEGRITY, HazardColumns, split_key

# A cell may give a range, a change, a condition or a decomposition. Its highest level counts.
_LEVELS = {
    "asil": (r"ASIL", r"QM|[A-D]", "QM, A, B, C or D"),
    "sil": (r"SIL", r"[1-4]", "1 to 4"),
    "performance_level": (r"PL ?r?", r"[a-e]", "a to e"),
}
_OR = r"(?:[^\w.:;]{1,6}| ?(?:to|or) ?)"
_NO_HAZARD = re.compile(r"(?i)no (?:sg|(?:safety )?goal|hazard)")
# In a risk graph these stand for "no requirement".
_NO_LEVEL = re.compile(r"(?i)(?:sil ?)?[0a]|qm|no(?:ne)?\b.*")


def read_hazard_lists(
    tables: list[HazardColumns], file: str
) -> list[tuple[HazardList, SheetReport]]:
    """Read the hazard tables of one file. Raises `FmeaError`, naming the cell."""
    read = [(table, list(_Reader(table, file).entries())) for table in tables]
    named = {
        loose_key(entry.key) for _, entries in read for entry in entries if entry.key and entry.name
    }
    lists: list[tuple[HazardList, SheetReport]] = []
    for table, entries in read:
        # Where no table labels these keys' texts, they are those right beside the keys.
        beside = table.subject + 1
        is_unnamed = named.isdisjoint(loose_key(entry.key or "") for entry in entries)
        is_free = (
            beside < len(table.labels) and beside not in table.fields and not table.at(table.kind)
        )
        if is_unnamed and is_free and column_kind(table.cells(beside)) is Kind.TEXT:
            table.fields[beside] = table.kind
            entries = list(_Reader(table, file).entries())
        if entries:
            number = 1 + sum(earlier.table.sheet == table.grid.sheet for earlier, _ in lists)
            lists.append(_described(table, file, number, entries))
    return lists


def _described(
    table: HazardColumns, file: str, number: int, entries: list[HazardEntry]
) -> tuple[HazardList, SheetReport]:
    grid = table.grid
    columns = tuple(
        Column(
            column_letter(at),
            label,
            table.fields.get(at),
            at in table.fields,
            "".join(table.cells(at)[:1])[:80],
        )
        for at, label in enumerate(table.labels)
        if label or table.cells(at)
    )
    stored = HazardTable(
        "",
        file,
        grid.sheet,
        number,
        title=tuple(filter(None, [grid.heading])),
        columns=tuple(Cell(column.label, column.field or "") for column in columns),
    )
    notes = list(grid.notes)
    if table.is_hara and table.at("severity"):
        notes.append("Its severity is a class of a HARA or a risk graph, and no rank of an FMEA.")
    several = ", ".join(
        str(grid.number(row)) for row in table.body if _gives_several_levels(table, row)
    )
    if several:
        notes.append(f"Where a cell gives several levels, the highest counts: row {several}.")
    lines = len({entry.position for entry in entries})
    report = SheetReport(
        file, grid.sheet, grid.number(table.header[0]), 0, columns, (), tuple(notes), lines
    )
    return HazardList(stored, tuple(entries)), report


def _gives_several_levels(table: HazardColumns, row: int) -> bool:
    """Tell whether a row has a cell with more than one level."""
    return any(
        len(set(re.findall(rf"\b(?:{level})\b", table.cell(row, column)))) > 1
        for name, (_, level, _) in _LEVELS.items()
        for column in table.at(name)
    )


class _Reader:
    def __init__(self, table: HazardColumns, file: str) -> None:
        self.table, self.file, self.row = table, file, 0

    def cell(self, column: int) -> str:
        text = self.table.cell(self.row, column)
        return "" if says_nothing(text) else unguarded(text)

    def cells(self, *columns: int) -> tuple[Cell, ...]:
        labels = self.table.labels
        return tuple(
            Cell(labels[at].removesuffix(KEPT_MARK) or f"Column {column_letter(at)}", text)
            for at in columns
            if (text := self.cell(at))
        )

    def text(self, kind: HazardKind) -> str | None:
        names = (self.cell(column).replace("**", "") for column in self.table.at(kind))
        return next(names, None) or None

    def entries(self) -> Iterator[HazardEntry]:
        table, above = self.table, None
        for self.row in table.body:
            stated, name = table.cell(self.row, table.subject), self.text(table.kind)
            is_keyed = table.fields[table.subject] != table.kind
            key, rest = split_key(stated) if is_keyed else (None, "")
            leading = split_key(stated)[0] or ""
            # "SG-1 Stop in time" starts with its key, and "H2 leak" does not.
            if not is_keyed and "-" in leading and kind_of_keys([leading.partition("-")[0]]):
                key = leading
            ratings = self.ratings()
            name = name or (rest if key else None) or None
            is_same = above and (not name or text_key(name) == text_key(above.name or ""))
            if above and is_same and (not stated or is_ditto(stated)):  # A further situation.
                key, name = above.key, above.name
            if not (key or name) or _NO_HAZARD.fullmatch(name or ""):
                continue
            others = (at for at in range(len(table.labels)) if at not in table.fields)
            related = [
                at for kind in HazardKind for at in table.at(f"{kind}_key") if at != table.subject
            ]
            upper, lower = table.at("references"), table.at("cause_references")
            (upper if table.kind is HazardKind.GOAL else lower).extend(related)
            above = HazardEntry(
                "",
                "",
                table.grid.number(self.row),
                table.kind,
                key,
                name,
                references=self.cells(*upper),
                cause_references=self.cells(*lower),
                other_columns=self.cells(*others, *self.unread),
                **ratings,
            )
            yield above
            yield from self.related(above, related, ratings)

    def related(
        self, subject: HazardEntry, columns: list[int], ratings: dict[str, Any]
    ) -> Iterator[HazardEntry]:
        """Yield what a line says of the other key in it. A HARA's ratings are its hazard's too."""
        table = self.table
        for column in columns:
            kind = HazardKind(table.fields[column].removesuffix("_key"))
            key, rest = split_key(self.cell(column))
            name = (self.text(kind) if kind is not table.kind else None) or rest.strip("()") or None
            is_rated = kind is HazardKind.HAZARD and (table.is_hara or bool(name))
            if key and (name or is_rated):
                entry = HazardEntry("", "", subject.position, kind, key, name)
                yield replace(entry, **ratings) if is_rated else entry

    def ratings(self) -> dict[str, Any]:
        ratings: dict[str, Any] = {}
        self.unread: list[int] = []
        for column, field in sorted(self.table.fields.items()):
            if field not in ("severity", INTEGRITY, *_LEVELS) or not (text := self.cell(column)):
                continue
            try:
                stated = self.severity(text) if field == "severity" else _levels(text, field)
            except FmeaError as error:
                source = Source(self.file, self.table.grid.sheet, self.table.grid.number(self.row))
                place = f'{source}, column {column_letter(column)} ("{self.table.labels[column]}")'
                raise FmeaError(f"{place}: {error}") from None
            ratings = stated | ratings
            self.unread += [column] * (not stated)
        return ratings

    def severity(self, text: str) -> dict[str, Any]:
        text = text.replace("*", "")
        if match := re.match(r"S ?([0-3])\b" if not self.table.is_hara else r"S? ?(\d)\b", text):
            return {"severity_class": f"S{match[1]}"}
        if (rank := rank_value(text)) is None or self.table.is_hara:
            return {"severity_class": text}
        return {"severity": checked_rating("severity", rank)}


def _levels(text: str, field: str) -> dict[str, Any]:
    """Return the integrity levels in a cell. In a standard's own column they need no name."""
    text, levels = text.replace("*", ""), dict[str, Any]()
    for name, (word, level, _) in _LEVELS.items():
        one = f"(?:{word}[- :]*)?(?:{level})(?![a-z0-9])"
        # After a separator, a small "a" is an article and no ASIL.
        further = f"(?:{word}[- :]*)?(?-i:{level})(?![a-z0-9])"
        start = f"\\b(?={word}|QM)" if name == "asil" else f"\\b(?={word})"
        start = f"(?:^(?=(?:{level})(?! +[a-z]{{2}}))|{start})" if name == field else start
        if match := re.search(f"(?i){start}{one}(?:{_OR}{further})*", text):
            stated = re.findall(
                f"(?i)(?:{word}[- :]*)?({level})(?![a-z0-9])", re.sub(r"to|or", " ", match[0])
            )
            if name == "asil":
                levels[name] = max(map(str.upper, stated), key=ASILS.index)
            else:
                levels[name] = int(max(stated)) if name == "sil" else max(map(str.lower, stated))
    is_one_word = re.fullmatch(r"(?i)(?:(?:ASIL|SIL|PL)[- ]?)?\w", text)
    if not levels and field in _LEVELS and is_one_word and not _NO_LEVEL.fullmatch(text):
        raise FmeaError(f'"{text}" is no such level. Write {_LEVELS[field][2]}, or leave it blank.')
    return levels
