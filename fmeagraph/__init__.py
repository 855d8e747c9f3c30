"""Links FMEA worksheets into one graph, and answers from it.

Start with `load` for files in memory, or with `Library` for stored projects. Only the names in
`__all__` are public; the modules under this package are not.
"""

from typing import TYPE_CHECKING

from .analysis.events import ProbabilityBasis
from .analysis.redundancy import GroupKind
from .analysis.results import (
    BasicEvent,
    CommonCauseGroup,
    CutSet,
    EndEffectRollup,
    FailureLink,
    FailureRef,
    FaultTree,
    Finding,
    Likelihood,
    LinkSuggestion,
    ModeRollup,
    Role,
    Rollup,
    RowControl,
    TreeGate,
    WorksheetRow,
)
from .diagrams.render import Diagram
from .exporting import WorksheetFormat, template
from .importing import ImportReport, load, read
from .model.editing import KEEP, Editor, Keep
from .model.entities import Cell, Control, ControlKind, Function, Item, LinkOrigin, LinkStatus
from .model.errors import (
    FmeaError,
    GateError,
    LoopError,
    NotFoundError,
    StorageError,
    TooLargeError,
)
from .model.graph import Source
from .model.ratings import ActionPriority
from .project import Project
from .worksheets.changes import CellChange, ChangeKind, RowChange
from .worksheets.layout.columns import Column
from .worksheets.options import ReadOptions
from .worksheets.reading import Progress
from .worksheets.sheets import SheetReport
from .worksheets.sources import Upload
from .worksheets.writing.forms import Form

__all__ = [
    "KEEP",
    "ActionPriority",
    "BasicEvent",
    "Cell",
    "CellChange",
    "ChangeKind",
    "Column",
    "CommonCauseGroup",
    "Control",
    "ControlKind",
    "CutSet",
    "Diagram",
    "Editor",
    "EndEffectRollup",
    "FailureLink",
    "FailureRef",
    "FaultTree",
    "Finding",
    "FmeaError",
    "Form",
    "Function",
    "GateError",
    "GroupKind",
    "ImportReport",
    "Item",
    "Keep",
    "Library",
    "Likelihood",
    "LinkOrigin",
    "LinkStatus",
    "LinkSuggestion",
    "LoopError",
    "ModeRollup",
    "NotFoundError",
    "ProbabilityBasis",
    "Progress",
    "Project",
    "ReadOptions",
    "Revision",
    "Role",
    "Rollup",
    "RowChange",
    "RowControl",
    "SheetReport",
    "Source",
    "StorageError",
    "TooLargeError",
    "TreeGate",
    "Upload",
    "WorksheetFormat",
    "WorksheetRow",
    "load",
    "read",
    "template",
]

if TYPE_CHECKING:
    from .library import Library
    from .store.records import Revision
else:

    def __getattr__(name: str) -> object:
        # SQLAlchemy is slow to import, and files analysed in memory do not need it.
        if name not in ("Library", "Revision"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import library

        return getattr(library, name)
