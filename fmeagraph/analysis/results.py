"""What the analyses return. The command line's JSON has the same fields, in camel case."""

from dataclasses import dataclass
from enum import StrEnum

from ..model.entities import Cell, ControlKind, LinkOrigin, LinkStatus
from ..model.graph import Source
from ..model.ratings import ActionPriority
from ..model.scales import Rating
from .events import ProbabilityBasis
from .redundancy import GroupKind


class Role(StrEnum):
    """The role that a failure has."""

    MODE = "mode"
    CAUSE = "cause"
    EFFECT = "effect"
    END_EFFECT = "end-effect"


@dataclass(frozen=True, slots=True)
class Finding:
    """Something to look at. `code` is stable; `subject` is the id of what it concerns."""

    code: str
    message: str
    source: Source
    subject: str


@dataclass(frozen=True, slots=True)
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


@dataclass(frozen=True, slots=True)
class WorksheetRow:
    """A row's texts and ratings as stated, with what follows from them.

    `rpn` and `action_priority` use the stated severity, or the rolled-up one if that is blank.
    A rating is a rank or, on a scale that gives no figures, what the cell says: "II", "B" or 80.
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
    other_columns: tuple[Cell, ...]
    source: Source


@dataclass(frozen=True, slots=True)
class ModeRollup(FailureRef):
    """A failure mode with the worst of its rows' figures.

    `end_effects` names those that it reaches, and `single_point_for` those that it causes alone.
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
    """An end effect. `single_point_failures` are the basic events that cause it alone."""

    id: str
    name: str
    severity: int | None
    single_point_failures: tuple[FailureRef, ...]


@dataclass(frozen=True, slots=True)
class Rollup:
    """Modes and end effects, the most severe first, and all findings."""

    modes: tuple[ModeRollup, ...]
    end_effects: tuple[EndEffectRollup, ...]
    findings: tuple[Finding, ...]


@dataclass(frozen=True, slots=True)
class CommonCauseGroup:
    """`failures` feed `modes`. Together they trip the AND or voting gates of `defeated_modes`."""

    kind: GroupKind
    name: str
    failures: tuple[FailureRef, ...]
    modes: tuple[FailureRef, ...]
    defeats_redundancy: bool
    defeated_modes: tuple[FailureRef, ...]


@dataclass(frozen=True, slots=True)
class BasicEvent(FailureRef):
    """A leaf of a fault tree. `repeated` marks one that is an input more than once."""

    probability: float | None
    basis: ProbabilityBasis
    repeated: bool


@dataclass(frozen=True, slots=True)
class TreeGate:
    """Occurs when `threshold` of the gates and events whose ids are in `inputs` do.

    `failure` is None for a mode's own gate where lower modes are OR-ed beside it.
    """

    id: str
    failure: FailureRef | None
    gate: str
    threshold: int
    inputs: tuple[str, ...]
    repeated: bool


@dataclass(frozen=True, slots=True)
class CutSet:
    """Events that cause the top event together, with none to spare."""

    events: tuple[BasicEvent, ...]
    probability: float | None


@dataclass(frozen=True, slots=True)
class FaultTree(Likelihood):
    """The tree under `top`, with the most probable of its `cut_set_count` minimal cut sets.

    The count is None when no cut sets were asked for.
    """

    top: str
    top_id: str
    cut_set_count: int | None
    cut_sets: tuple[CutSet, ...]
    events: tuple[BasicEvent, ...]
    gates: tuple[TreeGate, ...]


@dataclass(frozen=True, slots=True)
class FailureLink:
    """Says that a cause or an effect is a failure mode."""

    id: str
    source: FailureRef
    mode: FailureRef
    origin: LinkOrigin
    status: LinkStatus
    author: str | None


@dataclass(frozen=True, slots=True)
class LinkSuggestion:
    """A cause or an effect with the text of a failure mode that no rule links it to."""

    source: FailureRef
    mode: FailureRef
