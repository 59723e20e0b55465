"""How long each row's task takes. Work is duration times units, so any two of them give the third."""

import math
from collections.abc import Mapping

from ppneo.formats.outline.hours import moment_of
from ppneo.formats.outline.model import Measure, Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.formats.sheets import timing
from ppneo.formats.sheets.assignments import Bookings, work_of
from ppneo.formats.sheets.staffing import ELAPSED
from ppneo.formats.sheets.table import Row

_ROUNDED_WORK = 1e-3
"""Work that differs from duration times units by less than this share was only rounded for display."""


class Effort:
    """Reads the estimates of one table. Its resources must have been read, for their rates."""

    def __init__(self, time: WorkingTime, bookings: Mapping[Task, Bookings], summaries: set[str]) -> None:
        self._time, self._bookings, self._summaries = time, bookings, summaries

    def read(self, row: Row, task: Task) -> bool:
        """Give the task its hours and their measure. Returns whether the row says how long it takes, even if 0."""
        duration, work = row.length("duration", "day"), row.length("work", "hour")
        booked = self._bookings.get(task)
        if duration and duration.elapsed:
            row.table.findings.leave_out("assignments to tasks in elapsed time", len(task.assignments))
            task.calendar, task.assignments, booked = ELAPSED, [], None

        if duration and duration.hours:
            task.hours = duration.hours
            if booked:
                _lower_units(task, booked)
            elif work and work.hours:
                self._scale_units(row, task, work.hours)
        elif work and work.hours and (not duration or task.assignments):
            task.hours, task.measure = work.hours, Measure.WORK
        elif booked and booked.work and not duration:
            task.hours, task.measure = booked.work, Measure.WORK
        elif duration or work:
            task.measure = Measure.DURATION if duration else Measure.WORK
        else:
            return self._infer(row, task)
        return True

    def _scale_units(self, row: Row, task: Task, work: float) -> None:
        """Scale the task's units so that its work fills its duration."""
        factor = work / (task.hours * self._time.speed(task))
        if math.isclose(factor, 1, rel_tol=_ROUNDED_WORK):
            return
        if not task.assignments and task.key not in self._summaries:
            row.table.findings.leave_out("work of tasks with a duration and no resource")
        task.assignments = [each._replace(units=each.units * factor) for each in task.assignments]

    def _infer(self, row: Row, task: Task) -> bool:
        """The length of a row with no estimate: from what remains of it, else from its dates."""
        for spent_field, remaining_field, unit, measure in (
            ("spent", "remaining", "hour", Measure.WORK),
            ("spent_duration", "remaining_duration", "day", Measure.DURATION),
        ):
            spent, remaining = row.length(spent_field, unit), row.length(remaining_field, unit)
            if remaining and remaining.hours:
                task.hours, task.measure = remaining.hours + (spent.hours if spent else 0), measure
                return True
        if task.key in self._summaries or row.flag("milestone"):
            return True
        return self._read_span(row, task)

    def _read_span(self, row: Row, task: Task) -> bool:
        """The working hours from the row's start to its finish, or else to its due date."""
        start, finish = timing.planned(row)
        if not start or not (end := finish or row.moment("deadline")):
            return False
        first, last = moment_of(start), moment_of(end, ends_day=True)
        if finish and last < first:
            row.complain("finish" if row.text("finish") else "span", "is before the start; correct one of them")
        task.hours = self._time.hours_of_task(task).between(first, last)
        return task.hours > 0 or first == last


def _lower_units(task: Task, booked: Bookings) -> None:
    """A team is on a task from its start to its end, so whoever has less work than that takes fewer units."""
    for place, (assignment, row) in enumerate(zip(task.assignments, booked.rows, strict=True)):
        units = work_of(row) / task.hours
        if 0 < units < assignment.units * (1 - _ROUNDED_WORK):
            task.assignments[place] = assignment._replace(units=units)
