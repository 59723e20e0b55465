"""Incremental LocalMax: a vertex that loses its mate looks only at free neighbours. It has no guarantee."""

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph
from ppneo.matching.updates import Updates


def incremental(graph: Graph, mate: Ints, updates: Updates) -> None:
    """Update the graph and its matching in place. A change of weight is a deletion and an insertion."""
    _apply(graph, mate, graph.held(mate), updates)


@compiled
def _apply(graph: Graph, mate: Ints, held: Floats, updates: Updates) -> None:
    for index, weight in enumerate(updates.weight):
        u, v = updates.u[index], updates.v[index]
        graph.weight[updates.u_slot[index]] = graph.weight[updates.v_slot[index]] = 0.0
        if mate[u] == v:
            _rehome(graph, mate, held, (u, v))
        graph.weight[updates.u_slot[index]] = graph.weight[updates.v_slot[index]] = weight
        if weight > 0 and weight >= held[u] + held[v]:
            jilted = (mate[u], mate[v])
            mate[u], mate[v], held[u], held[v] = v, u, weight, weight
            _rehome(graph, mate, held, jilted)


@compiled
def _rehome(graph: Graph, mate: Ints, held: Floats, jilted: tuple[int, int]) -> None:
    for vertex in jilted:
        if vertex != NONE:
            mate[vertex], held[vertex] = NONE, 0.0
    for vertex in jilted:
        if vertex != NONE and mate[vertex] == NONE:
            _take_heaviest_free(graph, mate, held, vertex)


@compiled
def _take_heaviest_free(graph: Graph, mate: Ints, held: Floats, vertex: int) -> None:
    other, heaviest = NONE, 0.0
    for slot in range(graph.start[vertex], graph.start[vertex + 1]):
        weight = graph.weight[slot]
        if weight > 0 and weight >= heaviest and mate[graph.neighbour[slot]] == NONE:
            other, heaviest = graph.neighbour[slot], weight
    if other != NONE:
        mate[vertex], mate[other], held[vertex], held[other] = other, vertex, heaviest, heaviest
