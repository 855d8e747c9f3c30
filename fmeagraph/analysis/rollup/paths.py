"""The paths from a failure up to end effects. No path passes a failure twice."""

from collections.abc import Iterator, Mapping

from ...model.errors import TooLargeError
from ...model.net import Net, top_down
from .severity import Reach

# The paths within a loop can only be counted one by one. This many take a few seconds.
_MOST_PATHS_IN_LOOPS = 1_000_000


def path_count(net: Net, reach: Mapping[str, Reach], start: str, end_effect: str | None) -> int:
    """Return the number of `paths`. Raises `TooLargeError` for a very tangled loop."""
    counts: dict[str, int] = {}
    steps = 0

    def leaving(node: str) -> int:
        """Return the number of paths that end at a node, or go on from it out of its loop."""
        has_arrived = node in reach[node].end_effects and end_effect in (None, node)
        inside = net.loops.get(node, ())
        return has_arrived + sum(counts[upper] for upper in net.above[node] if upper not in inside)

    for node in top_down(net.upward, [start]):
        counts[node] = 0
        pending: list[tuple[str, ...]] = [(node,)]
        while pending:
            path = pending.pop()
            counts[node] += leaving(path[-1])
            inside = (upper for upper in net.above[path[-1]] if upper in net.loops.get(node, ()))
            pending += ((*path, upper) for upper in inside if upper not in path)
            steps += len(path) > 1
            if steps > _MOST_PATHS_IN_LOOPS:
                raise TooLargeError(
                    f'The loop through "{net.graph.label(node)}" has too many paths to count. '
                    "List the first few instead."
                )
    return counts[start]


def paths(
    net: Net, reach: Mapping[str, Reach], start: str, end_effect: str | None
) -> Iterator[list[str]]:
    """Yield the paths from a failure to one end effect, or to all, with the effects on the way."""

    def leads_there(node: str) -> bool:
        ends = reach[node].end_effects
        return end_effect in ends if end_effect else bool(ends)

    path: list[str] = []
    stack: list[tuple[int, tuple[str, ...]]] = [(0, (start,))] if leads_there(start) else []
    while stack:
        length, steps = stack.pop()
        path[length:] = steps
        node, edges = path[-1], net.above[path[-1]]
        if node in reach[node].end_effects and end_effect in (None, node):
            yield list(path)
        for upper in reversed([upper for upper in edges if leads_there(upper)]):
            if upper not in net.loops or upper not in path:
                stack.append((len(path), (*(edges[upper] or ()), upper)))
