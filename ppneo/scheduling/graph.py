"""Directed graphs as arrays, and the walks that every algorithm here needs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Flags, Ints, compiled, compiled_loop
from ppneo.scheduling.foresight import prefetch


class Graph(NamedTuple):
    """The edges that leave node v are `first[v]` up to `first[v + 1]`."""

    first: Ints
    head: Ints
    label: Ints

    @property
    def size(self) -> int:
        return len(self.first) - 1

    @property
    def tail(self) -> Ints:
        return np.repeat(np.arange(self.size), np.diff(self.first))

    def reversed(self) -> "Graph":
        return from_edges(self.size, self.head, self.tail, self.label)

    def between(self, low: int, high: int) -> "Graph":
        """A stretch of nodes that no edge leaves, numbered from 0."""
        if high - low == self.size:
            return self
        edges = slice(self.first[low], self.first[high])
        return Graph(self.first[low : high + 1] - edges.start, self.head[edges] - low, self.label[edges])

    def among(self, nodes: Ints) -> "Graph":
        """The edges between these nodes, which are numbered in the order given."""
        return _among(self, nodes)


@compiled
def from_edges(size: int, tail: Ints, head: Ints, label: Ints) -> Graph:
    first = np.zeros(size + 1, np.int64)
    for node in tail:
        first[node + 1] += 1
    for node in range(size):
        first[node + 1] += first[node]
    free, heads, labels = first.copy(), np.empty_like(head), np.empty_like(label)
    for edge, node in enumerate(tail):
        heads[free[node]], labels[free[node]] = head[edge], label[edge]
        free[node] += 1
    return Graph(first, heads, labels)


@compiled
def _among(graph: Graph, nodes: Ints) -> Graph:
    number = np.full(len(graph.first) - 1, -1)
    for place in range(len(nodes)):
        number[nodes[place]] = place
    first, head, label = np.zeros(len(nodes) + 1, np.int64), np.empty_like(graph.head), np.empty_like(graph.label)
    kept = 0
    for place in range(len(nodes)):
        for edge in range(graph.first[nodes[place]], graph.first[nodes[place] + 1]):
            head[kept], label[kept] = number[graph.head[edge]], graph.label[edge]
            kept += head[kept] >= 0
        first[place + 1] = kept
    return Graph(first, head[:kept], label[:kept])


def topological_order(graph: Graph) -> Ints:
    """Every node after all its predecessors. Nodes on or behind a cycle are left out."""
    unmet, order, free = np.zeros(graph.size, np.int32), np.empty(graph.size, np.int64), np.empty(graph.size, np.int64)
    return order[: _in_order(graph, unmet, free, order)]


@compiled_loop
def _in_order(graph: Graph, unmet: NDArray[np.int32], free: Ints, order: Ints) -> int:
    for node in graph.head:
        unmet[node] += 1
    waiting = count = 0
    for node in range(len(unmet)):
        free[waiting] = node
        waiting += unmet[node] == 0
    while waiting:
        waiting -= 1
        order[count] = node = free[waiting]
        count += 1
        for edge in range(graph.first[node], graph.first[node + 1]):
            successor = graph.head[edge]
            prefetch(graph.first[successor], (graph.head,))
            unmet[successor] -= 1
            free[waiting] = successor
            waiting += unmet[successor] == 0
    return count


@compiled
def spread(graph: Graph, origins: Ints) -> Ints:
    """For each node the first origin that reaches it without passing another, or -1."""
    origin_of = np.full(len(graph.first) - 1, -1)
    for origin in origins:
        origin_of[origin] = origin
    for origin in origins:
        reached = [origin]
        while reached:
            node = reached.pop()
            for successor in graph.head[graph.first[node] : graph.first[node + 1]]:
                if origin_of[successor] < 0:
                    origin_of[successor] = origin
                    reached.append(successor)
    return origin_of


def reached(graph: Graph, origins: Flags) -> Flags:
    """The origins and everything that they lead to."""
    return spread(graph, np.flatnonzero(origins)) >= 0
