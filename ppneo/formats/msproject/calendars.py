"""MS Project's calendars, each with what it inherits worked in."""

import re
from datetime import date
from zoneinfo import available_timezones

from ppneo.formats.findings import Findings
from ppneo.formats.msproject import recurrence
from ppneo.formats.msproject.fields import Fields
from ppneo.formats.outline.hours import ALWAYS, MIDNIGHT, Hours, weekdays
from ppneo.plan.calendars import Spans, merged
from ppneo.plan.draft import Record

STANDARD = weekdays((8, 12), (13, 17))
ELAPSED = "elapsed"
_NAME_AND_ZONE = re.compile(r"(.*) \[([\w/+-]+)\]", re.DOTALL)


class Calendars:
    def __init__(self, project: Fields, findings: Findings) -> None:
        self._elements = {each.text("UID"): each for each in project.all("Calendars/Calendar") if each.text("UID")}
        self.hours = {ELAPSED: ALWAYS}
        for uid in self._elements:
            self.hours[uid] = STANDARD
        for uid in sorted(self._elements, key=lambda uid: len(self._lineage(uid))):
            with findings.at(f"calendar UID {uid}"):
                base = self.hours.get(self._elements[uid].text("BaseCalendarUID"), STANDARD)
                self.hours[uid] = _derived(self._elements[uid], base)
        named = project.text("CalendarUID")
        self.default = named if named in self._elements else next(iter(self._elements), "standard")
        self.hours.setdefault(self.default, STANDARD)

    def key(self, uid: str) -> str | None:
        """Every resource has a calendar of its own; one that changes nothing stands for its base."""
        lineage = self._lineage(uid)
        return next((each for each in reversed(lineage) if self.hours[each] == self.hours[uid]), None)

    def is_base(self, key: str) -> bool:
        """Whether the file has this calendar, and not as a resource's variation on another."""
        return len(self._lineage(key)) == 1

    def record(self, key: str) -> Record:
        name = self._elements[key].text("Name") if key in self._elements else key.title()
        zoned = _NAME_AND_ZONE.fullmatch(name)
        if zoned and zoned[2] in available_timezones():
            return {"name": zoned[1], "timezone": zoned[2], **self.hours[key].record()}
        return {"name": name or None, **self.hours[key].record()}

    def _lineage(self, uid: str) -> list[str]:
        lineage: dict[str, None] = {}
        while uid in self._elements and uid not in lineage:
            lineage[uid] = None
            uid = self._elements[uid].text("BaseCalendarUID")
        return list(lineage)


def _derived(calendar: Fields, base: Hours) -> Hours:
    week = dict(enumerate(base.week)) | _week(calendar, base)
    special: dict[date, Spans] = {}
    for work_week in calendar.all("WorkWeeks/WorkWeek"):
        changed = _week(work_week, base)
        special |= {day: changed[day.weekday()] for day in recurrence.period(work_week) if day.weekday() in changed}
    special |= base.special
    # Newer files repeat their exceptions in the older form, as week days of type 0.
    exceptions = list(calendar.all("Exceptions/Exception")) or [
        day for day in calendar.all("WeekDays/WeekDay") if day.whole("DayType") == 0
    ]
    for exception in sorted(exceptions, key=recurrence.recurs, reverse=True):
        special |= dict.fromkeys(recurrence.days(exception), _spans(exception, STANDARD.week[0]))
    unusual = {day: spans for day, spans in special.items() if spans or week[day.weekday()]}
    return Hours(tuple(week.values()), unusual)


def _week(element: Fields, base: Hours) -> dict[int, Spans]:
    days = [*element.all("WeekDays/WeekDay"), *element.all("WeekDay")]
    by_weekday = {(day.whole("DayType") - 2) % 7: day for day in days if day.whole("DayType")}
    return {weekday: _spans(day, base.week[weekday] or STANDARD.week[0]) for weekday, day in by_weekday.items()}


def _spans(day: Fields, usual: Spans) -> Spans:
    times = [each for each in day.all("WorkingTimes/WorkingTime") if each.text("FromTime") and each.text("ToTime")]
    if not day.flag("DayWorking", bool(times)):
        return ()
    spans = ((each.seconds("FromTime"), each.seconds("ToTime") or MIDNIGHT) for each in times)
    return merged((start, stop + MIDNIGHT * (stop < start)) for start, stop in spans) or usual
