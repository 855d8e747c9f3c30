# The public names. `__init__.py` makes `__all__` from these lines.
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
    LinkSuggestion as LinkSuggestion,
    ModeRollup as ModeRollup,
    OrderCount as OrderCount,
    ProbabilityBasis as ProbabilityBasis,
    Role as Role,
    Rollup as Rollup,
    RowControl as RowControl,
    TimePoint as TimePoint,
    TreeCheck as TreeCheck,
    TreeGate as TreeGate,
    WorksheetRow as WorksheetRow,
)
from .diagrams.render import Diagram as Diagram, to_pdf as to_pdf
from .exporting import WorksheetFormat as WorksheetFormat, template as template
from .faulttree.budget import Budget as Budget
from .implied import implied_worksheet as implied_worksheet
from .importing import ImportReport as ImportReport, load as load, read as read
from .library import Library as Library
from .mefmodel import MefModel as MefModel, load_mef as load_mef
from .model.ccf import CauseCategory as CauseCategory, CommonCauseModel as CommonCauseModel
from .model.editing import KEEP as KEEP, Editor as Editor, Keep as Keep
from .model.entities import (
    Cell as Cell,
    Control as Control,
    ControlKind as ControlKind,
    Function as Function,
    Item as Item,
    LinkOrigin as LinkOrigin,
    LinkStatus as LinkStatus,
)
from .model.errors import (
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
from .project import Project as Project
from .store.records import Revision as Revision
from .trees import FaultTrees as FaultTrees
from .worksheets.changes import (
    CellChange as CellChange,
    ChangeKind as ChangeKind,
    RowChange as RowChange,
)
from .worksheets.layout.columns import Column as Column
from .worksheets.options import ReadOptions as ReadOptions
from .worksheets.reading import Progress as Progress
from .worksheets.sheets import SheetReport as SheetReport
from .worksheets.writing.forms import Form as Form

__all__: list[str]
