"""The findings that every roll-up reports: disagreements, and input that did not count."""

from collections.abc import Iterator, Mapping
from functools import cache, partial
from operator import attrgetter

from ...model.entities import EndEffect, RuleNotice
from ...model.graph import Graph
from ...model.net import Net
from ...model.scales import stated_ratings
from ..copies import copy_findings
from ..groups import group_findings
from ..results import Finding
from ..rollup.severity import Reach, severity_as_stated, severity_scale, stated_severity
from ..scenarios import cost_findings
from .gates import gate_findings
from .keys import key_findings
from .links import link_findings
from .rates import probability_findings
from .rows import row_findings


def findings(net: Net, reach: Mapping[str, Reach]) -> list[Finding]:
    return [
        *_corrected_rules(net.graph),
        *_severities(net.graph, reach),
        *_unrated(net.graph),
        *gate_findings(net),
        *link_findings(net),
        *key_findings(net),
        *group_findings(net),
        *probability_findings(net),
        *cost_findings(net.graph),
        *row_findings(net.graph),
        *copy_findings(net.graph),
    ]


def _corrected_rules(graph: Graph) -> Iterator[Finding]:
    for notice in sorted(graph.all(RuleNotice), key=attrgetter("message")):
        yield Finding("rule-corrected", notice.message, graph.source_of(notice.about), notice.id)


def _severities(graph: Graph, reach: Mapping[str, Reach]) -> Iterator[Finding]:
    scale, label = cache(partial(severity_scale, graph)), cache(graph.label)
    as_stated = cache(partial(severity_as_stated, graph))
    for mode in graph.modes:
        stated, rolled = stated_severity(graph, mode.id), reach[mode.id]
        if not (stated and rolled.severity and rolled.decided_by) or stated == rolled.severity:
            continue
        if scale(mode.id) != scale(rolled.decided_by):
            continue
        is_lower = graph.ranks.worst("severity", (stated, rolled.severity)) != stated
        verb = "leads to" if is_lower else "its worst rated end effect is"
        rating, source = as_stated(mode.id)
        yield Finding(
            "severity-understated" if is_lower else "severity-overstated",
            f'"{graph.label_under(mode.item, mode)}" is rated {rating}, but {verb} '
            f'"{label(rolled.decided_by)}", which is rated {as_stated(rolled.decided_by)[0]}.',
            source,
            mode.id,
        )


def _unrated(graph: Graph) -> Iterator[Finding]:
    ranks = graph.ranks
    if ranks.of_hazards and not ranks.hazards_are_comparable:
        hazard = next(iter(ranks.of_hazards))
        message = (
            f"Hazards are rated on the scale {ranks.hazard_scale}, and the worksheets on another. "
            "So a hazard's severity rolls down only to failures that have no other. Rate both on "
            "one scale, or state the scale with --scale."
        )
        yield Finding("mixed-scales", message, graph.source_of(hazard), hazard)
    if any(ranks.stated(row).severity for row in graph.rows):
        for effect in graph.in_order(graph.all(EndEffect)):
            if all(stated_ratings(row)[0] is None for row in graph.rows_of(effect.id)):
                message = f'No row rates the end effect "{effect.name}". Give it a severity.'
                yield Finding("end-effect-unrated", message, graph.source_of(effect.id), effect.id)
