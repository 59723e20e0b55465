"""The graph that every algorithm reads: vertices numbered from 0, each with a sorted row of neighbours.

All algorithms break ties alike, by ordering edges by (weight, larger end, smaller end). Seen from one vertex, that is
by weight and then by neighbour. So a scan of a sorted row prefers the later of two equally heavy edges.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled

NONE = -1
"""Stands in place of a vertex, a slot or a part where there is none."""


class Edges(NamedTuple):
    """Edges as columns. As a list of updates, each sets its edge's weight, and 0 deletes it."""

    u: Ints
    v: Ints
    weight: Floats

    def where(self, wanted: Flags) -> "Edges":
        return Edges(self.u[wanted], self.v[wanted], self.weight[wanted])


class Graph(NamedTuple):
    """An undirected graph as compressed sparse rows.

    A *slot* is an index into `neighbour` and `weight`. Each edge has two, one in the row of either end.
    """

    start: Ints
    """The row of a vertex is the slots from `start[vertex]` up to `start[vertex + 1]`."""
    neighbour: Ints
    weight: Floats
    """A slot of weight 0 is vacant: its edge has been deleted, or is yet to be inserted."""

    @property
    def vertex_count(self) -> int:
        return len(self.start) - 1

    def sources(self) -> Ints:
        """For each slot, the vertex in whose row it is."""
        return np.repeat(np.arange(self.vertex_count), np.diff(self.start))

    def edges(self) -> Edges:
        """Each edge once, sorted by its larger end `u` and then by `v`."""
        sources = self.sources()
        is_from_larger_end = self.neighbour < sources
        return Edges(sources, self.neighbour, self.weight).where(is_from_larger_end & (self.weight > 0))

    def slots(self, u: Ints, v: Ints) -> Ints:
        """The slot of each `v` in the row of its `u`, or `NONE`."""
        return _search_rows(self, u, v)

    def matched_weights(self, mate: Ints) -> Floats:
        """The weight of each vertex's matched edge, or 0."""
        slots = self.slots(np.arange(self.vertex_count), mate)
        is_matched = slots != NONE
        weights = np.zeros(self.vertex_count)
        weights[is_matched] = self.weight[slots[is_matched]]
        return weights


def build_graph(vertex_count: int, edges: Edges, merge: np.ufunc = np.maximum) -> Graph:
    """Build a graph in O(V + E).

    Loops are dropped, negative weights count as 0, and `merge` makes one weight of those of a repeated edge.
    """
    # All callers' columns get the same types, for which the loop is compiled once.
    u, v = np.ascontiguousarray(edges.u, np.int64), np.ascontiguousarray(edges.v, np.int64)
    graph = _with_sorted_rows(_group_into_rows(vertex_count, u, v, np.ascontiguousarray(edges.weight, np.float64)))

    # The slots of a repeated edge are now next to each other, and the first of them is kept.
    is_kept = np.ones(len(graph.neighbour) + 1, np.bool_)
    is_kept[1:-1] = graph.neighbour[1:] != graph.neighbour[:-1]
    is_kept[graph.start] = True
    if is_kept.all():
        return graph
    kept_slots = np.flatnonzero(is_kept[:-1])
    return Graph(
        start=np.searchsorted(kept_slots, graph.start),
        neighbour=graph.neighbour[kept_slots],
        weight=merge.reduceat(graph.weight, kept_slots),
    )


def scale_to_bits(weight: Floats, bits: int) -> Floats:
    """Multiply all weights by one power of two, so that the largest has this many bits before the point."""
    _, largest_exponent = np.frexp(weight.max(initial=0))
    scaled: Floats = np.ldexp(weight, bits - largest_exponent)
    return scaled


@compiled
def _group_into_rows(vertex_count: int, u: Ints, v: Ints, weight: Floats) -> Graph:
    """A counting sort of the edges by both their ends. Within a row, they keep their order."""
    start = np.zeros(vertex_count + 1, np.int64)
    for edge in range(len(u)):
        if u[edge] != v[edge]:
            start[u[edge] + 1] += 1
            start[v[edge] + 1] += 1
    for vertex in range(vertex_count):
        start[vertex + 1] += start[vertex]

    graph = Graph(start, np.empty(start[-1], np.int64), np.empty(start[-1]))
    next_slot = start.copy()
    for edge in range(len(u)):
        if u[edge] != v[edge]:
            for end, other_end in ((u[edge], v[edge]), (v[edge], u[edge])):
                graph.neighbour[next_slot[end]] = other_end
                graph.weight[next_slot[end]] = max(weight[edge], 0.0)
                next_slot[end] += 1
    return graph


@compiled
def _with_sorted_rows(unsorted: Graph) -> Graph:
    """Transposing a symmetric graph sorts its rows in linear time."""
    graph = Graph(unsorted.start, np.empty_like(unsorted.neighbour), np.empty_like(unsorted.weight))
    next_slot = unsorted.start.copy()
    for vertex in range(len(unsorted.start) - 1):
        for slot in range(unsorted.start[vertex], unsorted.start[vertex + 1]):
            neighbour = unsorted.neighbour[slot]
            graph.neighbour[next_slot[neighbour]] = vertex
            graph.weight[next_slot[neighbour]] = unsorted.weight[slot]
            next_slot[neighbour] += 1
    return graph


@compiled
def _search_rows(graph: Graph, u: Ints, v: Ints) -> Ints:
    """A binary search for each `v` in the row of its `u`."""
    slots = np.empty_like(u)
    for index in range(len(u)):
        row_end = graph.start[u[index] + 1]
        low, high = graph.start[u[index]], row_end
        while low < high:
            middle = (low + high) // 2
            if graph.neighbour[middle] < v[index]:
                low = middle + 1
            else:
                high = middle
        is_found = low < row_end and graph.neighbour[low] == v[index]
        slots[index] = low if is_found else NONE
    return slots
