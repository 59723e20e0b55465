"""Places the vertices that refinement cannot: new ones, and a first one for each empty part."""

import numpy as np

from ppneo.arrays import Ints, compiled, totals
from ppneo.matching.graph import NONE, Graph
from ppneo.partitioning.level import Level, without_cut_edges


def place_new_vertices(level: Level, parts: int) -> Ints:
    """The parts that a later run starts from.

    Each vertex is in its previous part. A new one joins its heaviest placed neighbour, or else the lightest part.
    """
    part = level.previous_part.copy()
    is_placed = part != NONE
    loads = totals(part[is_placed], level.sizes[is_placed], parts)
    _place_breadth_first(level.graph, level.sizes, part, loads)
    return part


def fill_empty_parts(level: Level, part: Ints, parts: int) -> None:
    """Move one vertex into each empty part: the one with the least weight of edges within its own."""
    vertex_counts = np.bincount(part, minlength=parts)
    empty_parts = np.flatnonzero(vertex_counts == 0).tolist()
    if not empty_parts:
        return
    inner = without_cut_edges(level.graph, part)
    weight_within_part = np.bincount(inner.sources(), weights=inner.weight, minlength=inner.vertex_count)
    for vertex in np.argsort(weight_within_part, kind="stable"):
        if empty_parts and vertex_counts[part[vertex]] > 1:
            vertex_counts[part[vertex]] -= 1
            part[vertex] = empty_parts.pop()


@compiled
def _place_breadth_first(graph: Graph, sizes: Ints, part: Ints, loads: Ints) -> None:
    """Fill in `part`, going outwards from the placed vertices, and then through each component that has none."""
    is_queued = part != NONE
    queue = [vertex for vertex in range(len(part)) if is_queued[vertex]]
    first_unqueued = 0
    for head in range(len(part)):
        if head == len(queue):
            while is_queued[first_unqueued]:
                first_unqueued += 1
            is_queued[first_unqueued] = True
            queue.append(first_unqueued)

        vertex = queue[head]
        best_part, best_weight = NONE, 0.0
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            neighbour = graph.neighbour[slot]
            if part[neighbour] != NONE and graph.weight[slot] > best_weight:
                best_part, best_weight = part[neighbour], graph.weight[slot]
            if not is_queued[neighbour]:
                is_queued[neighbour] = True
                queue.append(neighbour)
        if part[vertex] == NONE:
            part[vertex] = best_part if best_part != NONE else loads.argmin()
            loads[part[vertex]] += sizes[vertex]
