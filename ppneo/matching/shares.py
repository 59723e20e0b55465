"""The pieces of a graph that the parallel algorithms work on (thesis 3.2.3).

A rank's *share* is a range of consecutive vertices that it owns, their edges, and its *halo*: the far ends of those
edges that other ranks own. `distribute` cuts up a graph that the caller has, and `dealing.py` one that nobody has.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, compiled
from ppneo.matching.graph import NONE, Graph


class HaloCopies(NamedTuple):
    """Where the vertices that a rank owns are in other ranks' halos, as compressed rows."""

    start: Ints
    """The copies of a vertex are those from `start[vertex]` up to `start[vertex + 1]`."""
    rank: Ints
    """The rank that has each copy."""
    vertex: Ints
    """The number that the vertex has on that rank."""


class Share(NamedTuple):
    """One rank's piece of the graph.

    Its vertices are numbered anew, but keep the order that they have in the whole graph, so all ranks break ties alike.
    """

    graph: Graph
    ids: Ints
    """The number that each vertex has in the whole graph."""
    owned: slice
    """The vertices that this rank owns. The others are its halo."""
    copies: HaloCopies

    def owns(self, vertices: Ints) -> Flags:
        is_owned: Flags = (vertices >= self.owned.start) & (vertices < self.owned.stop)
        return is_owned

    def is_on_border(self) -> Flags:
        """For each vertex, whether this rank owns it and another has it in its halo."""
        has_copies: Flags = self.copies.start[1:] > self.copies.start[:-1]
        return has_copies

    def with_free_halo(self, owned_mate: Ints) -> Ints:
        """A mate for every vertex, given those of the owned ones."""
        mate = np.full(self.graph.vertex_count, NONE)
        mate[self.owned] = owned_mate
        return mate

    def ids_of(self, vertices: Ints) -> Ints:
        """The numbers of these vertices in the whole graph. `NONE` stays `NONE`."""
        ids = self.ids.take(vertices)
        ids[vertices == NONE] = NONE
        return ids

    def owned_vertices_of(self, ids: Ints) -> Ints:
        """This rank's numbers for those of the ids that it owns, and `NONE` for the others."""
        if self.owned.start == self.owned.stop:
            return np.full_like(ids, NONE)
        first_owned_id = self.ids[self.owned.start]
        vertices = ids - first_owned_id + self.owned.start
        return np.where(self.owns(vertices), vertices, NONE)


def distribute(graph: Graph, ranks: int) -> Iterator[Share]:
    """Each rank's share, made only when it is asked for."""
    owned_ids = _even_ranges(graph, ranks)
    ids_by_rank = [_with_halo(graph, owned) for owned in owned_ids]
    for rank, (owned, ids) in enumerate(zip(owned_ids, ids_by_rank, strict=True)):
        places_by_rank = [places_of(owned, their_ids) for their_ids in ids_by_rank]
        held_by_rank = [
            (theirs[places], places.start) for theirs, places in zip(ids_by_rank, places_by_rank, strict=True)
        ]
        yield Share(
            graph=_edges_touching(graph, ids, owned.start, owned.stop),
            ids=ids,
            owned=places_by_rank[rank],
            copies=halo_copies(ids, rank, held_by_rank),
        )


def _even_ranges(graph: Graph, ranks: int) -> list[slice]:
    """A range of vertices for each rank, all with about the same number of vertices and slots together."""
    work_before_vertex = graph.start + np.arange(graph.vertex_count + 1)
    work_before_rank = np.arange(ranks + 1) * work_before_vertex[-1] // ranks
    bounds = np.searchsorted(work_before_vertex, work_before_rank).tolist()
    return [slice(first, end) for first, end in pairwise(bounds)]


def _with_halo(graph: Graph, owned: slice) -> Ints:
    """These vertices and all their neighbours, in ascending order."""
    neighbours = graph.neighbour[graph.start[owned.start] : graph.start[owned.stop]]
    is_included = np.zeros(graph.vertex_count, np.bool_)
    is_included[owned] = True
    is_included[neighbours] = True
    return np.flatnonzero(is_included)


def places_of(wanted: slice, ascending_ids: Ints) -> slice:
    """Where the ids of a range stand in an array."""
    first, end = np.searchsorted(ascending_ids, (wanted.start, wanted.stop)).tolist()
    return slice(first, end)


def halo_copies(ids: Ints, owner: int, held_by_rank: list[tuple[Ints, int]]) -> HaloCopies:
    """Where the other ranks keep the vertices of the owner, whose share has these `ids`.

    For each rank, `held_by_rank` has the ids of those that it holds, and the number that it gives the first of them.
    """
    copied_ids, ranks, vertices_there = [], [], []
    for rank, (held_ids, first_vertex) in enumerate(held_by_rank):
        count = 0 if rank == owner else len(held_ids)
        copied_ids.append(held_ids[:count])
        ranks.append(np.full(count, rank))
        vertices_there.append(first_vertex + np.arange(count))

    vertices_here = np.searchsorted(ids, np.concatenate(copied_ids))
    by_vertex = np.argsort(vertices_here, kind="stable")
    copy_counts = np.bincount(vertices_here, minlength=len(ids))
    return HaloCopies(
        start=np.append(0, copy_counts.cumsum()),
        rank=np.concatenate(ranks)[by_vertex],
        vertex=np.concatenate(vertices_there)[by_vertex],
    )


@compiled
def _edges_touching(graph: Graph, ids: Ints, first: int, end: int) -> Graph:
    """The graph on the vertices `ids`, numbered anew, of the edges that have an end from `first` up to `end`."""
    vertex_of_id = np.empty_like(graph.start)
    for vertex, vertex_id in enumerate(ids):
        vertex_of_id[vertex_id] = vertex

    most_slots = 2 * (graph.start[end] - graph.start[first])
    start = np.zeros(len(ids) + 1, np.int64)
    neighbour = np.empty(most_slots, np.int64)
    weight = np.empty(most_slots)
    filled = 0
    for vertex, vertex_id in enumerate(ids):
        for slot in range(graph.start[vertex_id], graph.start[vertex_id + 1]):
            if first <= vertex_id < end or first <= graph.neighbour[slot] < end:
                neighbour[filled] = vertex_of_id[graph.neighbour[slot]]
                weight[filled] = graph.weight[slot]
                filled += 1
        start[vertex + 1] = filled
    return Graph(start, neighbour[:filled], weight[:filled])
