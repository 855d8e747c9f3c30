"""The stored resources.

Each class and each field is declared here once. `declarations` says what follows from that.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated as A, TypeVar

from .ccf import CauseCategory, CommonCauseModel
from .declarations import ANY_RESOURCE, Lifetime, Term, entity
from .frozen import frozen


class EffectLevel(StrEnum):
    """The place of an effect in a row's chain, from the nearest to the farthest."""

    LOCAL = "local"
    NEXT = "next"
    FINAL = "final"


class ControlKind(StrEnum):
    """What a control does. UNSPECIFIED comes from a column that does not say."""

    PREVENTION = "prevention"
    DETECTION = "detection"
    COMPENSATION = "compensation"
    UNSPECIFIED = "unspecified"


class LinkOrigin(StrEnum):
    """What made a link: one of the rules of linking, or a person."""

    CAUSE_ITEM = "cause-item"
    DESCENDANT = "descendant"
    ANCESTOR = "ancestor"
    DESIGN_CAUSE = "design-cause"
    KEY = "key"
    PERSON = "person"


class LinkStatus(StrEnum):
    """ACTIVE links count, and a person undid a REJECTED one.

    LOOP is deprecated, and no link has it: a loop is solved with all its links.
    """

    ACTIVE = "active"
    REJECTED = "rejected"
    LOOP = "loop"


class CitationStatus(StrEnum):
    """ACTIVE citations count. A person undid a REJECTED one. A SUGGESTED one awaits a decision."""

    ACTIVE = "active"
    REJECTED = "rejected"
    SUGGESTED = "suggested"


class HazardKind(StrEnum):
    """A hazard, or a safety goal whose violation leads to hazards."""

    HAZARD = "hazard"
    GOAL = "goal"


class WorksheetKind(StrEnum):
    """What a worksheet analyses: a product's design, a process, or criticality."""

    DESIGN = "design"
    PROCESS = "process"
    FMECA = "fmeca"


class ActionStatus(StrEnum):
    """How far an action has come. Only a COMPLETED one changes the current risk."""

    OPEN = "open"
    DECISION_PENDING = "decision-pending"
    IMPLEMENTATION_PENDING = "implementation-pending"
    COMPLETED = "completed"
    NOT_IMPLEMENTED = "not-implemented"


# One figure, or the lowest, the likeliest and the highest.
Estimate = tuple[float, ...]

Name = A[str, Term("The text, as typed.")]
OfItem = A[str, Term("The item that this belongs to.", "Item")]
Author = A[str | None, Term("Who decided it, where that is known.")]
Key = A[str | None, Term("The author's own id for it.", copied=False)]
Standalone = A[bool | None, Term("Whether it stays when no row uses it.")]
Aliases = A[
    tuple[str, ...],
    Term(
        "The texts, or the items' paths, that were merged into it.",
        None,
        "mergedTexts",
        copied=False,
    ),
]


@frozen
class Cell:
    """A text under a label."""

    label: A[str, Term("What the text stands under.")]
    text: A[str, Term("The content, as typed.")]


@dataclass(frozen=True, slots=True)
class Entity:
    id: str


@entity(Lifetime.DECISION)
class ProjectRecord(Entity):
    """One product or process, with all its worksheets."""

    name: Name
    mission_time: A[float | None, Term("The hours over which a failure rate acts.")] = None
    scheme: A[str | None, Term("The rating scheme: a built-in one's name, or a file's text.")] = (
        None
    )
    format_version: A[int | None, Term("The stored format. Those before 3 state none.")] = None


@entity(Lifetime.USE)
class Worksheet(Entity):
    """One imported table, or the rows that were written through the API."""

    file: A[str | None, Term("The source file. Rows written through the API have none.")] = None
    sheet: A[str | None, Term("The sheet within a workbook, or what it is a copy of.")] = None
    table: A[int, Term("The table's place among those of its sheet, from 1.")] = 1
    path_digest: A[str | None, Term("Tells apart files of one name in different folders.")] = None
    title: A[tuple[str, ...], Term("The lines above the header that are no field.")] = ()
    header_fields: A[tuple[Cell, ...], Term("The labelled texts of the title block.")] = ()
    columns: A[tuple[Cell, ...], Term("Each column's label and the field it was read as.")] = ()
    names_parents: A[bool, Term("Whether a parent column gives the hierarchy.")] = False
    scales: A[tuple[Cell, ...], Term("The scale of each rating, where the file tells it.")] = ()
    under: A[str | None, Term("The path of the item that takes its items without a parent.")] = None
    mission_time: A[float | None, Term("The hours over which a failure rate acts.")] = None
    aliases: A[
        tuple[Cell, ...],
        Term("The ids of renamed or moved items, under the file's names for them."),
    ] = ()
    read_options: A[str | None, Term("The options that it was read with, as JSON.")] = None
    kind: A[WorksheetKind | None, Term("design, process or fmeca.", name="worksheetKind")] = None
    tab_is_parent: A[bool | None, Term("Whether its tab names the parent of its items.")] = None
    tracks_edits: A[bool | None, Term("Whether its rows record how they were edited.")] = None


@entity(Lifetime.TABLE)
class HazardTable(Worksheet):
    """An imported hazard list, HARA or table of safety goals, or the hazards put by the API."""


@entity(Lifetime.USE, owner="parent")
class Item(Entity):
    """A system, subsystem, part or process step."""

    name: Name
    parent: A[str | None, Term("The item that contains this one.", "Item")] = None
    key: A[str | None, Term("The author's own id for it.")] = None
    standalone: Standalone = None
    aliases: Aliases = ()


@entity(Lifetime.USE, owner="item")
class Function(Entity):
    """What an item must do."""

    name: Name
    item: OfItem
    standalone: Standalone = None


@dataclass(frozen=True, slots=True)
class Failure(Entity):
    """Something that goes wrong. Failure mode, cause and effect are its roles."""

    name: Name


@entity(Lifetime.USE, owner="item")
class FailureMode(Failure):
    """A way in which an item fails, identified by its item and its text.

    One text under two functions is two modes where their rows list different causes.
    """

    item: OfItem
    gate_override: A[str | None, Term("A gate that a person set. It wins over the rows'.")] = None
    split_by: A[
        str | None,
        Term("The function that tells it from its item's mode of this text.", "Function"),
    ] = None
    function: A[str | None, Term("The function that fails, where no row says.", "Function")] = None
    standalone: Standalone = None
    aliases: Aliases = ()


@entity(Lifetime.USE, owner="mode")
class Cause(Failure):
    """A cause of one failure mode, identified by that mode, its text and the item it names."""

    mode: A[str, Term("A failure that this one brings about.", "Failure", "leadsTo")]
    cause_item_name: A[str | None, Term("The cause's item, as the row names it.")] = None
    cause_item: A[str | None, Term("The item that the row's name for it means.", "Item")] = None
    same_event: A[
        str | None,
        Term("The cause that stands for all that are one event with it.", "Cause", copied=False),
    ] = None


@entity(Lifetime.USE, owner="item")
class Effect(Failure):
    """An effect as the rows of one item state it."""

    item: OfItem
    level: A[EffectLevel, Term("The effect's place in a row's chain: local, next or final.")]
    aliases: Aliases = ()


@entity(Lifetime.RULES)
class EndEffect(Failure):
    """The last effect of a chain that links to nothing. There is one for each text."""

    aliases: Aliases = ()


_HazardKind = A[HazardKind, Term("hazard or goal.", name="hazardKind")]
_Severity = A[int | None, Term("The stated severity, as a rank from 1.")]
_SeverityClass = A[str | None, Term("A severity that is no rank, such as a HARA's S3.")]
_Asil = A[str | None, Term("The ASIL: QM, A, B, C or D.")]
_Sil = A[int | None, Term("The SIL, from 1 to 4.")]
_PerformanceLevel = A[str | None, Term("The required performance level, from a to e.")]


@entity(Lifetime.RULES)
class Hazard(EndEffect):
    """A hazard or a safety goal: an end effect with the worst ratings of the entries of its key."""

    kind: _HazardKind = HazardKind.HAZARD
    key: Key = None
    severity: _Severity = None
    severity_class: _SeverityClass = None
    asil: _Asil = None
    sil: _Sil = None
    performance_level: _PerformanceLevel = None


@entity(Lifetime.TABLE, owner="hazard_table")
class HazardEntry(Entity):
    """What one line of a hazard table says of one hazard or goal."""

    hazard_table: A[str, Term("The table that holds the entry.", "HazardTable")]
    position: A[int, Term("The row's number in its sheet, from 1.")]
    kind: _HazardKind
    key: Key = None
    name: A[str | None, Term("The text, as typed.")] = None
    severity: _Severity = None
    severity_class: _SeverityClass = None
    asil: _Asil = None
    sil: _Sil = None
    performance_level: _PerformanceLevel = None
    references: A[tuple[Cell, ...], Term("The cells that cite what it leads to.")] = ()
    cause_references: A[tuple[Cell, ...], Term("The cells that cite what leads to it.")] = ()
    other_columns: A[tuple[Cell, ...], Term("Cells that no analysis reads.")] = ()


@entity(Lifetime.USE)
class Control(Entity):
    """A measure in place, identified by its kind and its text."""

    name: Name
    kind: A[ControlKind, Term("prevention, detection, compensation or unspecified.")]
    aliases: Aliases = ()


@entity(Lifetime.USE, copied=False)
class Action(Entity):
    """Work that is planned or done to lower one row's risk."""

    recommended_action: A[str | None, Term("What is to be done.")] = None
    prevention_action: A[str | None, Term("What is to be done to prevent the cause.")] = None
    detection_action: A[str | None, Term("What is to be done to find it.")] = None
    owner: A[str | None, Term("Who answers for the action.")] = None
    target_date: A[str | None, Term("When the action is due, as typed.")] = None
    status: A[ActionStatus | None, Term("The stated status.", name="actionStatus")] = None
    action_taken: A[str | None, Term("What was done.")] = None
    completion_date: A[str | None, Term("When it was done, as typed.")] = None
    revised_severity: A[int | None, Term("The severity after the action.")] = None
    revised_occurrence: A[int | None, Term("The occurrence after the action.")] = None
    revised_detection: A[int | None, Term("The detection after the action.")] = None
    revised_rpn: A[int | None, Term("The stated RPN after it, where that is no product.")] = None
    revised_frequency: A[float | None, Term("The failures a year after the action.")] = None
    action_cost: A[float | None, Term("What the action costs, once.")] = None
    unread: A[tuple[Cell, ...], Term("Texts that are no status or rank, under their fields.")] = ()
    by_person: A[bool | None, Term("Whether an edit made it, so that imports keep it.")] = None


@entity(Lifetime.USE, copied=False)
class Scenario(Entity):
    """What one row's failure costs. A figure is one number, or a three-point estimate."""

    origin_stage: A[str | None, Term("The stage of life in which the failure arises.")] = None
    detection_stage: A[str | None, Term("The stage in which it is found.")] = None
    frequency: A[Estimate, Term("The failures a year, of all units together.")] = ()
    detection_time: A[Estimate, Term("The hours that it takes to find the failure.")] = ()
    repair_time: A[Estimate, Term("The hours that it takes to repair it.")] = ()
    delay_time: A[Estimate, Term("The hours of waiting, as for parts.")] = ()
    people: A[Estimate, Term("How many people work on it.")] = ()
    detection_people: A[Estimate, Term("How many of them find it, if that differs.")] = ()
    delay_people: A[Estimate, Term("How many of them wait, if that differs.")] = ()
    labour_time: A[Estimate, Term("The person-hours, in place of times and people.")] = ()
    wage: A[Estimate, Term("The cost of a person-hour.")] = ()
    part_cost: A[Estimate, Term("The cost of one part.")] = ()
    quantity: A[Estimate, Term("The parts that one failure takes.")] = ()
    outage_time: A[Estimate, Term("The hours of outage, in place of the three times.")] = ()
    outage_cost: A[Estimate, Term("The cost of an hour's outage.")] = ()
    units: A[Estimate, Term("How many like units are in service.")] = ()
    annual_hours: A[Estimate, Term("The hours that each unit runs in a year.")] = ()
    currency: A[str | None, Term("The currency of the costs.")] = None


@entity(Lifetime.RULES, owner="source", identified_by=("source", "target"))
class Link(Entity):
    """Says that a cause or an effect is a failure mode elsewhere."""

    source: A[str, Term("The cause or effect.", "Failure")]
    target: A[str, Term("The failure mode that it is.", "FailureMode")]
    origin: A[
        LinkOrigin, Term("What made it: cause-item, descendant, ancestor, design-cause or person.")
    ]
    status: A[LinkStatus, Term("active or rejected. Only an active link counts.")]
    author: Author = None


_Lower = A[str, Term("The failure that leads to the other.", "Failure")]
_Upper = A[str, Term("The failure that the other leads to.", "Failure")]


@entity(Lifetime.RULES, owner="stated_in", identified_by=("stated_in", "lower", "upper"))
class Citation(Entity):
    """Says that one failure leads to another, because a cell cites a key."""

    stated_in: A[str, Term("The row, hazard entry or decision that says so.", ANY_RESOURCE)]
    lower: _Lower
    upper: _Upper
    status: A[CitationStatus, Term("active, rejected or suggested.", name="citationStatus")]
    key: Key = None
    column: A[str | None, Term("The label of the cell's column.")] = None


@entity(Lifetime.DECISION, owner="lower", identified_by=("lower", "upper"))
class CitationDecision(Entity):
    """Says that a person decided whether one failure leads to another, whatever the cells cite."""

    lower: _Lower
    upper: _Upper
    holds: A[bool, Term("Whether the one leads to the other.")]
    author: Author = None


@entity(Lifetime.DECISION, owner="into", copied=False)
class Merge(Entity):
    """Says that a person made two items, modes, effects or controls one, and how to undo that."""

    into: A[str, Term("The one that stays.", ANY_RESOURCE)]
    name: Name
    former_id: A[str, Term("The id that the other had.")]
    former_path: A[tuple[str, ...], Term("The names from the top down to a merged item.")] = ()
    former_parent: A[str | None, Term("The parent that a merged item had.", "Item")] = None
    former_texts: A[tuple[str, ...], Term("The texts that the merge added to the other's.")] = ()
    displaced: A[str | None, Term("The resources that it changed, as they were, in JSON.")] = None
    author: Author = None


@entity(Lifetime.DECISION)
class DeclaredGroup(Entity):
    """Basic events that a person says can fail together, with a model of how often they do."""

    name: Name
    members: A[
        tuple[str, ...], Term("The causes or failure modes in the group.", "Failure", least=1)
    ]
    model: A[CommonCauseModel, Term("beta-factor, mgl or alpha-factor.")]
    factors: A[tuple[float, ...], Term("The model's factors, from the lowest order up.")]
    category: A[
        CauseCategory | None, Term("design, manufacturing, environment or human-factors.")
    ] = None
    from_file: A[bool | None, Term("Whether files state the group, and so can change it.")] = None


@entity(Lifetime.TABLE, owner="worksheet")
class Row(Entity):
    """One line of a worksheet. It points at an item and its failures, and keeps what it states."""

    worksheet: A[str, Term("The worksheet that holds the row.", "Worksheet")]
    position: A[int, Term("The row's number in its sheet, from 1.", cell=False)]
    item: OfItem
    levels: A[
        int | None,
        Term(
            "How many levels of its item's path the row names. Without it, the whole path.",
            cell=False,
        ),
    ] = None
    function: A[str | None, Term("The function that fails.", "Function")] = None
    mode: A[str | None, Term("The row's failure mode.", "FailureMode")] = None
    cause: A[str | None, Term("The row's cause.", "Cause")] = None
    effects: A[tuple[str, ...], Term("The row's effects, nearest first.", "Effect")] = ()
    controls: A[tuple[str, ...], Term("The row's controls.", "Control")] = ()
    gate: A[str | None, Term("The gate over the mode's causes, as typed.")] = None
    severity: A[int | None, Term("The stated severity, as a rank from 1.", copied=False)] = None
    occurrence: A[int | None, Term("The stated occurrence, as a rank from 1.")] = None
    detection: A[int | None, Term("The stated detection, as a rank from 1.")] = None
    unranked: A[
        tuple[Cell, ...],
        Term("Ratings that are no rank, such as a class, under their names.", cell=False),
    ] = ()
    stated_rpn: A[
        int | None, Term("The risk priority number that the sheet gives.", copied=False)
    ] = None
    probability: A[float | None, Term("The stated probability over the mission.")] = None
    failure_rate: A[float | None, Term("The stated failure rate, per hour.")] = None
    other_columns: A[tuple[Cell, ...], Term("Cells that no analysis reads.", cell=False)] = ()
    spellings: A[
        tuple[Cell, ...],
        Term("The row's own spelling of a text, under the resource's id.", cell=False),
    ] = ()
    part: A[
        int | None, Term("Which entry this is, from 1, of a line that lists several.", cell=False)
    ] = None
    from_top: A[
        bool | None, Term("Whether the row says that its path starts at the top.", cell=False)
    ] = None
    names_child: A[
        bool | None,
        Term("Whether the cause's item is given as the next lower element.", cell=False),
    ] = None
    mode_ratio: A[float | None, Term("α: the mode's share of its item's failure rate.")] = None
    own_rate: A[
        bool | None, Term("Whether the row says that no α scales its rate.", cell=False)
    ] = None
    effect_probability: A[float | None, Term("β: how likely the effect is, given the mode.")] = None
    operating_time: A[float | None, Term("t: the hours over which the row's rate acts.")] = None
    phase: A[str | None, Term("The operating modes or mission phases, as typed.")] = None
    requirement: A[str | None, Term("What the function must achieve.")] = None
    classification: A[str | None, Term("The mark of a special characteristic.")] = None
    customer: A[str | None, Term("Whom the row's effects hit.")] = None
    design_cause: A[str | None, Term("The design's cause that this process mode is.")] = None
    actions: A[tuple[str, ...], Term("The row's actions.", "Action")] = ()
    scenario: A[str | None, Term("What the row's failure costs.", "Scenario")] = None
    key: Key = None
    item_key: A[
        str | None, Term("The author's id for the row's item, such as a part number.", copied=False)
    ] = None
    references: A[
        tuple[Cell, ...], Term("The cells that cite what it leads to.", copied=False)
    ] = ()
    cause_references: A[
        tuple[Cell, ...], Term("The cells that cite what leads to it.", copied=False)
    ] = ()
    imported: A[
        tuple[Cell, ...], Term("What its edited cells said in the file, by field.", cell=False)
    ] = ()
    merged_from: A[tuple[str, ...], Term("The merges that brought it to its item.", "Merge")] = ()


@entity(Lifetime.DECISION, owner="worksheet", copied=False)
class DeletedRow(Entity):
    """A row of a file that a person deleted, so that a new version need not bring it back."""

    worksheet: A[str, Term("The worksheet that held the row.", "Worksheet")]
    imported: A[tuple[Cell, ...], Term("What its cells said in the file, by field.")]


@entity(Lifetime.DECISION, owner="about", copied=False)
class RuleNotice(Entity):
    """Tells which results a corrected rule of linking changed when the project was migrated."""

    about: A[str, Term("What the rule applies to.", ANY_RESOURCE)]
    message: A[str, Term("What changed, in words.")]


@entity(Lifetime.DECISION, owner="item", copied=False, identified_by=("item", "rejected"))
class RejectedParent(Entity):
    """Says that a person turned down the suggestion to put an item under another."""

    item: OfItem
    rejected: A[str, Term("The item that is not its parent.", "Item")]
    author: Author = None


@entity(Lifetime.DECISION)
class RejectedGroup(Entity):
    """Says that a person found similar basic events to have no common cause."""

    members: A[
        tuple[str, ...], Term("The causes or failure modes in the group.", "Failure", least=2)
    ]
    author: Author = None


@entity(Lifetime.DECISION)
class Reuse(Entity):
    """One taking over of a failure mode, an item's subtree or a whole project."""

    origin_project: A[str, Term("The name of the project that was copied from.")]
    origin_resource: A[str, Term("The id there of the failure mode, the item or the project.")]
    origin_label: A[str, Term("What that was called.")]
    origin_revision: A[int, Term("The revision that was copied.")]
    time: A[str, Term("When it was copied, in ISO 8601.")]
    author: Author = None
    anchor: A[str | None, Term("The item that took the copy, or is the copy's top.", "Item")] = None


@entity(Lifetime.DECISION, owner="reuse", copied=False)
class Copy(Entity):
    """What became of one row of an origin, and what that row said when it was last looked at."""

    reuse: A[str, Term("The reuse that this is part of.", "Reuse")]
    origin_row: A[str, Term("The id of the row in the origin.")]
    origin_item: A[str, Term("The id of its item there.")]
    origin_mode: A[str | None, Term("The id of its failure mode there.")] = None
    origin_severity: A[str | None, Term("Its severity there, if the scales agree.")] = None
    taken: A[tuple[Cell, ...], Term("What it said, under the names of the fields.")] = ()
    row: A[str | None, Term("The copy. One that was deleted or declined has none.", "Row")] = None
    confirmed_at: A[str | None, Term("When it was confirmed. Until then it is to review.")] = None
    confirmed_by: A[str | None, Term("Who confirmed it, where that is known.")] = None


@entity(Lifetime.DECISION)
class ForeignTriples(Entity):
    """How the database holds triples in other vocabularies. An export gives the triples instead."""

    subject: A[str, Term("Their subject, as N-Triples writes it. <./id> is in the project.")]
    statements: A[tuple[Cell, ...], Term("Their objects, each under its predicate.")] = ()


PROJECT_ID = "project"
# The version of the stored format. A change to what a field means needs a new one, and a migration.
FORMAT_VERSION = 3

Entities = dict[str, Entity]
# New resources and new versions by their ids, and None for those that are gone.
Changes = dict[str, Entity | None]
# What rows name by a text.
Named = Function | FailureMode | Cause | Effect | Control


E = TypeVar("E", bound=Entity)
