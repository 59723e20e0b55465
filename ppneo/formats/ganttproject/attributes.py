"""Reads the attributes of a GanttProject element as typed values."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from typing import TypeVar
from xml.etree.ElementTree import Element

from ppneo.plan.values import parse_flag, parse_number, quote

Value = TypeVar("Value")


class Attributes:
    """One element. An attribute that is missing or empty gives the default, and a ValueError names a bad one."""

    def __init__(self, element: Element) -> None:
        self._element = element

    def all(self, path: str) -> Iterator["Attributes"]:
        """The elements at a path such as `tasks/task`."""
        return map(Attributes, self._element.iterfind(path))

    def has(self, path: str) -> bool:
        return self._element.find(path) is not None

    def text(self, name: str) -> str:
        return self._element.get(name, "").strip()

    def number(self, name: str, default: float = 0) -> float:
        return self._read(name, parse_number, default, "a number")

    def whole(self, name: str, default: int = 0) -> int:
        return self._read(name, int, default, "a whole number")

    def flag(self, name: str) -> bool:
        return self._read(name, parse_flag, False, "true or false")

    def day(self, name: str) -> date | None:
        return self._read(name, _day, None, "a date such as 2027-03-01")

    def key(self, name: str) -> str:
        """The key of the task or resource whose id this is. It counts from 1, as GanttProject's own exports do."""
        if not self.text(name):
            raise ValueError(f"it has no {name}; give it one")
        return str(self.whole(name) + 1)

    def _read(self, name: str, parse: Callable[[str], Value], default: Value, expected: str) -> Value:
        try:
            return parse(text) if (text := self.text(name)) else default
        except ValueError:
            raise ValueError(f"{name} is {quote(self.text(name))}; write {expected}") from None


def _day(text: str) -> date:
    """The first versions wrote the day first, with slashes."""
    return datetime.strptime(text, "%d/%m/%Y" if "/" in text else "%Y-%m-%d").date()
