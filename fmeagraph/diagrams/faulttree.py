"""What the drawing of a fault tree says: its boxes, their texts, and its pages."""

import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import overload

from ..analysis.figures import likelihood_text, probability_text
from ..analysis.probability.study import Study, gate_kind
from ..analysis.results import ProbabilityBasis, Role
from ..faulttree.ccf import whole_id
from ..faulttree.unrolling import original
from ..model.errors import FmeaError, TooLargeError
from ..model.ids import ID
from .render import Diagram, check_size
from .style import ALERT, DARK, INK, MARK, MUTED, wrap
from .symbols import LEADING, Line, Look, draw
from .treelayout import BOX_WIDTH, Box
from .treepages import PAGE_BOXES, Page, develop, paginate

# A gate under the top may take this many seconds for its own probability.
_GATE_SECONDS = 5.0
_MOST_KEYS = 3
_KEY = (
    "Circle: basic event. Diamond: basic event without data. Triangle: branch that is developed "
    "elsewhere. k/n: at least k of n fail. P is exact and counts a repeated event once; ~ marks "
    "an estimate from occurrence ranks."
)


class TreeDrawing:
    def __init__(self, study: Study, depth: int | None, highlight: int) -> None:
        if (depth is not None and depth < 1) or not 0 <= highlight <= 99:
            raise FmeaError("Give a depth of 1 or more, and 0 to 99 cut sets to highlight.")
        self.study, self.tree, self.depth = study, study.tree, depth
        self.uses = Counter(node for gate in self.tree.gates.values() for node in gate.inputs)
        repeated = [node for node in reversed(self.tree.bottom_up()) if self.uses[node] > 1]
        self.tags = {node: f"R{number}" for number, node in enumerate(repeated, 1)}
        self.leading = study.leading_cut_sets(highlight) if highlight else ()
        self.in_sets: dict[str, list[int]] = {}
        for number, cut_set in enumerate(self.leading, 1):
            for event in cut_set.events:
                self.in_sets.setdefault(event.id, []).append(number)
        self.marked = set(self.in_sets)
        for cut_set in self.leading:
            self.marked |= self.tree.carrying({event.id for event in cut_set.events})
        self._figures: dict[str, str] = {}
        self._seconds = study.budget.seconds

    def whole(self) -> Diagram:
        page = develop(self.tree, self.tree.top, self.depth, None, set())
        check_size(len(page), "Limit it with --depth, or draw it in pages with --page or as PDF.")
        return self.drawn(page, {}, "")

    def pages(self, room: int = PAGE_BOXES) -> Sequence[Diagram]:
        return _Pages(self, paginate(self.tree, self.depth, room))

    def drawn(self, page: Page, page_of: dict[str, int], place: str) -> Diagram:
        boxes, looks = [], {}
        for node, is_developed in page:
            look = self._look(node, is_developed, page_of.get(node))
            boxes.append(Box(node, 12 + sum(size * LEADING for _, size, _, _ in look.lines)))
            looks[boxes[-1]] = look
        waiting = iter(boxes[1:])
        for box, (node, is_developed) in zip(boxes, page, strict=True):
            box.children = (
                [next(waiting) for _ in self.tree.gates[node].inputs] if is_developed else []
            )
        title = f"Fault tree: {self.study.source.ref(self.study.top).label}{place}"
        key = _KEY + " Red leads to the most probable cut sets." * bool(self.leading)
        return draw(boxes, looks, title, key)

    def _look(self, node: str, is_developed: bool, page: int | None) -> Look:
        gate, tag = self.tree.gates.get(node), self.tags.get(node)
        if gate is None:
            symbol = "diamond" if self.study.odds[node].probability is None else "circle"
        else:
            symbol = gate_kind(gate) if is_developed else "triangle" if gate.inputs else "house"
        if is_developed and gate and len(gate.inputs) == 1 and not gate.negated:
            symbol = ""  # One input needs no gate.
        caption = f"p. {page}" if page and symbol == "triangle" else tag or ""
        failure = node if ID.fullmatch(node) and self.study.source.is_named(node) else ""
        return Look(self._lines(node), symbol, caption, bool(tag), node in self.marked, failure)

    def _lines(self, node: str) -> list[Line]:
        def wrapped(text: str, size: float, colour: str, bold: bool = False) -> list[Line]:
            return [(line, size, colour, bold) for line in wrap(text, BOX_WIDTH - 8, size) if line]

        study, member = self.study, node.removesuffix(whole_id(""))
        ref = study.ref(node) or (study.ref(member) if member in study.parts else None)
        if ref is None:
            return wrapped("Part of the gate above", 10, MUTED)
        place, _, name = ref.label.rpartition(f": {ref.name}") if ref.item else ("", "", "")
        place, name = (place + name, ref.name) if ref.item else (ref.name, ref.label)
        place = place if place != name else ""
        if caption := study.source.caption(ref.id):
            place, name = caption, ref.name
        place = " · ".join(filter(None, [place, *study.source.keys(ref.id)[:_MOST_KEYS]]))
        # A failure within its own loop lacks the ways that lead back, so its P is not this gate's.
        is_copy = original(node) != node
        if node in study.parts and ref.role is not Role.COMMON_CAUSE:
            name += ", on its own"
        figure = "Within a loop" if is_copy else f"P {self._figure(node, ref.id)}"
        sets = ", ".join(map(str, self.in_sets.get(node, ())))
        repeats = (
            f"Repeated: {self.tags[node]}, {self.uses[node]} times" if node in self.tags else ""
        )
        return [
            *wrapped(place, 9, MUTED),
            *wrapped(name, 11, INK),
            *wrapped(figure, 10, DARK, bold=True),
            *wrapped(repeats, 9, MARK, bold=True),
            *wrapped(sets and f"Cut set {sets}", 9, ALERT, bold=True),
        ]

    def _figure(self, node: str, failure: str) -> str:
        study = self.study
        if odds := study.odds.get(node):
            return probability_text(odds.probability, odds.basis is ProbabilityBasis.OCCURRENCE)
        if node not in self._figures:
            self._figures[node], started = "not computed", time.monotonic()
            if self._seconds > 0:
                budget = replace(study.budget, seconds=min(self._seconds, _GATE_SECONDS))
                own = study if node == self.tree.top else Study(study.source, failure, budget)
                with suppress(TooLargeError):
                    self._figures[node] = likelihood_text(own.likelihood)
            self._seconds -= time.monotonic() - started
        return self._figures[node]


class _Pages(Sequence[Diagram]):
    def __init__(self, drawing: TreeDrawing, pages: list[Page]) -> None:
        self._drawing, self._pages = drawing, pages
        self._page_of: dict[str, int] = {}
        self._seen_on: dict[str, int] = {}
        for number, page in enumerate(pages, 1):
            for node, is_developed in page:
                (self._page_of if is_developed else self._seen_on).setdefault(node, number)

    def __len__(self) -> int:
        return len(self._pages)

    @overload
    def __getitem__(self, index: int) -> Diagram: ...
    @overload
    def __getitem__(self, index: slice) -> list[Diagram]: ...
    def __getitem__(self, index: int | slice) -> Diagram | list[Diagram]:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        page, number = self._pages[index], index % len(self) + 1
        check_size(len(page), "One gate has that many inputs. Divide them among several.")
        origin = f", from page {self._seen_on[page[0][0]]}" if number > 1 else ""
        place = f" (page {number} of {len(self)}{origin})" if len(self) > 1 else ""
        return self._drawing.drawn(page, self._page_of, place)
