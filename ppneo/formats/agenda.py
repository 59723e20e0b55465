"""Somebody's scheduled work as iCalendar (RFC 5545).

A calendar program knows an event by its UID, and takes a change only with a higher SEQUENCE. An export stores
nothing, and the last one may have been moved away, so the SEQUENCE comes from the clock.
"""

import re
import time
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from uuid import NAMESPACE_URL, uuid5

from icalendar import Calendar, Component, Event, Timezone, TimezoneStandard, vText

from ppneo.replacing import replacing

# Seconds since then fit a SEQUENCE, which is a signed 32-bit integer, until 2088.
_SEQUENCE_EPOCH = datetime(2020, 1, 1, tzinfo=UTC)
_HIGHEST_SEQUENCE = 2**31 - 1
_CONTENT = ("summary", "dtstart", "dtend")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]")
_ESCAPES = str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,", "\n": "\\n"})


def write_agenda(person: str, activities: Iterable[tuple[str, str, Sequence[datetime]]], path: Path) -> None:
    """Write an event for each stretch of work. An activity is its id, its name, and start, stop, start, stop, ...

    An event has the same UID in every export, so a calendar program updates it.
    """
    events = [
        _event(f"ppneo:{id}:{number}", name, start, stop)
        for id, name, times in activities
        for number, (start, stop) in enumerate(zip(times[::2], times[1::2], strict=True))
    ]
    _add_sequences(events, _earlier_events(path))

    agenda = Calendar(version="2.0", prodid="-//ppneo//agenda//EN")
    agenda["x-wr-calname"] = _SafeText(person.replace("\n", " "))
    for event in events:
        agenda.add_component(event)
    if not events:
        # A calendar must hold a component, and a time zone is one that shows nothing.
        agenda.add_component(_utc_zone())
    with replacing(path) as new:
        new.write_bytes(agenda.to_ical())


class _SafeText(vText):
    """Text with spaces for the control characters that the format forbids.

    It escapes itself, because the library turns the `\\N` of `C:\\New` into a line break.
    """

    def to_ical(self) -> bytes:
        return _CONTROL.sub(" ", str(self)).translate(_ESCAPES).encode()


def _event(key: str, name: str, start: datetime, stop: datetime) -> Event:
    event = Event(uid=str(uuid5(NAMESPACE_URL, key)))
    event["summary"] = _SafeText(name)
    event.add("dtstamp", datetime.now(UTC))
    event.add("dtstart", start.astimezone(UTC))
    if stop > start:
        event.add("dtend", stop.astimezone(UTC))
    return event


def _add_sequences(events: list[Event], earlier: dict[str, Component]) -> None:
    """An event that is unchanged since the earlier file keeps its SEQUENCE. Any other gets a higher one."""
    changed = []
    for event in events:
        before = earlier.get(str(event["uid"]), Event())
        if _content(before) == _content(event):
            event.add("sequence", _sequence(before))
        else:
            changed.append((event, _sequence(before)))
    second = _next_second() if changed else 0
    for event, last_sequence in changed:
        # The earlier file may come from a machine whose clock is ahead.
        event.add("sequence", min(max(second, last_sequence + 1), _HIGHEST_SEQUENCE))


def _next_second() -> int:
    """Wait for the clock's next whole second and give its number, so that no later export gets the same."""
    elapsed = (datetime.now(UTC) - _SEQUENCE_EPOCH).total_seconds()
    second = int(elapsed) + 1
    time.sleep(second - elapsed)
    return second


def _earlier_events(path: Path) -> dict[str, Component]:
    """The events of the file that is about to be replaced, by UID. It may be missing, or be no calendar."""
    try:
        events = Calendar.from_ical(path.read_bytes()).walk("VEVENT") if path.is_file() else []
    except Exception:  # The parser lets through whatever a damaged file makes it raise.
        return {}
    return {str(event.get("uid")): event for event in events}


def _content(event: Component) -> list[object]:
    """What a reader sees of an event, as it is written."""
    values = [event.get(name) for name in _CONTENT]
    return [_SafeText(value).to_ical() if isinstance(value, str) else value for value in values]


def _sequence(event: Component) -> int:
    """The event's SEQUENCE, or 0 if it has no valid one."""
    sequence = event.get("sequence")
    return sequence if isinstance(sequence, int) and sequence > 0 else 0


def _utc_zone() -> Timezone:
    rule = TimezoneStandard()
    rule.add("dtstart", datetime(1970, 1, 1))
    rule.add("tzoffsetfrom", timedelta())
    rule.add("tzoffsetto", timedelta())
    zone = Timezone(tzid="UTC")
    zone.add_component(rule)
    return zone
