"""Dynamic matching that keeps at least half the optimum. It mends the thesis's algorithm 3.8, in `incremental.py`.

An edge's *gain* is its weight less that of the matched edges at its two ends. The invariant: no edge has a positive
gain. Summed over the edges of an optimal matching, that gives the half.

An update that breaks the invariant is repaired by swaps, each of which scans a few rows. Any other takes O(1).
"""

from ppneo.arrays import NONE, compiled, compiled_step
from ppneo.matching.live_graph import LiveGraph, make_room, row_of, set_mate, set_weight, wins_tie


@compiled
def update_dynamic(graph: LiveGraph, u: int, v: int, weight: float) -> bool:
    """Set an edge's weight and repair the matching, which must meet the invariant. False if there is no room."""
    if not (make_room(graph, u) and make_room(graph, v)):
        return False
    set_weight(graph, u, v, weight)
    if graph.vertices[u]["mate"] == v:
        set_mate(graph, u, v if weight > 0 else NONE, weight)
        set_mate(graph, v, u if weight > 0 else NONE, weight)
    elif weight <= graph.matched_weight[u] + graph.matched_weight[v]:
        return True
    _restore_invariant(graph, [u, v])
    return True


@compiled
def _restore_invariant(graph: LiveGraph, to_check: list[int]) -> None:
    """Swap in edges of positive gain. Each swap raises the matching's weight, so this ends."""
    while to_check:
        vertex = to_check.pop()
        neighbour, weight = _best_swap(graph, vertex)
        if neighbour == NONE:
            continue
        for former_mate in (graph.vertices[vertex]["mate"], graph.vertices[neighbour]["mate"]):
            if former_mate != NONE:
                set_mate(graph, former_mate, NONE, 0.0)
                to_check.append(former_mate)
        set_mate(graph, vertex, neighbour, weight)
        set_mate(graph, neighbour, vertex, weight)
        # The vertex is checked again, because rounding may have hidden a slightly better edge.
        to_check.append(vertex)


@compiled_step
def _best_swap(graph: LiveGraph, vertex: int) -> tuple[int, float]:
    """The far end and the weight of the vertex's edge of largest positive gain. The end is `NONE` if it has none."""
    best_neighbour, best_weight, best_gain = NONE, 0.0, 0.0
    own_weight = graph.matched_weight[vertex]
    for slot in row_of(graph, vertex):
        neighbour, weight = graph.slots[slot]["neighbour"], graph.slots[slot]["weight"]
        if weight > own_weight:
            gain = weight - (own_weight + graph.matched_weight[neighbour])
            if gain > best_gain or (gain == best_gain > 0 and wins_tie(graph, neighbour, best_neighbour)):
                best_neighbour, best_weight, best_gain = neighbour, weight, gain
    return best_neighbour, best_weight
