"""Reads the values of an XML element as numbers and the like. Each format says where an element keeps them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Self, TypeVar
from xml.etree.ElementTree import Element

from ppneo.plan.values import parse_number, quote

Value = TypeVar("Value")


class TypedElement(ABC):
    """One element. A value that is missing or empty gives the default, and a ValueError names an unreadable one."""

    def __init__(self, element: Element) -> None:
        self._element = element

    @abstractmethod
    def text(self, name: str) -> str:
        """The value of this name without the spaces around it, or "" if there is none."""

    def all(self, path: str) -> Iterator[Self]:
        """The elements at a path such as `Tasks/Task`."""
        return map(type(self), self._element.iterfind(path))

    def has(self, path: str) -> bool:
        return self._element.find(path) is not None

    def number(self, name: str, default: float = 0) -> float:
        return self._read(name, parse_number, default, "a number")

    def whole(self, name: str, default: int = 0) -> int:
        return self._read(name, int, default, "a whole number")

    def _read(self, name: str, parse: Callable[[str], Value], default: Value, expected: str) -> Value:
        try:
            return parse(text) if (text := self.text(name)) else default
        except ValueError:
            raise ValueError(f"{name} is {quote(self.text(name))}; write {expected}") from None
