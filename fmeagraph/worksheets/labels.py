"""Which field a column's label names."""

import re
import tomllib
from functools import lru_cache
from importlib.resources import files

from ..model.text import text_key

_VOCABULARY = tomllib.loads(files(__package__).joinpath("english.toml").read_text("utf-8"))
_FILLERS = frozenset(_VOCABULARY["fillers"])
_REVISED = re.compile(rf"\b({_VOCABULARY['revised']})\b")
_PATTERNS: dict[str, re.Pattern[str]] = {
    name: re.compile("|".join(forms)) for name, forms in _VOCABULARY["fields"].items()
}
_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")


def _words(label: str) -> str:
    label = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", label.replace("(s)", "").replace("(S)", ""))
    words = re.findall(r"[^\W_]+", re.sub(r"^\d+[a-z]?[.)]?\s", "", text_key(label)))
    return " ".join(word for word in words if word not in _FILLERS)


def is_revised(label: str) -> bool:
    return _REVISED.search(_words(label)) is not None


@lru_cache(maxsize=4096)
def field_of(label: str) -> str | None:
    if not label or len(label) > 200 or is_revised(label):
        return None
    for words in (_words(label), _words(_BRACKETS.sub(" ", label))):
        for name, pattern in _PATTERNS.items():
            if pattern.fullmatch(words):
                return name
    return None


def header_score(cells: list[str]) -> int:
    """Return the number of fields that a row names."""
    return len({field_of(cell) for cell in cells} - {None})
