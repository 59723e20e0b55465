"""Reads a sheet's rows as an outline: here their dates and priorities.

`structure.py` reads which row is inside which, `staffing.py` the resources and calendars, `effort.py` the estimates
and the progress, and `predecessors.py` the links.
"""

from functools import partial

from ppneo.formats.findings import Findings
from ppneo.formats.outline.constraints import Constraint, constrain
from ppneo.formats.outline.hours import moment_of
from ppneo.formats.outline.model import Outline, Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.formats.sheets import cells, predecessors, structure
from ppneo.formats.sheets.effort import Effort
from ppneo.formats.sheets.origins import Origins
from ppneo.formats.sheets.staffing import Staffing
from ppneo.formats.sheets.table import Grid, Row, Table

_COLUMNS_THAT_SET = {
    "name": ("name",),
    "priority": ("priority",),
    "deadline": ("deadline", "constraint"),
    "release_at": ("release_at", "constraint", "start"),
    "fixed_start": ("fixed_start", "constraint"),
    "spent_hours": ("spent", "spent_duration", "percent"),
    "remaining_hours": ("remaining", "remaining_duration"),
    "done": ("done", "percent", "actual_finish"),
    "actual_start": ("actual_start",),
    "actual_finish": ("actual_finish",),
    "capacity": ("capacity",),
    "hours_per_week": ("hours_per_week",),
    "available_from": ("available_from",),
    "available_until": ("available_until",),
    "ASSIGNED_TO": ("resources",),
}
"""The fields that can set each property. A sheet with none of them leaves the stored value alone on import."""
_CONSTRAINTS = {name.replace("_", " ").lower(): each for name, each in Constraint.__members__.items()}
# Each may also be written as its initials, such as SNET.
_CONSTRAINTS |= {"".join(word[0] for word in name.split()): each for name, each in _CONSTRAINTS.items()}
_AT_DAY_END = (Constraint.MUST_FINISH_ON, Constraint.FINISH_NO_EARLIER_THAN, Constraint.FINISH_NO_LATER_THAN)
"""With these constraints, a date with no time means the end of that day."""


def read_sheet(grid: Grid, date_order: str | None, findings: Findings, keeps_ids: bool) -> Outline:
    """The outline in the cells of a CSV file or a workbook. Unreadable cells go to the findings as errors."""
    return _Reader(Table(grid, date_order, findings), keeps_ids).outline()


class _Reader:
    """Fills in a task for each row of one table."""

    def __init__(self, table: Table, keeps_ids: bool) -> None:
        self._table, self._findings = table, table.findings
        unstated = frozenset(name for name, fields in _COLUMNS_THAT_SET.items() if not table.has(*fields))
        self._outline = Outline(structure.tasks_of(table), unstated=unstated)
        self._summaries = self._outline.summaries()
        self._origins = Origins(table, keeps_ids)
        self._staffing = Staffing(table, self._outline, self._origins)

    def outline(self) -> Outline:
        rows = list(zip(self._table.rows, self._outline.tasks, strict=True))
        for row, task in rows:
            task.origin = self._origins.of_task(row)
        self._staffing.read(rows)
        time = WorkingTime(self._outline)
        effort = Effort(self._table, self._outline, time)
        for row, task in rows:
            with self._findings.at(row.where):
                effort.read(row, task)
                self._read_dates(row, task, time)
            task.priority = row.read("priority", cells.priority)
        parse = partial(predecessors.parse, tasks=structure.references(self._table, self._outline.tasks))
        for row, task in rows:
            task.predecessors = row.read("predecessors", parse) or []
        self._origins.apply_to(self._outline, self._findings)
        return self._outline

    def _read_dates(self, row: Row, task: Task, time: WorkingTime) -> None:
        task.deadline, task.release_at = row.moment("deadline"), row.moment("release_at")
        task.fixed_start = row.moment("fixed_start")
        if constraint := row.read("constraint", _constraint):
            day = row.moment("constraint_date")
            moment = moment_of(day, ends_day=constraint in _AT_DAY_END) if day else None
            hours = time.hours(time.calendars_of_task(task))
            constrain(task, constraint, moment, hours, time.duration(task), self._findings)
        if not self._start_is_a_result(row, task):
            task.release_at = row.moment("start")
        elif row.text("start"):
            self._findings.leave_out("start dates that the schedule works out again")
        finish_gives_duration = not (row.text("duration") or row.text("work")) and row.text("start")
        if row.text("finish") and not finish_gives_duration:
            self._findings.leave_out("finish dates that the schedule works out again")

    def _start_is_a_result(self, row: Row, task: Task) -> bool:
        """Whether some tool worked the row's start out. Otherwise a person typed it, and it is a release."""
        if self._table.has("release_at", "constraint") or row.text("predecessors"):
            return True
        return task.key in self._summaries and bool(row.text("finish"))


def _constraint(text: str) -> Constraint:
    if (name := " ".join(text.lower().split())) not in _CONSTRAINTS:
        raise ValueError("is unknown; write one such as Start No Earlier Than")
    return _CONSTRAINTS[name]
