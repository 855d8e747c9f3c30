"""Equal texts that no rule links, for a person to accept or reject (rule 5)."""

from collections.abc import Iterator

from ..model.entities import Cause, Effect, FailureMode, Link
from ..model.graph import Graph
from ..model.text import text_key


def link_suggestions(graph: Graph) -> Iterator[tuple[Cause | Effect, FailureMode]]:
    """Yield each unlinked cause or effect with the other modes of its text."""
    decided = {(link.source, link.target) for link in graph.all(Link)}
    sources: list[Cause | Effect] = [*graph.all(Cause), *graph.all(Effect)]
    for source in graph.in_order(s for s in sources if s.id not in graph.linked):
        own = {row.mode for row in graph.rows_of(source.id)}
        for mode in graph.modes_by_text.get(text_key(source.name), ()):
            if mode.id not in own and (source.id, mode.id) not in decided:
                yield source, mode
