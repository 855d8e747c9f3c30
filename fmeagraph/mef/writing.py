"""Writes a tree as Open-PSA MEF, within what SCRAM accepts."""

import re
from functools import cache
from xml.etree.ElementTree import Element, SubElement, indent, tostring
from xml.parsers import expat

from ..analysis.probability.study import Odds, Study, gate_kind
from ..analysis.results import ProbabilityBasis
from ..faulttree.ccf import CcfGroup
from ..faulttree.tree import Gate
from ..model.ccf import CommonCauseModel
from ..model.errors import FmeaError
from ..model.ratings import DEFAULT_HOURS

_NOT_IN_XML = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LONGEST_NAME = 80
_HOURS = "mission_time"


def to_mef(study: Study) -> str:
    return _Writer(study).text()


@cache
def _fits_a_name(start: str, character: str) -> bool:
    """Ask the XML parser, whose tables of letters are the strictest in use."""
    if character in ".:" or not (character.isalnum() or character in "_-" or character > "\u0300"):
        return False
    try:
        expat.ParserCreate().Parse(f"<{start}{character}/>", True)
    except (expat.ExpatError, ValueError):
        return False
    return True


class _Writer:
    def __init__(self, study: Study) -> None:
        self.study, self.source, self.tree = study, study.source, study.plain
        self.names: dict[str, str] = {}
        self.taken: set[str] = set()
        self.root = Element("opsa-mef")
        self.data = Element("model-data")
        self.uses_time = False
        top = self.name(study.top)
        self.gates = SubElement(self.root, "define-fault-tree", name=self.free_name(f"{top} tree"))

    def free_name(self, text: str) -> str:
        """Return a legal name that keeps the text's letters, whatever their script."""
        stem = "".join(it if _fits_a_name("a", it) else "_" for it in text[:_LONGEST_NAME])
        stem = re.sub(r"[-_]{2,}", "_", stem).strip("-_") or "event"
        stem = stem if _fits_a_name("", stem[0]) else f"_{stem}"
        name, copy = stem, 1
        while name.lower() in self.taken:
            copy = max(copy + 1, len(self.taken) if copy > 9 else 0)
            name = f"{stem}_{copy}"
        self.taken.add(name.lower())
        return name

    def name(self, node: str) -> str:
        if node not in self.names:
            ref = self.source.ref(node) if self.source.is_named(node) else None
            text = "part" if ref is None else ref.label if ref.item else ref.name
            self.names[node] = self.free_name(text)
        return self.names[node]

    def define(self, parent: Element, tag: str, node: str) -> Element:
        element = SubElement(parent, tag, name=self.name(node))
        if self.source.is_named(node):
            _label(element, self.source.ref(node).label)
        return element

    def text(self) -> str:
        if self.study.top in self.tree.events:
            self.refer(self.helper_gate()[0], self.study.top)
        for node, gate in self.tree.gates.items():
            if gate.inputs or node == self.study.top:
                self.formula(self.define(self.gates, "define-gate", node), gate)
            else:
                self.formula(self.define(self.data, "define-house-event", node), gate)
        for group in self.study.groups:
            self.group(group)
        for event in self.tree.events:
            if event not in self.study.parts:
                self.odds(
                    self.define(self.data, "define-basic-event", event), self.study.odds[event]
                )
        if self.uses_time:
            hours = SubElement(self.data, "define-parameter", name=_HOURS, unit="hours")
            SubElement(hours, "float", value=repr(self.source.mission_time))
        self.root.append(self.data)
        indent(self.root)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(self.root, "unicode")}\n'

    def helper_gate(self) -> tuple[Element, str]:
        name = self.free_name("part")
        return SubElement(self.gates, "define-gate", name=name), name

    def refer(self, parent: Element, node: str) -> None:
        gate = self.tree.gates.get(node)
        tag = "basic-event" if gate is None else "gate" if gate.inputs else "house-event"
        SubElement(parent, tag, name=self.name(node))

    def formula(self, parent: Element, gate: Gate) -> None:
        """SCRAM wants two or more distinct arguments, and for XOR exactly two."""
        kind, inputs = gate_kind(gate).lower(), list(gate.inputs)
        if not inputs:
            SubElement(parent, "constant", value=kind)
            return
        if kind in ("and", "or", "nand", "nor"):
            inputs = list(dict.fromkeys(inputs))
        if len(inputs) == 1:
            self.refer(SubElement(parent, "not") if gate.negated else parent, inputs[0])
            return
        while gate.parity and len(inputs) > 2:
            formula = SubElement(parent, "xor")
            self.refer(formula, inputs.pop())
            parent, name = self.helper_gate()
            SubElement(formula, "gate", name=name)
        is_vote = " of " in kind
        formula = (
            SubElement(parent, "atleast", min=str(gate.threshold))
            if is_vote
            else SubElement(parent, kind)
        )
        seen = set()
        for node in inputs:
            if node in seen:
                alias, name = self.helper_gate()
                SubElement(formula, "gate", name=name)
            self.refer(alias if node in seen else formula, node)
            seen.add(node)

    def odds(self, parent: Element, odds: Odds) -> None:
        if odds.basis is ProbabilityBasis.OCCURRENCE and parent.tag != "distribution":
            note = {"name": "basis", "value": "estimated from an occurrence rank"}
            SubElement(SubElement(parent, "attributes"), "attribute", note)
        if odds.rate is not None:
            exponential = SubElement(parent, "exponential")
            SubElement(exponential, "float", value=repr(odds.rate))
            if self.source.mission_time in (None, DEFAULT_HOURS):
                SubElement(exponential, "system-mission-time")
            else:  # A file cannot set the system's, and another tool must get the same result.
                SubElement(exponential, "parameter", name=_HOURS)
                self.uses_time = True
        elif odds.probability is not None:
            SubElement(parent, "float", value=repr(odds.probability))

    def group(self, group: CcfGroup) -> None:
        total = self.study.group_odds(group, self.source.mission_time)
        if total.probability is None:
            raise FmeaError(
                f'A member of the group "{group.name}" has no probability, and Open-PSA needs one '
                "for a group. Give each member one."
            )
        model = "MGL" if group.model is CommonCauseModel.MGL else group.model.value
        element = SubElement(
            self.root, "define-CCF-group", name=self.free_name(group.name), model=model
        )
        _label(element, group.name)
        members = SubElement(element, "members")
        for member in group.members:
            SubElement(members, "basic-event", name=self.name(member))
        self.odds(SubElement(element, "distribution"), total)
        factors = SubElement(element, "factors")
        for level, value in enumerate(group.factors, len(group.members) - len(group.factors) + 1):
            SubElement(SubElement(factors, "factor", level=str(level)), "float", value=repr(value))


def _label(parent: Element, text: str) -> None:
    if text := _NOT_IN_XML.sub(" ", text).strip():
        SubElement(parent, "label").text = text
