"""The hours that several calendars have in common: an activity's own, its roles' and their people's."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import reduce

import numpy as np

from ppneo.arrays import NONE, Floats, Ints, is_first_of_run, pack_pairs, unpack_pairs
from ppneo.plan.calendars import Calendar
from ppneo.plan.hours import Hours, hours_of, where_both_are_open
from ppneo.plan.properties import HOURS_IN_A_WEEK
from ppneo.plan.times import HOUR, to_seconds

# How far apart two zones are depends on the date, so the usual week that they share is that of a fixed one.
_USUAL_WEEK_AT = np.array([to_seconds(datetime(2030, 1, 15), UTC)])


class CalendarSets:
    """Numbers sets of calendars. Set c holds just calendar c, and NONE is the empty set, which is always open."""

    def __init__(self, calendars: Sequence[Calendar | None]) -> None:
        """None stands for a calendar that cannot be read."""
        self._calendars = calendars
        self._sets = [frozenset([place]) for place in range(len(calendars))]
        self._numbers = {each: number for number, each in enumerate(self._sets)}
        self._numbers[frozenset()] = NONE

    def union(self, one: Ints, other: Ints) -> Ints:
        """Row by row."""
        joined = np.maximum(one, other)
        is_mixed = (one != other) & (one != NONE) & (other != NONE)
        pairs, place = np.unique(pack_pairs(one[is_mixed], other[is_mixed]), return_inverse=True)
        unions = [self._sets[mine] | self._sets[theirs] for mine, theirs in zip(*unpack_pairs(pairs), strict=True)]
        joined[is_mixed] = np.array(list(map(self._number, unions)), np.int64)[place]
        return joined

    def with_all_of(self, sets: Ints, row: Ints, added: Ints) -> Ints:
        """The sets, with `added[i]` joined to that of `row[i]`. The rows must ascend."""
        sets = sets.copy()
        row, added = row[added != NONE], added[added != NONE]
        while len(row):
            is_next = is_first_of_run(row)
            sets[row[is_next]] = self.union(sets[row[is_next]], added[is_next])
            row, added = row[~is_next], added[~is_next]
        return sets

    def weekly_hours(self, sets: Ints) -> Floats:
        """The open hours in a usual week of each set."""
        hours = np.full(len(self._sets) + 1, HOURS_IN_A_WEEK, np.float64)
        for number in self._in_use(sets):
            hours[number] = _usual_hours(self._readable(number))
        return hours[sets]

    def clocks(self, sets: Ints) -> tuple[list[Hours], Ints]:
        """The different hours of these sets, and each set's place among them, or NONE if it is always open."""
        clock_by_hours: dict[Hours, int] = {}
        clock = np.full(len(self._sets) + 1, NONE)
        for number in self._in_use(sets):
            if calendars := self._readable(number):
                clock[number] = clock_by_hours.setdefault(shared_hours(calendars), len(clock_by_hours))
        return list(clock_by_hours), clock[sets]

    def _number(self, calendars: frozenset[int]) -> int:
        if calendars not in self._numbers:
            self._numbers[calendars] = len(self._sets)
            self._sets.append(calendars)
        return self._numbers[calendars]

    def _in_use(self, sets: Ints) -> list[int]:
        numbers: list[int] = np.flatnonzero(np.bincount(sets[sets != NONE])).tolist()
        return numbers

    def _readable(self, number: int) -> list[Calendar]:
        """The different calendars of a set that can be read."""
        calendars = (self._calendars[place] for place in sorted(self._sets[number]))
        return list(dict.fromkeys(calendar for calendar in calendars if calendar))


def shared_hours(calendars: Sequence[Calendar]) -> Hours:
    """When all of one or more calendars are open."""
    return reduce(where_both_are_open, dict.fromkeys(map(hours_of, calendars)))


def _usual_hours(calendars: Sequence[Calendar]) -> float:
    if len(calendars) <= 1:
        return calendars[0].weekly_hours if calendars else 0
    hours = shared_hours([replace(calendar, special=()) for calendar in calendars])
    week = hours.weeks[hours.week[hours.at(_USUAL_WEEK_AT)[0]]]
    return sum(stop - start for start, stop in week) / HOUR
