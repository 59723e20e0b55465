"""`ppneo.match` and `ppneo match`: matching for graphs whose vertices have names.

This chooses how an algorithm runs: once on the final graph, one update at a time, or on several ranks.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ppneo.matching.algorithms import LIVE, STATIC, check_algorithm
from ppneo.matching.matcher import matched_after
from ppneo.matching.names import Name, NamedEdge, NamedEdges, checked_edges, number_vertices
from ppneo.matching.on_ranks import match_on_ranks
from ppneo.matching.updates import after_updates, build_with_room, locate
from ppneo.ranks.assemble import assemble_team, count_ranks


@dataclass(frozen=True)
class Matching:
    """The matched pairs in ascending order, and the sum of their weights."""

    weight: float
    pairs: list[tuple[Name, Name]]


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
    algorithm = choose_algorithm(algorithm, updates is not None, count_ranks(ranks))
    named_edges = NamedEdges.of(checked_edges(edges, "edges"))
    checked_updates = checked_edges(() if updates is None else updates, "updates", may_delete=True)
    if count_ranks(ranks) == 1:
        matched = match_on_one_rank(named_edges, checked_updates, algorithm)
    else:
        batch = NamedEdges.of(checked_updates)
        with assemble_team(ranks, most=len(named_edges.weight) + len(batch.weight)) as team:
            matched = match_on_ranks(team, named_edges.split(team.size), batch.split(team.size), algorithm)
    return Matching(weight=math.fsum(matched.weight), pairs=[(u, v) for u, v in matched.ends.tolist()])


def choose_algorithm(name: str | None, has_updates: bool, ranks: int) -> str:
    """The named algorithm or else the default, checked."""
    if name is None:
        name = "dynamic" if has_updates else "localmax"
    check_algorithm(name, ranks)
    return name


def match_on_one_rank(edges: NamedEdges, updates: Iterable[NamedEdge], algorithm: str) -> NamedEdges:
    """The matched edges in ascending order, for input that is checked already."""
    if algorithm in LIVE:
        return matched_after(edges, updates, algorithm)

    numbered = number_vertices(edges, NamedEdges.of(updates))
    graph = build_with_room(len(numbered.names), numbered.edges, numbered.updates)
    graph = after_updates(graph, locate(graph, numbered.updates))
    mate = STATIC[algorithm](graph)
    lower_ends = np.flatnonzero(mate > np.arange(len(mate)))
    pairs = np.column_stack((lower_ends, mate[lower_ends]))
    return NamedEdges(numbered.names[pairs], graph.weight[graph.slots(lower_ends, mate[lower_ends])])
