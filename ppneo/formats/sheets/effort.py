"""How long each row's task takes, and how far it is.

Work is duration times units, so any two of them give the third.
"""

import math
import re

from ppneo.formats.outline.hours import moment_of
from ppneo.formats.outline.model import Measure, Outline, Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.formats.sheets import cells
from ppneo.formats.sheets.staffing import ELAPSED
from ppneo.formats.sheets.table import Row, Table

_ROUNDED_WORK = 1e-3
"""Work that differs from duration times units by less than this share was only rounded for display."""


class Effort:
    """Reads the estimates and the progress of one table. Its resources must have been read, for their rates."""

    def __init__(self, table: Table, outline: Outline, time: WorkingTime) -> None:
        self._findings, self._time = table.findings, time
        self._summaries = outline.summaries()
        self._percent_as_fraction = _only_fractions([row.text("percent") for row in table.rows])
        if self._percent_as_fraction and any(row.number("percent") for row in table.rows):
            self._findings.assumed.append("Progress was read as a fraction, in which 1 is done; add % if it is not.")

    def read(self, row: Row, task: Task) -> None:
        duration, work = row.length("duration", "d"), row.length("work", "h")
        if duration and duration.elapsed:
            self._findings.leave_out("assignments to tasks in elapsed time", len(task.assignments))
            task.calendar, task.assignments = ELAPSED, []

        if duration and duration.hours and work and work.hours:
            task.hours = duration.hours
            work_per_hour = work.hours / duration.hours
            self._set_units(task, work_per_hour)
        else:
            self._read_length(row, task, duration, work)
            work_per_hour = self._time.speed(task)
        self._read_progress(row, task, work_per_hour)

    def _set_units(self, task: Task, work_per_hour: float) -> None:
        """Scale the task's units so that its work fills its duration."""
        factor = work_per_hour / self._time.speed(task)
        if math.isclose(factor, 1, rel_tol=_ROUNDED_WORK):
            return
        if not task.assignments:
            self._findings.leave_out("work of tasks with a duration and no resource")
        task.assignments = [each._replace(units=each.units * factor) for each in task.assignments]

    def _read_length(self, row: Row, task: Task, duration: cells.Length | None, work: cells.Length | None) -> None:
        """The estimate of a row that has at most one of a duration and work."""
        spent, remaining = row.length("spent", "h"), row.length("remaining", "h")
        if work and (not duration or (work.hours and task.assignments)):
            task.hours, task.measure = work.hours, Measure.WORK
        elif duration:
            task.hours = duration.hours
        elif remaining and remaining.hours:
            task.hours, task.measure = remaining.hours + (spent.hours if spent else 0), Measure.WORK
        elif task.key not in self._summaries and not row.read("milestone", cells.flag):
            task.hours = self._hours_from_dates(row, task)

    def _hours_from_dates(self, row: Row, task: Task) -> float:
        """The duration of a row that states none: the working hours from its start to its finish, or else 0."""
        if (start := row.moment("start")) and (finish := row.moment("finish")):
            first, last = moment_of(start), moment_of(finish, ends_day=True)
            if last < first:
                row.complain("finish", "is before the start; correct one of them")
            return self._time.hours(self._time.calendars_of_task(task)).between(first, last)
        if not row.text("duration"):
            self._findings.leave_out("rows with no duration (they become milestones)")
        return 0

    def _read_progress(self, row: Row, task: Task, work_per_hour: float) -> None:
        def in_its_measure(work_field: str, duration_field: str) -> float | None:
            work, duration = row.length(work_field, "h"), row.length(duration_field, "d")
            if task.measure is Measure.WORK:
                return work.hours if work else duration and duration.hours * work_per_hour
            return duration.hours if duration else work and work.hours / work_per_hour

        share = row.read("percent", self._parse_share) or 0
        spent = in_its_measure("spent", "spent_duration")
        task.spent = task.hours * share if spent is None else spent
        task.remaining = in_its_measure("remaining", "remaining_duration")

        said_done, finish = row.read("done", cells.flag), row.moment("actual_finish")
        task.done = share >= 1 or (bool(finish) if said_done is None else said_done)
        task.actual_start = row.moment("actual_start")
        if task.done:
            task.actual_finish = finish
        elif finish:
            self._findings.leave_out("actual finishes of tasks that are marked as not done")

    def _parse_share(self, text: str) -> float:
        """How much is complete, from 0 to 1."""
        share = cells.number(text.removesuffix("%")) / (1 if self._percent_as_fraction else 100)
        if not 0 <= share <= 1:
            raise ValueError("is not between 0% and 100%; correct it")
        return share


def _only_fractions(texts: list[str]) -> bool:
    """A column of 0, 0.5 and 1 is a percentage that lost its format."""
    return all(not text or re.fullmatch(r"0?[.,]\d+|[01]([.,]0+)?", text) for text in texts)
