# The public names. `__init__.py` makes `__all__` from these lines.
from .analysis.actions import RankedRow as RankedRow, TrackedAction as TrackedAction
from .analysis.availability import ItemAvailability as ItemAvailability, Uptime as Uptime
from .analysis.codes import CheckCode as CheckCode, Level as Level, check_codes as check_codes
from .analysis.controls import ControlUse as ControlUse
from .analysis.copies import CopiedMode as CopiedMode
from .analysis.costs import (
    Cost as Cost,
    LifeCost as LifeCost,
    Saving as Saving,
    ScenarioCost as ScenarioCost,
)
from .analysis.criticality import (
    Criticality as Criticality,
    CriticalityMatrix as CriticalityMatrix,
    CriticalitySum as CriticalitySum,
    EffectSummary as EffectSummary,
    ItemCriticality as ItemCriticality,
    MatrixCell as MatrixCell,
)
from .analysis.fmeca import CriticalityTerm as CriticalityTerm, ModeCriticality as ModeCriticality
from .analysis.pareto import Pareto as Pareto, ParetoBar as ParetoBar
from .analysis.process import (
    ControlPlanRow as ControlPlanRow,
    CustomerEffect as CustomerEffect,
    ProcessMode as ProcessMode,
    ProcessStep as ProcessStep,
)
from .analysis.proposals import (
    LinkSuggestion as LinkSuggestion,
    ParentSuggestion as ParentSuggestion,
)
from .analysis.results import (
    BasicEvent as BasicEvent,
    CommonCauseGroup as CommonCauseGroup,
    CutSet as CutSet,
    EffectShift as EffectShift,
    EndEffectRollup as EndEffectRollup,
    EventMatch as EventMatch,
    FailureLink as FailureLink,
    FailureRef as FailureRef,
    FaultTree as FaultTree,
    Finding as Finding,
    GroupKind as GroupKind,
    ImpliedRow as ImpliedRow,
    Importance as Importance,
    Likelihood as Likelihood,
    ModeRollup as ModeRollup,
    OrderCount as OrderCount,
    ProbabilityBasis as ProbabilityBasis,
    Risk as Risk,
    Role as Role,
    Rollup as Rollup,
    RowControl as RowControl,
    TimePoint as TimePoint,
    TreeCheck as TreeCheck,
    TreeGate as TreeGate,
    WorksheetRow as WorksheetRow,
)
from .analysis.selection import Order as Order, Where as Where
from .analysis.summaries import HazardSummary as HazardSummary, MergeSummary as MergeSummary
from .analysis.trials import Spread as Spread
from .comparing import (
    Change as Change,
    Comparison as Comparison,
    EffectChange as EffectChange,
    EffectRisk as EffectRisk,
    ModeRisk as ModeRisk,
    RiskChange as RiskChange,
)
from .diagrams.render import Diagram as Diagram, to_pdf as to_pdf
from .editing.editor import Editor as Editor
from .editing.hazards import HazardRecord as HazardRecord
from .editing.items import ItemRecord as ItemRecord
from .editing.ratings import KEEP as KEEP, Keep as Keep
from .editing.rows import RowRecord as RowRecord
from .exporting import WorksheetFormat as WorksheetFormat, template as template
from .faulttree.budget import Budget as Budget
from .formats.worksheets.layout.columns import Column as Column
from .formats.worksheets.options import ReadOptions as ReadOptions
from .formats.worksheets.reading import Progress as Progress
from .formats.worksheets.sheets import SheetReport as SheetReport
from .formats.worksheets.versions.changes import (
    CellChange as CellChange,
    ChangeKind as ChangeKind,
    Conflict as Conflict,
    RowChange as RowChange,
)
from .formats.worksheets.writing.forms import Form as Form
from .history import Notice as Notice
from .implied import implied_worksheet as implied_worksheet
from .importing import ImportReport as ImportReport, load as load, read as read
from .library import Library as Library
from .mefmodel import MefModel as MefModel, load_mef as load_mef
from .model.ccf import CauseCategory as CauseCategory, CommonCauseModel as CommonCauseModel
from .model.entities import (
    ActionStatus as ActionStatus,
    Cell as Cell,
    Control as Control,
    ControlKind as ControlKind,
    Function as Function,
    HazardKind as HazardKind,
    Item as Item,
    LinkOrigin as LinkOrigin,
    LinkStatus as LinkStatus,
    WorksheetKind as WorksheetKind,
)
from .model.errors import (
    AccessError as AccessError,
    ConflictError as ConflictError,
    FmeaError as FmeaError,
    GateError as GateError,
    LoopError as LoopError,
    NotFoundError as NotFoundError,
    StorageError as StorageError,
    TooLargeError as TooLargeError,
)
from .model.files import Upload as Upload
from .model.graph import Source as Source
from .model.ratings import ActionPriority as ActionPriority
from .model.scheme import (
    FrequencyClass as FrequencyClass,
    Rank as Rank,
    RankBy as RankBy,
    RatingScale as RatingScale,
    Scheme as Scheme,
    SeverityClass as SeverityClass,
)
from .model.schemefiles import load_scheme as load_scheme, scheme_names as scheme_names
from .project import Project as Project
from .rdf.formats import RdfFormat as RdfFormat
from .rdf.published import OntologyFile as OntologyFile, ontology_text as ontology_text
from .reuse.changes import OriginChange as OriginChange, OriginDifference as OriginDifference
from .reusing import Copied as Copied
from .reviewing import Decided as Decided
from .search.cards import HitKind as HitKind
from .search.hits import (
    PastAction as PastAction,
    PastControl as PastControl,
    SearchHit as SearchHit,
    SearchResult as SearchResult,
)
from .search.precedents import Gap as Gap, Precedent as Precedent, Sighting as Sighting
from .sparql.protocol import SparqlResult as SparqlResult
from .store.log import Revision as Revision
from .store.tokens import Token as Token
from .trees import FaultTrees as FaultTrees

__all__: list[str]
