"""Jobs that wait for themselves."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
import rustworkx

from ppneo.arrays import Ints
from ppneo.plan.values import quote
from ppneo.scheduling.graph import Graph

MOST_NAMED = 20


def knots(graph: Graph, order: Ints) -> Iterator[set[int]]:
    """The sets of nodes that all wait for each other. `order` holds the nodes that no cycle holds up."""
    if len(order) == graph.size:
        return
    suspects = np.setdiff1d(np.arange(graph.size), order)
    tangle = graph.among(suspects)
    network: rustworkx.PyDiGraph[int, None] = rustworkx.PyDiGraph()
    network.add_nodes_from(range(tangle.size))
    network.add_edges_from_no_data(list(zip(tangle.tail.tolist(), tangle.head.tolist(), strict=True)))
    for knot in rustworkx.strongly_connected_components(network):
        if len(knot) > 1 or network.has_edge(knot[0], knot[0]):
            yield set(suspects[knot].tolist())


def shortest_cycle(graph: Graph, knot: set[int], start: int) -> list[int]:
    came_from: dict[int, int] = {}
    queue = deque([start])
    while start not in came_from:
        node = queue.popleft()
        for successor in np.sort(graph.head[graph.first[node] : graph.first[node + 1]]).tolist():
            if successor in knot and successor not in came_from:
                came_from[successor] = node
                queue.append(successor)
    cycle = [came_from[start]]
    while cycle[-1] != start:
        cycle.append(came_from[cycle[-1]])
    return cycle[::-1]


def name_cycle(ids: Sequence[str]) -> str:
    """Name the jobs of a cycle, which are given in the order they would have to happen."""
    first, *others = [id for id, _ in groupby(ids)]
    awaited = [quote(id) for id in reversed(others[:-1] if others[-1:] == [first] else others)]
    if len(awaited) > MOST_NAMED:
        awaited[MOST_NAMED - 1 : -1] = [f"{len(awaited) - MOST_NAMED:,} more in a row"]
    return f"{quote(first)} waits for " + ", which waits for ".join([*awaited, quote(first)])
