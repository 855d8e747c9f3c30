"""Common-cause groups: declared, shared and similar."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..faulttree.ccf import CcfGroup
from ..model.ccf import check_factors
from ..model.entities import Cause, DeclaredGroup, Failure, FailureMode, Item, RejectedGroup
from ..model.errors import FmeaError
from ..model.graph import Graph
from ..model.net import Net
from ..model.text import text_key
from .probability.events import event_odds
from .results import Finding, GroupKind
from .rollup.redundancy import under_redundancy
from .similarity import near_groups


@dataclass(frozen=True, slots=True)
class Group:
    """`failures` feed `modes`; together they trip the AND or voting gates of `defeated`.

    `is_guarded` tells that one of them stands under such a gate.
    """

    kind: GroupKind
    name: str
    failures: list[str]
    modes: list[str]
    defeated: list[str]
    is_guarded: bool
    declared: DeclaredGroup | None = None
    rejection: RejectedGroup | None = None


def _is_a_trees(graph: Graph, group: DeclaredGroup) -> bool:
    return all(getattr(graph.find(key), "mode", key) in graph.tree_modes for key in group.members)


def _declared(
    net: Net, with_trees: bool = True
) -> Iterator[tuple[DeclaredGroup, list[str], str | None]]:
    """Yield each declared group with its events, and the reason if it cannot be applied."""
    graph, taken = net.graph, set[str]()
    groups = (it for it in graph.all(DeclaredGroup) if with_trees or not _is_a_trees(graph, it))
    for group in sorted(groups, key=lambda it: (_is_a_trees(graph, it), text_key(it.name))):
        events = sorted(set(map(graph.node, group.members)), key=net.rank.__getitem__)
        problem = None
        if unfit := [event for event in events if event in net.logic or event in taken]:
            problem = f'"{graph.label(unfit[0])}" has causes of its own, or is in another group.'
        else:
            try:
                check_factors(group.model, group.factors, len(events))
                taken.update(events)
            except FmeaError as error:
                problem = str(error)
        yield group, events, problem


def ccf_groups(net: Net, with_trees: bool) -> list[CcfGroup]:
    """An imported tree's groups count only in that tree, though its events are linked to modes."""
    return [
        CcfGroup(group.id, group.name, group.model, group.factors, tuple(events))
        for group, events, problem in _declared(net, with_trees)
        if problem is None
    ]


def broken_groups(net: Net, with_trees: bool) -> dict[str, str]:
    """Return, for each event of a group that cannot be applied, what is wrong with the group."""
    return {
        event: f'The group "{group.name}" cannot be applied. {problem} '
        "Declare it again, or delete it."
        for group, events, problem in _declared(net, with_trees)
        for event in events
        if problem
    }


def group_findings(net: Net) -> Iterator[Finding]:
    graph, broken = net.graph, broken_groups(net, with_trees=True)
    for group, events, problem in _declared(net):
        source = graph.source_of(events[0])
        stated = {event_odds(graph, event, graph.mission_time).probability for event in events}
        if problem:
            yield Finding("group-broken", broken[events[0]], source, group.id)
        elif len(stated) > 1 and None not in stated:
            message = (
                f'The members of the group "{group.name}" differ in probability. Its model takes '
                "them as alike, so the highest counts for each."
            )
            yield Finding("group-uneven", message, source, group.id)


def common_cause_groups(net: Net) -> list[Group]:
    graph, guarded = net.graph, under_redundancy(net)

    def modes_fed(failures: list[str]) -> list[str]:
        above = {end for failure in failures for end in net.above[failure]}
        above.update([cause.mode for cause in map(graph.find, above) if isinstance(cause, Cause)])
        modes = (end for end in above if isinstance(graph.entities[end], FailureMode))
        return sorted(modes, key=net.rank.__getitem__)

    def group(kind: GroupKind, failures: list[str], declared: DeclaredGroup | None = None) -> Group:
        _, tripped = net.consequences(guarded.intersection(failures))
        name = declared.name if declared else min(graph.get(Failure, it).name for it in failures)
        defeated = sorted(tripped, key=net.rank.__getitem__)
        is_guarded = not guarded.isdisjoint(failures)
        return Group(kind, name, failures, modes_fed(failures), defeated, is_guarded, declared)

    groups = [group(GroupKind.DECLARED, events, it) for it, events, _ in _declared(net)]
    in_declared = {event for it in groups for event in it.failures}
    texts: dict[str, tuple[str, str]] = {}
    for node in net.rank:
        fed = modes_fed([node])
        # An imported tree says again what the FMEA says, so one mode of each is no sharing.
        in_trees = sum(mode in graph.tree_modes for mode in fed)
        if max(in_trees, len(fed) - in_trees) > 1:
            groups.append(group(GroupKind.SHARED, [node]))
        # A mode that lists no cause is a root cause itself, of the modes that it feeds.
        if len(fed) > in_trees and node not in net.logic and node not in graph.hazards:
            failure = graph.get(Failure, node)
            texts[node] = failure.name, graph.get(Item, graph.item_of(failure) or "").name

    def item(failure: Failure) -> tuple[str | None, str]:
        if isinstance(failure, Cause) and failure.cause_item_name:
            unknown = "" if failure.cause_item else text_key(failure.cause_item_name)
            return failure.cause_item, unknown
        return graph.item_of(failure), ""

    rejections: dict[str, list[RejectedGroup]] = {}
    for rejection in sorted(graph.all(RejectedGroup), key=lambda it: it.id):
        for member in rejection.members:
            rejections.setdefault(member, []).append(rejection)
    for nodes in near_groups(texts):
        if len(nodes) > 1 and not in_declared.issuperset(nodes):
            similar = group(GroupKind.SIMILAR, sorted(nodes, key=net.rank.__getitem__))
            failures = [graph.get(Failure, node) for node in nodes]
            places = set(map(item, failures)), set(map(graph.item_of, failures))
            if similar.defeated or any(len(items) > 1 for items in places):
                own = (it for it in rejections.get(nodes[0], ()) if set(nodes) <= set(it.members))
                found = next(own, None)
                groups.append(replace(similar, defeated=[], rejection=found) if found else similar)
    return groups
