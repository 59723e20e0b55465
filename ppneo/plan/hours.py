"""Working hours for all time, as a few stretches in each of which one week repeats.

A new stretch begins where a calendar's special days begin or end, and where the clocks change. `clock.py` turns the
stretches into tables that compiled loops can search.
"""

from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import xxhash

from ppneo.arrays import Ints
from ppneo.plan.calendars import DAY, WEEK, Calendar, Spans, merged, weekly
from ppneo.plan.times import DAWN, FIRST_YEAR, to_datetime, to_seconds

LAST_CLOCK_CHANGE = 2200
"""The year until which clock changes are followed."""
_CACHED = 2000
# No zone changes its clocks and back again within this time.
_BETWEEN_PROBES = 2 * WEEK


@dataclass(frozen=True, eq=False)
class Hours:
    """From `begins[i]` until the next, moment t is open if `(t + shift[i]) % WEEK` is in `weeks[week[i]]`."""

    begins: Ints
    shift: Ints
    """The offset of the wall clock from UTC."""
    week: Ints
    weeks: list[Spans]

    @cached_property
    def fingerprint(self) -> int:
        """Equal for equal hours, in any process. It fits in a signed integer."""
        parts = (self.begins.tobytes(), self.shift.tobytes(), self.week.tobytes(), repr(self.weeks).encode())
        return xxhash.xxh3_64_intdigest(b"".join(parts)) >> 1

    def at(self, moments: Ints) -> Ints:
        """The stretch that each moment is in."""
        return _last_begun(self.begins, moments)


class _ClockChanges(NamedTuple):
    """From each moment on, a zone is this many seconds ahead of UTC."""

    moments: Ints
    offsets: Ints


@lru_cache(_CACHED)
def hours_of(calendar: Calendar) -> Hours:
    """Equal calendars get the same object, by which their jobs come to share a clock."""
    local = _by_the_wall_clock(calendar)
    changes = _clock_changes(calendar.zone)
    # A local time begins at one of a few moments, by the offset that holds then. The others begin nothing new.
    possible_begins = np.subtract.outer(local.begins[1:], np.unique(changes.offsets))
    begins = np.union1d(changes.moments, possible_begins)
    shift = changes.offsets[_last_begun(changes.moments, begins)]
    week = local.week[np.maximum(local.at(begins + shift), 0)]
    is_new = np.append(True, (np.diff(shift) != 0) | (np.diff(week) != 0))
    return Hours(begins[is_new], shift[is_new], week[is_new], local.weeks)


@lru_cache(_CACHED)
def where_both_are_open(one: Hours, other: Hours) -> Hours:
    begins = np.union1d(one.begins, other.begins)
    in_one, in_other = one.at(begins), other.at(begins)
    ahead_by = (one.shift[in_one] - other.shift[in_other]) % WEEK
    combinations = np.column_stack([one.week[in_one], other.week[in_other], ahead_by])
    different, week = np.unique(combinations, axis=0, return_inverse=True)
    weeks = [_overlap(one.weeks[mine], other.weeks[theirs], ahead) for mine, theirs, ahead in different.tolist()]
    return Hours(begins, one.shift[in_one], week.ravel(), weeks)


def _last_begun(begins: Ints, moments: Ints) -> Ints:
    return np.searchsorted(begins, moments, "right") - 1


def _overlap(spans: Spans, others: Spans, ahead_by: int) -> Spans:
    """What two weeks have in common, by the clock of the first, which is ahead of the other's."""
    moved = [(start + by, stop + by) for start, stop in others for by in (ahead_by - WEEK, ahead_by)]
    return merged((max(start, begin), min(stop, end)) for start, stop in spans for begin, end in moved)


def _by_the_wall_clock(calendar: Calendar) -> Hours:
    """The calendar's hours if its zone were UTC.

    A day's hours depend on its own rule and, through night shifts, on that of the day before. So special days begin a
    stretch on their first two days, and on the two after their last.
    """
    edges = [day for first, last, _ in calendar.special for day in (first, first + 1, last + 1, last + 2)]
    days = np.unique([DAWN // DAY, *edges])
    rules = [calendar.week, *((spans,) * 7 for _, _, spans in calendar.special)]
    rule_today, rule_yesterday = np.zeros((2, len(days)), np.int64)
    for rule, (first, last, _) in enumerate(calendar.special, 1):
        on_first, on_second, after_last, a_day_later = np.searchsorted(days, [first, first + 1, last + 1, last + 2])
        rule_today[on_first:after_last] = rule
        rule_yesterday[on_second:a_day_later] = rule
    pairs = [(rules[today], rules[yesterday]) for today, yesterday in zip(rule_today, rule_yesterday, strict=True)]
    place = {pair: number for number, pair in enumerate(dict.fromkeys(pairs))}
    week = np.array([place[pair] for pair in pairs])
    return Hours(days * DAY, np.zeros_like(days), week, [weekly(*pair) for pair in place])


@lru_cache(_CACHED)
def _clock_changes(zone: tzinfo) -> _ClockChanges:
    """Python's zones tell only the offset at one moment, so probe at intervals, and bisect where two differ."""

    def offset(moment: int) -> int:
        wall_clock = to_datetime(moment, zone).replace(tzinfo=UTC)
        return to_seconds(wall_clock, UTC) - moment

    def first_moment_after(before: int, after: int, old_offset: int) -> int:
        while after - before > 1:
            middle = (before + after) // 2
            before, after = (middle, after) if offset(middle) == old_offset else (before, middle)
        return after

    first = to_seconds(datetime(FIRST_YEAR, 1, 1), UTC)
    last = first + 1 if zone is UTC else to_seconds(datetime(LAST_CLOCK_CHANGE + 1, 1, 1), UTC)
    probes = [(moment, offset(moment)) for moment in range(first, last, _BETWEEN_PROBES)]
    changes = [(DAWN, offset(first))]
    for (before, old_offset), (after, new_offset) in pairwise(probes):
        if old_offset != new_offset:
            changes.append((first_moment_after(before, after, old_offset), new_offset))
    return _ClockChanges(*np.array(changes).T)
