"""Dynamic matching that keeps at least half the optimum. It mends the thesis's algorithm 3.8, in `incremental.py`.

An edge's *gain* is its weight less that of the matched edges at its two ends. The invariant: no edge has a positive
gain. Summed over the edges of an optimal matching, that gives the half.

An update that breaks the invariant is repaired by swaps, each of which scans a few rows. Any other takes O(1).
"""

from ppneo.arrays import NONE, compiled, compiled_call, compiled_step
from ppneo.matching.live_graph import LiveGraph, set_mate, set_weight, vertex_with_room, wins_tie


@compiled_call
def update_dynamic(graph: LiveGraph, u_key: int, v_key: int, weight: float) -> bool:
    """Set an edge's weight and repair the matching, which must meet the invariant. False if there is no room."""
    u, v = vertex_with_room(graph, u_key), vertex_with_room(graph, v_key)
    if u == NONE or v == NONE:
        return False
    set_weight(graph, u, v, weight)
    if graph.vertices[u]["mate"] == v:
        set_mate(graph, u, v if weight > 0 else NONE, weight)
        set_mate(graph, v, u if weight > 0 else NONE, weight)
    elif weight <= graph.vertices[u]["matched_weight"] + graph.vertices[v]["matched_weight"]:
        return True
    _restore_invariant(graph, u, v)
    return True


@compiled
def _restore_invariant(graph: LiveGraph, u: int, v: int) -> None:
    """Swap in edges of positive gain, starting at these two. Each swap raises the matching's weight, so this ends."""
    to_check = [u, v]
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
    row = graph.vertices[vertex]
    for slot in range(row["start"], row["start"] + row["size"]):
        neighbour, weight = graph.slots[slot]["neighbour"], graph.slots[slot]["weight"]
        if weight > row["matched_weight"]:
            gain = weight - (row["matched_weight"] + graph.vertices[neighbour]["matched_weight"])
            if gain > best_gain or (gain == best_gain > 0 and wins_tie(graph, neighbour, best_neighbour)):
                best_neighbour, best_weight, best_gain = neighbour, weight, gain
    return best_neighbour, best_weight
