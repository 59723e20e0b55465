"""Working hours, found the slow way: a day at a time."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo

Span = tuple[datetime, datetime]

DAY = timedelta(days=1)
_QUARTER = timedelta(minutes=15)
_LONGEST_SEARCH_DAYS = 200_000
_WEEKDAYS = ["mo", "tu", "we", "th", "fr", "sa", "su"]


class Calendar:
    def __init__(self, zone: tzinfo, week: Sequence[str], exceptions: Sequence[str], days_off: Sequence[str]) -> None:
        self._zone = zone
        self._week = [[span for line in week if day in _weekdays(line) for span in _spans(line)] for day in range(7)]
        self._special = [
            (re.findall(r"\d{4}-\d\d-\d\d", line) or [""], _spans(line)) for line in [*exceptions, *days_off]
        ]
        self._known: dict[date, list[Span]] = {}
        monday = datetime(2001, 1, 1, tzinfo=UTC)
        usual = [
            (monday + day * DAY + start, monday + day * DAY + stop)
            for day in range(-1, 7)
            for start, stop in self._week[day]
        ]
        self.weekly_hours = length(overlap(_joined(usual), [(monday, monday + 7 * DAY)])) / 3600

    def on(self, day: date) -> list[Span]:
        """The open spans of a day in UTC."""
        if day not in self._known:
            self._known[day] = _joined(list(self._find(datetime.combine(day, time(), UTC))))
        return self._known[day]

    def _find(self, midnight: datetime) -> Iterator[Span]:
        step = DAY if self._offset(midnight) == self._offset(midnight + DAY) else _QUARTER
        by_the_wall = [
            (day + start, day + stop)
            for day in (midnight + n * DAY for n in range(-2, 2))
            for start, stop in self._rule(day.date())
        ]
        for begin in (midnight + n * step for n in range(DAY // step)):
            offset = self._offset(begin)
            yield from overlap(
                [(start - offset, stop - offset) for start, stop in by_the_wall], [(begin, begin + step)]
            )

    def _offset(self, moment: datetime) -> timedelta:
        return moment.astimezone(self._zone).utcoffset() or timedelta()

    def _rule(self, day: date) -> list[tuple[timedelta, timedelta]]:
        special = [spans for days, spans in self._special if days[0] <= day.isoformat() <= days[-1]]
        return special[-1] if special else self._week[day.weekday()]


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


def length(spans: Sequence[Span]) -> float:
    return sum((stop - start).total_seconds() for start, stop in spans)


def overlap(spans: Sequence[Span], others: Sequence[Span]) -> list[Span]:
    pairs = ((max(start, begin), min(stop, end)) for start, stop in spans for begin, end in others)
    return [(start, stop) for start, stop in pairs if start < stop]


def _joined(spans: list[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, stop in sorted(spans):
        if joined and start <= joined[-1][1]:
            start, stop = joined[-1][0], max(stop, joined.pop()[1])
        joined.append((start, stop))
    return joined


def _weekdays(line: str) -> set[int]:
    days = set()
    for first, last in re.findall(r"([a-z]+)(?:\s*[-\u2013]\s*([a-z]+))?", line.lower()):
        start, end = (
            next(n for n, day in enumerate(_WEEKDAYS) if day.startswith(name[:2])) for name in (first, last or first)
        )
        days |= {day % 7 for day in range(start, end + 1 if end >= start else end + 8)}
    return days


def _spans(line: str) -> list[tuple[timedelta, timedelta]]:
    times = [
        timedelta(hours=int(hours), minutes=int(minutes), seconds=int(seconds or 0))
        for hours, minutes, seconds in re.findall(r"(\d+):(\d\d)(?::(\d\d))?", line)
    ]
    return [(start, stop if stop > start else stop + DAY) for start, stop in zip(times[::2], times[1::2], strict=True)]
