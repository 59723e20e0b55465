"""When each row's task may start, and when it should be finished."""

import re
from datetime import date

from ppneo.formats.findings import Harm
from ppneo.formats.outline.constraints import Constraint, constrain
from ppneo.formats.outline.hours import moment_of
from ppneo.formats.outline.model import Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.formats.sheets.table import Row

_AT_DAY_END = (Constraint.MUST_FINISH_ON, Constraint.FINISH_NO_EARLIER_THAN, Constraint.FINISH_NO_LATER_THAN)
"""With these constraints, a date with no time means the end of that day."""
_FROM_TO = re.compile(r"\s+[-\u2013]\s+")


def planned(row: Row) -> tuple[date | None, date | None]:
    """The row's start and finish, from two cells or from one such as `2027-03-01 - 2027-03-05`."""
    if row.text("span") and not row.text("start"):
        ends = _FROM_TO.split(row.text("span"), maxsplit=1)
        return row.moment("span", ends[0]), row.moment("span", ends[-1])
    return row.moment("start"), row.moment("finish")


def read_dates(row: Row, task: Task, is_summary: bool, time: WorkingTime) -> None:
    """Give a task its deadline, its release and its fixed start. Its estimate and its progress must have been read."""
    findings = row.table.findings
    task.deadline, task.release_at = row.moment("deadline"), row.moment("release_at")
    task.fixed_start = row.moment("fixed_start")
    if name := row.read("constraint", lambda text: row.table.notation.word(text, "constraints")):
        constraint, day = Constraint[name], row.moment("constraint_date")
        moment = moment_of(day, ends_day=constraint in _AT_DAY_END) if day else None
        constrain(task, constraint, moment, time.hours(time.calendars_of_task(task)), time.duration(task), findings)

    has_start = row.text("start") or row.text("span")
    if has_start and _start_is_a_result(row, is_summary):
        findings.leave_out("start dates that the schedule works out again")
    elif has_start:
        _release(task, planned(row)[0])
    finish_gives_duration = has_start and not (row.text("duration") or row.text("work"))
    if row.text("finish") and not finish_gives_duration:
        findings.leave_out("finish dates that the schedule works out again", harm=Harm.NONE)
    if not is_summary and not task.done:
        _hold_open_work(row, task)


def _start_is_a_result(row: Row, is_summary: bool) -> bool:
    """Whether some tool worked the row's start out. Otherwise a person chose it, and it is a release."""
    table = row.table
    if table.dialect.starts_are_placed or row.meaning("mode", "marks") == "manual":
        return is_summary
    if table.has("release_at", "constraint") or row.text("predecessors"):
        return True
    return is_summary and bool(row.text("finish"))


def _hold_open_work(row: Row, task: Task) -> None:
    """What is left is not done before the status date, nor before begun work resumes."""
    _release(task, row.moment("status_date") or row.table.status_date)
    if task.spent or task.actual_start:
        _release(task, row.moment("resume") or row.moment("stop"))


def _release(task: Task, moment: date | None) -> None:
    """Keep the task from starting before this moment, as well as before its release."""
    task.release_at = max(filter(None, (task.release_at, moment)), key=moment_of, default=None)
