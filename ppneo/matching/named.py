"""`ppneo.match` and `ppneo match`: matching for graphs whose vertices have names.

This checks the input, numbers the vertices, runs an algorithm, and gives the pairs their names back.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, Objects
from ppneo.errors import PpneoError
from ppneo.matching.algorithms import check_algorithm, run_algorithm
from ppneo.matching.graph import Edges
from ppneo.matching.updates import after_updates, build_with_room, locate
from ppneo.ranks.assemble import assemble_team, count_ranks
from ppneo.ranks.team import Team

Name = int | str
HEAVIEST = 1e200
"""The largest weight that is accepted, so that no sum of weights overflows."""


@dataclass(frozen=True)
class Matching:
    """The matched pairs in ascending order, and the sum of their weights."""

    weight: float
    pairs: list[tuple[Name, Name]]


class NamedEdges(NamedTuple):
    """Edges between named vertices, as columns."""

    ends: Ints | Objects
    """A row of two names for each edge. It holds machine integers if all names fit, which is much faster."""
    weight: Floats

    @classmethod
    def of(cls, edges: Sequence[tuple[Name, Name, float]]) -> "NamedEdges":
        names = [name for u, v, _ in edges for name in (u, v)]
        all_fit_int64 = all(isinstance(name, int) and abs(name) < 2**63 for name in names)
        ends = np.array(names, np.int64 if all_fit_int64 else object).reshape(-1, 2)
        return cls(ends, np.array([weight for _, _, weight in edges], np.float64))


class _Numbered(NamedTuple):
    """The input with a number in place of each name."""

    names: Ints | Objects
    """The name of each vertex."""
    edges: Edges
    updates: Edges


def match(
    edges: Iterable[Sequence[Any]],
    *,
    algorithm: str | None = None,
    updates: Iterable[Sequence[Any]] | None = None,
    ranks: int = 1,
) -> Matching:
    """Find a heavy matching among `edges`, each `(u, v, weight)`. A vertex is an integer or a string.

    Of the `updates`, `(u, v, weight)` adds or changes an edge and `(u, v)` deletes it. The algorithm is
    `localmax` unless named, or `dynamic` if there are updates. More than one rank needs the extra `mpi`.
    """
    named_edges = NamedEdges.of([_checked_edge(edge, f"edges[{index}]") for index, edge in enumerate(edges)])
    if updates is None:
        return match_named(named_edges, None, algorithm, ranks)
    checked = [_checked_edge(edge, f"updates[{index}]", may_delete=True) for index, edge in enumerate(updates)]
    return match_named(named_edges, NamedEdges.of(checked), algorithm, ranks)


def match_named(edges: NamedEdges, updates: NamedEdges | None, algorithm: str | None, ranks: int | Team) -> Matching:
    """As `match`, for edges that are checked already. `ranks` may also be a team that is running."""
    if algorithm is None:
        algorithm = "localmax" if updates is None else "dynamic"
    check_algorithm(algorithm, count_ranks(ranks))

    numbered = _number_vertices(edges, updates or NamedEdges.of([]))
    names = numbered.names
    graph = build_with_room(len(names), numbered.edges, numbered.updates)
    located_updates = locate(graph, numbered.updates)
    with assemble_team(ranks, most=len(names)) as team:
        mate = run_algorithm(algorithm, team, graph, located_updates)

    lower_ends = np.flatnonzero(mate > np.arange(len(mate)))
    pairs = zip(names[lower_ends].tolist(), names[mate[lower_ends]].tolist(), strict=True)
    matched_weight = after_updates(graph, located_updates).matched_weights(mate)
    return Matching(weight=math.fsum(matched_weight[lower_ends]), pairs=list(pairs))


def _number_vertices(edges: NamedEdges, updates: NamedEdges) -> _Numbered:
    """Number the vertices in the order that breaks ties: integers by value, then text."""
    ends = np.append(edges.ends, updates.ends)
    if ends.dtype == object:
        names = np.array(sorted(set(ends), key=lambda name: (isinstance(name, str), name)), object)
        number_of = {name: number for number, name in enumerate(names)}
        numbers = np.array([number_of[name] for name in ends], np.int64)
    else:
        names, numbers = np.unique(ends, return_inverse=True)

    u, v = numbers[0::2], numbers[1::2]
    edge_count = len(edges.weight)
    return _Numbered(
        names=names,
        edges=Edges(u[:edge_count], v[:edge_count], edges.weight),
        updates=Edges(u[edge_count:], v[edge_count:], updates.weight),
    )


def _checked_edge(edge: Sequence[Any], where: str, may_delete: bool = False) -> tuple[Name, Name, float]:
    """A caller's edge in plain Python types, with a weight of 0 for a deletion. `where` names it in the error."""
    try:
        is_deletion = may_delete and len(edge) == 2
        u, v, weight = (*edge, 0.0) if is_deletion else edge
        if abs(float(weight)) <= HEAVIEST:
            return _plain_name(u), _plain_name(v), float(weight)
    except (TypeError, ValueError, OverflowError):
        pass
    raise PpneoError(
        f"{where} is {edge!r}. Give (u, v, weight): two integers or strings, and a finite number up to {HEAVIEST:g}."
    )


def _plain_name(name: object) -> Name:
    """NumPy's integers and strings become Python's own."""
    if isinstance(name, Integral):
        return int(name)
    if isinstance(name, str):
        return str(name)
    raise TypeError
