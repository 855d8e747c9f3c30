"""What a column can hold."""

import re

from ...model.errors import FmeaError
from ...model.scales import RATINGS
from ...model.text import choices

LEVELS = ("system", "subsystem", "assembly", "item", "component")
EFFECTS = ("local_effect", "next_effect", "effect")
CONTROLS = ("prevention_control", "detection_control", "compensation_control", "control")
FIGURES = (*RATINGS, "rpn", "probability", "failure_rate")

ANALYSED = (
    *("parent", *LEVELS, "function", "mode", "gate", *EFFECTS),
    *("cause", "cause_item", "lower_element", *CONTROLS, *FIGURES, "links"),
)
# These are kept as text. Knowing them puts them in the right place in each form.
KEPT = (
    *("id", "requirement", "classification", "phase", "parent_function", "lower_function"),
    *("action_priority", "mode_ratio", "effect_probability", "operating_time"),
    *("recommended_action", "prevention_action", "detection_action", "responsible"),
    *("target_date", "status", "action_taken", "completion_date"),
    *(f"revised_{name}" for name in (*RATINGS, "rpn", "action_priority")),
    "remarks",
)
# A figure that an export worked out. It is not read back.
COMPUTED = "computed"
KEEP = "keep"

# Several columns can give these.
REPEATABLE = (*EFFECTS, *CONTROLS, COMPUTED)

_NAMES = {field.replace("_", ""): field for field in (*ANALYSED, *KEPT, COMPUTED, KEEP)} | {
    "failuremode": "mode",
    "effects": "effect",
    "endeffect": "effect",
    "parentitem": "parent",
    "step": "item",
    "s": "severity",
    "o": "occurrence",
    "d": "detection",
    "ap": "action_priority",
    "ignore": KEEP,
    "none": KEEP,
}


def field_named(name: str) -> str:
    """Return the field that a user means by "Failure mode", "causeItem" or "cause-item"."""
    if field := _NAMES.get(re.sub(r"[\s_-]", "", name.lower())):
        return field
    offer = choices(name, (*ANALYSED, *KEPT, KEEP))
    if not offer.startswith("Did"):
        offer = f"Choose from {', '.join(ANALYSED)}, or {KEEP} for a column not to analyse."
    raise FmeaError(f'There is no field "{name}". {offer}')
