"""Writes an outline as MS Project XML.

Children are listed in the order of the format's schema, which MS Project needs.
"""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta, tzinfo
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, indent

from ppneo.formats.findings import Findings, Harm
from ppneo.formats.msproject.elements import UNWRITABLE, add, add_calendar, add_derived_calendar, fill
from ppneo.formats.msproject.fields import (
    FIXED_DURATION,
    FIXED_UNITS,
    LAG_UNITS_IN_AN_HOUR,
    LINK_TYPES,
    NO_UID,
    NORMAL_PRIORITY,
    WORK_RESOURCE,
)
from ppneo.formats.msproject.origins import ROUND_THE_CLOCK, add_origin, define_fields
from ppneo.formats.msproject.showing import Showing, Shown
from ppneo.formats.outline.constraints import Constraint
from ppneo.formats.outline.hours import moment_of
from ppneo.formats.outline.model import NO_CALENDAR, Measure, Outline, Person, Resource, Task
from ppneo.formats.outline.origin import Alias, Origin, distinct_labels
from ppneo.formats.outline.working_time import WorkingTime

_NAMESPACE = "http://schemas.microsoft.com/project"
_HOURS, _ELAPSED_HOURS = 5, 6
"""The numbers of these units as a DurationFormat or a LagFormat."""
_FIRST_DAY, _LAST_DAY = date(1984, 1, 1), datetime(2049, 12, 31, 23, 59)
"""MS Project reads these as "no start" and "no end"."""
_NO_CURRENCY = "XXX"
"""The code of ISO 4217 for it. The format demands a currency, and a plan has no costs."""

_Calendars = frozenset[str]
"""The keys of some calendars, for the hours in which all are open. None at all is round the clock."""


def write_project(outline: Outline, path: Path, zone: tzinfo, findings: Findings) -> None:
    time = WorkingTime(outline)
    for key in outline.calendars:
        with findings.at(f"calendar {key!r}"):
            time.hours([key])
    findings.refuse_errors()
    project = _Writer(outline, time, zone, findings).project()
    findings.refuse_errors()
    indent(project)
    ElementTree(project).write(path, "UTF-8", xml_declaration=True)


class _Writer:
    """Builds one project's elements. Work with no calendar goes on one that is always open, at a lower rate."""

    def __init__(self, outline: Outline, time: WorkingTime, zone: tzinfo, findings: Findings) -> None:
        self._outline, self._time, self._zone, self._findings = outline, time, zone, findings
        self._summaries = outline.summaries()
        self._showing = Showing(outline, time, zone)
        of_tasks = [frozenset(time.calendars_of_task(task)) for task in outline.tasks]
        of_resources = [frozenset(time.calendars_of_resource(key)) for key in outline.resources]
        written = dict.fromkeys([*map(_only, [NO_CALENDAR, *outline.calendars]), *of_resources, *of_tasks])
        self._calendar_uids = {calendars: uid for uid, calendars in enumerate(written, 1)}
        labels = distinct_labels({str(uid): self._calendar_name(each) for each, uid in self._calendar_uids.items()})
        self._calendar_names = {calendars: labels[str(uid)] for calendars, uid in self._calendar_uids.items()}
        uses = Counter(calendars for calendars in of_tasks if len(calendars) < 2)
        self._default_calendar = max(uses, key=lambda calendars: uses[calendars], default=_only(NO_CALENDAR))
        self._resource_uids = {key: uid for uid, key in enumerate(outline.resources, 1)}
        self._priorities = _priorities({task.priority or 0 for task in outline.tasks}, findings)
        # Number 0 is reserved for the one task that sums up a whole project.
        tops = [task.key for task in outline.tasks if task.parent is None]
        self._first_row = 0 if tops == ["0"] else 1

    def project(self) -> Element:
        project = Element("Project", xmlns=_NAMESPACE)
        fill(project, self._header())
        define_fields(project)
        calendars = add(project, "Calendars")
        tasks = add(project, "Tasks")
        resources = add(project, "Resources")
        assignments = add(project, "Assignments")
        for keys, uid in self._calendar_uids.items():
            add_calendar(calendars, uid, self._name_with_zone(keys), self._time.hours(keys))
        for key, resource in self._outline.resources.items():
            self._add_role(resources, calendars, key, resource)
        for person in self._outline.people:
            self._add_person(resources, calendars, person)
        for row, task in enumerate(self._outline.tasks, self._first_row):
            with self._findings.at(task.where):
                shown = self._showing.summary(task) if task.key in self._summaries else self._showing.activity(task)
                self._add_task(tasks, row, task, shown)
                self._add_assignments(assignments, task, shown)
        return project

    def _header(self) -> dict[str, object]:
        tasks = self._outline.tasks
        has_dates = any(task.start for task in tasks)
        is_under_way = any(task.done or task.spent or task.actual_start for task in tasks)
        return {
            "SaveVersion": 14,
            "ScheduleFromStart": True,
            "StartDate": self._showing.now if has_dates else None,
            "FinishDate": max((moment_of(task.finish) for task in tasks if task.finish), default=None),
            "CurrencyCode": _NO_CURRENCY,
            "CalendarUID": self._calendar_uids[self._default_calendar],
            "MinutesPerDay": 480,
            "MinutesPerWeek": 2400,
            "DaysPerMonth": 20,
            "StatusDate": self._showing.now if has_dates and is_under_way else None,
        }

    def _calendar_name(self, keys: _Calendars) -> str:
        names = (str(self._outline.calendars[key].get("name") or key).strip() or "Calendar" for key in sorted(keys))
        return " and ".join(names) or ROUND_THE_CLOCK

    def _name_with_zone(self, keys: _Calendars) -> str:
        """Such as `Office [America/Santiago]`, since the format has no other place for a time zone."""
        name = self._calendar_names[keys]
        zone = str(self._outline.calendars[min(keys)].get("timezone") or "").strip() if keys else ""
        if zone and zone != str(self._zone) and len(keys) == 1:
            self._findings.leave_out("time zones of calendars (kept in their names)")
        return f"{name} [{zone}]" if zone else name

    def _calendar_alias(self, key: str) -> Alias:
        label = self._calendar_names[_only(key)]
        return self._outline.calendar_alias(key, label) if key in self._outline.calendars else Alias("", label, label)

    def _add_role(self, resources: Element, calendars: Element, key: str, resource: Resource) -> None:
        """It is shown in the hours that it shares with its people."""
        own, shared = str(resource.calendar), frozenset(self._time.calendars_of_resource(key))
        units = (resource.capacity or 1) * self._time.rate(key)
        element = self._add_resource(resources, calendars, resource.name, shared, units)
        origin = resource.origin and replace(
            resource.origin,
            own_capacity=resource.capacity is not None,
            hours_per_week=resource.hours_per_week,
            shown_calendar=None if shared == _only(own) else self._calendar_names[shared],
        )
        add_origin(element, origin, self._calendar_alias(own), self._findings)
        first, last = resource.available_from, resource.available_until
        if first or last:
            period = {
                "AvailableFrom": moment_of(first or _FIRST_DAY),
                "AvailableTo": moment_of(last or _LAST_DAY, ends_day=True),
                "AvailableUnits": units,
            }
            add(add(element, "AvailabilityPeriods"), "AvailabilityPeriod", period)

    def _add_person(self, resources: Element, calendars: Element, person: Person) -> None:
        """The format has no people, so each is a resource with no tasks."""
        element = self._add_resource(resources, calendars, person.name or person.id, _only(person.calendar), units=1)
        origin = Origin(person.id, roles=tuple(person.resources))
        add_origin(element, origin, self._calendar_alias(person.calendar), self._findings)

    def _add_resource(
        self, resources: Element, calendars: Element, name: str | None, base: _Calendars, units: float
    ) -> Element:
        uid = len(resources) + 1
        own_calendar = len(self._calendar_uids) + uid
        add_derived_calendar(calendars, own_calendar, name, self._calendar_uids[base])
        values = {"UID": uid, "ID": uid, "Name": name, "Type": WORK_RESOURCE, "MaxUnits": units}
        return add(resources, "Resource", values | {"CalendarUID": own_calendar})

    def _add_task(self, tasks: Element, row: int, task: Task, shown: Shown) -> None:
        is_summary, duration = task.key in self._summaries, shown.spent + shown.left
        is_elapsed = not task.assignments and not self._time.calendars_of_task(task) and not is_summary
        resume = task.start and moment_of(task.start) if shown.actual_start and not task.done else None
        spent_work, remaining_work = self._work(task)
        constraint, moment = self._constraint(task, shown)
        if UNWRITABLE.search(task.name or ""):
            self._findings.leave_out("control characters in names", harm=Harm.NONE)
        values = {
            "UID": task.key,
            "ID": row,
            "Name": task.name,
            "Manual": False,
            "Type": FIXED_DURATION if shown.is_fixed_duration else FIXED_UNITS,
            "OutlineLevel": task.level - 1 + self._first_row,
            "Priority": self._priorities[task.priority or 0],
            "Start": shown.start,
            "Finish": shown.finish,
            "Duration": timedelta(hours=duration),
            "DurationFormat": _ELAPSED_HOURS if is_elapsed else _HOURS,
            "Work": spent_work + remaining_work if task.assignments else None,
            "Stop": resume,
            "Resume": resume,
            "Milestone": not is_summary and not duration,
            "Summary": is_summary,
            "PercentComplete": 100 if task.done else min(int(100 * shown.spent / (duration or 1)), 99),
            "ActualStart": shown.actual_start,
            "ActualFinish": shown.actual_finish,
            "ActualDuration": timedelta(hours=shown.spent),
            "ActualWork": spent_work if task.assignments else None,
            "RemainingDuration": timedelta(hours=shown.left),
            "RemainingWork": remaining_work if task.assignments else None,
            "ConstraintType": constraint.value,
            "CalendarUID": self._show_calendar(task, shown),
            "ConstraintDate": moment,
            "Deadline": task.deadline and moment_of(task.deadline, ends_day=True),
        }
        element = add(tasks, "Task", values)
        self._add_links(element, task)
        add_origin(element, shown.origin, self._calendar_alias(self._calendar_of(task)), self._findings)

    def _add_links(self, element: Element, task: Task) -> None:
        # A deliverable with no calendar counts its lags in the hours of its owner's people.
        owner = task.origin and task.origin.owner
        is_always_open = not (self._time.calendars_of_task(task) or (owner and self._time.calendars_of_resource(owner)))
        for link in task.predecessors:
            if link.type not in LINK_TYPES:
                raise ValueError(f"it has a link of type {link.type!r}; use FS, SS, FF or SF")
            values = {
                "PredecessorUID": link.task,
                "Type": LINK_TYPES.index(link.type),
                "LinkLag": round(link.lag_hours * LAG_UNITS_IN_AN_HOUR),
                "LagFormat": _ELAPSED_HOURS if link.elapsed or is_always_open else _HOURS,
            }
            add(element, "PredecessorLink", values)

    def _add_assignments(self, assignments: Element, task: Task, shown: Shown) -> None:
        spent_work, remaining_work = self._work(task)
        for resource, units in task.assignments:
            full_time_units = units * self._time.rate(resource, task)
            share = full_time_units / self._time.speed(task)
            values = {
                "UID": len(assignments) + 1,
                "TaskUID": task.key,
                "ResourceUID": self._resource_uids[resource],
                "ActualFinish": shown.actual_finish,
                "ActualStart": shown.actual_start,
                "ActualWork": spent_work * share,
                "Finish": shown.finish,
                "RemainingWork": remaining_work * share,
                "Start": shown.start,
                "Units": full_time_units,
                "Work": (spent_work + remaining_work) * share,
            }
            add(assignments, "Assignment", values)

    def _work(self, task: Task) -> tuple[timedelta, timedelta]:
        """The work that is done, and that which remains. Done work with no hours logged took its estimate."""
        per_hour = 1 if task.measure is Measure.WORK else self._time.speed(task)
        spent = task.spent or (task.hours if task.done else 0)
        return timedelta(hours=spent * per_hour), timedelta(hours=task.left * per_hour)

    def _constraint(self, task: Task, shown: Shown) -> tuple[Constraint, datetime | None]:
        """The one constraint that a task can have, and its date."""
        is_appointment = task.measure is Measure.FIXED_DURATION
        if task.fixed_start and (is_appointment or not shown.actual_start):
            moment = moment_of(task.fixed_start)
            if shown.release:
                self._findings.leave_out("releases or fixed starts of tasks that have both (the one that holds stays)")
                moment = moment if is_appointment else max(moment, shown.release)
            return Constraint.MUST_START_ON, moment
        if shown.release:
            return Constraint.START_NO_EARLIER_THAN, shown.release
        return Constraint.AS_SOON_AS_POSSIBLE, None

    def _show_calendar(self, task: Task, shown: Shown) -> int:
        """The UID of the task's calendar. It gets all the hours that it keeps to, where its own would not do.

        Other tools count a lag or a fixed duration in that calendar, and let each of a team keep to its own.
        """
        own, shared = _only(task.calendar or NO_CALENDAR), frozenset(self._time.calendars_of_task(task))
        # A milestone names its calendar, so that it still waits for the next opening when it is read back.
        is_milestone = not task.hours and task.key not in self._summaries
        if not task.assignments:
            return self._calendar_uids[own] if is_milestone or own != self._default_calendar else NO_UID
        counts_in_it = shown.is_fixed_duration or any(link.lag_hours for link in task.predecessors)
        is_mixed_team = len(task.assignments) > 1 and len(shared) > 1
        if is_milestone or is_mixed_team or (counts_in_it and (own or shared != self._default_calendar)):
            shown.note(shown_calendar=self._calendar_names[shared])
            return self._calendar_uids[shared]
        return self._calendar_uids[own] if own else NO_UID

    def _calendar_of(self, task: Task) -> str:
        """The key of the task's own calendar, or else of its first resource's."""
        return str(task.calendar or self._outline.resources[task.assignments[0].resource].calendar)


def _only(key: str) -> _Calendars:
    return frozenset([key]) - {NO_CALENDAR}


def _priorities(used: set[float], findings: Findings) -> dict[float, int]:
    """MS Project's priority, a whole number from 0 to 1000, for each of ours. Ranks stand in if one does not fit."""
    if all(abs(priority) <= NORMAL_PRIORITY and not priority % 1 for priority in used):
        return {priority: NORMAL_PRIORITY + int(priority) for priority in used}
    findings.leave_out("priorities that MS Project cannot hold (their order is kept)", len(used))
    ranked = sorted(used | {0})
    lowest = NORMAL_PRIORITY - ranked.index(0)
    return {priority: min(max(rank, 0), 2 * NORMAL_PRIORITY) for rank, priority in enumerate(ranked, lowest)}
