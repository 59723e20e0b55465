"""A calendar's lines of text, read as the hours of each day. `hours.py` lays those out over time."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, tzinfo
from typing import NamedTuple, TypeVar

from ppneo.plan.properties import INPUT_BY_NAME
from ppneo.plan.times import HOUR, parse_time, parse_zone
from ppneo.plan.values import Reader, quote

DAY = 24 * HOUR
WEEK = 7 * DAY
OFFICE_HOURS = (str(INPUT_BY_NAME["week"].default),)

Spans = tuple[tuple[int, int], ...]
"""Starts and stops in seconds, ascending and apart. In a day's spans, a night shift stops after DAY."""
_Value = TypeVar("_Value")

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_TIME = r"\d\d?:[0-5]\d(?::[0-5]\d)?"
_SPAN = re.compile(rf"(?P<start>{_TIME})\s*-\s*(?P<stop>{_TIME})")
_DATES = re.compile(r"(?P<first>\d{4}-\d\d-\d\d)(?:\s*\.\.\s*(?P<last>\d{4}-\d\d-\d\d))?")
_DAY_ZERO = date(1970, 1, 1)


class SpecialDays(NamedTuple):
    """Days, counted from 1970, that have other hours than the week's. Days off have none."""

    first: int
    last: int
    spans: Spans


class _WeekLine(NamedTuple):
    weekdays: set[int]
    spans: Spans


@dataclass(frozen=True)
class Calendar:
    """Working hours by the wall clock of a time zone."""

    zone: tzinfo
    week: tuple[Spans, ...]
    """From Monday."""
    special: tuple[SpecialDays, ...]
    """A later entry wins."""

    @property
    def weekly_hours(self) -> float:
        return sum(stop - start for start, stop in weekly(self.week, self.week)) / HOUR


def read_calendars(reader: Reader) -> list[Calendar | None]:
    """Each of the reader's calendars, or None for one with a fault."""
    return [_read_calendar(reader, index) for index in range(len(reader.rows))]


def _read_calendar(reader: Reader, index: int) -> Calendar | None:
    def read(name: str, parse: Callable[[str], _Value], default: Iterable[str] = ()) -> list[_Value]:
        """A property may be one line or a list of them."""
        written = reader.draft.column(name)[reader.rows[index]]
        if written is None:
            written = list(default)
        parsed = []
        for line in written if isinstance(written, list | tuple) else [written]:
            tidied = " ".join(str(line).replace("\N{EN DASH}", "-").split())
            try:
                parsed.append(parse(tidied))
            except ValueError as error:
                reader.fault(index, f"has {name} {quote(line)}, which {error}")
        return parsed

    lines = read("week", _week_line, OFFICE_HOURS)
    week = tuple(merged(span for line in lines if day in line.weekdays for span in line.spans) for day in range(7))
    special = (*read("exceptions", _exception), *read("days_off", parse_days_off))
    zones = read("timezone", parse_zone)
    if not any(week) and not any(days.spans for days in special):
        reader.fault(index, "has no working hours; give it a week such as ['Mon-Fri 09:00-17:00']")
    return None if index in reader.faults else Calendar(zones[0] if zones else reader.zone, week, special)


def weekly(today: tuple[Spans, ...], yesterday: tuple[Spans, ...]) -> Spans:
    """A week's spans: each day's own by one rule, and what runs over from the day before by another.

    Weeks are counted from 1970, so this one starts on a Thursday.
    """
    found = []
    for day in range(7):
        weekday = (day + _DAY_ZERO.weekday()) % 7
        from_the_night_before = [(start - DAY, stop - DAY) for start, stop in yesterday[weekday - 1]]
        midnight = day * DAY
        for start, stop in (*today[weekday], *from_the_night_before):
            found.append((midnight + max(start, 0), midnight + min(stop, DAY)))
    return merged(found)


def merged(spans: Iterable[tuple[int, int]]) -> Spans:
    """The same time as ascending spans that neither touch nor overlap."""
    joined: list[tuple[int, int]] = []
    for start, stop in sorted((start, stop) for start, stop in spans if start < stop):
        if joined:
            last_start, last_stop = joined[-1]
            if start <= last_stop:
                joined[-1] = last_start, max(stop, last_stop)
                continue
        joined.append((start, stop))
    return tuple(joined)


def _week_line(line: str) -> _WeekLine:
    """Such as "Mon-Thu,Sat 09:00-12:00 13:00-17:00". A range of days may run over the weekend, as in "Fri-Mon"."""
    unreadable = ValueError("is unreadable; write it as 'Mon-Fri 09:00-12:00 13:00-17:00'")
    names, spans = _split(line, unreadable)
    if not spans:
        raise unreadable
    weekdays: set[int] = set()
    without_spaces_in_ranges = re.sub(r" ?- ?", "-", names.lower())
    for day_or_range in re.split(r"[ ,]+", without_spaces_in_ranges):
        ends = [_weekday(name, unreadable) for name in day_or_range.split("-")]
        if len(ends) > 2:
            raise unreadable
        first, last = ends[0], ends[-1]
        weekdays |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    return _WeekLine(weekdays, spans)


def _weekday(name: str, unreadable: ValueError) -> int:
    """From 0 for Monday. Any beginning of a name will do that fits only one day."""
    fitting = [weekday for weekday, full_name in enumerate(_DAYS) if full_name.startswith(name)]
    if len(fitting) != 1:
        raise unreadable
    return fitting[0]


def _exception(line: str) -> SpecialDays:
    unreadable = ValueError("is unreadable; write it as '2027-03-06 10:00-14:00'")
    dates, spans = _split(line, unreadable)
    first, last = _dates(dates, unreadable)
    return SpecialDays(first, last, spans)


def parse_days_off(line: str) -> SpecialDays:
    """A date or `first..last`. The ValueError says what is wrong with it."""
    first, last = _dates(line, ValueError("is unreadable; write it as '2027-03-02' or '2027-08-01..2027-08-14'"))
    return SpecialDays(first, last, spans=())


def _dates(text: str, unreadable: ValueError) -> tuple[int, int]:
    """The first and the last day of a date or of `first..last`."""
    match = _DATES.fullmatch(text)
    if not match:
        raise unreadable
    first = (parse_time(match["first"]) - _DAY_ZERO).days
    last = (parse_time(match["last"] or match["first"]) - _DAY_ZERO).days
    if last < first:
        raise ValueError("ends before it starts; swap its dates")
    return first, last


def _split(line: str, unreadable: ValueError) -> tuple[str, Spans]:
    """What comes before the line's spans, and the spans."""
    first_span = _SPAN.search(line)
    boundary = first_span.start() if first_span else len(line)
    days, times = line[:boundary], line[boundary:]
    spans = []
    for match in _SPAN.finditer(times):
        start, stop = _seconds(match["start"]), _seconds(match["stop"])
        if start >= DAY or stop > DAY:
            raise unreadable
        runs_overnight = stop <= start
        spans.append((start, stop + DAY if runs_overnight else stop))
    besides_the_spans = _SPAN.sub("", times).strip(" ,;")
    if besides_the_spans:
        raise unreadable
    return days.strip(" ,:"), merged(spans)


def _seconds(time: str) -> int:
    """Since midnight, of "9:30" or "09:30:15"."""
    hours, minutes, *seconds = map(int, time.split(":"))
    return hours * HOUR + minutes * 60 + sum(seconds)
