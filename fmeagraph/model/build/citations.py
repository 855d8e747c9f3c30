"""Turns the keys that cells cite into links (rule 5).

`readings` looks up each id that a row or a hazard entry mentions. A reading either names the two
failures that the cell joins, or says why it joins none. `citations_of` stores the former, and the
findings report the latter.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from ..entities import (
    Cause,
    Cell,
    Citation,
    CitationDecision,
    CitationStatus,
    Effect,
    Hazard,
    HazardEntry,
    LinkOrigin,
    LinkStatus,
    Row,
    Worksheet,
)
from ..graph import Graph, hazard_identity
from ..ids import new_id
from ..keys import Mention, Stance, loose_key, mentions
from ..references import identified
from ..text import name_key, text_key
from .statements import EFFECT_LEVELS

_EFFECT_FIELDS = {level: field for field, level in EFFECT_LEVELS.items()}
_ALL_EXCEPT = re.compile(r"(?i)alle?(?=,? \(?(?:except|excluding|other than|but not|außer))")
_SAYS_NONE = re.compile(r"[-–—]|(?:none|no|not|n/a|nil|keine?|nein)\b|なし|无|無")


class Problem(Enum):
    """Why a cited key links nothing."""

    UNKNOWN = auto()
    AMBIGUOUS = auto()


class Reading(NamedTuple):
    """What one id in one cell comes to. `in_text` marks an effect's or a cause's cell.

    An unknown id `is_marked` where a word such as "violates" shows that it is meant as a key.
    """

    key: str
    column: str
    in_text: bool
    lower: str = ""
    upper: str = ""
    is_sure: bool = False
    problem: Problem | None = None
    is_marked: bool = False


class _Citing(NamedTuple):
    """A cell, the failure that it speaks of, and whether it cites what that failure leads to."""

    cell: Cell
    failure: str
    upwards: bool
    in_text: bool


def has_keys(graph: Graph) -> bool:
    """Tell whether a project has anything that a cell could cite."""
    return bool(graph.hazards or graph.rows_by_key)


def citations_of(graph: Graph, stating: Row | HazardEntry | CitationDecision) -> list[Citation]:
    """Return the citations that a row, a hazard entry or a person's decision makes."""
    project = graph.project.name
    if isinstance(stating, CitationDecision):
        ends = stating.lower, stating.upper
        if not stating.holds or not all(map(graph.find, ends)) or _is_a_mode(graph, stating.upper):
            return []
        return [identified(Citation("", stating.id, *ends, CitationStatus.ACTIVE), project)]
    citations: dict[tuple[str, str], Citation] = {}
    for reading in sorted(readings(graph, stating), key=lambda reading: not reading.is_sure):
        ends = reading.lower, reading.upper
        if reading.problem or ends in citations or _is_a_mode(graph, reading.upper):
            continue
        status = CitationStatus.ACTIVE if reading.is_sure else CitationStatus.SUGGESTED
        if isinstance(decision := graph.find(decision_id(project, *ends)), CitationDecision):
            status = CitationStatus.ACTIVE if decision.holds else CitationStatus.REJECTED
        citation = Citation("", stating.id, *ends, status, reading.key, reading.column)
        citations[ends] = identified(citation, project)
    return list(citations.values())


def decision_id(project: str, lower: str, upper: str) -> str:
    """Return the id of a person's decision on whether one failure leads to another."""
    return new_id(CitationDecision, (lower, upper), project)


def source_and_target(graph: Graph, lower: str, upper: str) -> tuple[str, str]:
    """Return a citation's ends as a link has them: a cause comes first, and else the lower end."""
    return (upper, lower) if isinstance(graph.find(upper), Cause) else (lower, upper)


def _is_a_mode(graph: Graph, failure: str) -> bool:
    """Tell whether a person has said which mode a cause is. That wins over what it cites."""
    return any(
        (link.source, link.origin, link.status) == (failure, LinkOrigin.PERSON, LinkStatus.ACTIVE)
        for link in graph.links.get(failure, ())
    )


def readings(graph: Graph, stating: Row | HazardEntry) -> Iterator[Reading]:
    """Yield what each id comes to that a row or a hazard entry cites or mentions."""
    for citing in _citing_cells(graph, stating):
        text = citing.cell.text
        cited = mentions(text) if citing.in_text else list(_reference_mentions(graph, text))
        denials = (mention.key for mention in cited if mention.stance is Stance.DENIAL)
        excepted = [graph.hazards_by_identity.get(loose_key(key)) for key in denials]
        excepted_ids = {hazard.id for hazard in excepted if hazard}
        for mention in cited:
            if mention.stance is not Stance.DENIAL:
                for reading in _read(graph, stating, citing, mention):
                    if not mention.every or excepted_ids.isdisjoint((reading.lower, reading.upper)):
                        yield reading


def _citing_cells(graph: Graph, stating: Row | HazardEntry) -> Iterator[_Citing]:
    if isinstance(stating, HazardEntry):
        hazard = graph.hazards_by_identity.get(hazard_identity(stating))
        failure = caused = hazard.id if hazard else None
    else:
        failure, caused = stating.mode, stating.cause or stating.mode
    if not (failure and caused):
        return
    for cell in stating.references:
        yield _Citing(cell, failure, upwards=True, in_text=False)
    for cell in stating.cause_references:
        yield _Citing(cell, caused, upwards=False, in_text=False)
    if isinstance(stating, Row):
        for effect in (graph.get(Effect, effect_id) for effect_id in stating.effects):
            if mentions(effect.name):
                label = _label(graph, stating, _EFFECT_FIELDS[effect.level])
                yield _Citing(Cell(label, effect.name), effect.id, upwards=True, in_text=True)
        if stating.cause and mentions(name := graph.get(Cause, stating.cause).name):
            cell = Cell(_label(graph, stating, "cause"), name)
            yield _Citing(cell, stating.cause, upwards=False, in_text=True)


def _label(graph: Graph, row: Row, field: str) -> str:
    columns = graph.get(Worksheet, row.worksheet).columns
    labels = (column.label for column in columns if column.text == field)
    return next(labels, field.replace("_", " ").capitalize())


def _reference_mentions(graph: Graph, text: str) -> Iterator[Mention]:
    """A reference column may also hold a hazard's text, or keys of any shape."""

    def as_key(entry: str) -> str | None:
        named = graph.end_effect_by_text.get(text_key(entry))
        if isinstance(named, Hazard):
            return named.key or named.name
        exact = graph.hazards_by_identity.get(loose_key(entry))
        return entry.strip() if exact and name_key(exact.key or "") == name_key(entry) else None

    for entries in ([text], re.split(r"[;,\n]", text)):
        if all(keys := [as_key(entry) for entry in entries]):
            yield from (Mention(key, Stance.CLAIM) for key in keys if key)
            return
    cited = mentions(text, True)
    yield from cited
    if cited and (every := _ALL_EXCEPT.match(text)):
        excepted = graph.hazards_by_identity.get(loose_key(cited[0].key))
        yield Mention(every[0], Stance.CLAIM, excepted.kind if excepted else None)
    if not cited and not _SAYS_NONE.match(text_key(text)):
        yield Mention(" ".join(text.split()), Stance.CLAIM)


def _read(
    graph: Graph, stating: Row | HazardEntry, citing: _Citing, mention: Mention
) -> Iterator[Reading]:
    reading = Reading(mention.key, citing.cell.label, citing.in_text)
    is_claimed = mention.stance is not Stance.PASSING
    # Between a hazard and a row, only the row can be the lower end.
    of_entry = isinstance(stating, HazardEntry)
    may_cite_hazards, may_cite_rows = citing.upwards or of_entry, not (citing.upwards and of_entry)

    def joining(other: str, key: str, is_sure: bool) -> Iterator[Reading]:
        lower, upper = (citing.failure, other) if citing.upwards else (other, citing.failure)
        if lower != upper:
            yield reading._replace(key=key, lower=lower, upper=upper, is_sure=is_sure)

    if mention.every:
        meant = [hazard for hazard in graph.hazards.values() if hazard.kind is mention.every]
        for hazard in meant if may_cite_hazards else ():
            yield from joining(hazard.id, mention.key, is_claimed)
        if not meant and not citing.in_text:
            yield reading._replace(problem=Problem.UNKNOWN)
        return

    cited = graph.hazards_by_identity.get(loose_key(mention.key)) or (
        graph.hazards_by_identity.get(hazard_identity(Hazard("", mention.key)))
    )
    # Every worksheet has a row 3, so a bare number is no key of a row.
    is_running_number = mention.key.isdecimal()
    rows = [] if is_running_number else [row for row in graph.keyed_rows(mention.key) if row.mode]
    if len({row.mode for row in rows}) + bool(cited) > 1:
        if is_claimed:
            yield reading._replace(problem=Problem.AMBIGUOUS)
    elif cited and may_cite_hazards:
        is_sure = is_claimed and _is_unmistakable(mention, cited.key or mention.key)
        yield from joining(cited.id, mention.key, is_sure)
    elif rows and may_cite_rows:
        other = rows[0]
        is_sure = is_claimed and _is_unmistakable(mention, other.key or "")
        if isinstance(stating, Row):
            if other.mode == stating.mode:
                return
            ends = (stating, other) if citing.upwards else (other, stating)
            is_sure = is_sure and _is_of_a_lower_level(graph, *ends, citing.in_text)
        yield from joining(other.mode or "", mention.key, is_sure)
    elif not (cited or rows) and is_claimed:
        yield reading._replace(problem=Problem.UNKNOWN, is_marked=mention.stance is Stance.VERDICT)


def _is_unmistakable(mention: Mention, key: str) -> bool:
    """Within a text, "H2" may be hydrogen and "R1" a resistor, unless a word marks it as a key."""
    if mention.stance in (Stance.CLAIM, Stance.VERDICT):
        return True
    is_joined = [re.search(r"[-_.]", spelling) is not None for spelling in (mention.key, key)]
    return all(is_joined) or (name_key(mention.key) == name_key(key) and key[:2].isalpha())


def _is_of_a_lower_level(graph: Graph, lower: Row, upper: Row, in_text: bool) -> bool:
    """Tell whether one row is of a lower level than another.

    Worksheets that no hierarchy joins count as levels, since the citation is all that joins them.
    A reference column says "leads to" outright, so there only the contrary is in doubt.
    """
    tree = graph.hierarchy
    if lower.item == upper.item:
        return not in_text
    if tree.contains(lower.item, upper.item):
        return False
    is_deeper = tree.depth[lower.item] > tree.depth[upper.item]
    return not in_text or is_deeper or lower.worksheet != upper.worksheet
