"""Incremental LocalMax (thesis 3.3.2, algorithm 3.8): a vertex that loses its mate takes its heaviest free neighbour.

The matching stays maximal, and an update scans at most four rows. The thesis conjectures that it also keeps half the
optimum, but it does not: docs/matching.md has a counter-example, and `dynamic.py` the mend.
"""

from ppneo.arrays import NONE, compiled_call, compiled_loop, compiled_step
from ppneo.matching.live_graph import LiveGraph, set_mate, set_weight, vertex_with_room, wins_tie


@compiled_call
def update_incremental(graph: LiveGraph, u_key: int, v_key: int, weight: float) -> bool:
    """Set an edge's weight and repair the matching. False if there is no room."""
    u, v = vertex_with_room(graph, u_key), vertex_with_room(graph, v_key)
    if u == NONE or v == NONE:
        return False

    # A matched edge is deleted first, whatever its new weight.
    if graph.vertices[u]["mate"] == v:
        set_weight(graph, u, v, 0.0)
        _free_and_rematch(graph, (u, v))

    # The edge is inserted with its new weight, and matched if that loses nothing.
    set_weight(graph, u, v, weight)
    if weight > 0 and weight >= graph.vertices[u]["matched_weight"] + graph.vertices[v]["matched_weight"]:
        former_mates = (graph.vertices[u]["mate"], graph.vertices[v]["mate"])
        set_mate(graph, u, v, weight)
        set_mate(graph, v, u, weight)
        _free_and_rematch(graph, former_mates)
    return True


@compiled_loop
def _free_and_rematch(graph: LiveGraph, vertices: tuple[int, int]) -> None:
    """Either vertex may be `NONE`. Both are freed first, so that they can take each other."""
    for vertex in vertices:
        if vertex != NONE:
            set_mate(graph, vertex, NONE, 0.0)
    for vertex in vertices:
        if vertex != NONE and graph.vertices[vertex]["mate"] == NONE:
            _match_heaviest_free_neighbour(graph, vertex)


@compiled_step
def _match_heaviest_free_neighbour(graph: LiveGraph, vertex: int) -> None:
    best_neighbour, best_weight = NONE, 0.0
    row = graph.vertices[vertex]
    for slot in range(row["start"], row["start"] + row["size"]):
        neighbour, weight = graph.slots[slot]["neighbour"], graph.slots[slot]["weight"]
        may_be_best = weight > 0 and weight >= best_weight and graph.vertices[neighbour]["mate"] == NONE
        if may_be_best and (weight > best_weight or wins_tie(graph, neighbour, best_neighbour)):
            best_neighbour, best_weight = neighbour, weight
    if best_neighbour != NONE:
        set_mate(graph, vertex, best_neighbour, best_weight)
        set_mate(graph, best_neighbour, vertex, best_weight)
