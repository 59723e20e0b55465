"""Moments as whole seconds since 1970, and the text that people write them in."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

HOUR = 3600
NEVER = 2**62
"""Later than any time, and still safe to add to. It stands for "none" in a column of times or amounts."""
FIRST_YEAR, LAST_YEAR = 1900, 2999
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SECOND = timedelta(seconds=1)

# Results stay a day inside the years that Python can show, whatever the zone.
DAWN = (datetime(1, 1, 2, tzinfo=UTC) - EPOCH) // _SECOND
HORIZON = (datetime(9999, 12, 30, tzinfo=UTC) - EPOCH) // _SECOND

_ISO = re.compile(r"(?P<year>[+-]?\d{4,})-\d\d-\d\d(?P<time>[Tt ][^\[]+)?(?:\[(?P<zone>.+)\])?")
_UNREADABLE = "is not a time; write it as 2027-03-01 or 2027-03-01T09:00"


def parse_time(value: object) -> date | datetime:
    """ISO text as a date, a local time or a zoned time. The ValueError says what is wrong with it."""
    match = _ISO.fullmatch(value.strip()) if isinstance(value, str) else None
    if match is None:
        raise ValueError(_UNREADABLE)
    if not FIRST_YEAR <= int(match["year"]) <= LAST_YEAR:
        raise ValueError(f"is outside the years {FIRST_YEAR} to {LAST_YEAR}; correct it or remove it")
    try:
        if not match["time"]:
            return date.fromisoformat(match[0])
        without_zone_name, _, _ = match[0].partition("[")
        moment = datetime.fromisoformat(without_zone_name.upper())
    except ValueError:
        raise ValueError(_UNREADABLE) from None
    if match["zone"] and moment.tzinfo is None:
        return moment.replace(tzinfo=parse_zone(match["zone"]))
    return moment


def parse_zone(name: object) -> ZoneInfo:
    """The zone with an IANA name. The ValueError says what is wrong with it."""
    try:
        return ZoneInfo(str(name).strip())
    except (KeyError, ValueError, OSError):
        raise ValueError("names no time zone; write one such as Europe/Amsterdam") from None


def to_seconds(moment: date | datetime, zone: tzinfo, *, end_of_day: bool = False) -> int:
    """`zone` is for a time that has none. A date is the start of that day, or with `end_of_day` its end."""
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment + timedelta(days=end_of_day), time())
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
    return (moment - EPOCH) // _SECOND


def to_datetime(seconds: int, zone: tzinfo = UTC) -> datetime:
    return (EPOCH + timedelta(seconds=int(seconds))).astimezone(zone)
