"""How files were read, and what an import changed, as people read it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

import fmeagraph

from .page import Page, count

_MOST_CHANGES = 50


def _place(sheet: fmeagraph.SheetReport) -> str:
    return f'{sheet.file}, sheet "{sheet.sheet}"' if sheet.sheet else sheet.file


def _is_read(sheet: fmeagraph.SheetReport) -> bool:
    return bool(sheet.rows or sheet.hazards)


def _kept(sheet: fmeagraph.SheetReport) -> list[str]:
    labels = ", ".join(f'"{column.label}"' for column in sheet.columns if not column.analysed)
    return [f"Kept but not analysed: {labels}."] if labels else []


def _skipped(sheets: Sequence[fmeagraph.SheetReport]) -> Iterator[str]:
    """Yield one line for all the tables of a file that were skipped for one reason."""
    reasons: dict[tuple[str, str], list[int | None]] = {}
    for sheet in sheets:
        if not _is_read(sheet):
            reasons.setdefault((_place(sheet), sheet.notes[0]), []).append(sheet.header_row)
    for (place, note), rows in reasons.items():
        at = f", the table in row {', '.join(map(str, rows))}" if all(rows) else ""
        yield f"{place}{at}: {note}"


def sheet_warnings(sheets: Sequence[fmeagraph.SheetReport]) -> list[str]:
    """Return what a user should know of the reading, where the answer has no room for more."""
    read = (it for it in sheets if _is_read(it))
    lines = (f"{_place(it)}: {note}" for it in read for note in (*_kept(it), *it.notes))
    return [*dict.fromkeys(lines), *_skipped(sheets)]


def add_sheets(page: Page, sheets: Sequence[fmeagraph.SheetReport]) -> None:
    for columns, alike in groupby((it for it in sheets if _is_read(it)), lambda it: it.columns):
        for place, sheet in enumerate(alike):
            rows = (
                count(sheet.rows, "row")
                if sheet.rows
                else f"{count(sheet.hazards, 'line')} of hazards or goals"
            )
            under = f" under the header in row {sheet.header_row}" if sheet.header_row else ""
            page.line(f"{_place(sheet)}: {rows}{under}")
            read = "; ".join(f"{it.label} = {it.field}" for it in columns if it.analysed)
            fields = "; ".join(f"{it.label}: {it.text[:60]}" for it in sheet.header_fields)
            lines = (
                ["Its columns are read as above."] if place else [f"Read: {read}.", *_kept(sheet)]
            )
            lines += [f"Title block: {' '.join(fields.split())}"] if fields else []
            for line in (*(lines if columns else ()), *sheet.notes):
                page.line(line, 4)
    for line in _skipped(sheets):
        page.line(line)


def add_changes(page: Page, changes: Sequence[fmeagraph.RowChange]) -> None:
    if not changes:
        return
    kinds = Counter(change.kind for change in changes)
    page.heading(f"Rows: {', '.join(f'{kinds[kind]:,} {kind}' for kind in fmeagraph.ChangeKind)}")
    for change in changes[:_MOST_CHANGES]:
        failure = " ← ".join(filter(None, (change.mode, change.cause))) or "no failure"
        page.line(f"{change.kind}: {change.source}: {change.item}: {failure}", 2)
        for cell in change.cells:
            values = (cell.before or "(blank)", cell.after or "(blank)")
            shown = values if change.kind == "changed" else filter(None, (cell.before, cell.after))
            page.line(f"{cell.field}: {' → '.join(shown)}", 6)
    if len(changes) > _MOST_CHANGES:
        page.line(f"{len(changes) - _MOST_CHANGES:,} more are listed by --format json.", 2)


def add_conflicts(page: Page, title: str, conflicts: Sequence[fmeagraph.Conflict]) -> None:
    if conflicts:
        page.heading(f"{title}: {len(conflicts):,}")
    for conflict in conflicts[:_MOST_CHANGES]:
        row = ": ".join(filter(None, (conflict.key, conflict.item, conflict.mode)))
        values = (conflict.imported, conflict.edited, conflict.in_file)
        imported, edited, in_file = (f'"{text}"' if text else "blank" for text in values)
        page.line(f"{conflict.source}: {row}", 2)
        page.line(f"{conflict.field}: was {imported}, here {edited}, in the file {in_file}", 6)
    if len(conflicts) > _MOST_CHANGES:
        page.line(f"{len(conflicts) - _MOST_CHANGES:,} more are listed by --format json.", 2)
