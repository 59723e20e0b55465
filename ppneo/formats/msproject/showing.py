"""What MS Project XML must show of a task, so that other schedulers arrive at our dates.

They know no "now", let each resource keep to its own calendar, and need actual dates for any progress. So a task may
get a calendar, a constraint or actual dates that the plan does not have. Its `Origin` notes each, for `exported.py`.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, tzinfo
from typing import Any

from ppneo.formats.outline.hours import Hours, moment_of, to_the_second
from ppneo.formats.outline.model import Measure, Outline, Task
from ppneo.formats.outline.origin import Origin
from ppneo.formats.outline.working_time import WorkingTime


@dataclass
class Shown:
    """One task as the file has it. `spent` and `left` are hours of duration."""

    origin: Origin | None
    start: datetime | None
    finish: datetime | None
    release: datetime | None
    spent: float = 0
    left: float = 0
    actual_start: datetime | None = None
    actual_finish: datetime | None = None
    is_fixed_duration: bool = False

    def note(self, **details: Any) -> None:
        """Add to its origin."""
        self.origin = self.origin and replace(self.origin, **details)


class Showing:
    """Works out what is shown of each task of one outline."""

    def __init__(self, outline: Outline, time: WorkingTime, zone: tzinfo) -> None:
        self._outline, self._time = outline, time
        starts = [moment_of(task.start) for task in outline.tasks if task.start]
        self.now = min(starts, default=datetime.now(zone).replace(tzinfo=None, microsecond=0))
        """The first moment of the schedule."""
        self._waiting: dict[str, list[tuple[Task, float]]] = defaultdict(list)
        """The tasks that wait for each task with a lag, and those lags."""
        for task in outline.tasks:
            for link in task.predecessors:
                if link.lag_hours > 0:
                    self._waiting[link.task].append((task, link.lag_hours))

    def summary(self, task: Task) -> Shown:
        shown = _as_it_is(task)
        if shown.start and shown.finish:
            shown.left = self._hours(task).between(shown.start, shown.finish)
        return shown

    def activity(self, task: Task) -> Shown:
        shown = _as_it_is(task)
        per_hour = self._time.speed(task) if task.measure is Measure.WORK else 1
        shown.spent, shown.left = task.spent / per_hour, task.left / per_hour
        shown.is_fixed_duration = task.measure is Measure.FIXED_DURATION
        if task.done:
            self._show_as_done(task, shown, length=shown.spent or task.hours / per_hour)
        elif task.spent or task.actual_start:
            self._show_as_started(task, shown)
        elif task.start:
            self._show_what_holds_it(task, shown, moment_of(task.start))
        if shown.actual_start or task.remaining is not None:
            shown.note(estimate=task.hours, idle=round(shown.spent - task.spent / per_hour, 7) or None)
        return shown

    def _show_as_done(self, task: Task, shown: Shown, length: float) -> None:
        """Done work with no dates holds nothing up, so it is put where no lag reaches past now."""
        hours = self._hours(task)
        start = moment_of(task.actual_start) if task.actual_start else None
        if task.actual_finish:
            finish = moment_of(task.actual_finish, ends_day=True)
        else:
            finish = max(self._before_any_lag(task), start or datetime.min)
            shown.note(shown_finish=finish.isoformat())
        if not start:
            start = min(_whole_seconds(hours.shift(finish, -length)), self._before_any_lag(task))
            shown.note(shown_start=start.isoformat())
        shown.start = shown.actual_start = start
        shown.finish = shown.actual_finish = finish
        shown.spent = to_the_second(hours.between(start, finish))

    def _show_as_started(self, task: Task, shown: Shown) -> None:
        """Its actual duration runs up to where the rest begins, however little was worked in that time."""
        hours, resume = self._hours(task), shown.start or self.now
        if task.actual_start:
            start = moment_of(task.actual_start)
        else:
            start = min(_whole_seconds(hours.shift(resume, -shown.spent)), self._before_any_lag(task))
            shown.note(shown_start=start.isoformat())
        shown.start = shown.actual_start = start
        shown.spent = to_the_second(hours.between(start, resume))
        shown.is_fixed_duration = True

    def _show_what_holds_it(self, task: Task, shown: Shown, start: datetime) -> None:
        """Spell out a start that is due to now, to a release above the task, or to its resources' first day."""
        around = _with_summaries(task)
        releases = [each.release_at for each in around]
        releases += [self._outline.resources[each.resource].available_from for each in task.assignments]
        earliest = max((moment_of(release) for release in releases if release), default=self.now)
        starts_with_project = (
            earliest <= self.now and not task.release_at and not any(each.predecessors for each in around)
        )
        is_held = start <= self._hours(task).opening(max(earliest, self.now))
        if is_held and not starts_with_project and not task.fixed_start and shown.release != start:
            shown.release = start
            shown.note(shown_release=start.isoformat(), release=task.release_at and task.release_at.isoformat())

    def _before_any_lag(self, task: Task) -> datetime:
        """The last moment from which every lag that counts from the task, or from a summary above it, is over."""
        waiting = (each for above in _with_summaries(task) for each in self._waiting[above.key])
        return _whole_seconds(
            min((self._hours(other).shift(self.now, -lag) for other, lag in waiting), default=self.now)
        )

    def _hours(self, task: Task) -> Hours:
        """Its working hours. A plan with a problem may give it none, and is exported all the same."""
        hours = self._time.hours_of_task(task)
        return hours if hours.per_week else self._time.hours([])


def _as_it_is(task: Task) -> Shown:
    start, finish, release = (moment_of(each) if each else None for each in (task.start, task.finish, task.release_at))
    return Shown(task.origin, start, finish, release)


def _with_summaries(task: Task) -> list[Task]:
    """The task, and all that it is inside."""
    tasks = [task]
    while parent := tasks[-1].parent:
        tasks.append(parent)
    return tasks


def _whole_seconds(moment: datetime) -> datetime:
    return (moment + timedelta(milliseconds=500)).replace(microsecond=0)
