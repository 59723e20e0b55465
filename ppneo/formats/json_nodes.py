"""The nodes of a JSON plan: the objects in its sections, and those that are nested in its deliverables."""

from bisect import bisect_right
from collections import deque
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints
from ppneo.formats.json_objects import LIST_TYPES, Batch, Mistakes, Place
from ppneo.plan.draft import Columns
from ppneo.plan.model import RELATIONSHIPS, Kind, Link
from ppneo.plan.properties import PROPERTIES
from ppneo.plan.values import quote

SECTIONS = {
    "calendars": Kind.CALENDAR,
    "people": Kind.PERSON,
    "roles": Kind.ROLE,
    "deliverables": Kind.DELIVERABLE,
    "activities": Kind.ACTIVITY,
}
LINKS = {kind: {each.json_key: link for link, each in RELATIONSHIPS.items() if kind in each.subject} for kind in Kind}
"""For each kind of node, the keys that hold its links."""
LINK_TO_HOLDER = {Kind.DELIVERABLE: Link.PART_OF, Kind.ACTIVITY: Link.PRODUCES}
"""The link from a nested job to the deliverable that holds it."""
_NESTED = {"parts": Kind.DELIVERABLE, "activities": Kind.ACTIVITY}
"""The lists that a deliverable may hold, with the kind of their items."""


class Nodes(NamedTuple):
    """A row for each node."""

    kind: Ints
    holder: Ints
    """The row of the deliverable that it is nested in, or `NONE`."""
    values: Columns
    batches: dict[Kind, Batch]
    """The objects of each kind, in the order of their rows."""

    def rows_of(self, kind: Kind) -> Ints:
        return np.flatnonzero(self.kind & kind.value)


def read_nodes(document: Mapping[str, Any], mistakes: Mistakes) -> Nodes:
    """The nodes with their properties. Their links are left to `json_links.py`."""
    rows = _Rows(document, mistakes)
    nodes = Nodes(rows.kind, rows.holder, values={}, batches={})
    for kind in SECTIONS.values():
        of_kind = nodes.rows_of(kind)
        batch = nodes.batches[kind] = rows.batch(of_kind.tolist())
        batch.check_keys([*PROPERTIES[kind], *LINKS[kind], *(_NESTED if kind is Kind.DELIVERABLE else ())])
        for name, given in batch.properties(PROPERTIES[kind]).items():
            column = nodes.values.setdefault(name, np.empty(len(nodes.kind), object))
            column[of_kind[given.item]] = given.values
    return nodes


class _List(NamedTuple):
    """A section, or a list that a deliverable holds."""

    key: str
    kind: Kind
    items: object
    holder: int = NONE
    """That deliverable's row."""


class _ReadList(NamedTuple):
    source: _List
    first_row: int
    numbers: Sequence[int]
    """For each of its nodes, which item of the list it is, counting from 1."""


class _Rows:
    """Gives each node's object a row, list by list. A queue takes the place of recursion, so any depth is read."""

    def __init__(self, document: Mapping[str, Any], mistakes: Mistakes) -> None:
        self._mistakes = mistakes
        self._items: list[Mapping[str, Any]] = []
        self._read: list[_ReadList] = []
        self._unread = deque(_List(key, kind, document.get(key)) for key, kind in SECTIONS.items())
        while self._unread:
            self._read_list(self._unread.popleft())

        lengths = [len(each.numbers) for each in self._read]
        self.kind = np.array([each.source.kind for each in self._read], np.int64).repeat(lengths)
        self.holder = np.array([each.source.holder for each in self._read], np.int64).repeat(lengths)

    def batch(self, rows: list[int]) -> Batch:
        return Batch(
            items=[self._items[row] for row in rows],
            mistakes=self._mistakes,
            place=lambda index: Place(row=rows[index]),
            where=lambda index: self._where(rows[index]),
        )

    def _where(self, row: int) -> str:
        """What a message calls a node: by its id, or else by the way to it."""
        way = []
        while row != NONE:
            read = self._read[bisect_right(self._read, row, key=attrgetter("first_row")) - 1]
            if "id" in self._items[row]:
                way.append(f"{read.source.kind.label.lower()} {quote(self._items[row]['id'])}")
                break
            way.append(f"item {read.numbers[row - read.first_row]} of {read.source.key}")
            row = read.source.holder
        return " of ".join(way)

    def _read_list(self, source: _List) -> None:
        first_row = len(self._items)
        numbers, items = self._objects_in(source)
        if source.holder != NONE:
            items = [{"position": number, **item} for number, item in zip(numbers, items, strict=True)]
        self._items += items
        self._read.append(_ReadList(source, first_row, numbers))
        if source.kind is Kind.DELIVERABLE:
            self._unread += (
                _List(key, kind, item[key], holder=row)
                for row, item in enumerate(items, first_row)
                for key, kind in _NESTED.items()
                if key in item
            )

    def _objects_in(self, source: _List) -> tuple[Sequence[int], Sequence[Mapping[str, Any]]]:
        """The objects in a list, after their numbers in it. Anything else is a mistake."""
        items, first_row = source.items, len(self._items)
        if not isinstance(items, LIST_TYPES):
            if items is not None:
                self._mistakes.add(Place(row=first_row), self._no_list, source)
            return [], []
        if set(map(type, items)) <= {dict}:
            return range(1, len(items) + 1), items
        numbers: list[int] = []
        for number, item in enumerate(items, 1):
            if isinstance(item, Mapping):
                numbers.append(number)
            else:
                self._mistakes.add(Place(row=first_row + len(numbers)), self._no_object, source, number)
        return numbers, [items[number - 1] for number in numbers]

    def _where_list(self, source: _List) -> str:
        return source.key if source.holder == NONE else f"{source.key} of {self._where(source.holder)}"

    def _no_list(self, source: _List) -> str:
        return f"{self._where_list(source)} must be a list; put it in [ ]."

    def _no_object(self, source: _List, number: int) -> str:
        return f"item {number} of {self._where_list(source)} must be an object; put it in {{ }}."
