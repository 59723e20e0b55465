"""Working hours by the wall clock, which is all that project tools know of them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import reduce
from itertools import groupby

from ppneo.plan.draft import Record

Spans = tuple[tuple[int, int], ...]
"""A day's working hours, in minutes after its midnight."""

DAY = timedelta(days=1)
MIDNIGHT = 24 * 60
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
LONGEST_WALK = 100 * 366


@dataclass(frozen=True)
class Hours:
    week: tuple[Spans, ...]
    special: dict[date, Spans] = field(default_factory=dict)

    @staticmethod
    def of(calendar: Record) -> "Hours":
        import re

        def spans(line):
            return tuple(
                (int(a) * 60 + int(b), int(c) * 60 + int(d))
                for a, b, c, d in re.findall(r"(\d\d):(\d\d)-(\d\d):(\d\d)", line)
            )

        week = [()] * 7
        for line in calendar.get("week", ["Mon-Fri 09:00-17:00"]):
            d = line.split()[0].split("-")
            for n in range(WEEKDAYS.index(d[0]), WEEKDAYS.index(d[-1]) + 1):
                week[n] = spans(line)
        special = {}
        for line in [*calendar.get("exceptions", []), *calendar.get("days_off", [])]:
            d = [date.fromisoformat(x) for x in line.split()[0].split("..")]
            special |= dict.fromkeys(days_from(d[0], d[-1]), spans(line))
        return Hours(tuple(week), special)

    @staticmethod
    def common(calendars: list["Hours"]) -> "Hours":
        """The hours in which all of them are open."""
        days = {day for each in calendars for day in each.special}
        week = (reduce(_overlap, spans) for spans in zip(*(each.week for each in calendars), strict=True))
        return Hours(tuple(week), {day: reduce(_overlap, (each.on(day) for each in calendars)) for day in days})

    @property
    def per_week(self) -> float:
        return sum(stop - start for spans in self.week for start, stop in spans) / 60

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
        return sum(max(length.total_seconds(), 0) for length in lengths) / 3600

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
            yield midnight + timedelta(minutes=start), midnight + timedelta(minutes=stop)


ALWAYS = Hours((((0, MIDNIGHT),),) * 7)


def weekdays(*spans: tuple[int, int]) -> Hours:
    return Hours((spans,) * 5 + ((), ()))


def days_from(first: date, last: date) -> list[date]:
    if (last - first).days > 2 * LONGEST_WALK:
        raise ValueError(f"the period from {first} to {last} is longer than 200 years; shorten it")
    return [first + n * DAY for n in range((last - first).days + 1)]


def moment_of(moment: date, ends_day: bool = False) -> datetime:
    if isinstance(moment, datetime):
        return moment.replace(tzinfo=None)
    return datetime.combine(moment + ends_day * DAY, time())


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _overlap(one: Spans, other: Spans) -> Spans:
    shared = ((max(a[0], b[0]), min(a[1], b[1])) for a in one for b in other)
    return tuple((start, stop) for start, stop in shared if start < stop)


def _text(spans: Spans) -> str:
    return " ".join(f"{clock(start)}-{clock(stop)}" for start, stop in spans)


def _range(members: list[str], joint: str) -> str:
    return members[0] if len(members) == 1 else f"{members[0]}{joint}{members[-1]}"
