"""The fields that a label could name. Content and position then decide among them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from .fields import COMPUTED
from .vocabulary import Meaning, meaning, words

KEPT_MARK = " (kept)"
SURE = 0.9

_BRACKETS = re.compile(r"[(\[（【]([^()\[\]（）【】]*)[)\]）】]")
_GUIDANCE = re.compile(r"(?<=\S)(?:\n\n|\s[-–—]\s|:\s).{30,}|\n[^\n]*\?.*", re.DOTALL)
_CODE = re.compile(r"[A-Z]{1,4}[-_.]?\d{2,}")
_STILL_TO_DO = re.compile(
    r"\bto be (?:taken|implemented|completed|done)|(?:estimated|expected|forecast|planned) compl"
    r"|\ba ser(?:em)? |\bzu (?:treffen|ergreifen)|[应應需拟擬将將待]要?[采採]取",
    re.IGNORECASE,
)
_LONGEST = 250

_LEVELS = frozenset({"system", "subsystem", "assembly", "process", "step", "item", "component"})
_MEASURES = frozenset({"control", "action", "method", "prevention", "compensation"})
_RATINGS = frozenset({"severity", "occurrence", "detection", "probability"})
_FAILURES = frozenset({"failure", "mode", "cause", "effect"})
_LATER = frozenset({"revised", "recommended", "taken"})
_PLACES = frozenset({"local", "next", "end"})
# What a word in brackets, or in a label over a group of columns, adds to a label.
_MODIFIERS = _LATER | _PLACES | {"current", "prevention", "lower", "focus"}
_OF_A_GROUP = _LATER | {"current", "control", "action"}


@dataclass(frozen=True, slots=True)
class Label:
    """`fields` scores each field from 0 to 1. `letter` is set where one letter is all it says.

    In a familiar label most words are known, and in a plain one all.
    """

    concepts: frozenset[str]
    fields: dict[str, float]
    letter: str | None
    is_familiar: bool
    is_plain: bool = False


@lru_cache(maxsize=1 << 14)
def read_label(text: str, group: str = "", forgive_typos: bool = False) -> Label:
    """`group` is the label over several columns that this one stands under."""
    text = _GUIDANCE.sub("", text)
    if len(text) > _LONGEST or text.endswith(KEPT_MARK) or _CODE.fullmatch(text):
        return Label(frozenset(), {}, None, text.endswith(KEPT_MARK))
    text = re.sub(r"(?<=[^\W\d_]{3})\((?:e?s|e?n)\)", "", text)
    outside, inside = _BRACKETS.sub(" ", text), _BRACKETS.findall(text)
    own, aside = meaning(outside, forgive_typos), meaning(" ".join(inside), forgive_typos)
    concepts = set(own.concepts) | (_MODIFIERS & set(aside.concepts))
    if aside.concepts in (("rpn",), ("ap",)) and "risk" in concepts:
        concepts.update(aside.concepts)
    if concepts & _MEASURES and "detection" in aside.concepts:
        concepts.add("detection")
    letters = [found[0] for part in (outside, *inside) if len(found := words(part)) == 1]
    letter = next((it for it in letters if len(it) == 1 and not "\u3040" <= it <= "\ud7af"), None)
    if letter is None and concepts <= _MODIFIERS and not own.unknown:
        letter = next((word for word in words(outside) if len(word) == 1), None)
    if not set(own.concepts) - _MODIFIERS or (letter and len(outside.strip()) == 1):
        own, concepts = (aside if aside.concepts else own), concepts | set(aside.concepts)
    is_letters = not re.search(r"\d|[^\W\d_]{2}", outside)
    is_familiar = own.known > own.unknown or is_letters
    if len(outside.strip()) == 1 and outside.strip().isascii():
        concepts -= {"id"}

    above = set(meaning(_BRACKETS.sub(" ", group), forgive_typos).concepts)
    if "analysis" in above:
        above &= _LATER
    stands_alone = concepts - _MODIFIERS - {"failure", "mode", "kind", "system"} or letter
    if {"failure", "mode"} <= concepts or stands_alone:
        is_effect = "effect" in above and concepts <= _LEVELS | _PLACES | {"function"}
        is_item = concepts == {"function"} and len(words(group)) == 1  # "Item" over "Function"
        heads = {"effect"} if is_effect else {"item", "step"} if is_item else set()
        above &= _OF_A_GROUP | heads
    concepts |= above
    if "taken" in concepts and _STILL_TO_DO.search(text):
        concepts = concepts - {"taken"} | {"recommended"}
    fields = {
        field: round(score * _confidence(own), 3)
        for field, score in sorted(_fields(concepts, own.concepts), key=lambda entry: entry[1])
    }
    return Label(frozenset(concepts), fields, letter, is_familiar, is_familiar and not own.unknown)


def _confidence(own: Meaning) -> float:
    return max(0.3, 1 - 0.08 * own.unknown - 0.1 * own.mistyped)


def is_later(concepts: frozenset[str] | set[str]) -> bool:
    """Tell whether a rating's label is about the state after an action."""
    return bool(concepts & (_LATER | {"action"})) and "current" not in concepts


def _fields(c: set[str], order: tuple[str, ...]) -> Iterator[tuple[str, float]]:
    if "links" in c:
        yield "links", 1
    elif "computed" in c:
        if c & {"severity", "rpn", "ap"}:
            yield COMPUTED, 1
    elif "rpn" in c or "ap" in c:
        name = "rpn" if "rpn" in c else "action_priority"
        yield f"revised_{name}" if is_later(c) else name, 1
    else:
        yield from _figures(c)
        yield from _records(c, set(order))
        if c == {"coverage"}:  # DC is also AIAG-VDA's detection control.
            yield "detection_control", 0.5
        if c & _MEASURES and not c & {"responsible", "date", "status"}:
            yield from _measures(c)
        elif "detection" in c:
            yield "detection_control", 0.8
        if not c & (_MEASURES - {"method"}) and not c & {"detection", "rate", "ratio", "beta"}:
            yield from _failures(c, order)
        if not c & (_MEASURES | _RATINGS | {"cause", "effect", "rate", "meta", "responsible"}):
            yield from _structure(c)


def _figures(c: set[str]) -> Iterator[tuple[str, float]]:
    prefix = "revised_" if is_later(c) else ""
    if len(c & {"severity", "occurrence", "detection"}) > 1:
        return
    if "beta" in c:
        yield "effect_probability", 1
    elif "ratio" in c:
        yield "mode_ratio", 1
    elif "time" in c:
        yield "operating_time", 1
    elif "detection" in c:
        yield f"{prefix}detection", 0.7 if c & _MEASURES - {"action"} else 1
    elif "severity" in c:
        yield f"{prefix}severity", 1
    elif "occurrence" in c:
        yield f"{prefix}occurrence", 1
    elif "probability" in c:
        yield f"{prefix}occurrence", 0.9
    elif "effect" in c:
        yield f"{prefix}severity", 0.6
    elif c - {"failure", "current"} in ({"cause"}, {"control"}):  # With "Rating" under it.
        yield "occurrence" if "cause" in c else "detection", 0.4
    if "probability" in c and not prefix and not c & {"detection", "severity", "effect", "beta"}:
        yield "probability", 1
    if "rate" in c and not c & {"ratio", "detection", "coverage"}:
        yield "failure_rate", 1 if "failure" in c else 0.9


def _records(c: set[str], own: set[str]) -> Iterator[tuple[str, float]]:
    if "responsible" in c:
        yield "owner", 1
    elif "date" in c and not {"action", "taken"} <= c and not c & {"rate", "probability"}:
        is_done = "taken" in c and not own & {"revised", "recommended"}
        yield "completion_date" if is_done else "target_date", 0.9
    elif "status" in c and not c & _FAILURES:
        yield "status", 0.9
    elif "remarks" in c and not c & (_RATINGS | _FAILURES):
        yield "remarks", 0.9
    elif "phase" in c:
        yield "phase", 1
    elif "classification" in c and not c & (_RATINGS | _FAILURES | {"risk"}):
        yield "classification", 0.9
    elif "id" in c and not c & (_RATINGS | _MEASURES | {"risk", "requirement", "cause"}):
        yield "id", 0.8 if c & (_LEVELS | _FAILURES) else 0.9
    elif c & {"gate", "logic"} and c <= {"gate", "logic", "kind", "cause", "failure", "mode"}:
        yield "gate", 1
    elif "requirement" in c and not c & _FAILURES:
        yield "requirement", 0.6
    if {"action", "taken"} <= c and "responsible" not in c:
        yield "action_taken", 1


def _measures(c: set[str]) -> Iterator[tuple[str, float]]:
    kinds = [kind for kind in ("prevention", "detection", "compensation") if kind in c]
    kind = kinds[0] if len(kinds) == 1 else None
    if "taken" in c or c & {"id", "analysis"} or c <= {"method", "failure", "mode"}:
        return
    if c & _LATER and "current" not in c:
        yield f"{kind}_action" if kind in ("prevention", "detection") else "recommended_action", 1
    elif kind:
        yield f"{kind}_control", 1
    elif kinds or c & {"control", "current"} or ("failure" in c and not c & _RATINGS):
        yield "control", 1
    elif "action" in c:
        yield "recommended_action", 0.9


def _failures(c: set[str], order: tuple[str, ...]) -> Iterator[tuple[str, float]]:
    if c & {"analysis", "meta", "responsible", "total"}:
        return
    weight = 0.45 if c & (_RATINGS | {"id", "classification", "status", "remarks"}) else 1
    weight *= 0.45 if "criticality" in c else 1
    if "cause" in c and c & {"item", "component"} and not c & {"failure", "lower", "function"}:
        yield "cause_item", 1 if c <= {"cause", "item", "component"} else 0
    if "cause" in c:
        yield "cause", weight * (0.45 if "kind" in c else 0.95 if "effect" not in c else 0.8)
    if "effect" in c:
        if "local" in c and "end" not in c:
            yield "local_effect", weight
        elif c & {"next", "subsystem"} and "end" not in c:
            yield "next_effect", weight
        else:
            yield "effect", weight * (0.45 if "kind" in c else 0.9)
    if c - {"failure"} == {"outcome", "revised"}:
        yield "effect", 0.5
    if "mechanism" in c and "mode" not in c:
        yield "cause", weight * 0.6
    others = [order.index(it) for it in ("cause", "effect") if it in order]
    if "mode" in c and "failure" in c:
        leads = "mode" in order and order.index("mode") < min(others, default=99)
        alone = 0.92 if "kind" in c else 1
        yield "mode", weight * (alone if not c & {"cause", "effect"} else 0.7 if leads else 0)
    elif not c & {"cause", "effect", "mechanism", "phase", "priority", "criticality"}:
        if "failure" in c:
            yield "mode", weight * (0.75 if c & {"kind", "function"} else 0.8)
        elif "mode" in c and not c & _LEVELS:
            yield "mode", weight * 0.7
        elif c & {"problem", "risk"} and not c & ({"kind"} | _LATER):
            yield "mode", weight * (0.6 if "problem" in c else 0.5)


def _structure(c: set[str]) -> Iterator[tuple[str, float]]:
    if "mode" in c or "analysis" in c or ("failure" in c and not c & _LEVELS):
        return
    levels = c & _LEVELS
    if "criticality" in c or ("behaviour" in c and "step" not in c):
        return
    if "function" in c and c & {"next", "lower", "parent"}:
        yield "lower_function" if "lower" in c else "parent_function", 1
    elif "lower" in c:
        yield "lower_element", 1
    elif c & {"parent", "next"}:
        yield "parent", 1
    elif "focus" in c:
        yield "function" if "function" in c else "item", 1
    else:
        if "function" in c:
            yield "function", 0.7 if levels else 1
        weight = (
            0.5
            if c & {"id", "kind", "failure", "status", "classification"}
            else 0.9
            if "function" in c
            else 1
        )
        if "component" in c and not c & {"item", "step"}:
            yield "component", weight
        elif levels & {"item", "step"}:
            yield "item", weight
        elif levels & {"assembly", "process"} and "subsystem" not in c:
            yield "assembly", weight
        elif levels:
            yield "subsystem" if "subsystem" in c else "system", weight
