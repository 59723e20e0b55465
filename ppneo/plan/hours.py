"""Working hours for all time, as a few stretches in each of which one week repeats."""

from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
import xxhash

from ppneo.arrays import Ints
from ppneo.plan.calendars import DAY, WEEK, Calendar, Spans, merged, weekly
from ppneo.plan.times import DAWN, FIRST_YEAR, to_datetime, to_seconds

LAST_CLOCK_CHANGE = 2200
_KEPT = 2000


@dataclass(frozen=True, eq=False)
class Hours:
    """From `begins[i]` until the next, moment t is open if `(t + shift[i]) % WEEK` is in `weeks[week[i]]`."""

    begins: Ints
    shift: Ints
    week: Ints
    weeks: list[Spans]

    @cached_property
    def fingerprint(self) -> int:
        parts = (self.begins.tobytes(), self.shift.tobytes(), self.week.tobytes(), repr(self.weeks).encode())
        return xxhash.xxh3_64_intdigest(b"".join(parts)) >> 1

    def at(self, moments: Ints) -> Ints:
        return np.searchsorted(self.begins, moments, "right") - 1


@lru_cache(_KEPT)
def hours_of(calendar: Calendar) -> Hours:
    local_begins, local_week, weeks = _by_the_wall_clock(calendar)
    changes, offsets = _clock_changes(calendar.zone)
    begins = np.union1d(changes, np.subtract.outer(local_begins[1:], np.unique(offsets)))
    shift = offsets[np.searchsorted(changes, begins, "right") - 1]
    week = local_week[np.maximum(np.searchsorted(local_begins, begins + shift, "right") - 1, 0)]
    differs = np.append(True, (np.diff(shift) != 0) | (np.diff(week) != 0))
    return Hours(begins[differs], shift[differs], week[differs], weeks)


@lru_cache(_KEPT)
def where_both_are_open(one: Hours, other: Hours) -> Hours:
    begins = np.union1d(one.begins, other.begins)
    mine, theirs = one.at(begins), other.at(begins)
    meetings = np.column_stack([one.week[mine], other.week[theirs], (one.shift[mine] - other.shift[theirs]) % WEEK])
    different, week = np.unique(meetings, axis=0, return_inverse=True)
    weeks = [_overlap(one.weeks[a], other.weeks[b], lead) for a, b, lead in different.tolist()]
    return Hours(begins, one.shift[mine], week.ravel(), weeks)


def _overlap(spans: Spans, others: Spans, lead: int) -> Spans:
    moved = [(start + by, stop + by) for start, stop in others for by in (lead - WEEK, lead)]
    return merged((max(start, begin), min(stop, end)) for start, stop in spans for begin, end in moved)


def _by_the_wall_clock(calendar: Calendar) -> tuple[Ints, Ints, list[Spans]]:
    """A day's hours depend on its own rule and, through night shifts, on that of the day before."""
    edges = [day for first, last, _ in calendar.special for day in (first, first + 1, last + 1, last + 2)]
    days = np.unique([DAWN // DAY, *edges])
    rules = [calendar.week, *((spans,) * 7 for _, _, spans in calendar.special)]
    today, yesterday = np.zeros((2, len(days)), np.int64)
    for rule, (first, last, _) in enumerate(calendar.special, 1):
        today[slice(*np.searchsorted(days, [first, last + 1]))] = rule
        yesterday[slice(*np.searchsorted(days, [first + 1, last + 2]))] = rule
    pairs = [(rules[one], rules[other]) for one, other in zip(today.tolist(), yesterday.tolist(), strict=True)]
    place = {pair: at for at, pair in enumerate(dict.fromkeys(pairs))}
    return days * DAY, np.array([place[pair] for pair in pairs]), [weekly(*pair) for pair in place]


@lru_cache(_KEPT)
def _clock_changes(zone: tzinfo) -> tuple[Ints, Ints]:
    """When the zone's offset from UTC changes, and to what. Python's zones tell only one moment at a time."""

    def offset(moment: int) -> int:
        return to_seconds(to_datetime(moment, zone).replace(tzinfo=UTC), UTC) - moment

    first, last = (to_seconds(datetime(year, 1, 1), UTC) for year in (FIRST_YEAR, LAST_CLOCK_CHANGE + 1))
    probes = [(moment, offset(moment)) for moment in range(first, first + 1 if zone is UTC else last, 2 * WEEK)]
    changes = [(DAWN, probes[0][1])]
    for (before, old), (after, new) in pairwise(probes):
        if old != new:
            while after - before > 1:
                middle = (before + after) // 2
                before, after = (middle, after) if offset(middle) == old else (before, middle)
            changes.append((after, new))
    moments, offsets = np.array(changes).T
    return moments, offsets
