"""Jobs that wait for themselves. A sync's problems and an edit's refusals both come from here.

Section 2.5.1 of the thesis searches from each new link. Here the topological order shows in O(n + E) which nodes can
be in a cycle at all, whatever was edited.
"""

from collections import deque
from itertools import groupby

import numpy as np
import rustworkx

from ppneo.arrays import Ints
from ppneo.plan.plan import Plan
from ppneo.plan.values import quote
from ppneo.scheduling.graph import Graph, topological_order
from ppneo.scheduling.precedence import Precedence

MOST_NAMED = 20
"""How many jobs of one cycle a sentence names."""


class Cycles:
    """The cycles of a plan's precedence graph. `order` is its topological order, if the caller has that already."""

    def __init__(self, plan: Plan, precedence: Precedence, order: Ints | None = None) -> None:
        self._ids, self._job, self._graph = plan.ids, precedence.job, precedence.graph
        order = topological_order(self._graph) if order is None else order
        self.tangles = _strongly_connected(self._graph, order)
        """The sets of nodes that all wait for each other. Each holds one cycle or more."""

    def id_of(self, node: int) -> str:
        return self._ids[int(self._job[node])]

    def shortest_through(self, start: int, tangle: set[int]) -> list[int]:
        """The nodes of a shortest cycle through one node, in the order that they would have to happen."""
        came_from: dict[int, int] = {}
        queue = deque([start])
        while start not in came_from:
            node = queue.popleft()
            successors = self._graph.head[self._graph.first[node] : self._graph.first[node + 1]]
            for successor in sorted(successors.tolist()):
                if successor in tangle and successor not in came_from:
                    came_from[successor] = node
                    queue.append(successor)
        backwards = [came_from[start]]
        while backwards[-1] != start:
            backwards.append(came_from[backwards[-1]])
        return backwards[::-1]

    def in_words(self, cycle: list[int]) -> str:
        """Such as "'a' waits for 'b', which waits for 'a'"."""
        # A deliverable is several nodes, and is named once where they follow each other.
        first, *others = [id for id, _ in groupby(map(self.id_of, cycle))]
        if others and others[-1] == first:
            others.pop()
        awaited = [quote(id) for id in reversed(others)]
        if len(awaited) > MOST_NAMED:
            awaited[MOST_NAMED - 1 : -1] = [f"{len(awaited) - MOST_NAMED:,} more in a row"]
        return f"{quote(first)} waits for " + ", which waits for ".join([*awaited, quote(first)])


def _strongly_connected(graph: Graph, order: Ints) -> list[set[int]]:
    """Only the nodes that the topological order lacks can be in a cycle, so only they are searched."""
    if len(order) == graph.size:
        return []
    unordered = np.setdiff1d(np.arange(graph.size), order)
    among = graph.among(unordered)
    searched: rustworkx.PyDiGraph[int, None] = rustworkx.PyDiGraph()
    searched.add_nodes_from(range(among.size))
    searched.add_edges_from_no_data(list(zip(among.tail.tolist(), among.head.tolist(), strict=True)))
    return [
        set(unordered[nodes].tolist())
        for nodes in rustworkx.strongly_connected_components(searched)
        if len(nodes) > 1 or searched.has_edge(nodes[0], nodes[0])
    ]
