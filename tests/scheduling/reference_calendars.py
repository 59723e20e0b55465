"""The reference's calendars, from docs/calendars.md. It shares no code with ppneo.

A time is a whole number of hours since `ORIGIN`, and hour 5 is the one from time 5 to time 6. Working time is counted
by looking at one hour after another.
"""

import itertools
from datetime import date, timedelta
from functools import cache
from math import inf
from zoneinfo import ZoneInfo

from tests.support.plans import ORIGIN, WEEK

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


class Calendar:
    """One calendar of a JSON plan, whose spans start and end on the hour."""

    def __init__(self, written):
        self._zone = ZoneInfo(written.get("timezone", "UTC"))
        self._week = {weekday: [] for weekday in WEEKDAYS}
        for line in written.get("week", ["Mon-Fri 09:00-17:00"]):
            days, *spans = line.split()
            for weekday in _weekdays(days):
                self._week[weekday] += _hours(spans)
        self._other_days = {}
        # A day off is an exception without spans. It comes last, so it wins.
        for line in written.get("exceptions", []) + written.get("days_off", []):
            days, *spans = line.split()
            self._other_days |= {day: _hours(spans) for day in _dates(days)}
        self.hours_per_week = sum(map(len, self._week.values()))
        self.is_open = cache(self.is_open)

    def is_open(self, hour):
        wall_clock = (ORIGIN + timedelta(hours=hour)).astimezone(self._zone)
        today = wall_clock.date()
        yesterday = today - timedelta(days=1)
        return wall_clock.hour in self._hours_of(today) or wall_clock.hour + 24 in self._hours_of(yesterday)

    def _hours_of(self, day):
        return self._other_days.get(day, self._week[WEEKDAYS[day.weekday()]])


class WorkingTime:
    """The hours in which all of some calendars are open. With no calendar, that is every hour."""

    def __init__(self, *calendars):
        self._calendars = [calendar for calendar in calendars if calendar]

    def is_open(self, hour):
        return all(calendar.is_open(hour) for calendar in self._calendars)

    def is_same(self, other):
        return set(self._calendars) == set(other._calendars)

    def next_opening(self, time):
        return next(filter(self.is_open, itertools.count(time)))

    def last_closing(self, time):
        """The end of the last open hour, at or before this time."""
        return next(filter(self.is_open, itertools.count(time - 1, -1))) + 1

    def add(self, time, open_hours):
        """The nearest time that is so many open hours later, or earlier if their number is negative."""
        if time == inf:
            return inf
        while open_hours > 0:
            if self.is_open(time):
                open_hours -= 1
            time += 1
        while open_hours < 0:
            time -= 1
            if self.is_open(time):
                open_hours += 1
        return time


def hours_in_common(calendars):
    """How many hours of a usual week all of these calendars are open. None here has special days in that week."""
    a_later_monday = 52 * WEEK
    return sum(map(WorkingTime(*calendars).is_open, range(a_later_monday, a_later_monday + WEEK)))


def _weekdays(text):
    """'Mon-Wed,Sun' is Mon, Tue, Wed and Sun."""
    for part in text.split(","):
        first, _, last = part.partition("-")
        yield from WEEKDAYS[WEEKDAYS.index(first) : WEEKDAYS.index(last or first) + 1]


def _dates(text):
    """The days of one date, or of 'first..last'."""
    first, _, last = text.partition("..")
    day = date.fromisoformat(first)
    while day <= date.fromisoformat(last or first):
        yield day
        day += timedelta(days=1)


def _hours(spans):
    """The open hours of a day. Those past midnight go on counting: '23:00-02:00' is 23, 24 and 25."""
    found = []
    for span in spans:
        opens, closes = (int(time.removesuffix(":00")) for time in span.split("-"))
        found += range(opens, closes if closes > opens else closes + 24)
    return found
