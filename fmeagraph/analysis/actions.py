"""Actions with the risk before and after each, and rows ranked by their current risk."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Annotated as A

from ..model.actions import CLOSED, action_name, status_of
from ..model.dates import readings
from ..model.entities import Action, ActionStatus, Row
from ..model.graph import Source
from ..model.ranks import Ranks
from ..model.ratings import ActionPriority
from ..model.scales import stated_ratings
from ..model.scheme import RankBy
from .probability.events import event_odds
from .results import FailureRef, Risk
from .snapshot import Snapshot


@dataclass(frozen=True, slots=True)
class TrackedAction:
    """Work that is planned or done to lower a risk."""

    id: A[str, "The action's id."]
    name: A[str, "What is to be done."]
    failure: A[FailureRef, "The cause that it is on, or else the failure mode."]
    owner: A[str | None, "Who answers for it."]
    target_date: A[str | None, "When it is due: in ISO 8601, or as typed if that is not one day."]
    status: A[ActionStatus, "As stated. Without one, it is completed if it says what was done."]
    is_open: A[bool, "Whether it is neither completed nor dropped."]
    overdue: A[
        bool | None, "Whether it is open past its target date; null if the date cannot tell."
    ]
    action_taken: A[str | None, "What was done."]
    completion_date: A[str | None, "When it was done, in the form of the target date."]
    before: A[Risk, "The risk without it, after the actions that were completed earlier."]
    after: A[Risk | None, "The risk with it; null if it revises no rating."]
    rolled_up_severity: A[int | None, "The current severity of the worst end effect at stake."]
    revised_frequency: A[float | None, "The failures a year after it."]
    action_cost: A[float | None, "What it costs, once."]
    source: A[Source, "Its row."]


@dataclass(frozen=True, slots=True)
class RankedRow:
    """A row's place by current risk."""

    rank: A[int, "Its place, from 1. Rows that tie share one."]
    id: A[str, "The row's id."]
    mode: A[FailureRef, "Its failure mode."]
    cause: A[FailureRef | None, "Its cause."]
    risk: A[Risk, "After completed actions, at the worse of its own and the rolled-up severity."]
    risk_number: A[int | None, "The RPN, or S × O in a worksheet that rates no detection."]
    open_actions: A[int, "How many actions on it are open."]
    source: A[Source, "Where it stands."]


def _iso(text: str | None) -> str | None:
    return days[0].isoformat() if len(days := readings(text)) == 1 else text


def tracked(snapshot: Snapshot, action: Action, today: date) -> TrackedAction:
    graph, ranker = snapshot.graph, snapshot.graph.ranks
    row, status = graph.rows_of(action.id)[0], status_of(action)
    earlier = ranker.until(row, action)[:-1]
    late = {day < today for day in readings(action.target_date)}
    is_dated = status not in CLOSED and action.target_date
    after = snapshot.risk(row, ranker.after(row, [*earlier, action]))
    return TrackedAction(
        id=action.id,
        name=action_name(action),
        failure=snapshot.ref(row.cause or row.mode or ""),
        owner=action.owner,
        target_date=_iso(action.target_date),
        status=status,
        is_open=status not in CLOSED,
        overdue=(late.pop() if len(late) == 1 else None) if is_dated else False,
        action_taken=action.action_taken,
        completion_date=_iso(action.completion_date),
        before=snapshot.risk(row, ranker.after(row, earlier)),
        after=after if any(ranker.revised(row, action)) else None,
        rolled_up_severity=snapshot.current_reach[row.mode or ""].severity,
        revised_frequency=action.revised_frequency,
        action_cost=action.action_cost,
        source=graph.source(row),
    )


def tracked_actions(snapshot: Snapshot, today: date) -> list[TrackedAction]:
    """Return the overdue actions, then the open ones by date, then the rest."""
    graph = snapshot.graph
    found = (
        tracked(snapshot, graph.get(Action, it), today) for r in graph.rows for it in r.actions
    )

    def order(it: TrackedAction) -> tuple[object, ...]:
        return not it.overdue, not it.is_open, min(readings(it.target_date), default=date.max)

    return sorted(found, key=order)


def worst_risk(snapshot: Snapshot, row: Row) -> Risk:
    """Return a row's current risk at the worse of its own and the rolled-up severity."""
    ranker = snapshot.graph.ranks
    ranks = ranker.current(row)
    severity = ranker.worst("severity", (ranks.severity, snapshot.rolled_up(row, current=True)))
    return snapshot.risk(row, ranks._replace(severity=severity), current=True)


def ranking(snapshot: Snapshot, first: RankBy | None) -> list[RankedRow]:
    """A missing rating ranks below every stated one."""
    graph = snapshot.graph
    keys = dict.fromkeys([*filter(None, [first]), *graph.scheme.ranking])
    detecting = {row.worksheet for row in graph.rows if stated_ratings(row)[2] is not None}
    entries = []
    for row in (it for it in graph.rows if it.mode):
        risk, scales = worst_risk(snapshot, row), graph.scales[row.worksheet]
        count = 3 if row.worksheet in detecting else 2
        ranks = (risk.severity, risk.occurrence, risk.detection)
        tenths = [scale.out_of_ten(rank) for scale, rank in zip(scales[:3], ranks, strict=True)]
        if (frequency := graph.ranks.frequency_class(row)) is not None:
            tenths[1] = 10 * (frequency + 1) / len(graph.scheme.frequency_classes)
        priorities = [None, *reversed(ActionPriority)]
        values = {
            RankBy.SEVERITY: tenths[0],
            RankBy.OCCURRENCE: tenths[1],
            RankBy.DETECTION: tenths[2],
            RankBy.RPN: round(math.prod(tenths[:count]), 6),
            RankBy.ACTION_PRIORITY: priorities.index(risk.action_priority),
        }
        number = graph.ranks.rpn(Ranks(*ranks[:2], risk.detection if count == 3 else 1))
        order = [-values[key] for key in keys]
        if not tenths[1] and (event := row.cause or row.mode):  # A rate stands in for the rating.
            order.append(-(event_odds(graph, event, graph.mission_time).probability or 0))
        entries.append((order, row, risk, number))
    entries.sort(key=lambda it: (it[0], snapshot.net.rank[it[1].mode or ""]))

    ranked: list[RankedRow] = []
    for place, (key, row, risk, number) in enumerate(entries):
        is_tied = place and key == entries[place - 1][0]
        ranked.append(
            RankedRow(
                rank=ranked[-1].rank if is_tied else place + 1,
                id=row.id,
                mode=snapshot.ref(row.mode or ""),
                cause=snapshot.ref(row.cause) if row.cause else None,
                risk=risk,
                risk_number=number,
                open_actions=sum(status_of(it) not in CLOSED for it in graph.ranks.actions(row)),
                source=graph.source(row),
            )
        )
    return ranked
