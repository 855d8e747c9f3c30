"""The answers as people read them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import fmeagraph

from ..analysis.figures import change_text, likelihood_text, probability_text
from ..analysis.results import (
    CommonCauseGroup,
    EndEffectRollup,
    FailureRef,
    Finding,
    Likelihood,
    ModeRollup,
    Role,
    Rollup,
    WorksheetRow,
)
from ..model.integrity_levels import Integrity
from ..model.text import listing, text_key
from .page import Page, count
from .sheets import add_changes, add_conflicts, add_sheets

ESTIMATE = "~ marks an estimate: it rests on occurrence ranks, not on stated probabilities."


def _keyed(key: str | None, text: str) -> str:
    return f"{key}: {text}" if key and key != text else text


def _demand(rated: ModeRollup | EndEffectRollup | fmeagraph.HazardSummary) -> str:
    return str(Integrity(rated.asil, rated.sil, rated.performance_level))


def _labels(failures: Iterable[FailureRef]) -> str:
    return "\n".join(failure.label for failure in failures)


def _add_findings(page: Page, findings: Sequence[Finding]) -> None:
    page.heading(f"Findings: {len(findings) or 'none'}")
    for finding in findings:
        page.line(f"{finding.source} [{finding.code}]", 2)
        page.line(finding.message, 6)


def add_gaps(page: Page, name: str, likelihood: Likelihood) -> None:
    if likelihood.problem:
        page.line(f"{name}: {likelihood.problem}", 2)
    elif likelihood.missing_data:
        missing = listing(event.label for event in likelihood.missing_data)
        page.line(f"{name}: there is no probability, usable rate or occurrence for {missing}.", 2)


def import_text(report: fmeagraph.ImportReport, dry_run: bool) -> str:
    page, project = Page(), report.project
    add_sheets(page, report.sheets)
    for note in report.notes:
        page.line(note)
    counts = (
        count(len(project.items()), "item"),
        count(len(project.failures(Role.MODE)), "failure mode"),
        count(sum(link.status == "active" for link in project.links()), "link"),
        count(len(project.failures(Role.END_EFFECT)), "end effect"),
    )
    add_changes(page, report.changes)
    add_conflicts(page, "Conflicts, in which the edit stays", report.conflicts)
    add_conflicts(
        page, "Edits that the file overwrote (--keep-edits keeps them)", report.overwritten
    )
    state = f"is {'now' if report.changed else 'unchanged,'} at revision {project.revision}:"
    if dry_run and report.changed:
        state = "is not changed, as this is a dry run. It would have"
    page.line()
    page.line(f'Project "{project.name}" {state} {", ".join(counts)}.')
    _add_findings(page, project.findings())
    return str(page)


def worksheet_text(
    reports: Sequence[fmeagraph.SheetReport],
    rows: Sequence[WorksheetRow],
    findings: Sequence[Finding],
) -> str:
    page = Page()
    add_sheets(page, reports)
    sheets: dict[str, list[WorksheetRow]] = {}
    for row in rows:
        sheets.setdefault(str(row.source).rpartition(", row")[0], []).append(row)
    for place, own in sheets.items():
        page.heading(place)
        page.table(
            ["Row>", "Item", "Failure mode", "Effects", "Cause", "S>", "O>", "D>", "RPN>", "AP>",
             "Rolled-up S>"],
            (
                ("\n".join(filter(None, (str(r.source.row), r.key))),
                 r.item, r.mode, "\n".join(r.effects), r.cause, r.severity,
                 r.occurrence, r.detection, r.rpn, r.action_priority, r.rolled_up_severity)
                for r in own
            ),
        )  # fmt: skip
    _add_findings(page, findings)
    return str(page)


def _rating(rated: EndEffectRollup | fmeagraph.HazardSummary) -> str:
    return "\n".join(
        filter(None, (str(rated.severity or rated.severity_class or ""), _demand(rated)))
    )


def _end_effect_row(effect: EndEffectRollup) -> tuple[str, ...]:
    name = _keyed(effect.key, effect.name)
    if not effect.assessed:
        return name, _rating(effect), "unknown", "not assessed"
    single_points = _labels(effect.single_point_failures) or "none"
    return name, _rating(effect), likelihood_text(effect), single_points


def _mode_row(mode: ModeRollup, keys: Mapping[str, str | None]) -> tuple[str, ...]:
    ends = (
        (keys.get(end) or end) + " *" * (end in mode.single_point_for) for end in mode.end_effects
    )
    return (
        _keyed(", ".join(mode.keys), mode.label),
        "\n".join(
            filter(None, (change_text(mode.severity, mode.rolled_up_severity), _demand(mode)))
        ),
        change_text(mode.rpn, mode.rolled_up_rpn),
        change_text(mode.action_priority, mode.rolled_up_action_priority),
        "\n".join(ends),
    )


def hazards_text(hazards: Sequence[fmeagraph.HazardSummary]) -> str:
    page = Page()
    page.heading(f"Hazards and safety goals: {len(hazards) or 'none'}")
    if hazards:
        page.table(
            ["Hazard or goal", "Rating>", "Leads to", "Reached by"],
            (
                (
                    _keyed(hazard.key, hazard.name),
                    _rating(hazard),
                    _labels(hazard.leads_to),
                    _labels(hazard.modes) or "no row: not assessed",
                )
                for hazard in hazards
            ),
        )
    return str(page)


def rollup_text(rollup: Rollup, groups: Sequence[CommonCauseGroup]) -> str:
    page, effects = Page(), rollup.end_effects
    page.heading("End effects, and the root causes that bring each about alone")
    page.table(
        ["End effect", "S>", "Probability>", "Single-point failures"], map(_end_effect_row, effects)
    )
    assessed = [effect for effect in effects if effect.assessed]
    if any(effect.estimated or effect.probability is None for effect in assessed):
        page.line()
    for effect in assessed:
        add_gaps(page, effect.key or effect.name, effect)
    if any(effect.estimated for effect in effects):
        page.line(ESTIMATE, 2)

    page.heading(
        "Failure modes (stated → rolled up; * is an end effect that the mode causes alone)"
    )
    names = Counter(effect.name for effect in effects)
    keys = {effect.name: effect.key for effect in effects if names[effect.name] == 1}
    page.table(
        ["Failure mode", "S>", "RPN>", "AP>", "End effects"],
        (_mode_row(mode, keys) for mode in rollup.modes),
    )
    _add_groups(
        page, [g for g in groups if g.defeats_redundancy], "Common causes that defeat redundancy"
    )
    _add_findings(page, rollup.findings)
    return str(page)


def _add_groups(page: Page, groups: Sequence[CommonCauseGroup], title: str) -> None:
    page.heading(f"{title}: {len(groups) or 'none'}")
    if groups:
        page.table(
            ["Common cause", "Kind", "Feeds", "Defeats the redundancy of", "Would add>"],
            (
                (_group_name(g),
                 "\n".join(filter(None, (g.kind, "rejected" * g.rejected, g.category))),
                 _labels(g.modes), _labels(g.defeated_modes),
                 probability_text(g.probability_increase) if g.probability_increase else "")
                for g in groups
            ),
        )  # fmt: skip


def _group_name(group: CommonCauseGroup) -> str:
    if group.kind == "shared":
        return group.failures[0].label
    if group.model:
        return f"{group.name}\n({group.model} {', '.join(f'{it:g}' for it in group.factors)})"
    return "\n".join({text_key(it.name): it.name for it in group.failures}.values())


def common_causes_text(groups: Sequence[CommonCauseGroup]) -> str:
    page = Page()
    _add_groups(page, groups, "Common causes")
    if groups:
        page.line()
        page.line("shared: one failure feeds several modes. Probabilities count it once.", 2)
        page.line(
            "similar: separate causes have like texts. Probabilities take them as independent; as "
            "one event they would add that much to an end effect's. Settle them with "
            "declare-group, merge-group or reject-group.",
            2,
        )
    return str(page)


def paths_text(start: FailureRef, paths: Sequence[Sequence[FailureRef]], total: int) -> str:
    page = Page()
    page.heading(f'Paths from "{start.label}" to end effects: {shown_of(len(paths), total)}')
    for path in paths:
        page.line(path[0].label, 2)
        for step in path[1:]:
            page.line(f"→ {step.label}", 4)
    return str(page)


def shown_of(shown: int, total: int) -> str:
    return f"{total:,}" if shown == total else f"{total:,}, of which {shown:,} are listed"
