"""Turns a coherent Open-PSA model into the rows of a worksheet.

Each gate is a failure mode, and each input a cause. An event that several gates share is a mode
too, with itself as its one cause, so that every event can be linked to a failure mode of the FMEA.
"""

from collections import Counter
from dataclasses import replace

from ..analysis.probability.study import gate_kind
from ..faulttree.tree import Gate, Tree
from ..model.build.decisions import FIELD, membership_text
from ..model.build.statements import Sheet, Statement
from ..model.entities import Cell, DeclaredGroup, Row, Worksheet
from ..model.errors import FmeaError
from ..model.graph import FAULT_TREE
from ..model.ratings import DEFAULT_HOURS
from ..model.text import text_key
from .reading import Definitions

_DECISIONS, _NAME = "Link decisions", "Open-PSA name"


def mef_sheet(model: Definitions, file: str, hours: float | None) -> tuple[Sheet, list[str]]:
    """Return the worksheet, with notes. `hours` is the project's mission time, if it has one."""
    if not model.trees or not model.tops():
        raise FmeaError(f"{file} defines no gate. Give the file with the fault tree too.")
    item = model.trees[0].label or model.trees[0].get("name")
    gates, texts = _without_constants(model), _texts(model)
    uses = Counter(node for gate in gates.values() for node in gate.inputs)
    groups = model.ccf_groups(hours or DEFAULT_HOURS)
    namesakes = Counter(text_key(group.name) for group in groups)
    member_of: dict[str, DeclaredGroup] = {}
    for number, group in enumerate(groups, 1):
        # In a project, groups of one name are one group.
        name = f"{item}: {group.name}" + f" ({number})" * (namesakes[text_key(group.name)] > 1)
        declared = DeclaredGroup("", name, (), group.model, group.factors)
        member_of.update(dict.fromkeys(group.members, declared))
    statements: list[Statement] = []
    fixed = set()

    def add(mode: str, cause: str, gate: str | None = None) -> None:
        is_event = cause in model.events and (mode == cause or uses[cause] == 1)
        element = model.definition(cause) or model.definition(cause.partition("/")[0])
        cells, probability, rate = [], None, None
        if is_event:
            rate = model.rate(cause)
            probability = (
                None if rate is not None else model.probability(cause, hours or DEFAULT_HOURS)
            )
            if rate is None and probability != model.probability(
                cause, (hours or DEFAULT_HOURS) / 2
            ):
                fixed.add(cause)
            if cause in member_of:
                cells.append(Cell(_DECISIONS, membership_text(member_of[cause], of_cause=True)))
        cells += [Cell(_NAME, cause)] * (texts[cause] != cause and "/" not in cause)
        line = element.line if element else 1
        row = Row("", "", line, "", 1, gate=gate, probability=probability, failure_rate=rate)
        row = replace(row, other_columns=tuple(cells), part=len(statements) + 1)
        named = None if is_event else item
        statements.append(Statement(row, (item,), None, texts[mode], texts[cause], named))

    for node, gate in gates.items():
        for below in gate.inputs:
            add(node, below, gate_kind(gate))
    for event in model.events:
        if uses[event] > 1 or (event in member_of and not uses[event]):
            add(event, event)
    notes = [f'The tree is the item "{item}", and its gates are failure modes.']
    if fixed:
        notes.append(
            f"Probabilities that vary are fixed at {hours or DEFAULT_HOURS:g} h: {len(fixed)}."
        )
    if any(not gate.inputs for gate in model.gates.values()):
        notes.append("House events and constants are applied as they are set, and are not stored.")
    columns = (Cell(_NAME, ""), Cell(_DECISIONS, FIELD))
    worksheet = Worksheet("", file, header_fields=(FAULT_TREE,), columns=columns)
    return Sheet(worksheet, tuple(statements)), notes


def _texts(model: Definitions) -> dict[str, str]:
    """Return each node's label, with its name where that alone would not tell it apart."""
    nodes = [*model.gates, *model.events]
    texts = {node: (it.label if (it := model.definition(node)) else "") or node for node in nodes}
    times = Counter(map(text_key, texts.values()))
    seen: Counter[str] = Counter()
    for node, text in texts.items():
        if times[text_key(text)] > 1 and text != node:
            text = f"{text} ({node})"
        seen[text_key(text)] += 1
        texts[node] = text if seen[text_key(text)] == 1 else f"{text} ({seen[text_key(text)]})"
    return texts


def _without_constants(model: Definitions) -> dict[str, Gate]:
    """Return the gates under the tops, with house events applied and repeats dropped."""
    whole = Tree("", {**model.gates, "": Gate(1, tuple(model.tops()))}, {})
    gates: dict[str, Gate] = {}
    constant: dict[str, bool] = {}
    for node in whole.bottom_up()[:-1]:
        if (gate := model.gates.get(node)) is None:
            continue
        element = model.definition(node.partition("/")[0]) or model.trees[0]
        if gate.negated or gate.parity:
            raise element.error(
                f'"{node}" is a {gate_kind(gate)} gate, which a project cannot hold. Analyse the '
                "file directly, with fault-tree."
            )
        inputs = [it for it in gate.inputs if it not in constant]
        least = gate.threshold - sum(constant.get(it, False) for it in gate.inputs)
        distinct = tuple(dict.fromkeys(inputs))
        if not 0 < least <= len(inputs):
            constant[node] = least <= 0
            if node in whole.gates[""].inputs:
                raise element.error(f'"{node}" is always {least <= 0}. Check its house events.')
        elif least in (1, len(inputs)) or len(distinct) == len(inputs):
            gates[node] = Gate(len(distinct) if least == len(inputs) else least, distinct)
        else:
            raise element.error(
                f'"{node}" counts one input twice. Give that input a gate of its own.'
            )
    used = Tree("", {**gates, "": whole.gates[""]}, {}).under("").gates
    return {node: gate for node, gate in used.items() if node}
