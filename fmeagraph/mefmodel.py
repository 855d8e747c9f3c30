"""Open-PSA models, analysed as they are."""

from functools import lru_cache

from .analysis.probability.study import Study
from .faulttree.budget import Budget
from .mef.reading import Definitions
from .mef.source import MefSource
from .model.errors import FmeaError, NotFoundError
from .model.files import StrPath, Upload, given_files
from .model.ratings import DEFAULT_HOURS, checked_mission_time
from .model.text import choices, listing, text_key
from .trees import FaultTrees


class MefModel(FaultTrees):
    """The fault trees of Open-PSA files. Get one from `load_mef`.

    A gate or an event is given by its name or its label.
    """

    def __init__(self, source: MefSource) -> None:
        self._source, self._definitions = source, source.definitions
        self._studies = lru_cache(maxsize=2)(lambda node, budget: Study(source, node, budget))

    def tops(self) -> list[str]:
        """Return the names of the gates that are no other gate's input."""
        return self._definitions.tops()

    def _tops(self) -> list[str]:
        return self.tops()

    def _study(self, node: str, budget: Budget) -> Study:
        return self._studies(node, budget)

    def _top(self, top: str | None) -> str:
        if top is not None:
            return self._node(top)
        tops = self.tops()
        if not tops:
            raise NotFoundError("The files define no gate. Give the one with the fault tree too.")
        if len(tops) > 1:
            raise NotFoundError(
                f"There are {len(tops)} top events. Name one as the top: {listing(tops)}."
            )
        return tops[0]

    def _node(self, name: str) -> str:
        if self._source.is_named(name):
            return name
        nodes = list(
            filter(self._source.is_named, [*self._definitions.gates, *self._definitions.events])
        )
        found = [
            it for it in nodes if text_key(name) in map(text_key, (it, self._source.ref(it).label))
        ]
        if len(found) != 1:
            offer = f"It could be {listing(found)}." if found else choices(name, nodes)
            raise NotFoundError(f'No one gate or event is called "{name}". {offer}')
        return found[0]


def load_mef(*files: StrPath | Upload, mission_time: float | None = None) -> MefModel:
    """Read the files of one Open-PSA model. `mission_time` is in hours, and 8760 by default.

    Raises `FmeaError`, naming the line, for what is wrong or not supported.

    >>> load_mef("examples/open-psa/two-trains.xml").fault_tree().cut_set_count
    6
    """
    if not files:
        raise FmeaError("No Open-PSA file was given. Name one or more.")
    hours = DEFAULT_HOURS if mission_time is None else checked_mission_time(mission_time)
    return MefModel(
        MefSource(Definitions((it.name, it.content) for it in given_files(files)), hours)
    )
