"""A calendar's lines, read as the hours of each day."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, tzinfo
from typing import TypeVar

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
_TIME = r"(\d\d?):([0-5]\d)(?::([0-5]\d))?"
_SPAN = re.compile(rf"{_TIME}\s*-\s*{_TIME}")
_DATES = re.compile(r"(\d{4}-\d\d-\d\d)(?:\s*\.\.\s*(\d{4}-\d\d-\d\d))?")
_DAY_ZERO = date(1970, 1, 1)


@dataclass(frozen=True)
class Calendar:
    zone: tzinfo
    week: tuple[Spans, ...]
    """From Monday."""
    special: tuple[tuple[int, int, Spans], ...]
    """A first and a last day, counted from 1970, and the hours that they have instead. A later entry wins."""

    @property
    def weekly_hours(self) -> float:
        return sum(stop - start for start, stop in weekly(self.week, self.week)) / HOUR


def read_calendars(reader: Reader) -> list[Calendar | None]:
    """None stands for one with a fault."""

    def read(index: int, name: str, parse: Callable[[str], _Value], default: Iterable[str] = ()) -> list[_Value]:
        lines = reader.draft.column(name)[reader.rows[index]]
        found = []
        for line in default if lines is None else lines if isinstance(lines, list | tuple) else [lines]:
            try:
                found.append(parse(" ".join(str(line).replace("\N{EN DASH}", "-").split())))
            except ValueError as error:
                reader.fault(index, f"has {name} {quote(line)}, which {error}")
        return found

    calendars: list[Calendar | None] = []
    for index in range(len(reader.rows)):
        lines = read(index, "week", _week_line, OFFICE_HOURS)
        week = tuple(merged(span for days, spans in lines if day in days for span in spans) for day in range(7))
        special = (*read(index, "exceptions", _exception), *read(index, "days_off", _days_off))
        zone = next(iter(read(index, "timezone", parse_zone)), reader.zone)
        if not any(week) and not any(spans for _, _, spans in special):
            reader.fault(index, "has no working hours; give it a week such as ['Mon-Fri 09:00-17:00']")
        calendars.append(None if index in reader.faults else Calendar(zone, week, special))
    return calendars


def weekly(today: tuple[Spans, ...], yesterday: tuple[Spans, ...]) -> Spans:
    """A week's spans: each day's own by one rule, and what runs over from the day before by another.

    Weeks are counted from 1970, so this one starts on a Thursday.
    """
    found = []
    for day in range(7):
        weekday = (day + _DAY_ZERO.weekday()) % 7
        spans = [*today[weekday], *((start - DAY, stop - DAY) for start, stop in yesterday[weekday - 1])]
        found += [(day * DAY + max(start, 0), day * DAY + min(stop, DAY)) for start, stop in spans]
    return merged(found)


def merged(spans: Iterable[tuple[int, int]]) -> Spans:
    joined: list[tuple[int, int]] = []
    for start, stop in sorted(span for span in spans if span[0] < span[1]):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(stop, joined[-1][1])
        else:
            joined.append((start, stop))
    return tuple(joined)


def _week_line(line: str) -> tuple[set[int], Spans]:
    unreadable = ValueError("is unreadable; write it as 'Mon-Fri 09:00-12:00 13:00-17:00'")
    names, spans = _split(line, unreadable)
    days = set()
    for stretch in re.split(r"[ ,]+", re.sub(r" ?- ?", "-", names.lower())):
        ends = [[day for day in range(7) if _DAYS[day].startswith(name)] for name in stretch.split("-")]
        if not spans or len(ends) > 2 or any(len(end) != 1 for end in ends):
            raise unreadable
        days |= {(ends[0][0] + step) % 7 for step in range((ends[-1][0] - ends[0][0]) % 7 + 1)}
    return days, spans


def _exception(line: str) -> tuple[int, int, Spans]:
    unreadable = ValueError("is unreadable; write it as '2027-03-06 10:00-14:00'")
    dates, spans = _split(line, unreadable)
    return *_dates(dates, unreadable), spans


def _days_off(line: str) -> tuple[int, int, Spans]:
    return *_dates(line, ValueError("is unreadable; write it as '2027-03-02' or '2027-08-01..2027-08-14'")), ()


def _dates(text: str, unreadable: ValueError) -> tuple[int, int]:
    if not (match := _DATES.fullmatch(text)):
        raise unreadable
    first, last = ((parse_time(day) - _DAY_ZERO).days for day in (match[1], match[2] or match[1]))
    if last < first:
        raise ValueError("ends before it starts; swap its dates")
    return first, last


def _split(line: str, unreadable: ValueError) -> tuple[str, Spans]:
    """What comes before the line's spans, and the spans."""
    first = _SPAN.search(line)
    head, tail = (line[: first.start()], line[first.start() :]) if first else (line, "")
    spans = []
    for match in _SPAN.finditer(tail):
        hours, minutes, seconds, *end = (int(part or 0) for part in match.groups())
        start, stop = hours * HOUR + minutes * 60 + seconds, end[0] * HOUR + end[1] * 60 + end[2]
        if start >= DAY or stop > DAY:
            raise unreadable
        spans.append((start, stop if stop > start else stop + DAY))
    if _SPAN.sub("", tail).strip(" ,;"):
        raise unreadable
    return head.strip(" ,:"), merged(spans)
