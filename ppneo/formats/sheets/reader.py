"""Reads a sheet's rows as an outline: here their work, progress and dates.

`structure.py` reads which row is inside which, `staffing.py` the resources and calendars, and `predecessors.py` the
links.
"""

import re
from functools import partial

from ppneo.formats.findings import Findings
from ppneo.formats.outline.constraints import Constraint, constrain
from ppneo.formats.outline.hours import moment_of
from ppneo.formats.outline.model import Assignment, Measure, Outline, Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.formats.sheets import cells, predecessors, structure
from ppneo.formats.sheets.origins import Origins
from ppneo.formats.sheets.staffing import ELAPSED, Staffing
from ppneo.formats.sheets.table import Grid, Row, Table

_COLUMNS_THAT_SET = {
    "name": ("name",),
    "priority": ("priority",),
    "deadline": ("deadline", "constraint"),
    "release_at": ("release_at", "constraint", "start"),
    "fixed_start": ("fixed_start", "constraint"),
    "spent_hours": ("spent", "percent"),
    "done": ("done", "percent"),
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
        self._percent_as_fraction = _only_fractions([row.text("percent") for row in table.rows])
        if self._percent_as_fraction and any(row.number("percent") for row in table.rows):
            self._findings.assumed.append("Progress was read as a fraction, in which 1 is done; add % if it is not.")

    def outline(self) -> Outline:
        rows = list(zip(self._table.rows, self._outline.tasks, strict=True))
        for row, task in rows:
            task.origin = self._origins.of_task(row)
            with self._findings.at(row.where):
                self._read_work(row, task)
                self._read_dates(row, task)
            task.priority = row.read("priority", cells.priority)
        parse = partial(predecessors.parse, tasks=structure.references(self._table, self._outline.tasks))
        for row, task in rows:
            task.predecessors = row.read("predecessors", parse) or []
        self._staffing.describe_exported_roles(rows)
        self._origins.apply_to(self._outline, self._findings)
        return self._outline

    def _read_work(self, row: Row, task: Task) -> None:
        """Read how long the task takes, who does it, and how far they are."""
        duration = row.length("duration", "d")
        work = row.length("work", "h")
        spent = row.length("spent", "h")
        units = self._staffing.resources(row)
        task.calendar = self._staffing.calendar(row, "calendar")
        if duration and duration.elapsed:
            self._findings.leave_out("assignments to tasks in elapsed time", len(units))
            task.calendar, units = ELAPSED, {}

        task.assignments = [Assignment(resource, own_units) for resource, own_units in units.items()]
        if work and (not duration or (units and work.hours)):
            task.hours, task.measure = work.hours, Measure.WORK
        else:
            task.hours = duration.hours if duration else self._hours_from_dates(row, task)
        total_work = work.hours if work and work.hours else task.hours * (sum(units.values()) or 1)
        if not units and total_work != task.hours:
            self._findings.leave_out("work of tasks with a duration and no resource")

        progress = row.read("percent", self._parse_progress) or 0
        share_spent = spent.hours / total_work if spent and total_work else progress
        task.spent = task.hours * share_spent
        task.done = progress >= 1 or bool(row.read("done", cells.flag))
        if task.origin and spent and not total_work:
            # Hours spent on no work are no share of it, yet they mark the stored activity as started.
            task.spent = spent.hours

    def _hours_from_dates(self, row: Row, task: Task) -> float:
        """The duration of a row that states none: the working hours from its start to its finish, or else 0."""
        if task.key in self._summaries or row.read("milestone", cells.flag):
            return 0
        if (start := row.moment("start")) and (finish := row.moment("finish")):
            last, first = moment_of(finish, ends_day=True), moment_of(start)
            if last < first:
                row.complain("finish", "is before the start; correct one of them")
            return self._staffing.hours(task.calendar).between(first, last)
        if not row.text("duration"):
            self._findings.leave_out("rows with no duration (they become milestones)")
        return 0

    def _read_dates(self, row: Row, task: Task) -> None:
        task.deadline, task.release_at = row.moment("deadline"), row.moment("release_at")
        task.fixed_start = row.moment("fixed_start")
        if constraint := row.read("constraint", _constraint):
            day = row.moment("constraint_date")
            moment = moment_of(day, ends_day=constraint in _AT_DAY_END) if day else None
            duration = WorkingTime(self._outline).duration(task)
            constrain(task, constraint, moment, self._staffing.hours(task.calendar), duration, self._findings)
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

    def _parse_progress(self, text: str) -> float:
        """How much is complete, from 0 to 1."""
        share = cells.number(text.removesuffix("%")) / (1 if self._percent_as_fraction else 100)
        if not 0 <= share <= 1:
            raise ValueError("is not between 0% and 100%; correct it")
        return share


def _only_fractions(texts: list[str]) -> bool:
    """A column of 0, 0.5 and 1 is a percentage that lost its format."""
    return all(not text or re.fullmatch(r"0?[.,]\d+|[01]([.,]0+)?", text) for text in texts)


def _constraint(text: str) -> Constraint:
    if (name := " ".join(text.lower().split())) not in _CONSTRAINTS:
        raise ValueError("is unknown; write one such as Start No Earlier Than")
    return _CONSTRAINTS[name]
