"""Directed graphs as arrays, and the walks that every step of the engine needs. Each costs O(n + E)."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Small, compiled_if_large, compiled_loop, ranges
from ppneo.scheduling.prefetch import AHEAD, prefetch


class Graph(NamedTuple):
    """An edge leads from its tail to its head. The edges are stored in the order of their tails."""

    first: Ints
    """The edges that leave node v are those from `first[v]` up to `first[v + 1]`."""
    head: Ints
    label: Ints
    """A number that each edge carries, such as its link kind."""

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

    def heads_of(self, nodes: Ints) -> Ints:
        """Where the edges of these nodes lead. It costs only as much as there are of those."""
        _, edges = ranges(self.first[nodes], self.first[nodes + 1])
        return self.head[edges]

    def between(self, low: int, high: int) -> "Graph":
        """A stretch of nodes that no edge leaves, numbered from 0."""
        if high - low == self.size:
            return self
        edges = slice(self.first[low], self.first[high])
        return Graph(self.first[low : high + 1] - edges.start, self.head[edges] - low, self.label[edges])

    def among(self, nodes: Ints) -> "Graph":
        """The edges between these nodes, which are numbered in the order given."""
        number = np.full(self.size, NONE)
        number[nodes] = np.arange(len(nodes))
        part = Graph(np.zeros(len(nodes) + 1, np.int64), np.empty_like(self.head), np.empty_like(self.label))
        _renumber(self, nodes, number, part)
        edges = part.first[-1]
        return Graph(part.first, part.head[:edges], part.label[:edges])


def from_edges(size: int, tail: Ints, head: Ints, label: Ints) -> Graph:
    """Edges with the same tail keep their order."""
    graph = Graph(np.zeros(size + 2, np.int64), np.empty_like(head), np.empty_like(label))
    _sort_by_tail(tail, head, label, graph)
    return graph._replace(first=graph.first[:-1])


@compiled_loop
def _sort_by_tail(tail: Ints, head: Ints, label: Ints, into: Graph) -> None:
    """A counting sort, with one spare place in `first`.

    `first[v + 1]` starts where the edges of v begin and counts up through them, so it ends where those of v + 1 begin.
    """
    for node in tail:
        into.first[node + 2] += 1
    for node in range(1, len(into.first)):
        into.first[node] += into.first[node - 1]
    for edge, node in enumerate(tail):
        place = into.first[node + 1]
        into.head[place], into.label[place] = head[edge], label[edge]
        into.first[node + 1] += 1


@compiled_loop
def _renumber(graph: Graph, nodes: Ints, number: Ints, into: Graph) -> None:
    """Copy the edges of these nodes with new numbers for their heads, leaving out those whose head has none."""
    kept = 0
    for place, node in enumerate(nodes):
        prefetch(nodes[min(place + AHEAD, len(nodes) - 1)], (graph.first,))
        prefetch(graph.first[nodes[min(place + AHEAD // 2, len(nodes) - 1)]], (graph.head, graph.label))
        for edge in range(graph.first[node], graph.first[node + 1]):
            into.head[kept], into.label[kept] = number[graph.head[edge]], graph.label[edge]
            if into.head[kept] != NONE:
                kept += 1
        into.first[place + 1] = kept


def topological_order(graph: Graph) -> Ints:
    """Every node after all its predecessors. Nodes on or behind a cycle are left out."""
    order, unblocked = np.empty(graph.size, np.int64), np.empty(graph.size, np.int64)
    count = _put_in_order(graph, np.zeros(graph.size, np.int32), unblocked, order)
    return order[:count]


@compiled_loop
def _put_in_order(graph: Graph, blockers: Small, unblocked: Ints, order: Ints) -> int:
    """Kahn's algorithm, with `unblocked` as a stack, which keeps related nodes together. Returns how many it placed."""
    for node in graph.head:
        blockers[node] += 1
    # Every candidate is written on top of the stack, which grows only if it is unblocked. That is quicker than a
    # branch that the processor must guess.
    stack_size = count = 0
    for node in range(len(blockers)):
        unblocked[stack_size] = node
        stack_size += int(blockers[node] == 0)
    while stack_size:
        stack_size -= 1
        order[count] = node = unblocked[stack_size]
        count += 1
        for edge in range(graph.first[node], graph.first[node + 1]):
            successor = graph.head[edge]
            prefetch(graph.first[successor], (graph.head,))
            blockers[successor] -= 1
            unblocked[stack_size] = successor
            stack_size += int(blockers[successor] == 0)
    return count


@compiled_if_large
def spread(graph: Graph, origins: Ints) -> Ints:
    """For each node the first origin that reaches it without passing another, or NONE."""
    origin_of = np.full(len(graph.first) - 1, NONE)
    for origin in origins:
        origin_of[origin] = origin
    for origin in origins:
        to_visit = [origin]
        while to_visit:
            node = to_visit.pop()
            for successor in graph.head[graph.first[node] : graph.first[node + 1]]:
                if origin_of[successor] == NONE:
                    origin_of[successor] = origin
                    to_visit.append(successor)
    return origin_of


def reached(graph: Graph, origins: Flags) -> Flags:
    """The origins and everything that they lead to."""
    return spread(graph, np.flatnonzero(origins)) >= 0


def run_bounds(labels: Ints) -> Ints:
    """Where each run of equal labels starts, and then where the last one ends."""
    if not len(labels):
        return np.zeros(1, np.int64)
    changes = np.flatnonzero(labels[1:] != labels[:-1]) + 1
    return np.concatenate([[0], changes, [len(labels)]])
