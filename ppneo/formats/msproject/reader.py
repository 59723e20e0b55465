"""Reads MS Project XML as an outline.

The schedule is worked out anew. A task's stored dates count only where somebody chose them: for the past, for a manual
task, and for a delay or a split that nothing else in the file describes.
"""

from datetime import datetime
from functools import reduce
from operator import and_, or_
from xml.etree.ElementTree import Element

from ppneo.formats.findings import Findings, Harm
from ppneo.formats.limits import check_tasks
from ppneo.formats.msproject import exported, progress
from ppneo.formats.msproject.assignments import Assignments, Share
from ppneo.formats.msproject.calendars import ELAPSED, Calendars
from ppneo.formats.msproject.fields import NORMAL_PRIORITY, ROUNDING_OF_UNITS, Fields
from ppneo.formats.msproject.links import Links
from ppneo.formats.msproject.origins import Origins
from ppneo.formats.msproject.placing import Placing
from ppneo.formats.msproject.resources import Resources
from ppneo.formats.outline import baselines
from ppneo.formats.outline.constraints import Constraint, constrain
from ppneo.formats.outline.hours import ALWAYS, Hours
from ppneo.formats.outline.model import NO_CALENDAR, Assignment, Measure, Outline, Task, nest
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.plan.values import quote

_NO_COUNTERPART = {
    "Notes": ("task notes", Harm.NONE),
    "Hyperlink": ("hyperlinks", Harm.NONE),
    "Cost": ("task costs", Harm.NONE),
    "Recurring": ("recurrence rules (each occurrence is a task)", Harm.NONE),
    "IsSubproject": ("links to subproject files", Harm.LOSES_WORK),
    "ExternalTask": ("links to tasks in other files", Harm.LOSES_WORK),
}
"""The children of a task that are only counted, with what the user is told of each."""
_PROJECT_SUMMARY = "0"
"""The UID of the task that sums up the whole project."""


def read_project(root: Element, findings: Findings, *, keeps_ids: bool, ignore_roles: bool) -> Outline:
    """The outline of a Project element."""
    return _Reader(Fields(root), findings, keeps_ids, ignore_roles).outline()


class _Reader:
    """Reads one project. A task's key is its UID."""

    def __init__(self, project: Fields, findings: Findings, keeps_ids: bool, ignore_roles: bool) -> None:
        self._project, self._findings, self._ignore_roles = project, findings, ignore_roles
        self._elements = [each for each in project.all("Tasks/Task") if each.text("IsNull") not in ("1", "true")]
        check_tasks(findings.path, len(self._elements))
        self._by_uid = {element.text("UID"): element for element in self._elements}
        self._calendars = Calendars(project, findings)
        self._origins = Origins(project, keeps_ids)
        self._resources = Resources(project, self._calendars, self._origins, findings, ignore_roles)
        self._assignments = Assignments(project, self._resources, findings)
        self._links = Links(self._by_uid, findings)
        self._outline = Outline(resources=self._resources.by_uid, calendar=self._calendars.default)
        self._shares: dict[Task, list[Share]] = {}
        self._hours: dict[tuple[str | None, frozenset[str]], Hours] = {}
        """The working hours of tasks, by their own calendar and their resources'."""
        self._start = self._status_date = None
        with findings.at("the project"):
            self._start, self._status_date = project.time("StartDate"), project.time("StatusDate")
            if not project.flag("ScheduleFromStart", True):
                findings.leave_out("scheduling from the finish")

    def outline(self) -> Outline:
        outline = self._outline
        self._list_tasks()
        summaries = outline.summaries()
        for task in outline.tasks:
            with self._findings.at(task.where):
                self._read_task(task, self._by_uid[task.key], is_summary=task.key in summaries)
        self._findings.refuse_errors()
        self._drop_normal_priorities()
        self._place_tasks()
        self._finish(summaries)
        return outline

    def _finish(self, summaries: set[str]) -> None:
        """Settle the calendars and people, and then what depends on them: capacities, units and an export's work."""
        outline = self._outline
        exported.restore_own_calendars(outline, self._by_uid, self._resources, self._calendars, self._origins)
        self._keep_calendars_in_use()
        exported.restore_calendar_ids(outline, self._calendars, self._origins)
        exported.restore_people(outline)
        time = WorkingTime(outline)
        exported.restore_capacity(outline, time, self._resources.max_units)
        for task in outline.tasks:
            with self._findings.at(task.where):
                task.assignments = [_in_units_of_role(each, task, time) for each in task.assignments]
                if task.key not in summaries and (notes := self._origins.notes(self._by_uid[task.key])):
                    exported.restore_task(task, notes, self._by_uid[task.key], self._shares[task], time)

    def _list_tasks(self) -> None:
        """Put the active tasks into the outline, so far with only their names and places."""
        tasks = []
        for number, element in enumerate(self._elements, 1):
            uid, name = element.text("UID"), element.text("Name")
            where = f"task {element.text('ID') or number} (UID {uid}, {quote(name)})"
            with self._findings.at(where):
                if not uid:
                    raise ValueError("it has no UID; give it one")
                if element.flag("Active", True):
                    tasks.append(Task(uid, where, name or None, _level(element), origin=self._origins.read(element)))
                else:
                    self._findings.leave_out("inactive tasks", harm=Harm.NONE)
        if any(task.origin for task in tasks):
            # MS Project puts a summary task above all others when it saves, which is no job of the exported plan.
            tasks = [task for task in tasks if task.origin or task.key != _PROJECT_SUMMARY]
        nest(tasks)
        self._outline.tasks = tasks

    def _read_task(self, task: Task, element: Fields, is_summary: bool) -> None:
        task.priority = element.whole("Priority", NORMAL_PRIORITY) - NORMAL_PRIORITY
        task.deadline = element.time("Deadline")
        task.predecessors = self._links.of(element)
        shares = self._shares[task] = self._read_calendar_and_shares(task, element, is_summary)
        progress.read_progress(task, element, shares)
        is_exported = self._origins.notes(element) is not None
        if not is_exported:
            shares = self._still_at_work(task, shares)
        task.assignments = [Assignment(share.resource, share.units) for share in shares]

        self._read_constraint(task, element)
        if not is_exported:
            progress.take_stored_dates_as_actual(task, element)
            if not task.done and not is_summary:
                start = self._read_stored_start(task, element)
                self._read_stored_length(task, element, start, shares)
            # A manual task that got a calendar of its own has no assignments left.
            task.assignments = [share.assignment(task.hours) for share in shares] if task.assignments else []
        self._keep_milestone_at_closing_time(task)
        self._read_baselines(task, element)
        self._count_what_has_no_counterpart(element)

    def _read_calendar_and_shares(self, task: Task, element: Fields, is_summary: bool) -> list[Share]:
        elapsed = element.is_elapsed("DurationFormat") and not is_summary
        task.calendar = ELAPSED if elapsed else self._calendars.key(element.text("CalendarUID"))
        shares = self._assignments.shares(task.key)
        if elapsed or (task.calendar and element.flag("IgnoreResourceCalendar")):
            self._findings.leave_out(
                "assignments to tasks that ignore resource calendars", len(shares), harm=Harm.LOSES_WORK
            )
            return []
        return shares

    def _still_at_work(self, task: Task, shares: list[Share]) -> list[Share]:
        """Whoever has done their part of an open task is no longer on its team."""
        unfinished = [share for share in shares if not share.is_done]
        if task.done or not unfinished:
            return shares
        self._findings.leave_out("finished assignments to open tasks", len(shares) - len(unfinished), harm=Harm.NONE)
        return unfinished

    def _read_constraint(self, task: Task, element: Fields) -> None:
        if element.flag("Manual") and element.time("Start"):
            task.fixed_start = element.time("Start")
            return
        if (number := element.whole("ConstraintType")) not in list(Constraint):
            raise ValueError(f"ConstraintType is {number}; use 0 to 7")
        if number == Constraint.AS_LATE_AS_POSSIBLE and element.time("Start") and not element.flag("Summary"):
            self._findings.leave_out("as-late-as-possible constraints (these tasks wait for their stored start)")
            task.release_at = element.time("Start")
            return
        moment = element.time("ConstraintDate")
        constrain(task, Constraint(number), moment, self._working_hours(task), task.hours, self._findings)

    def _read_stored_start(self, task: Task, element: Fields) -> datetime | None:
        """When the file has an open task begin or go on. A resumption becomes its release, and so may a delay."""
        start = element.time("Start")
        if task.actual_start:
            start = progress.resumption(task, element, self._working_hours(task), self._status_date)
        if task.actual_start or self._keeps_levelling(element):
            task.hold_until(start)
        elif element.number("LevelingDelay"):
            self._findings.leave_out("levelling delays (ppneo levels the roles itself)")
        return start

    def _keeps_levelling(self, element: Fields) -> bool:
        """Without roles nothing here would level the task again."""
        return self._ignore_roles and bool(element.number("LevelingDelay"))

    def _read_stored_length(self, task: Task, element: Fields, start: datetime | None, shares: list[Share]) -> None:
        """Let an open task last until its stored finish, where the file gives a reason why that is not its duration."""
        hours, finish = self._working_hours(task), element.time("Finish")
        if element.flag("Manual") and start and finish and (self._ignore_roles or not shares):
            hours = self._open_for_manual_task(task, start, finish, hours)
        extra = progress.extra_hours(task, start, finish, hours)
        is_team_under_way = task.actual_start and len(shares) > 1
        may_have_gaps = is_team_under_way or self._keeps_levelling(element) or self._assignments.may_have_gaps(task.key)
        has_own_hours_each = len(self._calendars_of_resources(task)) > 1
        if element.flag("Manual") and task.left + extra > 0:
            progress.lengthen(task, extra)
        elif extra > 0 and may_have_gaps:
            self._findings.leave_out("splits (a task keeps its resources through the gap, at lower units)")
            progress.lengthen(task, extra)
            task.measure = Measure.FIXED_DURATION
        elif has_own_hours_each and not self._ignore_roles and task.measure is Measure.DURATION:
            # The file's duration counts the hours in which anybody works, and a team's only those that all share.
            longest_share = max(share.work / share.units for share in shares)
            task.scale(min(longest_share / task.hours, 1) if longest_share and task.hours else 1)
        elif extra > 0 and task.hours:
            self._findings.leave_out("splits that only the stored dates show (they span more than the duration)")

    def _open_for_manual_task(self, task: Task, start: datetime, finish: datetime, usual: Hours) -> Hours:
        """A manual task may begin or end in closed hours, and then gets a calendar that is open in them."""
        hours = progress.opened_for(task, start, finish, usual)
        if hours != usual:
            task.calendar = self._calendars.add(f"task-{task.key}", task.name, hours)
            task.assignments = []
        return hours

    def _keep_milestone_at_closing_time(self, task: Task) -> None:
        """On a calendar, a milestone that is released at closing time, or fixed after it, would move to the morning."""
        if task.hours or task.calendar or any(link.lag_hours for link in task.predecessors):
            return
        hours, fixed, released = self._working_hours(task), task.fixed_start, task.release_at
        is_fixed_off_hours = isinstance(fixed, datetime) and not task.origin and not hours.is_open(fixed)
        if is_fixed_off_hours or (isinstance(released, datetime) and hours.closes_at(released)):
            self._findings.leave_out("assignments to milestones at closing time", len(task.assignments), harm=Harm.NONE)
            task.calendar, task.assignments = NO_CALENDAR, []

    def _working_hours(self, task: Task) -> Hours:
        """When the task's calendar is open and any of its resources works. With neither, the project's hours."""
        own, of_resources = key = task.calendar, self._calendars_of_resources(task)
        if key not in self._hours:
            hours = self._calendars.hours
            limits = [ALWAYS if own == NO_CALENDAR else hours[own]] if own else []
            limits += [reduce(or_, (hours[each] for each in of_resources))] if of_resources else []
            self._hours[key] = reduce(and_, limits or [hours[self._outline.calendar]])
        return self._hours[key]

    def _calendars_of_resources(self, task: Task) -> frozenset[str]:
        return frozenset(str(self._outline.resources[each.resource].calendar) for each in task.assignments)

    def _read_baselines(self, task: Task, element: Fields) -> None:
        """They are no reason to refuse a plan."""
        for baseline in element.all("Baseline"):
            try:
                number, start, finish = baseline.whole("Number"), baseline.time("Start"), baseline.time("Finish")
            except ValueError:
                start = finish = None
            if start and finish:
                task.baselines[f"{baselines.FIRST} {number}" if number else baselines.FIRST] = start, finish
            else:
                self._findings.leave_out("tasks' baselines without readable dates", harm=Harm.NONE)

    def _count_what_has_no_counterpart(self, element: Fields) -> None:
        for name, (what, harm) in _NO_COUNTERPART.items():
            is_blank_zero_or_false = element.text(name).strip("0.") in ("", "false")
            if not is_blank_zero_or_false:
                self._findings.leave_out(what, harm=harm)
        if self._origins.has_other_fields(element):
            self._findings.leave_out("tasks' custom fields", harm=Harm.NONE)

    def _drop_normal_priorities(self) -> None:
        """The normal priority is kept only where it overrides a parent's."""
        for task in self._outline.tasks:
            is_stated = task.priority or (task.origin and task.origin.own_priority)
            if not is_stated and (task.parent is None or task.parent.priority is None):
                task.priority = None

    def _place_tasks(self) -> None:
        """The dates of an export, and its start too, are results of its schedule. They hold only new tasks."""
        with self._findings.at("the project"):
            placing = Placing([task for task in self._outline.tasks if not task.origin], self._by_uid, self._findings)
            placing.shorten_overruled_links(self._working_hours)
            placing.count_from_own_finishes(self._working_hours)
            placing.start_project(self._start)
            if self._status_date:
                placing.apply_status_date(self._status_date)

    def _keep_calendars_in_use(self) -> None:
        outline = self._outline
        used = {outline.calendar, *(task.calendar for task in outline.tasks)}
        used |= {resource.calendar for resource in outline.resources.values()}
        outline.calendars = {key: self._calendars.record(key) for key in self._calendars.hours if key in used}
        if not any(task.origin for task in outline.tasks):
            named = {self._calendars.key(each.text("CalendarUID")) for each in self._resources.elements.values()}
            unused = {self._calendars.key(uid) for uid in self._calendars.hours} - used - named - {None}
            self._findings.leave_out("calendars that nothing follows", len(unused), harm=Harm.NONE)


def _in_units_of_role(assignment: Assignment, task: Task, time: WorkingTime) -> Assignment:
    """The file counts units in full-time people. To a plan, all of somebody who works half time is one unit."""
    rate = time.rate(assignment.resource, task)
    is_one_unit = abs(assignment.units - rate) < ROUNDING_OF_UNITS and (task.origin or assignment.units == rate)
    return assignment._replace(units=1 if is_one_unit else round(assignment.units / rate, 12))


def _level(element: Fields) -> int:
    """The task's OutlineLevel, or else the depth of an OutlineNumber such as 1.2. The project's summary is at 0."""
    top = 0 if element.text("UID") == _PROJECT_SUMMARY else 1
    return element.whole("OutlineLevel", top + element.text("OutlineNumber").count("."))
