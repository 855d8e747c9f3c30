"""Changes to a project."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Unpack

from ..model import ratings
from ..model.build.linking import link_id, refused_loops
from ..model.ccf import CauseCategory, CommonCauseModel
from ..model.customers import split_customer
from ..model.entities import (
    Cause,
    Cell,
    Control,
    ControlKind,
    Effect,
    EffectLevel,
    Entity,
    Failure,
    FailureMode,
    Function,
    Item,
    Row,
    Worksheet,
    WorksheetKind,
)
from ..model.errors import FmeaError, GateError, LoopError
from ..model.files import StrPath, Upload
from ..model.gates import parse_gate
from ..model.graph import Graph
from ..model.incremental.graph import with_changes
from ..model.incremental.net import rewired
from ..model.net import Net
from ..model.schemefiles import storable
from ..model.text import checked_text, spell_loop
from . import details as recording, links as deciding, texts as retyping
from .deletion import delete
from .draft import Draft
from .groups import declare_group, merge_group, reject_group
from .items import finish_placing, put_item
from .ratings import KEEP, Keep, has_odds, rated, rerated
from .renaming import rename


class Editor:
    """The changes that `Library.edit` offers. Arguments and results that name things are ids.

    A method that raises `FmeaError` has changed nothing.
    """

    def __init__(self, graph: Graph, author: str | None = None, net: Net | None = None) -> None:
        self._state: Graph | None = graph
        self._author, self._known = author, net

    @property
    def _graph(self) -> Graph:
        if self._state is None:
            raise FmeaError("This edit has ended. Make the change inside its `with` block.")
        return self._state

    @_graph.setter
    def _graph(self, graph: Graph) -> None:
        self._state = graph

    def _net(self, graph: Graph) -> Net:
        self._known = rewired(self._known, graph)[0] if self._known else Net(graph)
        return self._known

    def set_mission_time(self, hours: float | None) -> None:
        """Set the hours over which failure rates act, or clear them."""
        draft = Draft(self._graph)
        checked = None if hours is None else ratings.checked_mission_time(hours)
        draft.put(replace(self._graph.project, mission_time=checked))
        self._graph = draft.state()

    def set_scheme(self, scheme: StrPath | Upload | None) -> None:
        """Choose the rating scheme: a built-in one by name, or a file. None takes the choice back.

        The project keeps a copy of a file. No rating is converted.
        """
        draft = Draft(self._graph)
        draft.put(replace(self._graph.project, scheme=None if scheme is None else storable(scheme)))
        self._graph = draft.state()

    def set_kind(self, worksheet: str, kind: WorksheetKind | str) -> None:
        """Say whether a worksheet is a design FMEA, a process FMEA or an FMECA."""
        if kind not in list(WorksheetKind):
            raise FmeaError(f'There is no kind "{kind}". Choose from {", ".join(WorksheetKind)}.')
        draft = Draft(self._graph)
        draft.put(replace(self._graph.get(Worksheet, worksheet), kind=WorksheetKind(kind)))
        self._graph = draft.state()

    def create_item(self, name: str, *, parent: str | None = None) -> str:
        """Add an item, at the top or under `parent`."""
        draft = Draft(self._graph)
        if parent is not None:
            self._graph.get(Item, parent)
        item = Item(draft.new_id(Item, (parent, name)), checked_text(name), parent)
        put_item(draft, item)
        draft.new_row(item.id, places_item=True)
        self._graph = finish_placing(draft)
        return item.id

    def move_item(self, item: str, *, parent: str | None) -> None:
        """Put an item under another, or at the top. The rules of linking then apply afresh."""
        graph, draft = self._graph, Draft(self._graph)
        moved = graph.get(Item, item)
        if parent is not None and graph.hierarchy.contains(item, graph.get(Item, parent).id):
            between = graph.hierarchy.lineage(parent)[graph.hierarchy.depth[item] :]
            raise LoopError(
                f"The items would form a loop: {spell_loop([step.name for step in between])}. "
                f'Choose a parent that is not under "{moved.name}".'
            )
        put_item(draft, replace(moved, parent=parent))
        draft.new_row(item, places_item=True)
        if moved.parent not in (None, parent):
            draft.new_row(str(moved.parent), places_item=True)
        self._graph = finish_placing(draft)

    def create_function(self, item: str, name: str) -> str:
        """Add a function to an item."""
        draft = Draft(self._graph)
        function = Function("", checked_text(name), self._graph.get(Item, item).id)
        draft.refuse_twin(function)
        function = draft.add(function)
        spare = (row for row in draft.own_rows(item) if not row.function and not row.mode)
        draft.put(replace(next(spare, None) or draft.new_row(item), function=function.id))
        self._graph = draft.finish()
        return function.id

    def create_failure_mode(self, item: str, name: str, *, function: str | None = None) -> str:
        """Add a failure mode to an item, and to one of its functions if given."""
        draft = Draft(self._graph)
        mode = FailureMode("", checked_text(name), self._graph.get(Item, item).id)
        self._check_function(function, item)
        draft.refuse_twin(mode)
        mode = draft.add(mode)
        spare = (row for row in draft.own_rows(item) if row.function == function and not row.mode)
        draft.put(
            replace(next(spare, None) or draft.new_row(item), function=function, mode=mode.id)
        )
        self._graph = draft.finish()
        return mode.id

    def set_function(self, mode: str, function: str | None) -> None:
        """Say which function of its item a failure mode defeats."""
        graph, draft = self._graph, Draft(self._graph)
        item = graph.get(FailureMode, mode).item
        self._check_function(function, item)
        rows = graph.rows_of(mode)
        draft.put(*(replace(row, function=function) for row in rows))
        for former in sorted({row.function for row in rows if row.function} - {function}):
            if former and all(row.mode == mode for row in graph.rows_of(former)):
                draft.put(replace(draft.new_row(item), function=former))
        self._graph = draft.finish()

    def _check_function(self, function: str | None, item: str) -> None:
        if function is not None and self._graph.get(Function, function).item != item:
            name = self._graph.get(Item, item).name
            raise FmeaError(f'"{function}" belongs to another item. Choose a function of "{name}".')

    def create_cause(
        self,
        mode: str,
        name: str,
        *,
        cause_item: str | None = None,
        occurrence: int | None = None,
        detection: int | None = None,
        probability: float | None = None,
        failure_rate: float | None = None,
    ) -> str:
        """Add a cause to a failure mode. `failure_rate` is per hour."""
        graph, draft = self._graph, Draft(self._graph)
        item = graph.get(FailureMode, mode).item
        named = None if cause_item is None else graph.get(Item, cause_item)
        path = graph.hierarchy.address(named.id) if named else None
        cause = Cause("", checked_text(name), mode, path, cause_item)
        draft.refuse_twin(cause)
        cause = draft.add(cause)
        spare = (row for row in draft.own_rows(mode) if not row.cause and not has_odds(row))
        like = graph.rows_of(mode)[-1]
        row = next(spare, None) or replace(draft.new_row(item), function=like.function, mode=mode)
        is_own = failure_rate is not None and row.worksheet in graph.rates.with_ratios
        row = replace(row, cause=cause.id, own_rate=is_own or None)
        draft.put(rated(row, KEEP, occurrence, detection, probability, failure_rate))
        self._graph = draft.finish()
        return cause.id

    def create_effect(self, mode: str, name: str, *, severity: int | None = None) -> str:
        """Add an effect to a failure mode."""
        graph, draft = self._graph, Draft(self._graph)
        item = graph.get(FailureMode, mode).item
        customer, text = split_customer(checked_text(name))
        effect = draft.add(Effect("", text, item, EffectLevel.FINAL))
        typed = (Cell(effect.id, name.strip()),) if customer else ()
        if effect.id in graph.effect_steps.get(mode, ()):
            raise FmeaError(f'The mode has the effect "{effect.name}" already, as "{effect.id}".')
        spare = [row for row in draft.own_rows(mode) if not row.effects and row.severity is None]
        like = graph.rows_of(mode)[-1]
        for row in spare or [replace(draft.new_row(item), function=like.function, mode=mode)]:
            draft.put(
                rated(replace(row, effects=(effect.id,), spellings=row.spellings + typed), severity)
            )
        self._graph = draft.finish()
        return effect.id

    def create_control(self, failure: str, name: str, kind: ControlKind) -> str:
        """Put a control on a cause, or on every row of a failure mode."""
        draft = Draft(self._graph)
        if not isinstance(self._graph.get(Entity, failure), Cause | FailureMode):
            raise FmeaError(f'"{failure}" takes no control. Give a cause or a failure mode.')
        control = draft.add(Control("", checked_text(name), ControlKind(kind)))
        for row in self._graph.rows_of(failure):
            draft.put(replace(row, controls=tuple(dict.fromkeys((*row.controls, control.id)))))
        self._graph = draft.finish()
        return control.id

    def remove_control(self, failure: str, control: str) -> None:
        """Take a control off one cause or failure mode. Others that share it keep it."""
        graph, draft = self._graph, Draft(self._graph)
        name, rows = graph.get(Control, control).name, graph.rows_of(graph.get(Failure, failure).id)
        if not any(control in row.controls for row in rows):
            raise FmeaError(
                f'"{graph.label(failure)}" has no control "{name}". Give one that it has.'
            )
        draft.put(
            *(replace(r, controls=tuple(c for c in r.controls if c != control)) for r in rows)
        )
        self._graph = draft.finish()

    def rename(self, resource: str, name: str) -> None:
        """Change the text of an item, function, failure or control. Its id and links stay."""
        draft = Draft(self._graph)
        rename(draft, self._graph.get(Entity, resource), checked_text(name), self._author)
        self._graph = finish_placing(draft)

    def set_ratings(
        self,
        resource: str,
        *,
        severity: int | Keep | None = KEEP,
        occurrence: int | Keep | None = KEEP,
        detection: int | Keep | None = KEEP,
        probability: float | Keep | None = KEEP,
        failure_rate: float | Keep | None = KEEP,
    ) -> None:
        """Change ratings on one row, or on all rows of a cause, mode, effect or end effect.

        None clears a rating. Effects, and modes that list causes, take only a severity. A
        mode's severity goes to its worst effect.
        """
        graph, odds = self._graph, (occurrence, detection, probability, failure_rate)
        rows = rerated(graph, graph.get(Entity, resource), severity, odds)
        self._graph = with_changes(graph, {row.id: row for row in rows})

    def create_row(
        self, item: str, *, like: str | None = None, **texts: Unpack[retyping.Texts]
    ) -> str:
        """Add a row to an item, with texts as `set_texts` takes them.

        For a further cause, `like` is a row whose mode, effects, severity and phase it takes.
        """
        draft = Draft(self._graph)
        own = draft.own_rows(self._graph.get(Item, item).id)
        spare = (row for row in own if not row.function and not row.mode)
        row = next(spare, None) or draft.new_row(item)
        if like is not None:
            row = retyping.like(draft, row, self._graph.get(Row, like))
        retyping.set_texts(draft, row, texts)
        self._graph = draft.finish()
        return row.id

    def set_texts(self, row: str, **texts: Unpack[retyping.Texts]) -> None:
        """Make one row say something else, as typing in its cells would. None clears a text.

        Other rows stay as they are, and the rules of linking apply to the new text. To reword a
        thing in all its rows and keep its links, use `rename`.
        """
        draft = Draft(self._graph)
        retyping.set_texts(draft, self._graph.get(Row, row), texts)
        self._graph = draft.finish()

    def set_details(self, resource: str, **values: Unpack[recording.Details]) -> None:
        """Change the FMECA figures or process texts of a row, a cause or a mode. None clears."""
        draft = Draft(self._graph)
        recording.set_details(draft, resource, values)
        self._graph = draft.finish()

    def set_costs(self, resource: str, **values: Unpack[recording.Costs]) -> None:
        """Change the life-cost figures of a row, a cause, or a mode without causes. None clears."""
        draft = Draft(self._graph)
        recording.set_costs(draft, resource, values)
        self._graph = draft.finish()

    def create_action(
        self, failure: str, name: str, **values: Unpack[recording.ActionValues]
    ) -> str:
        """Plan an action on a row, a cause, or a mode without causes."""
        draft = Draft(self._graph)
        action = recording.create_action(draft, failure, name, values)
        self._graph = draft.state()
        return action

    def update_action(
        self, action: str, *, name: str | None = None, **values: Unpack[recording.ActionValues]
    ) -> None:
        """Change an action. None clears a value. Its revised ratings count once it is completed."""
        updated = recording.updated_action(self._graph, action, name, values)
        self._graph = with_changes(self._graph, {action: updated})

    def set_gate(self, mode: str, gate: str | None) -> None:
        """Set a mode's gate: OR, AND, "2 of 3", "at least 2" or "2oo3". None restores the rows'.

        Raises `GateError` if the gate does not fit the mode's inputs.
        """
        draft = Draft(self._graph)
        old = self._graph.get(FailureMode, mode)
        draft.put(replace(old, gate_override=None if gate is None else gate.strip()))
        graph = draft.state()
        if gate is not None:
            rule = parse_gate(gate)
            logic = self._net(graph).logic.get(mode)
            count = len(logic.inputs) if logic else 0
            if rule != parse_gate("OR") and rule.lacks_inputs(count):
                raise GateError(
                    f'The gate "{gate}" of "{graph.label(mode)}" is impossible with {count} under '
                    "it. Add the missing causes or links first."
                )
        self._graph = graph

    def link(self, source: str, mode: str) -> str:
        """Say that a cause or an effect is a failure mode, in place of any link that it has.

        Raises `LoopError`, with the loop spelled out, if the link would close one.
        """
        self.link_all({source: mode})
        return link_id(self._graph, source, mode)

    def link_all(self, modes: Mapping[str, str]) -> None:
        """Do as `link` does for many causes and effects at once, which is much faster."""
        linked = deciding.linked(self._graph, modes, self._author).finish()
        is_refused = any(modes.get(it.source) == it.target for it in linked.refused)
        for refused, loop in refused_loops(linked) if is_refused else ():
            if modes.get(refused.source) == refused.target:
                raise LoopError(f"This would close a loop: {loop}. Unlink one of its steps first.")
        self._graph = linked

    def unlink(self, source: str, mode: str | None = None) -> str:
        """Undo a cause's or an effect's link, or reject the suggestion that it is `mode`.

        The rejection is remembered, so no rule makes that link again.
        """
        graph = self._graph
        if not isinstance(graph.get(Entity, source), Cause | Effect):
            raise FmeaError(f'"{source}" has no link. Give a cause or an effect.')
        mode = graph.linked.get(source) if mode is None else graph.get(FailureMode, mode).id
        if mode is None:
            raise FmeaError(
                f'"{graph.label(source)}" is not linked. To reject a suggestion, give its mode too.'
            )
        self._graph = deciding.rejected(graph, [(source, mode)], [], self._author).finish()
        return link_id(graph, source, mode)

    def declare_group(
        self,
        name: str,
        members: Sequence[str],
        model: CommonCauseModel | str,
        factors: Sequence[float],
        *,
        category: CauseCategory | str | None = None,
    ) -> str:
        """Say that basic events can fail together. A group of this name is replaced.

        `factors` are β for a beta factor; β, γ, … for MGL; and α₁, α₂, … for alpha factors.
        """
        draft = Draft(self._graph)
        group = declare_group(
            draft, self._net(self._graph), name, members, model, factors, category
        )
        self._graph = draft.state()
        return group

    def merge_group(self, members: Sequence[str], *, name: str | None = None) -> str:
        """Make basic events one shared event, as likely as the likeliest of them.

        It is a new failure mode of the lowest item that holds them all, and they are linked to it.
        """
        draft = Draft(self._graph)
        mode = merge_group(draft, self._net(self._graph), members, name, self._author)
        self._graph = draft.finish()
        return mode

    def reject_group(self, members: Sequence[str]) -> str:
        """Say that similar basic events have no common cause. Delete the result to take that back.

        Their group then defeats no redundancy, until it gains another member.
        """
        draft = Draft(self._graph)
        rejection = reject_group(draft, self._net(self._graph), members, self._author)
        self._graph = draft.state()
        return rejection

    def delete(self, resource: str, *, cascade: bool = False) -> None:
        """Delete a row, worksheet, item, function, failure, control, action or decided group.

        A mode takes its causes with it. An item with modes or items under it needs `cascade`.
        """
        draft = Draft(self._graph)
        delete(draft, self._graph.get(Entity, resource), cascade)
        self._graph = draft.finish()


def edited(editor: Editor) -> Graph:
    """End an edit, and return the state that it has reached."""
    graph, editor._state = editor._graph, None
    return graph


def state_of(editor: Editor) -> Graph:
    return editor._graph


def advance(editor: Editor, graph: Graph) -> None:
    """Apply a change that this package works out beyond the editor's own methods."""
    editor._graph = graph
