"""Columns of moments by the wall clock of a zone. The answers are those of `datetime`, without one for each moment."""

from collections.abc import Callable
from datetime import date, time, timedelta, timezone, tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Ints, find, is_first_of_run
from ppneo.plan.times import EPOCH, HOUR, NEVER, to_datetime

_MINUTE, _DAY = 60, 24 * HOUR
_MONDAY_OF_WEEK_0 = date(1969, 12, 29)


def iso_times(times: Ints, zone: tzinfo) -> list[str]:
    """Seconds since 1970 as text such as `2027-01-04T09:00:00+01:00`."""
    offset = _offsets(times, zone)
    day, second_of_day = np.divmod(times + offset, _DAY)
    minute_of_day, second = np.divmod(second_of_day, _MINUTE)
    dates = _for_each(day, lambda day: f"{EPOCH.date() + timedelta(days=day)}T")
    minutes = _for_each(minute_of_day, lambda minute: f"{minute // 60:02}:{minute % 60:02}:")
    ends = _for_each(offset * _MINUTE + second, _second_and_offset)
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
    """Seconds ahead of UTC. A day that begins and ends with one offset has it throughout."""

    def at(moment: int) -> int:
        return int((to_datetime(moment, zone).utcoffset() or timedelta()).total_seconds())

    def all_day(day: int) -> int:
        first, last = at(day * _DAY), at((day + 1) * _DAY - 1)
        return first if first == last else NEVER

    offset = _for_each(times // _DAY, all_day, np.int64)
    on_day_of_change = offset == NEVER
    offset[on_day_of_change] = _for_each(times[on_day_of_change], at, np.int64)
    return offset


def _for_each(numbers: Ints, function: Callable[[int], object], dtype: type = object) -> NDArray[Any]:
    """The function's answer for each number. It is called once for each different one."""
    ascending = np.sort(numbers)
    different = ascending[is_first_of_run(ascending)]
    answers: NDArray[Any] = np.fromiter(map(function, different.tolist()), dtype)
    return answers[find(different, numbers)]


def _second_and_offset(both: int) -> str:
    offset, second = divmod(both, _MINUTE)
    return time(second=second, tzinfo=timezone(timedelta(seconds=offset))).isoformat().removeprefix("00:00:")
