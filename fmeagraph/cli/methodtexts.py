"""The method's answers as people read them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

import fmeagraph

from ..analysis.figures import (
    amount_text,
    classed_text,
    figure_text,
    frequency_range,
    risk_text,
    share_text,
    sum_text,
)
from ..model.scales import RATINGS
from ..model.text import listing
from .output import printable
from .page import Page, count
from .texts import ESTIMATE

_MILLION = 1e6


def _lines(texts: Iterable[str | None]) -> str:
    return "\n".join(filter(None, texts))


def _add_wants(page: Page, word: str, named: Iterable[tuple[str | None, Sequence[str]]]) -> None:
    """Say what is missing or assumed, once for all that it concerns."""
    wants: dict[str, dict[str, None]] = {}
    for name, own in named:
        if own:
            wants.setdefault(", ".join(own), {})[name or "no stage"] = None
    for what, names in wants.items():
        page.line(f"{word} {what}: {listing(names, 3)}.", 2)


def ranking_text(
    rows: Sequence[fmeagraph.RankedRow], scheme: fmeagraph.Scheme, by: str | None
) -> str:
    page = Page()
    order = ", then ".join(dict.fromkeys(filter(None, (by, *scheme.ranking))))
    page.heading(f"Rows by {order}; after completed actions, at the rolled-up severity")
    page.table(
        ["Rank>", "Failure mode", "Cause", "S>", "O>", "D>", "RPN>", "AP>", "Open actions>"],
        (
            (it.rank, it.mode.label, it.cause and it.cause.name, it.risk.severity,
             it.risk.occurrence, it.risk.detection, it.risk_number, it.risk.action_priority,
             it.open_actions or "")
            for it in rows
        ),
    )  # fmt: skip
    return str(page)


def criticality_text(result: fmeagraph.Criticality, scheme: fmeagraph.Scheme) -> str:
    page = Page()
    page.heading("Effect summary")
    page.table(
        ["End effect", "Class", "Probability>", "Frequency", "Acceptance", "Modes>"],
        (
            (it.effect.name, it.severity_class, classed_text(scheme, it.probability, it.estimated),
             it.frequency_class, it.acceptance, len(it.modes))
            for it in result.effects
        ),
    )  # fmt: skip
    page.heading("Failure modes (rates are λαβ per million hours; C = λαβt)")
    page.table(
        ["Failure mode", "Level>", "Class", "Rate>", "C>", "Probability>", "Frequency",
         "Acceptance"],
        (
            (it.mode.label, it.level, it.severity_class, figure_text(it.rate, _MILLION),
             figure_text(it.criticality), classed_text(scheme, it.probability, it.estimated),
             it.frequency_class, it.acceptance)
            for it in result.modes
        ),
    )  # fmt: skip
    page.line()
    _add_wants(page, "Missing", ((it.mode.label, it.missing) for it in result.modes))
    _add_wants(page, "Taken as 1:", ((it.mode.label, it.assumed) for it in result.modes))
    if any(it.estimated for it in result.modes):
        page.line(ESTIMATE, 2)
    if any(it.rate is not None for it in result.modes):
        _add_items(page, result.items)
    for matrix in result.matrices:
        unplaced = f"; {len(matrix.unplaced)} not placed" * bool(matrix.unplaced)
        page.heading(f"Modes of level {matrix.level} in the matrix{unplaced}")
        page.table(
            ["Frequency", *(f"{it.name} {it.meaning}" for it in scheme.severity_classes)],
            (
                [f"{row.name} {row.meaning}"]
                + [
                    f"{len(it.modes)} {it.acceptance}" if it.modes else "·"
                    for it in matrix.cells
                    if it.frequency_class == row.name
                ]
                for row in reversed(scheme.frequency_classes)
            ),
        )
    return str(page)


def _add_items(page: Page, items: Sequence[fmeagraph.ItemCriticality]) -> None:
    def figures(it: fmeagraph.CriticalitySum | None) -> tuple[str, str]:
        if it is None:
            return "", ""
        return sum_text(it.rate, it.known_rate, _MILLION), sum_text(
            it.criticality, it.known_criticality
        )

    rows = []
    for item in items:
        own = {it.severity_class: it for it in item.own_by_class}
        under = {it.severity_class: it for it in item.rolled_up_by_class}
        classes = [(name or "unrated", own.get(name), under.get(name)) for name in under | own]
        classes += [("all", item.own, item.rolled_up)] * (len(classes) > 1)
        for place, (name, first, second) in enumerate(classes):
            label = "" if place else "  " * (item.level - 1) + item.name
            rows.append((label, name, *figures(first), *figures(second)))
    page.heading("Items: their own modes, and rolled up from the basic events under them")
    page.table(["Item", "Class", "Own rate>", "Own C>", "Rolled-up rate>", "Rolled-up C>"], rows)


def controls_text(uses: Sequence[fmeagraph.ControlUse]) -> str:
    page = Page()
    page.heading(f"Controls: {len(uses) or 'none'} (* has no other control of that kind)")
    page.table(
        ["Control", "Kind", "Is on", "S>", "End effects"],
        (
            (it.name, it.kind, _lines(f.label + " *" * (f in it.only_for) for f in it.failures),
             it.rolled_up_severity, _lines(effect.name for effect in it.end_effects))
            for it in uses
        ),
    )  # fmt: skip
    return str(page)


def actions_text(actions: Sequence[fmeagraph.TrackedAction]) -> str:
    page = Page()
    opened, late = sum(it.is_open for it in actions), sum(bool(it.overdue) for it in actions)
    page.heading(f"Actions: {len(actions)}, of which {opened} open and {late} overdue")
    if actions:
        page.table(
            ["Action", "On", "Owner", "Due", "Status", "Before (S·O·D)", "After"],
            (
                (it.name, it.failure.label, it.owner, it.target_date,
                 _lines((it.status.replace("-", " "), "OVERDUE" * bool(it.overdue))),
                 risk_text(it.before), risk_text(it.after))
                for it in actions
            ),
        )  # fmt: skip
    return str(page)


def process_text(steps: Sequence[fmeagraph.ProcessStep]) -> str:
    page = Page()
    for step in steps:
        is_apart = step.number and step.number not in step.name
        page.heading(f"{step.number} {step.name}" if is_apart else step.name)
        page.table(
            ["Requirement", "Class", "Failure mode", "Effects", "S>", "Is the design cause"],
            (
                (_lines(it.requirements), _lines(it.classifications), it.mode.name,
                 _lines(": ".join(filter(None, (e.customer, e.name))) for e in it.effects),
                 it.rolled_up_severity, _lines(cause.label for cause in it.produces))
                for it in step.modes
            ),
        )  # fmt: skip
    return str(page)


def control_plan_text(rows: Sequence[fmeagraph.ControlPlanRow]) -> str:
    page = Page()
    page.heading("Control plan (write it with -o plan.xlsx)")
    page.table(
        ["No.", "Step", "Product", "Process", "Class", "Evaluation", "Control", "Reaction"],
        (
            (it.number, it.step, it.product_characteristic, it.process_characteristic,
             it.classification, _lines(it.detection), _lines(it.prevention + it.other_controls),
             it.reaction_plan)
            for it in rows
        ),
    )  # fmt: skip
    return str(page)


def costs_text(result: fmeagraph.LifeCost) -> str:
    page = Page()
    if result.total is None:
        page.line(
            'No row has costs. Add columns such as "Frequency (per year)", "Repair time (h)", '
            '"People", "Wage (per hour)", "Part cost" and "Outage cost (per hour)".'
        )
        return str(page)
    unit = f"in {result.currency} a year" if result.currency else "a year"
    spread = ["5%>", "95%>"] * bool(result.trials)
    for title, noun, listed in (
        (f"Scenarios by cost, {unit}", "Scenario", (*result.scenarios, result.total)),
        ("By failure mode", "Failure mode", result.modes),
        ("By item, with all under it", "Item", result.items),
        ("By stage of origin", "Stage", result.stages * any(it.name for it in result.stages)),
    ):
        if listed:
            page.heading(title)
            page.table(
                [noun, "Labour>", "Material>", "Lost time>", "Total>", *spread],
                (_cost_cells(it)[: 5 + len(spread)] for it in listed),
            )
    _add_availability(page, result.availability)
    if result.savings:
        page.heading("What actions save in a year")
        page.table(
            ["Action", "On", "Status", "Saving>", "Cost>", "Payback (years)>"],
            (
                (it.name, it.failure.label, it.status.replace("-", " "),
                 *map(amount_text, (it.saving, it.action_cost, it.payback_years)))
                for it in result.savings
            ),
        )  # fmt: skip
    page.line()
    for named in (result.scenarios, result.availability):
        _add_wants(page, "Missing", ((it.name, it.missing) for it in named))
        _add_wants(page, "Assumed", ((it.name, it.assumed) for it in named))
    _add_wants(page, "Missing", ((it.name, it.missing) for it in result.savings))
    if result.uncosted:
        page.line(f"Left out, as they have no costs: {count(result.uncosted, 'root cause')}.", 2)
    if result.trials:
        page.line(f"5% and 95% are percentiles of {result.trials:,} trials, seed {result.seed}.", 2)
    return str(page)


def _cost_cells(cost: fmeagraph.Cost) -> list[str]:
    parts = map(amount_text, (cost.labour, cost.material, cost.lost_time))
    ends = map(amount_text, (cost.spread.p5, cost.spread.p95) if cost.spread else (None, None))
    return [cost.name or "not stated", *parts, sum_text(cost.total, cost.known_total), *ends]


def _add_availability(page: Page, items: Sequence[fmeagraph.ItemAvailability]) -> None:
    page.heading("Availability (times in hours; failures and downtime a year)")
    page.table(
        ["Item", "Units>", "Failures>", "MTBF>", "MTTR>", "Of one>", "In series>", "Downtime>"],
        (
            (name, *map(amount_text, (item.units, it.failures, it.mtbf, it.mttr)),
             share_text(it.availability), share_text(it.series_availability),
             amount_text(it.downtime))
            for item in items
            for name, it in ((item.name, item.current), ("  after the open actions", item.planned))
            if it
        ),
    )  # fmt: skip


def check_text(findings: Sequence[fmeagraph.Finding]) -> str:
    """One finding to a line, for tools that read logs."""
    levels = Counter(it.level.value for it in findings)
    lines = (
        " ".join(f"{it.source}: {it.level}: {it.message} [{it.code}]".split()) for it in findings
    )
    summary = " and ".join(count(levels[level], level) for level in sorted(levels))
    return printable("\n".join([*lines, f"{summary or 'No findings'}.", ""]))


def codes_text(codes: Sequence[fmeagraph.CheckCode]) -> str:
    page = Page()
    page.table(["Code", "Level", "Meaning"], ((it.code, it.level, it.meaning) for it in codes))
    return str(page)


def scheme_text(scheme: fmeagraph.Scheme) -> str:
    page = Page()
    page.heading(f"{scheme.title} ({scheme.name})")
    page.line(f"{scheme.note or ''} Rows rank by {', then '.join(scheme.ranking)}.".strip())
    for name in RATINGS:
        if scale := getattr(scheme, name):
            page.heading(
                f"{name.title()}: {1 if scale.lowest_is_worst else scale.top} is the worst"
            )
            odds = ["Probability>"] * any(it.probability for it in scale.ranks)
            page.table(
                ["Rank>", "Criterion", *odds],
                (
                    (it.rank, it.criterion, *[figure_text(it.probability)] * len(odds))
                    for it in scale.ranks
                ),
            )
    page.heading("Acceptance")
    page.table(
        ["Frequency", "", *(f"{it.name} {it.meaning}" for it in scheme.severity_classes)],
        [
            [
                "",
                "Severity ranks",
                *(", ".join(map(str, it.ranks)) for it in scheme.severity_classes),
            ],
            *(
                [f"{it.name} {it.meaning}", frequency_range(scheme, it), *it.acceptance]
                for it in reversed(scheme.frequency_classes)
            ),
        ],
    )
    return str(page)
