"""Corrects the choices that only look wrong once all columns have a field."""

import re

from ....model.actions import TEXTS
from ....model.scales import RATINGS
from ....model.text import folded
from ..units import NAME_THE_UNIT, rate_unit
from .choice import AFTER_AN_ACTION, FIGURE_KINDS, Choice
from .contents import Kind
from .fields import CONTROLS, LEVELS


def settle(choice: Choice, given_unit: str | None) -> None:
    _settle_codes(choice)
    _settle_effects(choice)
    _settle_ratings(choice)
    _settle_phase(choice)
    _settle_structure(choice)
    _settle_rates(choice, given_unit)
    _settle_owner(choice)
    actions = [choice.column_of(name) for name in ("recommended_action", "owner")]
    for index, field in sorted(choice.fields.items()):
        # AIAG-VDA lists planned prevention and detection after the current ones.
        is_second = field in CONTROLS and field in (choice.fields.get(i) for i in range(index))
        is_planned = is_second and "action" in choice.headings[index].read().concepts
        if is_planned and index not in choice.mapped and any(actions):
            choice.fields[index] = AFTER_AN_ACTION.get(field, field)


def _settle_codes(choice: Choice) -> None:
    """Where one label spans a column of codes and a column of texts, take the texts."""
    for index, field in list(choice.fields.items()):
        beside = index + 1
        is_open = beside in choice.free() and not choice.headings[beside].own
        is_worded = field in ("mode", "cause", *LEVELS) and index not in choice.mapped
        if is_open and is_worded and choice.is_codes(index) and choice.kinds[beside] is Kind.TEXT:
            choice.fields[beside] = choice.fields.pop(index)


def _settle_effects(choice: Choice) -> None:
    """Beside an effect on the system, an effect on the part is the local one."""
    effects = [index for index, field in choice.fields.items() if field == "effect"]
    near = [
        index
        for index in effects
        if choice.headings[index].read().concepts & {"item", "component", "step", "function"}
        and not choice.headings[index].read().concepts & {"system", "end"}
    ]
    if len(near) < len(effects) and choice.column_of("local_effect") is None:
        choice.fields.update((it, "local_effect") for it in near if it not in choice.mapped)


def _settle_ratings(choice: Choice) -> None:
    revised = {i: it for i, it in choice.fields.items() if it.startswith("revised_")}
    if not set(RATINGS) & set(choice.fields.values()) and not choice.mapped & set(revised):
        for index, field in revised.items():
            if choice.column_of(field.removeprefix("revised_")) is None:
                choice.fields[index] = field.removeprefix("revised_")
        if set(RATINGS) & set(choice.fields.values()):
            choice.notes.append("The only ratings are labelled as revised. They are used.")
    missing = [name for name in RATINGS if choice.column_of(name) is None]
    for index in choice.free() if missing else ():
        if choice.kinds[index] is Kind.RANKS and len(set(choice.cells[index])) < choice.filled(
            index
        ):
            choice.notes.append(
                f'"{choice.names[index]}" holds small numbers, and is not analysed. If it is a '
                f'rating, add --map "{choice.names[index]}={missing[0]}".'
            )
            break


def _settle_structure(choice: Choice) -> None:
    levels = {i: it for i, it in choice.fields.items() if it in LEVELS and i not in choice.mapped}
    for index in sorted(levels, key=lambda index: choice.kinds[index] is Kind.TEXT):
        label, others = choice.headings[index].read(), set(choice.fields) - {index}
        if not any(choice.fields[other] in LEVELS for other in others):
            continue
        if "function" in label.fields and choice.column_of("function") is None:
            is_lowest = all(choice.distance(i) >= choice.distance(index) for i in levels)
            is_item = choice.fields[index] in ("item", "component") and _alone(choice, index)
            if is_lowest and not is_item:
                choice.fields[index] = "function"
        elif _is_stray(choice, index):
            del choice.fields[index]
        elif (
            _numbers_the_next(choice, index)
            or choice.kinds[index] in FIGURE_KINDS
            or label.concepts & {"id", "kind", "status"}
        ):
            del choice.fields[index]  # A number or a type, beside the column that names the item.
            if "kind" not in label.concepts:
                choice.take(index, "id")
    if choice.column_of("parent") is not None:
        # The parent column gives the hierarchy, so only the lowest level names the item.
        ranked = sorted((LEVELS.index(it), i) for i, it in choice.fields.items() if it in LEVELS)
        for _, index in ranked[:-1]:
            del choice.fields[index]


def _is_stray(choice: Choice, index: int) -> bool:
    """Tell whether a label only has a level's word in it, far from the real level columns."""
    mode = choice.column_of("mode") or 0
    others = [i for i, it in choice.fields.items() if it in LEVELS and i != index]
    is_apart = all((other < mode) != (index < mode) for other in others)
    return is_apart and not choice.headings[index].read().is_plain


def _numbers_the_next(choice: Choice, index: int) -> bool:
    """Tell whether a column holds codes such as OP10 for the names right beside it."""
    beside = index + 1
    if (
        choice.fields.get(beside) not in LEVELS
        or not choice.is_codes(index)
        or choice.is_codes(beside)
    ):
        return False
    pairs = {it for it in zip(choice.cells[index], choice.cells[beside], strict=True) if any(it)}
    return len(pairs) == len(dict(pairs)) == len({name for _, name in pairs})


def _alone(choice: Choice, index: int) -> bool:
    """Tell whether no other column names the lowest level."""
    return not any(it in ("item", "component") for i, it in choice.fields.items() if i != index)


def _settle_rates(choice: Choice, given_unit: str | None) -> None:
    index = choice.column_of("failure_rate")
    if index is None or choice.kinds[index] not in FIGURE_KINDS or index in choice.mapped:
        return
    if not rate_unit(choice.names[index]) and not given_unit:
        choice.notes.append(
            f'"{choice.names[index]}" gives no unit, so it is not used. {NAME_THE_UNIT} '
            "Or add --rate-unit."
        )
        del choice.fields[index]


def _settle_phase(choice: Choice) -> None:
    """A "Phase" is a level of a process, unless it stands behind the item that it is said of."""
    levels = [index for index, field in choice.fields.items() if field in LEVELS]
    for index in (it for it, name in enumerate(choice.names) if folded(name) == "phase"):
        mode = choice.column_of("mode") or 0
        is_behind = any((it < index) == (it < mode) for it in levels if it != index)
        if is_behind and index not in choice.mapped and choice.column_of("phase") is None:
            choice.fields[index] = "phase"


def _settle_owner(choice: Choice) -> None:
    """A column "Action / owner" holds the actions, where no other column does."""
    index = choice.column_of("owner")
    if index is None or index in choice.mapped or set(TEXTS) & set(choice.fields.values()):
        return
    if "action" in choice.headings[index].read().concepts and re.search(
        "[/&,+]", choice.names[index]
    ):
        choice.fields[index] = "recommended_action"
