"""What the analyses return. The command line's JSON has the same fields, in camel case."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated as A

from ..model.ccf import CauseCategory, CommonCauseModel
from ..model.entities import Cell, ControlKind, HazardKind, LinkOrigin, LinkStatus
from ..model.frozen import frozen
from ..model.graph import Source
from ..model.ratings import ActionPriority
from ..model.scales import Rating
from .codes import Level, check_codes


class Role(StrEnum):
    """The role that a failure has.

    Two stand only in fault trees: COMMON_CAUSE for a declared group, and CONDITION for a β.
    """

    MODE = "mode"
    CAUSE = "cause"
    EFFECT = "effect"
    END_EFFECT = "end-effect"
    COMMON_CAUSE = "common-cause"
    CONDITION = "condition"


class GroupKind(StrEnum):
    """What joins a group: a person's declaration, one shared failure, or similar texts."""

    DECLARED = "declared"
    SHARED = "shared"
    SIMILAR = "similar"


class ProbabilityBasis(StrEnum):
    """Where a basic event's probability comes from. OCCURRENCE is an estimate from a rank."""

    STATED = "stated"
    RATE = "rate"
    OCCURRENCE = "occurrence"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Finding:
    """Something to look at. `code` is stable; `subject` is the id of what it concerns."""

    code: str
    message: str
    source: Source
    subject: str
    level: Level = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "level", check_codes()[self.code].level)


@frozen
class FailureRef:
    """A failure. `item` names the item that it stands under; `label` joins the two."""

    id: str
    role: Role
    item: str | None
    name: str
    label: str


@dataclass(frozen=True, slots=True)
class RowControl:
    """A control, as a row gives it."""

    kind: ControlKind
    name: str


@frozen
class Risk:
    """Ratings as ranks, and what follows from them."""

    severity: A[int | None, "The severity; the rolled-up one where the row has none."]
    occurrence: A[int | None, "The occurrence."]
    detection: A[int | None, "The detection."]
    rpn: A[int | None, "S × O × D."]
    action_priority: A[ActionPriority | None, "The Action Priority, on scales of 1 to 10."]


@frozen
class WorksheetRow:
    """A row's texts and ratings as stated, with what follows from them.

    `rpn` and `action_priority` use the stated severity, or the rolled-up one if that is blank.
    A rating is a rank or, on a scale that gives no figures, what the cell says: "II", "B" or 80.
    `current` is the risk after completed actions. `key` is the author's id for the row, and
    `item_key` that for its item.
    """

    id: str
    item: str
    function: str | None
    mode: str | None
    effects: tuple[str, ...]
    cause: str | None
    cause_item: str | None
    gate: str | None
    controls: tuple[RowControl, ...]
    severity: Rating | None
    occurrence: Rating | None
    detection: Rating | None
    probability: float | None
    failure_rate: float | None
    rpn: int | None
    action_priority: ActionPriority | None
    rolled_up_severity: int | None
    rolled_up_rpn: int | None
    rolled_up_action_priority: ActionPriority | None
    current: Risk
    mode_ratio: float | None
    effect_probability: float | None
    operating_time: float | None
    phase: str | None
    requirement: str | None
    classification: str | None
    customer: str | None
    design_cause: str | None
    actions: tuple[str, ...]
    other_columns: tuple[Cell, ...]
    source: Source
    key: str | None = None
    item_key: str | None = None


@frozen
class ModeRollup(FailureRef):
    """A failure mode with the worst of its rows' figures.

    `end_effects` names those that it reaches, and `single_point_for` those that it causes alone.
    `keys` are those of its rows, and `hazards` those of the hazards and goals that it reaches.
    `asil`, `sil` and `performance_level` are the highest that these demand.
    """

    gate: str | None
    severity: int | None
    rolled_up_severity: int | None
    rpn: int | None
    action_priority: ActionPriority | None
    rolled_up_rpn: int | None
    rolled_up_action_priority: ActionPriority | None
    end_effects: tuple[str, ...]
    single_point_for: tuple[str, ...]
    keys: tuple[str, ...] = ()
    hazards: tuple[str, ...] = ()
    asil: str | None = None
    sil: int | None = None
    performance_level: str | None = None


@dataclass(frozen=True, slots=True)
class Likelihood:
    """An exact probability, or None with the reason.

    The bounds take the events in `missing_data` as never and as always occurring. `estimated`
    marks a figure that rests on an occurrence rank. `problem` tells why none could be computed.
    """

    probability: float | None
    lower_bound: float
    upper_bound: float
    estimated: bool
    missing_data: tuple[FailureRef, ...]
    problem: str | None


@dataclass(frozen=True, slots=True)
class EndEffectRollup(Likelihood):
    """An end effect. `single_point_failures` are the basic events that cause it alone.

    A hazard or a goal has a `kind` and may have a `key`. Its levels are the highest that it or
    the hazards above it demand. It is not `assessed` where no row reaches it, and then the lack
    of single points is no all-clear.
    """

    id: str
    name: str
    severity: int | None
    single_point_failures: tuple[FailureRef, ...]
    key: str | None = None
    kind: HazardKind | None = None
    severity_class: str | None = None
    asil: str | None = None
    sil: int | None = None
    performance_level: str | None = None
    assessed: bool = True


@dataclass(frozen=True, slots=True)
class Rollup:
    """Modes and end effects, the most severe first, and all findings."""

    modes: tuple[ModeRollup, ...]
    end_effects: tuple[EndEffectRollup, ...]
    findings: tuple[Finding, ...]


@dataclass(frozen=True, slots=True)
class EffectShift:
    """A top event's probability as it is, and as it would be. `moved` tells if they differ."""

    id: str
    name: str
    before: Likelihood
    after: Likelihood
    moved: bool


@dataclass(frozen=True, slots=True)
class CommonCauseGroup:
    """`failures` feed `modes`. Together they trip the AND or voting gates of `defeated_modes`.

    A declared group has a `model` and its `factors`. A similar group has `probability_increase`:
    the most that an end effect's probability would rise if its failures were one event. That is
    None where data or budget are lacking. One that a person has `rejected` defeats nothing.
    """

    id: str
    kind: GroupKind
    name: str
    category: CauseCategory | None
    failures: tuple[FailureRef, ...]
    modes: tuple[FailureRef, ...]
    defeats_redundancy: bool
    defeated_modes: tuple[FailureRef, ...]
    model: CommonCauseModel | None
    factors: tuple[float, ...]
    probability_increase: float | None
    rejected: bool


@dataclass(frozen=True, slots=True)
class BasicEvent(FailureRef):
    """A leaf of a fault tree. `repeated` marks one that is an input more than once."""

    probability: float | None
    basis: ProbabilityBasis
    repeated: bool


@dataclass(frozen=True, slots=True)
class TreeGate:
    """Occurs when `threshold` of the gates and events whose ids are in `inputs` do.

    `gate` is OR, AND, "k of n" or, from an Open-PSA file, NOT, NOR, NAND, XOR, TRUE or FALSE. Of
    those, the first three occur when the threshold is not met, and XOR on an odd number.
    `failure` is None for a gate that only serves the logic.
    """

    id: str
    failure: FailureRef | None
    gate: str
    threshold: int
    inputs: tuple[str, ...]
    repeated: bool


@dataclass(frozen=True, slots=True)
class CutSet:
    """Events that cause the top event together, with none to spare.

    `share` is its probability over the top event's. Cut sets overlap, so shares can sum past 1.
    """

    events: tuple[BasicEvent, ...]
    probability: float | None
    share: float | None


@dataclass(frozen=True, slots=True)
class OrderCount:
    """The number of minimal cut sets that have `order` events."""

    order: int
    count: int


@dataclass(frozen=True, slots=True)
class Importance(BasicEvent):
    """An event's importance measures. All are None if any event of the tree lacks data.

    The ratios are None where the top event is impossible. `essential` marks an event without
    which it is: `rrw` is then infinite, and given as None.
    """

    birnbaum: float | None
    criticality: float | None
    diagnostic: float | None
    raw: float | None
    rrw: float | None
    essential: bool


@dataclass(frozen=True, slots=True)
class TimePoint:
    """The top event's probability after so many hours; None if an event lacks data."""

    hours: float
    probability: float | None


@dataclass(frozen=True, slots=True)
class FaultTree(Likelihood):
    """The tree under `top`, with the most probable of its `cut_set_count` minimal cut sets.

    The count is None when no cut sets were asked for. `truncated` tells that not all are listed.
    `importance` and `over_time` are filled when they are asked for.
    """

    top: str
    top_id: str
    cut_set_count: int | None
    cut_sets_by_order: tuple[OrderCount, ...]
    cut_sets: tuple[CutSet, ...]
    truncated: bool
    coherent: bool
    mission_time: float | None
    importance: tuple[Importance, ...]
    over_time: tuple[TimePoint, ...]
    events: tuple[BasicEvent, ...]
    gates: tuple[TreeGate, ...]


@dataclass(frozen=True, slots=True)
class ImpliedRow(BasicEvent):
    """The FMEA row of a basic event: what it feeds, and whether it causes the top event alone."""

    next_effects: tuple[str, ...]
    end_effect: str
    single_point: bool


@dataclass(frozen=True, slots=True)
class EventMatch:
    """A tree's event and the FMEA's failure that it is, by a link or only by its text."""

    event: FailureRef
    failure: FailureRef
    linked: bool


@dataclass(frozen=True, slots=True)
class TreeCheck:
    """An imported tree beside the FMEA of the end effects or modes in `against`.

    `missing` holds the modes, and the root causes of other modes, that the tree leaves out.
    """

    top: str
    against: tuple[FailureRef, ...]
    matches: tuple[EventMatch, ...]
    events_without_mode: tuple[FailureRef, ...]
    missing: tuple[FailureRef, ...]


@dataclass(frozen=True, slots=True)
class FailureLink:
    """Says that a cause or an effect is a failure mode.

    One that a cited `key` makes says that `source` leads to `mode`, which may be a hazard, or that
    a cause follows from it. `cited_in` is the row that cites it, and `column` the cell's label.
    """

    id: str
    source: FailureRef
    mode: FailureRef
    origin: LinkOrigin
    status: LinkStatus
    author: str | None
    key: str | None = None
    cited_in: Source | None = None
    column: str | None = None
