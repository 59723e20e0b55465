"""Dates as people type them. Whether the day or the month comes first is never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from dateutil import parser

from ppneo.plan.times import parse_time

_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.IGNORECASE)
_YEAR_LAST = re.compile(r"(?P<first>\d\d?)[./-] ?(?P<second>\d\d?)[./-] ?(?P<year>\d{4}|\d\d)\b(?P<rest>.*)")
_SERIAL = re.compile(r"[2-7]\d{4}(?:\.\d+)?")
"""A date that lost its format: a spreadsheet's count of days, here between the years 1954 and 2119."""
_SERIAL_ZERO = datetime(1899, 12, 30)
_DEFAULTS = datetime(2000, 1, 1, 0), datetime(2004, 5, 5, 4)
_UNREADABLE = "is not a date; write it as 2027-03-01 or 2027-03-01 09:00"


def evident_order(texts: Iterable[str]) -> str | None:
    """The order, "dmy" or "mdy", in which all of these are dates. None if both fit, or neither."""
    pairs = [match for text in texts if (match := _YEAR_LAST.match(_WEEKDAY.sub("", text)))]
    month_groups = {"dmy": "second", "mdy": "first"}
    orders = [order for order, month in month_groups.items() if all(int(pair[month]) <= 12 for pair in pairs)]
    return orders[0] if len(orders) == 1 else None


def moment(text: str, order: str | None) -> date:
    """A cell as a date, or as a datetime if it has a time of day."""
    text = _WEEKDAY.sub("", text)
    with suppress(ValueError):
        return parse_time(text)
    if _SERIAL.fullmatch(text):
        found = _SERIAL_ZERO + timedelta(seconds=round(float(text) * 86400))
        return found if "." in text else found.date()
    if match := _YEAR_LAST.fullmatch(text):
        text = _year_first(match, order)
    return parse_time(_in_words(text).isoformat())


def _year_first(match: re.Match[str], order: str | None) -> str:
    """Rewrite a date such as 01/02/27 with the year first, then the month, so that it has one meaning."""
    first, second, year, rest = match.groups()
    if order is None and int(first) != int(second) and max(int(first), int(second)) <= 12:
        raise ValueError("may have its day or its month first; add --date-order dmy or --date-order mdy")
    if order is None and int(first) != int(second):
        raise ValueError("is not in the order of the other dates; write all of them as 2027-03-01")
    day, month = (second, first) if order == "mdy" else (first, second)
    if int(month) > 12:
        raise ValueError(f"has no month {month}; check --date-order")
    return f"{year if len(year) == 4 else f'20{year}'}-{month}-{day}{rest}"


def _in_words(text: str) -> date:
    """Read a date in any wording. It is parsed with two defaults, so what it leaves open shows as a difference."""
    try:
        one, other = (parser.parse(text, default=default, tzinfos=_offset) for default in _DEFAULTS)
    except (ValueError, OverflowError):
        raise ValueError(_UNREADABLE) from None
    if one.date() != other.date():
        raise ValueError(_UNREADABLE)
    return one if one == other else one.date()


def _offset(name: str | None, seconds: int | None) -> int | None:
    """A zone's name with no offset, such as CST, is refused because it has several meanings."""
    if name and seconds is None:
        raise ValueError(name)
    return seconds
