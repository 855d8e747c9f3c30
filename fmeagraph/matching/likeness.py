"""How likely two texts are to name the same failure."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product

from rapidfuzz.distance import Prefix

from .lexicon import concept_data
from .reading import TAG, Meaning, is_slip
from .words import is_unspaced

Concepts = frozenset[str]

_NOTHING: Concepts = frozenset()
_WEAK = 0.25


@cache
def _opposites() -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for line in map(str.split, concept_data()["opposites"]):
        for concept in line:
            found.setdefault(concept, set()).update(line)
    return found


@cache
def _named(key: str) -> Concepts:
    return frozenset(concept_data()[key].split())


@lru_cache(maxsize=1 << 16)
def weight(concept: str) -> float:
    if concept in _named("weak"):
        return _WEAK
    return 0.6 if is_unspaced(concept) else 1.0


def total(concepts: Iterable[str]) -> float:
    return sum(map(weight, sorted(concepts)))


def is_manner(concept: str) -> bool:
    return concept in _named("manners")


def tags(concepts: Concepts) -> Concepts:
    return frozenset(it for it in concepts if it.startswith(TAG))


def contradicts(one: Concepts, other: Concepts) -> bool:
    """Tell whether each has a tag, or a side of an opposition, that the other lacks."""
    ours, theirs = one - other, other - one
    if tags(ours) and tags(theirs):
        return True
    if any(not _opposites()[it].isdisjoint(theirs) for it in _opposites().keys() & ours):
        return True
    return any(a[-3:] == b[-3:] and _are_reversed(a, b) for a in ours for b in theirs)


def _are_reversed(word: str, other: str) -> bool:
    pairs = (line.split(" ") for line in concept_data()["reversing"])
    return any(
        word.startswith(a) and other.startswith(b) and word[len(a) :] == other[len(b) :]
        for pair in pairs
        for a, b in (pair, pair[::-1])
    )


@dataclass(frozen=True, slots=True)
class Setting:
    """The names of the text's own item and of the mode's, which either side may leave out.

    A cause has to say what fails, as its own item is not that thing. An effect need not.
    Where neither item holds the other, the tag of the mode's item does not go without saying.
    """

    near: Concepts = _NOTHING
    item: Concepts = _NOTHING
    is_cause: bool = False
    is_apart: bool = False


def likeness(texts: Iterable[Meaning], modes: Iterable[Meaning], setting: Setting) -> float:
    """Return from 0 to 1 how well a text says what a failure mode says."""
    pairs = list(product(texts, modes))
    if pairs and _is_other(*pairs[0], setting):
        return 0.0
    return max((a.share * b.share * _likeness(a, b, setting) for a, b in pairs), default=0.0)


def _is_other(text: Meaning, mode: Meaning, setting: Setting) -> bool:
    """Tell whether the whole texts name different things, whatever their parts say."""
    ours, theirs = text.concepts | text.context, mode.concepts | mode.context
    if contradicts(ours, theirs) or contradicts(ours - setting.near, setting.item | theirs):
        return True
    if "into" in text.order and "into" in mode.order:
        (a, b), (c, d) = (
            (set(it[: it.index("into")]), set(it[it.index("into") + 1 :]))
            for it in (text.order, mode.order)
        )
        if a & d - b and b & c - d:
            return True
    # With two tags, or both sides of an opposition, the order tells which goes with what.
    shared = text.concepts & mode.concepts
    is_paired = any(len(_opposites()[it] & shared) > 1 for it in _opposites().keys() & shared)
    orders = (
        [it for it in dict.fromkeys(own.order) if it in (shared if is_paired else tags(shared))]
        for own in (text, mode)
    )
    return next(orders) != next(orders)


def _telling(concepts: Iterable[str]) -> bool:
    return total(it for it in concepts if weight(it) > _WEAK) >= 0.6


def _likeness(text: Meaning, mode: Meaning, setting: Setting) -> float:
    ours, theirs, near, item = text.concepts, mode.concepts, setting.near, setting.item
    # "Cooling fails" and "no cooling" say the same.
    if "fail" in ours and "not" in theirs - ours:
        ours = ours - {"fail"} | {"not"}
    elif "fail" in theirs and "not" in ours - theirs:
        theirs = theirs - {"fail"} | {"not"}
    if contradicts(ours, theirs) or (ours ^ theirs) & {"not", "twice"}:
        return 0.0
    shared, extra, lacking = ours & theirs, set(ours - theirs), set(theirs - ours)
    credit = total(shared)
    for a, b in sorted(product(extra, lacking)):
        if a[0] == b[0] and a in extra and b in lacking and _is_variant(a, b):
            extra.remove(a)
            lacking.remove(b)
            credit += 0.9
    if not credit:
        return 0.0
    is_bare = credit == total(shared) and not extra & item
    is_bare &= not _telling(it for it in shared if not is_manner(it))
    is_unnamed = bool(item - theirs) and not (ours | text.context) & item - theirs
    credit += 0.7 * total(extra & item) + 0.5 * total(lacking & text.context | extra & mode.context)
    extra, lacking = extra - item - mode.context, lacking - text.context
    surplus, shortfall = extra - near, lacking - item - near
    cost = 0.45 * (total(surplus) + 0.2 * total(extra - surplus))
    cost += 0.8 * (total(shortfall) + 0.2 * total(lacking - shortfall))
    score = credit / (credit + cost)

    aside, other_aside = text.context - theirs - item, mode.context - ours - near
    is_swapped = (_telling(shortfall | other_aside) and _telling(extra | aside)) or (
        _telling(surplus) and _telling(lacking)
    )
    is_elsewhere = _telling(surplus) and (is_bare or (setting.is_cause and is_unnamed))
    is_elsewhere |= is_bare and _telling(extra) and bool(lacking)
    doubts = is_swapped + is_elsewhere * (1 + is_bare)
    doubts += sum(is_manner(it) or it.startswith(TAG) for it in surplus | shortfall)
    doubts += any(it in _named("qualifiers") for it in surplus | shortfall)
    doubts += any(it in _opposites() and not is_manner(it) for it in shortfall)
    doubts += setting.is_apart and bool(tags(frozenset(lacking)) & item - near)
    return float(score * 0.78**doubts)


def _is_variant(word: str, other: str) -> bool:
    if word.startswith(TAG) or is_manner(word) or is_manner(other):
        return False
    start, shorter = Prefix.similarity(word, other), min(len(word), len(other))
    return is_slip(word, other) or start == shorter > 3 or start >= max(5, 0.75 * shorter)
