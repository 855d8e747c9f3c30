"""Tells which results of a migrated project the rules of linking have corrected."""

from collections.abc import Iterable, Iterator

from ...model.edges import chain_steps, edges_from, hands_on, whole_chains
from ...model.entities import (
    Cause,
    Citation,
    CitationStatus,
    Effect,
    EndEffect,
    Failure,
    FailureMode,
    Link,
    LinkStatus,
    Row,
    RuleNotice,
)
from ...model.graph import Graph
from ...model.ids import new_id
from ...model.incremental.indexes import grouped
from ...model.loops import all_above
from ...model.net import reached
from ...model.text import listing, text_key

# A project gets this many notices for one rule, and then one that counts the rest.
_MOST_NOTICES = 50


def rule_notices(old: Graph, new: Graph) -> Iterator[RuleNotice]:
    """Yield a notice for each place at which the present rules read the `old` state otherwise."""
    for differences in (_split_modes, _joined_texts, _shared_events, _links, _citations, _chains):
        listed = list(differences(old, new))
        for about, message in listed[:_MOST_NOTICES]:
            yield _notice(new, about, message)
        if rest := listed[_MOST_NOTICES:]:
            yield _notice(new, rest[0][0], f"{rest[0][1]} The like holds in {len(rest) - 1} more.")


def _notice(graph: Graph, about: str, message: str) -> RuleNotice:
    key = new_id(RuleNotice, (about, message), graph.project.name)
    return RuleNotice(key, about, f"Since this project was stored, a rule was corrected. {message}")


def _results(graph: Graph, failures: Iterable[str]) -> str:
    """Return a sentence that names the results which rest on these failures."""
    starts = set[str]()
    for node in map(graph.node, failures):
        is_effect = isinstance(graph.find(node), Effect)
        starts.update([row.mode or "" for row in graph.rows_of(node)] if is_effect else [node])
    above = all_above(starts, lambda node: edges_from(graph, node))
    ends = [end for end in map(graph.find, above) if isinstance(end, EndEffect)]
    tops = listing(graph.label(end.id) for end in graph.in_order(ends))
    return (
        f"That bears on the severity of its causes and on the fault trees of {tops or 'its modes'}."
    )


def _split_modes(old: Graph, new: Graph) -> Iterator[tuple[str, str]]:
    split = grouped(((mode.item, text_key(mode.name)), mode) for mode in new.modes if mode.split_by)
    for modes in split.values():
        ids = [mode.id for mode in modes]
        message = (
            f"{listing(map(new.label, ids))} were one mode, and are now apart, as their functions "
            f"list different causes. {_results(new, ids)} If they are one, merge them."
        )
        yield ids[0], message


def _joined_texts(old: Graph, new: Graph) -> Iterator[tuple[str, str]]:
    heirs: dict[str, set[str]] = {}
    for was, now in ((row, new.get(Row, row.id)) for row in old.rows):
        for former, heir in ((was.mode, now.mode), (was.cause, now.cause)):
            if former and heir:
                heirs.setdefault(heir, set()).add(former)
    for end in old.all(EndEffect):
        if heir_of_end := new.end_effect_by_text.get(text_key(end.name)):
            heirs.setdefault(heir_of_end.id, set()).add(end.id)
    for heir, formers in sorted(heirs.items()):
        if len(formers) > 1:
            message = (
                f"{listing(sorted(map(old.label, formers)))} are now one, as list marks and "
                f"closing punctuation no longer count. {_results(new, [heir])}"
            )
            yield heir, message


def _shared_events(old: Graph, new: Graph) -> Iterator[tuple[str, str]]:
    for event in new.in_order(new.get(Cause, key) for key in new.shared_events):
        if event.cause_item_name:
            message = (
                f'"{new.label(event.id)}" names its item, so it is now one event under all '
                f"{len(new.shared_events[event.id])} modes that list it. "
                f"{_results(new, [event.id])}"
            )
            yield event.id, message


def _links(old: Graph, new: Graph) -> Iterator[tuple[str, str]]:
    cut = {link.source for link in old.all(Link) if link.status is LinkStatus.LOOP}
    sources = filter(None, map(new.find, old.linked.keys() | new.linked))
    for source in new.in_order(failure for failure in sources if isinstance(failure, Failure)):
        was, now = old.linked.get(source.id), new.linked.get(source.id)
        if was == now or (was and now and not new.find(was)):
            continue
        change = f'is now linked to "{new.label(now)}"' if now else "is no longer linked"
        change += ", as its loop is solved and not cut" * (source.id in cut)
        change += f'. It was linked to "{old.label(was)}"' if was else ""
        yield source.id, f'"{new.label(source.id)}" {change}. {_results(new, [source.id])}'


def _citations(old: Graph, new: Graph) -> Iterator[tuple[str, str]]:
    active = (cited for cited in new.all(Citation) if cited.status is CitationStatus.ACTIVE)
    for cited in sorted(
        active, key=lambda citation: (new.label(citation.lower), new.label(citation.upper))
    ):
        message = (
            f'"{new.label(cited.lower)}" now leads to "{new.label(cited.upper)}", as a cell cites '
            f'the key "{cited.key}". {_results(new, [cited.lower])}'
        )
        yield cited.stated_in, message


def _chains(old: Graph, new: Graph) -> Iterator[tuple[str, str]]:
    """Rows that shared an effect used to inherit all of each other's further effects."""
    for item in sorted({new.get(Effect, effect).item for effect in new.chains.going_on}):
        steps = grouped(chain_steps(new, new.rows_of(item)))
        for mode in new.parts_of(item, FailureMode):
            rows = new.rows_of(mode.id)
            chains = (chain for row in rows for chain in whole_chains(new, row))
            stated = {effect for chain in chains for step in chain for effect in step}
            lost = reached(steps, {mode.id}) - stated - {mode.id}
            shared = (effect for effect in stated if effect in new.chains.disputed)
            if lost and not all(
                effect in new.linked and hands_on(new, effect) for effect in shared
            ):
                names = listing(sorted(new.get(Effect, effect).name for effect in lost))
                message = (
                    f'"{new.label(mode.id)}" no longer leads to {names}, which only other rows '
                    "state. That bears on its severity, and on the fault trees of those effects."
                )
                yield mode.id, message
    for effect in new.in_order(new.get(Effect, key) for key in new.chains.onward):
        stopping = (row for row in new.rows_of(effect.id) if effect.id in new.last_effects(row))
        was_end = old.end_effect_by_text.get(text_key(effect.name))
        if effect.id not in new.linked and any(stopping) and was_end and not new.find(was_end.id):
            message = (
                f'"{effect.name}" is no end effect any more, as the rows that stop there go on '
                f"with the others. {_results(new, [effect.id])}"
            )
            yield effect.id, message
