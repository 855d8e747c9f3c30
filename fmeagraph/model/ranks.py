"""A project's ratings as its scheme reads them: as stated, and after completed actions."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from .actions import in_order_of_completion, status_of
from .caching import cached_property
from .entities import Action, ActionStatus, HazardTable, Row, Worksheet
from .errors import FmeaError
from .ratings import ActionPriority, action_priority, rpn
from .scales import (
    CLASSES,
    FIVE,
    RATINGS,
    TEN,
    Scale,
    Scales,
    declared_scales,
    scales_in_force,
    stated_ratings,
)
from .scheme import class_index, class_scale, scale_of
from .schemefiles import DEFAULT

if TYPE_CHECKING:
    from .graph import Graph


class Ranks(NamedTuple):
    severity: int | None
    occurrence: int | None
    detection: int | None


# The RPN and the Action Priority's place in `PRIORITIES`, as stated and as rolled up. Higher is
# worse, and 0 is none.
Figures = tuple[int, int, int, int]
PRIORITIES = (None, *reversed(ActionPriority))

# Hazards are severe. So this many that are all rated 5 or less are not rated out of ten.
_TELLING_HAZARDS = 3

_ranks = cache(Ranks)
_SEVERITY = attrgetter("severity")


class Ranker:
    def __init__(self, graph: "Graph") -> None:
        self.graph, self.scheme = graph, graph.scheme
        self.has_actions = bool(graph.count(Action))
        self._actions: dict[str, dict[Hashable, list[Action]]] = {}
        self.figures = cache(self._figures)
        self._own = {name: scale_of(self.scheme, name) for name in RATINGS}
        self._falling = {name for name, scale in self._own.items() if scale and scale.falling}

    @cached_property
    def scales(self) -> dict[str, Scales]:
        """The scales of each worksheet. Without a chosen scheme, classes have no order."""
        graph = self.graph.whole
        found = scales_in_force({it: graph.tallies[it.id] for it in graph.worksheets})
        for worksheet in graph.worksheets if graph.chosen_scheme else ():
            was = found[worksheet.id]
            severity, occurrence, detection = (
                self._scale(worksheet, name, getattr(was, name)) for name in RATINGS
            )
            guessed = was.guessed and self.scheme.name == DEFAULT
            found[worksheet.id] = Scales(severity, occurrence, detection, guessed)
        return found

    @cached_property
    def shared_severity_scale(self) -> Scale | None:
        """The scale of severity, if all worksheets have the same."""
        found = {it.severity for it in self.scales.values()}
        return found.pop() if len(found) == 1 else None

    @cached_property
    def of_hazards(self) -> dict[str, int]:
        """The severity of each hazard and goal that has a rank, or a class of the scheme."""
        hazards = self.graph.hazards.values()
        ranks = {hazard.id: hazard.severity for hazard in hazards if hazard.severity}
        if ranks or not self.graph.chosen_scheme:
            return ranks
        classes = class_scale(self.scheme)
        return {
            hazard.id: rank
            for hazard in hazards
            if (rank := self._rank("severity", hazard.severity_class or "", classes))
        }

    @cached_property
    def hazard_scale(self) -> Scale:
        """The scale of hazards' severities: as declared, or else the worksheets' if they fit it."""
        graph, shared = self.graph.whole, self.shared_severity_scale
        ranks = [hazard.severity for hazard in graph.hazards.values() if hazard.severity]
        if not ranks:
            return class_scale(self.scheme)
        tables = graph.all(HazardTable)
        declared = [scale for table in tables if (scale := declared_scales(table).get("severity"))]
        if declared and self._own["severity"] not in declared and "severity" not in self._falling:
            return max(declared, key=lambda scale: scale.top or 0)
        if declared or (graph.chosen_scheme and self.scheme.name != DEFAULT):
            own = self._own["severity"] or TEN
            return own if max(ranks) <= (own.top or 0) else TEN
        stated = (rank for tally in graph.tallies.values() for rank in tally["severity"])
        runs_to_ten = any(isinstance(rank, int) and rank > 5 for rank in stated)
        if runs_to_ten and len(ranks) >= _TELLING_HAZARDS and max(ranks) <= 5:
            return FIVE
        return shared if shared and max(ranks) <= (shared.top or 0) else TEN

    @cached_property
    def hazards_are_comparable(self) -> bool:
        """Whether the hazards' severities are on a scale that worksheets use, or none rates any."""
        tallies = self.graph.whole.tallies
        used = {scales.severity for key, scales in self.scales.items() if tallies[key]["severity"]}
        return not used or self.hazard_scale in used

    def _scale(self, worksheet: Worksheet, name: str, judged: Scale) -> Scale:
        own, declared = self._own[name], declared_scales(worksheet).get(name)
        if declared != CLASSES:
            # IEC 60812 allows other ranges, so its scheme leaves them to the worksheet.
            is_open = self.scheme.name == DEFAULT or (declared and name not in self._falling)
            return judged if own is None or is_open else own
        texts = {it for it in self.graph.whole.tallies[worksheet.id][name] if isinstance(it, str)}
        if own and own.falling and all(self._rank(name, it, own) for it in texts):
            return own
        classes = class_scale(self.scheme)
        known = sum(bool(self._rank(name, it, classes)) for it in texts)
        has_others = any(it[:1].isdecimal() and not self._rank(name, it, classes) for it in texts)
        return classes if name == "severity" and known and not has_others else CLASSES

    def _rank(self, name: str, text: str, scale: Scale) -> int | None:
        """Return the rank that a class's name or number means on this scale."""
        top = scale.top or 0
        if name == "severity" and scale == class_scale(self.scheme):
            index = class_index(self.scheme.severity_classes, text)
            if index is not None:
                return top - index if scale.falling else index + 1
        is_rank = len(text) < 3 and text.isdecimal() and 1 <= int(text) <= top
        return int(text) if is_rank else None

    def stated(self, row: Row) -> Ranks:
        ranks = _ranks(row.severity, row.occurrence, row.detection)
        for cell in row.unranked:
            scale = getattr(self.scales[row.worksheet], cell.label)
            ranks = ranks._replace(**{cell.label: self._rank(cell.label, cell.text, scale)})
        return ranks

    def severity(self, row: Row) -> int | None:
        return self.stated(row).severity if row.unranked else row.severity

    def severities(self, rows: Iterable[Row]) -> Iterator[int | None]:
        """One end effect can stand in every row, so this is quick where all are plain ranks."""
        return map(self.severity if self._has_classes else _SEVERITY, rows)

    @cached_property
    def _has_classes(self) -> bool:
        tallies = self.graph.whole.tallies.values()
        return any(isinstance(it, str) for own in tallies for it in own["severity"])

    def check(self, rows: Iterable[Row]) -> None:
        """Raise `FmeaError` for a rank that is off the chosen scheme's scale."""
        graph = self.graph
        for row in rows if graph.chosen_scheme else ():
            for name, scale in zip(RATINGS, self.scales[row.worksheet][:3], strict=True):
                if scale.top and (rank := getattr(row, name) or 0) > scale.top:
                    raise FmeaError(
                        f"{graph.source(row)}: the {name} {rank} is off the scale {scale} of the "
                        f'scheme "{self.scheme.name}". Correct it, or choose another scheme.'
                    )
        for worksheet in graph.worksheets:
            for name, declared in declared_scales(worksheet).items():
                own = self._own[name]
                if own and own.falling and declared.top not in (None, own.top):
                    raise FmeaError(
                        f"{graph.source_of(worksheet.id)}: {name} is rated {declared} here, but "
                        f'the scheme "{self.scheme.name}" has {own} with 1 as the worst. Choose '
                        "another scheme."
                    )

    def revised(self, row: Row, action: Action) -> Ranks:
        """Return the ratings that an action gives. One that is off the row's scale is None."""
        texts = {cell.label: cell.text for cell in action.unread}
        severity, occurrence, detection = (
            self._rank(
                name,
                str(getattr(action, f"revised_{name}") or texts.get(f"revised_{name}", "")),
                scale,
            )
            for name, scale in zip(RATINGS, self.scales[row.worksheet][:3], strict=True)
        )
        return Ranks(severity, occurrence, detection)

    def actions(self, row: Row) -> list[Action]:
        """Return the completed and then the planned actions on a row's cause."""
        if not (self.has_actions and row.mode):
            return []
        if row.mode not in self._actions:
            found: dict[Hashable, list[Action]] = {}
            for other in self.graph.rows_of(row.mode):
                for action in other.actions:
                    found.setdefault(_line(other), []).append(self.graph.get(Action, action))
            self._actions[row.mode] = {it: in_order_of_completion(own) for it, own in found.items()}
        return self._actions[row.mode].get(_line(row), [])

    def after(self, row: Row, actions: Iterable[Action]) -> Ranks:
        """Return a row's ratings with these actions applied in turn."""
        ranks = self.stated(row)
        for action in actions:
            own, revised = self.graph.rows_of(action.id)[0], self.revised(row, action)
            if (own.effects, self.stated(own).severity) != (row.effects, self.stated(row).severity):
                revised = revised._replace(severity=None)
            pairs = zip(revised, ranks, strict=True)
            ranks = Ranks(*(new or old for new, old in pairs))
        return ranks

    def until(self, row: Row, action: Action) -> list[Action]:
        """Return the actions that were completed before this one, and then this one."""
        done = self.completed(row)
        return [*(done[: done.index(action)] if action in done else done), action]

    def completed(self, row: Row) -> list[Action]:
        return [it for it in self.actions(row) if status_of(it) is ActionStatus.COMPLETED]

    def current(self, row: Row) -> Ranks:
        return self.after(row, self.completed(row)) if self.has_actions else self.stated(row)

    def badness(self, name: str, rank: int | None) -> int:
        """Return a number that is higher for a worse rank, and 0 for none."""
        if rank and name in self._falling:
            return 11 - rank
        return rank or 0

    def worst(self, name: str, ranks: Iterable[int | None]) -> int | None:
        rated = sorted(filter(None, set(ranks)))
        return rated[0 if name in self._falling else -1] if rated else None

    def rpn(self, ranks: Ranks) -> int | None:
        """A product of ranks that fall would be lowest where the risk is highest."""
        return None if self._falling else rpn(*ranks)

    @cached_property
    def _on_ten(self) -> set[str]:
        return {key for key, scales in self.scales.items() if scales[:3] == (TEN, TEN, TEN)}

    def priority(self, row: Row, ranks: Ranks) -> ActionPriority | None:
        return action_priority(*ranks) if row.worksheet in self._on_ten else None

    def _figures(self, worksheet: str, ranks: Ranks, rolled: int | None) -> Figures:
        def pair(ranks: Ranks) -> tuple[int, int]:
            priority = action_priority(*ranks) if worksheet in self._on_ten else None
            return self.rpn(ranks) or 0, PRIORITIES.index(priority)

        return *pair(ranks), *pair(Ranks(rolled, ranks.occurrence, ranks.detection))

    def probability(self, row: Row) -> float | None:
        """Return the estimate that the scheme gives for a row's current occurrence."""
        rank = self.current(row).occurrence if self.has_actions or row.unranked else row.occurrence
        if rank and (table := self.scheme.occurrence) and row.worksheet in self._on_its_table:
            return table.ranks[rank - 1].probability
        return None

    @cached_property
    def _on_its_table(self) -> set[str]:
        return {key for key, it in self.scales.items() if it.occurrence == self._own["occurrence"]}

    def severity_class(self, rank: int | None, scale: Scale) -> int | None:
        """Return the index of the class that a severity is in, from the mildest."""
        classes = self.scheme.severity_classes
        if rank and scale == self._own["severity"]:
            return next(index for index, it in enumerate(classes) if rank in it.ranks)
        if rank and scale == class_scale(self.scheme):
            return len(classes) - rank if scale.falling else rank - 1
        return None

    def frequency_class(self, row: Row) -> int | None:
        """Return the index of the class that a row's occurrence names, from the rarest."""
        classes, scale = self.scheme.frequency_classes, self.scales[row.worksheet].occurrence
        if not self.graph.chosen_scheme:
            return None
        if (rank := self.current(row).occurrence) and scale.top == len(classes):
            return len(classes) - rank if scale.falling else rank - 1
        texts = [it.text for it in row.unranked if it.label == "occurrence"]
        for action in self.completed(row):
            texts += (it.text for it in action.unread if it.label == "revised_occurrence")
        known = [index for it in texts if (index := class_index(classes, it)) is not None]
        return known[-1] if known else None


def _line(row: Row) -> Hashable:
    """Forms repeat a cause with its ratings, or merge its cells, for further effects or actions."""
    return row.worksheet, row.mode, row.cause, row.phase, stated_ratings(row)[1:]
