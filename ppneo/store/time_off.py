"""When the calendars that jobs follow are closed, which the chart shades."""

from collections.abc import Iterable, Iterator
from datetime import tzinfo
from itertools import pairwise
from typing import Any

import numpy as np

from ppneo.plan.calendars import WEEK, Calendar, merged, read_calendars
from ppneo.plan.draft import Draft
from ppneo.plan.hours import Hours, hours_of
from ppneo.plan.model import Kind
from ppneo.plan.times import HORIZON
from ppneo.plan.values import Reader
from ppneo.store.database import Database
from ppneo.store.facts import moment

MOST_WEEKS = 260


def time_off(database: Database, zone: tzinfo, ids: Iterable[str], start: int, stop: int) -> dict[str, list[Any]]:
    """For each calendar: closes, opens, closes, opens, ... between two times, for five years at most."""
    stop = min(stop, start + MOST_WEEKS * WEEK)
    calendars = followed_calendars(database, zone, ids)
    return {
        id: [moment(time, zone) for time in _closed(hours_of(calendar), start, stop)]
        for id, calendar in calendars.items()
    }


def followed_calendars(database: Database, zone: tzinfo, followed: Iterable[str]) -> dict[str, Calendar]:
    """The calendars with these ids, without those that cannot be read."""
    rows = database.read("reports/calendars", ids=sorted(set(followed)))
    ids = [row["id"] for row in rows]
    draft = Draft.of([(Kind.CALENDAR, dict(row)) for row in rows], [])
    calendars = read_calendars(Reader(draft, np.arange(len(ids)), ids, "Calendar", zone))
    return {id: calendar for id, calendar in zip(ids, calendars, strict=True) if calendar}


def _closed(hours: Hours, start: int, stop: int) -> list[int]:
    """Closes, opens, closes, opens and so on. The first and the last closed period may be empty."""
    return [start, *(time for span in merged(_open(hours, start, stop)) for time in span), stop]


def _open(hours: Hours, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """The open periods between two times, week by week. Those of a week that lie outside come out empty."""
    stretches = pairwise(np.clip([*hours.begins, HORIZON], start, stop).tolist())
    for (begin, end), shift, week in zip(stretches, hours.shift.tolist(), hours.week.tolist(), strict=True):
        first_week_start = begin - (begin + shift) % WEEK
        for week_start in range(first_week_start, end, WEEK):
            for opens, closes in hours.weeks[week]:
                yield max(week_start + opens, begin), min(week_start + closes, end)
