"""Reads a table's lines of data as statements."""

import math
import re
from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import partial

from ...model import ratings
from ...model.build.cells import ACTIONS, COSTS
from ...model.build.decisions import parse_decisions
from ...model.build.statements import CONTROL_KINDS, EFFECT_LEVELS, Statement
from ...model.caching import memo
from ...model.customers import is_customer
from ...model.entities import Action, Cell, ControlKind, EffectLevel, Row
from ...model.frozen import copier
from ...model.gates import parse_gate
from ...model.scales import RATINGS, Scale
from .actions import ActionReader
from .cells import Cursor, picker
from .entries import marked_entries, split_entries, unguarded
from .figures import FigureReader
from .items import Path
from .layout.contents import rank_value
from .layout.fields import (
    ANALYSED,
    COMPUTED,
    CONTROLS,
    DETAILS,
    EFFECTS,
    FIGURES,
    FMECA,
    LEVELS,
    REFERENCES,
)
from .layout.tables import Table
from .lines import Line
from .parts import parts_of
from .ratings import RatingReader
from .values import says_no_control, says_no_effect, says_none

_MARKS = {"P": ControlKind.PREVENTION, "D": ControlKind.DETECTION}
_OPTIONAL = ("cause", "cause_item", "lower_element", "gate", *EFFECTS, *CONTROLS)

# A row without its position and its other cells, its actions, and the columns of those cells.
_Unplaced = tuple[Row, tuple[Action, ...], list[int]]

_placed = copier(Row, "position", "other_columns")


class StatementReader(Cursor):
    """Reads one line at a time, and remembers what a blank cell below it would stand for."""

    def __init__(
        self, table: Table, file: str, scales: dict[str, Scale | None], rate_unit: str | None
    ) -> None:
        super().__init__(table, file)
        self.ratings = RatingReader(self, scales)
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
        self.optional = table.at(*_OPTIONAL, *REFERENCES, *DETAILS, *FMECA, *COSTS)
        self.details = table.at("cause", *EFFECTS, *CONTROLS, *FIGURES, *FMECA, "frequency")
        self.controls = table.at(*CONTROLS)
        self.steps = table.at("local_effect", "next_effect")
        self.control_readers = [
            (i, memo(partial(_controls_in, kind)))
            for it, kind in CONTROL_KINDS.items()
            for i in table.at(it)
        ]
        self.read_probability = partial(self.figures.fraction, "probability")
        # What lines above have come to, by their cells. Most lines repeat these.
        self.known_effects: dict[tuple[str, ...], tuple[tuple[EffectLevel, str], ...]] = {}
        self.known_rows: dict[Hashable, _Unplaced] = {}
        rare = table.at(
            "links", "probability", "failure_rate", *REFERENCES, *DETAILS, *FMECA, *ACTIONS
        )
        usual = table.at("gate", *RATINGS, "rpn", "action_priority", "revised_action_priority")
        self.rare_in, self.figures_in = picker(rare), picker(usual + rare)
        self.single_ratings: set[tuple[str, ...]] = set()
        self.effects_in = picker(self.effects)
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
        typed = self.ratings.typed_in(self.cells)
        if typed in self.single_ratings:
            self.above = self._statement(path, None)
            return [self.above]
        parts, found = parts_of(self), []
        if parts:
            self.is_plain = False
        else:
            self.single_ratings.add(typed)
        for part, cells in enumerate(parts or [self.cells], 1):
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
        rated = self.ratings.read()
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
        for field in filter(at.__contains__, REFERENCES):
            figures[field] = self._cells(i for i in at[field] if not says_none(cells[i]))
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
