"""The days that a calendar exception covers. One that recurs is turned into a rule for `dateutil.rrule`."""

from datetime import date
from typing import Any

from dateutil import rrule

from ppneo.formats.msproject.fields import Fields
from ppneo.formats.outline.hours import days_from

_YEARLY, _YEARLY_BY_POSITION, _MONTHLY, _MONTHLY_BY_POSITION, _WEEKLY = 2, 3, 4, 5, 6
"""An exception's Type. "By position" is such as the second Tuesday."""
_BY_WEEKDAY_COUNT = 8
"""The Type for "every third weekday", which counts Monday to Friday only."""
_MONDAY_TO_FRIDAY = (0, 1, 2, 3, 4)
_FROM_SUNDAY = (6, 0, 1, 2, 3, 4, 5)
"""Python's weekdays in MS Project's order."""
_MONTH_ITEMS = dict(enumerate([_FROM_SUNDAY, _MONDAY_TO_FRIDAY, (5, 6), *((day,) for day in _FROM_SUNDAY)]))
"""The weekdays that each MonthItem means: any day, a workday, a weekend day, and then Sunday to Saturday."""
_LAST_POSITION = 4


def period(element: Fields) -> list[date]:
    """Every day of the element's TimePeriod."""
    first, last = element.time("TimePeriod/FromDate"), element.time("TimePeriod/ToDate")
    return days_from(first.date(), (last or first).date()) if first else []


def recurs(exception: Fields) -> bool:
    """Whether the exception covers only some days of its period."""
    type = exception.whole("Type")
    return _YEARLY <= type <= _WEEKLY or type == _BY_WEEKDAY_COUNT or exception.whole("Period") > 1


def days(exception: Fields) -> list[date]:
    covered = period(exception)
    if not covered or not recurs(exception):
        return covered
    if exception.whole("Type") == _BY_WEEKDAY_COUNT:
        return [day for day in covered if day.weekday() in _MONDAY_TO_FRIDAY][:: max(exception.whole("Period"), 1)]
    rule = rrule.rrule(dtstart=covered[0], until=covered[-1], wkst=rrule.SU, **_rule(exception))
    return [moment.date() for moment in rule]


def _rule(exception: Fields) -> dict[str, Any]:
    """The keywords of `rrule` that say how the exception recurs."""
    type, every = exception.whole("Type"), max(exception.whole("Period"), 1)
    if type in (_YEARLY, _YEARLY_BY_POSITION):
        month = _within(exception, "Month", 0, 11) + 1
        return {"freq": rrule.YEARLY, "bymonth": month, **_day_of_month(exception, type == _YEARLY_BY_POSITION)}
    if type in (_MONTHLY, _MONTHLY_BY_POSITION):
        return {"freq": rrule.MONTHLY, "interval": every, **_day_of_month(exception, type == _MONTHLY_BY_POSITION)}
    if type == _WEEKLY:
        chosen = [day for bit, day in enumerate(_FROM_SUNDAY) if exception.whole("DaysOfWeek") >> bit & 1]
        return {"freq": rrule.WEEKLY, "interval": every, "byweekday": chosen or None}
    return {"freq": rrule.DAILY, "interval": every}


def _day_of_month(exception: Fields, by_position: bool) -> dict[str, Any]:
    if by_position:
        item, position = _within(exception, "MonthItem", 0, 9), _within(exception, "MonthPosition", 0, _LAST_POSITION)
        return {"byweekday": _MONTH_ITEMS[item], "bysetpos": -1 if position == _LAST_POSITION else position + 1}
    # A month that is too short has it on its last day.
    return {"bymonthday": (_within(exception, "MonthDay", 1, 31), -1), "bysetpos": 1}


def _within(exception: Fields, name: str, least: int, most: int) -> int:
    if not least <= (value := exception.whole(name)) <= most:
        raise ValueError(f"{name} of an exception is {value}; use {least} to {most}")
    return value
