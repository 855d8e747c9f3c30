"""People's decisions on links, as a worksheet's "Link decisions" column states them."""

import re
from dataclasses import replace

from ..model.entities import Entities, FailureMode, Link, LinkOrigin, LinkStatus, Row
from ..model.errors import FmeaError
from ..model.graph import Graph
from ..model.linking import link_id, relink
from ..model.statements import Decision
from ..model.text import text_key

_LINE = re.compile(r'(?:cause|effect(?: (\d{1,3}))?) is( not)? ["“](.+)["”]', re.IGNORECASE)


def parse_decisions(text: str) -> tuple[Decision, ...]:
    decisions = []
    for line in filter(None, map(str.strip, text.split("\n"))):
        if (match := _LINE.fullmatch(line)) is None:
            raise FmeaError(
                f'"{line}" is no decision. Write: cause is "Item: mode", or: effect 1 is not '
                '"Item: mode".'
            )
        effect = None if line[0] in "cC" else int(match[1] or 1) - 1
        decisions.append(Decision(effect, match[3], holds=not match[2]))
    return tuple(decisions)


def _address(graph: Graph, mode: FailureMode) -> str:
    return " ".join(f"{graph.hierarchy.address(mode.item)}: {mode.name}".split())


def decision_texts(graph: Graph) -> dict[str, str]:
    """Return the text of the column for each row that needs one."""
    lines: dict[str, list[str]] = {}
    for link in graph.all(Link):
        if link.origin is LinkOrigin.PERSON:
            row = graph.rows_of(link.source)[0]
            is_cause = row.cause == link.source
            source = "cause" if is_cause else f"effect {row.effects.index(link.source) + 1}"
            verb = "is not" if link.status is LinkStatus.REJECTED else "is"
            target = _address(graph, graph.get(FailureMode, link.target))
            lines.setdefault(row.id, []).append(f'{source} {verb} "{target}"')
    return {row: "\n".join(sorted(own)) for row, own in lines.items()}


def with_decisions(graph: Graph, stated: list[tuple[Row, Decision]]) -> tuple[Graph, list[str]]:
    """Return the project with these decisions made, and notes on those that could not be."""
    if not stated:
        return graph, []
    modes = {text_key(graph.label(mode.id)): mode.id for mode in graph.modes}
    modes |= {text_key(_address(graph, mode)): mode.id for mode in graph.modes}
    made: dict[str, Link] = {}
    notes = []
    for row, decision in stated:
        at = decision.effect
        source = row.cause if at is None else "".join(row.effects[at : at + 1])
        target = modes.get(text_key(decision.mode))
        if not source or not target:
            missing = "failure mode" if source else "cause" if at is None else "effect"
            notes.append(
                f'{graph.source(row)}: the decision on "{decision.mode}" is not applied, as there '
                f"is no such {missing}. Import its worksheet, then this one again."
            )
            continue
        status = LinkStatus.ACTIVE if decision.holds else LinkStatus.REJECTED
        link = Link(link_id(graph, source, target), source, target, LinkOrigin.PERSON, status)
        known = graph.entities.get(link.id)
        made[link.id] = replace(link, author=known.author) if isinstance(known, Link) else link
    relinked = {link.source for link in made.values() if link.status is LinkStatus.ACTIVE}
    entities: Entities = {
        key: it
        for key, it in graph.entities.items()
        if not (isinstance(it, Link) and it.source in relinked and it.status != LinkStatus.REJECTED)
    }
    return relink({**entities, **made}), notes
