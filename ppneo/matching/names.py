"""Vertices by name: checks a caller's edges, and numbers the vertices in the order that breaks ties.

That order is integers by value, and then text.
"""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Floats, Ints
from ppneo.errors import PpneoError
from ppneo.matching.graph import Edges

Name = int | str
Names = NDArray[Any]
"""Machine integers if all the names fit, which is much faster, and otherwise Python's own integers and strings."""
NamedEdge = tuple[Name, Name, float]
HEAVIEST = 1e200
"""The largest weight that is accepted, so that no sum of weights overflows."""

_WORTH_A_TABLE = 2
"""Integers are numbered without sorting if their range is at most this many times their count."""


class NamedEdges(NamedTuple):
    """Edges between named vertices, as columns."""

    ends: Names
    """A row of two names for each edge."""
    weight: Floats

    @classmethod
    def of(cls, edges: Iterable[NamedEdge]) -> "NamedEdges":
        edges = list(edges)
        names = [name for u, v, _ in edges for name in (u, v)]
        return cls(as_names(names).reshape(-1, 2), np.array([weight for _, _, weight in edges], np.float64))

    @classmethod
    def joined(cls, pieces: Iterable["NamedEdges"]) -> "NamedEdges":
        ends, weights = zip(cls.of([]), *pieces, strict=True)
        return cls(np.concatenate(ends), np.concatenate(weights))

    def split(self, count: int) -> list["NamedEdges"]:
        """That many runs of consecutive edges, of about the same length."""
        return list(map(NamedEdges, np.array_split(self.ends, count), np.array_split(self.weight, count)))


class Numbered(NamedTuple):
    """Edges and their updates, with a number in place of each name."""

    names: Names
    """The name of each vertex."""
    edges: Edges
    updates: Edges


def as_names(names: Sequence[Name]) -> Names:
    all_fit_int64 = all(isinstance(name, int) and abs(name) < 2**63 for name in names)
    return np.array(names, np.int64 if all_fit_int64 else object)


def number_vertices(edges: NamedEdges, updates: NamedEdges) -> Numbered:
    columns = (edges.ends[:, 0], updates.ends[:, 0], edges.ends[:, 1], updates.ends[:, 1])
    names, numbers = number_names(np.concatenate(columns))
    u, v = np.split(numbers, 2)
    edge_count = len(edges.weight)
    return Numbered(
        names=names,
        edges=Edges(u[:edge_count], v[:edge_count], edges.weight),
        updates=Edges(u[edge_count:], v[edge_count:], updates.weight),
    )


def number_names(mentions: Names) -> tuple[Names, Ints]:
    """The different names in their order, and the place among them of each mention."""
    if mentions.dtype == object:
        names = sorted(set(mentions), key=name_order)
        number_of = {name: number for number, name in enumerate(names)}
        return np.array(names, object), np.array([number_of[name] for name in mentions], np.int64)
    if len(mentions) == 0:
        return mentions, mentions
    least, most = int(mentions.min()), int(mentions.max())
    if most - least > _WORTH_A_TABLE * len(mentions):
        return np.unique(mentions, return_inverse=True)

    offsets = mentions - least if least else mentions
    is_mentioned = np.zeros(most - least + 1, np.bool_)
    is_mentioned[offsets] = True
    number_at_offset = is_mentioned.cumsum() - 1
    return np.flatnonzero(is_mentioned) + least, number_at_offset[offsets]


def name_order(name: Name) -> tuple[bool, Name]:
    """The key by which Python sorts names."""
    return isinstance(name, str), name


def checked_edges(edges: Iterable[Sequence[Any]], argument: str, may_delete: bool = False) -> Iterable[NamedEdge]:
    """Each of a caller's edges as it comes, checked. `argument` names them in an error."""
    return (checked_edge(edge, f"{argument}[{index}]", may_delete) for index, edge in enumerate(edges))


def checked_edge(edge: Sequence[Any], where: str, may_delete: bool = False) -> NamedEdge:
    """A caller's edge in plain Python types, with a weight of 0 for a deletion. `where` names it in the error."""
    try:
        u, v, weight = (*edge, 0.0) if may_delete and len(edge) == 2 else edge
        weight = float(weight)
        if -HEAVIEST <= weight <= HEAVIEST:
            return plain_name(u), plain_name(v), weight
    except (TypeError, ValueError, OverflowError, PpneoError):
        pass
    raise PpneoError(
        f"{where} is {edge!r}. Give (u, v, weight): two integers or strings, and a finite number up to {HEAVIEST:g}."
    )


def plain_name(name: object) -> Name:
    """A caller's vertex, checked. NumPy's integers and strings become Python's own."""
    if type(name) is int or type(name) is str:
        return name
    if isinstance(name, Integral):
        return int(name)
    if isinstance(name, str):
        return str(name)
    raise PpneoError(f"{name!r} is no vertex. Give an integer or a string.")
