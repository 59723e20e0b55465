"""The edits that log work and finish it."""

from datetime import UTC, date, datetime

from ppneo.comparing.edits.lookup import Editing, is_done
from ppneo.comparing.plan_graph import Node, number_or_none
from ppneo.errors import PpneoError
from ppneo.plan.model import Kind, Link


def log_work(
    plan: Editing, id: str, hours: float | None, remaining_hours: float | None, at: date | None, role: str | None
) -> None:
    activity = plan.subject(Kind.ACTIVITY, id)
    spent, remaining = (number_or_none(activity.values.get(name)) for name in ("spent_hours", "remaining_hours"))
    if hours is None and remaining_hours is None:
        raise PpneoError("Give hours, remaining_hours or both.")
    if (hours or 0) < 0 or (remaining_hours or 0) < 0:
        raise PpneoError("Hours cannot be negative; to correct them, change spent_hours.")
    if "spent_hours" in activity.values and spent is None:
        raise PpneoError(f"The spent_hours of '{id}' are no number; correct them first.")
    if role is not None or (hours is not None and not activity.targets(Link.ASSIGNED_TO)):
        _pin(plan, activity, role)

    if remaining_hours is None and remaining is not None:
        remaining_hours = max(remaining - (hours or 0), 0)
    activity.update({"remaining_hours": remaining_hours})
    if hours is not None:
        activity.update({"spent_hours": (spent or 0) + hours})
        if "actual_start" not in activity.values and not is_done(activity):
            _stamp(activity, "start", at)


def finish_activity(plan: Editing, id: str) -> None:
    finish_activity_at(plan, id, at=None)


def finish_activity_at(plan: Editing, id: str, at: date | None) -> None:
    activity = plan.subject(Kind.ACTIVITY, id)
    if at is not None or not is_done(activity):
        _stamp(activity, "finish", at)
    if (chosen := plan.chosen_candidate(activity)) and not activity.targets(Link.ASSIGNED_TO):
        plan.link(activity, Link.ASSIGNED_TO, chosen)
    activity.update({"done": True})


def _pin(plan: Editing, activity: Node, role: str | None) -> None:
    """To the named candidate, or else to the chosen or the only one. Without candidates there is nothing to pin."""
    candidates = activity.targets(Link.CAN_BE_DONE_BY)
    if role is not None:
        pinned = next((each for each in candidates if each.id == role), None)
        if pinned is None:
            raise PpneoError(f"'{role}' is no candidate for '{activity.id}'; name one that is, or none.")
    elif not candidates:
        return
    else:
        pinned = candidates[0] if len(candidates) == 1 else plan.chosen_candidate(activity)
    if pinned is None:
        raise PpneoError(f"No candidate has been chosen for '{activity.id}'; give the role that does it.")
    assignments = activity.edges_out(Link.ASSIGNED_TO)
    if [edge.target for edge in assignments] != [pinned]:
        plan.unlink(assignments)
        plan.link(activity, Link.ASSIGNED_TO, pinned)


def _stamp(activity: Node, end: str, at: date | None) -> None:
    clock = None if at else datetime.now(UTC).replace(microsecond=0)
    activity.update({f"actual_{end}": at or clock, f"ppneo_{end}_stamp": clock})
