"""Finds the columns of life costs, FMECA factors and control plans, by `details.toml`."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files

from ....editing.details import ESTIMATES, NUMBERS
from ....model.build.cells import COSTS
from ....model.entities import ActionStatus
from ....model.text import folded
from ..units import POINTS, label_parts, point_of, starts_with_number
from .choice import Choice
from .contents import Kind, says_nothing
from .labels import KEPT_MARK
from .vocabulary import words

_PER_HOUR = re.compile(
    r"(?:/ ?|\b(?:per|an|a|one) )(?:man.|person.)?(?:h|hr|hour|stunde|min|minute)\b"
)
_PER_YEAR = re.compile(r"(?:/ ?|\bper )(?:a|y|yr|year)\b")
# These make a table one of costs. The other labels, such as "Quantity", mean something only there.
_OF_COSTS = {"wage", "part_cost", "outage_cost", "repair_time", "labour_time", "outage_time"}
_SYMBOLS = {"α": "mode_ratio", "alpha": "mode_ratio", "β": "effect_probability"}
_SYMBOLS |= {"beta": "effect_probability"}
# The β of a common-cause model is another thing, and so is a product such as λαβ.
_OTHER_SYMBOL = re.compile(r"factor|faktor|ccf|common|weibull|shape|criticality|[λ=×*·]|αβ|βα")


@cache
def _data() -> tuple[dict[str, str], dict[frozenset[str], str], dict[str, ActionStatus]]:
    data = tomllib.loads(files(__package__).joinpath("details.toml").read_text("utf-8"))
    return (
        {word: concept for concept, text in data["words"].items() for word in words(text)},
        {frozenset(it.split()): field for field, own in data["fields"].items() for it in own},
        {
            " ".join(words(phrase)): ActionStatus(status)
            for status, text in data["statuses"].items()
            for phrase in text.split(",")
        },
    )


def status_named(text: str) -> ActionStatus | None:
    return _data()[2].get(" ".join(words(text)))


@lru_cache(maxsize=1024)
def detail_field(label: str) -> str | None:
    key = folded(label)
    if label.endswith(KEPT_MARK) or len(key) > 80:
        return None
    symbols = {_SYMBOLS[it] for it in words(key) if it in _SYMBOLS}
    if len(symbols) == 1 and not _OTHER_SYMBOL.search(key):
        return symbols.pop()
    concept_of, fields, _ = _data()
    outside = POINTS.sub(" ", _PER_HOUR.sub(" ", label_parts(label)[0]))
    concepts = {concept_of.get(word, "?") for word in words(outside)} - {"filler"}
    is_hourly = _PER_HOUR.search(key)
    field = fields.get(frozenset(concepts | {"hourly"})) if is_hourly else None
    field = field or fields.get(frozenset(concepts))
    if _PER_YEAR.search(key) and field not in ("frequency", "revised_frequency", "annual_hours"):
        return "annual_hours" if field == "operating_time" else None  # Any other is a result.
    if field == "wage" and re.search("fail", key):
        return None
    return None if field == "frequency" and re.search(r"\d ?(?:[-–=]|to) ?\w", key) else field


def holds_numbers(choice: Choice, index: int) -> bool:
    """Tell whether a column is empty, or most of its cells are numbers with or without a unit."""
    cells = [cell for cell in choice.cells[index] if not says_nothing(cell)]
    return 2 * sum(map(starts_with_number, cells)) >= len(cells)


def take_details(choice: Choice) -> None:
    offers: dict[str, list[int]] = {}
    for index in choice.free():
        heading = choice.headings[index]
        grouped = f"{heading.group} {heading.own}" if heading.group else ""
        field = detail_field(grouped) or detail_field(heading.own)
        is_number = field in (*NUMBERS, "mtbf")
        fits = holds_numbers(choice, index) if is_number else choice.kinds[index] is not Kind.RANKS
        fits |= field == "sample_size"
        if field and fits and choice.column_of(field) is None:
            offers.setdefault(field, []).append(index)

    labels = [heading.read().fields for heading in choice.headings]
    found = {*offers, *choice.fields.values(), *(field for it in labels for field in it)}
    has_rates = not found.isdisjoint({"failure_rate", "mtbf", "mode_ratio"})
    costs = {*offers, *choice.fields.values()}.intersection(COSTS)
    has_costs = costs & _OF_COSTS and (len(costs) > 1 or has_rates)
    for field, columns in offers.items():
        if field in (*COSTS, "revised_frequency") and not has_costs:
            continue
        if field == "operating_time" and not has_rates:
            continue
        if field.endswith("frequency") and field in NUMBERS:
            columns = _counts(choice, columns)
        marks = [point_of(choice.headings[index].own) for index in columns]
        if field not in ESTIMATES or len(marks) != 3 or not {"low", "high"} <= set(marks):
            single = [it for it, mark in zip(columns, marks, strict=True) if mark is None]
            columns = single[:1] or columns[:1]
        choice.fields.update(dict.fromkeys(columns, field))


def _counts(choice: Choice, columns: list[int]) -> list[int]:
    """A "Frequency" without a unit is the occurrence, in a table that needs one for its ratings."""
    timed = [it for it in columns if re.search(r"/|\b(per|pro|annual)\b", choice.names[it].lower())]
    others = [choice.headings[it].read() for it in range(len(choice.names)) if it not in columns]
    is_rated = any("severity" in it.concepts or it.letter == "s" for it in others)
    has_own = any(it.letter == "o" or it.fields.get("occurrence", 0) == 1 for it in others)
    return timed or ([] if is_rated and not has_own else columns)
