"""Reads and writes the cells of the Predecessors column, such as `3;8` and `7FS+2d`."""

import re
from collections.abc import Mapping

from ppneo.formats.outline.model import Predecessor, Task
from ppneo.formats.sheets import cells
from ppneo.plan.values import quote

_DECIMAL_COMMA = re.compile(rf"([+-]\s*\d+),(\d+\s*(?:%|(?:{'|'.join(cells.UNITS)})\b))", re.IGNORECASE)
"""The comma in a lag such as `+1,5d`, which does not separate two entries."""
_LAG = r"(?P<sign>[+-])\s*(?P<lag>[\d.][^+-]*)"
_TYPE = "(?P<type>FS|SS|FF|SF)"
_FORMS = [re.compile(rf"(?P<task>.*\S)\s*{end}", re.IGNORECASE) for end in (rf"{_TYPE}\s*{_LAG}", _TYPE, _LAG)]
"""A task with a type and a lag, with only a type, or with only a lag."""
_LONGEST_ENTRY = 200
"""Longer text is not tried against the forms, which take quadratic time."""


def parse(text: str, tasks: Mapping[str, Task]) -> list[Predecessor]:
    """The links of one cell. `tasks` holds each task under everything that it may be called, in lower case."""
    # A name may hold a separator itself, so the whole cell is tried first.
    if task := _find(text, tasks):
        return [Predecessor(task.key)]
    entries = [entry.strip() for entry in re.split(r"[;,|\n]", _DECIMAL_COMMA.sub(r"\1.\2", text))]
    return [link for entry in entries if entry for link in _entry(entry, tasks)]


def _entry(text: str, tasks: Mapping[str, Task]) -> list[Predecessor]:
    """One entry: a task, a task with a type or a lag, or several tasks with spaces between them."""
    if task := _find(text, tasks):
        return [Predecessor(task.key)]
    for form in _FORMS if len(text) < _LONGEST_ENTRY else ():
        if (match := form.fullmatch(text)) and (task := _find(match["task"], tasks)):
            return [_link(task, match.groupdict())]
    if all(found := [_find(word, tasks) for word in text.split()]):
        return [Predecessor(task.key) for task in found if task]
    raise ValueError(f"names {quote(text)}, no task of this file; write an ID, as in 7 or 7FS+2d")


def _find(name: str, tasks: Mapping[str, Task]) -> Task | None:
    """The task of this name. A spreadsheet may have turned the id 7 into 7.0."""
    return tasks.get(name.casefold()) or tasks.get(name.removesuffix(".0"))


def _link(task: Task, parts: Mapping[str, str]) -> Predecessor:
    """The link that one of `_FORMS` matched. A lag in percent is a share of the predecessor's duration."""
    text = parts.get("lag", "0").strip()
    if text.endswith("%"):
        lag = cells.Length(cells.number(text[:-1]) / 100 * task.hours)
    elif "sign" in parts and "type" not in parts and parts["sign"] == "-" and text.isdecimal():
        raise ValueError("may be a range or a lead; list the tasks, as in 3;4, or write a lead as 3FS-4d")
    else:
        lag = cells.length(text, "d")
    hours = -lag.hours if parts.get("sign") == "-" else lag.hours
    return Predecessor(task.key, parts.get("type", "FS").upper(), hours, lag.elapsed)


def text(link: Predecessor) -> str:
    """One link as an entry of a cell."""
    if link.lag_hours:
        unit = "eh" if link.elapsed else "h"
        return f"{link.task}{link.type}{cells.decimal(link.lag_hours, '+')}{unit}"
    return link.task if link.type == "FS" else link.task + link.type
