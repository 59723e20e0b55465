"""MS Project's resources, and who is assigned to what."""

from collections import defaultdict
from datetime import datetime

from ppneo.formats.findings import Findings
from ppneo.formats.msproject.calendars import Calendars
from ppneo.formats.msproject.fields import Fields
from ppneo.formats.msproject.origins import Origins
from ppneo.formats.outline.model import Assignment, Resource, Task

_WORK = 1
_NOBODY = ("-65535", "-1", "0", "")
# MS Project writes "always" as the first and last days that it can count.
_NO_START, _NO_ENDS = datetime(1984, 1, 2), ("2049-12-31", "2149-12-31")


class Resources:
    def __init__(self, project: Fields, calendars: Calendars, origins: Origins, findings: Findings) -> None:
        self.by_uid: dict[str, Resource] = {}
        self._calendars, self._origins, self._findings = calendars, origins, findings
        self._units: dict[str, float] = {}
        self._listed = {*_NOBODY, *(element.text("UID") for element in project.all("Resources/Resource"))}
        self._assignments: dict[str, list[Fields]] = defaultdict(list)
        for element in project.all("Resources/Resource"):
            with findings.at(f"resource UID {element.text('UID')}"):
                self._read(element)
        for element in project.all("Assignments/Assignment"):
            self._assignments[element.text("TaskUID")].append(element)

    def assignments(self, task: Task) -> list[Assignment]:
        found: dict[str, Assignment] = {}
        for element in self._assignments[task.key]:
            uid = element.text("ResourceUID")
            if uid in found:
                self._findings.leave_out("second assignments of one resource to a task")
            elif uid in self.by_uid:
                found[uid] = self._assignment(element, uid, task)
            elif uid not in self._listed:
                self._findings.leave_out("assignments of resources that the file does not have")
        return list(found.values())

    def _read(self, element: Fields) -> None:
        uid = element.text("UID")
        if element.flag("IsNull") or (uid in _NOBODY and element.text("Name") in ("", "Unassigned")):
            return
        if element.whole("Type", _WORK) != _WORK or element.flag("IsCostResource"):
            self._findings.leave_out("material and cost resources")
            return
        calendar = self._calendars.key(element.text("CalendarUID")) or self._calendars.default
        self.by_uid[uid] = resource = Resource(element.text("Name") or None, calendar)
        self._units[uid] = units = element.number("MaxUnits", 1) or 1
        resource.origin = self._origins.read(element)
        if units < 1 or (units == 1 and resource.origin and resource.origin.own_hours):
            resource.hours_per_week = round(units * self._calendars.hours[calendar].per_week, 9)
        self._findings.leave_out("units above 100% (a role does one task at a time)", units > 1)
        self._read_availability(element, resource)

    def _read_availability(self, element: Fields, resource: Resource) -> None:
        periods = list(element.all("AvailabilityPeriods/AvailabilityPeriod")) or [element]
        self._findings.leave_out("changes of a resource's availability over time", len(periods) - 1)
        first, last = periods[0].time("AvailableFrom"), periods[-1].time("AvailableTo")
        resource.available_from = first if first and first >= _NO_START else None
        resource.available_until = last if last and str(last.date()) not in _NO_ENDS else None

    def _assignment(self, element: Fields, uid: str, task: Task) -> Assignment:
        units = element.number("Units", 1) or 1
        work = element.hours("Work") or task.hours * units
        share_spent = task.spent / task.hours if task.hours else 0
        done = bool(element.time("ActualFinish")) or element.number("PercentWorkComplete") >= 100
        leave_out = self._findings.leave_out
        leave_out("work contours (the work is done evenly)", element.whole("WorkContour") != 0)
        leave_out("assignment delays", bool(element.number("Delay") or element.number("LevelingDelay")))
        slower = min(units, 1) != min(self._units.get(uid, 1), 1)
        leave_out("assignment units unlike the resource's (a role works at its own rate)", slower)
        return Assignment(uid, work, element.hours("ActualWork", work * share_spent), units, done)
