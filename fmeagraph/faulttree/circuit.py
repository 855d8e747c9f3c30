"""A tree as a simplified Boolean circuit, cut into independent modules.

Nodes are numbers, the events first. A literal is a node, or its negative for the node's complement.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain
from operator import neg

from .tree import Gate, Tree

TRUE, FALSE = 1, -1
FIRST_EVENT = 2


class Op(IntEnum):
    AND = 0
    OR = 1
    VOTE = 2
    XOR = 3


@dataclass(slots=True)
class Formula:
    """`least` is the threshold of a VOTE, in which an input may stand twice."""

    op: Op
    inputs: list[int]
    least: int = 0


class Circuit:
    """`modules` lists the gates that share nothing with the rest, each after those within it."""

    def __init__(self, tree: Tree) -> None:
        order = tree.bottom_up()
        self.events = [name for name in order if name not in tree.gates]
        self.gates: dict[int, Formula] = {}
        self._next = FIRST_EVENT + len(self.events)
        self._known: dict[tuple[Op, int, tuple[int, ...]], int] = {}
        literal = {name: node for node, name in enumerate(self.events, FIRST_EVENT)}
        for name in order:
            if gate := tree.gates.get(name):
                found = self._gate(gate, [literal[it] for it in gate.inputs])
                literal[name] = -found if gate.negated else found
        self.top = literal[tree.top]
        uses = self._uses()
        if max(uses.values(), default=0) < 2:  # With nothing shared, each gate is a module.
            self._coalesce(uses)
            self.modules = self.bottom_up()
            return
        size = None
        for _ in range(6):  # Each pass can open the way for another, but soon finds little.
            self._coalesce(self._uses())
            self._factor()
            self._group_companions()
            if size == (size := sum(len(it.inputs) for it in self.gates.values())):
                break
        self._coalesce(self._uses())
        self._group_companions()
        self.modules = self._modules()

    def bottom_up(self) -> list[int]:
        """Return the gates under the top, each after its inputs."""
        gates, order = self.gates, list[int]()
        seen = {abs(self.top)}
        stack = [(node, iter(gates[node].inputs)) for node in seen if node in gates]
        while stack:
            for literal in stack[-1][1]:
                if (node := abs(literal)) in gates and node not in seen:
                    seen.add(node)
                    stack.append((node, iter(gates[node].inputs)))
                    break
            else:
                order.append(stack.pop()[0])
        return order

    def _gate(self, gate: Gate, inputs: list[int]) -> int:
        return self._make(Op.XOR if gate.parity else Op.VOTE, inputs, gate.threshold)

    def _make(self, op: Op, inputs: list[int], least: int = 0) -> int:
        """Return a literal for a gate, without constants, repeats or a second copy of it."""
        sign = 1
        if op is Op.VOTE:
            least -= inputs.count(TRUE)
            if TRUE in inputs or FALSE in inputs:
                inputs = [it for it in inputs if abs(it) != TRUE]
            if least <= 0 or least > len(inputs):
                return TRUE if least <= 0 else FALSE
            if least in (1, len(inputs)):
                op = Op.OR if least == 1 else Op.AND
        if op is Op.XOR:
            odd = [node for node, times in Counter(map(abs, inputs)).items() if times % 2]
            sign = -1 if (sum(it < 0 for it in inputs) + (TRUE in odd)) % 2 else 1
            inputs = [node for node in odd if node != TRUE]
            if len(inputs) < 2:
                return sign * (inputs[0] if inputs else FALSE)
        elif op is not Op.VOTE:
            decisive = TRUE if op is Op.OR else FALSE
            distinct = dict.fromkeys(inputs)
            distinct.pop(-decisive, None)
            if decisive in distinct or not distinct.keys().isdisjoint(map(neg, distinct)):
                return decisive
            inputs = list(distinct)
            if len(inputs) < 2:
                return inputs[0] if inputs else -decisive
        least = least if op is Op.VOTE else 0
        key = (op, least, tuple(sorted(inputs)))
        if key not in self._known:
            self._known[key] = self._next
            self.gates[self._next] = Formula(op, inputs, least)
            self._next += 1
        return sign * self._known[key]

    def _rebuilding(self) -> Iterator[tuple[int, Formula, list[int]]]:
        """Yield each old gate with its new inputs. The caller puts its successor in `_now`."""
        old = {node: self.gates[node] for node in self.bottom_up()}
        self.gates, self._known = {}, {}
        self._now: dict[int, int] = {}
        now = self._now.get
        for node, gate in old.items():
            yield node, gate, [now(it, it) if it > 0 else -now(-it, -it) for it in gate.inputs]
        self.top = now(self.top, self.top) if self.top > 0 else -now(-self.top, -self.top)

    def _uses(self) -> Counter[int]:
        return Counter(
            map(abs, chain.from_iterable(self.gates[it].inputs for it in self.bottom_up()))
        )

    def _coalesce(self, uses: Counter[int]) -> None:
        """Merge an OR into the only OR above it, and an AND into the only AND."""
        merged = set[int]()
        for node in reversed(self.bottom_up()):
            gate = self.gates[node]
            if node in merged or gate.op > Op.OR:
                continue
            pending, gate.inputs = gate.inputs[::-1], []
            while pending:
                literal = pending.pop()
                below = self.gates.get(abs(literal))
                if below and uses[abs(literal)] == 1 and below.op == gate.op ^ (literal < 0):
                    merged.add(abs(literal))
                    pending += (it if literal > 0 else -it for it in reversed(below.inputs))
                else:
                    gate.inputs.append(literal)
        for node, gate, inputs in self._rebuilding():
            self._now[node] = self._make(gate.op, inputs, gate.least)

    def _factor(self) -> None:
        """Turn (a + b)(a + c) into a + bc, and a(a + b) into a. Likewise with the roles swapped."""
        for node, gate, inputs in self._rebuilding():
            if gate.op <= Op.OR:
                dual, direct = Op(gate.op ^ 1), set(inputs)
                inputs = [it for it in inputs if direct.isdisjoint(self._inputs_of(it, dual))]
                lists = [self._inputs_of(it, dual) or [it] for it in inputs]
                if len(lists) > 1 and (common := set(lists[0]).intersection(*lists[1:])):
                    rests = [
                        self._make(dual, [it for it in own if it not in common]) for own in lists
                    ]
                    shared = [it for it in lists[0] if it in common]
                    self._now[node] = self._make(dual, [*shared, self._make(gate.op, rests)])
                    continue
            self._now[node] = self._make(gate.op, inputs, gate.least)

    def _inputs_of(self, literal: int, op: Op) -> list[int]:
        gate = self.gates.get(literal)
        return gate.inputs if gate and gate.op is op else []

    def _group_companions(self) -> None:
        """Give a gate of their own to inputs that only ever stand together, under ORs or ANDs."""
        parents: dict[int, list[int]] = {}
        for node in self.bottom_up():
            for literal in self.gates[node].inputs:
                parents.setdefault(abs(literal), []).append(node if literal > 0 else -node)
        closed = {*self._modules(), *range(FIRST_EVENT, FIRST_EVENT + len(self.events))}
        groups: dict[tuple[int, ...], list[int]] = {}
        for node, above in parents.items():
            if min(above) > 0 and (node in closed or len(above) > 1):
                groups.setdefault((node in closed, *above), []).append(node)
        joined: dict[int, int] = {}
        changed = set[int]()
        for (_, *above), members in groups.items():
            op = self.gates[above[0]].op
            if len(members) < 2 or op > Op.OR or any(self.gates[it].op is not op for it in above):
                continue
            if len(above) > 1 or len(members) < len(self.gates[above[0]].inputs):
                self.gates[self._next] = Formula(op, members)
                joined.update(dict.fromkeys(members, self._next))
                changed.update(above)
                self._next += 1
        for gate in map(self.gates.__getitem__, changed):
            gate.inputs = list(dict.fromkeys(joined.get(it, it) for it in gate.inputs))

    def _modules(self) -> list[int]:
        """Dutuit and Rauzy's test: all visits to a module's nodes fall within its first visit."""
        gates, top = self.gates, abs(self.top)
        first, last, left = {top: 0}, {top: 0}, dict[int, int]()
        stack = [(top, iter(gates[top].inputs))] if top in gates else []
        clock = 0
        while stack:
            for literal in stack[-1][1]:
                clock += 1
                last[node := abs(literal)] = clock
                if first.setdefault(node, clock) == clock and node in gates:
                    stack.append((node, iter(gates[node].inputs)))
                    break
            else:
                clock += 1
                left[stack.pop()[0]] = clock
        modules = []
        for node, leaving in left.items():
            below = list(map(abs, gates[node].inputs))
            earliest, latest = min(map(first.__getitem__, below)), max(map(last.__getitem__, below))
            if first[node] < earliest and latest < leaving:
                modules.append(node)
            first[node], last[node] = min(first[node], earliest), max(last[node], latest)
        return modules
