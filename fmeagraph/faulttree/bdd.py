"""Builds the binary decision diagram of one module."""

import operator
import threading
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from typing import TypeVar

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from .budget import Clock
from .circuit import Circuit, Formula, Op
from .diagram import Diagram, chain, flatten
from .ordering import orders

T = TypeVar("T")

# Most modules fit in this, and setting up a larger manager would take longer than the work.
_SMALL = 1 << 13
# The first order runs alone for this many nodes. After that the others get a share of the work.
_HEAD_START, _SHARE = 1 << 20, 16


def manager_settings(capacity: int, variables: int, cache: int = 1 << 20) -> tuple[int, int, int]:
    """Return oxidd's node capacity, cache size and thread count.

    oxidd recurses once for each variable. With one thread it does so on the caller's stack, which
    is quick but can overflow and end the process; with two it uses large stacks of its own.
    """
    return capacity, min(capacity, cache), 1 if variables < 1500 else 2


def within(clock: Clock, work: Callable[[], T]) -> T:
    """Run `work` in a thread, and stop waiting when time is up.

    One operation of oxidd's cannot be interrupted. The thread ends at its next look at the clock.
    """
    results: list[T] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    # A daemon thread that is still inside oxidd would crash the interpreter as it exits.
    thread = threading.Thread(target=run, daemon=False)
    thread.start()
    try:
        thread.join(max(clock.left, 0))
    except KeyboardInterrupt:
        clock.stop()
        raise
    if errors:
        raise errors[0]
    if not results:
        raise clock.out_of_time()
    return results[0]


def module_diagram(circuit: Circuit, root: int, modules: set[int], clock: Clock) -> Diagram:
    """Return a module's diagram, in which the modules within it are variables."""
    gate = circuit.gates[root]
    inner = [it for it in map(abs, gate.inputs) if it in circuit.gates and it not in modules]
    if gate.op <= Op.OR and not inner:
        return chain(gate.inputs, gate.op is Op.OR)
    module = _Module(circuit, root, modules)
    if len(module.gates) < 100:
        try:
            return _finish(module.build(0, min(_SMALL, clock.nodes), clock))
        except DDMemoryError:
            pass
    return within(clock, lambda: _race(module, clock))


def _finish(steps: Generator[int, None, Diagram]) -> Diagram:
    while True:
        try:
            next(steps)
        except StopIteration as done:
            diagram: Diagram = done.value
            return diagram


def _race(module: "_Module", clock: Clock) -> Diagram:
    """Try several variable orders side by side, since none suits every tree.

    Turns go by nodes made and not by time, so the same tree always gives the same diagram.
    """
    racers = {index: module.build(index, clock.nodes, clock) for index in range(len(module.orders))}
    spent = dict.fromkeys(racers, 0)
    while racers:
        leader = min(racers)
        turn = min(
            racers, key=lambda it: spent[it] * _SHARE + _HEAD_START if it != leader else spent[it]
        )
        try:
            spent[turn] = next(racers[turn])
        except StopIteration as done:
            diagram: Diagram = done.value
            return diagram
        except DDMemoryError:
            del racers[turn]
    raise clock.out_of_nodes()


class _Module:
    def __init__(self, circuit: Circuit, root: int, modules: set[int]) -> None:
        self.root = root
        self.gates: dict[int, Formula] = {}
        pending = [root]
        while pending:
            node = pending.pop()
            if node not in self.gates:
                gate = self.gates[node] = circuit.gates[node]
                below = map(abs, gate.inputs)
                pending += (it for it in below if it in circuit.gates and it not in modules)
        self.uses = Counter(abs(it) for gate in self.gates.values() for it in gate.inputs)
        self.orders = orders(self.gates, root)

    def build(self, choice: int, capacity: int, clock: Clock) -> Generator[int, None, Diagram]:
        """Build the diagram in one order, and yield the number of nodes made so far."""
        order = self.orders[choice]
        variables = [node for node in order if node not in self.gates]
        # Merely touching a large cache takes longer than a middling tree does.
        cache = 1 << (17 if len(self.gates) < 150 else 19 if len(self.gates) < 600 else 21)
        manager = BDDManager(*manager_settings(capacity, len(variables), cache))
        manager.add_vars(len(variables))
        built = {node: manager.var(index) for index, node in enumerate(variables)}
        uses, freed, crowded = self.uses.copy(), 0, capacity * 3 // 4
        for node in order:
            if (gate := self.gates.get(node)) is None:
                continue
            inputs = [built[it] if it > 0 else ~built[-it] for it in gate.inputs]
            for partial in _steps(manager, gate, inputs):
                built[node] = partial
                clock.check()
                if manager.approx_num_inner_nodes() > crowded:
                    freed += manager.gc()
                    crowded = (manager.num_inner_nodes() + capacity) // 2
                yield freed + manager.approx_num_inner_nodes()
            for below in map(abs, gate.inputs):
                uses[below] -= 1
                if not uses[below]:
                    del built[below]
        return flatten(built[self.root], manager.false(), manager.true(), variables)


def _steps(manager: BDDManager, gate: Formula, inputs: list[BDDFunction]) -> Iterator[BDDFunction]:
    """Yield a gate's partial results. The last is the gate."""
    inputs.sort(key=lambda function: -(function.node_level() or 0))
    if gate.op is Op.VOTE:
        at_least = [manager.true()] + [manager.false()] * gate.least
        for done, function in enumerate(inputs, 1):
            lowest = max(1, gate.least - len(inputs) + done)
            for count in range(min(done, gate.least), lowest - 1, -1):
                at_least[count] = function.ite(at_least[count - 1], at_least[count])
            yield at_least[-1]
        return
    join = {Op.AND: operator.and_, Op.OR: operator.or_, Op.XOR: operator.xor}[gate.op]
    # Joining in pairs stays quick when very many inputs start with one shared event.
    while len(inputs) > 64:
        joined = []
        for pair in zip(inputs[::2], inputs[1::2], strict=False):
            joined.append(join(*pair))
            yield joined[-1]
        inputs = joined + inputs[len(joined) * 2 :]
    result = inputs[0]
    for function in inputs[1:]:
        result = join(result, function)
        yield result
