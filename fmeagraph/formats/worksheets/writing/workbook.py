"""Writes pages as an xlsx workbook that is fit to print."""

import io
import math
import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import Any

import xlsxwriter

from ....model.errors import FmeaError
from ....model.scales import RATINGS
from ....model.text import is_right_to_left
from ..layout.fields import COMPUTED, EFFECTS
from ..tags import FIELD as TAG
from ..values import FORMULA_STARTS
from .forms import Slot
from .pages import Page
from .records import Value

_MOST_CHARACTERS, _MOST_ROWS, _MOST_COLUMNS = 32_767, 1_048_000, 16_384
_BLANK_ROWS = 25
_LINE_HEIGHT, _MOST_HEIGHT = 12.0, 409.0
_A3 = 8

_FIGURES = (*RATINGS, "rpn", "action_priority")
_NARROW = frozenset({*_FIGURES, *(f"revised_{it}" for it in _FIGURES), COMPUTED, "classification"})
_WIDTHS = {
    **dict.fromkeys(("mode", "cause", *EFFECTS, "recommended_action", "remarks", "links"), 26),
    **dict.fromkeys(("id", "gate", "mode_ratio", "effect_probability"), 9),
    **dict.fromkeys(("probability", "failure_rate", "target_date", "completion_date"), 12),
}
_OF_THE_ITEM = ("parent", "item")
_OF_THE_MODE = ("mode", "gate", *EFFECTS, "severity", COMPUTED)

_DARK, _LIGHT = "#1F3A5F", "#DCE6F1"
_RISK = {"H": "#F4B6B6", "M": "#FFE699", "L": "#C6E5B9"}


def xlsx_bytes(pages: list[Page], footer: str, tab: "type[Tab] | None" = None) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        styles = _Styles(book)
        for page, name in zip(pages, _tab_names(pages), strict=True):
            (tab or Tab)(book.add_worksheet(name), styles, page).write(footer)
    return stream.getvalue()


def _tab_names(pages: list[Page]) -> Iterator[str]:
    taken = {"history"}  # Excel keeps this name for itself.
    for page in pages:
        stem = (
            re.sub(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff]", " ", page.name)[:31].strip("' ")
            or "FMEA"
        )
        name, copy = stem, 1
        while name.lower() in taken:
            copy += 1
            name = f"{stem[:24]} ({copy})"
        taken.add(name.lower())
        yield name


class _Styles:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.made: dict[tuple[tuple[str, object], ...], Any] = {}

    def get(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self.made:
            base = {"font_name": "Arial", "font_size": 9, "text_wrap": True, "valign": "top"}
            frame = {"border": 1, "border_color": "#9AA5B1"}
            self.made[key] = self.book.add_format(base | frame | properties)
        return self.made[key]


@lru_cache(maxsize=1 << 14)
def _lines(text: str, width: float) -> int:
    """Estimate the lines of wrapped text. Spreadsheets do not fit rows to merged cells."""
    count = 0
    for line in text.split("\n"):
        count, used = count + 1, 0.0
        for word in line.split():
            size = sum(2.1 if unicodedata.east_asian_width(c) in "WF" else 1 for c in word)
            if used and used + size > width:
                count, used = count + 1, 0
            count += math.ceil(size / width) - 1
            used += size % width + 1
    return count


class Tab:
    key = "Red, amber, green: high, medium, low. An RPN has the colour of its Action Priority."

    def __init__(self, sheet: Any, styles: _Styles, page: Page) -> None:
        self.sheet, self.styles, self.page = sheet, styles, page
        self.widths = [self.width(index, slot) for index, slot in enumerate(page.slots)]

    def width(self, index: int, slot: Slot) -> float:
        longest = max((len(str(row[index])) for row in self.page.cells), default=99)
        if slot.field in _NARROW or not longest:
            return 5 if longest < 5 or not self.page.cells else min(longest + 2, 14)
        least = max(len(word) for word in slot.label.split()) + 2
        usual = _WIDTHS.get(slot.field or "", 20 if slot.field or self.page.cells else 10)
        return max(least, min(usual * (1.4 if longest > 150 else 1), longest + 2))

    def write(self, footer: str) -> None:
        sheet, page = self.sheet, self.page
        if len(page.cells) > _MOST_ROWS or len(page.slots) > _MOST_COLUMNS:
            raise FmeaError(f'"{page.name}" is larger than a sheet can be. Export it as CSV.')
        for index, width in enumerate(self.widths):
            sheet.set_column(index, index, width, None, {"hidden": page.slots[index].field == TAG})
        top = self._title_block()
        self._header(top)
        self._body(top + 2)
        item = next((index for index, slot in enumerate(page.slots) if slot.field == "item"), 0)
        sheet.freeze_panes(top + 2, item + 1)
        if self._is_right_to_left():
            sheet.right_to_left()
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(_A3)
        sheet.set_margins(0.4, 0.4, 0.5, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(top, top + 1)
        sheet.set_footer(
            f"&L&8 {footer[:60].replace('&', '&&')}&C&8{self.key}&R&8&A, page &P of &N"
        )

    def _is_right_to_left(self) -> bool:
        mode = [slot.field for slot in self.page.slots].index("mode")
        return is_right_to_left("".join(str(row[mode]) for row in self.page.cells[:50]))

    def _put(
        self, row: int, column: int, value: Value, style: Any, down: int = 1, across: int = 1
    ) -> None:
        if down * across > 1:
            self.sheet.merge_range(row, column, row + down - 1, column + across - 1, "", style)
        if not isinstance(value, str):
            self.sheet.write_number(row, column, value, style)
        elif len(value) > _MOST_CHARACTERS:
            raise FmeaError(
                f'"{value[:40]}…" is longer than the {_MOST_CHARACTERS:,} characters that a '
                "spreadsheet's cell can hold. Shorten it, or export as CSV."
            )
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would pass this through as XML.
            self.sheet.write_rich_string(row, column, value[0], value[1], value[2:], style)
        elif value:
            self.sheet.write_string(row, column, value, style)
        else:
            self.sheet.write_blank(row, column, None, style)

    def _title_block(self) -> int:
        """Write the title and the header fields, and return the first row under them."""
        row, count, total = 0, len(self.widths), sum(self.widths)
        for row, line in enumerate(self.page.title, 1):
            size = 14 if row == 1 else 9
            style = self.styles.get(border=0, bold=row == 1, font_size=size, font_color=_DARK)
            self._put(row - 1, 0, line.replace("\t", "   "), style, across=count)
            height = _lines(line, total * 9 / size) * (size + 4) + 4
            self.sheet.set_row(row - 1, min(height, _MOST_HEIGHT))
        spans = self._field_spans()
        for start in range(0, len(self.page.header), len(spans)):
            lines = 1
            for field, (left, middle, right) in zip(self.page.header[start:], spans, strict=False):
                label_style = self.styles.get(bold=True, bg_color=_LIGHT)
                self._put(row, left, f"{field.label}:", label_style, across=middle - left)
                self._put(row, middle, field.text, self.styles.get(), across=right - middle)
                lines = max(lines, _lines(field.text, sum(self.widths[middle:right])))
                lines = max(lines, _lines(field.label, sum(self.widths[left:middle]) - 2))
            self.sheet.set_row(row, min(lines * _LINE_HEIGHT + 4, _MOST_HEIGHT))
            row += 1
        if row:
            self.sheet.set_row(row, 6)
        return row + bool(row)

    def _field_spans(self) -> list[tuple[int, int, int]]:
        """Return, for up to four fields side by side, where label and text start and end."""
        edges = [0]
        for wanted in (14, max(24, sum(self.widths) / 4 - 32)) * 4:
            ends = range(edges[-1] + 1, len(self.widths) + 1)
            edges += [end for end in ends if sum(self.widths[edges[-1] : end]) >= wanted][:1]
        spans = [(edges[i], edges[i + 1], edges[i + 2]) for i in range(0, len(edges) - 2, 2)]
        left, middle, _ = spans.pop() if spans else (0, 1, 0)
        return [*spans, (left, middle, len(self.widths))]

    def _header(self, top: int) -> None:
        centred = {"bold": True, "align": "center"}
        group_style = self.styles.get(
            **centred, valign="vcenter", bg_color=_DARK, font_color="white"
        )
        column = 0
        for group, members in groupby(self.page.slots, lambda slot: slot.group):
            count = len(list(members))
            self._put(top, column, group if count > 1 else "", group_style, across=count)
            column += count
        for index, slot in enumerate(self.page.slots):
            is_narrow = self.widths[index] <= 5 or (
                slot.field in _NARROW and self.widths[index] < 14
            )
            turn = 90 if is_narrow else 0
            style = self.styles.get(**centred, valign="vcenter", bg_color=_LIGHT, rotation=turn)
            self._put(top + 1, index, slot.label, style)
        lines = max(
            _lines(it.label, w - 1)
            for it, w in zip(self.page.slots, self.widths, strict=True)
            if w > 5
        )
        least = 104 if min(self.widths) <= 5 or self.page.scales else 30  # Room for turned labels.
        self.sheet.set_row(top, 18)
        self.sheet.set_row(top + 1, min(max(least, lines * _LINE_HEIGHT), _MOST_HEIGHT))

    def _body(self, top: int) -> None:
        page = self.page
        heights = [1.0] * len(page.cells)
        for column, slot in enumerate(page.slots):
            for start, count in self.runs(column, slot):
                value = page.cells[start][column]
                style = self.style(slot, start, value)
                self._put(top + start, column, value, style, down=count)
                if value != "":
                    share = _lines(str(value), self.widths[column]) / count
                    heights[start : start + count] = (
                        max(share, it) for it in heights[start : start + count]
                    )
            if not page.cells:
                for row in range(top, top + _BLANK_ROWS):
                    self._put(row, column, "", self.style(slot, None, ""))
                    self.sheet.set_row(row, 2 * _LINE_HEIGHT + 4)
            if (scale := page.scales.get(slot.field or "")) and scale.top and not page.cells:
                rule = {"validate": "integer", "criteria": "between", "minimum": 1}
                message = {"error_message": f"Give a whole number from 1 to {scale.top}."}
                rule |= {"maximum": scale.top} | message
                self.sheet.data_validation(top, column, top + 999, column, rule)
        for index, lines in enumerate(heights):
            self.sheet.set_row(top + index, min(lines * _LINE_HEIGHT + 4, _MOST_HEIGHT))

    def runs(self, column: int, slot: Slot) -> Iterator[tuple[int, int]]:
        """Yield the start and length of each run of rows that share a cell.

        Every row keeps a cell of its own, since one that is merged away entirely is not read.
        """
        records, cells = self.page.records, self.page.cells

        def joins(index: int) -> bool:
            if not records:  # A page of hazards merges no cells.
                return False
            row, above = records[index].row, records[index - 1].row
            if cells[index][column] != cells[index - 1][column] or not row.mode:
                return False
            if slot.field in (*_OF_THE_ITEM, "function"):
                return row.item == above.item and bool(above.mode)
            is_same_mode = row.mode == above.mode and bool(row.cause)
            return (
                slot.field in _OF_THE_MODE
                and is_same_mode
                and (slot.field in ("mode", "gate") or row.effects == above.effects)
            )

        start = 0
        for index in range(1, len(cells) + 1):
            if index == len(cells) or not joins(index):
                yield start, index - start
                start = index

    def style(self, slot: Slot, index: int | None, value: Value) -> Any:
        record = self.page.records[index] if self.page.records and index is not None else None
        if slot.field in ("probability", "failure_rate"):
            return self.styles.get(align="right")
        if slot.field not in _NARROW:
            # The prefix keeps the cell from turning into a formula when someone edits it.
            is_risky = isinstance(value, str) and value.startswith(FORMULA_STARTS)
            return self.styles.get(quote_prefix=is_risky, bold=slot.field in ("item", "mode"))
        risk = record.priority if record and slot.field in ("rpn", "action_priority") else None
        top = self.page.scales["severity"].top if "severity" in self.page.scales else None
        if slot.field in ("severity", COMPUTED) and top and isinstance(value, int):
            risk_of = "H" if value >= 0.9 * top else "M" if value >= 0.7 * top else None
            return self._figure(risk_of)
        return self._figure(risk)

    def _figure(self, risk: str | None) -> Any:
        colour = {"bg_color": _RISK[risk], "bold": risk == "H"} if risk else {}
        return self.styles.get(align="center", **colour)
