"""What a column can hold."""

import re

from ....model.build.cells import ACTIONS, COSTS
from ....model.build.statements import CONTROL_KINDS, EFFECT_LEVELS
from ....model.errors import FmeaError
from ....model.scales import RATINGS
from ....model.text import choices

LEVELS = ("system", "subsystem", "assembly", "item", "component")
EFFECTS, CONTROLS = tuple(EFFECT_LEVELS), tuple(CONTROL_KINDS)
FIGURES = (*RATINGS, "rpn", "probability", "failure_rate")

# These tell a line of data from a heading or a note.
CORE = (
    *("parent", *LEVELS, "function", "mode", "gate", *EFFECTS),
    *("cause", "cause_item", "lower_element", *CONTROLS, *FIGURES, "links"),
)
DETAILS = ("phase", "requirement", "classification", "customer", "design_cause")
FMECA = ("mode_ratio", "effect_probability", "operating_time", "mtbf")
REFERENCES = ("references", "cause_references")
ANALYSED = (*CORE, *REFERENCES, *DETAILS, *FMECA, *ACTIONS, *COSTS)

OF_CONTROL_PLANS = ("specification", "sample_size", "sample_frequency", "reaction_plan")
# These are kept as text. Knowing them puts them in the right place in each form.
KEPT = (
    *(
        "id",
        "key",
        "item_key",
        "parent_function",
        "lower_function",
        "action_priority",
        "revised_action_priority",
    ),
    *("remarks", *OF_CONTROL_PLANS),
)
# A figure that an export worked out. It is not read back.
COMPUTED = "computed"
KEEP = "keep"

# Several columns can give these.
REPEATABLE = (*EFFECTS, *CONTROLS, *REFERENCES, COMPUTED)

_NAMES = {field.replace("_", ""): field for field in (*ANALYSED, *KEPT, COMPUTED, KEEP)} | {
    "failuremode": "mode",
    "effects": "effect",
    "endeffect": "effect",
    "parentitem": "parent",
    "step": "item",
    "hazard": "references",
    "goal": "references",
    "leadsto": "references",
    "causedby": "cause_references",
    "partnumber": "item_key",
    "s": "severity",
    "o": "occurrence",
    "d": "detection",
    "ap": "action_priority",
    "responsible": "owner",
    "action": "recommended_action",
    "alpha": "mode_ratio",
    "beta": "effect_probability",
    "mttr": "repair_time",
    "ignore": KEEP,
    "none": KEEP,
}


def field_named(name: str) -> str:
    """Return the field that a user means by "Failure mode", "causeItem" or "cause-item"."""
    if field := _NAMES.get(re.sub(r"[\s_-]", "", name.lower())):
        return field
    offer = choices(name, (*ANALYSED, *KEPT, KEEP))
    if not offer.startswith("Did"):
        offer = f"Choose from {', '.join(CORE)}, or {KEEP} for a column not to analyse."
    raise FmeaError(f'There is no field "{name}". {offer}')
