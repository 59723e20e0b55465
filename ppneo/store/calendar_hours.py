"""Each calendar's hours as plain numbers, kept in the graph so that a query need not parse a calendar's text.

They are a flat list of `_Rule`s, on a private node that is named for the calendar. The calendar itself is not touched.
"""

from collections.abc import Callable, Iterator
from datetime import UTC
from typing import NamedTuple

import numpy as np

from ppneo.plan.calendars import DAY, Calendar, read_calendars
from ppneo.plan.draft import Draft
from ppneo.plan.model import Kind
from ppneo.plan.times import DAWN, HORIZON
from ppneo.plan.values import Reader
from ppneo.store import plans
from ppneo.store.batches import handles
from ppneo.store.database import Run

_ANY_WEEKDAY = 0


class _Rule(NamedTuple):
    """One span of working hours. Of the rules that fit a day, those with the highest rank hold."""

    rank: int
    first_day: int
    """Counted from 1970."""
    last_day: int
    weekday: int
    """From 1 for Monday."""
    opens: int
    """In seconds after midnight. A day off opens and closes at 0."""
    closes: int


def hours_by_id(shared: Draft) -> dict[str, list[int]]:
    """The numbers for each calendar among these nodes that has an id and can be read."""
    calendars = shared.select(shared.having(Kind.CALENDAR))
    ids = calendars.column("id").tolist()
    # Hours are by the wall clock, so the time zone plays no part here.
    read = read_calendars(Reader(calendars, np.arange(len(calendars)), ids, "Calendar", UTC))
    return {
        id: [number for rule in _rules(calendar) for number in rule]
        for id, calendar in zip(ids, read, strict=True)
        if id and calendar
    }


def followed_calendars(read: Run) -> Draft:
    return plans.read_calendar_nodes(read, handles(read, "sync/read_followed_calendars"))


def store_hours(read: Run, write: Callable[[Callable[[Run], object]], object], shared: Draft) -> None:
    """Write the hours of the calendars among these nodes for which others are stored."""
    wanted = hours_by_id(shared)
    if not wanted:
        return
    stored = {row["id"]: row["hours"] for row in read("sync/read_calendar_hours", ids=list(wanted))}
    changed = {id: hours for id, hours in wanted.items() if stored.get(id) != hours}
    if changed:
        write(lambda run: run("sync/write_calendar_hours", hours=changed))


def _rules(calendar: Calendar) -> Iterator[_Rule]:
    for weekday, spans in enumerate(calendar.week, 1):
        for opens, closes in spans:
            yield _Rule(0, DAWN // DAY, HORIZON // DAY, weekday, opens, closes)
    for rank, days in enumerate(calendar.special, 1):
        for opens, closes in days.spans or [(0, 0)]:
            yield _Rule(rank, days.first, days.last, _ANY_WEEKDAY, opens, closes)
