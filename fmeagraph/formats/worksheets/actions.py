"""Reads a line's actions. What cannot be read is kept, and never makes an action completed."""

import re
from datetime import date
from functools import cache, partial
from typing import Any

from ...model.actions import TEXTS
from ...model.build.cells import ACTIONS
from ...model.dates import DATE_IN_TEXT, is_ahead, readings
from ...model.entities import Action, ActionStatus, Cell
from ...model.ratings import rpn
from ...model.scales import CLASSES, RATINGS, Scale
from .cells import Cursor
from .figures import FigureReader
from .layout.contents import rank_value
from .layout.details import status_named
from .values import is_filler, number

_NO_ACTION = re.compile(
    r"(?:none|no (?:new |further |additional )?actions?)"
    r"(?: (?:is |are )?(?:required|needed|planned))?"
    r"(?: at this time| yet| currently| so far)?(?:\s*[-–—:;,.(]\s*(?P<reason>\S.*)?)?",
    re.IGNORECASE | re.DOTALL,
)
_NOT_YET = re.compile(
    r"\b(?:will|to be|not yet|pending|in progress|ongoing|awaiting|tbd|wait(?:ing|s)? (?:for|on)"
    r"|postponed|deferred|on hold|under (?:investigation|review|evaluation|discussion|study|way)"
    r"|being|noch (?:offen|nicht)|ausstehend|pas encore)\b|尚未|待定|هنوز",
    re.IGNORECASE,
)
# These also begin what was done, as in "Planned maintenance introduced".
_MAYBE_NOT_YET = re.compile(r"\b(?:planned|scheduled|ordered|requested|proposed)\b", re.IGNORECASE)
_NOTHING = re.compile(r"(?:no|not|nothing|nein|nicht|nichts|non)\b(?![- ]go|-)", re.IGNORECASE)
_DATED = (("owner", "target_date"), ("action_taken", "completion_date"))


class ActionReader:
    def __init__(
        self, cursor: Cursor, figures: FigureReader, scales: dict[str, Scale | None]
    ) -> None:
        self.cursor, self.figures, self.scales = cursor, figures, scales
        self.fields = [field for field in ACTIONS if field in cursor.at]
        self._day_first = cache(self._order_of_dates)

    def read(self, stated: dict[str, int | str]) -> tuple[Action | None, set[str]]:
        """Return the line's action, and the fields that went into it. `stated` are its ratings."""
        cursor = self.cursor
        texts = {field: text for field in self.fields if (text := cursor.text(field))}
        texts = {f: it for f, it in texts.items() if not (f in _REVISED and is_filler(it))}
        reasons = False
        for field in (*TEXTS, "action_taken"):
            if declined := _NO_ACTION.fullmatch(texts.get(field, "")):
                reasons |= bool(declined["reason"])
                if not declined["reason"]:
                    del texts[field]
        values, unread = self._ratings(texts)
        is_revised = any(it != stated.get(f.removeprefix("revised_")) for f, it in values.items())
        is_assigned = {"owner", "target_date", "status"} <= texts.keys()
        has_text = texts.keys() & {*TEXTS, "action_taken", "revised_frequency"}
        if not (has_text or is_revised or is_assigned):
            return None, set()

        values |= {f: it for f, it in texts.items() if f not in (*_REVISED, "status")}
        for field in ("revised_frequency", "action_cost"):
            values[field] = cursor.value(field, partial(self.figures.one, field))
        after = [values.get(f"revised_{it}", stated.get(it)) for it in RATINGS]
        product = number(texts.get("revised_rpn", ""))
        is_rpn = product and product.is_integer() and 1 <= product < 1e9
        if is_rpn and product != rpn(*(it if isinstance(it, int) else None for it in after)):
            values["revised_rpn"] = int(product or 0)
        self._dates(values)
        status = (
            _status(texts["status"])
            if "status" in texts
            else _implied(texts, reasons, values.get("completion_date"))
        )
        if "status" in texts and status is None:
            unread.append(Cell("status", texts["status"]))
        used = texts.keys() - (() if is_rpn else {"revised_rpn"})
        return Action("", **values, status=status, unread=tuple(unread)), set(used)

    def _ratings(self, texts: dict[str, str]) -> tuple[dict[str, Any], list[Cell]]:
        values, unread = {}, []
        for name in RATINGS:
            if text := texts.get(field := f"revised_{name}"):
                rank = rank_value(text)
                if rank in range(1, 11) and self.scales.get(name) != CLASSES:
                    values[field] = int(rank or 0)
                else:
                    unread.append(Cell(field, text))
        return values, unread

    def _dates(self, values: dict[str, Any]) -> None:
        """AIAG's form has the owner and the target date in one column, and so on."""
        for source, field in _DATED:
            text = values.get(source) or ""
            found = DATE_IN_TEXT.findall(text)
            if source != "owner":
                found = [it for it in found if readings(it)][: len(found) == 1]
            elif not found:  # Better an unclear date than none.
                found = re.findall(r"\S*\b20\d\d\b\S*", text)
            if field not in self.cursor.at and found:
                values[field] = min(found, key=readings)
                if source == "owner" and len(found) == 1:
                    rest = re.sub(r"\(\s*\)", "", text.replace(found[0], ""))
                    values[source] = rest.strip(" \n,;/-–") or None
            days = readings(values.get(field))
            if len(days) == 2 and (is_day_first := self._day_first()) is not None:
                values[field] = days[0 if is_day_first else 1].isoformat()

    def _order_of_dates(self) -> bool | None:
        """Tell whether the table's dates put the day first, if those past the 12th agree."""
        cells = self.cursor.column(*(field for pair in _DATED for field in pair))
        pairs = re.findall(r"(?<![\d/-])(\d\d?)[/-](\d\d?)[/-]\d\d", " ".join(cells))
        orders = {
            int(first) > 12 for first, second in pairs if (int(first) > 12) != (int(second) > 12)
        }
        return orders.pop() if len(orders) == 1 else None


_REVISED = tuple(f"revised_{name}" for name in (*RATINGS, "rpn"))


def _status(text: str) -> ActionStatus | None:
    if "%" in text and (share := number(text)) is not None:
        if share == 1:
            return ActionStatus.COMPLETED
        return ActionStatus.IMPLEMENTATION_PENDING if share else ActionStatus.OPEN
    bare = DATE_IN_TEXT.sub("", text)
    return None if re.search(r"[\d?？]", bare) else status_named(bare)


def _implied(texts: dict[str, str], has_reason: bool, done_on: str | None) -> ActionStatus | None:
    """Without a status, "Actions taken" may still say that nothing is done yet."""
    taken = texts.get("action_taken", "")
    planned = [texts[it] for it in (*TEXTS, "action_taken") if it in texts]
    if has_reason and (_NO_ACTION.fullmatch(taken) or all(map(_NO_ACTION.fullmatch, planned))):
        return ActionStatus.NOT_IMPLEMENTED
    if status := _status(taken):
        return status
    starts = (_status(" ".join(taken.split()[:count])) for count in (2, 1))
    if ActionStatus.NOT_IMPLEMENTED in starts and not re.match(r"\w+ (?:part|unit|lot)", taken):
        return ActionStatus.NOT_IMPLEMENTED
    is_planned = _MAYBE_NOT_YET.search(taken) and not readings(done_on)
    if _NOT_YET.search(taken) or is_planned or is_ahead(done_on, date.today()):
        return ActionStatus.IMPLEMENTATION_PENDING
    return ActionStatus.OPEN if _NOTHING.match(taken) else None
