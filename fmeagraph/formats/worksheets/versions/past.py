"""The earlier states of a project that a merge of versions may need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ....editing.tracking import recorded_edits
from ....model.entities import Worksheet
from ....model.graph import Graph
from ....model.incremental.graph import with_changes


@dataclass(frozen=True, slots=True)
class EarlierStates:
    """`state` gives that of a revision, and `last_import` that after a file's last import.

    Either gives None where the log has no such state. Files in memory have no past.
    """

    state: Callable[[int], Graph | None] = lambda _: None
    last_import: Callable[[str], Graph | None] = lambda _: None

    def with_edits(self, graph: Graph, worksheets: Sequence[Worksheet]) -> Graph:
        """Return a state in which the rows of one file's worksheets record how they were edited.

        Worksheets from before format 3 keep no such record, so it is made from the log.
        """
        untracked = {worksheet.id for worksheet in worksheets if not worksheet.tracks_edits}
        imported = self.last_import(worksheets[0].file or "") if untracked else None
        if imported is None:
            return graph
        return with_changes(
            graph, recorded_edits(imported, graph, lambda worksheet: worksheet.id in untracked)
        )
