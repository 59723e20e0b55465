"""Reads MS Project's work resources: how many each is, and when it is there."""

from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from ppneo.formats.findings import Findings, Harm
from ppneo.formats.msproject.calendars import Calendars
from ppneo.formats.msproject.fields import WORK_RESOURCE, Fields
from ppneo.formats.msproject.origins import Origins
from ppneo.formats.outline.model import Resource

NOBODY = ("-65535", "-1", "0", "")
"""The UIDs that tools write for "unassigned"."""
# MS Project writes "always" as the first and last days that it can count.
_EARLIEST_REAL_START, _ENDLESS = datetime(1984, 1, 2), ("2049-12-31", "2149-12-31")


class _Period(NamedTuple):
    """A time in which a resource is available."""

    first: datetime
    last: datetime
    units: float


class Resources:
    """A file's work resources, in `by_uid`. Below 100% one is part time, and above it a crew."""

    def __init__(
        self, project: Fields, calendars: Calendars, origins: Origins, findings: Findings, ignore_roles: bool
    ) -> None:
        self.by_uid: dict[str, Resource] = {}
        self.max_units: dict[str, float] = {}
        self.elements = {element.text("UID"): element for element in project.all("Resources/Resource")}
        """Those of every type, by UID."""
        self._calendars, self._origins, self._findings = calendars, origins, findings
        self._ignore_roles = ignore_roles
        for uid, element in self.elements.items():
            with findings.at(f"resource UID {uid}"):
                self._read(uid, element)

    def _read(self, uid: str, element: Fields) -> None:
        if element.flag("IsNull") or (uid in NOBODY and element.text("Name") in ("", "Unassigned")):
            return
        if element.whole("Type", WORK_RESOURCE) != WORK_RESOURCE or element.flag("IsCostResource"):
            self._findings.leave_out("material and cost resources", harm=Harm.NONE)
            return
        if self._origins.is_unwanted_person(element):
            self._findings.leave_out("people (their roles keep to their hours)", harm=Harm.NONE)
            return
        calendar = self._calendars.key(element.text("CalendarUID")) or self._calendars.default
        resource = Resource(element.text("Name") or None, calendar, origin=self._origins.read(element))
        periods = _periods(element)
        # MaxUnits is that of the day on which the file was saved, and 0 if the resource was away then.
        units = element.number("MaxUnits") or max((period.units for period in periods), default=1)
        if units < 0:
            raise ValueError(f"MaxUnits is {units:g}; use more than 0, where 1 is 100%")
        if units < 1:
            resource.hours_per_week = round(units * self._calendars.hours[calendar].per_week, 9) or None
        elif units > 1:
            resource.capacity = units
        if periods:
            self._read_availability(uid, resource, periods)
        self.by_uid[uid], self.max_units[uid] = resource, units

    def _read_availability(self, uid: str, resource: Resource, periods: list[_Period]) -> None:
        """A role is available from the first period to the last. The gaps between them go into its calendar."""
        first, last = periods[0].first, max(period.last for period in periods)
        resource.available_from = first if first >= _EARLIEST_REAL_START else None
        resource.available_until = None if last == datetime.max or str(last.date()) in _ENDLESS else last
        self._findings.leave_out("changes of a resource's units over time", len({each.units for each in periods}) - 1)

        # MS Project itself minds a gap only when it levels resources.
        if self._ignore_roles:
            return
        usual = hours = self._calendars.hours[str(resource.calendar)]
        for before, after in pairwise(periods):
            if before.last < after.first:
                hours = hours.closed_between(before.last, after.first)
        if hours != usual:
            resource.calendar = self._calendars.add(f"resource-{uid}", resource.name, hours)


def _periods(resource: Fields) -> list[_Period]:
    """The periods in which the resource has any units, in order."""
    listed = list(resource.all("AvailabilityPeriods/AvailabilityPeriod")) or [resource]
    periods = (
        _Period(
            first=each.time("AvailableFrom") or datetime.min,
            last=each.time("AvailableTo") or datetime.max,
            units=each.number("AvailableUnits", resource.number("MaxUnits") or 1),
        )
        for each in listed
    )
    return sorted(period for period in periods if period.units > 0)
