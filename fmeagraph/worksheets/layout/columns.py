"""Decides what each column holds, from its label, its content and its position."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from ...model.errors import FmeaError
from ...model.scales import RATINGS
from ..files.grids import column_letter
from ..values import NAME_THE_UNIT, number, rate_unit
from .contents import Kind, column_kind, rank_value
from .fields import ANALYSED, CONTROLS, EFFECTS, KEEP, LEVELS, REPEATABLE
from .header import Heading
from .labels import KEPT_MARK, is_later, read_label
from .mapping import ColumnMap
from .vocabulary import vocabulary

_SAMPLE_ROWS = 500
_LEAST_SCORE = 0.35
_FIGURES = (Kind.RANKS, Kind.NUMBERS)
_WORDED = ("mode", "function", "cause", *EFFECTS, *CONTROLS, "recommended_action")
_REVISABLE = (*RATINGS, "rpn", "action_priority")
_AFTER_AN_ACTION = {name: f"revised_{name}" for name in _REVISABLE} | {
    "prevention_control": "prevention_action",
    "detection_control": "detection_action",
}


@dataclass(frozen=True, slots=True)
class Column:
    """A column's letter and label, and the field that it holds, if that is known.

    A column that is not `analysed` is kept as text.
    """

    letter: str
    label: str
    field: str | None
    analysed: bool


def decide_columns(
    headings: list[Heading], body: list[list[str]], mapping: ColumnMap
) -> tuple[list[Column], list[str]]:
    """Return the columns, and notes on the choices that a user may doubt."""
    choice = _Choice(headings, body)
    choice.take_mapped(mapping)
    choice.take_by_label(forgive_typos=False)
    choice.take_letters()
    choice.take_by_label(forgive_typos=True)
    choice.take_by_arithmetic()
    choice.settle()
    columns = [
        Column(column_letter(index), label, field, field in ANALYSED)
        for index, label in enumerate(choice.names)
        for field in [None if choice.fields.get(index) == KEEP else choice.fields.get(index)]
    ]
    return columns, choice.notes


def _unique_names(headings: list[Heading]) -> list[str]:
    """Give each column a name of its own: with its group's label if need be, or a number."""
    names: list[str] = []
    seen: Counter[str] = Counter()
    for index, heading in enumerate(headings):
        name = heading.text.removesuffix(KEPT_MARK) or f"Column {column_letter(index)}"
        is_moved = is_later(heading.read().concepts) and not is_later(read_label(name).concepts)
        if heading.group and (name in seen or is_moved):
            name = f"{' '.join(heading.group.split())}: {name}"
        seen[name] += 1
        while name in names:
            name = f"{name} ({seen[name]})"
        names.append(name)
    return names


class _Choice:
    def __init__(self, headings: list[Heading], body: list[list[str]]) -> None:
        self.headings, self.names = headings, _unique_names(headings)
        sample = body[:_SAMPLE_ROWS]
        for index in range(len(headings)) if len(body) > _SAMPLE_ROWS else ():
            if not any(row[index] for row in sample if index < len(row)):
                sample += islice((row for row in body if any(row[index : index + 1])), 50)
        self.cells = [
            [row[index] if index < len(row) else "" for row in sample]
            for index in range(len(headings))
        ]
        self.kinds = [column_kind(cells) for cells in self.cells]
        self.fields: dict[int, str] = {}
        self.mapped: set[int] = set()
        self.notes: list[str] = []

    def column_of(self, field: str) -> int | None:
        return next((index for index, it in self.fields.items() if it == field), None)

    def free(self) -> list[int]:
        return [index for index in range(len(self.headings)) if index not in self.fields]

    def distance(self, index: int) -> int:
        return abs(index - (self.column_of("mode") or 0))

    def take_mapped(self, mapping: ColumnMap) -> None:
        forms: list[tuple[str, ...]] = [
            (name, f"{it.group} {it.own}", it.own, it.own.partition("\n")[0])
            for name, it in zip(self.names, self.headings, strict=True)
        ]
        self.fields = mapping.apply(forms)
        self.mapped = set(self.fields)
        for field, times in Counter(self.fields.values()).items():
            if times > 1 and field not in (KEEP, *REPEATABLE):
                raise FmeaError(f"two columns are mapped to {field}. Map one of them to {KEEP}.")

    def take_by_label(self, forgive_typos: bool) -> None:
        labels = {index: self.headings[index].read(forgive_typos) for index in self.free()}
        is_fmeda = any("coverage" in label.concepts for label in labels.values())
        offers = [
            (score * self.fit(index, field), index, field)
            for index, label in labels.items()
            for field, score in label.fields.items()
            if not (is_fmeda and field == "cause" and "cause" not in label.concepts)
            if not (forgive_typos and field in self.fields.values())
        ]
        offers = [offer for offer in offers if offer[0] >= _LEAST_SCORE]
        modes = [(score, -index) for score, index, field in offers if field == "mode"]
        if modes and self.column_of("mode") is None:
            self.fields[-max(modes)[1]] = "mode"
        actions = [index for _, index, field in offers if field == "recommended_action"]

        def order(offer: tuple[float, int, str]) -> tuple[float, int]:
            score, index, field = offer
            mode = self.column_of("mode") or 0
            is_beyond = any(min(mode, index) < action < max(mode, index) for action in actions)
            if field in RATINGS:  # Among ratings, position tells more than wording.
                score = (0.99 if score > 0.75 else score) - 0.1 * is_beyond
            return -score, self.distance(index)

        for _, index, field in sorted(offers, key=order):
            if index not in self.fields and field != "mode":
                self.take(index, field)

    def take(self, index: int, field: str) -> None:
        taken = self.column_of(field)
        if taken is None:
            self.fields[index] = field
        elif (later := _AFTER_AN_ACTION.get(field)) and field in _REVISABLE:
            is_weak = "effect" in self.headings[index].read().concepts
            if self.column_of(later) is None and abs(index - taken) > 1 and not is_weak:
                self.fields[index] = later
        elif field in REPEATABLE and taken not in self.mapped:
            self.fields[index] = field
        elif field in ("item", "component") and self.kinds[index] is Kind.TEXT:
            # Two levels with like labels: the one further from the failure mode holds the other.
            is_plain = self.headings[index].read().fields.get(field) == 1
            if is_plain and self.column_of("assembly") is None and taken not in self.mapped:
                upper, lower = sorted((index, taken), key=self.distance, reverse=True)
                self.fields.update({upper: "assembly", lower: field})

    def fit(self, index: int, field: str) -> float:
        """Return how well a column's content suits a field, from 0 to 1."""
        kind, concepts = self.kinds[index], self.headings[index].read(True).concepts
        if field.removeprefix("revised_") in RATINGS:
            if not concepts & {*RATINGS, "probability"}:  # "Consequence" or "Impact"
                return kind in (Kind.RANKS, Kind.CLASSES)
            if "occurrence" in field and "probability" in concepts and self.is_fractions(index):
                return 0
            if kind is Kind.TEXT:
                return 0 if "detection" in field or concepts & {"effect", "cause"} else 0.4
            is_control = "detection" in field and concepts & {"control", "method", "action"}
            return (0 if is_control else 0.85) if kind is Kind.EMPTY else 1
        if field == "probability":
            return 1 if self.is_fractions(index) else 0.8 if kind is Kind.EMPTY else 0
        if field in ("failure_rate", "rpn"):
            return 1 if kind in _FIGURES else 0.9 if kind is Kind.EMPTY else 0.4 * (field == "rpn")
        if field in _WORDED:
            if field == "mode" and "mode" in concepts and "failure" in concepts:
                return 1 if kind is Kind.TEXT else 0.9
            is_graded = kind is Kind.CLASSES and (field in EFFECTS or "detection" in field)
            if kind in _FIGURES or (
                is_graded and "control" not in concepts and self.has_degrees(index)
            ):
                return 0
            return 0.9 if kind is not Kind.TEXT else 1
        if field in LEVELS:
            return 0.75 if kind in _FIGURES or kind is Kind.EMPTY else 1
        if field == "id":
            is_worded = sum(" " in cell for cell in self.cells[index]) * 2 > self.filled(index)
            return 0.5 if is_worded else 1
        return 1

    def has_degrees(self, index: int) -> bool:
        """Tell a column of "high" and "low" from one of effects that are named A, B and C."""
        return any(cell.isalpha() and len(cell) > 2 for cell in self.cells[index]) or not all(
            cell.isascii() for cell in self.cells[index]
        )

    def filled(self, index: int) -> int:
        return sum(map(bool, self.cells[index]))

    def is_fractions(self, index: int) -> bool:
        values = [value for cell in self.cells[index] if (value := number(cell)) is not None]
        in_percent = "%" in self.headings[index].own
        return self.kinds[index] in _FIGURES and (in_percent or any(it < 1 for it in values))

    def take_letters(self) -> None:
        """Read one-letter labels by the convention that explains the most of them."""
        letters: dict[str, list[int]] = {}
        for index in sorted(self.free(), key=self.distance):
            letter = self.headings[index].read().letter
            if letter == "p" and self.is_fractions(index) and self.column_of("probability") is None:
                self.fields[index] = "probability"
            elif letter and self.kinds[index] is not Kind.TEXT:
                letters.setdefault(letter, []).append(index)
        named = [self.column_of(name) is not None for name in RATINGS]

        def explained(triple: str) -> tuple[int, int]:
            pairs = list(zip(triple, named, strict=True))
            found = sum(letter in letters and not is_named for letter, is_named in pairs)
            return sum(letter in letters for letter in triple), found

        triple = max(vocabulary().letters, key=explained)
        if max(explained(triple)[0], explained(triple)[1] + sum(named)) < 2:
            triple = vocabulary().letters[0]
        for letter, name in zip(triple, RATINGS, strict=True):
            for index in letters.get(letter, ()):
                is_revised = is_later(self.headings[index].read().concepts)
                named_at = self.column_of(name)
                if named_at is not None and not is_revised and self.comes_first(index, named_at):
                    self.fields[index] = name
                    del self.fields[named_at]
                    index = named_at
                self.take(index, f"revised_{name}" if is_revised else name)

    def comes_first(self, index: int, other: int) -> bool:
        """Tell whether a lettered rating should displace one that only a word made a rating."""
        if other in self.mapped or self.kinds[index] is not Kind.RANKS:
            return False
        return self.kinds[other] is not Kind.RANKS or self.distance(index) + 2 < self.distance(
            other
        )

    def take_by_arithmetic(self) -> None:
        """Find the risk number, or a rating with an unknown label, by S × O × D."""
        for prefix in ("", "revised_"):
            known = [self.column_of(prefix + name) for name in RATINGS]
            ratings, product = (
                [it for it in known if it is not None],
                self.column_of(f"{prefix}rpn"),
            )
            for index in self.free():
                if self.kinds[index] not in _FIGURES:
                    continue
                if product is None and len(ratings) == 3 and self.multiply(ratings, index):
                    self.fields[index] = f"{prefix}rpn"
                    break
                concepts = self.headings[index].read().concepts
                if product is None or len(ratings) != 2 or "priority" in concepts:
                    continue
                if self.multiply([*ratings, index], product) and not self.multiply(
                    ratings, product
                ):
                    self.fields[index] = prefix + RATINGS[known.index(None)]
                    self.notes.append(
                        f'"{self.names[index]}" is read as the {self.fields[index]}, since it '
                        "completes the RPN."
                    )
                    break

    def multiply(self, factors: list[int], product: int) -> bool:
        rows = zip(*(map(rank_value, self.cells[i]) for i in (product, *factors)), strict=True)
        agree = [row[0] == math.prod(row[1:]) for row in rows if all(row)]
        return bool(agree) and sum(agree) >= 0.7 * len(agree)

    def settle(self) -> None:
        self._settle_ratings()
        self._settle_structure()
        self._settle_rates()
        actions = [self.column_of(name) for name in ("recommended_action", "responsible")]
        for index, field in sorted(self.fields.items()):
            # AIAG-VDA lists planned prevention and detection after the current ones.
            is_second = field in CONTROLS and field in (self.fields.get(i) for i in range(index))
            is_planned = is_second and "action" in self.headings[index].read().concepts
            if is_planned and index not in self.mapped and any(actions):
                self.fields[index] = _AFTER_AN_ACTION.get(field, field)

    def _settle_ratings(self) -> None:
        revised = {i: it for i, it in self.fields.items() if it.startswith("revised_")}
        if not set(RATINGS) & set(self.fields.values()) and not self.mapped & set(revised):
            for index, field in revised.items():
                if self.column_of(field.removeprefix("revised_")) is None:
                    self.fields[index] = field.removeprefix("revised_")
            if set(RATINGS) & set(self.fields.values()):
                self.notes.append("The only ratings are labelled as revised. They are used.")
        missing = [name for name in RATINGS if self.column_of(name) is None]
        for index in self.free() if missing else ():
            if self.kinds[index] is Kind.RANKS and len(set(self.cells[index])) < self.filled(index):
                self.notes.append(
                    f'"{self.names[index]}" holds small numbers, and is not analysed. If it is a '
                    f'rating, add --map "{self.names[index]}={missing[0]}".'
                )
                break

    def _settle_structure(self) -> None:
        levels = {i: it for i, it in self.fields.items() if it in LEVELS and i not in self.mapped}
        for index in sorted(levels, key=lambda index: self.kinds[index] is Kind.TEXT):
            label, others = self.headings[index].read(), set(self.fields) - {index}
            if not any(self.fields[other] in LEVELS for other in others):
                continue
            if "function" in label.fields and self.column_of("function") is None:
                is_lowest = all(self.distance(i) >= self.distance(index) for i in levels)
                is_item = self.fields[index] in ("item", "component") and self._alone(index)
                if is_lowest and not is_item:
                    self.fields[index] = "function"
            elif self.kinds[index] in _FIGURES or label.concepts & {"id", "kind", "status"}:
                del self.fields[index]  # A number or a type, beside the column that names the item.
                if "kind" not in label.concepts:
                    self.take(index, "id")
        if self.column_of("parent") is not None:
            # The parent column gives the hierarchy, so only the lowest level names the item.
            ranked = sorted((LEVELS.index(it), i) for i, it in self.fields.items() if it in LEVELS)
            for _, index in ranked[:-1]:
                del self.fields[index]

    def _alone(self, index: int) -> bool:
        """Tell whether no other column names the lowest level."""
        return not any(it in ("item", "component") for i, it in self.fields.items() if i != index)

    def _settle_rates(self) -> None:
        index = self.column_of("failure_rate")
        if index is None or self.kinds[index] is Kind.EMPTY:
            return
        factors = [self.column_of(name) for name in ("mode_ratio", "effect_probability")]
        scaling = [it for it in factors if it is not None and self.filled(it)]
        if scaling and index not in self.mapped:
            factor = self.names[scaling[0]]
            self.notes.append(
                f'Failure rates are not used, since "{factor}" would have to scale them.'
            )
        elif not rate_unit(self.names[index]) and index not in self.mapped:
            self.notes.append(
                f'"{self.names[index]}" gives no unit, so it is not used. {NAME_THE_UNIT}'
            )
        else:
            return
        del self.fields[index]
