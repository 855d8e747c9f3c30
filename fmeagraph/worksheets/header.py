"""Finds a grid's header, and decides what each column holds."""

from dataclasses import dataclass
from itertools import zip_longest

from .grids import Grid
from .labels import field_of, header_score, is_revised
from .values import NAME_THE_UNIT, is_blank, number, rate_unit

_SEARCHED_ROWS = 100
LEVELS = ("system", "subsystem", "assembly", "item", "component")


@dataclass(frozen=True, slots=True)
class Column:
    """A column's label, and the field that it is read as: None if it is only kept."""

    label: str
    field: str | None


@dataclass(frozen=True, slots=True)
class Header:
    """`first` and `last` index the header's rows. `notes` tell of choices that a user may doubt."""

    first: int
    last: int
    columns: list[Column]
    notes: list[str]


def names_mode(cells: list[str]) -> bool:
    return any(field_of(cell) in ("mode", "mode_or_other") for cell in cells)


def find_header(grid: Grid) -> Header | None:
    """Return the header of a grid's FMEA table, or None if it has no failure mode column."""
    rows = grid.rows
    candidates = [i for i, row in enumerate(rows[:_SEARCHED_ROWS]) if names_mode(row)]
    if not candidates:
        return None
    # Keep to the first table, but pass over a title that happens to use a column's name.
    full = (i for i in candidates if header_score(rows[i]) >= 3)
    first = last = next(full, max(candidates, key=lambda i: header_score(rows[i])))
    if header_score(rows[first]) < 2 and any(map(any, rows[:first])):
        return None
    groups = _group_labels(rows[first - 1]) if first else []
    labels = rows[first]
    if _continues_header(rows, first):
        last += 1
        groups = _group_labels(rows[first])
        labels = [low or up for up, low in zip_longest(labels, rows[last], fillvalue="")]

    body = [row for row in rows[last + 1 :] if row != rows[first] and row != rows[last]]
    width = max(map(len, rows)) if grid.sheet else len(labels)
    labels = [*labels, *[""] * (width - len(labels))]
    fields = [
        _field(label, groups[index] if index < len(groups) else "", last > first)
        for index, label in enumerate(labels)
    ]
    notes: list[str] = []
    _decide_by_content(fields, labels, body, notes)
    _keep_first_of_each(fields, labels, notes)
    columns = [
        Column(" ".join(label.split()) or f"Column {column_letter(index)}", field)
        for index, (label, field) in enumerate(zip(labels, fields, strict=True))
    ]
    return Header(first, last, columns, notes) if "mode" in fields else None


def column_letter(index: int) -> str:
    above, letter = divmod(index, 26)
    return (column_letter(above - 1) if above else "") + chr(ord("A") + letter)


def _group_labels(cells: list[str]) -> list[str]:
    """Spread each label over the blank cells to its right. A lone first cell is a title."""
    spread: list[str] = []
    for cell in cells if any(cells[1:]) else ():
        spread.append(cell or (spread[-1] if spread else ""))
    return spread


def _continues_header(rows: list[list[str]], first: int) -> bool:
    if first + 1 == len(rows):
        return False
    pairs = list(zip_longest(rows[first], rows[first + 1], fillvalue=""))
    return (
        all(low in ("", up) for up, low in pairs if field_of(up) == "mode")
        and header_score(rows[first + 1]) > 0
        and all(number(low) is None for _, low in pairs)
    )


def _field(label: str, group: str, is_own_group: bool) -> str | None:
    field = field_of(label)
    if is_revised(group) and field in ("severity", "occurrence", "detection", "rpn"):
        return None
    joined = field_of(f"{group} {label}") if group and group != label else None
    return joined if joined and (is_own_group or field is None) else field


def _decide_by_content(
    fields: list[str | None], labels: list[str], body: list[list[str]], notes: list[str]
) -> None:
    def numbers(index: int) -> list[float | None]:
        cells = (row[index] for row in body[:1000] if index < len(row))
        return [number(cell) for cell in cells if not is_blank(cell)]

    def is_words(index: int) -> bool:
        return all(value is None for value in numbers(index))

    def is_numbers(index: int) -> bool:
        return bool(values := numbers(index)) and values.count(None) * 2 < len(values)

    def is_ranks(index: int) -> bool:
        return is_numbers(index) and all(value is None or value >= 1 for value in numbers(index))

    for index, field in enumerate(fields):
        others = fields[:index] + fields[index + 1 :]
        if field == "mode_or_other":
            fields[index] = None if "mode" in others else "mode"
        elif field == "detection" and is_words(index):
            if numbers(index) or "detection" in others:
                fields[index] = "detection_control"
        elif field in ("effect", "detection_control") and is_numbers(index):
            rating = "severity" if field == "effect" else "detection"
            fields[index] = None if rating in others else rating
            notes.append(f'"{labels[index]}" holds numbers, so it is not read as text.')
        elif field in LEVELS and is_numbers(index) and set(LEVELS) & set(others):
            fields[index] = None  # A running number beside the column that names the item.
        elif field == "failure_rate" and not rate_unit(labels[index]):
            fields[index] = None
            notes.append(f'"{labels[index]}" gives no unit, so it is not used. {NAME_THE_UNIT}')
        elif field == "probability" and "occurrence" not in others and is_ranks(index):
            fields[index] = "occurrence"
            notes.append(f'"{labels[index]}" holds ranks, so it is read as the occurrence.')

    if "rate_factor" in fields and "failure_rate" in fields:
        factor = labels[fields.index("rate_factor")]
        notes.append(f'Failure rates are not used, since "{factor}" would have to scale them.')
        fields[fields.index("failure_rate")] = None
    fields[:] = [None if field == "rate_factor" else field for field in fields]


def _keep_first_of_each(fields: list[str | None], labels: list[str], notes: list[str]) -> None:
    for index, field in enumerate(fields):
        if field is None or field not in fields[:index] or field.endswith(("effect", "control")):
            continue
        fields[index] = None
        first = column_letter(fields.index(field))
        notes.append(
            f'Column {column_letter(index)} ("{labels[index]}") is not analysed: column {first} '
            "already gives that field."
        )
    if "parent" in fields:
        # The parent column gives the hierarchy, so only the lowest level names the item.
        levels = [index for index, field in enumerate(fields) if field in LEVELS]
        for index in sorted(levels, key=lambda index: LEVELS.index(fields[index] or ""))[:-1]:
            fields[index] = None
