"""Reads and writes the cells of the Predecessors column, such as `3;8` and `7FS+2d`."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from ppneo.formats.outline.model import Predecessor, Task
from ppneo.formats.sheets import cells
from ppneo.formats.sheets.words import comparable
from ppneo.plan.values import quote

_SEPARATOR = re.compile(r"([;,|\n\uff0c\uff1b\u3001])")
_DECIMAL_COMMA = re.compile(r"([+-]\s*\d+),(\d+\s*(%|[^\W\d_]+))")
"""A comma that may be that of a lag such as `+1,5d`, and so separate no entries."""
_LAG = r"(?P<sign>[+-])\s*(?P<lag>e?[\d.][^+-]*)"
_TYPE = r"(?P<type>[^\W\d_]{2})"
_FORMS = [
    re.compile(rf"(?P<task>\d+)-{_TYPE}(?:[=>]P(?P<sign>-?)(?P<lag>\d+D))?", re.IGNORECASE),
    *(re.compile(rf"(?P<task>.*\S)\s*{end}") for end in (rf"{_TYPE}\s*{_LAG}", _TYPE, _LAG)),
]
"""GanttProject's `7-FS=P2D`; and a task with a type and a lag, with only a type, or with only a lag."""
_ID_AFTER_NAME = re.compile(r"\(ID: ?(\w+)\)")
_LONGEST_ENTRY = 200
"""Longer text is not tried against the forms, which take quadratic time."""
_MOST_SEPARATORS_IN_A_NAME = 4


@dataclass
class LinkCells:
    """Reads the cells that name other tasks."""

    tasks: Mapping[str, Task]
    """Each task under everything that it may be called, made `comparable`."""
    notation: cells.Notation
    duration_of: Callable[[Task], float]
    allows_unknown: bool
    unknown: int = 0
    """How many entries named no task, if that is allowed."""

    def parse(self, text: str) -> list[Predecessor]:
        if task := self._find(text):
            return [Predecessor(task.key)]
        entries = _ID_AFTER_NAME.findall(text) or self._entries(_DECIMAL_COMMA.sub(self._with_decimal_point, text))
        return [link for entry in entries if entry for link in self._entry(entry)]

    def _with_decimal_point(self, match: re.Match[str]) -> str:
        is_lag = match[3] == "%" or self.notation.unit(match[3])
        return f"{match[1]}.{match[2]}" if is_lag else match[0]

    def _entries(self, text: str) -> Iterator[str]:
        """Split a cell at its separators, except at those inside a task's name."""
        pieces, first = _SEPARATOR.split(text), 0
        while first < len(pieces):
            # Text and separators take turns among the pieces.
            ends = range(min(first + 2 * _MOST_SEPARATORS_IN_A_NAME + 1, len(pieces)), first + 1, -2)
            end = next((end for end in ends if self._find("".join(pieces[first:end]).strip())), first + 1)
            yield "".join(pieces[first:end]).strip()
            first = end + 1

    def _entry(self, text: str) -> list[Predecessor]:
        """One entry: a task, a task with a type or a lag, or several tasks with spaces between them."""
        if task := self._find(text):
            return [Predecessor(task.key)]
        matches = [form.fullmatch(text) for form in _FORMS] if len(text) < _LONGEST_ENTRY else []
        for match in filter(None, matches):
            if (task := self._find(match["task"])) and (type := self._type(match)):
                return [self._link(task, type, match.groupdict())]
        if all(found := [self._find(word) for word in text.split()]):
            return [Predecessor(task.key) for task in found if task]
        if self.allows_unknown:
            self.unknown += 1
            return []
        raise ValueError(
            f"names {quote(text)}, no task of this file; write an ID, as in 7 or 7FS+2d, "
            f"with any of the types {self.notation.words.choices('link_types')}"
        )

    def _find(self, name: str) -> Task | None:
        """The task of this name. A spreadsheet may have turned the id 7 into 7.0."""
        return self.tasks.get(comparable(name)) or self.tasks.get(name.removesuffix(".0"))

    def _type(self, match: re.Match[str]) -> str | None:
        """None if the entry has two letters that are no type, or if a dash in it is part of a tracker's key."""
        if word := match.groupdict().get("type"):
            return self.notation.words.meaning("link_types", word)
        return None if self.allows_unknown else "FS"

    def _link(self, task: Task, type: str, parts: Mapping[str, str | None]) -> Predecessor:
        """The link that one of `_FORMS` matched. A lag in percent is a share of the predecessor's duration."""
        text = (parts.get("lag") or "0").strip()
        if text.endswith("%"):
            lag = cells.Length(cells.number(text[:-1]) / 100 * self.duration_of(task))
        elif "type" not in parts and parts["sign"] == "-" and text.isdecimal():
            raise ValueError("may be a range or a lead; list the tasks, as in 3;4, or write a lead as 3FS-4d")
        else:
            lag = self.notation.length(text, "day")
        return Predecessor(task.key, type, -lag.hours if parts.get("sign") == "-" else lag.hours, lag.elapsed)


def text(link: Predecessor) -> str:
    """One link as an entry of a cell."""
    if link.lag_hours:
        unit = "eh" if link.elapsed else "h"
        return f"{link.task}{link.type}{cells.decimal(link.lag_hours, '+')}{unit}"
    return link.task if link.type == "FS" else link.task + link.type
