"""Makes the tasks of an imported outline into work that a plan can hold, and that lasts as long as the file says.

Project tools allow what a plan does not: more units than a resource has, resources on a summary task, and a team that
is never there at the same time. None of these stops an import. `to_draft.py` calls this first.
"""

import math
from collections import defaultdict

from ppneo.formats.findings import Findings, Harm
from ppneo.formats.outline.model import NO_CALENDAR, Assignment, Measure, Outline, Predecessor, Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.plan.times import HOUR

_FLOAT_ERROR = 1e-6


def fit(outline: Outline, findings: Findings, ignore_roles: bool) -> None:
    """Change the outline in place. Afterwards no summary has assignments, and no measure is `DURATION`."""
    time = WorkingTime(outline)
    if not ignore_roles:
        _move_work_out_of_summaries(outline, findings)
    summaries = outline.summaries()
    for task in outline.tasks:
        if task.key in summaries or task.is_deliverable:
            task.assignments = []
            continue
        with findings.at(task.where):
            if ignore_roles:
                _take_resources_away(task, outline, time)
            else:
                _keep_those_who_meet(task, time, findings)
                _keep_within_capacity(task, outline, time, findings)
            _choose_measure(task, time)


def _move_work_out_of_summaries(outline: Outline, findings: Findings) -> None:
    """A summary's own resources, such as a supervisor, get a task inside it that ends when the others do.

    Whoever also has a task inside it is only named as responsible, and would be booked twice.
    """
    contents: dict[Task, list[Task]] = defaultdict(list)
    working_inside: dict[Task, set[str]] = defaultdict(set)
    for task in sorted(outline.tasks, key=lambda task: task.level, reverse=True):
        if task.parent:
            contents[task.parent].append(task)
            working_inside[task.parent] |= working_inside[task] | {each.resource for each in task.assignments}
    own_work: dict[Task, list[Task]] = defaultdict(list)
    for summary, inner in contents.items():
        own = [each for each in summary.assignments if summary.hours and each.resource not in working_inside[summary]]
        findings.leave_out(
            "assignments to summary tasks that have no length, or whose resource also works inside",
            len(summary.assignments) - len(own),
            harm=Harm.LOSES_WORK,
        )
        if own:
            own_work[summary] = [_own_work(summary, own, inner)]
    outline.tasks = [row for task in outline.tasks for row in (task, *own_work[task])]


def _own_work(summary: Task, assignments: list[Assignment], contents: list[Task]) -> Task:
    return Task(
        key=f"{summary.key}:own-work",
        where=summary.where,
        name=summary.name,
        level=summary.level + 1,
        parent=summary,
        hours=summary.hours,
        measure=Measure.WORK if summary.measure is Measure.WORK else Measure.FIXED_DURATION,
        spent=summary.spent,
        remaining=summary.remaining,
        done=summary.done,
        actual_start=summary.actual_start,
        actual_finish=summary.actual_finish,
        assignments=assignments,
        predecessors=[Predecessor(task.key, "FF") for task in contents],
    )


def _take_resources_away(task: Task, outline: Outline, time: WorkingTime) -> None:
    """The task keeps its duration, in the hours in which any of its resources works."""
    time.convert(task, Measure.DURATION)
    if task.assignments:
        calendars = [outline.resources[each.resource].calendar or outline.calendar for each in task.assignments]
        task.calendar = outline.shared_calendar(task.calendar, outline.joint_calendar(calendars))
        task.assignments = []


def _keep_those_who_meet(task: Task, time: WorkingTime, findings: Findings) -> None:
    """A team works in the hours that it shares, so of a day shift and a night shift only the first named stays."""
    if len(task.assignments) < 2 or task.origin:
        return
    calendars, meeting = {task.calendar or NO_CALENDAR}, []
    for assignment in task.assignments:
        with_this_one = calendars | time.calendars_of_resource(assignment.resource)
        if time.hours(with_this_one).per_week:
            calendars = with_this_one
            meeting.append(assignment)
    if 0 < len(meeting) < len(task.assignments):
        findings.leave_out(
            "assignments with no hours in common with their team",
            len(task.assignments) - len(meeting),
            harm=Harm.LOSES_WORK,
        )
        time.convert(task, Measure.FIXED_DURATION)
        task.assignments = meeting


def _keep_within_capacity(task: Task, outline: Outline, time: WorkingTime, findings: Findings) -> None:
    """An assignment of more than there is takes all there is, and the task keeps its duration."""
    for place, assignment in enumerate(task.assignments):
        capacity = outline.resources[assignment.resource].capacity or 1
        if assignment.units > capacity + _FLOAT_ERROR:
            findings.leave_out("units above a resource's maximum (the task takes all of it, and keeps its duration)")
            time.convert(task, Measure.FIXED_DURATION)
        task.assignments[place] = assignment._replace(units=min(assignment.units, capacity))


def _choose_measure(task: Task, time: WorkingTime) -> None:
    """Decide between `work_hours` and `duration_hours`."""
    if task.measure is Measure.WORK:
        return
    speed = time.speed(task)
    if task.fixed_start and not task.is_appointment:
        # With duration_hours it would be an appointment, which counts as done once its time has passed.
        time.convert(task, Measure.WORK)
        task.hours = _down_to_seconds(task.hours)
    elif task.measure is Measure.DURATION:
        # Work is kept in whole seconds, and one second too many would carry the task over into the next morning.
        is_exact = all(_is_whole(hours * speed * HOUR) for hours in (task.hours, task.left))
        time.convert(task, Measure.WORK if is_exact or speed == 1 else Measure.FIXED_DURATION)


def _is_whole(number: float) -> bool:
    return abs(number - round(number)) < _FLOAT_ERROR


def _down_to_seconds(hours: float) -> float:
    return math.floor(hours * HOUR + _FLOAT_ERROR) / HOUR
