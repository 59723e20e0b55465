"""One thing that differs between the inputs of two versions of a plan, in words."""

from datetime import date, tzinfo
from enum import Enum, auto
from typing import NamedTuple

from ppneo.plan.times import HOUR, NEVER, to_datetime

_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


class Aspect(Enum):
    """How a change can move work."""

    EXISTENCE = auto()
    """The job was added, removed, finished or reopened."""
    WORK = auto()
    TIMING = auto()
    """What it waits for: links, its place and its dates."""
    STAFFING = auto()
    """Who does it, and what their roles and people are like."""
    HOURS = auto()
    """When its calendars are open."""
    PRIORITY = auto()
    TURN = auto()
    DEADLINE = auto()
    TIE_BREAK = auto()


class Change(NamedTuple):
    sentence: str
    aspect: Aspect
    delay: int | None = None
    """The open seconds by which it makes the job later, where that is known."""


def hours_in_words(seconds: float) -> str:
    return f"{round(abs(seconds) / HOUR, 2):g} h"


def time_in_words(time: int, zone: tzinfo) -> str:
    return "none" if abs(time) >= NEVER else f"{to_datetime(time, zone):%Y-%m-%d %H:%M}"


def days_in_words(first: date, last: date) -> str:
    """Such as "on 8 March" or "8 to 12 March"."""
    until = f"{last.day} {_MONTHS[last.month - 1]}"
    if first == last:
        return f"on {until}"
    is_same_month = (first.year, first.month) == (last.year, last.month)
    return f"{first.day} to {until}" if is_same_month else f"{first.day} {_MONTHS[first.month - 1]} to {until}"
