"""Rows' chains of effects (rule 6).

The rows of an item share their effects as entities, but each row's chain is its own. Only a row
that stops before the final level borrows from the others: it goes on to the further effects that
all rows which go on from there have in common.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from .entities import EffectLevel, Row

# Effects by level, the nearest first. Each effect of a step leads to all of the next.
Chain = tuple[tuple[str, ...], ...]

_LEVELS = list(EffectLevel)


class Chains(NamedTuple):
    """What the rows say of their effects together.

    `onward` has the steps that a row which stops at an effect goes on with. `ends` has the effects
    at which some chain ends, and `going_on` those from which some chain goes on. `disputed` has
    those from which different modes go on differently.
    """

    onward: Mapping[str, Chain]
    ends: Mapping[str, bool]
    going_on: Mapping[str, bool]
    disputed: Mapping[str, bool]


def in_steps(effects: tuple[str, ...], level_of: Callable[[str], EffectLevel]) -> Chain:
    """Return a row's effects as a chain."""
    if len(effects) == 1:
        return (effects,)
    return tuple(tuple(step) for _, step in groupby(effects, key=level_of))


def completed(chain: Chain, onward: Mapping[str, Chain]) -> Iterator[Chain]:
    """Yield the chains that one comes to, once each of its last effects has gone on."""
    if stopping := tuple(effect for effect in chain[-1] if effect not in onward):
        yield (*chain[:-1], stopping)
    for effect in chain[-1]:
        if effect in onward:
            yield from completed((*chain[:-1], (effect,), *onward[effect]), onward)


def chains_of(rows: Iterable[Row], level_of: Callable[[str], EffectLevel]) -> Chains:
    """Return what these rows say. They must hold all rows that share an effect before the last."""
    stated = {(row.mode, row.effects) for row in rows if row.effects}
    chains = {effects: in_steps(effects, level_of) for _, effects in stated}
    common: dict[str, set[str]] = {}
    by_mode: dict[str, dict[str | None, set[str]]] = {}
    for mode, effects in stated:
        chain = chains[effects]
        for index, step in enumerate(chain[:-1]):
            later = {effect for further in chain[index + 1 :] for effect in further}
            for effect in step:
                common[effect] = common.get(effect, later) & later
                by_mode.setdefault(effect, {}).setdefault(mode, set()).update(later)

    def order(effect: str) -> tuple[int, str]:
        return _LEVELS.index(level_of(effect)), effect

    onward = {
        effect: in_steps(tuple(sorted(later, key=order)), level_of)
        for effect, later in common.items()
        if later
    }
    whole: Iterable[Chain] = chains.values()
    if onward:
        whole = (longer for chain in chains.values() for longer in completed(chain, onward))
    ends = {effect: True for chain in whole for effect in chain[-1]}
    disputed = {
        effect: True
        for effect, modes in by_mode.items()
        if len({frozenset(later) for later in modes.values()}) > 1
    }
    return Chains(onward, ends, dict.fromkeys(common, True), disputed)
