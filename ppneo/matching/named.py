"""Matching for graphs whose vertices have names: the door for the command line and for Python."""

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
from ppneo.matching.updates import build_with_room, locate, updated
from ppneo.ranks.assemble import assemble, count_ranks
from ppneo.ranks.team import Team

Name = int | str
HEAVIEST = 1e200  # No sum of weights overflows.


@dataclass(frozen=True)
class Matching:
    """The matched pairs in ascending order, and the sum of their weights."""

    weight: float
    pairs: list[tuple[Name, Name]]


class NamedEdges(NamedTuple):
    """`ends` has a row an edge. It holds plain integers where it can, which is much the faster."""

    ends: Ints | Objects
    weight: Floats

    @classmethod
    def of(cls, edges: Sequence[tuple[Name, Name, float]]) -> "NamedEdges":
        names = [name for edge in edges for name in edge[:2]]
        plain = all(isinstance(name, int) and abs(name) < 2**63 for name in names)
        ends = np.array(names, np.int64 if plain else object).reshape(-1, 2)
        return cls(ends, np.array([edge[2] for edge in edges], np.float64))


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
    first = NamedEdges.of([_checked(edge, f"edges[{index}]") for index, edge in enumerate(edges)])
    if updates is None:
        return match_named(first, None, algorithm, ranks)
    later = [_checked(edge, f"updates[{index}]", may_delete=True) for index, edge in enumerate(updates)]
    return match_named(first, NamedEdges.of(later), algorithm, ranks)


def match_named(edges: NamedEdges, updates: NamedEdges | None, algorithm: str | None, ranks: int | Team) -> Matching:
    if algorithm is None:
        algorithm = "localmax" if updates is None else "dynamic"
    check_algorithm(algorithm, count_ranks(ranks))
    names, first, later = _number(edges, updates or NamedEdges.of([]))
    graph = build_with_room(len(names), first, later)
    located = locate(graph, later)
    with assemble(ranks, most=len(names)) as team:
        mate = run_algorithm(algorithm, team, graph, located)
    lower = np.flatnonzero(mate > np.arange(len(mate)))
    pairs = zip(names[lower].tolist(), names[mate[lower]].tolist(), strict=True)
    return Matching(math.fsum(updated(graph, located).held(mate)[lower]), list(pairs))


def _number(edges: NamedEdges, updates: NamedEdges) -> tuple[Ints | Objects, Edges, Edges]:
    """Number the vertices in the order that breaks ties: integers by value, then text."""
    ends = np.append(edges.ends, updates.ends)
    if ends.dtype == object:
        names = np.array(sorted(set(ends), key=lambda name: (isinstance(name, str), name)), object)
        number = {name: index for index, name in enumerate(names)}
        numbers = np.array([number[name] for name in ends], np.int64)
    else:
        names, numbers = np.unique(ends, return_inverse=True)
    u, v, count = numbers[0::2], numbers[1::2], len(edges.weight)
    return names, Edges(u[:count], v[:count], edges.weight), Edges(u[count:], v[count:], updates.weight)


def _checked(edge: Sequence[Any], where: str, may_delete: bool = False) -> tuple[Name, Name, float]:
    try:
        u, v, weight = (*edge, 0.0) if may_delete and len(edge) == 2 else edge
        if abs(float(weight)) <= HEAVIEST:
            return _name(u), _name(v), float(weight)
    except (TypeError, ValueError, OverflowError):
        pass
    raise PpneoError(
        f"{where} is {edge!r}. Give (u, v, weight): two integers or strings, and a finite number up to {HEAVIEST:g}."
    )


def _name(name: object) -> Name:
    if isinstance(name, Integral):
        return int(name)
    if isinstance(name, str):
        return str(name)
    raise TypeError
