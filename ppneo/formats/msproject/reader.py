"""Reads MS Project XML as an outline. The schedule is worked out anew, so only a manual task keeps its stored start."""

from datetime import datetime
from functools import reduce
from operator import and_
from pathlib import Path

from ppneo.formats.findings import Findings
from ppneo.formats.limits import check_tasks
from ppneo.formats.msproject.calendars import ELAPSED, Calendars
from ppneo.formats.msproject.converter import convert
from ppneo.formats.msproject.fields import LAG_UNITS_IN_AN_HOUR, LINK_TYPES, NORMAL_PRIORITY, Fields
from ppneo.formats.msproject.origins import FULL_TIME, Origins
from ppneo.formats.msproject.resources import Resources
from ppneo.formats.outline.constraints import Constraint, constrain
from ppneo.formats.outline.hours import ALWAYS, MOST_DAYS_SEARCHED, Hours
from ppneo.formats.outline.model import NO_CALENDAR, Outline, Predecessor, Task, nest
from ppneo.formats.safe_xml import is_xml, read_xml
from ppneo.plan.values import quote

_ROUNDING_HOURS = 0.1
_NO_COUNTERPART = {
    "Notes": "task notes",
    "Hyperlink": "hyperlinks",
    "Cost": "task costs",
    "LevelingDelay": "levelling delays",
    "Recurring": "recurrence rules (each occurrence is a task)",
    "IsSubproject": "links to subproject files",
    "ExternalTask": "links to tasks in other files",
}
"""The children of a task that are only counted, with what the user is told of each."""
_PROJECT_SUMMARY = "0"
"""The UID of the task that sums up the whole project."""


def read_project_file(path: Path, findings: Findings, keeps_ids: bool, *, must_be_xml: bool) -> Outline:
    """Read MS Project XML as it is, and any other project file through MPXJ."""
    root = read_xml(path) if must_be_xml or is_xml(path) else None
    if root is None or root.tag != "Project":
        root = convert(path, findings)
    return _Reader(Fields(root), findings, keeps_ids).outline()


class _Reader:
    """Reads one project. A task's key is its UID."""

    def __init__(self, project: Fields, findings: Findings, keeps_ids: bool) -> None:
        self._project, self._findings = project, findings
        self._elements = [each for each in project.all("Tasks/Task") if each.text("IsNull") not in ("1", "true")]
        check_tasks(findings.path, len(self._elements))
        self._by_uid = {element.text("UID"): element for element in self._elements}
        self._calendars = Calendars(project, findings)
        self._origins = Origins(project, keeps_ids)
        self._resources = Resources(project, self._calendars, self._origins, findings)
        self._outline = Outline(resources=self._resources.by_uid, calendar=self._calendars.default)

    def outline(self) -> Outline:
        for number, element in enumerate(self._elements, 1):
            where = f"task {element.text('ID') or number} (UID {element.text('UID')}, {quote(element.text('Name'))})"
            with self._findings.at(where):
                if element.flag("Active", True):
                    self._outline.tasks.append(self._task(element, where))
                else:
                    self._findings.leave_out("inactive tasks")
        if any(task.origin for task in self._outline.tasks):
            # MS Project puts a summary task above all others when it saves, which is no job of the exported plan.
            self._outline.tasks = [task for task in self._outline.tasks if task.origin or task.key != _PROJECT_SUMMARY]
        nest(self._outline.tasks)
        with self._findings.at("the project"):
            if not self._project.flag("ScheduleFromStart", True):
                self._findings.leave_out("scheduling from the finish")
            self._apply_project_defaults(self._project.time("StartDate"))
        self._keep_calendars_in_use()
        self._restore_calendars()
        return self._outline

    def _task(self, element: Fields, where: str) -> Task:
        if not element.text("UID"):
            raise ValueError("it has no UID; give it one")
        task = Task(element.text("UID"), where, element.text("Name") or None, _level(element))
        task.origin = self._origins.read(element)
        task.hours = element.hours("Duration", element.hours("Work"))
        percent = element.number("PercentComplete")
        task.spent = element.hours("ActualDuration") or task.hours * percent / 100
        task.done = percent >= 100 or bool(element.time("ActualFinish"))
        task.priority = element.whole("Priority", NORMAL_PRIORITY) - NORMAL_PRIORITY
        task.deadline = element.time("Deadline")
        task.predecessors = [link for each in element.all("PredecessorLink") if (link := self._link(each))]
        self._read_calendar_and_assignments(task, element)
        self._read_constraint(task, element)
        self._count_what_has_no_counterpart(element)
        if self._is_split(task, element):
            self._findings.leave_out("splits (stored dates that span more than the duration)")
        return task

    def _link(self, link: Fields) -> Predecessor | None:
        other = self._by_uid.get(uid := link.text("PredecessorUID"))
        if other is None or other.text("Active") in ("0", "false"):
            self._findings.leave_out("links from tasks that are inactive or not in the file")
            return None
        if not 0 <= (type := link.whole("Type", LINK_TYPES.index("FS"))) < len(LINK_TYPES):
            raise ValueError(f"its link from UID {uid} has Type {type}; use 0 to 3")
        lag = link.number("LinkLag") / LAG_UNITS_IN_AN_HOUR
        if lag and link.is_percent("LagFormat"):
            self._findings.leave_out("lags as a percentage (they become hours)")
            lag = link.number("LinkLag") / 100 * other.hours("Duration")
        return Predecessor(uid, LINK_TYPES[type], lag, bool(lag) and link.is_elapsed("LagFormat"))

    def _read_calendar_and_assignments(self, task: Task, element: Fields) -> None:
        elapsed = element.is_elapsed("DurationFormat") and not element.flag("Summary")
        task.calendar = ELAPSED if elapsed else self._calendars.key(element.text("CalendarUID"))
        assignments = self._resources.assignments(task)
        if elapsed or (task.calendar and element.flag("IgnoreResourceCalendar")):
            self._findings.leave_out("assignments to tasks that ignore resource calendars", len(assignments))
        else:
            task.assignments = assignments

    def _read_constraint(self, task: Task, element: Fields) -> None:
        if element.flag("Manual") and element.time("Start"):
            task.fixed_start = element.time("Start")
            return
        if (number := element.whole("ConstraintType")) not in list(Constraint):
            raise ValueError(f"ConstraintType is {number}; use 0 to 7")
        hours = self._working_hours(task)
        constrain(task, Constraint(number), element.time("ConstraintDate"), hours, task.hours, self._findings)
        # On a calendar a milestone that is released at closing time would move to the next morning.
        at_closing = isinstance(task.release_at, datetime) and hours.closes_at(task.release_at)
        needs_calendar = task.hours or task.calendar or any(link.lag_hours for link in task.predecessors)
        if at_closing and not needs_calendar:
            self._findings.leave_out("assignments to milestones at closing time", len(task.assignments))
            task.calendar, task.assignments = NO_CALENDAR, []

    def _working_hours(self, task: Task) -> Hours:
        """The hours that the task's calendar and its first resource's share, or else the project's."""
        of_resource = self._outline.resources[task.assignments[0].resource].calendar if task.assignments else None
        keys = [key for key in (task.calendar, of_resource) if key] or [self._outline.calendar]
        return reduce(and_, [self._calendars.hours[key] for key in keys])

    def _is_split(self, task: Task, element: Fields) -> bool:
        """Whether the stored dates hold more working hours than the task's duration, so that it must have a gap."""
        start, finish = element.time("Start"), element.time("Finish")
        if not start or not finish or element.flag("Summary") or len(task.assignments) > 1 or not task.hours:
            return False
        return (finish - start).days > MOST_DAYS_SEARCHED or self._working_hours(task).between(
            start, finish
        ) > task.hours + _ROUNDING_HOURS

    def _count_what_has_no_counterpart(self, element: Fields) -> None:
        for name, what in _NO_COUNTERPART.items():
            is_blank_zero_or_false = element.text(name).strip("0.") in ("", "false")
            if not is_blank_zero_or_false:
                self._findings.leave_out(what)
        if element.has("Baseline"):
            self._findings.leave_out("task baselines")
        if self._origins.has_other_fields(element):
            self._findings.leave_out("tasks' custom fields")
        if element.time("ActualStart"):
            self._findings.leave_out("actual start and finish dates")

    def _apply_project_defaults(self, start: datetime | None) -> None:
        """Release the top tasks at the project's start, and drop priorities that say nothing.

        The normal priority is kept only where it overrides a parent's. The start of an export is a result of its
        schedule, so it does not hold the exported tasks back.
        """
        for task in self._outline.tasks:
            is_stated = task.priority or (task.origin and task.origin.own_priority)
            if not is_stated and (task.parent is None or task.parent.priority is None):
                task.priority = None
            if start and task.parent is None and not task.fixed_start and not task.origin:
                task.release_at = task.release_at or start

    def _keep_calendars_in_use(self) -> None:
        outline = self._outline
        used = {outline.calendar, *(task.calendar for task in outline.tasks)}
        used |= {resource.calendar for resource in outline.resources.values()}
        outline.calendars = {key: self._calendars.record(key) for key in self._calendars.hours if key in used}
        unused = {self._calendars.key(uid) for uid in self._calendars.hours} - used - {None}
        self._findings.leave_out("calendars that nothing follows", len(unused))

    def _restore_calendars(self) -> None:
        """Give an export's calendars their stored ids, and take away the one that it wrote for "no calendar"."""
        outline, unclaimed = self._outline, dict(self._origins.calendars)
        meaning_none = {ELAPSED}
        for key, calendar in list(outline.calendars.items()):
            alias = unclaimed.pop(calendar["name"], None) if self._calendars.is_base(key) else None
            if alias and alias.id:
                outline.keep_calendar(key, alias)
            elif alias and self._calendars.hours[key] == ALWAYS:
                meaning_none.add(key)
        self._remove_calendars(meaning_none)

    def _remove_calendars(self, keys: set[str]) -> None:
        """Let the exported resources and tasks that follow these round-the-clock calendars follow none again."""
        for resource in self._outline.resources.values():
            if resource.origin and resource.calendar in keys:
                hours = resource.hours_per_week or ALWAYS.per_week
                resource.hours_per_week = hours if resource.origin.own_hours or hours != FULL_TIME else None
                resource.calendar = NO_CALENDAR
        for task in self._outline.tasks:
            default = None if task.assignments else self._outline.calendar
            if task.origin and (task.calendar or default) in keys:
                task.calendar = NO_CALENDAR


def _level(element: Fields) -> int:
    """The task's OutlineLevel, or else the depth of an OutlineNumber such as 1.2. The project's summary is at 0."""
    top = 0 if element.text("UID") == _PROJECT_SUMMARY else 1
    return element.whole("OutlineLevel", top + element.text("OutlineNumber").count("."))
