"""Directed graphs as arrays, and the walks that every algorithm here needs."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, Small, compiled_if_large, compiled_loop
from ppneo.scheduling.foresight import AHEAD, prefetch


class Graph(NamedTuple):
    """The edges that leave node v are `first[v]` up to `first[v + 1]`."""

    first: Ints
    head: Ints
    label: Ints

    @property
    def size(self) -> int:
        return len(self.first) - 1

    @property
    def rows(self) -> int:
        """The length of a walk through it, which decides whether a loop is worth compiling."""
        return max(self.size, len(self.head))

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
        number = np.full(self.size, -1)
        number[nodes] = np.arange(len(nodes))
        part = Graph(np.zeros(len(nodes) + 1, np.int64), np.empty_like(self.head), np.empty_like(self.label))
        _renumber(self, nodes, number, part)
        return Graph(part.first, part.head[: part.first[-1]], part.label[: part.first[-1]])


def from_edges(size: int, tail: Ints, head: Ints, label: Ints) -> Graph:
    graph = Graph(np.zeros(size + 2, np.int64), np.empty_like(head), np.empty_like(label))
    _sort_by_tail(tail, head, label, graph)
    return graph._replace(first=graph.first[:-1])


@compiled_loop
def _sort_by_tail(tail: Ints, head: Ints, label: Ints, into: Graph) -> None:
    """`first[v + 1]` counts up through the edges of v, and so ends where those of v + 1 begin."""
    for node in tail:
        into.first[node + 2] += 1
    for node in range(1, len(into.first)):
        into.first[node] += into.first[node - 1]
    for edge, node in enumerate(tail):
        place = into.first[node + 1]
        into.head[place], into.label[place], into.first[node + 1] = head[edge], label[edge], place + 1


@compiled_loop
def _renumber(graph: Graph, nodes: Ints, number: Ints, into: Graph) -> None:
    kept = 0
    for place, node in enumerate(nodes):
        prefetch(nodes[min(place + AHEAD, len(nodes) - 1)], (graph.first,))
        prefetch(graph.first[nodes[min(place + AHEAD // 2, len(nodes) - 1)]], (graph.head, graph.label))
        for edge in range(graph.first[node], graph.first[node + 1]):
            into.head[kept], into.label[kept] = number[graph.head[edge]], graph.label[edge]
            kept += into.head[kept] >= 0
        into.first[place + 1] = kept


def topological_order(graph: Graph) -> Ints:
    """Every node after all its predecessors. Nodes on or behind a cycle are left out."""
    unmet, order, free = np.zeros(graph.size, np.int32), np.empty(graph.size, np.int64), np.empty(graph.size, np.int64)
    return order[: _in_order(graph, unmet, free, order)]


@compiled_loop
def _in_order(graph: Graph, unmet: Small, free: Ints, order: Ints) -> int:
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


@compiled_if_large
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
