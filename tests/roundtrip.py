"""What must survive an export and an import."""

from dataclasses import replace

from support import paths


def graph_of(opened):
    """Return a project's graph and figures, without ids, positions or the labels of columns."""
    rollup = opened.rollup()
    rows = [
        (row.item, row.function, row.mode, row.effects, row.cause, row.cause_item,
         sorted((it.kind, it.name) for it in row.controls), row.severity, row.occurrence,
         row.detection, row.probability, row.failure_rate, row.rpn, row.action_priority,
         row.current, row.mode_ratio, row.operating_time, row.phase, row.requirement,
         row.classification, row.customer, row.design_cause, row.actions)
        for row in opened.rows()
        if row.mode
    ]  # fmt: skip
    return {
        "items": paths(opened),
        "functions": [function.name for function in opened.functions()],
        "rows": sorted(map(repr, rows)),
        "links": [(k.source.label, k.mode.label, k.origin, k.status) for k in opened.links()],
        "modes": [
            (m.label, m.gate, m.rolled_up_severity, m.single_point_for) for m in rollup.modes
        ],
        "actions": sorted(
            repr(replace(it, id="", failure=it.failure.label, source=None))
            for it in opened.actions()
        ),
        "costs": [(it.name, it.total, it.known_total) for it in opened.life_cost().scenarios],
        "criticality": [
            (it.mode.label, it.severity_class, it.rate, it.criticality)
            for it in opened.criticality().modes
        ],
        "ends": [
            (e.name, e.severity, e.probability and f"{e.probability:.12g}")
            for e in rollup.end_effects
        ],
    }
