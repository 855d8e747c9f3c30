"""Reads a table's lines of data as statements."""

import math
import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from ..model import ratings
from ..model.caching import memo
from ..model.customers import is_customer
from ..model.decisions import parse_decisions
from ..model.entities import Action, Cell, ControlKind, EffectLevel, Row
from ..model.errors import FmeaError
from ..model.frozen import copier
from ..model.gates import parse_gate
from ..model.retyping import CONTROL_KINDS, EFFECT_LEVELS
from ..model.scales import CLASSES, RATINGS, Scale
from ..model.statements import Statement
from .actions import ActionReader
from .cells import Cursor
from .entries import marked_entries, split_entries, unguarded
from .figures import FigureReader
from .items import Path
from .layout.contents import is_date, rank_value
from .layout.fields import (
    ACTIONS,
    ANALYSED,
    COMPUTED,
    CONTROLS,
    COSTS,
    DETAILS,
    EFFECTS,
    FIGURES,
    FMECA,
    LEVELS,
)
from .layout.tables import Table
from .lines import Line
from .ratings import rank_in_date, read_rating, several_ratings
from .values import number, says_no_control, says_no_effect, says_none

_MARKS = {"P": ControlKind.PREVENTION, "D": ControlKind.DETECTION}
_OPTIONAL = ("parent", "cause", "cause_item", "lower_element", "gate", *EFFECTS, *CONTROLS)

# A row without its position and its other cells, its actions, and the columns of those cells.
_Unplaced = tuple[Row, tuple[Action, ...], list[int]]

_placed = copier(Row, "position", "other_columns")


class _Ratings(NamedTuple):
    """`rpn` is kept only where it is no product. `unread` has its column, if it is no number."""

    stated: dict[str, int | str]
    ranks: list[int | None]
    unranked: tuple[Cell, ...]
    rpn: int | None
    unread: list[int]


class StatementReader(Cursor):
    """Reads one line at a time, and remembers what a blank cell below it would stand for."""

    def __init__(
        self, table: Table, file: str, scales: dict[str, Scale | None], rate_unit: str | None
    ) -> None:
        super().__init__(table, file)
        self.scales = scales
        self.figures = FigureReader(self, rate_unit)
        self.actions = ActionReader(self, self.figures, scales)
        self.texts_of_row = [field for field in DETAILS if field in self.at]
        self.customers = _customers(table)
        self.kept = [
            index
            for index, column in enumerate(table.columns)
            if column.field not in (*ANALYSED, COMPUTED)
        ]
        self.structure = table.at("parent", *LEVELS, "function")
        self.levels, self.effects = table.at(*LEVELS), table.at(*EFFECTS)
        self.optional, self.ratings = (
            table.at(*_OPTIONAL, *DETAILS, *FMECA, *COSTS),
            table.at(*RATINGS),
        )
        self.details = table.at("cause", *EFFECTS, *CONTROLS, *FIGURES, *FMECA, "frequency")
        self.controls = table.at(*CONTROLS)
        self.steps = table.at("local_effect", "next_effect")
        self.control_readers = [
            (i, memo(partial(_controls_in, kind)))
            for it, kind in CONTROL_KINDS.items()
            for i in table.at(it)
        ]
        self.optional = [it for it in self.optional if it not in table.at("parent")]
        self.read_probability = partial(self.figures.fraction, "probability")
        # What lines above have come to, by their cells. Most lines repeat these.
        self.known_effects: dict[tuple[str, ...], tuple[tuple[EffectLevel, str], ...]] = {}
        self.known_ratings: dict[tuple[str, ...], _Ratings] = {}
        self.known_rows: dict[Hashable, _Unplaced] = {}
        rare = table.at("links", "probability", "failure_rate", *DETAILS, *FMECA, *ACTIONS)
        usual = table.at("gate", *RATINGS, "rpn", "action_priority", "revised_action_priority")
        self.rare_in, self.figures_in = _picker(rare), _picker(usual + rare)
        self.single_ratings: set[tuple[str, ...]] = set()
        self.effects_in = _picker(self.effects)
        self.ratings_in = _picker([*self.ratings, *table.at("rpn")])
        self.further: list[tuple[int, list[str]]] = []
        self.heading: str | None = None
        self.has_severities = len(table.at("severity")) > 1
        self.severities: tuple[Cell, ...] = ()
        self.above: Statement | None = None

    def read(self, line: Line, path: Path) -> list[Statement]:
        """Raises `FmeaError`, naming the cell, for a value that cannot be right."""
        self.index, self.cells, self.heading = line.index, line.cells, line.function
        self.further, self.is_plain = line.further, line.is_plain
        if self.has_severities:
            self.severities = self._worst_severity_first()
        if self.ratings_in(self.cells) in self.single_ratings:
            self.above = self._statement(path, None)
            return [self.above]
        parts, found = self._parts(), []
        for part, cells in enumerate(parts, 1):
            self.cells = cells
            self.above = self._statement(path, part if len(parts) > 1 else None)
            found.append(self.above)
        return found

    def _worst_severity_first(self) -> tuple[Cell, ...]:
        """Of several severity columns the highest counts. Return them all, to be kept."""
        columns = self.at["severity"]
        kept = self._cells(columns)
        stated = [self.cells[index] for index in columns if not says_none(self.cells[index])]
        # What is no number comes first, so that it is refused.
        worst = max(
            stated,
            key=lambda it: math.inf if (rank := rank_value(it)) is None else rank,
            default="",
        )
        self.cells[columns[0]] = worst
        return kept

    def _parts(self) -> list[list[str]]:
        """Split a line that rates several entries of its cells one by one."""
        rated = {i: several_ratings(self.cells[i]) for i in self.ratings if len(self.cells[i]) > 2}
        count = max(map(len, rated.values())) if rated else 1
        if count == 1:
            self.single_ratings.add(self.ratings_in(self.cells))
            return [self.cells]
        self.is_plain = False
        split = {i: found for i, found in rated.items() if len(found) > 1}
        for index in self.table.at("mode", "cause", *EFFECTS, *CONTROLS, "rpn"):
            lines = [line for line in self.cells[index].split("\n") if line.strip()]
            options = (
                split_entries(self.cells[index]),
                lines,
                re.split(" ?[;/] ?", self.cells[index]),
            )
            if entries := next((it for it in options if len(it) == count), None):
                split[index] = entries
        fields = {self.table.columns[index].field for index in split}
        if fields <= {"detection", *CONTROLS}:  # With several controls, the best one counts.
            column = self.at["detection"][0]
            self.cells[column] = min(split[column], key=int)
            return [self.cells]
        rates_causes = fields & {"occurrence", "detection"}
        if not fields & {"mode", "cause", *(() if rates_causes else EFFECTS)} or any(
            len(found) != count for found in split.values()
        ):
            raise FmeaError(
                f"{self.place(max(rated, key=lambda i: len(rated[i])))}: the cell holds {count} "
                "ratings, but the row does not list as many causes or effects. Give each a row."
            )
        if not fields & {"severity", "mode"}:  # Each cause has all the effects.
            split = {index: it for index, it in split.items() if index not in self.effects}
        parts = [list(self.cells) for _ in range(count)]
        for index, entries in split.items():
            for cells, entry in zip(parts, entries, strict=True):
                cells[index] = entry.strip()
        for index in () if "rpn" in fields else self.at.get("rpn", ()):
            for cells in parts:  # One RPN for the line cannot be checked against each entry.
                cells[index] = ""
        return parts

    def _statement(self, path: Path, part: int | None) -> Statement:
        mode, cause, function = self.text("mode"), self.text("cause"), self.text("function")
        above = self.above if self.above and self.above.path == path else None
        named: Statement | None = None
        effects = self._effects()
        has_only_details = not mode and any(not says_none(self.cells[i]) for i in self.details)
        goes_on = has_only_details and above and function in (None, above.function)
        if goes_on and above and above.mode:
            mode = above.mode
            if not any(self.cells[i] for i in self.effects):
                effects = above.effects
                if not any(self.cells[i] for i in self.at.get("cause", ())) and above.cause:
                    cause, named = above.cause, above  # A further control or rating of that cause.
        if above and not function and (goes_on or not any(self.cells[i] for i in self.levels)):
            function = above.function

        function = function or self.heading

        position = self.table.grid.number(self.index)
        if not mode:
            return Statement(self._bare_row(position, len(path)), path, function)
        lower = self.text("lower_element") if cause else None
        cause_item = self.text("cause_item") if cause else None
        if named and not (lower or cause_item):
            is_lower = named.row.names_child
            lower, cause_item = (named.cause_item, None) if is_lower else (None, named.cause_item)
        row, actions = self._row(
            position, len(path), part, bool(cause), bool(lower and not cause_item)
        )
        if self.texts_of_row and above and above.mode == mode and not self.text("mode"):
            row = _going_on(row, above, effects is above.effects)
        controls = self._controls()
        scenario = self.figures.scenario() if self.figures.costs and (part or 1) == 1 else None
        return Statement(
            row,
            path,
            function,
            mode,
            cause,
            cause_item or lower,
            effects,
            controls,
            actions,
            scenario,
        )

    def _effects(self) -> tuple[tuple[EffectLevel, str], ...]:
        typed = self.effects_in(self.cells)
        if typed not in self.known_effects:
            has_final = "effect" in self.at and bool(self.texts("effect"))
            self.known_effects[typed] = tuple(
                (level, self.customers.get(index, "") + unguarded(entry))
                for field, level in EFFECT_LEVELS.items()
                for index in self.at.get(field, ())
                if not says_none(self.cells[index])
                for entry in split_entries(self.cells[index])
                # As a step on the way, "No effect" would join rows that have nothing in common.
                if level is EffectLevel.FINAL or not says_no_effect(entry) or not has_final
            )
        return self.known_effects[typed]

    def _bare_row(self, position: int, levels: int) -> Row:
        """A line without a mode keeps its cells. It may give the rate of its whole item."""
        rate = self.figures.fmeca()["failure_rate"] if "mode_ratio" in self.at else None
        read = [*self.structure, *(() if rate is None else self.table.at("failure_rate", "mtbf"))]
        for _, cells in self.further:
            self.cells = [f"{a}\n{b}".strip() for a, b in zip(self.cells, cells, strict=True)]
        unread = self._cells(i for i, cell in enumerate(self.cells) if cell and i not in read)
        return Row("", "", position, "", levels, failure_rate=rate, other_columns=unread)

    def _actions(self, stated: dict[str, int | str], unread: set[int]) -> tuple[Action, ...]:
        """Return the actions of the line and of those under it. Other cells join `unread`."""
        first, used = self.actions.read(stated)
        unread.update(self.table.at(*(it for it in self.actions.fields if it not in used)))
        if first:
            after = [getattr(first, f"revised_{it}") or stated.get(it) for it in RATINGS]
            priority = ratings.action_priority(
                *(it if isinstance(it, int) else None for it in after)
            )
            labelled = self.at.get("revised_action_priority", ())
            unread.difference_update(it for it in labelled if self.cells[it] == priority)
        found, own = [first], (self.index, self.cells)
        for line in self.further:
            self.index, self.cells = line
            found.append(self.actions.read(stated)[0])
        self.index, self.cells = own
        return tuple(filter(None, found))

    def _controls(self) -> tuple[tuple[ControlKind, str], ...]:
        found: tuple[tuple[ControlKind, str], ...] = ()
        for index, read in self.control_readers:
            found += read(self.cells[index])
        return found

    def _cells(self, columns: Iterable[int]) -> tuple[Cell, ...]:
        labels = self.table.columns
        cells = self.cells
        return tuple([Cell(labels[i].label, unguarded(cells[i])) for i in columns if cells[i]])

    def _row(
        self, position: int, levels: int, part: int | None, has_cause: bool, names_child: bool
    ) -> tuple[Row, tuple[Action, ...]]:
        cells = self.cells
        key = (self.figures_in(cells), levels, part, has_cause, names_child)
        if self.is_plain and (known := self.known_rows.get(key)):
            row, actions, unread = known
        else:
            row, actions, unread = known = self._unplaced(levels, part, has_cause, names_child)
            if self.is_plain and not any(self.rare_in(cells)):
                self.known_rows[key] = known
        also = [i for i in self.controls if cells[i] and says_no_control(cells[i])]
        if self.steps and self.text("effect"):
            also = [*also, *(i for i in self.steps if says_no_effect(cells[i]))]
        kept = self._cells(sorted({*unread, *also}) if also else unread)
        return _placed(row, position, kept + self.severities), actions

    def _unplaced(
        self, levels: int, part: int | None, has_cause: bool, names_child: bool
    ) -> _Unplaced:
        cells, at = self.cells, self.at
        self.value("gate", parse_gate)
        has_decisions = self.value("links", parse_decisions)
        rated = self._ratings()
        unread = {*self.kept, *rated.unread}
        if not self.is_plain:
            unread.update([i for i in self.optional if cells[i] and says_none(cells[i])])
        if has_decisions:
            unread.update(at["links"])
        if not has_cause:
            unread.update(at.get("cause_item", ()))
        if not names_child:
            unread.update(at.get("lower_element", ()))
        # What merely follows from the ratings is worked out again, so it cannot go stale.
        for index in at.get("action_priority", ()):
            if cells[index] == ratings.action_priority(*rated.ranks):
                unread.discard(index)
        actions = self._actions(rated.stated, unread) if self.actions.fields else ()
        figures = self.figures.fmeca()
        for field in self.texts_of_row:
            figures[field] = self.text(field)
        if figures.get("own_rate"):
            unread.difference_update(at["mode_ratio"])
        if "mtbf" in at and self.text("failure_rate"):
            unread.update(at["mtbf"])
        severity, occurrence, detection = rated.ranks
        row = Row(
            "",
            "",
            0,
            "",
            levels,
            gate=self.text("gate"),
            severity=severity,
            occurrence=occurrence,
            detection=detection,
            unranked=rated.unranked,
            stated_rpn=rated.rpn,
            probability=self.value("probability", self.read_probability),
            part=part,
            names_child=names_child or None,
            **figures,
        )
        return row, actions, sorted(unread)

    def _ratings(self) -> "_Ratings":
        typed = self.ratings_in(self.cells)
        if typed not in self.known_ratings:
            stated = number(self.text("rpn") or "")
            rpn = int(stated) if stated and 1 <= stated < 1e9 and stated.is_integer() else None
            found = self._read_ratings(rpn)
            ranks = [it if isinstance(it := found.get(name), int) else None for name in RATINGS]
            self.known_ratings[typed] = _Ratings(
                found,
                ranks,
                tuple(Cell(name, it) for name, it in found.items() if isinstance(it, str)),
                None if rpn == ratings.rpn(*ranks) else rpn,
                [] if rpn or stated == 0 else self.at.get("rpn", []),
            )
        return self.known_ratings[typed]

    def _read_ratings(self, rpn: int | None) -> dict[str, int | str]:
        cells = [self.cells[index] for index in self.ratings]
        if "0" in cells and len(cells) > 1 and set(cells) <= {"0", ""}:
            return {}  # A row that waits to be rated.
        found: dict[str, int | str] = {}
        for name, scale in self.scales.items():
            if rating := self.value(name, lambda text: read_rating(name, text, scale)):  # noqa: B023
                found[name] = rating
        ranks = [it for it in found.values() if isinstance(it, int)]
        for name, text in found.items() if rpn and len(ranks) == 2 else ():
            if isinstance(text, str) and is_date(text) and self.scales[name] != CLASSES:
                found[name] = rank_in_date(text, rpn or 0, math.prod(ranks)) or text
        return found


def _picker(columns: list[int]) -> Callable[[list[str]], tuple[str, ...]]:
    if len(columns) > 1:
        return itemgetter(*columns)
    return (lambda cells: (cells[columns[0]],)) if columns else lambda _: ()


def _going_on(row: Row, above: Statement, has_its_effects: bool) -> Row:
    """A line that leaves its mode blank also goes on in the phase and the requirement above."""
    row = replace(row, phase=row.phase or above.row.phase)
    row = replace(row, requirement=row.requirement or above.row.requirement)
    return replace(row, customer=row.customer or above.row.customer) if has_its_effects else row


def _customers(table: Table) -> dict[int, str]:
    """Return what to put before the effects of columns such as "Effect on end user"."""
    found = {}
    for index in table.at(*EFFECTS):
        named = re.search(r"(?i)effects? (?:on|at|for) (?:the )?(.+)", table.columns[index].label)
        if named and is_customer(named[1]):
            found[index] = f"{named[1][0].upper()}{named[1][1:]}: "
    return found if len(found) > 1 else {}


def _controls_in(kind: ControlKind, text: str) -> tuple[tuple[ControlKind, str], ...]:
    if says_none(text):
        return ()
    if kind is ControlKind.UNSPECIFIED:
        entries = [(_MARKS.get(mark, kind), entry) for mark, entry in marked_entries(text)]
    else:
        entries = [(kind, entry) for entry in split_entries(text)]
    return tuple((kind, unguarded(it)) for kind, it in entries if not says_no_control(it))
