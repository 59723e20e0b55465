"""Working hours by the wall clock, which is all that project tools know of them."""

from collections.abc import Iterator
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
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
LONGEST_WALK = 100 * 366


@dataclass(frozen=True)
class Hours:
    week: tuple[Spans, ...]
    special: dict[date, Spans] = field(default_factory=dict)

    @staticmethod
    def of(record: Record) -> "Hours":
        """From the properties of a Calendar. A night shift is cut at midnight."""
        reader = Reader(
            Draft.of([(Kind.CALENDAR, record)], []), np.arange(1), [str(record.get("name"))], "Calendar", UTC
        )
        if not (calendar := calendars.read_calendars(reader)[0]):
            raise ValueError(reader.faults[0].removesuffix("."))
        shifts = Hours(calendar.week)
        for first, last, spans in calendar.special:
            shifts.special.update(dict.fromkeys(days_from(*(EPOCH.date() + n * DAY for n in (first, last))), spans))
        week = tuple(_within_day(shifts.week[day - 1], shifts.week[day]) for day in range(7))
        days = {day: _within_day(shifts.on(day - DAY), shifts.on(day)) for d in shifts.special for day in (d, d + DAY)}
        return Hours(week, {day: spans for day, spans in days.items() if spans != week[day.weekday()]})

    def __and__(self, other: "Hours") -> "Hours":
        special = {day: _overlap(self.on(day), other.on(day)) for day in self.special | other.special}
        return Hours(tuple(map(_overlap, self.week, other.week)), special)

    @property
    def per_week(self) -> float:
        return sum(stop - start for spans in self.week for start, stop in spans) / HOUR

    def on(self, day: date) -> Spans:
        return self.special.get(day, self.week[day.weekday()])

    def closes_at(self, moment: datetime) -> bool:
        return any(stop == moment for _, stop in self._periods(moment.date()))

    def shift(self, moment: datetime, hours: float) -> datetime:
        """That many working hours later, or earlier if they are negative."""
        left, sign = timedelta(hours=abs(hours)), -1 if hours < 0 else 1
        if not left:
            return moment
        for days in range(LONGEST_WALK):
            for start, stop in list(self._periods(moment.date() + sign * days * DAY))[::sign]:
                near, far = (min(stop, moment), start) if sign < 0 else (max(start, moment), stop)
                if left <= (room := sign * (far - near)):
                    return near + sign * left
                left -= max(room, timedelta())
        raise ValueError(f"its calendar has no {abs(hours):g} working hours near {moment:%Y-%m-%d}; give it hours")

    def between(self, first: datetime, last: datetime) -> float:
        days = (first.date() + n * DAY for n in range((last.date() - first.date()).days + 1))
        lengths = (min(stop, last) - max(start, first) for day in days for start, stop in self._periods(day))
        return sum(max(length.total_seconds(), 0) for length in lengths) / HOUR

    def record(self) -> Record:
        """As the properties of a Calendar."""
        week = []
        for spans, group in groupby(range(7), self.week.__getitem__):
            if spans:
                week.append(f"{_range([WEEKDAYS[day] for day in group], '-')} {_text(spans)}")
        runs = [(_range([str(day) for day in days], ".."), spans) for days, spans in self.runs()]
        return {
            "week": week,
            "days_off": [days for days, spans in runs if not spans],
            "exceptions": [f"{days} {_text(spans)}" for days, spans in runs if spans],
        }

    def runs(self) -> Iterator[tuple[list[date], Spans]]:
        """The special days, with neighbours that have the same hours together."""
        numbered = enumerate(sorted(self.special))
        for (_, spans), run in groupby(numbered, lambda each: (each[1] - each[0] * DAY, self.special[each[1]])):
            yield [day for _, day in run], spans

    def _periods(self, day: date) -> Iterator[tuple[datetime, datetime]]:
        midnight = datetime.combine(day, time())
        for start, stop in self.on(day):
            yield midnight + timedelta(seconds=start), midnight + timedelta(seconds=stop)


ALWAYS = Hours((((0, MIDNIGHT),),) * 7)


def weekdays(*hours: tuple[int, int]) -> Hours:
    spans = tuple((start * HOUR, stop * HOUR) for start, stop in hours)
    return Hours((spans,) * 5 + ((), ()))


def days_from(first: date, last: date) -> list[date]:
    if (last - first).days > 2 * LONGEST_WALK:
        raise ValueError(f"the period from {first} to {last} is longer than 200 years; shorten it")
    return [first + n * DAY for n in range((last - first).days + 1)]


def moment_of(moment: date, ends_day: bool = False) -> datetime:
    if isinstance(moment, datetime):
        return moment.replace(tzinfo=None)
    return datetime.combine(moment + ends_day * DAY, time())


def clock(seconds: int) -> str:
    return f"{seconds // HOUR:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _within_day(yesterday: Spans, today: Spans) -> Spans:
    spans = [*((start - MIDNIGHT, stop - MIDNIGHT) for start, stop in yesterday), *today]
    return _overlap(merged(spans), ALWAYS.week[0])


def _overlap(one: Spans, other: Spans) -> Spans:
    return merged((max(a[0], b[0]), min(a[1], b[1])) for a in one for b in other)


def _text(spans: Spans) -> str:
    return " ".join("-".join(clock(end).removesuffix(":00") for end in span) for span in spans)


def _range(members: list[str], joint: str) -> str:
    return members[0] if len(members) == 1 else f"{members[0]}{joint}{members[-1]}"
