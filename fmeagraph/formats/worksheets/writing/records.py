"""A project's rows as cells, by field, written so that reading them gives the same graph."""

from collections.abc import Mapping
from dataclasses import dataclass

from ....analysis.snapshot import Snapshot
from ....editing.texts import CONTROL_KINDS, EFFECT_LEVELS
from ....model.build.decisions import decision_texts
from ....model.build.statements import Statement, statement_of
from ....model.entities import Action, Cause, FailureMode, Item, Row, Worksheet
from ....model.graph import Graph
from ....model.hierarchy import FROM_TOP
from ....model.rates import has_rate
from ....model.ratings import ActionPriority
from ....model.scales import RATINGS, stated_ratings
from ....model.text import text_key
from ..entries import guarded, joined_entries, unguarded
from ..layout.fields import COMPUTED, LEVELS
from ..particulars import OF_A_ROW, action_cells, scenario_cells

Value = str | int | float


@dataclass(frozen=True, slots=True)
class Record:
    """`kept` holds the cells that have no field, by label."""

    row: Row
    fields: dict[str, Value]
    kept: dict[str, str]
    priority: ActionPriority | None


class Records:
    """`lists_lower` asks for a cause's item in the next lower element's column, where it fits."""

    def __init__(self, snapshot: Snapshot, lists_lower: bool) -> None:
        self.snapshot, self.graph, self.lists_lower = snapshot, snapshot.graph, lists_lower
        self.decisions = decision_texts(self.graph)
        self.parents = {it.id: _parent_text(self.graph, it) for it in self.graph.all(Item)}

    def of(self, worksheet: Worksheet) -> list[Record]:
        fields = {it.label: it.text for it in worksheet.columns if it.text not in LEVELS}
        return [it for row in self.graph.rows_of(worksheet.id) for it in self._records(row, fields)]

    def _records(self, row: Row, field_of: dict[str, str]) -> list[Record]:
        """A row's further actions each take a line of their own."""
        further = (Record(row, self._action(row, it), {}, None) for it in row.actions[1:])
        return [self._record(row, field_of), *further]

    def _action(self, row: Row, action_id: str) -> dict[str, Value]:
        action, ranker = self.graph.get(Action, action_id), self.graph.ranks
        cells = _guarded(action_cells(action))
        if any(ranker.revised(row, action)):
            risk = self.snapshot.risk(row, ranker.after(row, ranker.until(row, action)))
            derived = {"revised_rpn": risk.rpn, "revised_action_priority": risk.action_priority}
            cells = {
                field: it if isinstance(it, int) else str(it) for field, it in derived.items() if it
            } | cells
        return cells

    def _record(self, row: Row, field_of: dict[str, str]) -> Record:
        texts, result = statement_of(self.graph, row), self.snapshot.row(row)
        gate = self.graph.get(FailureMode, row.mode).gate_override if row.mode else None
        names = {"item": texts.path[-1], "function": texts.function, "mode": texts.mode}
        names |= {"cause": texts.cause, self._cause_item_field(texts): texts.cause_item}
        found: dict[str, Value | None] = {
            **{field: guarded(name) for field, name in names.items() if name},
            **dict(zip(RATINGS, stated_ratings(row), strict=True)),
            "parent": self.parents[row.item],
            "gate": gate or row.gate,
            "rpn": result.rpn or row.stated_rpn,
            "action_priority": result.action_priority and result.action_priority.value,
            "probability": row.probability,
            "failure_rate": row.failure_rate,
            "links": self.decisions.get(row.id),
            COMPUTED: result.rolled_up_severity,
            **_guarded({field: getattr(row, field) for field in OF_A_ROW}),
            **_guarded(scenario_cells(texts.scenario)),
            **(self._action(row, row.actions[0]) if row.actions else {}),
        }
        rates = self.graph.rates
        if (
            row.failure_rate is not None
            and row.mode
            and rates.with_ratios
            and rates.is_unscaled(row)
        ):
            found["mode_ratio"] = "n/a"
        if has_rate(row) and rates.with_betas and row.worksheet not in rates.with_betas:
            found["effect_probability"] = 1
        for field, level in EFFECT_LEVELS.items():
            found[field] = joined_entries([text for at, text in texts.effects if at is level])
        for field, kind in CONTROL_KINDS.items():
            found[field] = joined_entries([text for at, text in texts.controls if at is kind])
        fields = {field: value for field, value in found.items() if value not in (None, "")}

        kept = {}
        if row.stated_rpn and row.stated_rpn != fields["rpn"]:
            kept["Stated RPN"] = str(row.stated_rpn)
        for cell in row.other_columns:
            text = cell.text if unguarded(cell.text) == cell.text else f"'{cell.text}"
            known = field_of.get(cell.label)
            if known == "mtbf":  # It stood beside a failure rate, which counts.
                known = None
            if known == "links" and known in fields:
                fields[known] = f"{fields[known]}\n{text}"
            elif not known or fields.setdefault(known, text) != text:
                kept[f"Stated {cell.label}" if known else cell.label] = text
        cells = {field: value for field, value in fields.items() if value is not None}
        return Record(row, cells, kept, result.action_priority)

    def _cause_item_field(self, texts: Statement) -> str:
        """A next lower element is put under its row's item, so it must not name any other."""
        row = texts.row
        if row.names_child:
            return "lower_element"
        item = self.graph.get(Cause, row.cause).cause_item if row.cause else None
        modes = self.graph.modes_by_text.get(text_key(texts.cause or ""), ())
        fits = item and (
            self.graph.get(Item, item).parent == row.item or any(it.item == item for it in modes)
        )
        return "lower_element" if self.lists_lower and fits else "cause_item"


def _guarded(cells: Mapping[str, Value]) -> dict[str, Value]:
    return {field: guarded(it) if isinstance(it, str) else it for field, it in cells.items()}


def _parent_text(graph: Graph, item: Item) -> str | None:
    """Return the parent's bare name where that finds it, and else its path from the top."""
    hierarchy = graph.hierarchy
    if item.parent is None:
        return FROM_TOP.strip() if len(hierarchy.named(item.name)) > 1 else None
    parent = hierarchy.items[item.parent]
    is_placed = parent.parent is None or graph.rows_of(parent.id)
    if is_placed and len(hierarchy.named(parent.name)) == 1:
        return guarded(parent.name)
    is_doubtful = len(hierarchy.named(hierarchy.lineage(parent.id)[0].name)) > 1
    return guarded(FROM_TOP * is_doubtful + hierarchy.path(parent.id))
