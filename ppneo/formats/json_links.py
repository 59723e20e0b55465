"""The links of a JSON plan: those that nesting implies, and the *references*, by which a node names another's id."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, Objects, matches
from ppneo.formats.json_nodes import LINK_TO_HOLDER, LINKS, Nodes
from ppneo.formats.json_objects import LIST_TYPES, Batch, Given, Mistakes, Place, suggestion
from ppneo.plan.draft import Columns
from ppneo.plan.model import RELATIONSHIPS, Kind, id_space
from ppneo.plan.properties import LINK_PROPERTIES
from ppneo.plan.values import quote

_NO_ID = object()
"""In place of what cannot name a node, such as a list."""


class Links(NamedTuple):
    """A row for each link. Its ends are rows of the nodes."""

    link: Ints
    source: Ints
    target: Ints
    values: Columns
    written_at: Ints
    """The node whose reference it is, or `NONE` if nesting implies it."""


def read_links(nodes: Nodes, mistakes: Mistakes) -> Links:
    """Those of nesting first, and then the references in the order of their nodes."""
    index_of = cache(partial(_IdIndex, nodes))
    parts = [_links_of_nesting(nodes)]
    for references in _all_references(nodes, mistakes):
        parts.append(references.resolve(index_of(RELATIONSHIPS[references.link].object)))
    return _in_written_order(parts)


class _IdIndex:
    """Finds the nodes of some kinds by their ids. A repeated id finds all its nodes, and validation reports it."""

    def __init__(self, nodes: Nodes, kind: Kind) -> None:
        rows, ids = _rows_and_ids(nodes, kind)
        self._number_of_id = dict(zip(ids, range(len(ids)), strict=True))
        has_repeats = len(self._number_of_id) < len(ids)
        numbers = np.fromiter(map(self._number_of_id.get, ids), np.int64) if has_repeats else np.arange(len(ids))
        by_number = np.argsort(numbers, kind="stable")
        self._numbers, self._rows = numbers[by_number], rows[by_number]

    def find(self, named: Sequence[object]) -> tuple[Ints, Ints]:
        """Every pair of a place in `named` and the row of a node with that id."""
        if not set(map(type, named)) <= {str}:
            named = [id if isinstance(id, str | int) else _NO_ID for id in named]
        wanted = np.fromiter(map(self._number_of_id.get, named, repeat(NONE)), np.int64)
        which, found = matches(self._numbers, wanted)
        return which, self._rows[found]


class _References:
    """All that the nodes of one kind name at one key. Each is an id, or an object with an id and properties."""

    def __init__(self, nodes: Nodes, kind: Kind, key: str, mistakes: Mistakes) -> None:
        self._nodes, self._key, self._mistakes = nodes, key, mistakes
        self.link = LINKS[kind][key]
        self._key_number = list(LINKS[kind]).index(key)
        self._subjects = nodes.batches[kind]
        self._index_of_subject, self._named = _flattened(self._subjects.given[key])
        self._subject = nodes.rows_of(kind)[self._index_of_subject]

    def resolve(self, index: _IdIndex) -> Links:
        """Link each subject to every node that has the named id."""
        ids, values = self._ids_and_properties()
        which, other = index.find(ids)
        for reference in np.flatnonzero(np.bincount(which, minlength=len(ids)) == 0).tolist():
            self._mistakes.add(self._place(reference), self._unknown_id, reference, ids[reference])
        subject = self._subject[which]
        source, target = (other, subject) if RELATIONSHIPS[self.link].subject_is_target else (subject, other)
        values = {name: column[which] for name, column in values.items()}
        return Links(np.full(len(which), self.link.value), source, target, values, written_at=subject)

    def _ids_and_properties(self) -> tuple[list[Any], Columns]:
        properties = LINK_PROPERTIES[self.link]
        if not properties or set(map(type, self._named)) <= {str}:
            return self._named, {}
        items = [each if isinstance(each, Mapping) else {"id": each} for each in self._named]
        batch = Batch(items, self._mistakes, self._place, self._where)
        batch.check_keys(["id", *properties])
        values = {}
        for name, given in batch.properties(properties).items():
            values[name] = np.empty(len(items), object)
            values[name][given.item] = given.values
        return [item.get("id") for item in items], values

    def _place(self, reference: int) -> Place:
        return Place(is_in_link=True, row=int(self._subject[reference]), link_key=self._key_number, reference=reference)

    def _where(self, reference: int) -> str:
        return f"{self._key} of {self._subjects.where(int(self._index_of_subject[reference]))}"

    def _unknown_id(self, reference: int, id: object) -> str:
        kind = RELATIONSHIPS[self.link].object
        _, known = _rows_and_ids(self._nodes, id_space(kind))
        complaint = f"names {quote(id)}, which is no {kind.label.lower()} in the plan"
        return f"{self._where(reference)} {complaint}.{suggestion(id, known)}"


def _all_references(nodes: Nodes, mistakes: Mistakes) -> Iterator[_References]:
    for kind, batch in nodes.batches.items():
        yield from (_References(nodes, kind, key, mistakes) for key in LINKS[kind] if key in batch.given)


def _flattened(given: Given) -> tuple[Ints, list[Any]]:
    """Each reference, after the index of its node. A node has one of them at a key, or a list."""
    values = given.values.tolist()
    if set(map(type, values)) <= {str}:
        return given.item, values
    lists = [value if isinstance(value, LIST_TYPES) else [value] for value in values]
    return given.item.repeat(list(map(len, lists))), list(chain.from_iterable(lists))


def _rows_and_ids(nodes: Nodes, kind: Kind) -> tuple[Ints, list[Any]]:
    rows = nodes.rows_of(kind)
    return rows, nodes.values["id"][rows].tolist() if "id" in nodes.values else [None] * len(rows)


def _links_of_nesting(nodes: Nodes) -> Links:
    nested = np.flatnonzero(nodes.holder != NONE)
    link = np.empty_like(nested)
    for kind, link_to_holder in LINK_TO_HOLDER.items():
        link[nodes.kind[nested] == kind.value] = link_to_holder
    return Links(link, nested, nodes.holder[nested], values={}, written_at=np.full_like(nested, NONE))


def _in_written_order(parts: list[Links]) -> Links:
    written_at = np.concatenate([part.written_at for part in parts])
    order = np.argsort(written_at, kind="stable")
    names = dict.fromkeys(name for part in parts for name in part.values)

    def joined_values(name: str) -> Objects:
        return np.concatenate([part.values.get(name, np.empty(len(part.link), object)) for part in parts])

    return Links(
        link=np.concatenate([part.link for part in parts])[order],
        source=np.concatenate([part.source for part in parts])[order],
        target=np.concatenate([part.target for part in parts])[order],
        values={name: joined_values(name)[order] for name in names},
        written_at=written_at[order],
    )
