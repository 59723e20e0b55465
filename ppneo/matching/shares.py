"""Deals a graph out over ranks. A rank gets a run of vertices, their edges, and the far ends: its halo."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, compiled
from ppneo.matching.graph import NONE, Graph


class Mirrors(NamedTuple):
    """Compressed rows: the ranks whose halo holds each vertex, and its number there."""

    start: Ints
    rank: Ints
    vertex: Ints


class Share(NamedTuple):
    """Vertices are renumbered in their order in the whole graph, so every rank breaks a tie alike."""

    graph: Graph
    ids: Ints
    own: slice
    mirrors: Mirrors

    def owns(self, vertices: Ints) -> Flags:
        owned: Flags = (vertices >= self.own.start) & (vertices < self.own.stop)
        return owned

    def ids_of(self, vertices: Ints) -> Ints:
        ids = self.ids.take(vertices)
        ids[vertices == NONE] = NONE
        return ids

    def own_among(self, ids: Ints) -> Ints:
        """This rank's numbers for those of the ids that it owns, and `NONE` for the others."""
        if self.own.start == self.own.stop:
            return np.full_like(ids, NONE)
        vertices = ids - self.ids[self.own.start] + self.own.start
        return np.where(self.owns(vertices), vertices, NONE)


def deal(graph: Graph, ranks: int) -> Iterator[Share]:
    """Each run has about the same number of vertices and slots together."""
    work = graph.start + np.arange(graph.order + 1)
    runs = list(pairwise(np.searchsorted(work, np.arange(ranks + 1) * work[-1] // ranks).tolist()))
    ids = [_with_halo(graph, *run) for run in runs]
    for rank, (first, end) in enumerate(runs):
        own = slice(*np.searchsorted(ids[rank], (first, end)).tolist())
        yield Share(_restrict(graph, ids[rank], first, end), ids[rank], own, _mirrors(ids, rank, first, end))


def _with_halo(graph: Graph, first: int, end: int) -> Ints:
    known = np.zeros(graph.order, np.bool_)
    known[first:end] = known[graph.neighbour[graph.start[first] : graph.start[end]]] = True
    return np.flatnonzero(known)


def _mirrors(ids: list[Ints], rank: int, first: int, end: int) -> Mirrors:
    there = [np.arange(*np.searchsorted(known, (first, end))) for known in ids]
    there[rank] = there[rank][:0]
    here = np.searchsorted(ids[rank], np.concatenate(list(map(np.take, ids, there))))
    ranks = np.repeat(np.arange(len(ids)), [len(vertices) for vertices in there])
    order = np.argsort(here, kind="stable")
    start = np.append(0, np.bincount(here, minlength=len(ids[rank])).cumsum())
    return Mirrors(start, ranks[order], np.concatenate(there)[order])


@compiled
def _restrict(graph: Graph, ids: Ints, first: int, end: int) -> Graph:
    """The edges with an end from `first` to `end`, among the vertices `ids`."""
    number = np.empty_like(graph.start)
    for vertex, known in enumerate(ids):
        number[known] = vertex
    room = 2 * (graph.start[end] - graph.start[first])
    start, neighbour, weight = np.zeros(len(ids) + 1, np.int64), np.empty(room, np.int64), np.empty(room)
    filled = 0
    for vertex, known in enumerate(ids):
        for slot in range(graph.start[known], graph.start[known + 1]):
            if first <= known < end or first <= graph.neighbour[slot] < end:
                neighbour[filled], weight[filled] = number[graph.neighbour[slot]], graph.weight[slot]
                filled += 1
        start[vertex + 1] = filled
    return Graph(start, neighbour[:filled], weight[:filled])
