"""How far each row's task is: what is spent and what remains, whether it is done, its actual dates and its baseline."""

from collections.abc import Mapping
from contextlib import suppress

from ppneo.formats.findings import Harm
from ppneo.formats.outline import baselines
from ppneo.formats.outline.hours import moment_of
from ppneo.formats.outline.model import Measure, Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.formats.sheets import timing
from ppneo.formats.sheets.assignments import Bookings
from ppneo.formats.sheets.columns import listed
from ppneo.formats.sheets.table import Row, Table


class Progress:
    """Reads the progress of one table, once its tasks have their estimates."""

    def __init__(self, table: Table, time: WorkingTime, bookings: Mapping[Task, Bookings]) -> None:
        self._table, self._time, self._bookings = table, time, bookings
        self._unknown_statuses: list[str] = []

    def read(self, row: Row, task: Task) -> None:
        share = self._share(row, task)
        spent = self._in_its_measure(row, task, "spent", "spent_duration")
        task.spent = spent or task.hours * share
        remaining = self._in_its_measure(row, task, "remaining", "remaining_duration")
        # Tools show 0 where nobody filled in what remains. It counts once hours were spent on an estimate.
        if remaining or task.origin or (spent and (row.text("work") or row.text("duration"))):
            task.remaining = remaining
        task.done = share >= 1 or self._is_done(row)
        self._read_actual_dates(row, task)
        start, finish = row.moment("baseline_start"), row.moment("baseline_finish")
        if start and finish:
            task.baselines = {baselines.FIRST: (start, finish)}
        elif start or finish:
            self._table.findings.leave_out("baselines with only a start or only a finish", harm=Harm.NONE)

    def note_unknown_statuses(self) -> None:
        if self._unknown_statuses:
            done = self._table.notation.words.choices("statuses", "done")
            self._table.findings.assumed.append(
                f"A status of {listed(self._unknown_statuses)} was read as not done; the words for done are {done}."
            )

    def _share(self, row: Row, task: Task) -> float:
        for field in ("percent", "work_percent"):
            if (share := row.share(field)) is not None:
                return share
        return self._bookings[task].share_done if task in self._bookings else 0

    def _in_its_measure(self, row: Row, task: Task, work_field: str, duration_field: str) -> float | None:
        """Hours that the row gives as work or as a duration, in the measure of the task."""
        work, duration = row.length(work_field, "hour"), row.length(duration_field, "day")
        if task.measure is Measure.WORK:
            return work.hours if work else duration and duration.hours * self._time.speed(task)
        if duration or not work:
            return duration and duration.hours
        all_work = row.length("work", "hour")
        if task.hours and all_work:
            return task.hours * work.hours / all_work.hours if all_work.hours else None
        return work.hours / self._time.speed(task)

    def _is_done(self, row: Row) -> bool:
        """By what the row says. If it says nothing, a resolution or an actual finish will do."""
        status = row.meaning("status_category", "statuses") or row.meaning("status", "statuses")
        is_ticked = row.read("done", lambda text: self._parse_done(row, text))
        if status or is_ticked is not None:
            return status == "done" or bool(is_ticked)
        is_resolved = bool(row.text("resolution")) and row.meaning("resolution", "statuses") != "open"
        if is_resolved or row.moment("actual_finish"):
            return True
        self._unknown_statuses += row.texts("status")
        return False

    def _parse_done(self, row: Row, text: str) -> bool:
        """A column such as Completed holds a yes or a no, a status, or the date on which the task was done."""
        if status := row.meaning("done", "statuses"):
            return status == "done"
        with suppress(ValueError):
            return bool(row.parse_moment(text))
        return self._table.notation.flag(text)

    def _read_actual_dates(self, row: Row, task: Task) -> None:
        start, finish = row.moment("actual_start"), row.moment("actual_finish")
        if self._table.dialect.dates_are_actual and (task.done or task.spent):
            planned_start, planned_finish = timing.planned(row)
            if planned_finish and not task.hours:
                # As a date it would be the end of the day, on which the next task may already start.
                planned_finish = moment_of(planned_finish)
            start, finish = start or planned_start, finish or (planned_finish if task.done else None)
        task.actual_start = start
        if task.done:
            task.actual_finish = finish
        elif finish:
            self._table.findings.leave_out("actual finishes of tasks that are marked as not done")
