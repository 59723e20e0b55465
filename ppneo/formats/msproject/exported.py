"""Takes back, on import, what `showing.py` wrote for other tools' sake. What was edited since stays as it is."""

from collections.abc import Mapping
from datetime import date

from ppneo.formats.msproject.assignments import Share
from ppneo.formats.msproject.calendars import ELAPSED, Calendars
from ppneo.formats.msproject.fields import ROUNDING_OF_UNITS, Fields
from ppneo.formats.msproject.origins import Origins
from ppneo.formats.msproject.resources import Resources
from ppneo.formats.outline.hours import ALWAYS, to_the_second
from ppneo.formats.outline.model import NO_CALENDAR, Measure, Outline, Person, Resource, Task
from ppneo.formats.outline.origin import Origin
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.plan.clock import FULL_TIME
from ppneo.plan.times import parse_time

_A_MINUTE = 1 / 60


def restore_own_calendars(
    outline: Outline, tasks: Mapping[str, Fields], resources: Resources, calendars: Calendars, origins: Origins
) -> None:
    """Let whatever was shown the hours that it shares with others follow its own calendar again."""
    followers: list[tuple[Task | Resource, Fields]] = [(task, tasks[task.key]) for task in outline.tasks]
    followers += [(resource, resources.elements[uid]) for uid, resource in outline.resources.items()]
    for follower, element in followers:
        origin, shown = follower.origin, follower.calendar or outline.calendar
        if origin and origin.shown_calendar and shown == calendars.named(origin.shown_calendar):
            if isinstance(follower, Task) and not origin.own_calendar:
                follower.calendar = None
            else:
                follower.calendar = calendars.named(origins.calendar_label(element)) or shown


def restore_calendar_ids(outline: Outline, calendars: Calendars, origins: Origins) -> None:
    """Give an export's calendars their stored ids, and take away the one that it wrote for "no calendar"."""
    meaning_none = {ELAPSED}
    for label, alias in origins.calendars.items():
        if (key := calendars.named(label)) not in outline.calendars:
            continue
        if alias.id:
            outline.keep_calendar(key, alias)
        elif calendars.hours[key] == ALWAYS:
            meaning_none.add(key)
    for resource in outline.resources.values():
        if resource.origin and resource.calendar in meaning_none:
            resource.calendar = NO_CALENDAR
    for task in outline.tasks:
        default = None if task.assignments else outline.calendar
        if task.origin and (task.calendar or default) in meaning_none:
            task.calendar = NO_CALENDAR


def restore_people(outline: Outline) -> None:
    """Turn the resources that stand for people into those. One that was given a task stays a resource, a new one."""
    assigned = {assignment.resource for task in outline.tasks for assignment in task.assignments}
    origins = {key: resource.origin for key, resource in outline.resources.items() if resource.origin}
    role_keys = {origin.id: key for key, origin in origins.items() if not origin.roles}
    for key, origin in origins.items():
        if origin.roles:
            resource = outline.resources[key] if key in assigned else outline.resources.pop(key)
            resource.origin = None
            name = None if resource.name == origin.id else resource.name
            roles = [role_keys[id] for id in origin.roles if id in role_keys]
            outline.people.append(Person(origin.id, name, str(resource.calendar), roles))


def restore_capacity(outline: Outline, time: WorkingTime, max_units: Mapping[str, float]) -> None:
    """MaxUnits is a role's capacity times the share of its hours that it works. An edit changes one of the two."""
    for key, resource in outline.resources.items():
        if not (origin := resource.origin):
            continue
        resource.hours_per_week, resource.capacity = origin.hours_per_week, None
        units, rate = max_units[key], time.rate(key)
        is_unchanged = abs(units - rate) < ROUNDING_OF_UNITS and origin.own_hours == bool(origin.hours_per_week)
        if origin.own_capacity or units > 1:
            resource.capacity = round(units / rate, 9)
        elif not is_unchanged:
            calendars = time.calendars_of_resource(key)
            hours = round(units * time.hours(calendars).per_week, 9)
            is_usual = units == 1 if calendars else hours == FULL_TIME
            resource.hours_per_week = hours if origin.own_hours or not is_usual else None


def restore_task(task: Task, origin: Origin, element: Fields, shares: list[Share], time: WorkingTime) -> None:
    """Give the task its own estimate, progress and release again. It comes with the durations of the file."""
    was_just_reported_done = task.done and not origin.done
    if not was_just_reported_done:
        task.spent = element.hours("ActualDuration", task.spent)
    if origin.estimate is not None and not task.done:
        task.remaining = element.hours("RemainingDuration", task.left)
    task.spent = max(task.spent - (origin.idle or 0), 0)

    task.is_appointment = origin.appointment
    time.convert(task, Measure.FIXED_DURATION if origin.duration else Measure.WORK)
    if task.measure is Measure.WORK and any(share.work for share in shares):
        _take_exact_work(task, element, shares)
    if origin.estimate is not None:
        task.hours = origin.estimate
    task.hours, task.spent = to_the_second(task.hours), to_the_second(task.spent)
    task.remaining = task.remaining and to_the_second(task.remaining)

    task.actual_start = _unless_shown(task.actual_start, origin.shown_start)
    task.actual_finish = _unless_shown(task.actual_finish, origin.shown_finish)
    if task.release_at and not _unless_shown(task.release_at, origin.shown_release):
        task.release_at = parse_time(origin.release) if origin.release else None


def _take_exact_work(task: Task, element: Fields, shares: list[Share]) -> None:
    """Durations and shares are rounded to the second, and the task's own Work is not, unless it is out of date."""

    def exact(name: str, sum_of_shares: float) -> float:
        stated = element.hours(name)
        return stated if abs(stated - sum_of_shares) < _A_MINUTE else sum_of_shares

    task.hours = exact("Work", sum(share.work for share in shares))
    if task.remaining is not None and all(share.remaining is not None for share in shares):
        task.remaining = exact("RemainingWork", sum(share.remaining or 0 for share in shares))


def _unless_shown(moment: date | None, shown: str | None) -> date | None:
    """None for a date that the export made up."""
    return None if moment and moment.isoformat() == shown else moment
