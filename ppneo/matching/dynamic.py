"""Dynamic matching that keeps at least half the optimum. It mends the thesis's algorithm 3.8, in `incremental.py`.

An edge's *gain* is its weight less that of the matched edges at its two ends. The invariant: no edge has a positive
gain. Summed over the edges of an optimal matching, that gives the half.

An update that breaks the invariant is repaired by swaps, each of which scans a few rows. Any other takes O(1).
"""

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph
from ppneo.matching.updates import Updates


def dynamic(graph: Graph, mate: Ints, updates: Updates) -> None:
    """Update the graph and its matching in place. The matching must meet the invariant, as LocalMax's does."""
    _apply_updates(graph, mate, graph.matched_weights(mate), updates)


@compiled
def _apply_updates(graph: Graph, mate: Ints, matched_weight: Floats, updates: Updates) -> None:
    for index, weight in enumerate(updates.weight):
        u, v = updates.u[index], updates.v[index]
        graph.weight[updates.u_slot[index]] = graph.weight[updates.v_slot[index]] = weight
        if mate[u] == v:
            matched_weight[u] = matched_weight[v] = weight
            if weight == 0:
                mate[u] = mate[v] = NONE
        elif weight <= matched_weight[u] + matched_weight[v]:
            continue
        _restore_invariant(graph, mate, matched_weight, [u, v])


@compiled
def _restore_invariant(graph: Graph, mate: Ints, matched_weight: Floats, to_check: list[int]) -> None:
    """Swap in edges of positive gain. Each swap raises the matching's weight, so this ends."""
    while to_check:
        vertex = to_check.pop()
        slot = _best_swap(graph, matched_weight, vertex)
        if slot == NONE:
            continue
        neighbour = graph.neighbour[slot]
        for former_mate in (mate[vertex], mate[neighbour]):
            if former_mate != NONE:
                mate[former_mate] = NONE
                matched_weight[former_mate] = 0.0
                to_check.append(former_mate)
        mate[vertex], mate[neighbour] = neighbour, vertex
        matched_weight[vertex] = matched_weight[neighbour] = graph.weight[slot]
        # The vertex is checked again, because rounding may have hidden a slightly better edge.
        to_check.append(vertex)


@compiled
def _best_swap(graph: Graph, matched_weight: Floats, vertex: int) -> int:
    """The slot of the vertex's edge of largest positive gain, or `NONE`."""
    best_slot, best_gain = NONE, 0.0
    for slot in range(graph.start[vertex], graph.start[vertex + 1]):
        gain = graph.weight[slot] - (matched_weight[vertex] + matched_weight[graph.neighbour[slot]])
        if gain > 0 and gain >= best_gain:
            best_slot, best_gain = slot, gain
    return best_slot
