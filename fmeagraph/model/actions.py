"""What an action's record says about its state."""

from .dates import readings
from .entities import Action, ActionStatus

TEXTS = ("recommended_action", "prevention_action", "detection_action")
CLOSED = (ActionStatus.COMPLETED, ActionStatus.NOT_IMPLEMENTED)


def action_name(action: Action) -> str:
    planned = "; ".join(filter(None, (getattr(action, field) for field in TEXTS)))
    return planned or action.action_taken or "(no text)"


def status_of(action: Action) -> ActionStatus:
    """Take the stated status. Without one, an action is completed if it records what was done.

    A completion date counts only beside a target date: alone, forms also use it for the plan.
    """
    if action.status:
        return action.status
    is_doubtful = any(cell.label == "status" for cell in action.unread)
    is_done = action.action_taken or (action.target_date and readings(action.completion_date))
    return ActionStatus.COMPLETED if is_done and not is_doubtful else ActionStatus.OPEN


def in_order_of_completion(actions: list[Action]) -> list[Action]:
    """Return the completed actions, the earliest first, and then those that are still planned."""
    done = [it for it in actions if status_of(it) is ActionStatus.COMPLETED]
    if all(len(readings(it.completion_date)) == 1 for it in done):
        done.sort(key=lambda it: readings(it.completion_date))
    return done + [it for it in actions if status_of(it) not in CLOSED]
