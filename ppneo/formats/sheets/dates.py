"""Dates as people and programs write them. Whether the day or the month comes first is never guessed in silence."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from dateutil import parser

from ppneo.formats.sheets.words import Words
from ppneo.plan.times import parse_time

_WORD = re.compile(r"[^\W\d_]+")
_LEADING_WORD = re.compile(r"([^\W\d_]+(?:-[^\W\d_]+)?)\.?,?\s+(.*)")
_EAST_ASIAN_WEEKDAY = re.compile(r"\([^\W\d_a-zA-Z]{1,3}\)|(?:星期|周|週)\w|\w(?:曜日|요일)")
_EAST_ASIAN_DATE = re.compile(r"(\d\d)?(\d\d) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]")
_YEAR_FIRST = re.compile(r"^(\d{4})[./-] ?(\d\d?)[./-] ?(\d\d?)\b\.?")
_THREE_NUMBERS = re.compile(r"(\d\d?)[./-] ?(\d\d?)[./-] ?(\d{4}|\d\d?)\b\.?(?P<rest>.*)")
_DOTTED_HALF_OF_DAY = re.compile(r"\b([ap])\. ?m\b\.?", re.IGNORECASE)
_HALF_OF_DAY_FIRST = re.compile(r"\b([AP]M) ?(\d\d?:\d\d(?::\d\d)?)")
_SERIAL = re.compile(r"[2-7]\d{4}(?:\.\d+)?")
"""A date that lost its format: a spreadsheet's count of days, here between the years 1954 and 2119."""
_SERIAL_ZERO = datetime(1899, 12, 30)
_DEFAULTS = datetime(2000, 1, 1, 0), datetime(2004, 5, 5, 4)
_UNREADABLE = "is not a date; write it as 2027-03-01 or 2027-03-01 09:00"


class Order(NamedTuple):
    """How a sheet means a date such as 01/02/27."""

    name: str | None
    """"dmy", "mdy" or "ymd". None if there is no telling."""
    is_assumed: bool = False
    """Whether only the custom of its language or tool speaks for it, and another order would give other dates."""


def order_of(texts: Iterable[str], words: Words) -> Order:
    """The order in which all of these are dates. Of several, the one that gives their weekdays, else the usual one."""
    split = (_split_weekday(text, words) for text in set(texts))
    written = [(match, weekday) for text, weekday in split if (match := _THREE_NUMBERS.match(text))]
    orders = ("dmy", "mdy", "ymd") if words.date_order == "ymd" else ("dmy", "mdy")
    readings = {order: [_day(match, order) for match, _ in written] for order in orders}
    possible = [order for order in orders if all(readings[order])]

    def has_right_weekdays(order: str) -> bool:
        days = zip(readings[order], written, strict=True)
        return all(day and weekday in (None, day.isoweekday()) for day, (_, weekday) in days)

    likely = list(filter(has_right_weekdays, possible)) or possible
    if likely and all(readings[order] == readings[likely[0]] for order in likely):
        return Order(likely[0])
    return Order(words.date_order, is_assumed=True) if words.date_order in likely else Order(None)


def moment(text: str, order: str | None, words: Words) -> date:
    """A cell as a date, or as a datetime if it has a time of day."""
    text, _ = _split_weekday(text, words)
    with suppress(ValueError):
        return parse_time(text)
    if _SERIAL.fullmatch(text):
        found = _SERIAL_ZERO + timedelta(seconds=round(float(text) * 86400))
        return found if "." in text else found.date()
    if match := _THREE_NUMBERS.fullmatch(text):
        text = f"{_certain_day(match, order)} {match['rest']}"
    return parse_time(_in_words(_in_english(text, words)).isoformat())


def _split_weekday(text: str, words: Words) -> tuple[str, int | None]:
    """The date without its weekday, and that weekday from 1 for Monday, if it stands in front."""
    text = _EAST_ASIAN_WEEKDAY.sub("", unicodedata.normalize("NFKC", text)).strip()
    if not (match := _LEADING_WORD.fullmatch(text)) or not (weekday := words.meaning("weekdays", match[1])):
        return text, None
    word, rest = match.groups()
    # "mar" is Tuesday in three languages, and March in English.
    has_own_month = _THREE_NUMBERS.match(rest) or _YEAR_FIRST.match(rest) or _has_month(rest, words)
    if _has_month(word, words) and not has_own_month:
        return text, None
    return rest, int(weekday)


def _has_month(text: str, words: Words) -> bool:
    return any(words.meaning("date_words", word) not in (None, "AM", "PM", "at") for word in _WORD.findall(text))


def _day(match: re.Match[str], order: str) -> date | None:
    """The date that three numbers are in this order, or None if they are none."""
    parts = dict(zip(order, match.groups(), strict=False))
    year = int(parts["y"]) + (0 if len(parts["y"]) == 4 else 2000)
    with suppress(ValueError):
        return date(year, int(parts["m"]), int(parts["d"])) if len(parts["y"]) > 1 else None
    return None


def _certain_day(match: re.Match[str], order: str | None) -> date:
    """The date in the sheet's order. A sheet with none may only have dates that are the same in either."""
    day_first, month_first = _day(match, "dmy"), _day(match, "mdy")
    if day := (_day(match, order) if order else day_first if day_first == month_first else None):
        return day
    if not day_first and not month_first:
        raise ValueError(_UNREADABLE)
    if order:
        raise ValueError(f"is no date in the order {order}; check --date-order")
    if day_first and month_first:
        raise ValueError("may have its day or its month first; add --date-order dmy or --date-order mdy")
    raise ValueError("is not in the order of the other dates; write all of them as 2027-03-01")


def _in_english(text: str, words: Words) -> str:
    """The date as dateutil reads it."""

    def translated(match: re.Match[str]) -> str:
        meaning = words.meaning("date_words", match[0])
        return " " if meaning == "at" else meaning or match[0]

    text = _EAST_ASIAN_DATE.sub(lambda date: f"{date[1] or 20}{date[2]}-{date[3]}-{date[4]} ", text)
    text = _YEAR_FIRST.sub(r"\1-\2-\3 ", text)
    text = _WORD.sub(translated, _DOTTED_HALF_OF_DAY.sub(r"\1m", text))
    return _HALF_OF_DAY_FIRST.sub(r"\2 \1", text)


@lru_cache(maxsize=10_000)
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
