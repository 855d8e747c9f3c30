"""Finds the hazard tables in a grid, and decides what their columns hold.

A table is about the keys in its first column of keys, its subject. It is a hazard table if those
are hazards or goals: by that column's label, by their first letters, by a text column beside them,
or by the table's title. A table of threats or of requirements may name goals too, but has another
subject. A HARA without keys is known by its ratings.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from ....model.entities import HazardKind
from ....model.keys import family_of, is_key
from ..files.grids import Grid
from ..layout.contents import Kind, column_kind, says_nothing
from ..layout.hazardwords import cited_keys, holds_only_keys, kind_in_label, kind_of_keys, topics
from ..layout.labels import SURE, read_label
from ..layout.mapping import ColumnMap
from ..values import number

# The field of a column that holds a level of any standard, as in "SIL 3 / PL e".
INTEGRITY = "integrity"
_LEVEL = re.compile(r"(?i)\W*(?:ASIL[- ]?[A-D]|QM|SIL ?[1-4]|PL ?r? ?[a-e])\b")
_LEVEL_FIRST = re.compile(r"\W*(?:QM|[A-D1-4a-e])\b(?! +\w)")
_KEY_FIRST = re.compile(r"\W*([^\s:：(（*]+)[\s:：*–—-]*(.*)", re.DOTALL)


@dataclass(slots=True)
class HazardColumns:
    """A hazard table. `body` indexes the grid's rows, and `fields` has those of its columns.

    The fields of keys and texts are a kind, as "goal", with "_key" after it for the keys. The
    `subject` is the column that each line is about. A table that `is_also_fmea` rates causes.
    """

    grid: Grid
    header: range
    body: list[int]
    labels: list[str]
    subject: int = 0
    kind: HazardKind = HazardKind.HAZARD
    fields: dict[int, str] = field(default_factory=dict)
    is_hara: bool = False
    is_also_fmea: bool = False

    def cell(self, row: int, column: int) -> str:
        return "".join(self.grid.rows[row][column : column + 1])

    def cells(self, column: int) -> list[str]:
        """Return the cells of a column that say anything."""
        cells = (self.cell(row, column) for row in self.body)
        return [cell for cell in cells if not says_nothing(cell)]

    def lines(self) -> list[int]:
        """Return the rows of the grid that it takes up, with a title that stands just above it."""
        rows, first = self.grid.rows, self.header.start
        while first > max(0, self.header.start - 2) and sum(map(bool, rows[first - 1])) < 2:
            first -= 1
        is_set_off = first > 0 and not all(
            any(rows[index]) for index in range(first - 1, self.header.start)
        )
        return [*range(first if is_set_off else self.header.start, self.header.stop), *self.body]

    def at(self, name: str) -> list[int]:
        return [column for column, assigned in sorted(self.fields.items()) if assigned == name]


def split_key(cell: str) -> tuple[str | None, str]:
    """Return the key that a cell starts with, and any text after it."""
    bare = cell.strip("*` ")
    if is_key(bare) or re.fullmatch(r"\d+(?:\.\d+)*", bare):
        return bare, ""
    match = _KEY_FIRST.fullmatch(cell)
    if (
        match
        and is_key(match[1])
        and re.search(r"\d", match[1])
        and not cited_keys([match[2][:12]])
    ):
        return match[1], match[2].strip()
    return None, cell


def hazard_tables(grid: Grid, file: str, mapping: ColumnMap) -> Iterator[HazardColumns]:
    """Yield the hazard tables. A header is the first row of labels after a gap or a title."""
    rows, index = grid.rows, 0 if grid.rule is None else grid.rule - 1
    while index < len(rows):
        filled = [cell for cell in rows[index] if cell]
        if len(filled) < 2 or any(number(cell) is not None for cell in filled):
            index += 1
            if len(filled) > 4:
                index = _next_gap(grid, index)
            continue
        titles = [
            grid.heading,
            grid.sheet,
            *(row[0] for row in rows[max(0, index - 3) : index] if row),
        ]
        table = _table_at(grid, index, [*filter(None, titles), file], mapping)
        if table:
            yield table
        if grid.rule is not None:
            return
        if table or any(read_label(cell).fields.get("mode", 0) >= SURE for cell in filled):
            index = table.body[-1] + 1 if table else _next_gap(grid, index + 1)
        else:
            index += 1


def _next_gap(grid: Grid, index: int) -> int:
    rows = grid.rows
    while index < len(rows) and len(rows[index]) - rows[index].count("") > 1:
        index += 1
    return index


def _table_at(
    grid: Grid, index: int, titles: list[str], mapping: ColumnMap
) -> HazardColumns | None:
    labels = [" ".join(cell.split()) for cell in grid.rows[index]]
    if any(is_key(label) and re.search(r"\d", label) for label in labels):
        return None
    if not any(topics(label) & {"hazard", "event", "goal", "id", "any_id"} for label in labels):
        return None
    if mapping.gives_mode_by_letter() or "mode" in map(mapping.field_of, labels):
        return None
    last = index if grid.rule is None else grid.rule
    if (
        grid.rule is None
        and index + 1 < len(grid.rows)
        and _gives_members(*grid.rows[index : index + 2])
    ):
        pairs = zip_longest(grid.rows[index + 1], labels, fillvalue="")
        labels, last = [" ".join((member or group).split()) for member, group in pairs], index + 1
    table = HazardColumns(grid, range(index, last + 1), [], labels)
    table.body = list(range(last + 1, _next_gap(grid, last + 1)))
    if not table.body or _is_an_fmea(table) or not _take_subject(table, titles):
        return None
    _extend_over_gaps(table)
    _take_ratings(table)
    _take_others(table)
    table.fields = {
        at: field for at, field in table.fields.items() if mapping.field_of(labels[at]) != "keep"
    }
    return table


def _gives_members(header: list[str], row: list[str]) -> bool:
    """Tell whether a row has the labels under a header's groups, as S, E and C under a risk."""
    members = [cell for cell, above in zip_longest(row, header) if cell and cell != above]
    return len(members) > 1 and all(
        not split_key(cell)[0] and (topics(cell) or read_label(cell).is_plain) for cell in members
    )


def _said(table: HazardColumns) -> set[str]:
    return {topic for label in table.labels for topic in topics(label)}


def _is_an_fmea(table: HazardColumns) -> bool:
    """A HARA may call its malfunctions failure modes, but it has no detection and no RPN."""
    said, meanings = _said(table), [read_label(label) for label in table.labels]
    letters = {meaning.letter for meaning in meanings}
    table.is_hara = {"exposure", "controllability"} <= said
    if {"o", "d"} <= letters or any("rpn" in meaning.fields for meaning in meanings):
        return True
    modes = (at for at, meaning in enumerate(meanings) if meaning.fields.get("mode", 0) > 0.6)
    worded = [at for at in modes if not holds_only_keys(table.cells(at)[:50])]
    if any(meanings[at].fields["mode"] >= SURE for at in worded):
        return not (table.is_hara and said & {"hazard", "event"})
    has_cause = any(meaning.fields.get("cause", 0) > 0.6 for meaning in meanings)
    is_rated = any("occurrence" in meaning.fields for meaning in meanings) or "o" in letters
    table.is_also_fmea = has_cause and is_rated and not table.is_hara
    return False


def _keys_in(table: HazardColumns, column: int) -> list[str]:
    """Return a column's keys, if most of its cells start with one."""
    cells = table.cells(column)[:200]
    keys = [key for cell in cells if (key := split_key(cell)[0])]
    if all(key.replace(".", "").isdecimal() for key in keys):
        return keys if topics(table.labels[column]) & {"id", "any_id"} else []
    is_rating = (
        all(re.fullmatch(r"[SECFPW]\d\+?", key) for key in keys) and len(table.labels[column]) < 2
    )
    is_level = all(_LEVEL.match(key) for key in keys)
    return keys if 2 * len(keys) > len(cells) and not (is_rating or is_level) else []


def _text_columns(table: HazardColumns, kind: HazardKind) -> list[int]:
    """Return the columns of texts whose labels name a kind. A hazard comes before its event."""
    columns = [
        column
        for column, label in enumerate(table.labels)
        if kind_in_label(label) is kind and column not in table.fields
        if not read_label(label).concepts & {"cause", "effect", "kind", "severity", "control"}
        if column_kind(table.cells(column)) is Kind.TEXT and not _keys_in(table, column)
        if not holds_only_keys(table.cells(column))
    ]
    return sorted(columns, key=lambda column: "event" in topics(table.labels[column]))


def _take_subject(table: HazardColumns, titles: list[str]) -> bool:
    """Find the column that each line is about, and tell whether that is of hazards or goals."""
    keyed = [
        (column, keys)
        for column in range(min(len(table.labels), 4))
        if (keys := _keys_in(table, column))
    ]
    # A running number is the subject only where there is no other key.
    keyed.sort(key=lambda pair: all(key.isdecimal() for key in pair[1]))
    named = [(columns[0], kind) for kind in HazardKind if (columns := _text_columns(table, kind))]
    is_rated = table.is_hara or bool(_said(table) & {"asil", "sil", "performance_level"})
    if keyed and (kind := _kind_of_subject(table, *keyed[0], named, is_rated, titles)):
        table.subject, table.kind = keyed[0][0], kind
        table.fields[table.subject] = f"{kind}_key"
        return True
    has_other_subject = keyed and named and keyed[0][0] < min(named)[0] and not table.is_hara
    if named and is_rated and not (table.is_also_fmea or has_other_subject):
        table.subject, table.kind = min(named)
        table.fields[table.subject] = table.kind
        return True
    return False


def _kind_of_subject(
    table: HazardColumns,
    column: int,
    keys: list[str],
    named: list[tuple[int, HazardKind]],
    is_rated: bool,
    titles: list[str],
) -> HazardKind | None:
    """Tell whether a column's keys are those of hazards, of goals, or of neither.

    `named` has the columns of hazards' and goals' texts. `is_rated` tells of an integrity level.
    """
    label = table.labels[column]
    meanings = {at: read_label(label) for at, label in enumerate(table.labels)}
    texts = {
        at: meaning for at, meaning in meanings.items() if not holds_only_keys(table.cells(at)[:50])
    }
    has_modes = any(meaning.fields.get("mode", 0) > 0.6 for meaning in texts.values())
    if has_modes and not (is_rated or named):
        return None
    is_plain = "id" in topics(label) or not label
    may_be_any = is_plain or not meanings[column].concepts - {"id"}
    if kind := kind_in_label(label) or (kind_of_keys(keys) if may_be_any else None):
        return kind
    # Any other id may as well number the rows of an FMEA that calls its modes hazards.
    has_failures = has_modes or any(
        meaning.fields.keys() & {"cause", "effect"} for meaning in texts.values()
    )
    if is_plain and (is_rated or not has_failures):
        return min(named)[1] if named else _kind_in_titles(table, titles)
    return None


def _kind_in_titles(table: HazardColumns, titles: list[str]) -> HazardKind | None:
    """A table under the title "Safety goals" that cites goals is about something else."""
    if "requirement" in _said(table) or "name" not in _said(table):
        return None
    for title in titles:
        kind = kind_in_label(title) or (
            HazardKind.HAZARD if re.search(r"(?i)\bhara\b", title) else None
        )
        if kind and "requirement" not in topics(title):
            return None if any(kind_in_label(label) is kind for label in table.labels) else kind
        if title == table.grid.heading:  # A document's name does not speak for each of its tables.
            return None
    return None


def _extend_over_gaps(table: HazardColumns) -> None:
    """Go on after blank lines and headings, as long as the next line has a key like the others."""
    rows, kinds = (
        table.grid.rows,
        {_key_family(cell) for cell in table.cells(table.subject)} - {None},
    )
    index = table.body[-1] + 1
    while index < len(rows):
        end = _next_gap(table.grid, index)
        if _key_family(table.cell(index, table.subject)) in kinds:
            table.body += range(index, max(end, index + 1))
        elif end > index:
            return
        index = max(end, index + 1)


def _key_family(cell: str) -> str | None:
    """Return the letters that a cell's key starts with."""
    key = split_key(cell)[0]
    return None if key is None else family_of(key)


def _take_ratings(table: HazardColumns) -> None:
    for column, label in enumerate(table.labels):
        said, cells, meaning = topics(label), table.cells(column), read_label(label)
        if column in table.fields or "residual" in said:
            continue
        standards = said & {"asil", "sil", "performance_level"}
        levels = [cell for cell in cells if len(cell) < 25 or _LEVEL_FIRST.match(cell)]
        is_severity = meaning.fields.get("severity", 0) > 0.5 or meaning.letter == "s"
        if len(standards) == 1 and 2 * len(levels) >= len(cells):
            table.fields[column] = min(standards)
        elif cells and 2 * sum(bool(_LEVEL.match(cell)) for cell in cells) > len(cells):
            table.fields[column] = INTEGRITY
        elif is_severity and not table.at("severity") and column_kind(cells) is not Kind.TEXT:
            table.fields[column] = "severity"


def _take_others(table: HazardColumns) -> None:
    """Find the subject's text, and the columns of other hazards, goals and rows."""
    for column, label in enumerate(table.labels):
        said, cells = topics(label), table.cells(column)
        if column in table.fields or "aside" in said or not (keys := cited_keys(cells)):
            continue
        if all(key.isdecimal() for key in keys) and "any_id" not in said:
            continue
        is_list = holds_only_keys(cells) or bool(_keys_in(table, column))
        kind = kind_in_label(label) or kind_of_keys(keys)
        if is_list and kind and kind is not table.kind:
            table.fields[column] = f"{kind}_key"
        elif is_list and ("leads_to" in said or (kind and "event" in said)):
            table.fields[column] = "references"
        elif is_list and kind and "event" in topics(table.labels[table.subject]):
            table.fields[column] = f"{kind}_key"
        elif holds_only_keys(cells) and said & {"rows", "caused_by"}:
            table.fields[column] = "cause_references"
    for kind in sorted(HazardKind, key=lambda kind: kind is not table.kind):
        described = [
            column
            for column, label in enumerate(table.labels)
            if "name" in topics(label) and column not in table.fields and not kind_in_label(label)
        ]
        # A bare "Description" is that of the nearest key before it.
        of_keys = [at for at, name in table.fields.items() if name.endswith("_key")]
        owned = [
            column
            for column in described
            if table.fields.get(max((at for at in of_keys if at < column), default=table.subject))
            == f"{kind}_key"
        ]
        columns = _text_columns(table, kind) or owned or (described if kind is table.kind else [])
        if columns and not table.at(kind):
            table.fields[columns[0]] = kind
