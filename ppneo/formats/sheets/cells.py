"""Numbers, durations and flags as people type them. A ValueError says how to write them instead."""

import re
from typing import NamedTuple

from ppneo.plan.values import parse_number

UNCALCULATED = "\0formula"
"""Stands for a formula whose result the workbook does not hold."""

_SPELLINGS = {
    "m min mins minute minutes": (1 / 60, 1 / 60),
    "h hr hrs hour hours": (1, 1),
    "d dy dys day days": (8, 24),
    "w wk wks week weeks": (40, 168),
    "mo mon mons month months": (160, 720),
}
_TRUTH = dict.fromkeys(("yes", "y", "true", "1", "x", "done"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
_PRIORITIES = {"critical": 2, "urgent": 2, "high": 1, "medium": 0, "normal": 0, "low": -1}
_PART = re.compile(r"(\d[\d.,' ]*(?:e[+-]?\d+)?|[.,]\d+)\s*([a-z]*)\.?\s*")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


class Length(NamedTuple):
    hours: float
    elapsed: bool = False


UNITS = {
    prefix + name: Length(hours[bool(prefix)], bool(prefix))
    for names, hours in _SPELLINGS.items()
    for name in names.split()
    for prefix in ("", "e")
}


def number(text: str, decimal_comma: bool = False) -> float:
    """`decimal_comma` says that the file comes from where 1.500 may be fifteen hundred."""
    text = re.sub(r"(?<=\d)[\s'](?=\d{3}\b)", "", text.strip())
    if (grouped := _GROUPED.fullmatch(text)) and (grouped[1] == "," or decimal_comma):
        raise ValueError(f"is ambiguous; write {text.replace(grouped[1], '')} or {text}0")
    if "," in text and "." in text:
        text = text.replace(min(",.", key=text.rindex), "")
    return parse_number(text.replace(",", "."))


def length(text: str, unit: str, decimal_comma: bool = False) -> Length:
    """Such as `3d`, `1,5 h`, `1d 4h`, `2 edays` or `1:30`. A bare number is in `unit`."""
    text = " ".join(text.lower().removesuffix("?").split())
    if clock := _CLOCK.fullmatch(text):
        return Length(sum(int(part or 0) / 60**place for place, part in enumerate(clock.groups())))
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or any((name or unit) not in UNITS for _, name in parts):
        raise ValueError("is no length of time; write one such as 3d, 1.5h or 2w")
    hours = sum(number(amount, decimal_comma) * UNITS[name or unit].hours for amount, name in parts)
    return Length(hours, UNITS[parts[0][1] or unit].elapsed)


def flag(text: str) -> bool:
    if text.lower() not in _TRUTH:
        raise ValueError("is neither yes nor no; write one of them")
    return _TRUTH[text.lower()]


def priority(text: str) -> float:
    return _PRIORITIES[text.lower()] if text.lower() in _PRIORITIES else number(text)


def decimal(value: float, sign: str = "") -> str:
    """Exact to the second as hours, and never with three decimals, which could be read as thousands."""
    text = f"{value:{sign}.7f}".rstrip("0").rstrip(".")
    return text + "0" if _GROUPED.fullmatch(text) else text
