"""A project's rows as cells, by field, written so that reading them gives the same graph."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ....analysis.snapshot import Snapshot
from ....model.build.cells import action_cells, scenario_cells
from ....model.build.decisions import decision_texts
from ....model.build.statements import CONTROL_KINDS, EFFECT_LEVELS, Statement, statement_of
from ....model.customers import split_customer
from ....model.entities import (
    Action,
    Cause,
    Cell,
    FailureMode,
    Item,
    Merge,
    Row,
    Worksheet,
)
from ....model.graph import Graph
from ....model.hierarchy import FROM_TOP
from ....model.rates import has_rate
from ....model.ratings import ActionPriority
from ....model.scales import RATINGS, stated_ratings
from ....model.text import text_key
from ..entries import guarded, joined_entries, unguarded
from ..keys import ROLES
from ..layout.fields import COMPUTED, DETAILS, LEVELS, REFERENCES
from ..tags import FIELD as TAG, Tag, project_mark

Value = str | int | float

_PLAIN = (*DETAILS, "mode_ratio", "effect_probability", "operating_time")


@dataclass(frozen=True, slots=True)
class Record:
    """`kept` holds the cells that have no field, by label."""

    row: Row
    fields: dict[str, Value]
    kept: dict[str, str]
    priority: ActionPriority | None


class Records:
    """`lists_lower` asks for a cause's item in the next lower element's column, where it fits.

    With the `revision` of a stored project, each line gets the tag that lets it come back.
    """

    def __init__(self, snapshot: Snapshot, lists_lower: bool, revision: int | None) -> None:
        self.revision, self.mark = revision, project_mark(snapshot.graph.project.name)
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
        texts, result = exported_statement(self.graph, row), self.snapshot.row(row)
        names = {"item": texts.path[-1], "function": texts.function, "mode": texts.mode}
        names |= {"id": row.key, "item_key": row.item_key}
        names |= {field: "; ".join(it.text for it in getattr(row, field)) for field in REFERENCES}
        names |= {"cause": texts.cause, self._cause_item_field(texts): texts.cause_item}
        found: dict[str, Value | None] = {
            **{field: guarded(name) for field, name in names.items() if name},
            **dict(zip(RATINGS, stated_ratings(row), strict=True)),
            "parent": self.parents[row.item],
            "gate": texts.row.gate,
            TAG: self.revision and str(Tag(row.id, self.revision, self.mark)),
            "rpn": result.rpn or row.stated_rpn,
            "action_priority": result.action_priority and result.action_priority.value,
            "probability": row.probability,
            "failure_rate": row.failure_rate,
            "links": self.decisions.get(row.id),
            COMPUTED: result.rolled_up_severity,
            **_guarded({field: getattr(row, field) for field in _PLAIN}),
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
            if known in ("id", *ROLES) and " ".join(cell.text.split()) in (row.key, row.item_key):
                continue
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


def exported_statement(graph: Graph, row: Row) -> Statement:
    """Return a row with the gate that counts, and with each merged text as the one that stayed."""
    if graph.count(Merge):
        row = replace(row, spellings=tuple(it for it in row.spellings if not _is_merged(graph, it)))
    statement = statement_of(graph, row)
    if row.mode and (gate := graph.get(FailureMode, row.mode).gate_override):
        statement = replace(statement, row=replace(row, gate=gate))
    if not graph.count(Merge):
        return statement
    effects = []
    for effect, (level, text) in zip(row.effects, statement.effects, strict=True):
        end, (customer, bare) = graph.end_effect_of(effect), split_customer(text)
        is_merged = end and text_key(end.name) != text_key(bare)
        effects.append(
            (level, f"{customer}: " * bool(customer) + end.name if end and is_merged else text)
        )
    named = graph.get(Cause, row.cause).cause_item if row.cause else None
    if named and graph.hierarchy.items[named].aliases:
        statement = replace(statement, cause_item=graph.hierarchy.label(named))
    return replace(statement, effects=tuple(effects))


def _is_merged(graph: Graph, spelling: Cell) -> bool:
    name = getattr(graph.find(spelling.label), "name", "")
    return text_key(name) not in (
        text_key(spelling.text),
        text_key(split_customer(spelling.text)[1]),
    )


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
