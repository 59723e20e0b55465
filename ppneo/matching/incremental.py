"""Incremental LocalMax (thesis 3.3.2, algorithm 3.8): a vertex that loses its mate takes its heaviest free neighbour.

The matching stays maximal, and an update scans at most four rows. The thesis conjectures that it also keeps half the
optimum, but it does not: docs/matching.md has a counter-example, and `dynamic.py` the mend.
"""

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph
from ppneo.matching.updates import Updates


def incremental(graph: Graph, mate: Ints, updates: Updates) -> None:
    """Update the graph and its matching in place."""
    _apply_updates(graph, mate, graph.matched_weights(mate), updates)


@compiled
def _apply_updates(graph: Graph, mate: Ints, matched_weight: Floats, updates: Updates) -> None:
    for index, weight in enumerate(updates.weight):
        u, v = updates.u[index], updates.v[index]

        # Every update first deletes its edge.
        graph.weight[updates.u_slot[index]] = graph.weight[updates.v_slot[index]] = 0.0
        if mate[u] == v:
            _free_and_rematch(graph, mate, matched_weight, (u, v))

        # Then it inserts the edge with the new weight, and matches it if that loses nothing.
        graph.weight[updates.u_slot[index]] = graph.weight[updates.v_slot[index]] = weight
        if weight > 0 and weight >= matched_weight[u] + matched_weight[v]:
            former_mates = (mate[u], mate[v])
            mate[u], mate[v] = v, u
            matched_weight[u] = matched_weight[v] = weight
            _free_and_rematch(graph, mate, matched_weight, former_mates)


@compiled
def _free_and_rematch(graph: Graph, mate: Ints, matched_weight: Floats, vertices: tuple[int, int]) -> None:
    """Either vertex may be `NONE`. Both are freed first, so that they can take each other."""
    for vertex in vertices:
        if vertex != NONE:
            mate[vertex] = NONE
            matched_weight[vertex] = 0.0
    for vertex in vertices:
        if vertex != NONE and mate[vertex] == NONE:
            _match_heaviest_free_neighbour(graph, mate, matched_weight, vertex)


@compiled
def _match_heaviest_free_neighbour(graph: Graph, mate: Ints, matched_weight: Floats, vertex: int) -> None:
    best_neighbour, best_weight = NONE, 0.0
    for slot in range(graph.start[vertex], graph.start[vertex + 1]):
        weight = graph.weight[slot]
        if weight > 0 and weight >= best_weight and mate[graph.neighbour[slot]] == NONE:
            best_neighbour, best_weight = graph.neighbour[slot], weight
    if best_neighbour != NONE:
        mate[vertex], mate[best_neighbour] = best_neighbour, vertex
        matched_weight[vertex] = matched_weight[best_neighbour] = best_weight
