"""The heaviest matching there is, by rustworkx's blossom algorithm. Cubic time."""

import numpy as np
import rustworkx

from ppneo.arrays import Ints
from ppneo.errors import PpneoError
from ppneo.matching.graph import NONE, Graph

MOST_VERTICES = 5_000
_BITS = 100  # The solver counts in 128-bit integers, and needs room for sums.


def optimal(graph: Graph) -> Ints:
    if graph.order > MOST_VERTICES:
        raise PpneoError(
            f"optimal takes cubic time, so {MOST_VERTICES:,} vertices at most, and this graph has "
            f"{graph.order:,}. Use localmax, which reaches at least half the optimum."
        )
    u, v, weight = graph.edges()
    whole = np.ldexp(weight, _BITS - np.frexp(weight.max(initial=0))[1])
    solver: rustworkx.PyGraph[int, float] = rustworkx.PyGraph()
    solver.add_nodes_from(range(graph.order))
    solver.add_edges_from(zip(u.tolist(), v.tolist(), whole.tolist(), strict=True))
    mate = np.full(graph.order, NONE)
    for one, other in rustworkx.max_weight_matching(solver, weight_fn=int):
        mate[one], mate[other] = other, one
    return mate
