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
        self._names = {ELAPSED: "Elapsed", "standard": "Standard"}
        self._names |= {uid: each.text("Name") for uid, each in self._elements.items()}
        # A base's holiday on its own day off changes nothing there, but it holds for whoever works on that day.
        with_all_holidays: dict[str, Hours] = {}
        # A base is worked out before the calendars that derive from it.
        for uid in sorted(self._elements, key=lambda uid: len(self._with_bases(uid))):
            with findings.at(f"calendar UID {uid}"):
                base = with_all_holidays.get(self._elements[uid].text("BaseCalendarUID"), STANDARD)
                with_all_holidays[uid] = _derived(self._elements[uid], base)
                self.hours[uid] = _without_needless_holidays(with_all_holidays[uid])
        bases = (uid for uid in reversed(self._elements) if len(self._with_bases(uid)) == 1)
        self._bases_by_name = {self._name_and_zone(uid)[0]: uid for uid in bases}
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

    def named(self, name: str) -> str | None:
        """The key of the first calendar with this name that is no resource's variation on another."""
        return self._bases_by_name.get(name)

    def add(self, key: str, name: str | None, hours: Hours) -> str:
        """Add a calendar that the file only implies, and return its key."""
        self._names[key], self.hours[key] = name or "", hours
        return key

    def record(self, key: str) -> Record:
        """The calendar as the properties of a Calendar node."""
        name, zone = self._name_and_zone(key)
        return {"name": name or None, **({"timezone": zone} if zone else {}), **self.hours[key].record()}

    def _name_and_zone(self, key: str) -> tuple[str, str | None]:
        match = _NAME_AND_ZONE.fullmatch(self._names[key])
        return (match[1], match[2]) if match and match[2] in available_timezones() else (self._names[key], None)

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
    return Hours(tuple(week.values()), special)


def _without_needless_holidays(hours: Hours) -> Hours:
    return Hours(hours.week, {day: spans for day, spans in hours.special.items() if spans or hours.week[day.weekday()]})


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
