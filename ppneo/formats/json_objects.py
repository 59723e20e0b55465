"""Reads many JSON objects of one kind as columns, and collects what is wrong with their shape."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, partial
from itertools import chain
from operator import attrgetter
from types import NoneType
from typing import Any, NamedTuple

from ppneo.errors import PpneoError
from ppneo.plan.draft import Columns, objects
from ppneo.plan.properties import INPUTS, PRIVATE, InputType
from ppneo.plan.values import quote

LIST_TYPES = (list, tuple)
"""A plan that is given as a dict may hold tuples."""
_PROPERTIES_WITH_LISTS = [each.name for each in INPUTS if each.type is InputType.LINES]
_MOST_MISTAKES = 20
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")
_INTEGERS_BELOW = 2**63


class Place(NamedTuple):
    """Orders the mistakes: those in nodes come first, by row, and then those in links, as they were written."""

    is_in_link: bool = False
    row: int = 0
    link_key: int = 0
    reference: int = 0


class _Mistake(NamedTuple):
    place: Place
    sentence: Callable[[], str]


class Mistakes:
    """Those of one document. Looking for a similar word is slow, so only the ones that are shown are put in words."""

    def __init__(self) -> None:
        self._found: list[_Mistake] = []

    def add(self, place: Place, sentence: Callable[..., str], *arguments: object) -> None:
        self._found.append(_Mistake(place, partial(sentence, *arguments)))

    def refuse(self, origin: str) -> None:
        """Raise the first few, if there are any. `origin` names the document."""
        if not self._found:
            return
        shown = sorted(self._found, key=attrgetter("place"))[:_MOST_MISTAKES]
        lines = [mistake.sentence() for mistake in shown]
        if len(self._found) > len(shown):
            lines.append(f"and {len(self._found) - len(shown)} more.")
        raise PpneoError("\n".join(f"{origin}: {line}" for line in lines))


@dataclass
class Batch:
    """Objects that may have the same keys, such as all the activities."""

    items: Sequence[Mapping[str, Any]]
    mistakes: Mistakes
    place: Callable[[int], Place]
    """Of the item with this index."""
    where: Callable[[int], str]
    """What a message calls the item with this index."""

    @cached_property
    def used_keys(self) -> set[str]:
        return set(chain.from_iterable(self.items))

    def column(self, key: str) -> list[Any]:
        """What each item has at the key, or None."""
        return [item.get(key) for item in self.items]

    def check_keys(self, known: Sequence[str]) -> None:
        unknown = self.used_keys.difference(known)
        if not unknown:
            return
        for index, item in enumerate(self.items):
            for key in item:
                if key in unknown:
                    self.mistakes.add(self.place(index), self._unknown_key, index, key, known)

    def properties(self, names: Iterable[str]) -> Columns:
        """A column for each of these that an item sets."""
        columns = {name: self._storable_column(name) for name in names if name in self.used_keys}
        return {name: objects(column) for name, column in columns.items() if any(each is not None for each in column)}

    def _storable_column(self, name: str) -> list[Any]:
        """A plan that is given as a dict may hold dates, which become text."""
        column = self.column(name)
        if _is_plainly_storable(column):
            return column
        for index, value in enumerate(column):
            if hasattr(value, "isoformat"):
                value = column[index] = value.isoformat()
            elements = value if name in _PROPERTIES_WITH_LISTS and isinstance(value, list) else [value]
            if value is not None and not all(map(_is_storable, elements)):
                self.mistakes.add(self.place(index), self._wrong_type, index, name)
                column[index] = None
        return column

    def _unknown_key(self, index: int, key: object, known: Sequence[str]) -> str:
        public = [name for name in known if not name.startswith(PRIVATE)]
        advice = suggestion(key, public) or f" Use {', '.join(public)}."
        return f"{self.where(index)} has the unknown key {quote(key)}.{advice}"

    def _wrong_type(self, index: int, name: str) -> str:
        return f"{name} of {self.where(index)} must be text, a number, true or false."


def suggestion(word: object, known: Collection[object]) -> str:
    """A sentence that offers the most similar known word, if one is similar."""
    matches = get_close_matches(str(word).lower(), [each for each in known if isinstance(each, str)], 1)
    return f" Did you mean {quote(matches[0])}?" if matches else ""


def _is_plainly_storable(column: list[Any]) -> bool:
    """Whether it is all good text or all good numbers. Nearly always so, and then no value needs a look of its own."""
    types = set(map(type, column)) - {NoneType}
    if types <= {str}:
        return _is_storable("".join(filter(None, column)))
    return types <= {int, float, bool} and max(map(abs, filter(None, column)), default=0) < _INTEGERS_BELOW


def _is_storable(value: object) -> bool:
    """Whether Neo4j can hold the value as a property."""
    if isinstance(value, str):
        return value.isascii() or not _LONE_SURROGATE.search(value)
    return isinstance(value, float) or (isinstance(value, int) and abs(value) < _INTEGERS_BELOW)
