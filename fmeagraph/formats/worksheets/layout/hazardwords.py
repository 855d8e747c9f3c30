"""What labels and keys say about hazards, safety goals and references."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from ....model.entities import HazardKind
from ....model.keys import family_of, mentions
from ....model.text import folded
from .contents import says_nothing

# A label is short. A longer text with the same words in it is data.
_LONGEST_LABEL = 80


@cache
def _words() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("hazardwords.toml").read_text("utf-8"))


@lru_cache(maxsize=4096)
def topics(label: str) -> frozenset[str]:
    """Return the names of the expressions in `hazardwords.toml` that a label has."""
    if len(label) > _LONGEST_LABEL:
        return frozenset()
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-zD])|_", " ", label)
    text = folded(spaced.replace("*", ""))
    patterns = ((name, pattern) for name, pattern in _words().items() if isinstance(pattern, str))
    return frozenset(name for name, pattern in patterns if re.search(pattern, text))


def kind_in_label(label: str) -> HazardKind | None:
    """Return whether a label speaks of goals or of hazards. What stands in brackets counts less."""
    for said in (topics(re.sub(r"[(（].*", "", label)), topics(label)):
        if "goal" in said:
            return HazardKind.GOAL
        if said & {"hazard", "event"}:
            return HazardKind.HAZARD
    return None


def kind_of_keys(keys: Iterable[str]) -> HazardKind | None:
    """Return the kind that all of these keys have by their usual first letters."""
    families = set(map(family_of, keys))
    kinds = (
        kind for kind in HazardKind if families and families <= set(_words()["families"][kind])
    )
    return next(kinds, None)


def cited_keys(cells: Iterable[str]) -> list[str]:
    """Return the keys that a column cites, if at least half of its cells cite any."""
    cited = [mentions(cell, True) for cell in cells if not says_nothing(cell)]
    if 2 * sum(map(bool, cited)) < len(cited):
        return []
    return [mention.key for found in cited for mention in found if not mention.every] or [
        mention.key for found in cited for mention in found
    ]


def holds_only_keys(cells: Iterable[str]) -> bool:
    """Tell whether most of a column's cells are lists of keys, with few other words."""
    filled = [re.sub(r"[(（].*?[)）]", "", cell) for cell in cells if not says_nothing(cell)]

    def is_list(cell: str) -> bool:
        keys = [mention.key for mention in mentions(cell, True)]
        return bool(keys) and 2 * sum(map(len, keys)) >= len(re.sub(r"[\s,;*]", "", cell))

    return bool(filled) and 3 * sum(map(is_list, filled)) >= 2 * len(filled)
