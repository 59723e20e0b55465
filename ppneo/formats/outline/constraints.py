"""The date constraints of project tools, as a release, a fixed start or a deadline."""

from datetime import datetime
from enum import IntEnum

from ppneo.formats.findings import Findings
from ppneo.formats.outline.hours import Hours, moment_of
from ppneo.formats.outline.model import Task


class Constraint(IntEnum):
    """Numbered as in MS Project XML."""

    AS_SOON_AS_POSSIBLE = 0
    AS_LATE_AS_POSSIBLE = 1
    MUST_START_ON = 2
    MUST_FINISH_ON = 3
    START_NO_EARLIER_THAN = 4
    START_NO_LATER_THAN = 5
    FINISH_NO_EARLIER_THAN = 6
    FINISH_NO_LATER_THAN = 7


def constrain(
    task: Task, constraint: Constraint, moment: datetime | None, hours: Hours, duration: float, findings: Findings
) -> None:
    """Set the task's dates from a constraint.

    `hours` are its working hours, and it takes `duration` of them. That turns a finish into a start and back.
    """
    if constraint is Constraint.AS_LATE_AS_POSSIBLE:
        findings.leave_out("as-late-as-possible constraints (these tasks start as soon as possible)")
    if moment is None:
        return
    match constraint:
        case Constraint.MUST_START_ON:
            task.fixed_start = moment
        case Constraint.MUST_FINISH_ON:
            task.fixed_start = hours.shift(moment, -duration)
            _finish_by(task, moment)
        case Constraint.START_NO_EARLIER_THAN:
            task.release_at = moment
        case Constraint.START_NO_LATER_THAN:
            _finish_by(task, hours.shift(moment, duration))
        case Constraint.FINISH_NO_EARLIER_THAN:
            task.release_at = hours.shift(moment, -duration)
        case Constraint.FINISH_NO_LATER_THAN:
            _finish_by(task, moment)


def _finish_by(task: Task, moment: datetime) -> None:
    """Give the task this deadline, unless it has an earlier one."""
    task.deadline = min(moment_of(task.deadline or moment, ends_day=True), moment)
