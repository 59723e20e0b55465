"""Working hours, found the slow and obvious way: a day at a time.

This shares nothing with `plan/calendars.py` or the clocks on purpose, so that it can catch their mistakes.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cached_property
from typing import NamedTuple

Span = tuple[datetime, datetime]
_Hours = list[tuple[timedelta, timedelta]]
"""When a day's shifts begin and end, from its midnight by the wall clock."""

DAY = timedelta(days=1)
_QUARTER_HOUR = timedelta(minutes=15)
_LONGEST_SEARCH_DAYS = 200_000
_USUAL_MONDAY = datetime(2030, 1, 14, tzinfo=UTC)
"""How far apart two zones are depends on the date, so the week that they share is that of a fixed one."""
_WEEKDAYS = ["mo", "tu", "we", "th", "fr", "sa", "su"]


class _SpecialDays(NamedTuple):
    """An exception or days off. The dates are ISO text, which sorts as they do."""

    first: str
    last: str
    hours: _Hours


class Calendar:
    """The open hours of one Calendar node, from the text of its properties."""

    def __init__(self, zone: tzinfo, week: Sequence[str], exceptions: Sequence[str], days_off: Sequence[str]) -> None:
        self._zone, self._week_lines = zone, week
        self._week: list[_Hours] = [[] for _ in range(7)]
        for line in week:
            for weekday in _parse_weekdays(line):
                self._week[weekday] += _parse_hours(line)
        self._special = []
        for line in [*exceptions, *days_off]:
            dates = re.findall(r"\d{4}-\d\d-\d\d", line) or [""]
            self._special.append(_SpecialDays(dates[0], dates[-1], _parse_hours(line)))
        self._by_day: dict[date, list[Span]] = {}
        self.weekly_hours = self._hours_in_usual_week()

    def _hours_in_usual_week(self) -> float:
        monday = datetime(2001, 1, 1, tzinfo=UTC)
        # The Sunday before is included, since its night shift runs into this week.
        shifts = [
            (monday + day * DAY + start, monday + day * DAY + stop)
            for day in range(-1, 7)
            for start, stop in self._week[day]
        ]
        return total_seconds_of(overlap(_joined(shifts), [(monday, monday + 7 * DAY)])) / 3600

    @cached_property
    def without_special_days(self) -> "Calendar":
        return Calendar(self._zone, self._week_lines, exceptions=[], days_off=[])

    def on(self, day: date) -> list[Span]:
        """The open spans of a day in UTC."""
        if day not in self._by_day:
            self._by_day[day] = _joined(list(self._open_in(datetime.combine(day, time(), UTC))))
        return self._by_day[day]

    def _open_in(self, midnight: datetime) -> Iterator[Span]:
        """The open spans of the UTC day that begins here, perhaps in pieces."""
        # With the zone's offset and night shifts, the shifts of these four local days can reach into it.
        by_wall_clock = [
            (day + start, day + stop)
            for day in (midnight + n * DAY for n in range(-2, 2))
            for start, stop in self._hours_on(day.date())
        ]
        # On a day when the clocks change, each quarter of an hour is moved by its own offset.
        step = DAY if self._offset(midnight) == self._offset(midnight + DAY) else _QUARTER_HOUR
        for begin in (midnight + n * step for n in range(DAY // step)):
            offset = self._offset(begin)
            in_utc = [(start - offset, stop - offset) for start, stop in by_wall_clock]
            yield from overlap(in_utc, [(begin, begin + step)])

    def _offset(self, moment: datetime) -> timedelta:
        return moment.astimezone(self._zone).utcoffset() or timedelta()

    def _hours_on(self, day: date) -> _Hours:
        """A local day's shifts. The last line that covers it wins, so days off override exceptions."""
        covering = [each for each in self._special if each.first <= day.isoformat() <= each.last]
        return covering[-1].hours if covering else self._week[day.weekday()]


def open_spans(calendars: Sequence[Calendar], start: datetime, stop: datetime) -> list[Span]:
    """Where all the calendars are open, between two moments."""
    if not calendars:
        return [(start, stop)]
    found = []
    for days in range((stop.date() - start.date()).days + 1):
        spans = [(start, stop)]
        for calendar in calendars:
            spans = overlap(spans, calendar.on(start.date() + days * DAY))
        found += spans
    return found


def weekly_hours_in_common(calendars: Sequence[Calendar]) -> float:
    """The open hours of a usual week. With no calendar that is every hour."""
    if len(calendars) == 1:
        return calendars[0].weekly_hours
    usual = [calendar.without_special_days for calendar in calendars]
    return total_seconds_of(open_spans(usual, _USUAL_MONDAY, _USUAL_MONDAY + 7 * DAY)) / 3600


def after_lag(calendars: Sequence[Calendar], moment: datetime, seconds: int) -> datetime:
    """The first moment that is at least this many open seconds later, or at most so many earlier."""
    if not calendars or not seconds:
        return moment + timedelta(seconds=seconds)
    left, step = timedelta(seconds=abs(seconds)), DAY if seconds > 0 else -DAY
    for days in range(_LONGEST_SEARCH_DAYS):
        spans = open_spans(calendars, *sorted([moment + days * step, moment + (days + 1) * step]))
        for start, stop in spans if seconds > 0 else reversed(spans):
            if seconds > 0 and left <= stop - start:
                return start + left
            if seconds < 0 and left < stop - start:
                return stop - left
            left -= stop - start
    return moment + _LONGEST_SEARCH_DAYS * step


def total_seconds_of(spans: Sequence[Span]) -> float:
    return sum((stop - start).total_seconds() for start, stop in spans)


def overlap(spans: Sequence[Span], others: Sequence[Span]) -> list[Span]:
    """The times that lie in both lists."""
    pairs = ((max(start, begin), min(stop, end)) for start, stop in spans for begin, end in others)
    return [(start, stop) for start, stop in pairs if start < stop]


def _joined(spans: list[Span]) -> list[Span]:
    """The spans in order, with those that touch or overlap made one."""
    joined: list[Span] = []
    for start, stop in sorted(spans):
        if joined:
            last_start, last_stop = joined[-1]
            if start <= last_stop:
                joined[-1] = (last_start, max(stop, last_stop))
                continue
        joined.append((start, stop))
    return joined


def _parse_weekdays(line: str) -> set[int]:
    """The days that a line such as `Mon-Wed, Fri 09:00-17:00` names, from 0 on Monday. A range may pass Sunday."""
    days = set()
    for first_name, last_name in re.findall(r"([a-z]+)(?:\s*[-\u2013]\s*([a-z]+))?", line.lower()):
        first, last = _weekday(first_name), _weekday(last_name or first_name)
        if last < first:
            last += 7
        days |= {day % 7 for day in range(first, last + 1)}
    return days


def _weekday(name: str) -> int:
    for number, day in enumerate(_WEEKDAYS):
        if day.startswith(name[:2]):
            return number
    raise ValueError(f"{name!r} is no weekday")


def _parse_hours(line: str) -> _Hours:
    """The shifts in a line. One that does not end after it begins runs into the next day."""
    times = [
        timedelta(hours=int(hours), minutes=int(minutes), seconds=int(seconds or 0))
        for hours, minutes, seconds in re.findall(r"(\d+):(\d\d)(?::(\d\d))?", line)
    ]
    return [(start, stop if stop > start else stop + DAY) for start, stop in zip(times[::2], times[1::2], strict=True)]
