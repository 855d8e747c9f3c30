"""Decides what each column holds, from its label, its content and its position."""

import dataclasses
from collections import Counter
from dataclasses import dataclass

from ....editing.details import ESTIMATES
from ....model.errors import FmeaError
from ....model.scales import RATINGS
from ..files.grids import column_letter
from .choice import FIGURE_KINDS, Choice
from .contents import Kind
from .details import holds_numbers, take_details
from .fields import ANALYSED, CONTROLS, EFFECTS, KEEP, LEVELS, OF_CONTROL_PLANS, REPEATABLE
from .header import Heading
from .labels import is_later
from .mapping import ColumnMap
from .references import take_references
from .settling import settle
from .vocabulary import vocabulary

_LEAST_SCORE = 0.35
_WORDED = ("mode", "function", "cause", *EFFECTS, *CONTROLS, "recommended_action")
_OF_FACTORS = {"ratio", "beta", "time", "failure", "mode", "effect", "probability"}
_TRIPLES = ("parent", "item", "lower_element", "parent_function", "function", "lower_function")


@dataclass(frozen=True, slots=True)
class Column:
    """A column's letter and label, and the field that it holds, if that is known.

    A column that is not `analysed` is kept as text. `sample` is the start of its first text.
    """

    letter: str
    label: str
    field: str | None
    analysed: bool
    sample: str = dataclasses.field(default="", compare=False)


def decide_columns(
    headings: list[Heading], body: list[list[str]], mapping: ColumnMap
) -> tuple[list[Column], list[str]]:
    """Return the columns, and notes on the choices that a user may doubt."""
    choice = Choice(headings, body)
    _take_mapped(choice, mapping)
    _refuse_twins(choice)
    _take_triples(choice)
    take_references(choice)
    take_details(choice)
    _take_by_label(choice, forgive_typos=False)
    _take_letters(choice)
    _take_by_label(choice, forgive_typos=True)
    _take_by_arithmetic(choice)
    settle(choice, mapping.rate_unit)
    columns = [
        Column(column_letter(index), label, field, field in (*ANALYSED, *OF_CONTROL_PLANS))
        for index, label in enumerate(choice.names)
        for field in [None if choice.fields.get(index) == KEEP else choice.fields.get(index)]
    ]
    return columns, choice.notes


def _take_mapped(choice: Choice, mapping: ColumnMap) -> None:
    forms: list[tuple[str, ...]] = [
        (name, f"{it.group} {it.own}", it.own, it.own.partition("\n")[0])
        for name, it in zip(choice.names, choice.headings, strict=True)
    ]
    choice.fields = mapping.apply(forms)
    choice.mapped = set(choice.fields)
    for field, times in Counter(choice.fields.values()).items():
        if (
            times > 1
            and field not in (KEEP, *REPEATABLE)
            and not (times == 3 and field in ESTIMATES)
        ):
            raise FmeaError(f"two columns are mapped to {field}. Map one of them to {KEEP}.")


def _refuse_twins(choice: Choice) -> None:
    modes = Counter(
        choice.headings[index].text
        for index in choice.free()
        if choice.headings[index].read().fields.get("mode", 0) == 1 and choice.filled(index)
    )
    labels = Counter(heading.text for heading in choice.headings if heading.own)
    if 2 in modes.values() and sum(times > 1 for times in labels.values()) > 2:
        raise FmeaError("two tables stand side by side. Move one under the other.")


def _take_triples(choice: Choice) -> None:
    """AIAG-VDA numbers its three levels, and then their three functions, in any language."""
    numbers = "".join(
        it.text[0] if it.text[1:2] in (".", "、", ")") else " " for it in choice.headings
    )
    if (start := numbers.find("123123")) >= 0:
        for index, field in enumerate(_TRIPLES, start):
            if index not in choice.fields and choice.column_of(field) is None:
                choice.fields[index] = field


def _take_by_label(choice: Choice, forgive_typos: bool) -> None:
    labels = {index: choice.headings[index].read(forgive_typos) for index in choice.free()}
    is_fmeda = any(
        "coverage" in label.concepts and choice.is_coverage(index)
        for index, label in labels.items()
    )
    offers = [
        (score * _fit(choice, index, field), index, field)
        for index, label in labels.items()
        for field, score in label.fields.items()
        if not (is_fmeda and label.concepts <= {"mechanism", "coverage"})
        if not (forgive_typos and (field in choice.fields.values() or "?" in choice.names[index]))
    ]
    offers = [offer for offer in offers if offer[0] >= _LEAST_SCORE]
    modes = [(score, -index) for score, index, field in offers if field == "mode"]
    if modes and choice.column_of("mode") is None:
        choice.fields[-max(modes)[1]] = "mode"
    actions = [index for _, index, field in offers if field == "recommended_action"]

    def order(offer: tuple[float, int, str]) -> tuple[float, int]:
        score, index, field = offer
        mode = choice.column_of("mode") or 0
        is_beyond = any(min(mode, index) < action < max(mode, index) for action in actions)
        if field in RATINGS:  # Among ratings, position tells more than wording.
            score = (0.99 if score > 0.75 else score) - 0.1 * is_beyond
        return -score, choice.distance(index)

    for _, index, field in sorted(offers, key=order):
        if index not in choice.fields and field != "mode":
            choice.take(index, field)


def _fit(choice: Choice, index: int, field: str) -> float:
    """Return how well a column's content suits a field, from 0 to 1."""
    kind, concepts = choice.kinds[index], choice.headings[index].read(True).concepts
    if field.removeprefix("revised_") in RATINGS:
        if not concepts & {*RATINGS, "probability"}:  # "Consequence" or "Impact"
            return kind is Kind.RANKS or (kind is Kind.CLASSES and "effect" in concepts)
        if "occurrence" in field and "probability" in concepts and choice.is_fractions(index):
            return 0
        if kind is Kind.EMPTY and not concepts & set(RATINGS):
            return 0  # An empty "Probability" must not take the place of a filled "O".
        if kind is Kind.TEXT:
            return 0 if "detection" in field or concepts & {"effect", "cause"} else 0.4
        is_control = "detection" in field and concepts & {"control", "method", "action"}
        return (0 if is_control else 0.85) if kind is Kind.EMPTY else 1
    if field == "probability":
        return 1 if choice.is_fractions(index) else 0.8 if kind is Kind.EMPTY else 0
    if field in ("mode_ratio", "effect_probability", "operating_time"):
        # These lower a rate, so "Duty ratio" or "β factor" must not pass for them.
        is_plain = choice.headings[index].read().is_plain and concepts <= _OF_FACTORS
        return is_plain and holds_numbers(choice, index)
    if field == "failure_rate" and kind is Kind.TEXT:
        return 0.9 * holds_numbers(choice, index)
    if field in ("failure_rate", "rpn"):
        return 1 if kind in FIGURE_KINDS else 0.9 if kind is Kind.EMPTY else 0.4 * (field == "rpn")
    if field in _WORDED:
        if field == "mode" and "mode" in concepts and "failure" in concepts:
            return 1 if kind is Kind.TEXT else 0.4 if kind in FIGURE_KINDS else 0.9
        is_graded = kind is Kind.CLASSES and (field in EFFECTS or "detection" in field)
        if kind in FIGURE_KINDS or (
            is_graded and "control" not in concepts and choice.has_degrees(index)
        ):
            return 0
        return 0.9 if kind is not Kind.TEXT else 1
    if field in LEVELS:
        return 0.75 if kind in FIGURE_KINDS or kind is Kind.EMPTY else 1
    if field == "id":
        is_worded = sum(" " in cell for cell in choice.cells[index]) * 2 > choice.filled(index)
        return 0.5 if is_worded else 1 if choice.filled(index) else 0.8
    return 1


def _take_letters(choice: Choice) -> None:
    """Read one-letter labels by the convention that explains the most of them."""
    letters: dict[str, list[int]] = {}
    for index in sorted(choice.free(), key=choice.distance):
        letter = choice.headings[index].read().letter
        if letter == "p" and choice.is_fractions(index) and choice.column_of("probability") is None:
            choice.fields[index] = "probability"
        elif letter and choice.kinds[index] is not Kind.TEXT:
            letters.setdefault(letter, []).append(index)
    named = [choice.column_of(name) is not None for name in RATINGS]

    def explained(triple: str) -> tuple[int, int]:
        pairs = list(zip(triple, named, strict=True))
        found = sum(letter in letters and not is_named for letter, is_named in pairs)
        return sum(letter in letters for letter in triple), found

    triple = max(vocabulary().letters, key=explained)
    is_plain = set(letters) <= set(vocabulary().letters[0])
    if is_plain or max(explained(triple)[0], explained(triple)[1] + sum(named)) < 2:
        triple = vocabulary().letters[0]
    for letter, name in zip(triple, RATINGS, strict=True):
        for index in letters.get(letter, ()):
            is_revised = is_later(choice.headings[index].read().concepts)
            named_at = choice.column_of(name)
            if named_at is not None and not is_revised and _comes_first(choice, index, named_at):
                choice.fields[index] = name
                del choice.fields[named_at]
                index = named_at
            choice.take(index, f"revised_{name}" if is_revised else name)


def _comes_first(choice: Choice, index: int, other: int) -> bool:
    """Tell whether a lettered rating should displace one that only a word made a rating."""
    if other in choice.mapped or choice.kinds[index] is not Kind.RANKS:
        return False
    return choice.kinds[other] is not Kind.RANKS or choice.distance(index) + 2 < choice.distance(
        other
    )


def _take_by_arithmetic(choice: Choice) -> None:
    """Find the risk number, or a rating with an unknown label, by S × O × D."""
    for prefix in ("", "revised_"):
        known = [choice.column_of(prefix + name) for name in RATINGS]
        ratings, product = (
            [it for it in known if it is not None],
            choice.column_of(f"{prefix}rpn"),
        )
        for index in choice.free():
            if choice.kinds[index] not in FIGURE_KINDS:
                continue
            if product is None and len(ratings) == 3 and choice.multiply(ratings, index):
                choice.fields[index] = f"{prefix}rpn"
                break
            concepts = choice.headings[index].read().concepts
            if product is None or len(ratings) != 2 or "priority" in concepts:
                continue
            if choice.multiply([*ratings, index], product) and not choice.multiply(
                ratings, product
            ):
                choice.fields[index] = prefix + RATINGS[known.index(None)]
                choice.notes.append(
                    f'"{choice.names[index]}" is read as the {choice.fields[index]}, since it '
                    "completes the RPN."
                )
                break
