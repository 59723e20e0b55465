"""When each row's task may start, and when it should be finished."""

import re
from datetime import date, timedelta

from ppneo.formats.findings import Harm
from ppneo.formats.outline.constraints import Constraint, constrain
from ppneo.formats.outline.hours import moment_of
from ppneo.formats.outline.model import Measure, Predecessor, Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.formats.sheets.table import Row, Table

_AT_DAY_END = (Constraint.MUST_FINISH_ON, Constraint.FINISH_NO_EARLIER_THAN, Constraint.FINISH_NO_LATER_THAN)
"""With these constraints, a date with no time means the end of that day."""
_ROUNDING_HOURS = 0.1
_FROM_TO = re.compile(r"\s+[-\u2013]\s+")


def planned(row: Row) -> tuple[date | None, date | None]:
    """The row's start and finish, from two cells or from one such as `2027-03-01 - 2027-03-05`."""
    if row.text("span") and not row.text("start"):
        ends = _FROM_TO.split(row.text("span"), maxsplit=1)
        return row.moment("span", ends[0]), row.moment("span", ends[-1])
    return row.moment("start"), row.moment("finish")


class Timing:
    """Reads the dates of one table, once its tasks have their estimates, their progress and their links."""

    def __init__(self, table: Table, rows: list[tuple[Row, Task]], summaries: set[str], time: WorkingTime) -> None:
        self._table, self._findings, self._summaries, self._time = table, table.findings, summaries, time
        self._by_key = {task.key: (row, task) for row, task in rows}
        self._leeway = table.notation.hours_per_day / 2
        """The tool's working day need not be ours, so a difference of fewer hours proves nothing."""

    def read(self, row: Row, task: Task) -> None:
        """Give a task its deadline, its release and its fixed start."""
        task.deadline, task.release_at = row.moment("deadline"), row.moment("release_at")
        task.fixed_start = row.moment("fixed_start")
        if name := row.read("constraint", lambda text: self._table.notation.word(text, "constraints")):
            constraint, day = Constraint[name], row.moment("constraint_date")
            moment = moment_of(day, ends_day=constraint in _AT_DAY_END) if day else None
            hours, duration = self._time.hours_of_task(task), self._time.duration(task)
            constrain(task, constraint, moment, hours, duration, self._findings)

        has_start = row.text("start") or row.text("span")
        if has_start:
            self._read_start(row, task)
        finish_gives_duration = has_start and not (row.text("duration") or row.text("work"))
        if row.text("finish") and not finish_gives_duration:
            self._findings.leave_out("finish dates that the schedule works out again", harm=Harm.NONE)
        if task.key not in self._summaries and not task.done:
            self._hold_open_work(row, task)

    def _read_start(self, row: Row, task: Task) -> None:
        """A start that a person chose is a release. One that a tool worked out is worked out again."""
        dialect, is_summary = self._table.dialect, task.key in self._summaries
        if dialect.starts_are_placed:
            is_chosen = not is_summary
        elif row.meaning("mode", "marks") == "manual":
            is_chosen = not is_summary
            is_early = any(self._hours_after(link, row, task) <= -self._leeway for link in task.predecessors)
            self._findings.leave_out("starts of manual tasks that are earlier than their links allow", is_early)
        elif self._table.has("constraint") or (is_summary and row.text("finish")):
            is_chosen = False
        elif dialect.hides_constraints:
            is_chosen = not any(self._explains_start(link, row, task) for link in task.predecessors)
        elif self._table.has("release_at"):
            is_chosen = False
        elif task.predecessors:
            self._findings.leave_out("start dates of tasks with predecessors (their links decide)")
            return
        else:
            is_chosen = True
        if is_chosen:
            task.hold_until(planned(row)[0])
        else:
            self._findings.leave_out("start dates that the schedule works out again", harm=Harm.NONE)

    def _explains_start(self, link: Predecessor, row: Row, task: Task) -> bool:
        """Whether the link alone would put the task about where the sheet has it."""
        other_row, other = self._by_key[link.task]
        if other.done or self._spans_days_off(other_row, other):
            return False
        return self._hours_after(link, row, task) < self._leeway

    def _hours_after(self, link: Predecessor, row: Row, task: Task) -> float:
        """By the sheet's own dates, how many working hours later the task is than the link asks. 0 without dates."""
        from_finish, to_finish = (end == "F" for end in link.type)
        other_row, _ = self._by_key[link.task]
        (other_start, other_finish), (start, finish) = planned(other_row), planned(row)
        linked, own = other_finish if from_finish else other_start, finish if to_finish else start
        if not linked or not own:
            return 0
        hours, moment = self._time.hours_of_task(task), moment_of(linked, ends_day=from_finish)
        earliest = moment + timedelta(hours=link.lag_hours) if link.elapsed else hours.shift(moment, link.lag_hours)
        stored = moment_of(own, ends_day=to_finish)
        return hours.between(earliest, stored) - hours.between(stored, earliest)

    def _spans_days_off(self, row: Row, task: Task) -> bool:
        """Whether the row's dates hold more hours than its duration, as around a holiday that we do not know."""
        start, finish = planned(row)
        if not start or not finish or not task.hours:
            return False
        span = self._time.hours_of_task(task).between(moment_of(start), moment_of(finish, ends_day=True))
        return span - self._time.duration(task) > self._table.notation.hours_per_day - _ROUNDING_HOURS

    def _hold_open_work(self, row: Row, task: Task) -> None:
        """What is left is not done before the status date, nor before begun work resumes."""
        task.hold_until(row.moment("status_date") or self._table.status_date)
        if not task.spent and not task.actual_start:
            return
        if resume := row.moment("resume"):
            task.hold_until(resume)
        elif self._table.dialect.dates_are_actual and (finish := row.moment("finish")):
            hours_left = task.left / self._time.speed(task) if task.measure is Measure.WORK else task.left
            task.hold_until(self._time.hours_of_task(task).shift(moment_of(finish, ends_day=True), -hours_left))
        else:
            task.hold_until(row.moment("stop"))
