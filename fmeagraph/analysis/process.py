"""Process FMEA: the steps in order, and the control plan that follows from them."""

import re
from collections.abc import Sized
from dataclasses import dataclass
from typing import Annotated as A

from ..model.actions import action_name
from ..model.build.statements import statement_of
from ..model.customers import split_customer
from ..model.entities import Cause, ControlKind, Item, Row, Worksheet, WorksheetKind
from ..model.errors import NotFoundError
from ..model.graph import Graph, Source
from ..model.text import text_key
from .controls import controls_of
from .results import FailureRef
from .snapshot import Snapshot

_NUMBERED = re.compile(
    r"(?:(?:op|step|station|operation)\.? ?#?)?(\d{1,9}(?:\.\d{1,9})*)(?!\w)", re.I
)


@dataclass(frozen=True, slots=True)
class CustomerEffect:
    """An effect, with whom it hits."""

    customer: A[str | None, "Whom it hits, if the row says."]
    name: A[str, "The effect."]
    severity: A[int | None, "The worst severity of the rows that state it."]


@dataclass(frozen=True, slots=True)
class ProcessMode:
    """A way in which a step goes wrong."""

    mode: A[FailureRef, "The failure mode."]
    requirements: A[tuple[str, ...], "The requirements that it fails."]
    classifications: A[tuple[str, ...], "Its marks as a special characteristic."]
    effects: A[tuple[CustomerEffect, ...], "Its effects, by customer."]
    rolled_up_severity: A[int | None, "Its severity, with the design's effects taken in."]
    produces: A[tuple[FailureRef, ...], "The causes in the design that it is."]


@dataclass(frozen=True, slots=True)
class ProcessStep:
    """An item of a process FMEA."""

    id: A[str, "The item's id."]
    name: A[str, "Its name."]
    number: A[str | None, "Its number, from its name or from a column."]
    position: A[int, "Its place in its worksheet's process, from 1."]
    modes: A[tuple[ProcessMode, ...], "Its failure modes."]
    source: A[Source, "Its first row."]


@dataclass(frozen=True, slots=True)
class ControlPlanRow:
    """One line of a control plan. What the FMEA has no column for is null."""

    number: A[str | None, "The step's number."]
    step: A[str, "The step."]
    product_characteristic: A[str | None, "The requirement."]
    process_characteristic: A[str | None, "The cause."]
    classification: A[str | None, "The mark of a special characteristic."]
    mode: A[FailureRef, "The failure mode that the line guards against."]
    specification: A[str | None, "The specification or tolerance."]
    prevention: A[tuple[str, ...], "The prevention controls, with completed actions that prevent."]
    detection: A[tuple[str, ...], "The detection controls, with completed actions that detect."]
    other_controls: A[tuple[str, ...], "The controls of no stated kind."]
    sample_size: A[str | None, "How many parts are checked."]
    sample_frequency: A[str | None, "How often."]
    reaction_plan: A[str | None, "The reaction plan, or else the compensating provisions."]
    source: A[Source, "The FMEA's row."]


def _kept(graph: Graph, rows: list[Row], field: str) -> list[str]:
    columns = graph.get(Worksheet, rows[0].worksheet).columns
    labels = {column.label for column in columns if column.text == field}
    return list(
        dict.fromkeys(it.text for row in rows for it in row.other_columns if it.label in labels)
    )


def _steps(graph: Graph) -> list[tuple[Item, str | None, int, list[Row]]]:
    """Within a worksheet, steps go by number if all have one, and else as they stand."""
    steps = []
    for worksheet in (it for it in graph.worksheets if it.kind is WorksheetKind.PROCESS):
        rows: dict[str, list[Row]] = {}
        for row in graph.rows_of(worksheet.id):
            rows.setdefault(row.item, []).append(row)
        ids = {item: _kept(graph, own, "id") for item, own in rows.items()}
        is_per_step = all(len(it) < 2 for it in ids.values())  # Else the column numbers the rows.
        numbers: dict[str, str | None] = {}
        for item in rows:
            texts = [graph.get(Item, item).name, *(ids[item] if is_per_step else ())]
            numbers[item] = next((it[1] for it in map(_NUMBERED.match, texts) if it), None)
        order = list(rows)
        if all(numbers.values()):
            order.sort(key=lambda item: [int(it) for it in str(numbers[item]).split(".")])
        steps += [(graph.get(Item, it), numbers[it], n, rows[it]) for n, it in enumerate(order, 1)]
    return steps


def _distinct(texts: list[str | None]) -> tuple[str, ...]:
    return tuple({text_key(it): it for it in texts if it}.values())


def process_steps(snapshot: Snapshot) -> list[ProcessStep]:
    graph = snapshot.graph
    produced: dict[str, list[str]] = {}
    for cause in graph.in_order(it for it in graph.all(Cause) if it.id in graph.linked):
        kinds = {graph.get(Worksheet, row.worksheet).kind for row in graph.rows_of(cause.id)}
        if WorksheetKind.PROCESS not in kinds:
            produced.setdefault(graph.linked[cause.id], []).append(cause.id)

    def process_mode(mode: str) -> ProcessMode:
        rows, effects = graph.rows_of(mode), dict[tuple[str | None, str], list[int | None]]()
        for row in rows:
            for customer, name in (
                split_customer(it) for _, it in statement_of(graph, row).effects
            ):
                effects.setdefault((customer or row.customer, name), []).append(
                    graph.ranks.stated(row).severity
                )
        return ProcessMode(
            snapshot.ref(mode),
            _distinct([row.requirement for row in rows]),
            _distinct([row.classification for row in rows]),
            tuple(
                CustomerEffect(*it, graph.ranks.worst("severity", own))
                for it, own in effects.items()
            ),
            snapshot.reach[mode].severity,
            snapshot.refs(produced.get(mode, ())),
        )

    return [
        ProcessStep(
            item.id,
            item.name,
            number,
            position,
            tuple(map(process_mode, dict.fromkeys(row.mode for row in rows if row.mode))),
            graph.source(rows[0]),
        )
        for item, number, position, rows in _steps(graph)
    ]


def _stated(graph: Graph, rows: list[Row], field: str) -> str | None:
    """Forms give a requirement or a class on a mode's first line alone."""
    first = graph.rows_of(rows[0].mode or "")[0]
    return "\n".join(_distinct([getattr(row, field) for row in rows])) or getattr(first, field)


def _methods(graph: Graph, rows: list[Row], kind: ControlKind) -> tuple[str, ...]:
    """Return the controls of one kind, and the completed actions that have added to them."""
    texts: list[str | None] = [*controls_of(graph, rows, kind)]
    rating = "occurrence" if kind is ControlKind.PREVENTION else "detection"
    for row in rows:
        for action in graph.ranks.completed(row):
            before, after = (
                getattr(it, rating)
                for it in (graph.ranks.stated(row), graph.ranks.revised(row, action))
            )
            is_better = after and after != before
            planned = getattr(action, f"{kind}_action")
            if planned or is_better:
                name, done = planned or action_name(action), action.action_taken
                texts.append(name if done in (None, name) else f"{name} (done: {done})")
    return _distinct(texts)


def control_plan(snapshot: Snapshot) -> list[ControlPlanRow]:
    """Return a line for each cause of each step, and for each mode that lists none."""
    graph, plan = snapshot.graph, []
    for item, number, _, rows in _steps(graph):
        lines: dict[tuple[str, str | None], list[Row]] = {}
        caused = {row.mode for row in rows if row.cause}
        for row in rows:
            if row.mode and (row.cause or row.controls or row.mode not in caused):
                lines.setdefault((row.mode, row.cause), []).append(row)
        for (mode, cause), own in lines.items():
            kept = {
                field: "\n".join(_kept(graph, own, field)) or None
                for field in ("specification", "sample_size", "sample_frequency", "reaction_plan")
            }
            provisions = "\n".join(controls_of(graph, own, ControlKind.COMPENSATION))
            kept["reaction_plan"] = kept["reaction_plan"] or provisions or None
            plan.append(
                ControlPlanRow(
                    number=number,
                    step=item.name,
                    product_characteristic=_stated(graph, own, "requirement"),
                    process_characteristic=graph.get(Cause, cause).name if cause else None,
                    classification=_stated(graph, own, "classification"),
                    mode=snapshot.ref(mode),
                    prevention=_methods(graph, own, ControlKind.PREVENTION),
                    detection=_methods(graph, own, ControlKind.DETECTION),
                    other_controls=tuple(controls_of(graph, own, ControlKind.UNSPECIFIED)),
                    source=graph.source(own[0]),
                    **kept,
                )
            )
    return plan


def require_process(found: Sized) -> None:
    if not found:
        raise NotFoundError(
            'No worksheet is a process FMEA with failure modes. Label its item column "Process '
            'step", or read it with --kind process.'
        )
