"""Checks on risks that are severe, unguarded or left without action."""

import re
from collections.abc import Iterator
from datetime import date
from itertools import islice

from ...editing.remarks import remark_cells
from ...model.actions import action_name
from ...model.dates import is_ahead
from ...model.entities import Action, Cause, ControlKind, Row
from ...model.graph import Graph
from ...model.ratings import ActionPriority, rpn
from ...model.scales import RATINGS, stated_ratings
from ...model.text import listing
from ..actions import tracked, worst_risk
from ..classes import grade_of
from ..controls import controls_of
from ..results import Finding, GroupKind
from ..rollup.severity import severity_as_stated
from ..snapshot import Snapshot

# Out of ten.
SEVERE, _GOOD_DETECTION = 9, 4
_NO_REASON = re.compile(
    r"^(?:see|ref\w*|cf)\b.{0,25}$|\b(?:urgent|to ?do|tbd)\b"
    r"|^(?!.*\b(?:no|not)\b).*\b(?:needs?|requires?) (?:an? )?(?:\w+ )?action",
    re.IGNORECASE,
)
_DETECTING = (ControlKind.DETECTION, ControlKind.UNSPECIFIED)


def risk_findings(snapshot: Snapshot, today: date) -> Iterator[Finding]:
    yield from _single_points(snapshot)
    yield from _redundancies(snapshot)
    yield from _latent(snapshot)
    yield from _rows(snapshot)
    yield from _actions(snapshot, today)


def _single_points(snapshot: Snapshot) -> Iterator[Finding]:
    graph, severe = snapshot.graph, dict[str, list[str]]()
    for effect, events in snapshot.single_points.items():
        if grade_of(snapshot, [], [effect]).badness >= SEVERE:
            rating = severity_as_stated(graph, snapshot.reach[effect].decided_by or effect)[0]
            for event in events:
                severe.setdefault(event, []).append(f'"{graph.label(effect)}" ({rating})')
    for event, effects in severe.items():
        message = (
            f'"{graph.label(event)}" alone causes {" and ".join(effects)}. Add a redundancy or a '
            "safeguard, or show that it is rare enough."
        )
        yield Finding("severe-single-point", message, graph.source_of(event), event)


def _redundancies(snapshot: Snapshot) -> Iterator[Finding]:
    graph = snapshot.graph
    for group in (it for it in snapshot.groups if it.defeated):
        defeated = listing(map(graph.label, group.defeated))
        message = {
            GroupKind.SHARED: f'"{graph.label(group.failures[0])}" defeats the redundancy of '
            f"{defeated}. Separate the channels, or make them diverse.",
            GroupKind.SIMILAR: f'"{group.name}" in several channels would defeat the redundancy of '
            f"{defeated}. If they can fail together, declare or merge the group.",
            GroupKind.DECLARED: f'The declared group "{group.name}" defeats the redundancy of '
            f"{defeated}. Separate the channels, or make them diverse.",
        }[group.kind]
        failure = group.failures[0]
        yield Finding("redundancy-defeated", message, graph.source_of(failure), failure)


def _is_detected(graph: Graph, rows: list[Row]) -> bool:
    """A control counts unless its rank says that it finds nothing."""
    for row in rows:
        scale, done = graph.scales[row.worksheet].detection, graph.ranks.completed(row)
        has_control = controls_of(graph, [row], *_DETECTING) or any(
            it.detection_action or it.revised_detection for it in done
        )
        if has_control and scale.out_of_ten(graph.ranks.current(row).detection) < 10:
            return True
    return False


def _latent(snapshot: Snapshot) -> Iterator[Finding]:
    graph, net = snapshot.graph, snapshot.net
    seen: dict[str, bool] = {}
    listed: dict[tuple[str, str], list[Row]] = {}
    for cause in graph.all(Cause):
        key = graph.node(cause.id), cause.mode
        listed.setdefault(key, []).extend(graph.rows_of(cause.id))

    def is_seen(lower: str, upper: str) -> bool:
        return seen.get(lower, False) or _is_detected(graph, listed.get((lower, upper), []))

    # A failure is seen by a control on it as a whole, or if all that lead to it are.
    for node in reversed(net.top_down):
        below = net.under[node]
        whole = [row for row in graph.rows_of(node) if not row.cause]
        seen[node] = _is_detected(graph, whole) or (
            bool(below) and all(is_seen(it, node) for it in below)
        )
    for mode, logic in net.logic.items():
        for channel in dict.fromkeys(logic.inputs) if logic.threshold > 1 else ():
            if mode not in graph.tree_modes and not is_seen(channel, mode):
                message = (
                    f'"{graph.label(channel)}" is a redundant channel of "{graph.label(mode)}", '
                    "and can fail with no control that detects it. The redundancy can then be "
                    "lost unnoticed. Add a test or an alarm."
                )
                yield Finding("latent-failure", message, graph.source_of(channel), channel)


def _has_answer(graph: Graph, row: Row) -> bool:
    """Tell whether a row has an action, or a remark that gives the reason for none."""
    return bool(row.actions) or any(
        len(cell.text) > 4 and not _NO_REASON.search(cell.text) for cell in remark_cells(graph, row)
    )


def _rows(snapshot: Snapshot) -> Iterator[Finding]:
    graph, net = snapshot.graph, snapshot.net
    failures: dict[str, list[Row]] = {}
    for row in graph.rows:
        if row.mode and row.mode not in graph.tree_modes:
            failures.setdefault(row.cause or row.mode, []).append(row)
    answered = {it for it, rows in failures.items() if any(_has_answer(graph, row) for row in rows)}
    answered.update([graph.node(failure) for failure in answered if failure not in graph.linked])
    # An action on every root cause answers for the failures above them.
    for node in reversed(net.top_down):
        if (below := net.under[node]) and answered.issuperset(below):
            answered.add(node)

    for failure, rows in failures.items():
        if answered.isdisjoint((failure, graph.linked.get(failure))):
            yield from islice(_unanswered(snapshot, failure, rows), 1)
        yield from _detection(graph, failure, rows)


def _unanswered(snapshot: Snapshot, failure: str, rows: list[Row]) -> Iterator[Finding]:
    graph = snapshot.graph
    lower = graph.rows_of(graph.linked.get(failure, ""))
    # What a linked cause owes to the roll-up is reported where it arises, further down.
    is_below = bool(lower and snapshot.rolled_up(lower[0]))
    for row in rows:
        own = snapshot.risk(row, graph.ranks.current(row), current=True)
        risk, scale = (
            own if is_below else worst_risk(snapshot, row),
            graph.scales[row.worksheet].severity,
        )
        if scale.out_of_ten(risk.severity) >= SEVERE and not is_below:
            is_class = isinstance(stated_ratings(row)[0], str)
            name = grade_of(snapshot, [row], [row.mode or ""]).name if is_class else risk.severity
            why = f"the severity {name}{' when rolled up' * (risk.severity != own.severity)}"
        elif risk.action_priority is ActionPriority.H:
            why = f"a high Action Priority{' when rolled up' * (own.action_priority != 'H')}"
        else:
            continue
        message = (
            f'"{graph.label(failure)}" has {why}, and no action. Add one, or give the reason for '
            "none as a remark."
        )
        yield Finding("no-action", message, graph.source(row), failure)


def _detection(graph: Graph, failure: str, rows: list[Row]) -> Iterator[Finding]:
    # Where prevention leaves nothing to find, detection is rated 1 with no control of its own.
    prevents = controls_of(graph, rows, ControlKind.PREVENTION)
    on_mode = [it for it in graph.rows_of(rows[0].mode or "") if not it.cause]
    below = graph.rows_of(graph.linked.get(failure, ""))
    if _is_detected(graph, rows + on_mode) or (
        below and all(_is_detected(graph, [it]) for it in below)
    ):
        return
    for row in rows:
        rank, scale = graph.ranks.current(row).detection, graph.scales[row.worksheet].detection
        if 0 < scale.out_of_ten(rank) <= _GOOD_DETECTION and not (rank == 1 and prevents):
            message = (
                f'"{graph.label(failure)}" has the good detection rank {rank}, but no control that '
                "detects it. Name the control, or give a worse rank."
            )
            yield Finding("detection-without-control", message, graph.source(row), failure)
            return


def _actions(snapshot: Snapshot, today: date) -> Iterator[Finding]:
    graph = snapshot.graph
    for row in graph.rows:
        for action in (graph.get(Action, it) for it in row.actions):
            it, name = (
                tracked(snapshot, action, today),
                listing([" ".join(action_name(action).split())[:80]]),
            )
            if it.overdue:
                owner = f" of {it.owner}" if it.owner else ""
                message = (
                    f"The action {name}{owner} was due on {it.target_date}. Complete it, or agree "
                    "a new date."
                )
                yield Finding("action-overdue", message, it.source, action.id)
            ranks = graph.ranks.after(row, graph.ranks.until(row, action))
            product, alone = rpn(*ranks), rpn(*graph.ranks.after(row, [action]))
            if ranks.detection is None and (pair := rpn(ranks.severity, ranks.occurrence, 1)):
                product = pair if (action.revised_rpn or 0) % pair else None
            if product and action.revised_rpn not in (None, product, alone):
                message = (
                    f"The sheet gives the revised RPN {action.revised_rpn}, but "
                    f"{' × '.join(map(str, filter(None, ranks)))} is {product}."
                )
                yield Finding("rpn-mismatch", message, it.source, action.id)
            problems = list(_unread(graph, row, action, it.overdue is None))
            if it.status == "completed" and is_ahead(action.completion_date, today):
                problems.append(
                    f"the completion date {it.completion_date}, yet counts as completed"
                )
            for problem in problems:
                yield Finding(
                    "action-unread", f"The action {name} has {problem}.", it.source, action.id
                )


def _unread(graph: Graph, row: Row, action: Action, is_undated: bool) -> Iterator[str]:
    texts = {cell.label: cell.text for cell in action.unread}
    if is_undated:
        yield f'the target date "{action.target_date}", which is unclear. Write it as 2027-03-31'
    if "status" in texts:
        yield (
            f'the status "{texts["status"]}", so it counts as open. Write open, decision pending, '
            "implementation pending, completed or not implemented"
        )
    revised, scales = graph.ranks.revised(row, action), graph.scales[row.worksheet]
    for name, rank, scale in zip(RATINGS, revised, scales[:3], strict=True):
        stated = getattr(action, f"revised_{name}") or texts.get(f"revised_{name}")
        if stated and scale.top and not rank:
            yield f'the revised {name} "{stated}", which is not used. Give 1 to {scale.top}'
