"""Columns of moments by the wall clock of a zone. The answers are those of `datetime`, without one for each moment."""

from collections.abc import Callable
from datetime import date, time, timedelta, timezone, tzinfo

import numpy as np

from ppneo.arrays import Ints, Objects
from ppneo.plan.draft import objects
from ppneo.plan.times import EPOCH, HOUR, to_datetime

_MINUTE, _DAY = 60, 24 * HOUR
_MONDAY_OF_WEEK_0 = date(1969, 12, 29)


def iso_times(times: Ints, zone: tzinfo) -> list[str]:
    """Seconds since 1970 as text such as `2027-01-04T09:00:00+01:00`."""
    offset = _offsets(times, zone)
    day, second_of_day = np.divmod(times + offset, _DAY)
    minute_of_day, second = np.divmod(second_of_day, _MINUTE)
    dates = _texts(day, lambda day: f"{EPOCH.date() + timedelta(days=day)}T")
    minutes = _texts(minute_of_day, lambda minute: f"{minute // 60:02}:{minute % 60:02}:")
    ends = _texts(offset * _MINUTE + second, _second_and_offset)
    texts: list[str] = (dates + minutes + ends).tolist()
    return texts


def week_numbers(times: Ints, zone: tzinfo) -> Ints:
    """The week that each moment is in. Weeks are numbered straight through the years, and begin on Monday."""
    day = (times + _offsets(times, zone)) // _DAY
    week: Ints = (day + (EPOCH.date() - _MONDAY_OF_WEEK_0).days) // 7
    return week


def monday_of(week: int) -> date:
    return _MONDAY_OF_WEEK_0 + timedelta(weeks=week)


def _offsets(times: Ints, zone: tzinfo) -> Ints:
    """Seconds ahead of UTC. No zone changes and changes back within a day, so a look at its ends mostly does."""

    def at(moments: Ints) -> Ints:
        offsets = (to_datetime(moment, zone).utcoffset() or timedelta() for moment in moments.tolist())
        return np.fromiter((offset.total_seconds() for offset in offsets), np.int64)

    days, day_of_time = np.unique(times // _DAY, return_inverse=True)
    at_start, at_end = at(days * _DAY), at((days + 1) * _DAY - 1)
    offset = at_start[day_of_time]
    on_day_of_change = (at_start != at_end)[day_of_time]
    offset[on_day_of_change] = at(times[on_day_of_change])
    return offset


def _texts(numbers: Ints, text_of: Callable[[int], str]) -> Objects:
    """The text of each number, worked out once for each different one."""
    different, index = np.unique(numbers, return_inverse=True)
    return objects(map(text_of, different.tolist()))[index]


def _second_and_offset(both: int) -> str:
    offset, second = divmod(both, _MINUTE)
    return time(second=second, tzinfo=timezone(timedelta(seconds=offset))).isoformat().removeprefix("00:00:")
