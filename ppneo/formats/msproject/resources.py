"""Reads MS Project's resources, and who is assigned to what."""

from collections import defaultdict
from datetime import datetime

from ppneo.formats.findings import Findings
from ppneo.formats.msproject.calendars import Calendars
from ppneo.formats.msproject.fields import WORK_RESOURCE, Fields
from ppneo.formats.msproject.origins import Origins
from ppneo.formats.outline.model import Assignment, Resource, Task

_NOBODY = ("-65535", "-1", "0", "")
"""The UIDs that tools write for "unassigned"."""
# MS Project writes "always" as the first and last days that it can count.
_EARLIEST_REAL_START, _ENDLESS = datetime(1984, 1, 2), ("2049-12-31", "2149-12-31")


class Resources:
    """A file's work resources, in `by_uid`, and their assignments."""

    def __init__(self, project: Fields, calendars: Calendars, origins: Origins, findings: Findings) -> None:
        self.by_uid: dict[str, Resource] = {}
        self._calendars, self._origins, self._findings = calendars, origins, findings
        self._max_units: dict[str, float] = {}
        self._known_uids = {*_NOBODY, *(element.text("UID") for element in project.all("Resources/Resource"))}
        self._assignments: dict[str, list[Fields]] = defaultdict(list)
        for element in project.all("Resources/Resource"):
            with findings.at(f"resource UID {element.text('UID')}"):
                self._read(element)
        for element in project.all("Assignments/Assignment"):
            self._assignments[element.text("TaskUID")].append(element)

    def assignments(self, task: Task) -> list[Assignment]:
        """The task's assignments of work resources, one for each."""
        found: dict[str, Assignment] = {}
        for element in self._assignments[task.key]:
            uid = element.text("ResourceUID")
            if uid in found:
                self._findings.leave_out("second assignments of one resource to a task")
            elif uid in self.by_uid:
                found[uid] = self._assignment(element, uid, task)
            elif uid not in self._known_uids:
                self._findings.leave_out("assignments of resources that the file does not have")
        return list(found.values())

    def _read(self, element: Fields) -> None:
        uid = element.text("UID")
        if element.flag("IsNull") or (uid in _NOBODY and element.text("Name") in ("", "Unassigned")):
            return
        if element.whole("Type", WORK_RESOURCE) != WORK_RESOURCE or element.flag("IsCostResource"):
            self._findings.leave_out("material and cost resources")
            return
        calendar = self._calendars.key(element.text("CalendarUID")) or self._calendars.default
        self.by_uid[uid] = resource = Resource(element.text("Name") or None, calendar)
        self._max_units[uid] = units = element.number("MaxUnits", 1) or 1
        resource.origin = self._origins.read(element)
        stated_its_hours = resource.origin and resource.origin.own_hours
        if units < 1 or (units == 1 and stated_its_hours):
            resource.hours_per_week = round(units * self._calendars.hours[calendar].per_week, 9)
        if units > 1:
            resource.capacity = units
        self._read_availability(element, resource)

    def _read_availability(self, element: Fields, resource: Resource) -> None:
        """A role has one period of availability, so it runs from the first period's start to the last one's end."""
        periods = list(element.all("AvailabilityPeriods/AvailabilityPeriod")) or [element]
        self._findings.leave_out("changes of a resource's availability over time", len(periods) - 1)
        first, last = periods[0].time("AvailableFrom"), periods[-1].time("AvailableTo")
        resource.available_from = first if first and first >= _EARLIEST_REAL_START else None
        resource.available_until = last if last and str(last.date()) not in _ENDLESS else None

    def _assignment(self, element: Fields, uid: str, task: Task) -> Assignment:
        units = element.number("Units", 1) or 1
        if element.whole("WorkContour"):
            self._findings.leave_out("work contours (the work is done evenly)")
        if element.number("Delay") or element.number("LevelingDelay"):
            self._findings.leave_out("assignment delays")
        return Assignment(uid, units / min(self._max_units[uid], 1))
