"""Places the vertices that refinement cannot: new ones, and a first one for each empty part."""

import numpy as np

from ppneo.arrays import Ints, compiled, totals
from ppneo.matching.graph import NONE, Graph
from ppneo.partitioning.coarsen import within
from ppneo.partitioning.level import Level


def place_newcomers(level: Level, parts: int) -> Ints:
    """Each vertex starts at home. A new one joins its heaviest placed neighbour, or the lightest part."""
    part = level.home.copy()
    _spread(level.graph, level.sizes, part, totals(part[part != NONE], level.sizes[part != NONE], parts))
    return part


def fill_empty_parts(level: Level, part: Ints, parts: int) -> None:
    """Give each the vertex that its own part misses least."""
    members = np.bincount(part, minlength=parts)
    empty = np.flatnonzero(members == 0).tolist()
    if not empty:
        return
    inner = within(level.graph, part)
    for vertex in np.argsort(np.bincount(inner.sources(), inner.weight, inner.order), kind="stable"):
        if empty and members[part[vertex]] > 1:
            members[part[vertex]] -= 1
            part[vertex] = empty.pop()


@compiled
def _spread(graph: Graph, sizes: Ints, part: Ints, loads: Ints) -> None:
    """Breadth first from the placed vertices, and then through each component that has none."""
    seen = part != NONE
    queue = [vertex for vertex in range(len(part)) if seen[vertex]]
    unseen = 0
    for head in range(len(part)):
        if head == len(queue):
            while seen[unseen]:
                unseen += 1
            seen[unseen] = True
            queue.append(unseen)
        vertex, nearest, heaviest = queue[head], NONE, 0.0
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            neighbour = graph.neighbour[slot]
            if part[neighbour] != NONE and graph.weight[slot] > heaviest:
                nearest, heaviest = part[neighbour], graph.weight[slot]
            if not seen[neighbour]:
                seen[neighbour] = True
                queue.append(neighbour)
        if part[vertex] == NONE:
            part[vertex] = nearest if nearest != NONE else loads.argmin()
            loads[part[vertex]] += sizes[vertex]
