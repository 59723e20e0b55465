"""Cells such as `3;8` and `7FS+2d`."""

import re
from collections.abc import Mapping

from ppneo.formats.outline.model import Predecessor, Task
from ppneo.formats.sheets import cells
from ppneo.plan.values import quote

_DECIMAL_COMMA = re.compile(rf"([+-]\s*\d+),(\d+\s*(?:%|(?:{'|'.join(cells.UNITS)})\b))", re.IGNORECASE)
_LAG = r"(?P<sign>[+-])\s*(?P<lag>[\d.][^+-]*)"
_TYPE = "(?P<type>FS|SS|FF|SF)"
_FORMS = [re.compile(rf"(?P<task>.*\S)\s*{end}", re.IGNORECASE) for end in (rf"{_TYPE}\s*{_LAG}", _TYPE, _LAG)]
_LONGEST = 200


def parse(text: str, tasks: Mapping[str, Task]) -> list[Predecessor]:
    """`tasks` holds each task under everything that it may be called, in lower case."""
    if whole := _find(text, tasks):
        return [Predecessor(whole.key)]
    entries = [entry.strip() for entry in re.split(r"[;,|\n]", _DECIMAL_COMMA.sub(r"\1.\2", text))]
    return [link for entry in entries if entry for link in _entry(entry, tasks)]


def _entry(text: str, tasks: Mapping[str, Task]) -> list[Predecessor]:
    if task := _find(text, tasks):
        return [Predecessor(task.key)]
    for form in _FORMS if len(text) < _LONGEST else ():
        if (match := form.fullmatch(text)) and (task := _find(match["task"], tasks)):
            return [_link(task, match.groupdict())]
    if all(found := [_find(word, tasks) for word in text.split()]):
        return [Predecessor(task.key) for task in found if task]
    raise ValueError(f"names {quote(text)}, no task of this file; write an ID, as in 7 or 7FS+2d")


def _find(name: str, tasks: Mapping[str, Task]) -> Task | None:
    return tasks.get(name.casefold()) or tasks.get(name.removesuffix(".0"))


def _link(task: Task, parts: Mapping[str, str]) -> Predecessor:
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
    lag = f"{cells.decimal(link.lag_hours, '+')}{'eh' if link.elapsed else 'h'}" if link.lag_hours else ""
    return link.task + (link.type if lag or link.type != "FS" else "") + lag
