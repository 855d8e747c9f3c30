"""An Open-PSA model as a source of trees to study."""

from collections.abc import Container

from ..analysis.probability.study import Odds
from ..analysis.results import FailureRef, ProbabilityBasis, Role
from ..faulttree.ccf import CcfGroup
from ..faulttree.tree import Tree
from .reading import Definitions


class MefSource:
    def __init__(self, definitions: Definitions, hours: float) -> None:
        self.definitions, self.mission_time = definitions, hours
        self._groups = definitions.ccf_groups(hours)

    def ccf_groups(self, top: str) -> list[CcfGroup]:
        return self._groups

    def tree(self, top: str, given: Container[str] = ()) -> Tree:
        """A file has no loops, so what is `given` changes nothing above it."""
        return Tree(top, self.definitions.gates, {}).under(top)

    def caption(self, node: str) -> str | None:
        return None

    def keys(self, resource: str) -> tuple[str, ...]:
        return ()

    def is_named(self, node: str) -> bool:
        return self.definitions.definition(node) is not None

    def ref(self, node: str) -> FailureRef:
        element = self.definitions.definition(node)
        role = Role.CAUSE if node in self.definitions.events else Role.MODE
        return FailureRef(node, role, None, node, (element.label if element else "") or node)

    def odds(self, event: str, hours: float | None) -> Odds:
        probability = self.definitions.probability(
            event, self.mission_time if hours is None else hours
        )
        if probability is None:
            return Odds(None, ProbabilityBasis.UNKNOWN)
        rate = self.definitions.rate(event)
        return Odds(
            probability,
            ProbabilityBasis.STATED if rate is None else ProbabilityBasis.RATE,
            rate=rate,
        )
