"""Writes an outline as MS Project XML.

Children are listed in the order of the format's schema, which MS Project needs.
"""

from collections import Counter
from datetime import date, datetime, timedelta, tzinfo
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, indent

from ppneo.formats.findings import Findings
from ppneo.formats.msproject.elements import UNWRITABLE, add, add_calendar, add_derived_calendar, fill
from ppneo.formats.msproject.fields import LAG_UNITS_IN_AN_HOUR, LINK_TYPES, NO_UID, NORMAL_PRIORITY, WORK_RESOURCE
from ppneo.formats.msproject.origins import FULL_TIME, ROUND_THE_CLOCK, add_origin, define_fields
from ppneo.formats.outline.constraints import Constraint
from ppneo.formats.outline.hours import ALWAYS, Hours, moment_of
from ppneo.formats.outline.model import NO_CALENDAR, Assignment, Outline, Resource, Task
from ppneo.formats.outline.origin import Alias, distinct_labels

_NAMESPACE = "http://schemas.microsoft.com/project"
_HOURS, _ELAPSED_HOURS = 5, 6
"""The numbers of these units as a DurationFormat or a LagFormat."""
_FIRST_DAY, _LAST_DAY = date(1984, 1, 1), datetime(2049, 12, 31, 23, 59)
"""MS Project reads these as "no start" and "no end"."""


def write_project(outline: Outline, path: Path, zone: tzinfo, findings: Findings) -> None:
    project = _Writer(outline, zone, findings).project()
    findings.refuse_errors()
    indent(project)
    ElementTree(project).write(path, "UTF-8", xml_declaration=True)


class _Writer:
    """Builds one project's elements. Work with no calendar goes on one that is always open, at a lower rate."""

    def __init__(self, outline: Outline, zone: tzinfo, findings: Findings) -> None:
        self._outline, self._zone, self._findings = outline, zone, findings
        self._summaries = outline.summaries()
        self._hours = {NO_CALENDAR: ALWAYS} | dict.fromkeys(outline.calendars, ALWAYS)
        for key, calendar in outline.calendars.items():
            with findings.at(f"calendar {key!r}"):
                self._hours[key] = Hours.of(calendar)
        self._calendar_uids = {key: uid for uid, key in enumerate(self._hours, 1)}
        self._calendar_names = distinct_labels({key: self._calendar_name(key) for key in self._hours})
        self._resource_uids = {key: uid for uid, key in enumerate(outline.resources, 1)}
        uses = Counter(map(self._calendar_of, outline.tasks))
        self._default_calendar = max(uses, key=lambda key: uses[key], default=NO_CALENDAR)
        self._priorities = _priorities({task.priority or 0 for task in outline.tasks}, findings)
        # Number 0 is reserved for the one task that sums up a whole project.
        tops = [task.key for task in outline.tasks if task.parent is None]
        self._first_row = 0 if tops == ["0"] else 1

    def project(self) -> Element:
        project, tasks = Element("Project", xmlns=_NAMESPACE), self._outline.tasks
        header = {
            "SaveVersion": 14,
            "ScheduleFromStart": True,
            "StartDate": min((moment_of(task.start) for task in tasks if task.start), default=None),
            "FinishDate": max((moment_of(task.finish) for task in tasks if task.finish), default=None),
            "CalendarUID": self._calendar_uids[self._default_calendar],
        }
        fill(project, header | {"MinutesPerDay": 480, "MinutesPerWeek": 2400, "DaysPerMonth": 20})
        define_fields(project)
        calendars = add(project, "Calendars")
        task_list = add(project, "Tasks")
        resources = add(project, "Resources")
        assignments = add(project, "Assignments")
        for key, uid in self._calendar_uids.items():
            add_calendar(calendars, uid, self._name_with_zone(key), self._hours[key])
        for key, resource in self._outline.resources.items():
            self._add_resource(resources, calendars, self._resource_uids[key], resource)
        for row, task in enumerate(tasks, self._first_row):
            with self._findings.at(task.where):
                self._add_task(task_list, row, task)
                self._add_assignments(assignments, task)
        return project

    def _calendar_name(self, key: str) -> str:
        calendar = self._outline.calendars.get(key, {"name": ROUND_THE_CLOCK})
        return str(calendar.get("name") or key).strip() or "Calendar"

    def _name_with_zone(self, key: str) -> str:
        """Such as `Office [America/Santiago]`, since the format has no other place for a time zone."""
        name = self._calendar_names[key]
        zone = str(self._outline.calendars.get(key, {}).get("timezone") or "").strip()
        if zone and zone != str(self._zone):
            self._findings.leave_out("time zones of calendars (kept in their names)")
        return f"{name} [{zone}]" if zone else name

    def _calendar_alias(self, key: str) -> Alias:
        label = self._calendar_names[key]
        return self._outline.calendar_alias(key, label) if key in self._outline.calendars else Alias("", label, label)

    def _add_resource(self, resources: Element, calendars: Element, uid: int, resource: Resource) -> None:
        own_calendar = len(self._calendar_uids) + uid
        add_derived_calendar(calendars, own_calendar, resource.name, self._calendar_uids[str(resource.calendar)])
        first, last = resource.available_from, resource.available_until
        units = self._units(resource)
        values = {"UID": uid, "ID": uid, "Name": resource.name, "Type": WORK_RESOURCE, "MaxUnits": units}
        element = add(resources, "Resource", values | {"CalendarUID": own_calendar})
        add_origin(element, resource.origin, self._calendar_alias(str(resource.calendar)), self._findings)
        if first or last:
            period = {
                "AvailableFrom": moment_of(first or _FIRST_DAY),
                "AvailableTo": moment_of(last or _LAST_DAY, ends_day=True),
                "AvailableUnits": units,
            }
            add(add(element, "AvailabilityPeriods"), "AvailabilityPeriod", period)

    def _add_task(self, tasks: Element, row: int, task: Task) -> None:
        is_summary, units = task.key in self._summaries, self._work_per_hour(task)
        is_elapsed = task.calendar == NO_CALENDAR and not is_summary
        constraint, moment = self._constraint(task)
        if UNWRITABLE.search(task.name or ""):
            self._findings.leave_out("control characters in names")
        values = {
            "UID": task.key,
            "ID": row,
            "Name": task.name,
            "Manual": False,
            "OutlineLevel": task.level - 1 + self._first_row,
            "Priority": self._priorities[task.priority or 0],
            "Start": task.start,
            "Finish": task.finish,
            "Duration": timedelta(hours=self._summary_hours(task) if is_summary else task.hours / units),
            "DurationFormat": _ELAPSED_HOURS if is_elapsed else _HOURS,
            "Work": timedelta(hours=task.hours) if task.assignments else None,
            "Milestone": not is_summary and not task.hours,
            "Summary": is_summary,
            "PercentComplete": 100 if task.done else min(int(100 * task.spent / (task.hours or 1)), 99),
            "ActualDuration": timedelta(hours=task.spent / units),
            "ConstraintType": constraint.value,
            "CalendarUID": self._calendar_uid(task),
            "ConstraintDate": moment,
            "Deadline": task.deadline and moment_of(task.deadline, ends_day=True),
        }
        element = add(tasks, "Task", values)
        self._add_links(element, task)
        add_origin(element, task.origin, self._calendar_alias(self._calendar_of(task)), self._findings)

    def _add_links(self, element: Element, task: Task) -> None:
        for link in task.predecessors:
            if link.type not in LINK_TYPES:
                raise ValueError(f"it has a link of type {link.type!r}; use FS, SS, FF or SF")
            values = {
                "PredecessorUID": link.task,
                "Type": LINK_TYPES.index(link.type),
                "LinkLag": round(link.lag_hours * LAG_UNITS_IN_AN_HOUR),
                "LagFormat": _ELAPSED_HOURS if link.elapsed or self._calendar_of(task) == NO_CALENDAR else _HOURS,
            }
            add(element, "PredecessorLink", values)

    def _add_assignments(self, assignments: Element, task: Task) -> None:
        for assignment in task.assignments:
            if task.calendar and self._outline.resources[assignment.resource].calendar == NO_CALENDAR:
                self._findings.leave_out("the pace of roles with no calendar on tasks with one")
            values = {
                "UID": len(assignments) + 1,
                "TaskUID": task.key,
                "ResourceUID": self._resource_uids[assignment.resource],
                "ActualWork": timedelta(hours=task.spent),
                "Finish": task.finish,
                "RemainingWork": timedelta(hours=task.left),
                "Start": task.start,
                "Units": self._units_of(assignment),
                "Work": timedelta(hours=task.hours),
            }
            add(assignments, "Assignment", values)

    def _constraint(self, task: Task) -> tuple[Constraint, datetime | None]:
        """The one constraint that a task can have, and its date."""
        if task.fixed_start and not task.spent:
            moment = moment_of(task.fixed_start)
            if task.release_at:
                self._findings.leave_out("releases or fixed starts of tasks that have both (the later is kept)")
                moment = max(moment, moment_of(task.release_at))
            return Constraint.MUST_START_ON, moment
        if task.release_at:
            return Constraint.START_NO_EARLIER_THAN, moment_of(task.release_at)
        return Constraint.AS_SOON_AS_POSSIBLE, None

    def _calendar_uid(self, task: Task) -> int:
        """A milestone names its calendar, so that it still waits for the next opening when it is read back."""
        is_milestone = not task.hours and task.key not in self._summaries
        is_own = task.calendar and (task.assignments or task.calendar != self._default_calendar)
        return self._calendar_uids[self._calendar_of(task)] if is_milestone or is_own else NO_UID

    def _calendar_of(self, task: Task) -> str:
        """The key of the task's own calendar, or else of its resource's."""
        return str(task.calendar or self._outline.resources[task.assignments[0].resource].calendar)

    def _summary_hours(self, task: Task) -> float:
        """A summary task's duration: the working hours from its start to its finish."""
        hours = self._hours[self._calendar_of(task)]
        return hours.between(moment_of(task.start), moment_of(task.finish)) if task.start and task.finish else 0

    def _work_per_hour(self, task: Task) -> float:
        """The hours of work that an hour of the task's duration does."""
        if task.assignments:
            return sum(map(self._units_of, task.assignments))
        return FULL_TIME / ALWAYS.per_week if task.calendar == NO_CALENDAR else 1

    def _units_of(self, assignment: Assignment) -> float:
        return assignment.units * self._units(self._outline.resources[assignment.resource])

    def _units(self, resource: Resource) -> float:
        """The share of its calendar's hours that a resource works."""
        full = self._hours[str(resource.calendar)].per_week
        hours = resource.hours_per_week or (FULL_TIME if resource.calendar == NO_CALENDAR else full)
        return hours / full if full and hours > 0 else 1


def _priorities(used: set[float], findings: Findings) -> dict[float, int]:
    """MS Project's priority, a whole number from 0 to 1000, for each of ours. Ranks stand in if one does not fit."""
    if all(abs(priority) <= NORMAL_PRIORITY and not priority % 1 for priority in used):
        return {priority: NORMAL_PRIORITY + int(priority) for priority in used}
    findings.leave_out("priorities that MS Project cannot hold (their order is kept)", len(used))
    ranked = sorted(used | {0})
    lowest = NORMAL_PRIORITY - ranked.index(0)
    return {priority: min(max(rank, 0), 2 * NORMAL_PRIORITY) for rank, priority in enumerate(ranked, lowest)}
