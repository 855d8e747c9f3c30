"""The codes of findings, as `codes.toml` lists them."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Annotated as A


class Level(StrEnum):
    """An ERROR makes a result wrong or leaves a severe risk. A WARNING is a gap or a doubt."""

    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, slots=True)
class CheckCode:
    """A kind of finding. Its `code` never changes."""

    code: A[str, "The code."]
    level: A[Level, "How much it weighs."]
    meaning: A[str, "What it says."]


@cache
def check_codes() -> dict[str, CheckCode]:
    """Return every kind of finding, by its code."""
    import tomllib
    from importlib.resources import files

    data = tomllib.loads(files(__package__).joinpath("codes.toml").read_text("utf-8"))
    return {
        code: CheckCode(code, level, meaning)
        for level in Level
        for code, meaning in data[level].items()
    }
