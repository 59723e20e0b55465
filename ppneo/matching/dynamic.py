"""Keeps every edge at most as heavy as the matched edges at its two ends together.

Summed over the edges of an optimal matching, that invariant gives at least half the optimum.
"""

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph
from ppneo.matching.updates import Updates


def dynamic(graph: Graph, mate: Ints, updates: Updates) -> None:
    """Update the graph and its matching in place. The matching must meet the invariant, as LocalMax does."""
    _apply(graph, mate, graph.held(mate), updates)


@compiled
def _apply(graph: Graph, mate: Ints, held: Floats, updates: Updates) -> None:
    for index, weight in enumerate(updates.weight):
        u, v = updates.u[index], updates.v[index]
        graph.weight[updates.u_slot[index]] = graph.weight[updates.v_slot[index]] = weight
        if mate[u] == v:
            held[u] = held[v] = weight
            if weight == 0:
                mate[u] = mate[v] = NONE
        elif weight <= held[u] + held[v]:
            continue
        _restore(graph, mate, held, [u, v])


@compiled
def _restore(graph: Graph, mate: Ints, held: Floats, suspects: list[int]) -> None:
    """Swap in edges of positive gain. Each swap raises the matching's weight, so this ends."""
    while suspects:
        vertex = suspects.pop()
        slot = _most_gainful(graph, held, vertex)
        if slot == NONE:
            continue
        other = graph.neighbour[slot]
        for jilted in (mate[vertex], mate[other]):
            if jilted != NONE:
                mate[jilted], held[jilted] = NONE, 0.0
                suspects.append(jilted)
        mate[vertex], mate[other] = other, vertex
        held[vertex] = held[other] = graph.weight[slot]
        suspects.append(vertex)  # Rounding may have hidden a slightly better edge.


@compiled
def _most_gainful(graph: Graph, held: Floats, vertex: int) -> int:
    best, most = NONE, 0.0
    for slot in range(graph.start[vertex], graph.start[vertex + 1]):
        gain = graph.weight[slot] - (held[vertex] + held[graph.neighbour[slot]])
        if gain > 0 and gain >= most:
            best, most = slot, gain
    return best
