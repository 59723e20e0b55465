"""Reads the children of an MS Project XML element as typed values, and names the format's numeric codes."""

import re
from datetime import datetime, time

from ppneo.formats.typed_element import TypedElement
from ppneo.plan.values import parse_flag

LINK_TYPES = ("FF", "FS", "SF", "SS")
"""By their number in a link's Type."""
NO_UID = -1
WORK_RESOURCE = 1
"""The Type of a resource that works, as opposed to a material or a cost."""
FIXED_UNITS, FIXED_DURATION = 0, 1
"""The Type of a task."""
EXCEPTION_DAY_TYPE = 0
NORMAL_PRIORITY = 500
"""Priorities run from 0 to 1000, and this one is ppneo's 0."""
ROUNDING_OF_UNITS = 0.005
"""Tools may write units as whole percentages."""
ROUNDING_HOURS = 0.1
"""Stored dates may be this far from what the durations give."""
LAG_UNITS_IN_AN_HOUR = 600
"""A lag is written in tenths of a minute."""

_AMOUNT = r"(?:(\d+(?:\.\d+)?){})?"
_DURATION = re.compile("P(?:0Y)?(?:0M)?{}(?:T{}{}{})?".format(*map(_AMOUNT.format, "DHMS")))
_ELAPSED_FORMATS = (4, 6, 8, 10, 12, 20)
_PERCENT_FORMATS = (19, 20)
_ESTIMATED = 32
"""Added to the number of a format for a duration that is shown with a question mark."""


def weekday_of(day_type: int) -> int:
    """A DayType counts from 1 on Sunday, and Python's weekday from 0 on Monday."""
    return (day_type - 2) % 7


class Fields(TypedElement):
    """An element whose values are its children."""

    def text(self, name: str) -> str:
        return (self._element.findtext(name) or "").strip()

    def flag(self, name: str, default: bool = False) -> bool:
        return self._read(name, parse_flag, default, "0 or 1")

    def hours(self, name: str, default: float = 0) -> float:
        return self._read(name, _hours, default, "a duration such as PT8H0M0S")

    def time(self, name: str) -> datetime | None:
        return self._read(name, _time, None, "a time such as 2027-03-01T08:00:00")

    def seconds(self, name: str) -> int:
        """A time of day, in seconds from midnight."""
        return self._read(name, _seconds, 0, "a time of day such as 08:00:00")

    def is_elapsed(self, format: str) -> bool:
        """Whether the child of this name, a DurationFormat or a LagFormat, means elapsed time."""
        return self.whole(format) % _ESTIMATED in _ELAPSED_FORMATS

    def is_percent(self, format: str) -> bool:
        return self.whole(format) % _ESTIMATED in _PERCENT_FORMATS


def _hours(text: str) -> float:
    if not (match := _DURATION.fullmatch(text)):
        raise ValueError(text)
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
    return days * 24 + hours + minutes / 60 + seconds / 3600


def _time(text: str) -> datetime | None:
    return None if text == "NA" else datetime.fromisoformat(text).replace(tzinfo=None)


def _seconds(text: str) -> int:
    """Some tools write midnight as 24:00:00, which is read as 0."""
    clock = time.fromisoformat(re.sub("^24", "00", text))
    return clock.hour * 3600 + clock.minute * 60 + clock.second
