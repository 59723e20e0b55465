"""For the writer: values as MS Project XML spells them, and calendars as it lays them out."""

import re
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from xml.etree.ElementTree import Element, SubElement

from ppneo.formats.msproject.fields import NO_UID, weekday_of
from ppneo.formats.outline.hours import MIDNIGHT, Hours, time_of_day
from ppneo.plan.calendars import Spans

_DAILY = 1
UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
"""The characters that XML does not allow."""


def add(parent: Element, tag: str, children: Mapping[str, object] | None = None) -> Element:
    """Append an element with these simple children, and return it."""
    element = SubElement(parent, tag)
    fill(element, children or {})
    return element


def fill(element: Element, children: Mapping[str, object]) -> None:
    """Append a child for each value that is not None. MS Project wants them in the order of its schema."""
    for tag, value in children.items():
        if value is not None:
            SubElement(element, tag).text = _text(value)


def add_calendar(calendars: Element, uid: int, name: str, hours: Hours) -> None:
    calendar = add(calendars, "Calendar", {"UID": uid, "Name": name, "IsBaseCalendar": True, "BaseCalendarUID": NO_UID})
    week = add(calendar, "WeekDays")
    for day_type in range(1, 8):
        _add_times(add(week, "WeekDay", {"DayType": day_type}), hours.week[weekday_of(day_type)])
    exceptions = add(calendar, "Exceptions")
    for days, spans in hours.runs():
        exception = add(exceptions, "Exception", {"EnteredByOccurrences": False})
        ends = {"FromDate": datetime.combine(days[0], time()), "ToDate": datetime.combine(days[-1], time(23, 59))}
        add(exception, "TimePeriod", ends)
        fill(exception, {"Occurrences": len(days), "Type": _DAILY})
        _add_times(exception, spans)


def add_derived_calendar(calendars: Element, uid: int, name: str | None, base: int) -> None:
    """Append a resource's own calendar, which changes nothing in its base."""
    add(calendars, "Calendar", {"UID": uid, "Name": name, "IsBaseCalendar": False, "BaseCalendarUID": base})


def _add_times(day: Element, spans: Spans) -> None:
    fill(day, {"DayWorking": bool(spans)})
    times = add(day, "WorkingTimes") if spans else day
    for start, stop in spans:
        add(times, "WorkingTime", {"FromTime": time_of_day(start), "ToTime": time_of_day(stop % MIDNIGHT)})


def _text(value: object) -> str:
    match value:
        case bool():
            return str(int(value))
        case datetime():
            return value.replace(tzinfo=None).isoformat(timespec="seconds")
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"PT{minutes // 60}H{minutes % 60}M{seconds}S"
    return UNWRITABLE.sub("\ufffd", str(value))
