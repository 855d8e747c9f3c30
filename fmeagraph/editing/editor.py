"""Changes to a project."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Unpack

from ..model import ratings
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
    Hazard,
    Item,
    Merge,
    Row,
    Worksheet,
    WorksheetKind,
)
from ..model.errors import FmeaError, GateError
from ..model.files import StrPath, Upload
from ..model.gates import parse_gate
from ..model.graph import Graph
from ..model.incremental.graph import with_changes
from ..model.incremental.net import rewired
from ..model.lookup import find_hazard
from ..model.net import Net
from ..model.schemefiles import storable
from ..model.text import checked_text
from . import details, hazards, items, links, merges, rows
from .deletion import delete
from .draft import Draft
from .groups import declare_group, merge_group, reject_group
from .items import finish_placing, put_item
from .ratings import KEEP, Keep, has_odds, rated, rerated
from .records import naming_record
from .renaming import rename
from .texts import Texts, like_row, set_texts
from .tracking import with_edits_recorded


class Editor:
    """The changes that `Library.edit` offers. Arguments and results that name things are ids.

    A method that raises `FmeaError` has changed nothing.
    """

    def __init__(self, graph: Graph, author: str | None = None, net: Net | None = None) -> None:
        self._state: Graph | None = graph
        self._start, self._author, self._known = graph, author, net
        self._allows_loops = False

    @property
    def _graph(self) -> Graph:
        if self._state is None:
            raise FmeaError("This edit has ended. Make the change inside its `with` block.")
        return self._state

    @_graph.setter
    def _graph(self, graph: Graph) -> None:
        self._state = graph

    def _draft(self) -> Draft:
        return Draft(self._graph, self._allows_loops)

    def _with_row(self, resource: str) -> Graph:
        """Return the project with a first row for a mode that has none, to take a value."""
        draft, mode = self._draft(), self._graph.find(resource)
        if not isinstance(mode, FailureMode) or self._graph.rows_of(resource):
            return self._graph
        draft.new_rows_of(mode)
        return draft.finish()

    def _net(self, graph: Graph) -> Net:
        self._known = rewired(self._known, graph)[0] if self._known else Net(graph)
        return self._known

    def confirm_loops(self) -> None:
        """Let the changes that follow close loops, which are otherwise refused.

        A loop is solved exactly, and is a finding.
        """
        self._allows_loops = True

    def set_mission_time(self, hours: float | None) -> None:
        """Set the hours over which failure rates act, or clear them."""
        draft = self._draft()
        checked = None if hours is None else ratings.checked_mission_time(hours)
        draft.put(replace(self._graph.project, mission_time=checked))
        self._graph = draft.state()

    def set_scheme(self, scheme: StrPath | Upload | None) -> None:
        """Choose the rating scheme: a built-in one by name, or a file. None takes the choice back.

        The project keeps a copy of a file. No rating is converted.
        """
        draft = self._draft()
        draft.put(replace(self._graph.project, scheme=None if scheme is None else storable(scheme)))
        self._graph = draft.state()

    def set_kind(self, worksheet: str, kind: WorksheetKind | str) -> None:
        """Say whether a worksheet is a design FMEA, a process FMEA or an FMECA."""
        if kind not in list(WorksheetKind):
            raise FmeaError(f'There is no kind "{kind}". Choose from {", ".join(WorksheetKind)}.')
        draft = self._draft()
        draft.put(replace(self._graph.get(Worksheet, worksheet), kind=WorksheetKind(kind)))
        self._graph = draft.state()

    def create_item(self, name: str, *, parent: str | None = None) -> str:
        """Add an item, at the top or under `parent`."""
        draft = self._draft()
        if parent is not None:
            self._graph.get(Item, parent)
        item = Item(draft.new_id(Item, (parent, name)), checked_text(name), parent)
        put_item(draft, replace(item, standalone=True))
        self._graph = finish_placing(draft)
        return item.id

    def move_item(self, item: str, *, parent: str | None) -> None:
        """Put an item under another, or at the top. The rules of linking then apply afresh."""
        draft = self._draft()
        items.move_item(draft, self._graph.get(Item, item), parent)
        self._graph = finish_placing(draft)

    def move_row(self, row: str, item: str) -> None:
        """Put a row on another item, with its ratings, actions and key.

        What only this row states moves with it, and keeps its id and its links.
        """
        graph = self._graph
        self._graph = rows.move_row(self._draft(), graph.get(Row, row), graph.get(Item, item))

    def merge(self, resource: str, into: str) -> str:
        """Make an item, a mode, an effect or a control one with another, whose text stays.

        The merge outlasts new versions of the files. Returns its id, which `unmerge` takes.
        """
        both = self._graph.get(Entity, resource), self._graph.get(Entity, into)
        self._graph, merge = merges.merge(self._draft(), *both, self._author)
        return merge

    def unmerge(self, merge: str) -> None:
        """Undo a merge. The merged one comes back with its id, its rows and its links."""
        self._graph = merges.unmerge(self._draft(), self._graph.get(Merge, merge))

    def put_rows(self, records: Iterable[rows.RowRecord]) -> list[str]:
        """Create or update rows by their keys, and return their ids. A repeat changes nothing.

        A field that a record leaves out stays as it is, and None clears one. A row that is
        reworded keeps its failures' ids and links.
        """
        self._graph, ids = rows.put_rows(self._draft(), records)
        return ids

    def put_items(self, records: Iterable[items.ItemRecord]) -> list[str]:
        """Create, rename or move items by their keys, parents first, and return their ids."""
        graph, ids = self._graph, []
        for number, record in enumerate(records, 1):
            with naming_record(number, record):
                draft = Draft(graph, self._allows_loops)
                ids.append(items.put_keyed_item(draft, record))
                graph = finish_placing(draft)
        self._graph = graph
        return ids

    def put_hazards(self, records: Iterable[hazards.HazardRecord]) -> list[str]:
        """Create or update hazards and safety goals by their keys, and return their ids.

        What is put wins over what files say of that key. None takes a value back.
        """
        draft = self._draft()
        keys = hazards.put_hazards(draft, records)
        graph = draft.finish()
        ids = [find_hazard(graph, key).id for key in keys]
        self._graph = graph
        return ids

    def create_function(self, item: str, name: str) -> str:
        """Add a function to an item."""
        draft = self._draft()
        function = Function("", checked_text(name), self._graph.get(Item, item).id)
        draft.refuse_twin(function)
        function = draft.keep(draft.add(function))
        self._graph = draft.finish()
        return function.id

    def create_failure_mode(self, item: str, name: str, *, function: str | None = None) -> str:
        """Add a failure mode to an item, and to one of its functions if given, with no row."""
        draft = self._draft()
        mode = FailureMode("", checked_text(name), self._graph.get(Item, item).id)
        self._check_function(function, item)
        draft.refuse_twin(mode)
        mode = draft.keep(draft.add(replace(mode, function=function)))
        if function:
            draft.keep(self._graph.get(Function, function))
        self._graph = draft.finish()
        return mode.id

    def set_function(self, mode: str, function: str | None) -> None:
        """Say which function of its item a failure mode defeats."""
        graph, draft = self._graph, self._draft()
        failure = graph.get(FailureMode, mode)
        self._check_function(function, failure.item)
        draft.put(*(replace(row, function=function) for row in graph.rows_of(mode)))
        for former in graph.functions_of(failure):
            if former != function and all(row.mode == mode for row in graph.rows_of(former)):
                draft.keep(graph.get(Function, former))
        if failure.standalone:
            draft.put(replace(failure, function=function))
            draft.put(*(draft.keep(graph.get(Function, it)) for it in filter(None, [function])))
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
        graph, draft = self._graph, self._draft()
        failure = graph.get(FailureMode, mode)
        named = None if cause_item is None else graph.get(Item, cause_item)
        path = graph.hierarchy.address(named.id) if named else None
        cause = Cause("", checked_text(name), mode, path, cause_item)
        draft.refuse_twin(cause)
        cause = draft.add(cause)
        spare = [row for row in draft.own_rows(mode) if not row.cause and not has_odds(row)]
        has_one_function = len(graph.functions_of(failure)) < 2
        for row in (listing := (has_one_function and spare[:1]) or draft.new_rows_of(failure)):
            is_own = failure_rate is not None and row.worksheet in graph.rates.with_ratios
            row = replace(row, cause=cause.id, own_rate=is_own or None)
            draft.put(rated(row, KEEP, occurrence, detection, probability, failure_rate))
        self._graph = draft.finish()
        return self._graph.get(Row, listing[0].id).cause or cause.id

    def create_effect(self, mode: str, name: str, *, severity: int | None = None) -> str:
        """Add an effect to a failure mode."""
        graph, draft = self._graph, self._draft()
        failure = graph.get(FailureMode, mode)
        customer, text = split_customer(checked_text(name))
        effect = draft.add(Effect("", text, failure.item, EffectLevel.FINAL))
        typed = (Cell(effect.id, name.strip()),) if customer else ()
        if any(row.effects and effect.id in graph.chain(row)[0] for row in graph.rows_of(mode)):
            raise FmeaError(f'The mode has the effect "{effect.name}" already, as "{effect.id}".')
        spare = [row for row in draft.own_rows(mode) if not row.effects and row.severity is None]
        for row in spare or draft.new_rows_of(failure):
            draft.put(
                rated(replace(row, effects=(effect.id,), spellings=row.spellings + typed), severity)
            )
        self._graph = draft.finish()
        return effect.id

    def create_control(self, failure: str, name: str, kind: ControlKind) -> str:
        """Put a control on a cause, or on every row of a failure mode."""
        draft = Draft(self._with_row(failure), self._allows_loops)
        if not isinstance(self._graph.get(Entity, failure), Cause | FailureMode):
            raise FmeaError(f'"{failure}" takes no control. Give a cause or a failure mode.')
        control = draft.add(Control("", checked_text(name), ControlKind(kind)))
        for row in draft.graph.rows_of(failure):
            draft.put(replace(row, controls=tuple(dict.fromkeys((*row.controls, control.id)))))
        self._graph = draft.finish()
        return control.id

    def remove_control(self, failure: str, control: str) -> None:
        """Take a control off one cause or failure mode. Others that share it keep it."""
        graph, draft = self._graph, self._draft()
        name, stating = (
            graph.get(Control, control).name,
            graph.rows_of(graph.get(Failure, failure).id),
        )
        if not any(control in row.controls for row in stating):
            raise FmeaError(
                f'"{graph.label(failure)}" has no control "{name}". Give one that it has.'
            )
        draft.put(
            *(replace(r, controls=tuple(c for c in r.controls if c != control)) for r in stating)
        )
        self._graph = draft.finish()

    def rename(self, resource: str, name: str) -> None:
        """Change the text of an item, function, failure or control. Its id and links stay."""
        draft = self._draft()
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
        graph, odds = self._with_row(resource), (occurrence, detection, probability, failure_rate)
        entity = graph.get(Entity, resource)
        if isinstance(entity, Hazard) and severity is not KEEP and set(odds) == {KEEP}:
            draft = self._draft()
            rank = severity and ratings.checked_rating("severity", severity)
            hazards.put_entry(draft, entity, {"severity": rank})
            self._graph = draft.finish()
        else:
            self._graph = with_changes(
                graph, {it.id: it for it in rerated(graph, entity, severity, odds)}
            )

    def create_row(self, item: str, *, like: str | None = None, **texts: Unpack[Texts]) -> str:
        """Add a row to an item, with texts as `set_texts` takes them.

        For a further cause, `like` is a row whose mode, effects, severity and phase it takes.
        """
        draft = self._draft()
        row = draft.new_row(self._graph.get(Item, item).id)
        if like is not None:
            row = like_row(draft, row, self._graph.get(Row, like))
        set_texts(draft, row, texts)
        self._graph = draft.finish()
        return row.id

    def set_texts(self, row: str, **texts: Unpack[Texts]) -> None:
        """Make one row say something else, as typing in its cells would. None clears a text.

        Other rows stay as they are, and the rules of linking apply to the new text. To reword a
        thing in all its rows and keep its links, use `rename`.
        """
        draft = self._draft()
        set_texts(draft, self._graph.get(Row, row), texts)
        self._graph = draft.finish()

    def set_details(self, resource: str, **values: Unpack[details.Details]) -> None:
        """Change the FMECA figures or process texts of a row, a cause or a mode. None clears."""
        draft = Draft(self._with_row(resource), self._allows_loops)
        details.set_details(draft, resource, values)
        self._graph = draft.finish()

    def set_costs(self, resource: str, **values: Unpack[details.Costs]) -> None:
        """Change the life-cost figures of a row, a cause, or a mode without causes. None clears."""
        draft = Draft(self._with_row(resource))
        details.set_costs(draft, resource, values)
        self._graph = draft.finish()

    def create_action(self, failure: str, name: str, **values: Unpack[details.ActionValues]) -> str:
        """Plan an action on a row, a cause, or a mode without causes."""
        draft = Draft(self._with_row(failure))
        action = details.create_action(draft, failure, name, values)
        self._graph = draft.state()
        return action

    def update_action(
        self, action: str, *, name: str | None = None, **values: Unpack[details.ActionValues]
    ) -> None:
        """Change an action. None clears a value. Its revised ratings count once it is completed."""
        updated = details.updated_action(self._graph, action, name, values)
        self._graph = with_changes(self._graph, {action: updated})

    def set_gate(self, mode: str, gate: str | None) -> None:
        """Set a mode's gate: OR, AND, "2 of 3", "at least 2" or "2oo3". None restores the rows'.

        Raises `GateError` if the gate does not fit the mode's inputs.
        """
        draft = self._draft()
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
        """Say that a cause or an effect is a failure mode, in place of any such link that it has.

        Given a hazard or a goal, or a mode as the source, it says that the one leads to the other,
        as a cited key would. Returns the id of the decision. Raises `LoopError`, with the loop
        spelled out, if the link would close one and `confirm_loops` was not called.
        """
        draft = self._draft()
        (decision,) = links.put_links(draft, {source: mode}, self._author)
        self._graph = draft.finish()
        return decision

    def decide_citation(self, lower: str, upper: str, *, holds: bool) -> str:
        """Say whether one failure leads to another, whatever cells cite. Returns the decision's id.

        Delete the decision to leave it to the cells again.
        """
        draft = self._draft()
        decision = links.decide_citation(draft, lower, upper, holds, self._author)
        self._graph = draft.finish()
        return decision

    def link_all(self, modes: Mapping[str, str]) -> None:
        """Do as `link` does for many causes and effects at once, which is much faster."""
        draft = self._draft()
        links.put_links(draft, modes, self._author)
        self._graph = draft.finish()

    def unlink(self, source: str, mode: str | None = None) -> str:
        """Undo a failure's link or what it cites, or reject the suggestion that it is `mode`.

        For a mode, that is what its rows cite in any cell. The rejection is remembered, so no rule
        makes that link again.
        """
        graph, draft = self._graph, self._draft()
        if not isinstance(graph.get(Entity, source), Cause | Effect | FailureMode | Hazard):
            raise FmeaError(f'"{source}" has no link. Give a cause or an effect.')
        if not (pairs := links.links_of(graph, source, mode)):
            raise FmeaError(
                f'"{graph.label(source)}" is not linked. To reject a suggestion, give its mode too.'
            )
        decisions = links.reject_links(draft, pairs, self._author)
        self._graph = draft.finish()
        return decisions[-1]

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
        draft = self._draft()
        group = declare_group(
            draft, self._net(self._graph), name, members, model, factors, category
        )
        self._graph = draft.state()
        return group

    def merge_group(self, members: Sequence[str], *, name: str | None = None) -> str:
        """Make basic events one shared event, as likely as the likeliest of them.

        It is a new failure mode of the lowest item that holds them all, and they are linked to it.
        """
        draft = self._draft()
        mode = merge_group(draft, self._net(self._graph), members, name, self._author)
        self._graph = draft.finish()
        return mode

    def reject_group(self, members: Sequence[str]) -> str:
        """Say that similar basic events have no common cause. Delete the result to take that back.

        Their group then defeats no redundancy, until it gains another member.
        """
        draft = self._draft()
        rejection = reject_group(draft, self._net(self._graph), members, self._author)
        self._graph = draft.state()
        return rejection

    def delete(self, resource: str, *, cascade: bool = False) -> None:
        """Delete a row, worksheet, item, function, failure, hazard, control, action or decision.

        A mode takes its causes with it. An item with modes or items under it needs `cascade`.
        """
        draft = self._draft()
        delete(draft, self._graph.get(Entity, resource), cascade)
        self._graph = draft.finish()


def edited(editor: Editor) -> Graph:
    """End an edit, and return the state that it has reached."""
    graph, editor._state = editor._graph, None
    return with_edits_recorded(editor._start, graph)


def state_of(editor: Editor) -> Graph:
    return editor._graph


def advance(editor: Editor, graph: Graph) -> None:
    """Apply a change that this package works out beyond the editor's own methods."""
    editor._graph = graph


def restore(editor: Editor, graph: Graph) -> None:
    """Go back to an earlier state, with the record of edits that it had."""
    editor._graph = editor._start = Graph(graph.entities) if graph.migrated_from else graph
