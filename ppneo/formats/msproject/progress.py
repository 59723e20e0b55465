"""Reads how long a task takes, how far it is, and when the rest of it may go on. All hours here are of duration."""

from datetime import datetime, timedelta

from ppneo.formats.msproject.assignments import Share
from ppneo.formats.msproject.fields import FIXED_DURATION, ROUNDING_HOURS, Fields
from ppneo.formats.outline.hours import MOST_DAYS_SEARCHED, Hours, moment_of
from ppneo.formats.outline.model import Measure, Task
from ppneo.plan.calendars import merged


def read_progress(task: Task, element: Fields, shares: list[Share]) -> None:
    """The task's own durations count. Where it has none, its work gives them."""
    units = sum(share.units for share in shares) or 1
    longest_share = max((share.work / share.units for share in shares), default=0)
    task.hours = element.hours("Duration", longest_share or element.hours("Work") / units)
    task.measure = Measure.FIXED_DURATION if element.whole("Type") == FIXED_DURATION else Measure.DURATION

    percent = element.number("PercentComplete")
    work_spent = sum(share.spent for share in shares) or element.hours("ActualWork")
    task.spent = element.hours("ActualDuration") or task.hours * percent / 100 or work_spent / units
    task.actual_start, task.actual_finish = element.time("ActualStart"), element.time("ActualFinish")
    task.done = percent >= 100 or bool(task.actual_finish)

    # Some tools write a remainder of 0 on every task, and none has to be believed before the task has begun.
    if task.spent or task.actual_start:
        longest_rest = max(((share.remaining or 0) / share.units for share in shares), default=0)
        task.remaining = element.hours("RemainingDuration") or longest_rest or None
        task.remaining = task.remaining or element.hours("RemainingWork") / units or None


def take_stored_dates_as_actual(task: Task, element: Fields) -> None:
    """Progress with no actual dates took place where the file shows the task, as it does in MS Project."""
    if task.done:
        task.actual_finish = task.actual_finish or element.time("Finish")
    if (task.done or task.spent) and not task.actual_start and (start := element.time("Start")):
        task.actual_start = min(start, element.time("ActualFinish") or start)


def resumption(task: Task, element: Fields, hours: Hours, status_date: datetime | None) -> datetime | None:
    """When the rest of a started task goes on, by the most telling of the dates that the file has."""
    if resume := element.time("Resume"):
        return resume
    if finish := element.time("Finish"):
        return hours.shift(finish, -task.left)
    if reported := element.time("Stop") or status_date:
        return reported
    return hours.shift(task.actual_start, task.spent) if isinstance(task.actual_start, datetime) else None


def extra_hours(task: Task, start: datetime | None, finish: datetime | None, hours: Hours) -> float:
    """How many more working hours lie between two stored dates than the task has left. Rounding counts as none."""
    if not start or not finish or finish < start:
        return 0
    if (finish - start).days > MOST_DAYS_SEARCHED:
        raise ValueError(f"it lasts from {start:%Y-%m-%d} to {finish:%Y-%m-%d}, over 100 years; correct its dates")
    extra = hours.between(start, finish) - task.left
    return extra if abs(extra) > ROUNDING_HOURS else 0


def opened_for(task: Task, start: datetime, finish: datetime, usual: Hours) -> Hours:
    """The hours of a manual task. MS Project works its first and last day even if they are days off.

    It also begins early or goes on late to meet the two dates. That is believed only if the duration bears it out.
    """
    if finish <= start or not task.left or not usual.per_week:
        return usual
    first_day, last_day = start.date(), (finish - timedelta(seconds=1)).date()
    working_day = max(usual.week, key=len)
    days = {day: usual.on(day) or working_day for day in (first_day, last_day)}
    whole_days = usual.with_days(days)

    begins, ends = (start - moment_of(first_day)).seconds, round((finish - moment_of(last_day)).total_seconds())
    days[first_day] = merged([(begins, days[first_day][0][0]), *days[first_day]])
    days[last_day] = merged([*days[last_day], (days[last_day][-1][1], ends)])
    stretched = usual.with_days(days)
    return whole_days if extra_hours(task, start, finish, stretched) else stretched


def lengthen(task: Task, hours: float) -> None:
    """Add to what is left of the task, and so to the whole of it."""
    task.remaining = task.left + hours
    task.hours = max(task.hours + hours, 0)
