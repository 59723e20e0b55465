"""The heaviest matching there is (thesis 3.2.1), by rustworkx's blossom algorithm. It takes O(V³)."""

import numpy as np
import rustworkx

from ppneo.arrays import Ints
from ppneo.errors import PpneoError
from ppneo.matching.graph import NONE, Graph, scale_to_bits

MOST_VERTICES = 5_000
_WEIGHT_BITS = 100
"""The solver counts in 128-bit integers, and needs room for sums."""


def optimal(graph: Graph) -> Ints:
    if graph.vertex_count > MOST_VERTICES:
        raise PpneoError(
            f"optimal takes cubic time, so {MOST_VERTICES:,} vertices at most, and this graph has "
            f"{graph.vertex_count:,}. Use localmax, which reaches at least half the optimum."
        )
    u, v, weight = graph.edges()
    scaled_weight = scale_to_bits(weight, _WEIGHT_BITS)
    solver_graph: rustworkx.PyGraph[int, float] = rustworkx.PyGraph()
    solver_graph.add_nodes_from(range(graph.vertex_count))
    solver_graph.add_edges_from(zip(u.tolist(), v.tolist(), scaled_weight.tolist(), strict=True))

    mate = np.full(graph.vertex_count, NONE)
    for one, other in rustworkx.max_weight_matching(solver_graph, weight_fn=int):
        mate[one], mate[other] = other, one
    return mate
