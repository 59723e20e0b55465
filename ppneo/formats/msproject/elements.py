"""Values as MS Project XML spells them, and calendars as it lays them out."""

import re
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from xml.etree.ElementTree import Element, SubElement

from ppneo.formats.outline.hours import MIDNIGHT, Hours, clock
from ppneo.plan.calendars import Spans

UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def add(parent: Element, tag: str, children: Mapping[str, object] | None = None) -> Element:
    element = SubElement(parent, tag)
    fill(element, children or {})
    return element


def fill(element: Element, children: Mapping[str, object]) -> None:
    """MS Project wants the children in the order of its schema. Those that are None are left out."""
    for tag, value in children.items():
        if value is not None:
            SubElement(element, tag).text = _text(value)


def add_calendar(calendars: Element, uid: int, name: str, hours: Hours) -> None:
    calendar = add(calendars, "Calendar", {"UID": uid, "Name": name, "IsBaseCalendar": True, "BaseCalendarUID": -1})
    week = add(calendar, "WeekDays")
    for day_type in range(1, 8):
        _add_times(add(week, "WeekDay", {"DayType": day_type}), hours.week[(day_type - 2) % 7])
    exceptions = add(calendar, "Exceptions")
    for days, spans in hours.runs():
        exception = add(exceptions, "Exception", {"EnteredByOccurrences": False})
        ends = {"FromDate": datetime.combine(days[0], time()), "ToDate": datetime.combine(days[-1], time(23, 59))}
        add(exception, "TimePeriod", ends)
        fill(exception, {"Occurrences": len(days), "Type": 1})
        _add_times(exception, spans)


def add_derived_calendar(calendars: Element, uid: int, name: str | None, base: int) -> None:
    add(calendars, "Calendar", {"UID": uid, "Name": name, "IsBaseCalendar": False, "BaseCalendarUID": base})


def _add_times(day: Element, spans: Spans) -> None:
    fill(day, {"DayWorking": bool(spans)})
    times = add(day, "WorkingTimes") if spans else day
    for start, stop in spans:
        add(times, "WorkingTime", {"FromTime": clock(start), "ToTime": clock(stop % MIDNIGHT)})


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
