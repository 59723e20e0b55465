"""Working hours by the wall clock, with no time zone, which is all that project tools know of them.

Readers and writers use these to turn dates into durations and back. The scheduler has its own clocks, in `plan/`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from itertools import groupby

import numpy as np

from ppneo.plan import calendars
from ppneo.plan.calendars import Spans, merged
from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import Kind
from ppneo.plan.times import EPOCH, HOUR
from ppneo.plan.values import Reader

DAY = timedelta(days=1)
MIDNIGHT = calendars.DAY
"""The end of a day, in seconds from its start."""
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MOST_DAYS_SEARCHED = 100 * 366


@dataclass(frozen=True)
class Hours:
    """When a calendar is open. Spans are seconds from midnight."""

    week: tuple[Spans, ...]
    """The usual spans of each weekday, from Monday."""
    special: dict[date, Spans] = field(default_factory=dict)
    """The days that differ from the usual week. A day off has no spans."""

    @staticmethod
    def of(record: Record) -> "Hours":
        """From the properties of a Calendar, or a ValueError if they are wrong. A night shift is cut at midnight."""
        draft = Draft.of([(Kind.CALENDAR, record)], [])
        reader = Reader(draft, np.arange(1), [str(record.get("name"))], "Calendar", UTC)
        if not (calendar := calendars.read_calendars(reader)[0]):
            raise ValueError(reader.faults[0].removesuffix("."))
        special: dict[date, Spans] = {}
        for first, last, spans in calendar.special:
            special |= dict.fromkeys(days_from(EPOCH.date() + first * DAY, EPOCH.date() + last * DAY), spans)
        return Hours(calendar.week, special)._cut_at_midnight()

    def _cut_at_midnight(self) -> "Hours":
        """The same hours, with what a shift runs past midnight counted to the next day."""
        week = tuple(_within_day(self.week[weekday - 1], self.week[weekday]) for weekday in range(7))
        special = {}
        for special_day in self.special:
            for day in (special_day, special_day + DAY):
                spans = _within_day(self.on(day - DAY), self.on(day))
                if spans != week[day.weekday()]:
                    special[day] = spans
        return Hours(week, special)

    def __and__(self, other: "Hours") -> "Hours":
        """The hours in which both are open."""
        special = {day: _overlap(self.on(day), other.on(day)) for day in self.special | other.special}
        return Hours(tuple(map(_overlap, self.week, other.week)), special)

    def __or__(self, other: "Hours") -> "Hours":
        """The hours in which either is open."""
        special = {day: merged([*self.on(day), *other.on(day)]) for day in self.special | other.special}
        week = tuple(merged([*mine, *theirs]) for mine, theirs in zip(self.week, other.week, strict=True))
        return Hours(week, special)

    @property
    def per_week(self) -> float:
        """The open hours of a usual week."""
        return sum(stop - start for spans in self.week for start, stop in spans) / HOUR

    def on(self, day: date) -> Spans:
        return self.special.get(day, self.week[day.weekday()])

    def is_open(self, moment: datetime) -> bool:
        return any(start <= moment < stop for start, stop in self._periods(moment.date()))

    def closes_at(self, moment: datetime) -> bool:
        """Whether a span of work ends at exactly this moment."""
        return any(stop == moment for _, stop in self._periods(moment.date()))

    def opening(self, moment: datetime) -> datetime:
        """The moment itself if it is open, or else the next one that is."""
        return self.shift(moment, 1 / HOUR) - timedelta(seconds=1)

    def shift(self, moment: datetime, hours: float) -> datetime:
        """That many working hours later, or earlier if they are negative."""
        left = timedelta(hours=abs(hours))
        if not left:
            return moment
        direction = -1 if hours < 0 else 1
        for days in range(MOST_DAYS_SEARCHED):
            periods = list(self._periods(moment.date() + direction * days * DAY))
            for start, stop in reversed(periods) if hours < 0 else periods:
                # The search enters a period at its near end and leaves it at its far end.
                near, far = (min(stop, moment), start) if hours < 0 else (max(start, moment), stop)
                available = direction * (far - near)
                if left <= available:
                    return near + direction * left
                left -= max(available, timedelta())
        raise ValueError(f"its calendar has no {abs(hours):g} working hours near {moment:%Y-%m-%d}; give it hours")

    def between(self, first: datetime, last: datetime) -> float:
        """The working hours from one moment to another."""
        days = (first.date() + n * DAY for n in range((last.date() - first.date()).days + 1))
        lengths = (min(stop, last) - max(start, first) for day in days for start, stop in self._periods(day))
        return sum(max(length.total_seconds(), 0) for length in lengths) / HOUR

    def with_days(self, days: Mapping[date, Spans]) -> "Hours":
        """The same hours, but for these days."""
        return Hours(self.week, self.special | {day: spans for day, spans in days.items() if spans != self.on(day)})

    def closed_between(self, first: datetime, last: datetime) -> "Hours":
        """The same hours without those from one moment to another."""
        days = {}
        for day in days_from(first.date(), last.date()):
            since, until = (round((moment - moment_of(day)).total_seconds()) for moment in (first, last))
            days[day] = _overlap(self.on(day), ((0, since), (until, 2 * MIDNIGHT)))
        return self.with_days(days)

    def record(self) -> Record:
        """As the properties of a Calendar."""
        week = []
        for spans, group in groupby(range(7), self.week.__getitem__):
            if spans:
                week.append(f"{_first_to_last([WEEKDAYS[day] for day in group], '-')} {_spans_text(spans)}")
        runs = [(_first_to_last([str(day) for day in days], ".."), spans) for days, spans in self.runs()]
        return {
            "week": week,
            "days_off": [days for days, spans in runs if not spans],
            "exceptions": [f"{days} {_spans_text(spans)}" for days, spans in runs if spans],
        }

    def runs(self) -> Iterator[tuple[list[date], Spans]]:
        """The special days in order, with consecutive days that have the same hours together."""
        run: list[date] = []
        for day in sorted(self.special):
            if run and (day - run[-1] != DAY or self.special[day] != self.special[run[-1]]):
                yield run, self.special[run[-1]]
                run = []
            run.append(day)
        if run:
            yield run, self.special[run[-1]]

    def _periods(self, day: date) -> Iterator[tuple[datetime, datetime]]:
        """The day's spans as moments."""
        midnight = datetime.combine(day, time())
        for start, stop in self.on(day):
            yield midnight + timedelta(seconds=start), midnight + timedelta(seconds=stop)


ALWAYS = Hours((((0, MIDNIGHT),),) * 7)


def weekdays(*hours: tuple[int, int]) -> Hours:
    """Monday to Friday, open between each pair of whole hours."""
    spans = tuple((start * HOUR, stop * HOUR) for start, stop in hours)
    return Hours((spans,) * 5 + ((), ()))


def days_from(first: date, last: date) -> list[date]:
    """Every day from the first to the last, both included."""
    if (last - first).days > 2 * MOST_DAYS_SEARCHED:
        raise ValueError(f"the period from {first} to {last} is longer than 200 years; shorten it")
    return [first + n * DAY for n in range((last - first).days + 1)]


def moment_of(moment: date, ends_day: bool = False) -> datetime:
    """A date or a time as a time with no zone. A date is the midnight that begins it, or the one that ends it."""
    if isinstance(moment, datetime):
        return moment.replace(tzinfo=None)
    return datetime.combine(moment + DAY if ends_day else moment, time())


def to_the_second(hours: float) -> float:
    return round(hours * HOUR) / HOUR


def time_of_day(seconds: int) -> str:
    """Seconds from midnight as `08:30:00`."""
    return f"{seconds // HOUR:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _within_day(yesterday: Spans, today: Spans) -> Spans:
    """What is open between today's two midnights, including the rest of yesterday's night shift."""
    spans = [*((start - MIDNIGHT, stop - MIDNIGHT) for start, stop in yesterday), *today]
    return _overlap(merged(spans), ALWAYS.week[0])


def _overlap(one: Spans, other: Spans) -> Spans:
    return merged(
        (max(start, other_start), min(stop, other_stop)) for start, stop in one for other_start, other_stop in other
    )


def _spans_text(spans: Spans) -> str:
    """Such as `08:00-12:00 13:00-17:00`."""
    return " ".join("-".join(time_of_day(end).removesuffix(":00") for end in span) for span in spans)


def _first_to_last(members: list[str], joint: str) -> str:
    """Such as `Mon-Fri`, or the only member."""
    return members[0] if len(members) == 1 else f"{members[0]}{joint}{members[-1]}"
