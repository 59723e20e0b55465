"""The typed children of an MS Project XML element. A ValueError names the one that cannot be read."""

import re
from collections.abc import Callable, Iterator
from datetime import datetime, time
from typing import TypeVar
from xml.etree.ElementTree import Element

from ppneo.plan.values import parse_flag, parse_number, quote

LINK_TYPES = ("FF", "FS", "SF", "SS")
NORMAL_PRIORITY = 500
LAG_UNITS_IN_AN_HOUR = 600

_AMOUNT = r"(?:(\d+(?:\.\d+)?){})?"
_DURATION = re.compile("P(?:0Y)?(?:0M)?{}(?:T{}{}{})?".format(*map(_AMOUNT.format, "DHMS")))
_ELAPSED_FORMATS = (4, 6, 8, 10, 12, 20)
_PERCENT_FORMATS = (19, 20)
_ESTIMATED = 32

Value = TypeVar("Value")


class Fields:
    def __init__(self, element: Element) -> None:
        self._element = element

    def all(self, path: str) -> Iterator["Fields"]:
        return map(Fields, self._element.iterfind(path))

    def has(self, path: str) -> bool:
        return self._element.find(path) is not None

    def text(self, name: str) -> str:
        return (self._element.findtext(name) or "").strip()

    def number(self, name: str, default: float = 0) -> float:
        return self._read(name, parse_number, default, "a number")

    def whole(self, name: str, default: int = 0) -> int:
        return self._read(name, int, default, "a whole number")

    def flag(self, name: str, default: bool = False) -> bool:
        return self._read(name, parse_flag, default, "0 or 1")

    def hours(self, name: str, default: float = 0) -> float:
        return self._read(name, _hours, default, "a duration such as PT8H0M0S")

    def time(self, name: str) -> datetime | None:
        return self._read(name, _time, None, "a time such as 2027-03-01T08:00:00")

    def seconds(self, name: str) -> int:
        return self._read(name, _seconds, 0, "a time of day such as 08:00:00")

    def is_elapsed(self, format: str) -> bool:
        return self.whole(format) % _ESTIMATED in _ELAPSED_FORMATS

    def is_percent(self, format: str) -> bool:
        return self.whole(format) % _ESTIMATED in _PERCENT_FORMATS

    def _read(self, name: str, parse: Callable[[str], Value], default: Value, expected: str) -> Value:
        try:
            return parse(text) if (text := self.text(name)) else default
        except ValueError:
            raise ValueError(f"{name} is {quote(self.text(name))}; write {expected}") from None


def _hours(text: str) -> float:
    if not (match := _DURATION.fullmatch(text)):
        raise ValueError(text)
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
    return days * 24 + hours + minutes / 60 + seconds / 3600


def _time(text: str) -> datetime | None:
    return None if text == "NA" else datetime.fromisoformat(text).replace(tzinfo=None)


def _seconds(text: str) -> int:
    clock = time.fromisoformat(re.sub("^24", "00", text))
    return clock.hour * 3600 + clock.minute * 60 + clock.second
