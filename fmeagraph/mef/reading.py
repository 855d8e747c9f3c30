"""Puts the definitions of one or more Open-PSA files together into one model."""

from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

from ..faulttree.ccf import CcfGroup
from ..faulttree.tree import Gate
from ..model.ccf import CommonCauseModel, check_factors
from ..model.errors import FmeaError, LoopError
from ..model.text import choices, spell_loop
from .elements import Element, parse
from .expressions import check_unit, evaluate, truth

_KINDS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
}
_REFERENCES = ("event", *_KINDS.values())
_CONNECTIVES = ("and", "or", "not", "xor", "nand", "nor", "atleast")
_MODELS = {"beta-factor": "beta-factor", "MGL": "mgl", "alpha-factor": "alpha-factor"}

# A definition or an expression, with the path of the fault tree or component that holds it.
Scoped = tuple[Element, str]


class _Names:
    """Definitions by name. A private one is known by its path, and by its name only beside it."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.defined: dict[str, Scoped] = {}
        self._by_path: dict[str, str] = {}

    def define(self, element: Element, scope: str, is_private: bool) -> str:
        name = element.get("name")
        path = f"{scope}.{name}" if scope else name
        key = path if is_private else name
        if key in self.defined:
            other = self.defined[key][0]
            raise element.error(
                f'"{name}" is defined in {other.file}, line {other.line} too. Rename one, or give '
                "the files of one model at a time."
            )
        self.defined[key], self._by_path[path] = (element, scope), key
        return key

    def find(self, reference: Element, scope: str) -> str:
        name = reference.get("name")
        key = self._by_path.get(f"{scope}.{name}") or (
            name if name in self.defined else self._by_path.get(name)
        )
        if key is None:
            raise reference.error(
                f'no {self.kind} "{name}" is defined. Give the file that defines it too. '
                + choices(name, self.defined)
            )
        return key


class Definitions:
    """Nodes go by their names. A nested formula is a gate, named after its owner with a "/"."""

    def __init__(self, files: Iterable[tuple[str, bytes]]) -> None:
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Scoped | None] = {}
        self.trees: list[Element] = []
        self._nodes, self._parameters = _Names("event"), _Names("parameter")
        self._groups: list[tuple[Element, str, tuple[str, ...]]] = []
        self._values: dict[tuple[str, float], float | None] = {}
        for name, content in files:
            self._collect(parse(content, name))
        for key, (element, scope) in self._nodes.defined.items():
            if element.tag == "define-gate":
                self._add_formula(key, element.only_child(), scope)
        self._refuse_loops()

    def definition(self, node: str) -> Element | None:
        return self._nodes.defined.get(node, (None,))[0]

    def _collect(self, root: Element) -> None:
        pending = [(child, "", False) for child in reversed(root.children)]
        while pending:
            element, scope, inherited = pending.pop()
            role = element.attributes.get("role")
            is_private = role == "private" or (inherited and role != "public")
            if element.tag in _KINDS:
                key = self._nodes.define(element, scope, is_private)
                if element.tag == "define-basic-event":
                    self.events[key] = (element.only_child(), scope) if element.children else None
                elif element.tag == "define-house-event":
                    is_true = bool(element.children) and truth(element.only_child())
                    self.gates[key] = Gate(int(not is_true), ())
            elif element.tag == "define-parameter":
                check_unit(element)
                self._parameters.define(element, scope, is_private)
            elif element.tag == "define-CCF-group":
                self._add_group(element, scope, is_private)
            elif element.tag in ("define-fault-tree", "define-component", "model-data"):
                if element.tag != "model-data":
                    scope = f"{scope}.{element.get('name')}".lstrip(".")
                self.trees += [element] * (element.tag == "define-fault-tree")
                pending += ((child, scope, is_private) for child in reversed(element.children))
            else:
                raise element.unsupported("Only fault trees are read; give files without it")

    def _add_group(self, group: Element, scope: str, is_private: bool) -> None:
        if group.get("model") not in _MODELS:
            raise group.error(
                f'the model "{group.get("model")}" is not supported. Use {", ".join(_MODELS)}.'
            )
        parts = {child.tag: child for child in group.children}
        if not {"members", "distribution"} <= set(parts):
            raise group.error("a group needs <members>, a <distribution> and factors. Add them.")
        members = tuple(
            self._nodes.define(it, scope, is_private) for it in parts["members"].children
        )
        self.events.update(dict.fromkeys(members, (parts["distribution"].only_child(), scope)))
        self._groups.append((group, scope, members))

    def _add_formula(self, name: str, formula: Element, scope: str) -> None:
        pending, parts = [(name, formula)], 0
        for node, element in pending:
            tag, inputs = element.tag, []
            if tag == "constant":
                self.gates[node] = Gate(int(not truth(element)), ())
                continue
            if tag not in _CONNECTIVES and tag not in _REFERENCES:
                raise element.unsupported(f"Write it with {', '.join(_CONNECTIVES)}")
            for argument in element.children if tag in _CONNECTIVES else [element]:
                if argument.tag in _REFERENCES:
                    inputs.append(self._referred(argument, scope))
                else:
                    parts += 1
                    inputs.append(f"{name}/{parts}")
                    pending.append((inputs[-1], argument))
            if not inputs or (tag == "not" and len(inputs) > 1):
                raise element.error(f"<{tag}> cannot take {len(inputs)} arguments. Correct them.")
            threshold = len(inputs) if tag in ("and", "nand") else 1
            if tag == "atleast":
                least = element.get("min")
                if not (least.isdecimal() and len(least) < 9 and 1 <= int(least) <= len(inputs)):
                    raise element.error(f'"{least}" of {len(inputs)} is impossible. Correct "min".')
                threshold = int(least)
            self.gates[node] = Gate(
                threshold, tuple(inputs), tag in ("not", "nand", "nor"), tag == "xor"
            )

    def _referred(self, reference: Element, scope: str) -> str:
        key = self._nodes.find(reference, scope)
        kind = _KINDS.get(self._nodes.defined[key][0].tag, "basic-event")
        wanted = (
            reference.attributes.get("type", kind) if reference.tag == "event" else reference.tag
        )
        if kind != wanted:
            raise reference.error(
                f'"{key}" is a {kind}, and no {wanted}. Correct one or the other.'
            )
        return key

    def _refuse_loops(self) -> None:
        gates = self.gates
        below = {name: [it for it in gate.inputs if it in gates] for name, gate in gates.items()}
        try:
            TopologicalSorter(below).prepare()
        except CycleError as error:
            loop = [name for name in error.args[1][:-1] if self.definition(name)]
            problem = f"the gates form a loop: {spell_loop(loop)}. Remove one of these inputs."
            raise LoopError(str(self._nodes.defined[loop[0]][0].error(problem))) from None

    def tops(self) -> list[str]:
        used = {name for gate in self.gates.values() for name in gate.inputs}
        defined = self._nodes.defined.items()
        return [key for key, (it, _) in defined if it.tag == "define-gate" and key not in used]

    def value(self, expression: Scoped, hours: float) -> float:
        element, scope = expression

        def parameter(reference: Element) -> float:
            key = self._parameters.find(reference, scope)
            definition, its_scope = self._parameters.defined[key]
            if (key, hours) not in self._values:
                self._values[key, hours] = None
                try:
                    self._values[key, hours] = self.value(
                        (definition.only_child(), its_scope), hours
                    )
                except BaseException:
                    del self._values[key, hours]
                    raise
            if (value := self._values[key, hours]) is None:
                raise reference.error(f'the parameter "{key}" depends on itself. Break the loop.')
            return value

        try:
            return evaluate(element, hours, parameter)
        except RecursionError:
            raise element.error("the expression is nested too deeply. Flatten it.") from None

    def probability(self, event: str, hours: float) -> float | None:
        if (expression := self.events[event]) is None:
            return None
        if not 0 <= (value := self.value(expression, hours)) <= 1:
            raise expression[0].error(
                f'the probability of "{event}" comes to {value:g}. Make it a number from 0 to 1.'
            )
        return value

    def rate(self, event: str) -> float | None:
        """Return the event's constant failure rate, if it has one that acts over the mission."""
        element, scope = self.events[event] or (None, "")
        if element is None or element.tag != "exponential" or len(element.children) != 2:
            return None
        rates, times = ({self.value((it, scope), t) for t in (1.0, 2.0)} for it in element.children)
        return rates.pop() if len(rates) == 1 and times == {1.0, 2.0} else None

    def ccf_groups(self, hours: float) -> list[CcfGroup]:
        groups: list[CcfGroup] = []
        for element, scope, members in self._groups:
            model = CommonCauseModel(_MODELS[element.get("model")])
            lowest = {"beta-factor": len(members), "mgl": 2, "alpha-factor": 1}[model]
            holder = next((it for it in element.children if it.tag == "factors"), element)
            by_level, level = {}, lowest - 1
            for factor in (it for it in holder.children if it.tag == "factor"):
                stated = factor.attributes.get("level", str(level + 1))
                level = int(stated) if stated.isdecimal() and len(stated) < 9 else 0
                if level in by_level or not lowest <= level <= len(members):
                    raise factor.error(
                        f"the level {stated} is wrong. Give {lowest} to {len(members)}, once each."
                    )
                by_level[level] = self.value((factor.only_child(), scope), hours)
            # Levels above the last one given do not occur.
            highest = (
                len(members)
                if set(by_level) == set(range(lowest, lowest + len(by_level))) and by_level
                else 0
            )
            factors = tuple(by_level.get(it, 0.0) for it in range(lowest, highest + 1))
            try:
                check_factors(model, factors, len(members))
            except FmeaError as error:
                raise element.error(str(error)) from None
            name = element.label or element.get("name")
            groups.append(
                CcfGroup(f"{element.get('name')}#{len(groups) + 1}", name, model, factors, members)
            )
        return groups
