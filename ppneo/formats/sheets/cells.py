"""Numbers, durations and flags as people type them. A ValueError says how to write them instead."""

import re
from typing import NamedTuple

from ppneo.plan.values import parse_number

UNCALCULATED = "\0formula"
"""Stands for a formula whose result the workbook does not hold."""

# The spellings of each unit, with its hours in working time and in elapsed time.
_SPELLINGS = {
    "m min mins minute minutes": (1 / 60, 1 / 60),
    "h hr hrs hour hours": (1, 1),
    "d dy dys day days": (8, 24),
    "w wk wks week weeks": (40, 168),
    "mo mon mons month months": (160, 720),
}
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x", "done"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
_PRIORITIES = {"critical": 2, "urgent": 2, "high": 1, "medium": 0, "normal": 0, "low": -1}
_AMOUNT_AND_UNIT = re.compile(r"(\d[\d.,' ]*(?:e[+-]?\d+)?|[.,]\d+)\s*([a-z]*)\.?\s*")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
"""Such as 1,500 or 1.500, where the mark may be a decimal one or may separate thousands."""


class Length(NamedTuple):
    """A length of time. Elapsed hours pass day and night; the others are working hours."""

    hours: float
    elapsed: bool = False


def _units() -> dict[str, Length]:
    units = {}
    for spellings, (working_hours, elapsed_hours) in _SPELLINGS.items():
        for name in spellings.split():
            units[name] = Length(working_hours)
            units[f"e{name}"] = Length(elapsed_hours, elapsed=True)
    return units


UNITS = _units()
"""The length of each unit by its spelling. An `e` in front makes it elapsed time, as in MS Project."""


def number(text: str, decimal_comma: bool = False) -> float:
    """A number with either decimal mark. `decimal_comma` says that in this file 1.500 may be fifteen hundred."""
    # Spaces and apostrophes can only separate thousands.
    text = re.sub(r"(?<=\d)[\s'](?=\d{3}\b)", "", text.strip())
    if match := _MAYBE_THOUSANDS.fullmatch(text):
        mark = match[1]
        if mark == "," or decimal_comma:
            raise ValueError(f"is ambiguous; write {text.replace(mark, '')} or {text}0")
    if "," in text and "." in text:
        # Of the two marks, the one that comes last is the decimal one.
        thousands_mark = min(",.", key=text.rindex)
        text = text.replace(thousands_mark, "")
    return parse_number(text.replace(",", "."))


def length(text: str, unit: str, decimal_comma: bool = False) -> Length:
    """Such as `3d`, `1,5 h`, `1d 4h`, `2 edays` or `1:30`. A bare number is in `unit`."""
    # MS Project marks an estimate with a question mark.
    text = " ".join(text.lower().removesuffix("?").split())
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return Length(sum([float(hours), minutes / 60, seconds / 3600]))
    parts = [(amount, name or unit) for amount, name in _AMOUNT_AND_UNIT.findall(text)]
    has_other_text = bool(_AMOUNT_AND_UNIT.sub("", text))
    if not parts or has_other_text or any(name not in UNITS for _, name in parts):
        raise ValueError("is no length of time; write one such as 3d, 1.5h or 2w")
    total = sum(number(amount, decimal_comma) * UNITS[name].hours for amount, name in parts)
    _, first_unit = parts[0]
    return Length(total, UNITS[first_unit].elapsed)


def flag(text: str) -> bool:
    if text.lower() not in _FLAGS:
        raise ValueError("is neither yes nor no; write one of them")
    return _FLAGS[text.lower()]


def capacity(text: str, decimal_comma: bool = False) -> float:
    """How many there are of a resource, as `3` or as `300%`."""
    count = number(text.removesuffix("%"), decimal_comma) / (100 if text.endswith("%") else 1)
    if count <= 0:
        raise ValueError("is not above 0; write how many people or machines there are, as in 3 or 300%")
    return count


def priority(text: str) -> float:
    """A number, or a word such as `high`."""
    return _PRIORITIES[text.lower()] if text.lower() in _PRIORITIES else number(text)


def decimal(value: float, sign: str = "", places: int = 7) -> str:
    """A number as text for `number` to read back. `sign` is "+" to write a plus sign too.

    As hours it is exact to the second. It never has three decimals, which could be read as thousands.
    """
    text = f"{value:{sign}.{places}f}".rstrip("0").rstrip(".")
    return text + "0" if _MAYBE_THOUSANDS.fullmatch(text) else text
