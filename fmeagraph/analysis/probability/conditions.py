"""β in fault trees: a condition that must hold for a mode to have its effect."""

from dataclasses import dataclass

from ...model.edges import row_targets
from ...model.entities import Failure, Item, Row
from ...model.ids import digest
from ...model.net import Net
from ...model.rates import has_rate
from ..results import FailureRef, Finding, ProbabilityBasis, Role
from .study import Odds


@dataclass(frozen=True, slots=True)
class Condition:
    id: str
    ref: FailureRef
    odds: Odds


class Conditions:
    """`on_edges` has the condition of each step from a mode upwards whose β is not 1."""

    def __init__(self, net: Net) -> None:
        self.net, self.graph = net, net.graph
        self.on_edges: dict[tuple[str, str], Condition] = {}
        self.findings: list[Finding] = []
        sheets = net.graph.rates.with_betas
        rows = net.graph.rows if sheets else ()
        for mode in dict.fromkeys(row.mode for row in rows if row.worksheet in sheets):
            if mode:
                self._add(mode)
        self.by_id = {it.id: it for it in self.on_edges.values()}

    def _add(self, mode: str) -> None:
        graph, above = self.graph, self.net.above[mode]
        rows = graph.rows_of(mode)
        states_effects = any(row.effects or row.id in graph.citations for row in rows)
        stating: dict[str, list[Row]] = {}
        for row in rows:
            # A row without effects, in a mode that states none, speaks of all that it leads to.
            targets = row_targets(graph, row) if states_effects else above
            for target in filter(above.__contains__, targets):
                stating.setdefault(target, []).append(row)
        used = set()
        for target, own in stating.items():
            beta = self._beta(own)
            used |= {row.id for row in own if row.effect_probability == beta}
            if beta != 1:
                self.on_edges[mode, target] = self._condition(mode, own, stating, beta)
        for row in rows:
            if row.effect_probability not in (None, 1) and row.id not in used:
                message = (
                    f'The β {row.effect_probability:g} of "{graph.label(mode)}" is not used in '
                    "fault trees: another row gives that effect a higher one, or the effect is not "
                    "the next step up. State one β for the step to the next level."
                )
                self.findings.append(Finding("beta-unused", message, graph.source(row), row.id))

    def _beta(self, rows: list[Row]) -> float | None:
        """The highest counts. A blank goes on from the rows beside it, or else is missing."""
        stated = [row.effect_probability for row in rows if row.effect_probability is not None]
        places = {(it.worksheet, it.phase) for it in rows if it.effect_probability is not None}
        others = [row for row in rows if (row.worksheet, row.phase) not in places]
        if any(row.worksheet not in self.graph.rates.with_betas for row in others):
            return 1.0
        if any(has_rate(row) for row in others):
            return None
        return max(stated, default=1.0)

    def _condition(
        self, mode: str, rows: list[Row], stating: dict[str, list[Row]], beta: float | None
    ) -> Condition:
        """Effects that the same rows state come together, under one condition."""
        graph = self.graph
        targets = sorted(
            (it for it in stating if stating[it] == rows), key=self.net.rank.__getitem__
        )
        effects = " and ".join(graph.get(Failure, it).name for it in targets)
        name = f"{graph.get(Failure, mode).name} leads to {effects} (β)"
        item = graph.get(Item, rows[0].item)
        key, label = f"condition-{digest(mode, *targets)}", graph.hierarchy.label(item.id)
        ref = FailureRef(key, Role.CONDITION, item.name, name, f"{label}: {name}")
        basis = ProbabilityBasis.UNKNOWN if beta is None else ProbabilityBasis.STATED
        return Condition(key, ref, Odds(beta, basis))
