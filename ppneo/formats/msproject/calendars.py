"""Reads MS Project's calendars, each with what it inherits from its base worked in. A calendar's key is its UID."""

import re
from datetime import date
from zoneinfo import available_timezones

from ppneo.formats.findings import Findings
from ppneo.formats.msproject import recurrence
from ppneo.formats.msproject.fields import EXCEPTION_DAY_TYPE, Fields, weekday_of
from ppneo.formats.outline.hours import ALWAYS, MIDNIGHT, Hours, weekdays
from ppneo.plan.calendars import Spans, merged
from ppneo.plan.draft import Record

STANDARD = weekdays((8, 12), (13, 17))
"""MS Project's own default calendar."""
ELAPSED = "elapsed"
"""The key of the calendar that is always open, for elapsed durations."""
_NAME_AND_ZONE = re.compile(r"(.*) \[([\w/+-]+)\]", re.DOTALL)
"""The format has no time zones, so an export writes one into the name: `Office [America/Santiago]`."""


class Calendars:
    """A file's calendars: `hours` has each one's by key, and `default` is the key of the project's."""

    def __init__(self, project: Fields, findings: Findings) -> None:
        self._elements = {each.text("UID"): each for each in project.all("Calendars/Calendar") if each.text("UID")}
        self.hours = {ELAPSED: ALWAYS} | dict.fromkeys(self._elements, STANDARD)
        # A base is worked out before the calendars that derive from it.
        for uid in sorted(self._elements, key=lambda uid: len(self._with_bases(uid))):
            with findings.at(f"calendar UID {uid}"):
                base = self.hours.get(self._elements[uid].text("BaseCalendarUID"), STANDARD)
                self.hours[uid] = _derived(self._elements[uid], base)
        named = project.text("CalendarUID")
        self.default = named if named in self._elements else next(iter(self._elements), "standard")
        self.hours.setdefault(self.default, STANDARD)

    def key(self, uid: str) -> str | None:
        """The key to use for a UID, or None if the file has no such calendar.

        Every resource has a calendar of its own. One that changes nothing gets the key of its base, so that they share
        a node.
        """
        chain = self._with_bases(uid)
        return next((each for each in reversed(chain) if self.hours[each] == self.hours[uid]), None)

    def is_base(self, key: str) -> bool:
        """Whether the file has this calendar, and not as a resource's variation on another."""
        return len(self._with_bases(key)) == 1

    def record(self, key: str) -> Record:
        """The calendar as the properties of a Calendar node."""
        name = self._elements[key].text("Name") if key in self._elements else key.title()
        if match := _NAME_AND_ZONE.fullmatch(name):
            bare_name, zone = match.groups()
            if zone in available_timezones():
                return {"name": bare_name, "timezone": zone, **self.hours[key].record()}
        return {"name": name or None, **self.hours[key].record()}

    def _with_bases(self, uid: str) -> list[str]:
        """The UID, that of its base, and so on. A cycle is followed once."""
        chain: dict[str, None] = {}
        while uid in self._elements and uid not in chain:
            chain[uid] = None
            uid = self._elements[uid].text("BaseCalendarUID")
        return list(chain)


def _derived(calendar: Fields, base: Hours) -> Hours:
    """A calendar's hours.

    Work weeks override the usual week, the base's special days override those, and the calendar's own exceptions
    override all.
    """
    week = dict(enumerate(base.week)) | _week(calendar, base)
    special: dict[date, Spans] = {}
    for work_week in calendar.all("WorkWeeks/WorkWeek"):
        changed = _week(work_week, base)
        special |= {day: changed[day.weekday()] for day in recurrence.period(work_week) if day.weekday() in changed}
    special |= base.special
    # Newer files repeat their exceptions in the older form, as week days of type 0.
    exceptions = list(calendar.all("Exceptions/Exception")) or [
        day for day in calendar.all("WeekDays/WeekDay") if day.whole("DayType") == EXCEPTION_DAY_TYPE
    ]
    # Those that recur go first, so that a single exception overrides them.
    for exception in sorted(exceptions, key=recurrence.recurs, reverse=True):
        special |= dict.fromkeys(recurrence.days(exception), _spans(exception, STANDARD.week[0]))
    unusual = {day: spans for day, spans in special.items() if spans or week[day.weekday()]}
    return Hours(tuple(week.values()), unusual)


def _week(element: Fields, base: Hours) -> dict[int, Spans]:
    """The spans of the weekdays that a calendar or a work week states."""
    days = [*element.all("WeekDays/WeekDay"), *element.all("WeekDay")]
    by_weekday = {weekday_of(day.whole("DayType")): day for day in days if day.whole("DayType")}
    return {weekday: _spans(day, base.week[weekday] or STANDARD.week[0]) for weekday, day in by_weekday.items()}


def _spans(day: Fields, usual: Spans) -> Spans:
    """A day's working times. A working day that lists none has the usual ones."""
    times = [each for each in day.all("WorkingTimes/WorkingTime") if each.text("FromTime") and each.text("ToTime")]
    if not day.flag("DayWorking", bool(times)):
        return ()
    spans = ((each.seconds("FromTime"), each.seconds("ToTime") or MIDNIGHT) for each in times)
    return merged((start, stop + MIDNIGHT if stop < start else stop) for start, stop in spans) or usual
