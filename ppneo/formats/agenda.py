"""Somebody's scheduled work as iCalendar."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from uuid import NAMESPACE_URL, uuid5

from icalendar import Calendar, Event

from ppneo.formats.replacing import replacing

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f]")


def write_agenda(person: str, activities: Iterable[tuple[str, str, Sequence[datetime]]], path: Path) -> None:
    """An event for each stretch of each (id, name, times). Its UID lasts, so a calendar program updates it."""
    agenda = Calendar(version="2.0", prodid="-//ppneo//agenda//EN")
    agenda.add("x-wr-calname", _CONTROL.sub(" ", person))
    for id, name, times in activities:
        for number, (start, stop) in enumerate(zip(times[::2], times[1::2], strict=True)):
            agenda.add_component(_event(f"ppneo:{id}:{number}", name, start, stop))
    with replacing(path) as new:
        new.write_bytes(agenda.to_ical())


def _event(key: str, name: str, start: datetime, stop: datetime) -> Event:
    event = Event(uid=str(uuid5(NAMESPACE_URL, key)))
    event.add("summary", _CONTROL.sub(" ", name))
    event.add("dtstamp", datetime.now(UTC))
    event.add("dtstart", start.astimezone(UTC))
    if stop > start:
        event.add("dtend", stop.astimezone(UTC))
    return event
