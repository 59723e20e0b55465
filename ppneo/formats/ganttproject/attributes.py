"""Reads the attributes of a GanttProject element as typed values."""

from datetime import date, datetime

from ppneo.formats.typed_element import TypedElement
from ppneo.plan.values import parse_flag


class Attributes(TypedElement):
    """An element whose values are its attributes."""

    def text(self, name: str) -> str:
        return self._element.get(name, "").strip()

    def flag(self, name: str) -> bool:
        return self._read(name, parse_flag, False, "true or false")

    def day(self, name: str) -> date | None:
        return self._read(name, _day, None, "a date such as 2027-03-01")

    def key(self, name: str) -> str:
        """The key of the task or resource whose id this is. It counts from 1, as GanttProject's own exports do."""
        if not self.text(name):
            raise ValueError(f"it has no {name}; give it one")
        return str(self.whole(name) + 1)


def _day(text: str) -> date:
    """The first versions wrote the day first, with slashes."""
    return datetime.strptime(text, "%d/%m/%Y" if "/" in text else "%Y-%m-%d").date()
