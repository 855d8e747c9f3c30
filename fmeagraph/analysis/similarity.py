"""Finds texts that say nearly the same, and the category of cause that a text suggests."""

import re
import tomllib
from collections.abc import Hashable, Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import TypeVar

from ..model.ccf import CauseCategory
from ..model.text import text_key

K = TypeVar("K", bound=Hashable)

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]|[^\W_{_UNSPACED}]+")
_FILLERS = frozenset(["a", "an", "the", "of", "in", "on", "by", "to", "due", "during", "is", "的"])
# One of these more or less turns a text into its opposite.
_NEGATIONS = frozenset(
    [
        "no",
        "not",
        "non",
        "never",
        "without",
        "fail",
        "cannot",
        "nicht",
        "kein",
        "pas",
        "не",
        "不",
        "未",
        "无",
        "無",
    ]
)
_IRREGULAR = {"worn": "wear", "broken": "break", "stuck": "stick", "lost": "loss", "failur": "fail"}
_ENDING = re.compile(r"(?<=\w{3})(?:ations?|ions?|ages?|ings?|ed|es|(?<!s)s|e)$")


@lru_cache(maxsize=1 << 14)
def _stem(word: str) -> str:
    stem = word if re.search(r"\d", word) else _ENDING.sub("", word)
    return _IRREGULAR.get(stem, stem)


def _spellings(stems: Iterable[str]) -> dict[str, str]:
    """Map each long word to the first that is one slip of the keys away, or to itself."""
    first: dict[str, str] = {}
    found = {}
    for stem in sorted(stems):
        if len(stem) >= 7 and stem.isalpha():
            # The start must agree, as "increase" and "decrease" differ only there.
            shortened = [stem, *(stem[:at] + stem[at + 1 :] for at in range(3, len(stem)))]
            found[stem] = next((first[it] for it in shortened if it in first), stem)
            first.update((it, found[stem]) for it in shortened if it not in first)
    return found


def near_groups(texts: dict[K, tuple[str, str]]) -> list[list[K]]:
    """Group the keys whose texts agree but for word order, endings, slips or one further word.

    Each text comes with its item's name. A tag from that name, as in "Pump A seizes", does not
    count. No pairs are compared, so this stays quick for many texts.
    """
    equal: dict[str, list[K]] = {}
    for key, (text, _) in texts.items():
        equal.setdefault(text_key(text), []).append(key)
    words = {}
    for text, keys in equal.items():
        tags = set.intersection(*(set(_WORD.findall(text_key(texts[it][1]))) for it in keys))
        tags = {tag for tag in tags if tag.isascii() and (len(tag) < 2 or not tag.isalpha())}
        words[text] = {_stem(it) for it in _WORD.findall(text) if it not in _FILLERS | tags}
    spelling = _spellings(set[str]().union(*words.values()))
    by_words: dict[frozenset[str], list[K]] = {}
    for text, stems in words.items():
        signature = frozenset(spelling.get(it, it) for it in stems) or frozenset([text])
        by_words.setdefault(signature, []).extend(equal[text])

    groups: dict[frozenset[str], list[K]] = {}
    for signature in sorted(by_words, key=len):
        spare = sorted(
            it for it in signature if it not in _NEGATIONS and it.isalpha() and len(signature) > 2
        )
        core = next((rest for it in spare if (rest := signature - {it}) in groups), signature)
        groups.setdefault(core, []).extend(by_words[signature])
    return list(groups.values())


@cache
def _beginnings() -> dict[CauseCategory, re.Pattern[str]]:
    data = tomllib.loads(files(__package__).joinpath("categories.toml").read_text("utf-8"))
    return {
        CauseCategory(name): re.compile(
            "|".join(
                word if _WORD.findall(word)[0] != word else rf"\b{word}" + r"\b" * (len(word) < 4)
                for word in words.split()
            )
        )
        for name, words in data.items()
    }


def category_of(text: str) -> CauseCategory | None:
    counts = {name: len(it.findall(text_key(text))) for name, it in _beginnings().items()}
    return max(counts, key=counts.__getitem__) if any(counts.values()) else None
