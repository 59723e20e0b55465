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


def cycles(graph: Graph, order: Ints) -> Iterator[list[int]]:
    """One shortest cycle through the lowest node of each knot. `order` holds the nodes that no cycle holds up."""
    if len(order) == graph.size:
        return
    suspects = np.setdiff1d(np.arange(graph.size), order)
    tangle = graph.among(suspects)
    network: rustworkx.PyDiGraph[int, None] = rustworkx.PyDiGraph()
    network.add_nodes_from(range(tangle.size))
    network.add_edges_from_no_data(list(zip(tangle.tail.tolist(), tangle.head.tolist(), strict=True)))
    for knot in rustworkx.strongly_connected_components(network):
        if cycle := _shortest_path(tangle, min(knot), min(knot), set(knot)):
            yield suspects[cycle[:-1]].tolist()


def _shortest_path(graph: Graph, start: int, goal: int, within: set[int]) -> list[int]:
    """A path of at least one edge, with both its ends; empty if there is none."""
    came_from: dict[int, int] = {}
    queue = deque([start])
    while queue and goal not in came_from:
        node = queue.popleft()
        for successor in np.sort(graph.head[graph.first[node] : graph.first[node + 1]]).tolist():
            if successor in within and successor not in came_from:
                came_from[successor] = node
                queue.append(successor)
    if goal not in came_from:
        return []
    path = [goal, came_from[goal]]
    while path[-1] != start:
        path.append(came_from[path[-1]])
    return path[::-1]


def name_cycle(ids: Sequence[str]) -> str:
    """Name the jobs of a cycle, which are given in the order they would have to happen."""
    first, *others = [id for id, _ in groupby(ids)]
    awaited = [quote(id) for id in reversed(others[:-1] if others[-1:] == [first] else others)]
    if len(awaited) > MOST_NAMED:
        awaited[MOST_NAMED - 1 : -1] = [f"{len(awaited) - MOST_NAMED:,} more in a row"]
    return f"{quote(first)} waits for " + ", which waits for ".join([*awaited, quote(first)])
