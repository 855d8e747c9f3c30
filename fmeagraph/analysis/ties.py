"""What rests on one failure, and would not pass to another text in its place."""

from collections.abc import Iterator

from ..model.entities import DeclaredGroup, FailureMode
from ..model.graph import Graph
from ..model.text import listing


def ties(graph: Graph, failure: str) -> Iterator[str]:
    """Yield a sentence for its links, its declared group and a gate that a person set."""
    if mode := graph.linked.get(failure):
        yield f'It is linked to "{graph.label(mode)}", whose figures count.'
    entity = graph.find(failure)
    if isinstance(entity, FailureMode):
        if sources := [source for source, target in graph.linked.items() if target == failure]:
            yield f"It is linked to {listing(sorted(map(graph.label, sources)), 3)}."
        if entity.gate_override:
            yield f'Its gate was set to "{entity.gate_override}".'
    for group in graph.all(DeclaredGroup):
        if failure in group.members:
            yield f'It is in the group "{group.name}", where the highest probability counts.'
