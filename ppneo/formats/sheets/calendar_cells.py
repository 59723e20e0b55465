"""A calendar in one cell: in full, as `Office: Mon-Fri 08:00-16:00; 2027-03-02; Europe/Amsterdam`, or only by name."""

import re

from ppneo.formats.outline.hours import WEEKDAYS
from ppneo.plan.draft import Record

_NAMED = re.compile(r"(?P<name>[^:;]+):(?:\s+(?P<definition>.*))?", re.DOTALL)
_CLOSED = "closed"
"""The word for a calendar with no usual hours. With no word on them it would get the default week."""


def parse(text: str) -> tuple[str, Record | None]:
    """The calendar's key, and its properties unless the cell only names it."""
    if ":" not in text:
        return text, None
    named = _NAMED.fullmatch(text)
    name, definition = (named["name"].strip(), named["definition"] or "") if named else (text, text)
    lists: dict[str, list[str]] = {}
    others: dict[str, object] = {"name": name}
    for line in filter(None, map(str.strip, definition.split(";"))):
        if line[0].isdigit():
            lists.setdefault("exceptions" if ":" in line else "days_off", []).append(line)
        elif line[:3].title() in WEEKDAYS:
            lists.setdefault("week", []).append(line)
        elif line == _CLOSED:
            others["week"] = []
        else:
            others["timezone"] = line
    return name, others | lists


def label(name: str) -> str:
    """The name as a cell can hold it. A spreadsheet would turn one such as `007` into a number or a time."""
    words = re.sub("[:;]", " ", name).split()
    return " ".join(words if any(map(str.isalpha, name)) else ["Calendar", *words])


def text(name: str, calendar: Record) -> str:
    """The cell that spells a calendar out in full."""
    lines = [_CLOSED] if calendar.get("week") == [] else []
    for key in ("week", "days_off", "exceptions", "timezone"):
        value = calendar.get(key, [])
        lines += map(str, value) if isinstance(value, list) else [str(value)]
    return f"{name}: {'; '.join(lines)}".rstrip()
