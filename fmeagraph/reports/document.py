"""Gathers a project's analyses, and sets them in the report's template."""

from collections.abc import Iterable
from datetime import date
from functools import cache, partial
from typing import Any

import jinja2

from ..analysis import figures
from ..analysis.actions import ranking, tracked_actions
from ..analysis.checks.linter import check
from ..analysis.checks.risks import SEVERE
from ..analysis.codes import Level, check_codes
from ..analysis.costs import life_cost
from ..analysis.criticality import criticality
from ..analysis.pareto import Pareto, pareto
from ..analysis.results import Finding
from ..analysis.snapshot import Snapshot
from ..diagrams.style import acceptance_fill
from ..model.entities import Row
from ..model.phases import phase_names
from ..model.text import is_right_to_left
from . import barchart
from .pictures import MOST_EFFECTS, pictures
from .sheets import sheet_table

_TRIALS, _MOST_SIMULATED = 10_000, 2_000


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fmeagraph.reports", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: "" if value is None else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"figures": figures, "plot": barchart}
    return environment


def report_html(
    snapshot: Snapshot, revision: int | None, ignore: Iterable[str], today: date
) -> str:
    graph, ignored = snapshot.graph, [ignore] if isinstance(ignore, str) else sorted(ignore)
    findings = check(snapshot, today, (), ignored)
    by_code: dict[str, list[Finding]] = {code: [] for code in check_codes()}
    for finding in findings:
        by_code[finding.code].append(finding)
    groups = [(check_codes()[code], own) for code, own in by_code.items() if own]

    fmeca, ranked = criticality(snapshot), ranking(snapshot, None)
    scales = (graph.scales[graph.get(Row, it.id).worksheet].severity for it in ranked)
    severe = [
        it
        for it, on in zip(ranked, scales, strict=True)
        if on.out_of_ten(it.risk.severity) >= SEVERE
    ]
    costs = life_cost(snapshot, 0, 0)
    if 0 < len(costs.scenarios) <= _MOST_SIMULATED:
        simulated = life_cost(snapshot, _TRIALS, 0)
        spread = simulated.total and simulated.total.spread
        costs = simulated if spread and spread.p5 < spread.p95 else costs
    worst = graph.scheme.acceptance[-1]
    texts = "".join(mode.name for mode in graph.modes[:200])
    return (
        _templates()
        .get_template("report.html")
        .render(
            name=graph.project.name if revision else _subject(snapshot),
            revision=revision,
            today=today,
            graph=graph,
            scheme=graph.scheme,
            phases=phase_names(graph),
            direction="rtl" if is_right_to_left(texts) else "ltr",
            ignored=ignored,
            groups=groups,
            errors=[it for it in groups if it[0].level is Level.ERROR],
            unacceptable=[it for it in fmeca.effects if it.acceptance == worst],
            unacceptable_modes=[it for it in fmeca.modes if it.acceptance == worst],
            fmeca=fmeca,
            single_points=snapshot.single_points,
            fill=partial(acceptance_fill, graph.scheme),
            pareto=_pareto(pareto(fmeca, ranked)),
            ranked=severe or ranked[:10],
            has_severities=any(it.severity for it in snapshot.reach.values()),
            has_severe=bool(severe),
            common_causes=snapshot.common_causes,
            costs=costs,
            cost_pareto=barchart.chart(
                [(it.name or "", "", it.known_total) for it in costs.scenarios]
            ),
            actions=tracked_actions(snapshot, today),
            pictures=pictures(snapshot),
            undrawn=len(snapshot.end_effects[MOST_EFFECTS:]),
            worksheets=[(it, sheet_table(snapshot, it)) for it in graph.worksheets],
        )
    )


def _subject(snapshot: Snapshot) -> str:
    """Files that are not stored have no project name, so their top item gives one."""
    tops = snapshot.graph.hierarchy.children(None)
    titles = (it.title[0] for it in snapshot.graph.worksheets if it.title)
    return tops[0].name if len(tops) == 1 else next(titles, ", ".join(it.name for it in tops[:3]))


def _pareto(found: Pareto) -> dict[str, Any] | None:
    chart = barchart.chart(
        [(it.mode.label, it.severity_class or "", it.value) for it in found.bars]
    )
    return {"measure": found.measure, "chart": chart, "left_out": found.left_out} if chart else None
