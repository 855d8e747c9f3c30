"""Finds the columns of an FMEA that cite keys, and those that give a row's or an item's own."""

import re
from collections.abc import Sequence

from ....model.keys import family_of
from ....model.text import name_key
from .choice import Choice
from .contents import says_nothing
from .fields import LEVELS
from .hazardwords import cited_keys, holds_only_keys, kind_in_label, kind_of_keys, topics
from .labels import KEPT_MARK, read_label

_OF_FAILURES = frozenset({"failure", "mode", "cause", "effect", "problem", "risk"})
_OF_ITEMS = frozenset({*LEVELS, "step", "process"})


def take_references(choice: Choice) -> None:
    """Give their field to the columns that cite hazards, goals or rows of another level."""
    for index in choice.free():
        heading = choice.headings[index]
        others = (other for at, other in enumerate(choice.headings) if at != index)
        has_other_mode = "mode" in choice.fields.values() or any(
            other.read().fields.get("mode", 0) > 0.6 for other in others
        )
        # A column of nothing but keys is no column of modes, whatever else the table has.
        may_cite = has_other_mode or holds_only_keys(choice.cells[index][:50])
        if may_cite and (field := reference_field(heading.text, choice.cells[index])):
            choice.fields[index] = field


def reference_field(label: str, cells: Sequence[str]) -> str | None:
    """Return "references" or "cause_references" if a column is one, by its label and its cells."""
    said, meaning = topics(label), read_label(label)
    if label.endswith(KEPT_MARK) or "aside" in said:
        return None
    is_upwards = "leads_to" in said or kind_in_label(label)
    if all(map(says_nothing, cells)):
        is_bare = not meaning.concepts - {"id", "problem"}
        if "caused_by" in said:
            return "cause_references" if "any_id" in said else None
        return "references" if is_upwards and (is_bare or "any_id" in said) else None
    if not (said or meaning.concepts <= {"id"} or not meaning.is_familiar):
        return None
    keys = cited_keys(cells[:50])
    if not keys:
        return None
    is_list, is_numbers = holds_only_keys(cells[:50]), all(key.isdecimal() for key in keys)
    if is_numbers and not ("any_id" in said and kind_in_label(label)):
        return None
    if "caused_by" in said:
        return "cause_references" if is_list else None
    if is_upwards:  # "Effect on the safety goal" is an effect, which cites in its own way.
        return "references" if is_list or not meaning.concepts & {"effect", "cause"} else None
    # One letter, as in "H-3", starts too many other ids to tell a column without a label.
    is_telling = kind_of_keys(keys) and all(len(family_of(key)) > 1 for key in keys)
    return "references" if is_list and is_telling and "id" not in said else None


def is_id_label(label: str) -> bool:
    """Tell whether a label may stand over the ids of rows or of items."""
    is_other = "requirement" in topics(label) or label.endswith(KEPT_MARK)
    meaning = read_label(label)
    is_plain = "id" in meaning.fields and (meaning.is_plain or "failure" in meaning.concepts)
    return not is_other and (is_plain or bool(topics(label) & {"id", "part_number"}))


def key_role(label: str, rows: Sequence[tuple[str, object, str | None]]) -> str:
    """Return "key" if a column of ids tells rows apart, and "item_key" if it tells items apart.

    `rows` has each row's id with its item and its mode.
    """
    concepts = read_label(label).concepts
    if concepts & _OF_FAILURES:
        return "key"
    ids: dict[object, set[str]] = {}
    modes: dict[str, set[str]] = {}
    for text, item, mode in rows:
        if text:
            ids.setdefault(item, set()).add(text)
            modes.setdefault(text, set()).update([name_key(mode)] if mode else [])
    is_one_each = all(len(texts) == 1 for texts in ids.values())
    is_repeated = any(len(texts) > 1 for texts in modes.values())
    if "part_number" in topics(label) or re.search(r"(?i)\bop\b|工序", label):
        return "item_key"
    is_of_items = bool(concepts & _OF_ITEMS)
    return (
        "item_key"
        if (is_one_each and (is_of_items or is_repeated)) or (is_of_items and is_repeated)
        else "key"
    )
