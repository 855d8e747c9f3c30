"""The fault tree under a failure, and what it comes to."""

import sys
from functools import cached_property
from itertools import islice

from ..faulttree.bdd import Diagram, decision_diagram
from ..faulttree.cutsets import CutSets, minimal_cut_sets
from ..faulttree.tree import Gate, Tree
from ..model.entities import FailureMode
from ..model.errors import GateError
from ..model.graph import Graph
from ..model.net import Logic, Net, gate_source
from .events import Odds, ProbabilityBasis, event_odds


def voting_gate_id(mode: str) -> str:
    """Return the id of a mode's own gate where other modes are OR-ed beside it."""
    return f"{mode}-gate"


def incomplete_gate_message(graph: Graph, mode: str, logic: Logic) -> str:
    return (
        f'The gate "{logic.gate}" of "{graph.label(mode)}" is impossible as it stands: the number '
        f"of lower modes that lead to it is {len(logic.inputs)}. Import their worksheets, link "
        "them, or correct the gate. No probability is given above it."
    )


class Quantified:
    """The tree under `top`. Raises `GateError` if one of its voting gates lacks inputs."""

    def __init__(self, net: Net, top: str) -> None:
        self.net = net
        self.odds: dict[str, Odds] = {}
        gates: dict[str, Gate] = {}
        for node in net.below(top):
            logic = net.logic.get(node)
            if logic is None:
                self.odds[node] = event_odds(net.graph, node)
            elif logic.incomplete:
                source = gate_source(net.graph, net.graph.get(FailureMode, node))
                raise GateError(f"{source}: {incomplete_gate_message(net.graph, node, logic)}")
            elif logic.beside:
                gates[node] = Gate(1, (voting_gate_id(node), *logic.beside))
                gates[voting_gate_id(node)] = Gate(logic.threshold, logic.inputs)
            else:
                gates[node] = Gate(logic.threshold, logic.inputs)
        self.tree = Tree(top, gates, {key: odds.probability for key, odds in self.odds.items()})

    def events_with(self, basis: ProbabilityBasis) -> list[str]:
        return [event for event, odds in self.odds.items() if odds.basis is basis]

    def _assuming(self, unknown: float) -> dict[str, float]:
        return {key: unknown if p is None else p for key, p in self.tree.events.items()}

    @cached_property
    def _diagram(self) -> Diagram:
        return decision_diagram(self.tree)

    @cached_property
    def bounds(self) -> tuple[float, float]:
        """The probability if the events without data never occur, and if they always do."""
        lower = self._diagram.probability(self._assuming(0.0))
        if None not in self.tree.events.values():
            return lower, lower
        return lower, self._diagram.probability(self._assuming(1.0))

    @property
    def probability(self) -> float | None:
        return None if None in self.tree.events.values() else self.bounds[0]

    @cached_property
    def cut_sets(self) -> CutSets:
        return minimal_cut_sets(self._diagram)

    def leading_cut_sets(self, most: int) -> list[list[str]]:
        """Return the most probable cut sets. An event without data counts as certain here."""
        found = islice(self.cut_sets.most_probable(self._assuming(1.0)), min(most, sys.maxsize))
        return [sorted(events, key=self.net.rank.__getitem__) for events in found]
