"""Reads many JSON objects of one kind as columns, and collects what is wrong with their shape."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import partial
from itertools import chain, count, repeat
from operator import attrgetter, is_not
from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import Ints, Objects
from ppneo.errors import PpneoError
from ppneo.plan.draft import objects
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


class Given(NamedTuple):
    """What some items of a batch have at one key."""

    item: Ints
    """The index of each."""
    values: Objects


class Batch:
    """Objects that may have the same keys, such as all the activities."""

    def __init__(
        self,
        items: Sequence[Mapping[str, Any]],
        mistakes: Mistakes,
        place: Callable[[int], Place],
        where: Callable[[int], str],
    ) -> None:
        """For the item with an index, `place` says where its mistakes come, and `where` what they call it."""
        self._items, self._mistakes, self._place, self.where = items, mistakes, place, where
        self.given = _by_key(items)
        """For each key that is used, the values other than null."""

    def check_keys(self, known: Sequence[str]) -> None:
        unknown = self.given.keys() - known
        if not unknown:
            return
        for index, item in enumerate(self._items):
            for key in item:
                if key in unknown:
                    self._mistakes.add(self._place(index), self._unknown_key, index, key, known)

    def properties(self, names: Iterable[str]) -> dict[str, Given]:
        """Those of the names that an item sets."""
        return {name: self._storable(name) for name in names if name in self.given and len(self.given[name].item)}

    def _storable(self, name: str) -> Given:
        """The values that Neo4j can hold. A plan that is given as a dict may have dates, which become text."""
        given = self.given[name]
        if _are_plainly_storable(given.values.tolist()):
            return given
        values = objects(value.isoformat() if hasattr(value, "isoformat") else value for value in given.values)
        for position, value in enumerate(values):
            elements = value if name in _PROPERTIES_WITH_LISTS and isinstance(value, list) else [value]
            if not all(map(_is_storable, elements)):
                index = int(given.item[position])
                self._mistakes.add(self._place(index), self._wrong_type, index, name)
                values[position] = None
        return Given(given.item, values)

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


def _by_key(items: Sequence[Mapping[str, Any]]) -> dict[str, Given]:
    """Lays all the items' keys and values end to end, and then picks out those of each key."""
    number_of_key: dict[str, int] = defaultdict(count().__next__)  # A new key gets the next number.
    keys = np.fromiter(map(number_of_key.__getitem__, chain.from_iterable(items)), np.int64)
    values = objects(chain.from_iterable(item.values() for item in items))
    index = np.arange(len(items)).repeat(np.fromiter(map(len, items), np.int64))

    not_null = np.flatnonzero(np.fromiter(map(is_not, values, repeat(None)), np.bool_))
    by_key = not_null[np.argsort(keys[not_null], kind="stable")]
    ends = np.cumsum(np.bincount(keys[not_null], minlength=len(number_of_key)))
    of_each_key = zip(number_of_key, np.split(by_key, ends), strict=False)
    return {key: Given(index[places], values[places]) for key, places in of_each_key}


def _are_plainly_storable(values: list[Any]) -> bool:
    """Whether all are good text or all good numbers. Nearly always so, and then no value needs a look of its own."""
    types = set(map(type, values))
    if types == {str}:
        return _is_storable("".join(values))
    return types <= {int, float, bool} and max(map(abs, values)) < _INTEGERS_BELOW


def _is_storable(value: object) -> bool:
    """Whether Neo4j can hold the value as a property."""
    if isinstance(value, str):
        return value.isascii() or not _LONE_SURROGATE.search(value)
    return isinstance(value, float) or (isinstance(value, int) and abs(value) < _INTEGERS_BELOW)
