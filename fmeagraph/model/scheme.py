"""A rating scheme: the scales, classes and acceptance matrix that a project is judged by."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated as A

from .scales import Scale
from .text import folded

_CLASS_PREFIX = re.compile(r"^(?:class|category|cat|level)\b\.? ?")


class RankBy(StrEnum):
    """What a ranking can put first."""

    SEVERITY = "severity"
    ACTION_PRIORITY = "action-priority"
    RPN = "rpn"
    OCCURRENCE = "occurrence"
    DETECTION = "detection"


@dataclass(frozen=True, slots=True)
class Rank:
    """One step of a scale."""

    rank: A[int, "Its number."]
    criterion: A[str | None, "When to give it."]
    probability: A[float | None, "The probability that an occurrence rank stands for."]


@dataclass(frozen=True, slots=True)
class RatingScale:
    """The ranks of one rating."""

    top: A[int, "The ranks run from 1 to this."]
    lowest_is_worst: A[bool, "Whether 1 is the worst."]
    ranks: A[tuple[Rank, ...], "The ranks, from 1."]


@dataclass(frozen=True, slots=True)
class SeverityClass:
    """A column of the criticality matrix."""

    name: A[str, "Its name, such as II."]
    meaning: A[str, "Its word, such as marginal."]
    ranks: A[tuple[int, ...], "The severity ranks that fall into it."]


@dataclass(frozen=True, slots=True)
class FrequencyClass:
    """A row of the criticality matrix."""

    name: A[str, "Its name, such as D."]
    meaning: A[str, "Its word, such as remote."]
    least_probability: A[float, "The probability at which it begins."]
    acceptance: A[tuple[str, ...], "The acceptance with each severity class, from the mildest."]


@dataclass(frozen=True, slots=True)
class Scheme:
    """A rating scheme."""

    name: A[str, "Its short name."]
    title: A[str, "Its title."]
    note: A[str | None, "Where its tables come from."]
    severity: A[RatingScale, "The scale of severity."]
    occurrence: A[RatingScale | None, "The scale of occurrence, if it has one."]
    detection: A[RatingScale | None, "The scale of detection, if it has one."]
    ranking: A[tuple[RankBy, ...], "What a ranking goes by, in turn."]
    severity_classes: A[tuple[SeverityClass, ...], "From the mildest to the worst."]
    frequency_classes: A[tuple[FrequencyClass, ...], "From the rarest up."]
    acceptance: A[tuple[str, ...], "The acceptance classes, from the most acceptable."]


def scale_of(scheme: Scheme, rating: str) -> Scale | None:
    own: RatingScale | None = getattr(scheme, rating)
    return Scale(own.top, own.lowest_is_worst) if own else None


def class_scale(scheme: Scheme) -> Scale:
    """Return the scale of the severity classes' numbers, which run the way that ranks do."""
    return Scale(len(scheme.severity_classes), scheme.severity.lowest_is_worst)


def class_index(classes: Sequence[SeverityClass | FrequencyClass], text: str) -> int | None:
    """Find the class of "II", "Cat. II", "critical" or "II - critical".

    A name beside another class's meaning is None: the sheet then follows another standard.
    """
    key = _CLASS_PREFIX.sub("", folded(text))
    parts = [it.strip(" .)") for it in re.split(r"\s*[-–—:(/=]\s*", key)]
    is_named = key.split(" ")[0] in {folded(it.name) for it in classes}
    parts = [key, *parts, *(key.split(" ", 1) if is_named else ())]
    found = {
        index
        for index, it in enumerate(classes)
        if folded(it.name) in parts or (it.meaning and folded(it.meaning) in parts)
    }
    return found.pop() if len(found) == 1 else None


def frequency_index(scheme: Scheme, probability: float) -> int:
    # A sum that comes to a class's limit must not fall below it by rounding.
    rounded = float(f"{probability:.12g}")
    return sum(it.least_probability <= rounded for it in scheme.frequency_classes) - 1
