"""A clock turns work into time and back. It counts the seconds in which it is open; clock -1 always is.

Every question comes down to two: how many open seconds lie before a time, and at which time a given open second lies.
Each is a binary search among a clock's stretches (see `hours.py`) and a walk through one week's spans, so it costs the
same however long the work is.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, compiled_if_large, compiled_loop, compiled_step
from ppneo.plan.calendars import WEEK
from ppneo.plan.hours import Hours
from ppneo.plan.times import DAWN, HORIZON, NEVER

FULL_TIME = 40.0
"""The hours a week of a role that has no calendar and states none."""
BEYOND = HORIZON + 1
"""Where a clock's answers end, also when it never opens again."""

# The columns of `Clocks.stretches`. One table, rather than an array each, keeps a stretch in one line of the cache.
_BEGINS = 0
_OPENED = 1  # The open seconds before it begins.
_BASE = 2  # What to add to `_in_weeks` to get the open seconds before a time inside it.
_SHIFT = 3  # The offset of its wall clock from UTC.
_WEEKLY = 4  # The open seconds in its week.
_FIRST_SPAN = 5  # Where that week begins in `Clocks.spans`.
_STRETCH_COLUMNS = 6
# The columns of `Clocks.spans`.
_START = 0
_STOP = 1
_EARLIER = 2  # The open seconds of its week before it.
_SPAN_COLUMNS = 3

_STRETCHES_FOR_THE_PRICE_OF_A_NODE = 25


class Clocks(NamedTuple):
    """All the clocks of a plan, as tables. A clock is a number."""

    first: Ints
    """Clock c has the stretches from `first[c]` up to `first[c + 1]`."""
    stretches: Ints
    spans: Ints
    """Of each week in turn. A week ends with an empty span at WEEK."""

    @property
    def rows(self) -> int:
        """What they weigh in the choice to compile a loop. A time zone alone brings hundreds of stretches."""
        return len(self.stretches) // _STRETCHES_FOR_THE_PRICE_OF_A_NODE


def tabulate(all_hours: Sequence[Hours]) -> Clocks:
    """A clock for each of these hours, numbered in their order."""
    spans: list[tuple[int, int, int]] = []
    tables = [np.empty((0, _STRETCH_COLUMNS), np.int64)]
    for hours in all_hours:
        seconds_of_week, first_span_of_week = [], []
        for week in hours.weeks:
            earlier = list(accumulate((stop - start for start, stop in week), initial=0))
            seconds_of_week.append(earlier[-1])
            first_span_of_week.append(len(spans))
            spans += [(*span, before) for span, before in zip([*week, (WEEK, WEEK)], earlier, strict=True)]
        table = np.zeros((len(hours.begins), _STRETCH_COLUMNS), np.int64)
        table[:, _BEGINS] = hours.begins
        table[:, _SHIFT] = hours.shift
        table[:, _WEEKLY] = np.array(seconds_of_week)[hours.week]
        table[:, _FIRST_SPAN] = np.array(first_span_of_week)[hours.week]
        tables.append(table)
    first = np.cumsum([len(table) for table in tables])
    clocks = Clocks(first, np.concatenate(tables), np.array(spans, np.int64).reshape(-1, _SPAN_COLUMNS))
    if all_hours:
        _add_up(clocks)
    return clocks


def duration(work: Ints, worked_hours: Floats, open_hours: Floats) -> Ints:
    """The open seconds that work takes, when so many hours are worked in so many open ones."""
    with np.errstate(over="ignore"):
        seconds = np.rint(work * open_hours / worked_hours)
    return np.minimum(seconds, HORIZON - DAWN).astype(np.int64)


@compiled_step
def advance(clocks: Clocks, clock: int, time: int, seconds: int) -> int:
    """When work that starts at this time ends: at the close of a day rather than the start of the next."""
    if clock < 0 or seconds == 0:
        return time + seconds
    last_second = _moment(clocks, clock, _opened(clocks, clock, time) + seconds - 1)
    return max(last_second + 1, time)


@compiled_step
def retreat(clocks: Clocks, clock: int, time: int, seconds: int) -> int:
    """When work must start to end by this time."""
    if clock < 0 or seconds == 0:
        return max(time - seconds, DAWN)
    return _moment(clocks, clock, _opened(clocks, clock, time) - seconds)


@compiled_step
def opening(clocks: Clocks, clock: int, time: int) -> int:
    """This time if work can start at it, else the next at which it can."""
    return time if clock < 0 else max(_moment(clocks, clock, _opened(clocks, clock, time)), time)


@compiled_step
def closing(clocks: Clocks, clock: int, time: int) -> int:
    """This time if work can end at it, else the last at which it could."""
    if clock < 0:
        return time
    last_open_second = _moment(clocks, clock, _opened(clocks, clock, time) - 1)
    return min(last_open_second + 1, time)


@compiled_loop
def open_until(clocks: Clocks, clock: int, time: int) -> int:
    """Until when a clock that is open at this time is sure to stay so. It may be open a little longer."""
    if clock < 0 or time >= BEYOND:
        return NEVER
    stretch = _last_at_most(clocks, clock, _BEGINS, time)
    in_week = (time + clocks.stretches[stretch, _SHIFT]) % WEEK
    span = clocks.stretches[stretch, _FIRST_SPAN]
    while clocks.spans[span, _STOP] <= in_week:
        span += 1
    until = time + clocks.spans[span, _STOP] - in_week
    if stretch + 1 < clocks.first[clock + 1]:
        until = min(until, clocks.stretches[stretch + 1, _BEGINS])
    return int(until)


def openings(clocks: Clocks, clock: Ints, time: Ints) -> Ints:
    """`opening`, row by row."""
    return np.maximum(shifted(clocks, clock, time, np.ones_like(time)) - 1, time)


@compiled_if_large
def shifted(clocks: Clocks, clock: Ints, time: Ints, seconds: Ints) -> Ints:
    """Row by row: `advance`, or `retreat` where the seconds are negative."""
    moved = np.empty(len(time), np.int64)
    for row in range(len(time)):
        if seconds[row] >= 0:
            moved[row] = advance(clocks, clock[row], time[row], seconds[row])
        else:
            moved[row] = retreat(clocks, clock[row], time[row], -seconds[row])
    return moved


@compiled_if_large
def open_seconds(clocks: Clocks, clock: Ints, start: Ints, stop: Ints) -> Ints:
    """`between`, row by row."""
    seconds = np.empty(len(clock), np.int64)
    for row in range(len(clock)):
        seconds[row] = between(clocks, clock[row], start[row], stop[row])
    return seconds


@compiled_step
def between(clocks: Clocks, clock: int, start: int, stop: int) -> int:
    """The open seconds from one time to another."""
    return stop - start if clock < 0 else _opened(clocks, clock, stop) - _opened(clocks, clock, start)


@compiled_loop
def _opened(clocks: Clocks, clock: int, time: int) -> int:
    """The open seconds before this time."""
    time = min(max(time, DAWN), BEYOND)
    stretch = _last_at_most(clocks, clock, _BEGINS, time)
    return int(clocks.stretches[stretch, _BASE]) + _in_weeks(clocks, stretch, time)


@compiled_loop
def _moment(clocks: Clocks, clock: int, opened: int) -> int:
    """The open second that has this many before it."""
    if opened < 0:
        return DAWN
    stretch = _last_at_most(clocks, clock, _OPENED, opened)
    if clocks.stretches[stretch, _WEEKLY] == 0:
        return BEYOND
    weeks, rest = divmod(opened - clocks.stretches[stretch, _BASE], clocks.stretches[stretch, _WEEKLY])
    span = clocks.stretches[stretch, _FIRST_SPAN]
    while clocks.spans[span + 1, _EARLIER] <= rest:
        span += 1
    local = weeks * WEEK + clocks.spans[span, _START] + rest - clocks.spans[span, _EARLIER]
    return int(min(local - clocks.stretches[stretch, _SHIFT], BEYOND))


@compiled_loop
def _in_weeks(clocks: Clocks, stretch: int, time: int) -> int:
    """The open seconds from 1970 to this time, had the stretch's week always held."""
    weeks, rest = divmod(time + clocks.stretches[stretch, _SHIFT], WEEK)
    span = clocks.stretches[stretch, _FIRST_SPAN]
    while clocks.spans[span, _STOP] <= rest:
        span += 1
    this_week = clocks.spans[span, _EARLIER] + max(rest - clocks.spans[span, _START], 0)
    return int(weeks * clocks.stretches[stretch, _WEEKLY] + this_week)


@compiled_loop
def _last_at_most(clocks: Clocks, clock: int, column: int, value: int) -> int:
    """The clock's last stretch in which an ascending column is at most this value, or else its first."""
    low, high = clocks.first[clock], clocks.first[clock + 1]
    while high - low > 1:
        middle = (low + high) // 2
        if clocks.stretches[middle, column] <= value:
            low = middle
        else:
            high = middle
    return int(low)


@compiled_loop
def _add_up(clocks: Clocks) -> None:
    """Fill in the columns that count the open seconds of all earlier stretches."""
    table = clocks.stretches
    for clock in range(len(clocks.first) - 1):
        for stretch in range(clocks.first[clock], clocks.first[clock + 1]):
            begins = table[stretch, _BEGINS]
            if stretch > clocks.first[clock]:
                table[stretch, _OPENED] = table[stretch - 1, _BASE] + _in_weeks(clocks, stretch - 1, begins)
            table[stretch, _BASE] = table[stretch, _OPENED] - _in_weeks(clocks, stretch, begins)
