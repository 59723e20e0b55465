"""A plan as somebody wrote it, before any of it is trusted."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ppneo.arrays import Flags, Ints, Objects, find
from ppneo.plan.model import Kind, Link

Columns = dict[str, Objects]
Record = Mapping[str, Any]


@dataclass(frozen=True)
class Draft:
    """Nodes and links, with a column for each property and None where it is not set.

    A node is known by its handle: its internal id in Neo4j, or its place in a file. Handles ascend.
    A link's source is always one of the nodes; its target may lie outside.
    """

    handle: Ints
    kind: Ints
    """Each node's `Kind`."""
    values: Columns
    link: Ints
    """Each link's `Link`."""
    source: Ints
    """A handle, as is `target`."""
    target: Ints
    link_values: Columns = field(default_factory=dict)

    @classmethod
    def of(cls, nodes: Sequence[tuple[Kind, Record]], links: Sequence[tuple[Link, int, int, Record]]) -> Self:
        """From a record for each node and link. Links name nodes by their place."""
        kind = np.array([kind for kind, _ in nodes], np.int64)
        values = _columns([record for _, record in nodes])
        ends = [(link, source, target) for link, source, target, _ in links]
        link, source, target = np.array(ends, np.int64).reshape(-1, 3).T
        link_values = _columns([record for *_, record in links])
        return cls(np.arange(len(nodes)), kind, values, link, source, target, link_values)

    def __len__(self) -> int:
        return len(self.handle)

    def __add__(self, other: "Draft") -> "Draft":
        """The nodes of both, which must have none in common, and all their links."""
        handle = np.concatenate([self.handle, other.handle])
        order = np.argsort(handle, kind="stable")
        return Draft(
            handle=handle[order],
            kind=np.concatenate([self.kind, other.kind])[order],
            values={
                name: np.concatenate([self.column(name), other.column(name)])[order]
                for name in self.values | other.values
            },
            link=np.concatenate([self.link, other.link]),
            source=np.concatenate([self.source, other.source]),
            target=np.concatenate([self.target, other.target]),
            link_values={
                name: np.concatenate([self.link_column(name), other.link_column(name)])
                for name in self.link_values | other.link_values
            },
        )

    def select(self, keep: Flags) -> "Draft":
        """Some of the nodes, with the links that leave them."""
        links = keep[self.rows(self.source)]
        return Draft(
            handle=self.handle[keep],
            kind=self.kind[keep],
            values={name: column[keep] for name, column in self.values.items()},
            link=self.link[links],
            source=self.source[links],
            target=self.target[links],
            link_values={name: column[links] for name, column in self.link_values.items()},
        )

    def subgraph(self, keep: Flags) -> "Draft":
        """Some of the nodes, with the links among them."""
        some = self.select(keep)
        inside = some.rows(some.target) >= 0
        link_values = {name: column[inside] for name, column in some.link_values.items()}
        return replace(
            some,
            link=some.link[inside],
            source=some.source[inside],
            target=some.target[inside],
            link_values=link_values,
        )

    def with_values_of(self, some: "Draft") -> "Draft":
        """With the properties that some of the nodes now have. Columns that stay the same are shared."""
        rows, values = self.rows(some.handle), dict(self.values)
        for name in self.values | some.values:
            # By their text, because 1, 1.0 and true are equal in Python and differ to the validation.
            if repr(self.column(name)[rows].tolist()) != repr(some.column(name).tolist()):
                values[name] = self.column(name).copy()
                values[name][rows] = some.column(name)
        return replace(self, values=values)

    def having(self, kind: Kind) -> Flags:
        """Whether each node has any of these labels."""
        return (self.kind & kind.value).astype(np.bool_)

    def column(self, name: str) -> Objects:
        """A property of every node, also if none has it."""
        return self.values[name] if name in self.values else np.empty(len(self), object)

    def link_column(self, name: str) -> Objects:
        return self.link_values[name] if name in self.link_values else np.empty(len(self.link), object)

    def rows(self, handles: Ints) -> Ints:
        """The row of each of these nodes, or -1 for one that is not in the draft."""
        return find(self.handle, handles)

    def text_ids(self, rows: Ints) -> list[str | None]:
        """The ids by which a statement confirms these nodes, with None for one that is no text."""
        return [id if type(id) is str else None for id in self.column("id")[rows].tolist()]

    def names(self) -> list[str]:
        """The kind, id and name of every node, in an order that does not depend on their handles."""
        return sorted(map(repr, zip(self.kind.tolist(), self.column("id"), self.column("name"), strict=True)))

    def record(self, row: int) -> dict[str, Any]:
        """The properties that one node has."""
        return {name: column[row] for name, column in self.values.items() if column[row] is not None}

    def link_record(self, row: int) -> dict[str, Any]:
        return {name: column[row] for name, column in self.link_values.items() if column[row] is not None}


def objects(values: Iterable[Any]) -> Objects:
    """A column of whatever is given; `np.array` would turn a list of lists into a matrix."""
    return np.fromiter(values, object)


def is_set(column: Objects) -> Flags:
    """Whether each value is other than None."""
    found: Flags = np.not_equal(column, np.array(None))
    return found


def _columns(records: Sequence[Record]) -> Columns:
    names = dict.fromkeys(name for record in records for name in record)
    return {name: objects(record.get(name) for record in records) for name in names}
