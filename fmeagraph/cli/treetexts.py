"""The answers on fault trees, as people read them."""

from collections.abc import Sequence

from ..analysis.figures import likelihood_text, probability_text
from ..analysis.results import EffectShift, FaultTree, ImpliedRow, ProbabilityBasis, TreeCheck
from ..model.ratings import DEFAULT_HOURS
from .page import Page, count
from .texts import ESTIMATE, add_gaps, shown_of


def _figure(value: float | None) -> str:
    return "–" if value is None else f"{value:.3g}"


def fault_tree_text(tree: FaultTree) -> str:
    page = Page()
    page.heading(f"Fault tree: {tree.top}")
    page.line(f"Probability: {likelihood_text(tree)}", 2)
    repeated = sum(it.repeated for it in tree.events) + sum(it.repeated for it in tree.gates)
    size = f"{count(len(tree.events), 'basic event')}, {count(len(tree.gates), 'gate')}"
    page.line(size + f"; {repeated} repeated, and counted once" * bool(repeated), 2)
    if any(event.basis is ProbabilityBasis.RATE for event in tree.events):
        page.line(f"Failure rates act over {tree.mission_time or DEFAULT_HOURS:g} hours.", 2)
    add_gaps(page, "Missing", tree)
    if tree.estimated:
        page.line(ESTIMATE, 2)
    if tree.cut_set_count is not None:
        _add_cut_sets(page, tree, tree.cut_set_count)
    if tree.importance:
        page.heading("Importance (criticality is also known as Fussell-Vesely)")
        page.table(
            ["Event", "P>", "Birnbaum>", "Criticality>", "Diagnostic>", "RAW>", "RRW>"],
            (
                (it.label, probability_text(it.probability),
                 *map(_figure, (it.birnbaum, it.criticality, it.diagnostic, it.raw)),
                 "infinite" if it.essential else _figure(it.rrw))
                for it in tree.importance
            ),
        )  # fmt: skip
    if tree.over_time:
        page.heading("Over time (stated probabilities and occurrence ranks do not change with it)")
        points = ((f"{it.hours:g}", probability_text(it.probability)) for it in tree.over_time)
        page.table(["Hours>", "Probability>"], points)
    return str(page)


def _add_cut_sets(page: Page, tree: FaultTree, total: int) -> None:
    page.heading(f"Minimal cut sets: {shown_of(len(tree.cut_sets), total)}")
    if not total:
        return
    orders = (f"{it.count:,} of order {it.order}" for it in tree.cut_sets_by_order)
    page.line("; ".join(orders), 2)
    if not tree.coherent:
        page.line("The tree has negation, so a cut set holds while no other event occurs.", 2)
    page.line()
    page.table(
        ["Probability>", "Share>", "Order>", "Events"],
        (
            (
                probability_text(
                    it.probability, any(e.basis is ProbabilityBasis.OCCURRENCE for e in it.events)
                ),
                "" if it.share is None else f"{100 * it.share:.3g}%",
                len(it.events),
                "\nand ".join(event.label for event in it.events) or "no event at all",
            )
            for it in tree.cut_sets
        ),
    )


def what_if_text(shifts: Sequence[EffectShift]) -> str:
    def change(shift: EffectShift) -> str:
        before, after = shift.before.probability, shift.after.probability
        if shift.before.problem or not shift.moved:
            return "" if shift.before.problem else "none"
        return f"× {after / before:.3g}" if before and after is not None else ""

    page = Page()
    page.heading(f"End effects that move: {sum(it.moved for it in shifts)} of {len(shifts)}")
    page.table(
        ["End effect", "Now>", "Then>", "Change>"],
        (
            (it.name, likelihood_text(it.before), likelihood_text(it.after), change(it))
            for it in shifts
        ),
    )
    for shift in shifts:
        add_gaps(page, shift.name, shift.after)
    return str(page)


def implied_text(rows: Sequence[ImpliedRow]) -> str:
    page = Page()
    page.heading(f"FMEA rows that the tree implies: {len(rows):,}")
    page.table(
        ["Failure mode", "Next effects", "End effect", "Probability>", "Single point"],
        (
            (it.label, "\n".join(it.next_effects), it.end_effect, probability_text(it.probability),
             "yes" if it.single_point else "no")
            for it in rows
        ),
    )  # fmt: skip
    return str(page)


def check_text(check: TreeCheck) -> str:
    page = Page()
    against = ", ".join(f'"{it.label}"' for it in check.against)
    page.line(f'The tree "{check.top}", against {against or "nothing: name it with --against"}')
    unlinked = [it for it in check.matches if not it.linked]
    for title, lines in (
        ("Events with no failure mode", [it.name for it in check.events_without_mode]),
        (
            "Failures that reach the top but are missing from the tree",
            [it.label for it in check.missing],
        ),
        (
            "Events that match only by text",
            [f"{it.event.name} = {it.failure.label}" for it in unlinked],
        ),
    ):
        page.heading(f"{title}: {len(lines) or 'none'}")
        for line in lines:
            page.line(line, 2)
    return str(page)
