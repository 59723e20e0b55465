"""The working days of a GanttProject file, and its resources' leave.

GanttProject counts in whole days. Each is given the eight hours of MS Project's standard day.
"""

from collections.abc import Iterable
from contextlib import suppress
from datetime import MAXYEAR, date

from ppneo.formats.ganttproject.attributes import Attributes
from ppneo.formats.outline.hours import DAY, WEEKDAYS, Hours, days_from
from ppneo.plan.calendars import Spans
from ppneo.plan.times import HOUR
from ppneo.plan.values import quote

HOURS_IN_A_DAY = 8
YEARS_OF_HOLIDAYS = 30
"""For how long after the first task a holiday that comes every year is kept."""
_WORKING_DAY: Spans = ((8 * HOUR, 12 * HOUR), (13 * HOUR, 17 * HOUR))
_HOLIDAY, _WORKED, _NEUTRAL = "HOLIDAY", "WORKING_DAY", "NEUTRAL"
"""The types of a date. A neutral one is only coloured in the chart."""
_LEAP_YEAR = 2000


def project_hours(project: Attributes, first_year: int) -> Hours:
    """The week, then the holidays of every year, and over both the single dates."""
    special: dict[date, Spans] = {}
    for event in sorted(project.all("calendars/date"), key=lambda event: bool(event.text("year"))):
        type, day = event.text("type").upper() or _HOLIDAY, _day(event)
        if type not in (_HOLIDAY, _WORKED, _NEUTRAL):
            raise ValueError(f"a date has the type {quote(type)}; use {_HOLIDAY}, {_WORKED} or {_NEUTRAL}")
        if event.text("year") and type != _NEUTRAL:
            special[day] = () if type == _HOLIDAY else _WORKING_DAY
        elif type == _HOLIDAY:
            special |= dict.fromkeys(_in_every_year(day, first_year), ())
    return Hours(_week(project)).with_days(special)


def with_leave(hours: Hours, vacations: Iterable[Attributes]) -> Hours:
    """A vacation's end is the day of return. Old versions repeat its start for a single day."""
    for vacation in vacations:
        first, back = vacation.day("start"), vacation.day("end")
        if not first or not back or back < first:
            raise ValueError("it has a vacation with no start, or with no end after that; correct its dates")
        hours = hours.with_days(dict.fromkeys(days_from(first, max(first, back - DAY)), ()))
    return hours


def _week(project: Attributes) -> tuple[Spans, ...]:
    """A 1 marks a day of the weekend. The project may have chosen to work through its weekends all the same."""
    stated = next(project.all("calendars/day-types/default-week"), None)
    weekend = [day for day in WEEKDAYS if stated.flag(day.lower())] if stated else ["Sat", "Sun"]
    if any(choice.flag("value") for choice in project.all("calendars/day-types/only-show-weekends")):
        weekend = []
    return tuple(() if day in weekend else _WORKING_DAY for day in WEEKDAYS)


def _day(event: Attributes) -> date:
    year, month, day = event.whole("year", _LEAP_YEAR), event.whole("month"), event.whole("date")
    try:
        return date(year, month, day)
    except ValueError:
        raise ValueError(f"there is no day {day} in month {month} of {year}; correct that date") from None


def _in_every_year(day: date, first_year: int) -> list[date]:
    days = []
    for year in range(first_year, min(first_year + YEARS_OF_HOLIDAYS, MAXYEAR)):
        with suppress(ValueError):  # Most years have no 29 February.
            days.append(day.replace(year=year))
    return days
