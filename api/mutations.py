"""The root of all changes. Each is one revision, and is all or nothing."""

from collections.abc import Sequence
from typing import Annotated, TypeVar

from strawberry import ID, UNSET, Info

from fmeagraph import CauseCategory, CommonCauseModel, ControlKind, Editor, FmeaError
from fmeagraph.editing.ratings import KEEP, Keep

from .analyses import DeclaredGroup
from .base import Resource
from .changes import Revision
from .connections import Connection, page
from .edits import InProjectNamed, edit
from .failures import Cause, Effect, FailureMode, Link
from .fields import argument, library, linking_mutation, mutation, view
from .imports import (
    Files,
    Fresh,
    Hours,
    ImportReport,
    KeepEdits,
    Options,
    Replaces,
    SchemeName,
    SchemeText,
    given_scheme,
    read_options,
    upload,
)
from .keyed import Keyed
from .knowledge import Reuse
from .merges import Merging
from .projects import Project, as_of
from .records import Records
from .structure import Control, Function, Item
from .texts import Typing

T = TypeVar("T")

_Name = Annotated[str, argument("The text.")]
_Baseline = Annotated[str, argument("The baseline's name.")]
_Id = Annotated[ID, argument("The id of what is changed.")]
_Item = Annotated[ID, argument("The item's id.")]
_Mode = Annotated[ID, argument("The failure mode's id.")]
_Source = Annotated[ID, argument("The id of a cause, an effect, a mode or a goal.")]
_Parent = Annotated[ID | None, argument("The parent's id; null for the top.")]
_Function = Annotated[ID | None, argument("The id of a function of the mode's item.")]
_Group = Annotated[str | None, argument("The id or name of a similar or declared group.")]
_Members = Annotated[list[ID] | None, argument("The ids of basic events, in place of `group`.")]
_Rating = Annotated[int | None, argument("From 1 to 10.")]
_Probability = Annotated[float | None, argument("From 0 to 1, over the mission.")]
_Rate = Annotated[float | None, argument("Per hour.")]


def _members(
    info: Info, project: str, group: str | None, members: list[ID] | None
) -> tuple[str, Sequence[str]]:
    if (group is None) == (members is None):
        raise FmeaError("Give either a group or its members.")
    if group is None:
        return "", members or []
    found = library(info).project(project).common_cause(group)
    return found.name, [failure.id for failure in found.failures]


def _given(value: T) -> T | Keep:
    return KEEP if value is UNSET else value


@view
class Mutation(Keyed, Merging, Records, Reuse, Typing):
    """The changes. Each is one revision, and those of one request are all or nothing."""

    @mutation
    def create_project(
        self, info: Info, name: InProjectNamed, mission_time: Hours = None
    ) -> Project:
        """Store an empty project."""
        return Project(library(info).create_project(name, mission_time=mission_time))

    @mutation
    def delete_project(self, info: Info, name: InProjectNamed) -> str:
        """Delete a project and its log for good, and return its name."""
        library(info).delete_project(name)
        return name

    @mutation
    def import_files(
        self,
        info: Info,
        project: InProjectNamed,
        files: Files,
        options: Options = None,
        replaces: Replaces = None,
        fresh: Fresh = False,
        mission_time: Hours = None,
        scheme: SchemeName = None,
        scheme_text: SchemeText = None,
        keep_edits: KeepEdits = False,
    ) -> ImportReport:
        """Put worksheets, Open-PSA or RDF into a project, which is created if need be."""
        report = library(info).import_files(
            *map(upload, files),
            project=project,
            mission_time=mission_time,
            scheme=given_scheme(scheme, scheme_text),
            options=read_options(options),
            replaces=replaces,
            fresh=fresh,
            keep_edits=keep_edits,
        )
        return ImportReport(report.project, report)

    @mutation
    def import_example(
        self,
        info: Info,
        name: Annotated[str, argument("underpass, cooling, door or booster.")] = "underpass",
    ) -> ImportReport:
        """Store one of the examples as a new project of its name."""
        report = library(info).import_example(name)
        return ImportReport(report.project, report)

    @mutation
    def import_projects(self, info: Info, files: Files) -> Connection[ImportReport]:
        """Store every project of RDF files under its own name, in place of one of that name."""
        reports = library(info).import_projects(*map(upload, files))
        return page(reports, lambda it: ImportReport(it.project, it), None, None)

    @mutation
    def create_baseline(
        self,
        info: Info,
        project: InProjectNamed,
        name: _Baseline,
        revision: Annotated[int | None, argument("By default the latest.")] = None,
    ) -> Revision:
        """Give a revision a name that stays on it."""
        return Revision(None, library(info).create_baseline(project, name, revision))

    @mutation
    def delete_baseline(self, info: Info, project: InProjectNamed, name: _Baseline) -> str:
        """Take a name off its revision, and return it."""
        library(info).delete_baseline(project, name)
        return name

    @mutation
    def revert(
        self,
        info: Info,
        project: InProjectNamed,
        revision: Annotated[int | None, argument("The revision to go back to.")] = None,
        baseline: Annotated[str | None, argument("The baseline to go back to.")] = None,
    ) -> Project:
        """Make an earlier state the latest, as a new revision."""
        if (wanted := as_of(revision, baseline)) is None:
            raise FmeaError("Give a revision or a baseline.")
        return Project(library(info).revert(project, wanted))

    @mutation
    def set_mission_time(self, info: Info, project: InProjectNamed, hours: Hours) -> Project:
        """Set the mission time, or clear it with null."""
        return edit(info, project, lambda it: it.set_mission_time(hours))

    @mutation
    def create_item(
        self, info: Info, project: InProjectNamed, name: _Name, parent: _Parent = None
    ) -> Item:
        """Add an item."""
        return edit(info, project, lambda it: it.create_item(name, parent=parent))

    @linking_mutation
    def move_item(self, info: Info, project: InProjectNamed, item: _Item, parent: _Parent) -> Item:
        """Put an item under another. The rules of linking then apply afresh."""
        return edit(info, project, lambda it: it.move_item(item, parent=parent), item)

    @mutation
    def create_function(
        self, info: Info, project: InProjectNamed, item: _Item, name: _Name
    ) -> Function:
        """Add a function to an item."""
        return edit(info, project, lambda it: it.create_function(item, name))

    @linking_mutation
    def create_failure_mode(
        self,
        info: Info,
        project: InProjectNamed,
        item: _Item,
        name: _Name,
        function: _Function = None,
    ) -> FailureMode:
        """Add a failure mode to an item."""
        return edit(info, project, lambda e: e.create_failure_mode(item, name, function=function))

    @mutation
    def set_function(
        self, info: Info, project: InProjectNamed, mode: _Mode, function: _Function
    ) -> FailureMode:
        """Say which function a failure mode defeats."""
        return edit(info, project, lambda it: it.set_function(mode, function), mode)

    @linking_mutation
    def create_cause(
        self,
        info: Info,
        project: InProjectNamed,
        mode: _Mode,
        name: _Name,
        cause_item: Annotated[ID | None, argument("The id of the cause's own item.")] = None,
        occurrence: _Rating = None,
        detection: _Rating = None,
        probability: _Probability = None,
        failure_rate: _Rate = None,
    ) -> Cause:
        """Add a cause to a failure mode. The rules of linking apply to it."""
        return edit(
            info,
            project,
            lambda it: it.create_cause(
                mode,
                name,
                cause_item=cause_item,
                occurrence=occurrence,
                detection=detection,
                probability=probability,
                failure_rate=failure_rate,
            ),
        )

    @linking_mutation
    def create_effect(
        self,
        info: Info,
        project: InProjectNamed,
        mode: _Mode,
        name: _Name,
        severity: _Rating = None,
    ) -> Effect:
        """Add an effect to a failure mode. The rules of linking apply to it."""
        return edit(info, project, lambda it: it.create_effect(mode, name, severity=severity))

    @mutation
    def create_control(
        self,
        info: Info,
        project: InProjectNamed,
        failure: Annotated[ID, argument("The id of a cause or a failure mode.")],
        name: _Name,
        kind: Annotated[ControlKind, argument("What the control does.")],
    ) -> Control:
        """Put a control on a cause, or on every row of a failure mode."""
        return edit(info, project, lambda it: it.create_control(failure, name, kind))

    @linking_mutation
    def rename(self, info: Info, project: InProjectNamed, id: _Id, name: _Name) -> Resource:
        """Change the text of an item, function, failure or control. Its id and links stay."""
        return edit(info, project, lambda it: it.rename(id, name), id)

    @mutation
    def set_ratings(
        self,
        info: Info,
        project: InProjectNamed,
        id: _Id,
        severity: _Rating = UNSET,
        occurrence: _Rating = UNSET,
        detection: _Rating = UNSET,
        probability: _Probability = UNSET,
        failure_rate: _Rate = UNSET,
    ) -> Resource:
        """Change ratings on a row, or on all rows of a failure. Null clears one."""
        return edit(
            info,
            project,
            lambda it: it.set_ratings(
                id,
                severity=_given(severity),
                occurrence=_given(occurrence),
                detection=_given(detection),
                probability=_given(probability),
                failure_rate=_given(failure_rate),
            ),
            id,
        )

    @mutation
    def set_gate(
        self,
        info: Info,
        project: InProjectNamed,
        mode: _Mode,
        gate: Annotated[
            str | None,
            argument('OR, AND, "2 of 3", "at least 2" or "2oo3". Null restores the worksheet\'s.'),
        ],
    ) -> FailureMode:
        """Set the gate over a failure mode's causes."""
        return edit(info, project, lambda it: it.set_gate(mode, gate), mode)

    @linking_mutation
    def link(self, info: Info, project: InProjectNamed, source: _Source, mode: _Mode) -> Link:
        """Say that a cause or an effect is a failure mode. A mode leads to a mode or a hazard."""
        return edit(info, project, lambda it: it.link(source, mode))

    @mutation
    def unlink(
        self,
        info: Info,
        project: InProjectNamed,
        source: _Source,
        mode: Annotated[ID | None, argument("The mode of a suggestion to reject.")] = None,
    ) -> Link:
        """Undo a link or what a failure cites, or reject a suggestion. No rule makes it again."""
        return edit(info, project, lambda it: it.unlink(source, mode))

    @linking_mutation
    def decide_citation(
        self,
        info: Info,
        project: InProjectNamed,
        lower: Annotated[ID, argument("The id of a mode, an effect or a goal.")],
        upper: Annotated[ID, argument("The id of a hazard, a goal, a mode or a cause.")],
        holds: Annotated[bool, argument("Whether the one leads to the other.")],
    ) -> Link:
        """Say whether one failure leads to another, whatever cells cite. `delete` takes it back."""
        return edit(info, project, lambda editor: editor.decide_citation(lower, upper, holds=holds))

    @linking_mutation
    def delete(
        self,
        info: Info,
        project: InProjectNamed,
        id: _Id,
        cascade: Annotated[bool, argument("Also delete all that is under an item.")] = False,
    ) -> Project:
        """Delete a row, worksheet, item, function, failure, hazard, control, action or decision."""
        return edit(info, project, lambda it: it.delete(id, cascade=cascade))

    @mutation
    def declare_group(
        self,
        info: Info,
        project: InProjectNamed,
        factors: Annotated[list[float], argument("β; or β, γ, …; or α₁, α₂, ….")],
        model: Annotated[CommonCauseModel, argument("The model.")] = CommonCauseModel.BETA_FACTOR,
        group: _Group = None,
        members: _Members = None,
        name: Annotated[str | None, argument("Without it, the name of `group`.")] = None,
        category: Annotated[CauseCategory | None, argument("Where the cause comes from.")] = None,
    ) -> DeclaredGroup:
        """Give a group, or any basic events, a common-cause model. Its namesake is replaced."""
        text, events = _members(info, project, group, members)
        return edit(
            info,
            project,
            lambda it: it.declare_group(name or text, events, model, factors, category=category),
        )

    @mutation
    def merge_group(
        self,
        info: Info,
        project: InProjectNamed,
        group: _Group = None,
        members: _Members = None,
        name: Annotated[str | None, argument("Without it, the text of one of them.")] = None,
    ) -> FailureMode:
        """Make a similar group, or any basic events, one shared event."""
        _, events = _members(info, project, group, members)
        return edit(info, project, lambda it: it.merge_group(events, name=name))

    @mutation
    def reject_group(
        self, info: Info, project: InProjectNamed, group: _Group = None, members: _Members = None
    ) -> Project:
        """Say that a similar group has no common cause. `delete` on its new id takes that back."""
        _, events = _members(info, project, group, members)

        def reject(editor: Editor) -> None:
            editor.reject_group(events)

        return edit(info, project, reject)
