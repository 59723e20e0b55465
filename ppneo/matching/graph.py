"""The graph that every algorithm reads: vertices 0 to n-1, each with a sorted row of neighbours.

Edges are ordered by (weight, larger end, smaller end). Seen from one vertex, that is by weight and then
by neighbour, so in a sorted row the later of two equally heavy edges wins.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled

NONE = -1


class Edges(NamedTuple):
    """Edges as columns. As a list of updates, each sets its edge's weight, and 0 deletes it."""

    u: Ints
    v: Ints
    weight: Floats

    def where(self, wanted: Flags) -> "Edges":
        return Edges(self.u[wanted], self.v[wanted], self.weight[wanted])


class Graph(NamedTuple):
    """Compressed rows. An edge has a slot in the row of either end; a slot of weight 0 is vacant."""

    start: Ints
    neighbour: Ints
    weight: Floats

    @property
    def order(self) -> int:
        return len(self.start) - 1

    def sources(self) -> Ints:
        """The vertex in whose row each slot is."""
        return np.repeat(np.arange(self.order), np.diff(self.start))

    def edges(self) -> Edges:
        """Each edge once, sorted by its larger end `u` and then by `v`."""
        sources = self.sources()
        once = (self.neighbour < sources) & (self.weight > 0)
        return Edges(sources, self.neighbour, self.weight).where(once)

    def slots(self, u: Ints, v: Ints) -> Ints:
        """Where each `v` is in the row of its `u`, or `NONE`."""
        return _slots(self, u, v)

    def held(self, mate: Ints) -> Floats:
        """The weight of each vertex's matched edge, or 0."""
        slots = self.slots(np.arange(self.order), mate)
        held = np.zeros(self.order)
        held[slots != NONE] = self.weight[slots[slots != NONE]]
        return held


def build_graph(order: int, edges: Edges, merge: np.ufunc = np.maximum) -> Graph:
    """Loops are dropped, negative weights count as 0, and `merge` makes one edge of repeated ones."""
    u, v, weight = edges.where(edges.u != edges.v)
    low, high, weight = np.minimum(u, v), np.maximum(u, v), np.maximum(weight, 0.0)
    unsorted = _bucket(order, np.append(low, high), np.append(high, low), np.append(weight, weight))
    # Transposing a symmetric graph sorts its rows in linear time.
    graph = _bucket(order, unsorted.neighbour, unsorted.sources(), unsorted.weight)
    firsts = np.flatnonzero(np.diff(graph.sources() * order + graph.neighbour, prepend=NONE))
    start = np.searchsorted(firsts, graph.start)
    return Graph(start, graph.neighbour[firsts], merge.reduceat(graph.weight, firsts))


def distinct(vertices: Ints) -> Ints:
    """As `np.unique`, which hashes, and is many times slower."""
    vertices = np.sort(vertices)
    return vertices[np.flatnonzero(np.diff(vertices, prepend=vertices[:1] - 1))]


@compiled
def _bucket(order: int, rows: Ints, columns: Ints, weights: Floats) -> Graph:
    start = np.zeros(order + 1, np.int64)
    for row in rows:
        start[row + 1] += 1
    for row in range(order):
        start[row + 1] += start[row]
    graph = Graph(start, np.empty_like(columns), np.empty_like(weights))
    filled = start.copy()
    for index, row in enumerate(rows):
        graph.neighbour[filled[row]] = columns[index]
        graph.weight[filled[row]] = weights[index]
        filled[row] += 1
    return graph


@compiled
def _slots(graph: Graph, u: Ints, v: Ints) -> Ints:
    slots = np.empty_like(u)
    for index in range(len(u)):
        low, end = graph.start[u[index]], graph.start[u[index] + 1]
        high = end
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if graph.neighbour[middle] < v[index] else (low, middle)
        slots[index] = low if low < end and graph.neighbour[low] == v[index] else NONE
    return slots
